"""The random generator that every part is handed, so that a seed repeats a run."""


cdef class Random:
    """Random(seed=1)\n--\n
    A seeded generator: xoshiro256++ (Blackman and Vigna, 2019). It belongs to one thread.
    """

    def __init__(self, seed=1):
        self.s0 = scrambled(seed % (1 << 64))
        self.s1 = scrambled(self.s0)
        self.s2 = scrambled(self.s1)
        self.s3 = scrambled(self.s2)

    def below(self, int limit):
        """An integer in [0, limit)."""
        if limit < 1:
            raise ValueError(f"there is no integer in [0, {limit})")
        return below(self, limit)

    def uniform(self):
        """A number in [0, 1)."""
        return uniform(self)

    def choice(self, options):
        """One of a sequence, each equally likely."""
        return options[self.below(len(options))]

    def shuffled(self, things):
        """A list of the things in random order."""
        cdef list result = list(things)
        cdef int last, other
        for last in range(len(result) - 1, 0, -1):
            other = below(self, last + 1)
            result[last], result[other] = result[other], result[last]
        return result

    def spawn(self):
        """An independent generator, for another thread."""
        return Random(bits(self))

# xoshiro256++ (Blackman and Vigna, 2019). One generator belongs to one thread.

from libc.stdint cimport uint64_t


cdef class Random:
    cdef uint64_t s0, s1, s2, s3
    cdef bint in_bulk  # a walk is drawing, so a neighbourhood may draw many moves ahead


cdef inline uint64_t rotated(uint64_t word, int by) noexcept nogil:
    return (word << by) | (word >> (64 - by))


cdef inline uint64_t scrambled(uint64_t word) noexcept nogil:
    """SplitMix64's step: a well-mixed hash of any word."""
    word += 0x9E3779B97F4A7C15ULL
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9ULL
    word = (word ^ (word >> 27)) * 0x94D049BB133111EBULL
    return word ^ (word >> 31)


cdef inline uint64_t bits(Random random) noexcept nogil:
    cdef uint64_t result = rotated(random.s0 + random.s3, 23) + random.s0
    cdef uint64_t shifted = random.s1 << 17
    random.s2 ^= random.s0
    random.s3 ^= random.s1
    random.s1 ^= random.s2
    random.s0 ^= random.s3
    random.s2 ^= shifted
    random.s3 = rotated(random.s3, 45)
    return result


cdef inline int below(Random random, int limit) noexcept nogil:
    """An integer in [0, limit), or 0 if the limit is 0."""
    return <int>(((bits(random) >> 32) * <uint64_t>limit) >> 32)


cdef inline double uniform(Random random) noexcept nogil:
    """A number in [0, 1)."""
    return (bits(random) >> 11) * (1.0 / 9007199254740992.0)

"""The decisions of a dive: links that a solution must have, and links that it must not."""

from runcut_kernels.arrays cimport ints

import numpy as np


cdef class Fixings:
    """Links that are `fixed` into every chain, and links that are `banned`.

    Each link is (before, after), by rows. Row `size` is the outside, where chains begin and end.
    """

    def __cinit__(self, int size, fixed=(), banned=()):
        cdef int at, before, after
        if not 0 <= size < 1 << 28:
            raise ValueError(f"there cannot be {size} rows")
        self.storage = (np.zeros(3 * (size + 1) + 2 * len(banned), dtype=np.int32),)
        self.size = size
        self.successor = ints(self.storage[0])
        self.predecessor = self.successor + size + 1
        self.bans = self.successor + 2 * (size + 1)
        self.banned = self.bans + size + 1
        self.ban_count = len(banned)
        self.is_empty = not len(fixed) and not len(banned)
        for at in range(2 * (size + 1)):
            self.successor[at] = UNFIXED
        for before, after in fixed:
            require_rows(before, after, size)
            self.successor[before] = after
            self.predecessor[after] = before
        self.successor[size] = self.predecessor[size] = UNFIXED
        for at in range(self.ban_count):
            before, after = banned[at]
            require_rows(before, after, size)
            self.banned[2 * at] = before
            self.banned[2 * at + 1] = after
            self.bans[before] += 1


cdef int require_rows(int before, int after, int size) except -1:
    if not (0 <= before <= size and 0 <= after <= size):
        raise IndexError("a link names a row that does not exist")
    return 0

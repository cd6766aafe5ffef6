"""The cost of a permutation or an assignment, for a plugin that writes it in Cython."""


cdef class Cost:
    """Subclass it in Cython, and give it to `Permutation` or `Assignment` in place of a function."""

    cdef int c_rate(self, const int* entries, int length, Score* score) except -1 nogil:
        with gil:
            raise NotImplementedError(f"{type(self).__name__} does not define `c_rate`")

    cdef int c_delta(
        self, const int* entries, int length, int move, int i, int j, double* change
    ) except -1 nogil:
        return 0

    cdef int c_insertions(self, const int* entries, int length, int item, double* costs) except -1 nogil:
        return 0

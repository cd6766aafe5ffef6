from runcut_kernels.score cimport Score

cdef enum:  # what a move does with its two numbers, i and j
    INSERT = 0  # the item at place i goes to place j
    SWAP = 1  # places i and j trade their entries
    REVERSE = 2  # places i to j turn round
    REASSIGN = 3  # item i takes the value j


# Clones share their cost across threads, so its methods must change nothing in it.
cdef class Cost:
    cdef int c_rate(self, const int* entries, int length, Score* score) except -1 nogil
    # Optional: both return 0 if they have no answer. Neither knows of violations.
    cdef int c_delta(
        self, const int* entries, int length, int move, int i, int j, double* change
    ) except -1 nogil
    # The cost with `item` put before each of the `length` entries, and last with it at the end.
    cdef int c_insertions(self, const int* entries, int length, int item, double* costs) except -1 nogil


# A function that Numba compiled. It returns one of these.
cdef enum:
    RAISED = 0
    ANSWERED = 1
    NO_ANSWER = 2

ctypedef int (*Callback)(const int* entries, int length, int move, int i, int j, Score* score) noexcept nogil

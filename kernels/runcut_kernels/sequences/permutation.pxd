from runcut_kernels.sequences.vector cimport Vector


cdef class Permutation(Vector):
    cdef const int* first_successor  # by item, into `successors`
    cdef const int* successors
    cdef object precedences  # a `Precedences`, or None

    cdef int place_of(self, int item) noexcept nogil
    cdef int quick_insertions(self, int item) except -1 nogil  # into `costs`; 0 if the cost has none

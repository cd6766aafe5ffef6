from runcut_kernels.chains.rules cimport Rating
from runcut_kernels.lp.lagrangian cimport Column


cdef class ColumnPool:
    cdef readonly int size  # the number of rows
    cdef readonly int count, counters
    cdef Column* column
    cdef int* entries
    cdef int* slots  # an open-addressed table of column numbers plus one
    cdef double* counted  # by column and counter, with a spare row at the end
    cdef int room, entry_count, entry_room, slot_mask

    cdef int open(self, int size, int counters) except -1
    cdef int find(self, const int* rows, int length, int kind) noexcept nogil  # its number, or -1
    # Adds a column that `find` does not know, of the rating's kind. Returns its number.
    cdef int store(self, const int* rows, int length, const Rating* rating) except -1 nogil
    cdef int index(self, int slot_count) except -1 nogil


cdef inline double* counts_of(ColumnPool pool, int number) noexcept nogil:
    return pool.counted + <size_t>number * pool.counters

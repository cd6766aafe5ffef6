from libc.stdint cimport int64_t, uint64_t

from runcut_kernels.chains.rules cimport ChainRules, Rating
from runcut_kernels.lp.lagrangian cimport Column


cdef class Pool:
    cdef readonly ChainRules rules
    cdef readonly object items  # of each row
    cdef readonly int size, count
    cdef int* item
    cdef Column* column
    cdef int* entries
    cdef int* slots  # an open-addressed table of column numbers plus one
    cdef int* buffer
    cdef int* row_of  # by item, or -1
    cdef double* counted  # by column and counter, with a spare row at the end
    cdef int room, entry_count, entry_room, slot_mask

    # Returns the column's number, whether it is new or not, or -2 if the chain is illegal.
    cdef int c_add(self, const int* rows, int length) except -1 nogil
    cdef int add_as(self, const int* rows, int length, int kind, const Rating* rating) except -1 nogil
    cdef int add_rated(self, const int* items, int length, const Rating* rating) except -1 nogil
    cdef int index(self, int slot_count) except -1 nogil
    cdef int drop(self, const char* doomed) except -1 nogil
    cdef object _field(self, int which)


cdef inline double reduced_cost(Pool pool, const Column* column, const double* duals) noexcept nogil:
    cdef const int* row = pool.entries + column.first
    cdef double cost = column.cost
    cdef int at
    for at in range(column.length):
        cost -= duals[row[at]]
    return cost

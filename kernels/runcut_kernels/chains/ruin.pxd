from runcut_kernels.chains.sketch cimport Sketch
from runcut_kernels.chains.solution cimport Chains, Place
from runcut_kernels.generator cimport Random

cdef enum:
    MOST_STRINGS = 32


cdef class Ruin:
    cdef Chains chains
    cdef Sketch sketch
    cdef bint on_sketch  # the sketch has the solution, in place of the chains
    cdef int removed, longest
    cdef int* members  # the items that may move
    cdef int* loose  # those that are to be inserted
    cdef char* gone  # by item, whether it is loose
    cdef double* alone  # by item, the cost of a chain of its own
    cdef int member_count, loose_count, ruined_count
    cdef int ruined[MOST_STRINGS]
    cdef tuple storage

    cdef Place place_of(self, int item) noexcept nogil
    cdef int length_of(self, int chain) noexcept nogil
    cdef int item_at(self, int chain, int at) noexcept nogil
    cdef void loosen(self, int item) noexcept nogil
    cdef void cut_near(self, int seed, Random random) noexcept nogil
    cdef void cut_string(self, Place place, double longest, Random random) noexcept nogil
    cdef void cut_chain(self, int chain) noexcept nogil
    cdef void loosen_left_out(self, int seed, int most, Random random) noexcept nogil
    cdef void arrange(self, Random random) noexcept nogil
    cdef int take_out(self) except -1 nogil
    cdef void forget(self) noexcept nogil

from libc.stdint cimport uint64_t

from runcut_kernels.grids.solution cimport MOST_COUNTERS, GridRules, Limit

cdef enum:
    WORK_AN_EVALUATION = 16

ctypedef struct Label:  # a row up to some day
    double cost
    double bound  # on the cost of the whole row
    double rank
    uint64_t hash  # of its counts
    int state, parent, value


cdef class RowSolver:
    cdef GridRules rules
    cdef int person, states
    cdef double* cost  # by day and value, which the caller sets
    cdef int* row  # the answer
    cdef double found  # its cost, or infinity
    cdef double lowest  # no legal row costs less
    cdef long long work

    cdef int binding  # the counters whose limits the person could break
    cdef int counter[MOST_COUNTERS]
    cdef Limit limit[MOST_COUNTERS]
    cdef double* multipliers  # by person and counter
    cdef double* toll  # what the multipliers add, laid out as the rules' `adds`
    cdef int* add  # the same for each binding counter
    cdef int* choices  # by day: how many values are allowed, and then those
    cdef double* onward  # by day and state, the least cost and toll to the end
    cdef int* policy  # by day and state, the value that has it
    cdef int* ranges  # by day and state: each counter's least and most to the end, and that of the policy
    cdef Label* labels
    cdef int* counts
    cdef int* trail
    cdef int* slots
    cdef double* ranks
    cdef int width
    cdef tuple storage, beam_storage

    cdef int widen(self, int width) except -1
    # Looks for the cheapest legal row below `upper`, and returns whether it found one.
    cdef bint solve(self, int person, double upper) noexcept nogil

cimport cython
from libc.stdint cimport uint64_t

from runcut_kernels.chains.solution cimport Chain, Chains, Filter, Splice

from runcut_vehicle_crew.duties.outline cimport Faults, Leg, Link, Outline, OutlinedRules, State

ctypedef struct Stop:  # a leg of a duty, with the link that leads to it
    Leg leg
    Link link
    int item

ctypedef struct Prefix:  # a duty up to and with one leg
    State state
    Faults faults

ctypedef struct Memory:  # of one duty
    uint64_t stamp
    Stop* stops
    Prefix* prefixes
    int room

ctypedef struct Change:  # what some changed duties come to so far
    double least  # their penalised cost less the old one, without what hangs on a split
    double on_splits
    int splits, old_splits, duties
    int changed  # how many duties have been added


@cython.final
cdef class DutyFilter(Filter):
    cdef OutlinedRules rules
    cdef const Outline* outline
    cdef Memory* memories  # by duty
    cdef int slots

    cdef const Memory* memory_of(self, const Chain* duties, int duty) except NULL nogil
    # Call it before changing, on trial, what a duty's legs are.
    cdef int remember(self, const Chain* duties, int duty) except -1 nogil
    # Add a duty in the making. Its middle legs are read from the rules as they are now.
    cdef int add_splice(
        self, Change* change, const Chain* duties, int duty, const Splice* splice, const double* weights
    ) except -1 nogil
    cdef double total(self, const Change* change, Chains chains, const double* weights) noexcept nogil

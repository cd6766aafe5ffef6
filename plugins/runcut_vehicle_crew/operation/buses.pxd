# What each bus does after each of its trips: where it stands, and when it charges.
cimport cython

from runcut_kernels.chains.rules cimport Rating
from runcut_vehicle_crew.blocks.rules cimport BlockRules, Joint
from runcut_vehicle_crew.operation.journal cimport Journal


ctypedef struct Sequel:  # of a trip
    Joint joint  # to the following trip, or back to the depot
    int following, preceding, kind
    int charge_start, charge_end
    int unused


ctypedef struct Reliefs:  # in mid-trip: the times of the first and the last, or NO_TRIP
    int first, last


ctypedef struct Stop:  # a stand at a charger, while charges are planned
    int trip, first, last  # the longest stretch of it in which a charger is free
    double used  # the energy since the stop before
    double fast, slow, least, enough  # the power; and the level to leave with, with later charges and without


@cython.final
cdef class Buses:
    cdef BlockRules rules
    cdef Sequel* sequel
    cdef Journal journal
    cdef int* first_minute  # by place: where its minutes begin in `free`, or -1 if it has chargers for all
    cdef int* free  # how many chargers are not in use
    cdef Stop* stops
    cdef int min_charge, minute_count
    # Where the rules have a `crew_minute`, long legs cost more, since they leave the duties little choice.
    cdef const Reliefs* reliefs  # by trip, or NULL
    cdef const int* relievable  # by place
    cdef int easy_leg, longest_leg, shortest_piece
    cdef double long_minute
    cdef tuple storage

    # Either trip may be NO_TRIP. A `via` of -1 takes the cheapest way.
    cdef int link(self, int before, int after, int kind, int via) except -1 nogil
    # Set its charge; start == end for none.
    cdef int occupy(self, int trip, int start, int end) except -1 nogil
    cdef int release(self, const int* trips, int length) except -1 nogil
    # From 0 to 1, `eagerness` is how much sooner than needed the bus charges.
    cdef int plan_charges(self, const int* trips, int length, double eagerness, bint early) except -1 nogil
    cdef double shortfall(self, const int* trips, int length, double* levels) noexcept nogil
    cdef void rate(self, const int* trips, int length, double* counts, Rating* rating) noexcept nogil

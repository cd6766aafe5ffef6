# What each bus does with each of its trips: when it runs it, where it stands afterwards, and when it charges.
cimport cython

from runcut_kernels.chains.rules cimport Rating
from runcut_vehicle_crew.blocks.rules cimport BlockRules, Connection, Trip
from runcut_vehicle_crew.schedule.journal cimport Journal

ctypedef struct Sequel:  # of a trip, in the order of solution.SEQUEL
    Connection connection  # to the following trip, or back to the depot
    int following, preceding, kind
    int charge_start, charge_end
    int shift_needed  # by the following trip, beyond this one's own. Only where trips may shift.

ctypedef struct Reliefs:  # in mid-trip: the times of the first and the last, or NO_TRIP
    int first, last

ctypedef struct Stop:  # a stand at a charger, while charges are planned
    int trip, first, last  # the longest stretch of it in which a charger is free
    double used  # the energy since the stop before
    double fast, slow  # the power
    double least, enough  # the level to leave with, with later charges and without


@cython.final
cdef class Buses:
    cdef BlockRules rules
    cdef Trip* trip  # with their shifts. Where none may shift, these are the rules' own.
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
    cdef dict arrays

    # Either trip may be NO_TRIP. Unless a bus can stand at `via`, it takes the cheapest way.
    cdef int link(self, int before, int after, int kind, int via) except -1 nogil
    # Set the charge after a trip; start == end for none.
    cdef int occupy(self, int trip, int start, int end) except -1 nogil
    cdef int release(self, const int* trips, int length) except -1 nogil
    # From 0 to 1, `eagerness` is how much sooner than needed the bus charges.
    cdef int plan_charges(self, const int* trips, int length, double eagerness, bint early) except -1 nogil
    cdef double shortfall(self, const int* trips, int length, double* levels) noexcept nogil
    cdef void rate(self, const int* trips, int length, double* counts, Rating* rating) noexcept nogil

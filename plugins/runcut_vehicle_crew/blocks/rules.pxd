# A block is a chain of trips, and its kind is a row of the fleet. Its cost is a sum over its connections.

from libc.math cimport floor
from libc.stdint cimport uint64_t

from runcut_kernels.chains.rules cimport ChainRules

cdef enum:
    NO_TRIP = -1  # before a block's first trip, and after its last
    NO_ROAD = 30  # the minutes of overlap that anything impossible counts as
    FIXED_OPTIONS = 4  # places to stand at between two trips, before the chargers

ctypedef struct Trip:  # in the order of arrays.TRIP
    int number, start, end, origin, destination, route
    int recovery
    int next, previous  # the trips that the same bus must run beside it, or NO_TRIP
    int line  # a bus may go on to trips of the same line with no visit to the depot
    int shift  # `start` and `end` are later than timetabled by this
    int least_shift, most_shift
    int leader, trailer  # the departures before and after it whose headways are limited, or NO_TRIP
    int unused
    uint64_t kinds  # one bit for each kind that may run it
    double km

ctypedef struct Kind:  # in the order of arrays.KIND. Energy is in kWh, and time in minutes.
    double vehicle, km_cost, battery, reserve, per_km, idle, most_power, knee, slow_power
    int depot, unused

ctypedef struct Run:  # an empty run. In a table of hours, `leaves` is the time from which it holds.
    int leaves, minutes  # -1 minutes if there is no way
    double km

ctypedef struct Connection:  # between two trips, a bus runs empty to `via`, stands there, and runs on
    double cost
    int lack  # minutes short
    int stays  # 1 for a depot stay
    int pulls_in  # 1 if it goes to its depot
    int via, arrives, leaves
    int there, back  # the minutes of the two runs
    double km_there, km_back


cdef class BlockRules(ChainRules):
    cdef readonly object instance
    cdef readonly double weight, crew_minute
    cdef const Trip* trip
    cdef const Kind* kind
    cdef const int* travel
    cdef const double* km  # from place to place, or NULL
    cdef const int* first_hour  # by pair of places, where its runs begin in `hours`; or NULL
    cdef const Run* hours
    cdef const double* power  # by place, for each minute
    cdef const double* stand_cost  # by place: of a minute beyond `unattended`
    cdef const int* comfort  # by place: a bus waits before its empty run if this is higher there
    cdef const int* chargers  # the places that have any
    cdef const double* deadhead_cost
    cdef const double* layover_cost
    cdef const double* late_cost  # by trip and minutes of standing after it, or NULL
    cdef int late_minutes  # how many of those there are for each trip
    cdef int places, charger_count, max_layover, depot_stay, unattended, margin, headway_change
    cdef bint whole_tasks, detours, may_shift
    cdef bint rounds  # every cost is a whole number
    cdef uint64_t open_kinds
    cdef double route_change, shift_cost

    cdef object _scaled(self, costs)
    cdef object _look_up(self, instance, bint plain)


# Either trip may be NULL, for the depot at a block's ends.
cdef Connection connection_via(
    BlockRules rules, const Trip* before, const Trip* after, int kind, int via
) noexcept nogil
# The cheapest legal one: direct, by the depot or by a charger.
cdef Connection chosen_connection(
    BlockRules rules, const Trip* before, const Trip* after, int kind
) noexcept nogil
# The same over all open kinds, for trips by number.
cdef Connection cheapest_connection(BlockRules rules, int before, int after) noexcept nogil
# The places at which a bus could stand between two trips, in turn, and then -1. Some may not be legal.
cdef int option(BlockRules rules, const Trip* before, const Trip* after, int kind, int index) noexcept nogil
# The least by which `after` must be shifted more than `before`, for one bus to run both.
cdef int shift_needed(BlockRules rules, const Trip* before, const Trip* after, int kind) noexcept nogil


cdef inline const Trip* trip_at(const Trip* trips, int number) noexcept nogil:
    return NULL if number == NO_TRIP else trips + number


cdef inline Trip shifted(const Trip* trip, int shift) noexcept nogil:
    """The trip at so many minutes after its timetabled time."""
    cdef Trip moved = trip[0]
    moved.start += shift - trip.shift
    moved.end += shift - trip.shift
    moved.shift = shift
    return moved


cdef inline double km_price(BlockRules rules, int kind, double km) noexcept nogil:
    cdef double price = km * rules.kind[kind].km_cost
    return floor(price + 1e-3) if rules.rounds else price


cdef inline int deadhead(BlockRules rules, const Trip* before, const Trip* after) noexcept nogil:
    """The minutes of the direct run in its slowest hour, or -1 if there is no way."""
    return rules.travel[<size_t>before.destination * rules.places + after.origin]

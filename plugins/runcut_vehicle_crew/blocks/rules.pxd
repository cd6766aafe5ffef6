# A block is a chain of trips, and its kind a row of the fleet. Its cost is a sum over its joints.
from libc.math cimport floor
from libc.stdint cimport uint64_t

from runcut_kernels.chains.rules cimport ChainRules

cdef enum:
    NO_TRIP = -1  # before a block's first trip, and after its last
    NO_ROAD = 30  # the minutes of overlap that anything impossible counts as


ctypedef struct Trip:
    int start, end, origin, destination, route
    int relief  # the wait before it that lets crews change over
    int pull_out, pull_in  # from and to the first depot
    double pull_out_cost, pull_in_cost


ctypedef struct Terms:  # what else a trip asks of its bus
    int recovery, next, previous
    int line  # a bus may go on to trips of the same line with no visit to the depot
    uint64_t kinds
    double km


ctypedef struct Kind:  # energy is in kWh, and time in minutes
    double vehicle, km_cost, battery, reserve, per_km, idle, most_power, knee, slow_power
    int depot, unused


ctypedef struct Joint:  # what a bus does between two trips: it runs empty to `via`, stands, and runs on
    double cost
    int lack  # minutes short
    int stays  # 1 for a depot stay
    int via, there, back  # the place, and the minutes of the two runs
    int pulls_in  # 1 if it goes to its depot


cdef class BlockRules(ChainRules):
    cdef readonly object instance
    cdef readonly double weight, crew_minute
    cdef Trip* trip
    cdef Terms* terms
    cdef Kind* kind
    cdef int* travel
    cdef double* km  # from place to place, or NULL
    cdef double* power  # by place, for each minute
    cdef double* stand_cost  # by place: of a minute beyond `unattended`
    cdef int* chargers  # the places that have any
    cdef double* deadhead_cost
    cdef double* layover_cost
    cdef int places, depot, charger_count, min_layover, max_layover, depot_stay, unattended
    cdef bint by_tasks, detours, whole  # `whole`: every cost is a whole number
    cdef uint64_t open_kinds
    cdef double vehicle, route_change
    cdef object _scaled(self, costs)
    cdef object _look_up(self, instance, vehicles, double crew_minute)


cdef Joint chosen_joint(BlockRules rules, int before, int after, int kind) noexcept nogil
cdef Joint cheapest_joint(BlockRules rules, int before, int after) noexcept nogil  # over the open kinds
cdef Joint joint_via(BlockRules rules, int before, int after, int kind, int via) noexcept nogil
# The places at which a bus could stand between two trips, in turn, and then -1. Some may not be legal.
cdef int option(BlockRules rules, int before, int after, int kind, int index) noexcept nogil


cdef inline double km_between(BlockRules rules, int here, int there) noexcept nogil:
    return 0 if rules.km == NULL else rules.km[<size_t>here * rules.places + there]


cdef inline double km_price(BlockRules rules, int kind, double km) noexcept nogil:
    return floor(km * rules.kind[kind].km_cost + 1e-3) if rules.whole else km * rules.kind[kind].km_cost


cdef inline int deadhead(BlockRules rules, int before, int after) noexcept nogil:
    """Minutes, or -1 if there is no way."""
    return rules.travel[<size_t>rules.trip[before].destination * rules.places + rules.trip[after].origin]


cdef inline int layover(BlockRules rules, int before, int after) noexcept nogil:
    return rules.trip[after].start - rules.trip[before].end - max(deadhead(rules, before, after), 0)


cdef inline bint must_pull_in(BlockRules rules, int before, int after) noexcept nogil:
    return layover(rules, before, after) > rules.max_layover


cdef inline Joint joint(BlockRules rules, int before, int after) noexcept nogil:
    """`chosen_joint` where duties are of tasks, and there is no choice. Either trip may be NO_TRIP."""
    cdef const Trip* a = &rules.trip[max(before, 0)]
    cdef const Trip* b = &rules.trip[max(after, 0)]
    if before == NO_TRIP:  # the bus itself is charged with the first pull-out
        return Joint(
            0 if after == NO_TRIP else rules.vehicle + b.pull_out_cost, 0, 0, rules.depot, 0, b.pull_out, 1
        )
    if after == NO_TRIP:
        return Joint(a.pull_in_cost, 0, 0, rules.depot, a.pull_in, 0, 1)
    cdef int move = deadhead(rules, before, after), wait = layover(rules, before, after), stay
    cdef Joint found = Joint(
        rules.route_change * (a.route != b.route), NO_ROAD * (move < 0), 0, b.origin, max(move, 0), 0, 0
    )
    if must_pull_in(rules, before, after):
        found.pulls_in = 1
        stay = b.start - b.pull_out - a.end - a.pull_in
        found.cost += a.pull_in_cost + b.pull_out_cost
        found.lack += max(-stay, 0)
        found.stays, found.via, found.there, found.back = (
            stay >= rules.depot_stay, rules.depot, a.pull_in, b.pull_out
        )
    else:
        found.cost += rules.deadhead_cost[max(move, 0)] + rules.layover_cost[max(wait, 0)]
        found.lack += max(rules.min_layover - wait, 0)
    return found


cdef inline bint relieves(BlockRules rules, int before, int after) noexcept nogil:
    """Whether one task ends and another begins between the two."""
    if before == NO_TRIP or after == NO_TRIP:
        return True
    return layover(rules, before, after) >= min(rules.trip[after].relief, rules.max_layover + 1)

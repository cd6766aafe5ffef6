"""The greedy first blocks."""

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.rules cimport checked_items, excess
from runcut_vehicle_crew.blocks.rules cimport NO_TRIP, BlockRules, Joint, chosen_joint, joint

import numpy as np

from runcut_kernels import KindedChain

cdef double DEAR = 1e12  # a kind of which no bus is left

ctypedef struct Bus:
    double pull_in_cost
    int last, kind


def cheapest_blocks(BlockRules rules not None):
    """Give each trip in turn to the bus where it is cheapest and legal; of equals, the last to arrive."""
    checked_items(rules, ())
    room, owners = np.empty((rules.size + 1, 2)), np.empty(rules.size, dtype=np.int32)
    spare = np.array(
        [np.inf if kind.count is None else kind.count for kind in rules.instance.kinds], dtype=float
    )
    cdef Bus* buses = <Bus*>doubles(room)
    cdef double* left = doubles(spare)
    cdef int* bus_of = ints(owners)
    cdef int trip, bus, count = 0, stays = 0
    cdef double least
    with nogil:
        for trip in range(rules.size):
            least = open_bus(rules, trip, left, &buses[count])
            bus = rules.terms[trip].previous
            bus = bus_of[bus] if bus != NO_TRIP else cheapest_bus(rules, trip, buses, count, stays, least)
            stays += chosen_joint(rules, buses[bus].last, trip, buses[bus].kind).stays
            left[buses[bus].kind] -= bus == count
            buses[bus].pull_in_cost = chosen_joint(rules, trip, NO_TRIP, buses[bus].kind).cost
            buses[bus].last, bus_of[trip], count = trip, bus, max(count, bus + 1)
    blocks = [KindedChain((), buses[bus].kind) if rules.kinds > 1 else [] for bus in range(count)]
    for trip in range(rules.size):
        blocks[bus_of[trip]].append(trip)
    return blocks


cdef double open_bus(BlockRules rules, int trip, const double* left, Bus* bus) noexcept nogil:
    """Make it the best new bus for the trip, and return what its start costs."""
    cdef double cost, least = 4 * DEAR
    cdef Joint found
    cdef int kind
    for kind in range(rules.kinds):
        found = chosen_joint(rules, NO_TRIP, trip, kind)
        cost = found.cost + DEAR * (left[kind] < 1) + 2 * DEAR * (rules.terms[trip].kinds >> kind & 1 == 0)
        if kind == 0 or cost < least:
            least, bus[0] = cost, Bus(0, NO_TRIP, kind)
    return least


cdef int cheapest_bus(
    BlockRules rules, int trip, const Bus* buses, int count, int stays, double least
) noexcept nogil:
    cdef bint may_stay = rules.cap_count == 0 or excess(&rules.cap[0], stays + 1, 0) == 0
    cdef int bus, last, best = count, arrival = -(1 << 29)
    cdef double rise
    cdef Joint found
    for bus in range(count):
        last = buses[bus].last
        if rules.end[last] > rules.start[trip]:
            continue
        found = joint(rules, last, trip) if rules.by_tasks else chosen_joint(
            rules, last, trip, buses[bus].kind
        )
        rise = found.cost - buses[bus].pull_in_cost
        if found.lack or (found.stays and not may_stay) or rise > least + 1e-9:
            continue
        if rise < least - 1e-9 or rules.end[last] > arrival:
            best, least, arrival = bus, rise, rules.end[last]
    return best

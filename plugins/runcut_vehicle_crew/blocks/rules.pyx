"""What a bus's day costs, and the greedy first blocks."""

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.rules cimport UNANCHORED, Rating, excess
from runcut_vehicle_crew.duties.rules cimport DEPOT_STAYS, TRIP_OVERLAP

import numpy as np

from runcut_transit import DAY
from runcut_vehicle_crew.penalties import penalties

cdef enum:
    NEVER = 1 << 29


cdef class BlockRules(ChainRules):
    """The cost and rules of blocks.

    Items are trips, and the tally counts depot stays. `weight` scales every cost.
    """

    def __init__(self, instance, double weight=1):
        rules, cap = instance.rules, instance.depot_stay_cap
        super().__init__(
            instance.start, instance.end, caps=[] if cap is None else [(cap, 0, DEPOT_STAYS)],
            unit=weight * max(rules.vehicle, 100), penalties=penalties(rules),
        )
        self.instance, self.weight = instance, weight
        self.places, self.depot, self.depot_stay = len(instance.travel), instance.depot, rules.depot_stay
        self.min_layover, self.max_layover = rules.min_layover, rules.max_layover
        self.vehicle, self.route_change = weight * rules.vehicle, weight * rules.block_route_change
        deadheads, layovers = weight * instance.deadhead_costs, weight * instance.layover_costs
        trips = trip_table(instance, deadheads)
        self.storage += [instance.travel, deadheads, layovers, trips]
        self.travel, self.trip = ints(instance.travel), <Trip*>ints(trips)
        self.deadhead_cost, self.layover_cost = doubles(deadheads), doubles(layovers)

    @property
    def anchors(self):
        """Each trip's successor in the start, which is negative at a block's end. Empty with no start."""
        cdef int trip, count = 0 if self.anchor == NULL else self.size
        return {trip: self.anchor[trip] for trip in range(count) if self.anchor[trip] != UNANCHORED}

    cdef int c_follows(self, int before, int after) except -1 nogil:
        return joint(self, before, after).lack == 0

    cdef double c_distance(self, int before, int after) except? -1 nogil:
        return self.start[after] - self.end[before] + 3 * deadhead(self, before, after)

    cdef int c_rate(self, const int* items, int length, Rating* rating) except -1 nogil:
        cdef int at, lack = 0
        cdef double cost = joint(self, NO_TRIP, items[0]).cost + joint(self, items[length - 1], NO_TRIP).cost
        cdef Joint found
        for at in range(1, length):
            found = joint(self, items[at - 1], items[at])
            cost += found.cost
            lack += found.lack
            rating.tally += found.stays
        rating.score.cost += cost
        rating.score.broken[<int>TRIP_OVERLAP] += lack
        return 0


cdef object trip_table(instance, deadhead_costs):
    """An array of integers that is laid out as one Trip a row."""
    waits = np.array(instance.rules.relief)[instance.peak[instance.start % DAY]]
    out = instance.travel[instance.depot, instance.origin]
    back = instance.travel[instance.destination, instance.depot]
    columns = [instance.start, instance.end, instance.origin, instance.destination, instance.route]
    columns += [np.where(instance.relief[instance.origin], waits, NEVER), out, back]
    costs = np.column_stack([deadhead_costs[out], deadhead_costs[back]])
    return np.hstack([np.column_stack(columns).astype(np.int32), costs.view(np.int32)])


def cheapest_blocks(BlockRules rules not None):
    """Give each trip in turn to the bus where it is cheapest and legal; of equals, the last to arrive."""
    lasts, buses = np.empty(rules.size + 1, dtype=np.int32), np.empty(rules.size, dtype=np.int32)
    cdef int* last = ints(lasts)
    cdef int* bus_of = ints(buses)
    cdef int trip, bus, count = 0, stays = 0
    with nogil:
        for trip in range(rules.size):
            last[count] = NO_TRIP
            bus = cheapest_bus(rules, trip, last, count, stays)
            stays += joint(rules, last[bus], trip).stays
            last[bus], bus_of[trip] = trip, bus
            count = max(count, bus + 1)
    blocks = [[] for _ in range(count)]
    for trip in range(rules.size):
        blocks[bus_of[trip]].append(trip)
    return blocks


cdef int cheapest_bus(BlockRules rules, int trip, const int* last, int count, int stays) noexcept nogil:
    cdef bint may_stay = rules.cap_count == 0 or excess(&rules.cap[0], stays + 1, 0) == 0
    cdef int bus, best = count, arrival = -NEVER
    cdef double rise, least = joint(rules, NO_TRIP, trip).cost
    cdef Joint found
    for bus in range(count):
        if rules.end[last[bus]] > rules.start[trip]:
            continue
        found = joint(rules, last[bus], trip)
        rise = found.cost - rules.trip[last[bus]].pull_in_cost
        if found.lack or (found.stays and not may_stay) or rise > least + 1e-9:
            continue
        if rise < least - 1e-9 or rules.end[last[bus]] > arrival:
            best, least, arrival = bus, rise, rules.end[last[bus]]
    return best

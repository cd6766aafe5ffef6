"""The greedy first blocks."""

from libc.limits cimport INT_MAX, INT_MIN

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.rules cimport checked_items, side_excess

from runcut_vehicle_crew.blocks.rules cimport (
    NO_TRIP, BlockRules, Connection, Trip, chosen_connection, trip_at,
)

import numpy as np

from runcut_kernels import KindedChain

cdef double DEAR = 1e12  # a kind of which no bus is left
cdef enum:
    MOST_FITTING = 48  # buses that are compared for one trip

ctypedef struct Bus:
    double pull_in_cost
    int last, kind
    int earlier  # the bus before it among those that last arrived at the same place, or -1
    int unused


def cheapest_blocks(BlockRules rules not None, int longest_part=INT_MAX):
    """Give each trip in turn to the bus where it is cheapest and legal; of equals, the last to arrive.

    Args:
        rules: The costs of blocks.
        longest_part: The most minutes for a crew to come from the depot, wait with a bus, drive one trip and
            go back. A bus does not take a trip that it would make longer than that.
    """
    checked_items(rules, ())
    cdef Dispatcher dispatcher = Dispatcher(rules)
    cdef int trip, bus
    dispatcher.longest_part = longest_part
    with nogil:
        for trip in range(rules.size):
            dispatcher.dispatch(trip)
    blocks = [
        KindedChain((), dispatcher.buses[bus].kind) if rules.kinds > 1 else []
        for bus in range(dispatcher.count)
    ]
    for trip in range(rules.size):
        blocks[dispatcher.bus_of[trip]].append(trip)
    return blocks


cdef class Dispatcher:
    """The buses so far. Those that have arrived wait in a list for each place, the last to arrive first."""

    cdef BlockRules rules
    cdef Bus* buses
    cdef double* spare  # by kind
    cdef int* bus_of  # by trip
    cdef int* latest  # by place, the head of its list
    cdef const int* by_end
    cdef const int* nearest  # by place, all places in order of the time from them to it
    cdef const int* crew_travel  # worked minutes, from place to place
    cdef int count, stays, arrived, longest_part
    cdef bint is_attended
    cdef tuple storage

    def __cinit__(self, BlockRules rules not None):
        instance = rules.instance
        travel = np.where(instance.travel < 0, np.inf, instance.travel)
        self.rules = rules
        self.storage = (
            np.empty((rules.size + 1, sizeof(Bus) // sizeof(double))),
            np.array([np.inf if kind.count is None else kind.count for kind in instance.kinds], dtype=float),
            np.empty(rules.size, dtype=np.int32),
            np.full(rules.places, -1, dtype=np.int32),
            np.argsort(instance.end, kind="stable").astype(np.int32),
            np.ascontiguousarray(np.argsort(travel.T, axis=1, kind="stable"), dtype=np.int32),
            np.ascontiguousarray(
                instance.crew_travel.clip(0) * instance.rules.report_at_depot, dtype=np.int32
            ),
        )
        self.crew_travel = ints(self.storage[6])
        self.is_attended = instance.rules.unattended is not None
        self.buses = <Bus*>doubles(self.storage[0])
        self.spare = doubles(self.storage[1])
        self.bus_of = ints(self.storage[2])
        self.latest = ints(self.storage[3])
        self.by_end = ints(self.storage[4])
        self.nearest = ints(self.storage[5])

    cdef void dispatch(self, int number) noexcept nogil:
        cdef const Trip* trip = &self.rules.trip[number]
        cdef double new_bus = self.open_bus(trip)
        self.take_arrivals(trip)
        cdef int chosen = (
            self.bus_of[trip.previous] if trip.previous != NO_TRIP else self.waiting(trip, new_bus)
        )
        cdef Bus* bus = &self.buses[chosen]
        self.stays += chosen_connection(self.rules, trip_at(self.rules.trip, bus.last), trip, bus.kind).stays
        if chosen == self.count:
            self.spare[bus.kind] -= 1
            self.count += 1
        bus.pull_in_cost = chosen_connection(self.rules, trip, NULL, bus.kind).cost
        bus.last = number
        self.bus_of[number] = chosen

    cdef void take_arrivals(self, const Trip* trip) noexcept nogil:
        cdef const Trip* ended
        while self.arrived < self.rules.size:
            ended = &self.rules.trip[self.by_end[self.arrived]]
            if ended.end > trip.start or ended.number >= trip.number:
                return
            self.arrived += 1
            if ended.next == NO_TRIP:
                self.buses[self.bus_of[ended.number]].earlier = self.latest[ended.destination]
                self.latest[ended.destination] = self.bus_of[ended.number]

    cdef double open_bus(self, const Trip* trip) noexcept nogil:
        """Make the next bus the best new one for the trip, and return what its start costs."""
        cdef double cost
        cdef double least = 4 * DEAR
        cdef bint is_short = trip.end - trip.start <= self.longest_part
        cdef int kind
        for kind in range(self.rules.kinds):
            cost = chosen_connection(self.rules, NULL, trip, kind).cost
            cost += DEAR / 2 * (
                is_short and self.part_of(trip, kind, trip.origin, trip.start) > self.longest_part
            )
            cost += DEAR * (self.spare[kind] < 1) + 2 * DEAR * (trip.kinds >> kind & 1 == 0)
            if kind == 0 or cost < least:
                least = cost
                self.buses[self.count] = Bus(0, NO_TRIP, kind, -1, 0)
        return least

    cdef int part_of(self, const Trip* trip, int kind, int place, int since) noexcept nogil:
        """The minutes of a crew that takes the bus at some place and time, and leaves it after the trip."""
        cdef int depot = self.rules.kind[kind].depot
        cdef int there = self.crew_travel[<size_t>depot * self.rules.places + place]
        return (
            there + trip.end - since + self.crew_travel[<size_t>trip.destination * self.rules.places + depot]
        )

    cdef bint suits_crews(self, const Trip* trip, int kind, const Connection* connection) noexcept nogil:
        cdef int since = (
            connection.arrives if self.is_attended and not connection.pulls_in else connection.leaves
        )
        if trip.end - trip.start > self.longest_part:  # It has reliefs of its own, or no crew can drive it.
            return True
        return self.part_of(trip, kind, connection.via, since) <= self.longest_part

    cdef int waiting(self, const Trip* trip, double least) noexcept nogil:
        """Take the best waiting bus out of its list. If none is better than a new one, return that."""
        cdef bint may_stay = self.rules.side_count == 0 or self.rules.side[0].counter >= 0
        cdef const int* places = self.nearest + <size_t>trip.origin * self.rules.places
        cdef int* best = NULL  # the link that leads to it
        cdef int* link
        cdef const Bus* bus
        cdef Connection found
        cdef int arrival = INT_MIN
        cdef int fitting = 0
        cdef int at, chosen
        cdef double rise
        may_stay = may_stay or side_excess(&self.rules.side[0], self.stays + 1, 0) == 0
        for at in range(self.rules.places):
            link = &self.latest[places[at]]
            while link[0] >= 0 and fitting < MOST_FITTING:
                bus = &self.buses[link[0]]
                if trip.kinds >> bus.kind & 1:
                    found = chosen_connection(self.rules, &self.rules.trip[bus.last], trip, bus.kind)
                    rise = found.cost - bus.pull_in_cost
                    if (
                        found.lack == 0
                        and (may_stay or not found.stays)
                        and self.suits_crews(trip, bus.kind, &found)
                    ):
                        fitting += 1
                        if rise < least - 1e-9 or rise < least + 1e-9 and self.rules.end[bus.last] > arrival:
                            best = link
                            least = rise
                            arrival = self.rules.end[bus.last]
                link = &self.buses[link[0]].earlier
        if best == NULL:
            return self.count
        chosen = best[0]
        best[0] = self.buses[chosen].earlier
        return chosen

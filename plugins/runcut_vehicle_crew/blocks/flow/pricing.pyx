"""Finds the links between trips that have a low reduced cost, without ever listing them all."""

from libc.stdint cimport int64_t

from runcut_kernels.arrays cimport doubles, ints, longs

from runcut_vehicle_crew.blocks.rules cimport BlockRules, Connection, cheapest_connection

import numpy as np

cdef int64_t HUGE = 1 << 62


cdef class Pricer:
    """Looks at one place of departure at a time, and at every trip whose bus could go there.

    The reduced cost of a link is its cost + `giving[first]` - `taking[second]`. Links through the depot
    that leave it at or after `horizon[first]` are not looked at: the network holds them already.
    Floors on the costs pick the links out, and the rules then price those.
    """

    cdef readonly object lowest
    cdef object arrays, order, edges
    cdef BlockRules rules
    cdef int count, places, minutes, min_layover, max_layover, width
    cdef int slack  # the most that a detour by a charger or a slow hour adds to the shortest way
    cdef int longest_out  # of the pull-outs to the place in hand
    cdef int64_t stand_cost  # there
    cdef bint for_crews
    cdef int64_t route_change, threshold, stay_cost
    cdef int* start
    cdef int* end
    cdef int* destination
    cdef int* route
    cdef int* moves
    cdef int* out_time
    cdef int* back_time
    cdef int64_t* deadhead
    cdef int64_t* layover
    cdef int64_t* out_cost
    cdef int64_t* back_cost
    cdef int64_t* horizon
    cdef int64_t* giving
    cdef int64_t* taking
    # Of the place in hand: its departures, and by minute the first of them and floors on what they offer.
    cdef int* departures
    cdef int* first_from
    cdef int* serves
    cdef int64_t* direct_floor
    cdef int64_t* depot_floor
    # Each trip's `width` best links so far, in order of score.
    cdef int* chosen
    cdef int* picks
    cdef double* scores
    cdef int64_t* least

    def __cinit__(self, links, horizon):
        instance = links.instance
        rules = links.instance.rules
        self.count = links.count
        self.places = len(instance.travel)
        self.route_change = links.route_change
        moves, self.slack = links.shortest_runs()
        self.min_layover = instance.recovery[instance.next < 0].min(initial=rules.max_layover)
        self.max_layover = rules.max_layover + self.slack
        self.rules = links.rules
        times = np.array([instance.start, instance.end, links.out_time, links.back_time], dtype=np.int32)
        times -= min(instance.start.min(), 0)  # They serve as indices.
        self.minutes = times[0].max() + 1
        exact = rules.whole_tasks or not rules.concave
        layovers = np.pad(links.layover * exact, (0, self.slack))
        deadheads = np.pad(links.deadhead * exact, (0, max(moves.max() + 1 - len(links.deadhead), 0)))
        self.order = np.argsort(instance.origin, kind="stable").astype(np.int32)
        self.edges = np.searchsorted(instance.origin[self.order], np.arange(self.places + 1))
        moves = moves.T.copy()
        first_from = np.zeros(self.minutes + 1, dtype=np.int32)
        floors = np.zeros((2, self.minutes + 1), dtype=np.int64)
        serves = np.full(instance.route.max() + 1, -1, dtype=np.int32)
        self.arrays = links, horizon, moves, first_from, floors, serves, layovers, deadheads, times
        self.start = ints(times[0])
        self.end = ints(times[1])
        self.route = ints(instance.route)
        self.destination = ints(instance.destination)
        self.moves = ints(moves)
        self.out_time = ints(times[2])
        self.back_time = ints(times[3])
        self.out_cost = longs(links.out_cost)
        self.back_cost = longs(links.back_cost)
        self.deadhead = longs(deadheads)
        self.layover = longs(layovers)
        self.horizon = longs(horizon)
        self.first_from = ints(first_from)
        self.serves = ints(serves)
        self.direct_floor = longs(floors[0])
        self.depot_floor = longs(floors[1])

    def below(self, threshold, potentials, stay_cost, int width, bint for_crews=False):
        """Up to `width` links from each trip whose reduced cost is below the threshold, as two arrays.

        They are the lowest or, `for_crews`, those that keep the route and wait least.
        Afterwards `lowest` says by how much each trip's very best link is below the threshold.
        """
        cdef int place, size
        cdef int* order = ints(self.order)
        chosen = np.full((self.count, width), -1, dtype=np.int32)
        scores = np.full((self.count, width), np.inf)
        picks = np.zeros(self.count, dtype=np.int32)
        if len(potentials) < 2 * self.count or width < 1:
            raise ValueError("pricing needs two potentials for each trip and room for a link")
        self.lowest = np.zeros(self.count, dtype=np.int64)
        self.giving = longs(potentials)
        self.least = longs(self.lowest)
        self.taking = self.giving + self.count
        self.chosen = ints(chosen)
        self.picks = ints(picks)
        self.scores = doubles(scores)
        self.threshold = threshold
        self.stay_cost = stay_cost
        self.width = width
        self.for_crews = for_crews
        for place in range(self.places):
            self.departures = order + <int>self.edges[place]
            size = self.edges[place + 1] - self.edges[place]
            if size:
                with nogil:
                    self.survey(place, size)
                    self.visit(place, size)
        first, column = np.nonzero(chosen >= 0)
        return first, chosen[first, column].astype(np.int64)

    cdef void survey(self, int place, int size) noexcept nogil:
        cdef int minute, trip, wait
        cdef int position = size
        cdef int64_t floor = HUGE
        self.longest_out = 0
        self.stand_cost = <int64_t>self.rules.stand_cost[place] * (self.slack == 0)
        for minute in range(self.minutes, -1, -1):
            while position > 0 and self.start[self.departures[position - 1]] >= minute:
                position -= 1
                trip = self.departures[position]
                floor = min(floor, self.out_cost[trip] - self.taking[trip])
            self.first_from[minute] = position
            self.depot_floor[minute] = floor
            self.direct_floor[minute] = HUGE
        for position in range(size):
            trip = self.departures[position]
            self.serves[self.route[trip]] = place
            self.longest_out = max(self.longest_out, self.start[trip] - self.out_time[trip])
            for wait in range(self.min_layover, min(self.max_layover, self.start[trip]) + 1):
                minute = self.start[trip] - wait
                self.direct_floor[minute] = min(
                    self.direct_floor[minute], self.waiting(wait) - self.taking[trip]
                )

    cdef inline int64_t waiting(self, int wait) noexcept nogil:
        return self.layover[wait] + self.stand_cost * max(wait - self.rules.unattended, 0)

    cdef void visit(self, int place, int size) noexcept nogil:
        cdef int trip, move, arrival, late
        cdef int64_t room, base
        for trip in range(self.count):
            move = self.moves[<int64_t>place * self.places + self.destination[trip]]
            arrival = self.end[trip] + move
            room = self.threshold - (0 if self.serves[self.route[trip]] == place else self.route_change)
            late = min(arrival + self.max_layover + 1, self.minutes)
            if move >= 0 and arrival < self.minutes:
                base = self.giving[trip] + self.deadhead[move]
                if base + self.direct_floor[arrival] < room:
                    self.scan_direct(trip, base, arrival, self.first_from[late])
            if self.rules.detours:
                late = min(self.back_time[trip], self.minutes)
            base = self.giving[trip] + self.back_cost[trip]
            if (move >= 0 or self.rules.detours) and base + self.depot_floor[late] < room:
                self.scan_depot(trip, base, self.first_from[late], size)

    cdef inline void scan_direct(self, int first, int64_t base, int arrival, int stop) noexcept nogil:
        cdef int position, second, wait
        for position in range(self.first_from[min(arrival + self.min_layover, self.minutes)], stop):
            second = self.departures[position]
            wait = self.start[second] - arrival
            self.consider(first, second, base + self.waiting(wait))

    cdef inline void scan_depot(self, int first, int64_t base, int begin, int size) noexcept nogil:
        cdef int position, second
        for position in range(begin, size):
            second = self.departures[position]
            if self.start[second] - self.longest_out >= self.horizon[first]:
                break
            if self.back_time[first] <= self.out_time[second] < self.horizon[first]:
                self.consider(first, second, base + self.out_cost[second])

    cdef inline void consider(self, int first, int second, int64_t floor) noexcept nogil:
        cdef bint changes = self.route[first] != self.route[second]
        cdef int64_t rest = self.taking[second] + self.threshold
        if floor + changes * self.route_change >= rest or second <= first:
            return
        cdef Connection found = cheapest_connection(self.rules, first, second)
        cdef int64_t reduced = self.giving[first] + <int64_t>found.cost + found.stays * self.stay_cost - rest
        if reduced >= 0 or found.lack:
            return
        self.least[first] = min(self.least[first], reduced)
        cdef double score
        if self.for_crews:
            score = changes * self.minutes + self.start[second]
        else:  # left alone, all trips would ask for the same few departures
            score = reduced / (1.0 + self.picks[second])
        cdef int slot = self.width - 1
        cdef int* chosen = self.chosen + <int64_t>first * self.width
        cdef double* scores = self.scores + <int64_t>first * self.width
        if score >= scores[slot]:
            return
        if chosen[slot] >= 0:
            self.picks[chosen[slot]] -= 1
        while slot > 0 and scores[slot - 1] > score:
            scores[slot] = scores[slot - 1]
            chosen[slot] = chosen[slot - 1]
            slot -= 1
        scores[slot] = score
        chosen[slot] = second
        self.picks[second] += 1

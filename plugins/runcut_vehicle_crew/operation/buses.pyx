"""The buses' joints and charges. A charge takes only minutes in which a charger is free."""

from libc.math cimport INFINITY, ceil
from libc.stdlib cimport free

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.rules cimport departure, open_rating
from runcut_vehicle_crew.blocks.rules cimport NO_TRIP, Kind, chosen_joint, joint_via, km_between, km_price
from runcut_vehicle_crew.operation.journal cimport save, set_int
from runcut_vehicle_crew.violations cimport BATTERY, EXCESS_TIME, TRIP_OVERLAP

import numpy as np

from runcut_vehicle_crew.operation.crewing import leg_limits, relief_tables


cdef double LONG_LEG = 0.15  # of a crew's minute, for each minute by which a leg is not easy


cdef class Buses:
    """What follows each trip. `rules` price it."""

    def __cinit__(self, BlockRules rules not None):
        if rules.instance is None:
            raise TypeError("the rules are not initialised")
        instance = rules.instance
        counts = (
            np.array([place.chargers or 0 for place in instance.timetable.places.values()])
            * instance.has_batteries
        )
        minutes = int(instance.end.max(initial=0)) + 1
        self.storage = (
            np.zeros((rules.size + 1, sizeof(Sequel) // sizeof(double))),
            np.where(counts > 0, (np.cumsum(counts > 0) - 1) * minutes, -1).astype(np.int32),
            np.repeat(counts[counts > 0], minutes).astype(np.int32),
            np.zeros((rules.size * instance.has_batteries + 1, sizeof(Stop) // sizeof(double))),
        )
        self.sequel, self.stops = <Sequel*>doubles(self.storage[0]), <Stop*>doubles(self.storage[3])
        self.first_minute, self.free = ints(self.storage[1]), ints(self.storage[2])
        self.rules, self.min_charge, self.minute_count = (
            rules, instance.rules.min_charge, len(self.storage[2])
        )

        if rules.crew_minute:
            self.storage += relief_tables(instance)
            self.reliefs, self.relievable = <Reliefs*>ints(self.storage[4]), ints(self.storage[5])
            self.easy_leg, self.longest_leg, self.shortest_piece = leg_limits(instance.rules)
            self.long_minute = LONG_LEG * rules.weight * rules.crew_minute

    def __dealloc__(self):
        free(self.journal.entries)

    cdef int link(self, int before, int after, int kind, int via) except -1 nogil:
        if after != NO_TRIP:
            set_int(&self.journal, &self.sequel[after].preceding, before)
            set_int(&self.journal, &self.sequel[after].kind, kind)
        if before != NO_TRIP:
            save(&self.journal, &self.sequel[before], sizeof(Sequel))
            self.sequel[before].following, self.sequel[before].kind = after, kind
            if via < 0 or after == NO_TRIP:
                self.sequel[before].joint = chosen_joint(self.rules, before, after, kind)
            else:
                self.sequel[before].joint = joint_via(self.rules, before, after, kind, via)
        return 0

    cdef int occupy(self, int trip, int start, int end) except -1 nogil:
        cdef Sequel* own = &self.sequel[trip]
        cdef int first = self.first_minute[own.joint.via], minute
        if start == end and own.charge_start == own.charge_end:
            return 0
        if first >= 0:
            save(
                &self.journal, self.free + first + own.charge_start,
                (own.charge_end - own.charge_start) * sizeof(int)
            )
            save(&self.journal, self.free + first + start, (end - start) * sizeof(int))
            for minute in range(own.charge_start, own.charge_end):
                self.free[first + minute] += 1
            for minute in range(start, end):
                self.free[first + minute] -= 1
        save(&self.journal, &own.charge_start, 2 * sizeof(int))
        own.charge_start, own.charge_end = start, end
        return 0

    cdef int release(self, const int* trips, int length) except -1 nogil:
        cdef int at
        for at in range(length if length and self.rules.kind[self.sequel[trips[0]].kind].battery else 0):
            self.occupy(trips[at], 0, 0)
        return 0

    cdef int plan_charges(self, const int* trips, int length, double eagerness, bint early) except -1 nogil:
        """Backwards for the level that each stop must give, and then forwards for the minutes."""
        if length == 0 or self.rules.kind[self.sequel[trips[0]].kind].battery == 0:
            return 0
        cdef const Kind* kind = &self.rules.kind[self.sequel[trips[0]].kind]
        cdef int at, minutes, count = list_stops(self, trips, length, kind)
        cdef Stop* stop
        cdef double level = kind.battery, least = kind.reserve, enough = kind.reserve, wanted
        for at in range(count - 1, -1, -1):
            stop = &self.stops[at]
            stop.least = min(least + self.stops[at + 1].used, kind.battery)
            stop.enough = enough = min(enough + self.stops[at + 1].used, kind.battery)
            least = max(before_charge(kind, stop, stop.least, stop.last - stop.first), kind.reserve)
        for at in range(count):
            stop = &self.stops[at]
            level = max(level - stop.used, kind.reserve)
            wanted = stop.least + eagerness * max(
                min(stop.enough, max(kind.knee, stop.least)) - stop.least, 0
            )
            if wanted > level + 1e-9:
                minutes = <int>min(
                    max(ceil(time_to(kind, stop, level, wanted)), self.min_charge), stop.last - stop.first
                )
                if early:
                    self.occupy(stop.trip, stop.first, stop.first + minutes)
                else:
                    self.occupy(stop.trip, stop.last - minutes, stop.last)
                level = after_charge(kind, stop.fast, level, minutes)
                level += kind.idle * minutes * (self.sequel[stop.trip].joint.via != kind.depot)
        return 0

    cdef double shortfall(self, const int* trips, int length, double* levels) noexcept nogil:
        """The energy that the bus lacks. `levels` gets six for each trip, if it is not NULL.

        They are at its start and end, at the start of the stand and of the charge, and at their ends in
        reverse.
        """
        cdef const Kind* kind = &self.rules.kind[self.sequel[trips[0]].kind]
        cdef const Sequel* own
        cdef double[6] level
        cdef double lack = 0, now = kind.battery, idle
        cdef int at, index, arrival, leaves, place = kind.depot
        for at in range(length):
            own, idle = &self.sequel[trips[at]], kind.idle * (self.sequel[trips[at]].joint.via != kind.depot)
            arrival = self.rules.end[trips[at]] + own.joint.there
            leaves = arrival if at + 1 == length else max(
                self.rules.start[trips[at + 1]] - own.joint.back, arrival
            )
            level[0] = now - kind.per_km * km_between(self.rules, place, self.rules.trip[trips[at]].origin)
            level[1] = level[0] - kind.per_km * self.rules.terms[trips[at]].km
            place = own.joint.via
            level[2] = level[1] - kind.per_km * km_between(
                self.rules, self.rules.trip[trips[at]].destination, place
            )
            level[3] = level[2] - idle * (
                (own.charge_start if own.charge_start < own.charge_end else leaves) - arrival
            )
            lack += max(kind.reserve - level[3], 0)
            level[4] = now = max(level[3], kind.reserve) if levels == NULL else level[3]
            if own.charge_start < own.charge_end:
                level[4] = after_charge(
                    kind, min(self.rules.power[place], kind.most_power), now,
                    own.charge_end - own.charge_start
                )
                now = level[4] - idle * (leaves - own.charge_end)
            level[5] = now
            for index in range(6 if levels != NULL else 0):
                levels[6 * at + index] = level[index]
        return lack if lack > 1e-7 else 0

    cdef void rate(self, const int* trips, int length, double* counts, Rating* rating) noexcept nogil:
        cdef int at, kind = self.sequel[trips[0]].kind if length else 0
        cdef const Joint* joint
        open_rating(self.rules, kind, counts, rating)
        if length == 0:
            return
        cdef Joint first = chosen_joint(self.rules, NO_TRIP, trips[0], kind)
        cdef double cost = first.cost, lack = first.lack
        for at in range(length):
            joint = &self.sequel[trips[at]].joint
            cost += joint.cost + km_price(self.rules, kind, self.rules.terms[trips[at]].km)
            cost += departure(self.rules, trips[at], self.sequel[trips[at]].following)
            lack, rating.tally = lack + joint.lack, rating.tally + joint.stays
        if self.rules.counters:
            counts[kind] = 1
        rating.score.cost, rating.score.broken[<int>TRIP_OVERLAP] = cost, lack
        if self.rules.kind[kind].battery:
            rating.score.broken[<int>BATTERY] = self.shortfall(trips, length, NULL)
        if self.reliefs != NULL:
            rate_legs(self, trips, length, self.rules.start[trips[0]] - first.back, rating)


cdef void rate_legs(Buses buses, const int* trips, int length, int since, Rating* rating) noexcept nogil:
    cdef const Joint* joint
    cdef int at, arrival, leaves, left_depot = since
    for at in range(length):
        if buses.reliefs[trips[at]].first != NO_TRIP:
            rate_leg(buses, buses.reliefs[trips[at]].first - since, rating)
            since = buses.reliefs[trips[at]].last
        joint, arrival = &buses.sequel[trips[at]].joint, buses.rules.end[trips[at]]
        if joint.there and buses.relievable[buses.rules.trip[trips[at]].destination]:
            rate_leg(buses, arrival - since, rating)
            since = arrival
        leaves = buses.rules.start[trips[at + 1]] if at + 1 < length else 0
        if joint.pulls_in:  # a crew that sits out a short visit to the depot makes one piece of two tours
            rating.score.cost += buses.rules.weight * buses.rules.crew_minute * 2 * max(
                buses.shortest_piece - (arrival + joint.there - left_depot), 0
            )
            left_depot = leaves - joint.back
        if joint.pulls_in or buses.relievable[joint.via]:
            rate_leg(buses, arrival + joint.there - since, rating)
            since = leaves - joint.back
        if joint.back and at + 1 < length and buses.relievable[buses.rules.trip[trips[at + 1]].origin]:
            rate_leg(buses, leaves - since, rating)
            since = leaves


cdef inline void rate_leg(Buses buses, int minutes, Rating* rating) noexcept nogil:
    rating.score.cost += buses.long_minute * max(minutes - buses.easy_leg, 0)
    rating.score.broken[<int>EXCESS_TIME] += max(minutes - buses.longest_leg, 0)


cdef int list_stops(Buses buses, const int* trips, int length, const Kind* kind) noexcept nogil:
    """One more stop has the energy from the last to the depot. A whole stand counts as idle here."""
    cdef int at, arrival, leaves, place = kind.depot, count = 0
    cdef const Joint* joint
    cdef Stop* stop = buses.stops
    stop.used = 0
    for at in range(length):
        joint = &buses.sequel[trips[at]].joint
        stop.used += kind.per_km * (
            km_between(buses.rules, place, buses.rules.trip[trips[at]].origin)
            + buses.rules.terms[trips[at]].km
            + km_between(buses.rules, buses.rules.trip[trips[at]].destination, joint.via)
        )
        if at + 1 == length:
            break
        place, arrival, leaves = (
            joint.via, buses.rules.end[trips[at]] + joint.there, buses.rules.start[trips[at + 1]] - joint.back
        )
        stop.used += kind.idle * max(leaves - arrival, 0) * (place != kind.depot)
        if buses.rules.power[place] > 0 and leaves - arrival >= buses.min_charge:
            find_free(buses, place, arrival, leaves, stop)
            if stop.last - stop.first >= buses.min_charge:
                stop.trip, stop.fast = trips[at], min(buses.rules.power[place], kind.most_power)
                stop.slow, count, stop = min(stop.fast, kind.slow_power), count + 1, stop + 1
                stop.used = 0
    return count


cdef inline void find_free(Buses buses, int place, int arrival, int leaves, Stop* stop) noexcept nogil:
    cdef int minute, since = arrival
    stop.first, stop.last = arrival, leaves if buses.first_minute[place] < 0 else arrival
    for minute in range(arrival, leaves if buses.first_minute[place] >= 0 else arrival):
        if buses.free[buses.first_minute[place] + minute] <= 0:
            since = minute + 1
        elif minute + 1 - since > stop.last - stop.first:
            stop.first, stop.last = since, minute + 1


cdef inline double after_charge(const Kind* kind, double fast, double level, double minutes) noexcept nogil:
    cdef double quick = min(minutes, max(kind.knee - level, 0) / fast)
    return min(level + fast * quick + min(fast, kind.slow_power) * (minutes - quick), kind.battery)


cdef inline double time_to(const Kind* kind, const Stop* stop, double level, double wanted) noexcept nogil:
    cdef double above = max(wanted - max(level, kind.knee), 0)
    return (
        (wanted - level - above) / stop.fast
        + (above / stop.slow if stop.slow > 0 else INFINITY if above else 0) - 1e-9
    )


cdef inline double before_charge(
    const Kind* kind, const Stop* stop, double wanted, double minutes
) noexcept nogil:
    """The level from which so many minutes reach the wanted one."""
    cdef double above = min(max(wanted - kind.knee, 0), stop.slow * minutes)
    if above < wanted - kind.knee:
        return wanted - above
    return wanted - above - stop.fast * (minutes - (above / stop.slow if above else 0))

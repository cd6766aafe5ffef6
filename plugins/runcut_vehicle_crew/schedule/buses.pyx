"""The buses' connections and charges. A charge takes only minutes in which a charger is free."""

from libc.math cimport INFINITY, ceil
from libc.stdlib cimport abs, free
from libc.string cimport memcpy

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.rules cimport deviation, open_rating
from runcut_vehicle_crew.blocks.rules cimport (
    NO_TRIP,
    Kind,
    chosen_connection,
    connection_via,
    km_price,
    option,
    shift_needed,
    trip_at,
)
from runcut_vehicle_crew.model.violations cimport BATTERY, EXCESS_TIME, TRIP_OVERLAP
from runcut_vehicle_crew.schedule.journal cimport save, set_int

import numpy as np

from runcut_vehicle_crew.blocks.arrays import TRIP
from runcut_vehicle_crew.schedule.crewing import leg_limits, relief_tables

cdef double LONG_LEG = 0.15  # of a crew's minute, for each minute by which a leg is not easy

ctypedef struct Levels:  # of a battery, around one trip
    double at_start, at_end, on_arrival, before_charge, after_charge, on_leaving


cdef class Buses:
    """What follows each trip. `rules` price it."""

    def __cinit__(self, BlockRules rules not None):
        if rules.instance is None:
            raise TypeError("the rules are not initialised")
        instance = rules.instance
        self.rules = rules
        self.min_charge = instance.rules.min_charge
        self.arrays = {
            "sequels": np.zeros((rules.size + 1, sizeof(Sequel) // sizeof(double))),
            "stops": np.zeros((rules.size * instance.has_batteries + 1, sizeof(Stop) // sizeof(double))),
            "trips": np.zeros(rules.size * rules.may_shift + 1, dtype=TRIP).view(np.int32),
        }
        self.sequel = <Sequel*>doubles(self.arrays["sequels"])
        self.stops = <Stop*>doubles(self.arrays["stops"])
        self.trip = <Trip*>rules.trip
        if rules.may_shift:
            self.trip = <Trip*>memcpy(ints(self.arrays["trips"]), rules.trip, rules.size * sizeof(Trip))
        count_chargers(self, instance)
        if rules.crew_minute:
            self.arrays["reliefs"], self.arrays["relievable"] = relief_tables(instance)
            self.reliefs = <Reliefs*>ints(self.arrays["reliefs"])
            self.relievable = ints(self.arrays["relievable"])
            self.easy_leg, self.longest_leg, self.shortest_piece = leg_limits(instance.rules)
            self.long_minute = LONG_LEG * rules.weight * rules.crew_minute

    def __dealloc__(self):
        free(self.journal.entries)

    cdef int link(self, int before, int after, int kind, int via) except -1 nogil:
        if after != NO_TRIP:
            set_int(&self.journal, &self.sequel[after].preceding, before)
            set_int(&self.journal, &self.sequel[after].kind, kind)
        if before == NO_TRIP:
            return 0
        cdef Sequel* own = &self.sequel[before]
        cdef const Trip* one = &self.trip[before]
        cdef const Trip* other = trip_at(self.trip, after)
        save(&self.journal, own, sizeof(Sequel))
        own.following = after
        own.kind = kind
        if other != NULL and self.rules.may_shift:
            own.shift_needed = shift_needed(self.rules, one, other, kind)
        if via >= 0 and other != NULL and is_option(self.rules, one, other, kind, via):
            own.connection = connection_via(self.rules, one, other, kind, via)
            if own.connection.lack == 0:
                return 0
        own.connection = chosen_connection(self.rules, one, other, kind)
        return 0

    cdef int occupy(self, int trip, int start, int end) except -1 nogil:
        cdef Sequel* own = &self.sequel[trip]
        cdef int* chargers = self.free + self.first_minute[own.connection.via]
        cdef int minute
        if start == end and own.charge_start == own.charge_end:
            return 0
        if self.first_minute[own.connection.via] >= 0:
            save(
                &self.journal, chargers + own.charge_start, (own.charge_end - own.charge_start) * sizeof(int)
            )
            save(&self.journal, chargers + start, (end - start) * sizeof(int))
            for minute in range(own.charge_start, own.charge_end):
                chargers[minute] += 1
            for minute in range(start, end):
                chargers[minute] -= 1
        save(&self.journal, &own.charge_start, 2 * sizeof(int))
        own.charge_start = start
        own.charge_end = end
        return 0

    cdef int release(self, const int* trips, int length) except -1 nogil:
        cdef int at
        if length and self.rules.kind[self.sequel[trips[0]].kind].battery:
            for at in range(length):
                self.occupy(trips[at], 0, 0)
        return 0

    cdef int plan_charges(self, const int* trips, int length, double eagerness, bint early) except -1 nogil:
        """Backwards for the level that each stop must give, and then forwards for the minutes."""
        if length == 0 or self.rules.kind[self.sequel[trips[0]].kind].battery == 0:
            return 0
        cdef const Kind* kind = &self.rules.kind[self.sequel[trips[0]].kind]
        cdef int count = list_stops(self, trips, length, kind)
        cdef double level = kind.battery
        cdef double least = kind.reserve
        cdef double enough = kind.reserve
        cdef double ample, wanted
        cdef int at, minutes
        cdef Stop* stop
        for at in range(count - 1, -1, -1):
            stop = &self.stops[at]
            stop.least = min(least + self.stops[at + 1].used, kind.battery)
            stop.enough = enough = min(enough + self.stops[at + 1].used, kind.battery)
            least = max(before_charge(kind, stop, stop.least, stop.last - stop.first), kind.reserve)
        for at in range(count):
            stop = &self.stops[at]
            level = max(level - stop.used, kind.reserve)
            ample = min(stop.enough, max(kind.knee, stop.least))
            wanted = stop.least + eagerness * max(ample - stop.least, 0)
            if wanted <= level + 1e-9:
                continue
            minutes = <int>min(ceil(time_to(kind, stop, level, wanted)), stop.last - stop.first)
            minutes = max(minutes, self.min_charge)
            if early:
                self.occupy(stop.trip, stop.first, stop.first + minutes)
            else:
                self.occupy(stop.trip, stop.last - minutes, stop.last)
            level = after_charge(kind, stop.fast, level, minutes)
            level += drain(kind, self.sequel[stop.trip].connection.via) * minutes
        return 0

    cdef double shortfall(self, const int* trips, int length, double* levels) noexcept nogil:
        """The energy that the bus lacks. Unless `levels` is NULL, it gets the `Levels` of each trip."""
        cdef int number = self.sequel[trips[0]].kind
        cdef const Kind* kind = &self.rules.kind[number]
        cdef Connection opening = chosen_connection(self.rules, NULL, &self.trip[trips[0]], number)
        cdef const Connection* connection = &opening
        cdef const Sequel* own
        cdef const Trip* trip
        cdef Levels level
        cdef double lack = 0
        cdef double idle, power
        cdef int at
        level.on_leaving = kind.battery
        for at in range(length):
            trip = &self.trip[trips[at]]
            own = &self.sequel[trips[at]]
            level.at_start = level.on_leaving - energy_to(kind, connection, trip)
            level.at_end = level.at_start - kind.per_km * trip.km
            connection = &own.connection
            idle = drain(kind, connection.via)
            level.on_arrival = level.at_end - energy_from(kind, trip, connection)
            if own.charge_start == own.charge_end:
                level.before_charge = level.on_arrival - idle * max(connection.leaves - connection.arrives, 0)
            else:
                level.before_charge = level.on_arrival - idle * (own.charge_start - connection.arrives)
            lack += max(kind.reserve - level.before_charge, 0)
            level.after_charge = (
                level.before_charge if levels != NULL else max(level.before_charge, kind.reserve)
            )
            level.on_leaving = level.after_charge
            if own.charge_start < own.charge_end:
                power = min(self.rules.power[connection.via], kind.most_power)
                level.after_charge = after_charge(
                    kind, power, level.after_charge, own.charge_end - own.charge_start
                )
                level.on_leaving = level.after_charge - idle * (connection.leaves - own.charge_end)
            if levels != NULL:
                (<Levels*>levels)[at] = level
        return lack if lack > 1e-7 else 0

    cdef void rate(self, const int* trips, int length, double* counts, Rating* rating) noexcept nogil:
        cdef int kind = self.sequel[trips[0]].kind if length else 0
        open_rating(self.rules, kind, counts, rating)
        if length == 0:
            return
        cdef Connection opening = chosen_connection(self.rules, NULL, &self.trip[trips[0]], kind)
        cdef const Sequel* own
        cdef double cost = opening.cost
        cdef int lack = opening.lack
        cdef int at
        for at in range(length):
            own = &self.sequel[trips[at]]
            cost += own.connection.cost + deviation(self.rules, trips[at], own.following)
            lack += own.connection.lack
            rating.tally += own.connection.stays
        if self.rules.may_shift or self.rules.km != NULL:
            for at in range(length):
                cost += km_price(self.rules, kind, self.trip[trips[at]].km)
                cost += self.rules.shift_cost * abs(self.trip[trips[at]].shift)
        if self.rules.counters:
            counts[kind] = 1
        rating.score.cost = cost
        rating.score.broken[<int>TRIP_OVERLAP] = lack
        if self.rules.kind[kind].battery:
            rating.score.broken[<int>BATTERY] = self.shortfall(trips, length, NULL)
        if self.reliefs != NULL:
            rate_legs(self, trips, length, opening.leaves, rating)


cdef int count_chargers(Buses buses, instance) except -1:
    """A site's power limits its chargers as if each drew the most that any bus takes."""
    counts = np.array(
        [instance.chargers_at(place) for place in instance.timetable.places.values()], dtype=float
    )
    is_limited = np.isfinite(counts) & instance.has_batteries
    minutes = int((instance.end + instance.later).max(initial=0)) + 1
    firsts = np.where(is_limited, (np.cumsum(is_limited) - 1) * minutes, -1)
    buses.arrays["first minutes"] = firsts.astype(np.int32)
    buses.arrays["free"] = np.repeat(counts[is_limited], minutes).astype(np.int32)
    buses.first_minute = ints(buses.arrays["first minutes"])
    buses.free = ints(buses.arrays["free"])
    buses.minute_count = len(buses.arrays["free"])
    return 0


cdef inline bint is_option(
    BlockRules rules, const Trip* before, const Trip* after, int kind, int via
) noexcept nogil:
    cdef int index = 0
    cdef int place = option(rules, before, after, kind, 0)
    while place >= 0 and place != via:
        index += 1
        place = option(rules, before, after, kind, index)
    return place == via


cdef void rate_legs(Buses buses, const int* trips, int length, int since, Rating* rating) noexcept nogil:
    """`since` is the time of the last chance of a relief, at first that of the pull-out."""
    cdef const Connection* connection
    cdef const Trip* trip
    cdef int left_depot = since
    cdef int at, too_short
    for at in range(length):
        trip = &buses.trip[trips[at]]
        connection = &buses.sequel[trips[at]].connection
        if buses.reliefs[trips[at]].first != NO_TRIP:
            rate_leg(buses, buses.reliefs[trips[at]].first - since, rating)
            since = buses.reliefs[trips[at]].last
        if connection.there and buses.relievable[trip.destination]:
            rate_leg(buses, trip.end - since, rating)
            since = trip.end
        if connection.pulls_in:
            too_short = max(buses.shortest_piece - (connection.arrives - left_depot), 0)
            rating.score.cost += buses.rules.weight * buses.rules.crew_minute * 2 * too_short
            left_depot = connection.leaves
        if connection.pulls_in or buses.relievable[connection.via]:
            rate_leg(buses, connection.arrives - since, rating)
            since = connection.leaves
        if connection.back and at + 1 < length and buses.relievable[buses.trip[trips[at + 1]].origin]:
            rate_leg(buses, buses.trip[trips[at + 1]].start - since, rating)
            since = buses.trip[trips[at + 1]].start


cdef inline void rate_leg(Buses buses, int minutes, Rating* rating) noexcept nogil:
    rating.score.cost += buses.long_minute * max(minutes - buses.easy_leg, 0)
    rating.score.broken[<int>EXCESS_TIME] += max(minutes - buses.longest_leg, 0)


cdef inline double drain(const Kind* kind, int place) noexcept nogil:
    """The energy of a minute's stand."""
    return kind.idle * (place != kind.depot)


cdef inline double energy_to(const Kind* kind, const Connection* connection, const Trip* trip) noexcept nogil:
    """From a connection's stand to the start of the trip behind it."""
    cdef int wait = max(trip.start - connection.leaves - connection.back, 0)
    return kind.per_km * connection.km_back + drain(kind, trip.origin) * wait


cdef inline double energy_from(
    const Kind* kind, const Trip* trip, const Connection* connection
) noexcept nogil:
    """From the end of a trip to the stand of the connection behind it."""
    cdef int wait = connection.arrives - connection.there - trip.end
    return kind.per_km * connection.km_there + drain(kind, trip.destination) * wait


cdef int list_stops(Buses buses, const int* trips, int length, const Kind* kind) noexcept nogil:
    """One more stop has the energy from the last to the depot. A whole stand counts as idle here."""
    cdef Connection opening = chosen_connection(
        buses.rules, NULL, &buses.trip[trips[0]], buses.sequel[trips[0]].kind
    )
    cdef const Connection* connection = &opening
    cdef const Trip* trip
    cdef Stop* stop = buses.stops
    cdef int at, stand
    stop.used = 0
    for at in range(length):
        trip = &buses.trip[trips[at]]
        stop.used += energy_to(kind, connection, trip) + kind.per_km * trip.km
        connection = &buses.sequel[trips[at]].connection
        stand = max(connection.leaves - connection.arrives, 0)
        stop.used += energy_from(kind, trip, connection) + drain(kind, connection.via) * stand
        if buses.rules.power[connection.via] == 0 or stand < buses.min_charge:
            continue
        find_free(buses, connection.via, connection.arrives, connection.leaves, stop)
        if stop.last - stop.first >= buses.min_charge:
            stop.trip = trips[at]
            stop.fast = min(buses.rules.power[connection.via], kind.most_power)
            stop.slow = min(stop.fast, kind.slow_power)
            stop += 1
            stop.used = 0
    return stop - buses.stops


cdef inline void find_free(Buses buses, int place, int arrives, int leaves, Stop* stop) noexcept nogil:
    cdef int since = arrives
    cdef int minute
    stop.first = arrives
    stop.last = leaves
    if buses.first_minute[place] < 0:
        return
    stop.last = arrives
    for minute in range(arrives, leaves):
        if minute < 0 or buses.free[buses.first_minute[place] + minute] <= 0:
            since = minute + 1
        elif minute + 1 - since > stop.last - stop.first:
            stop.first = since
            stop.last = minute + 1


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

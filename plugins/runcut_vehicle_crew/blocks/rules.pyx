"""What a bus's day costs, and the one place that decides what it does between two trips."""

from libc.limits cimport INT_MAX

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.rules cimport UNANCHORED, Rating, checked_items

from runcut_vehicle_crew.model.violations cimport DEPOT_STAYS, TRIP_OVERLAP

import numpy as np

from runcut_kernels import Cap

from runcut_vehicle_crew.blocks import arrays
from runcut_vehicle_crew.model.delays import late_costs
from runcut_vehicle_crew.model.penalties import penalties


cdef class BlockRules(ChainRules):
    """The cost and rules of blocks, but for batteries. The tally counts depot stays, and each counter a kind.

    Args:
        instance: The timetable and its rules.
        weight: Scales every cost.
        crew_minute: A further price on each minute outside trips in which the bus needs a driver.
        rounds: Whether each cost is rounded down to a whole number.
        kinds: Those that `connections` may choose among. By default all.
        plain: Whether an empty run always leaves at once, even if the bus would stand better where it is.
        shifts: Whether a trip may follow another that it could follow if both were shifted.
        steered: Whether a short stand costs the `late_price` of the lateness that it passes on.
        optional: The price of leaving a trip out, by its number.
    """

    def __init__(
        self, instance, double weight=1, *, double crew_minute=0, bint rounds=False, kinds=None,
        bint plain=False, bint shifts=False, bint steered=False, optional=None,
    ):
        rules = instance.rules
        fleet = instance.kinds
        counted = [] if instance.blocks_are_given else [
            Cap(at, most=kind.count, rule=DEPOT_STAYS, scale=1.0 / NO_ROAD)
            for at, kind in enumerate(fleet) if kind.count is not None
        ]
        stays = [(instance.depot_stay_cap, 0, DEPOT_STAYS)]
        if instance.depot_stay_cap is None or instance.blocks_are_given:
            stays = []
        self.may_shift = shifts and instance.has_shifts
        super().__init__(
            instance.start + self.may_shift * instance.later,
            instance.end - self.may_shift * instance.earlier,
            caps=stays + counted, unit=weight * max(arrays.vehicle_costs(instance).min(), 100),
            penalties=penalties(rules), kinds=len(fleet), counters=len(fleet) if counted else 0,
            optional=optional,
        )
        self.instance = instance
        self.weight = weight
        self.rounds = rounds
        self.crew_minute = crew_minute
        self.whole_tasks = rules.whole_tasks
        self.detours = instance.detours
        self.open_kinds = sum([1 << int(kind) for kind in (range(len(fleet)) if kinds is None else kinds)])
        self.places = len(instance.travel)
        self.depot_stay = rules.depot_stay
        self.max_layover = rules.max_layover
        self.margin = rules.pull_out_margin
        self.unattended = rules.unattended or 0
        self.headway_change = rules.headway_change or 0
        self.route_change = self._scaled(rules.block_route_change)
        self.shift_cost = self._scaled(rules.trip_shift_cost)
        self._look_up(instance, plain)
        if steered and rules.late_price:
            costs = late_costs(instance.timetable, rules)
            self.late_cost = doubles(held(self, costs))
            self.late_minutes = costs.shape[1]

    checks_order = False  # The timetable's order holds, though shifts may let trips overtake each other.

    cdef object _scaled(self, costs):
        if self.rounds:
            return np.floor(self.weight * costs + 1e-3)  # so that 0.29 x 100 is 29
        return self.weight * costs

    cdef object _look_up(self, instance, bint plain):
        timetable = instance.timetable
        crew_time = self.crew_minute * np.arange(len(instance.deadhead_costs))
        is_attended = (instance.park == 0) & (instance.rules.unattended is not None)
        power = np.array([place.charger_kw / 60 for place in timetable.places.values()], dtype=np.float64)
        vehicles = self._scaled(arrays.vehicle_costs(instance))
        self.trip = <Trip*>ints(held(self, arrays.trip_table(instance).view(np.int32)))
        self.kind = <Kind*>ints(held(self, arrays.kind_table(instance, vehicles, self.weight).view(np.int32)))
        self.travel = ints(held(self, instance.travel))
        self.deadhead_cost = doubles(held(self, self._scaled(instance.deadhead_costs + crew_time)))
        self.layover_cost = doubles(held(self, self._scaled(instance.layover_costs)))
        self.stand_cost = doubles(held(self, self._scaled(self.crew_minute * is_attended)))
        self.power = doubles(held(self, power))
        self.comfort = self.keep(arrays.comfort(instance) * (not plain))
        self.chargers = self.keep(np.flatnonzero(power))
        self.charger_count = np.count_nonzero(power)
        if timetable.needs_km:
            self.km = doubles(held(self, np.nan_to_num(timetable.km_matrix)))
        if timetable.hourly:
            firsts, hours = arrays.hour_tables(instance)
            self.first_hour = self.keep(firsts)
            self.hours = <Run*>ints(held(self, hours.view(np.int32)))

    @property
    def anchors(self):
        """Each trip's successor in the start, which is negative at a block's end. Empty with no start."""
        cdef int trip
        if self.anchor == NULL:
            return {}
        return {trip: self.anchor[trip] for trip in range(self.size) if self.anchor[trip] != UNANCHORED}

    def connections(self, first, second, int kind=-1):
        """What a bus does between pairs of trips, as an array with the fields of a `Connection`.

        Args:
            first: The earlier trip of each pair, or -1 for the depot.
            second: The later trip, or -1.
            kind: The kind of bus. By default each connection has the open kind that suits it best.
        """
        checked_items(self, ())
        pairs = np.column_stack([own.ravel() for own in np.broadcast_arrays(first, second)]).astype(np.int32)
        if pairs.size and not -1 <= pairs.min() <= pairs.max() < self.size or not -1 <= kind < self.kinds:
            raise IndexError("a connection names a trip or a kind that does not exist")
        found = np.zeros(len(pairs), dtype=arrays.CONNECTION)
        cdef const int* pair = ints(pairs)
        cdef Connection* out = <Connection*>ints(found.view(np.int32))
        cdef int count = len(pairs)
        cdef int at
        with nogil:
            for at in range(count):
                if kind < 0:
                    out[at] = cheapest_connection(self, pair[0], pair[1])
                else:
                    out[at] = chosen_connection(
                        self, trip_at(self.trip, pair[0]), trip_at(self.trip, pair[1]), kind
                    )
                pair += 2
        return found

    def least_gaps(self):
        """A bus needs the time of its empty run."""
        instance = self.instance
        return instance.origin, instance.destination, arrays.least_runs(instance), 0 * instance.origin

    def shifted_links(self, int kind):
        """For one kind of bus and each pair of trips, if shifts are free: what linking the two costs at the
        least, or -1 if no shifts allow it; and by how much the second must be shifted more than the first.
        """
        checked_items(self, ())
        if not 0 <= kind < self.kinds:
            raise IndexError(f"there is no kind {kind}")
        cost_table = np.full((self.size, self.size), -1.0)
        need_table = np.zeros((self.size, self.size), dtype=np.int32)
        cdef double* costs = doubles(cost_table)
        cdef int* needs = ints(need_table)
        cdef int before, after
        cdef size_t pair
        with nogil:
            for before in range(self.size):
                for after in range(before + 1, self.size):
                    pair = <size_t>before * self.size + after
                    costs[pair] = least_link_cost(
                        self, &self.trip[before], &self.trip[after], kind, &needs[pair]
                    )
        return cost_table, need_table

    cdef int c_follows(self, int before, int after) except -1 nogil:
        cdef const Trip* one = &self.trip[before]
        cdef const Trip* other = &self.trip[after]
        cdef int kind
        if self.end[before] > self.start[after]:
            return False
        for kind in range(self.kinds):
            if not (one.kinds & other.kinds) >> kind & 1:
                continue
            if can_connect(self, one, other, kind):
                return True
            if self.may_shift and shift_needed(self, one, other, kind) <= other.most_shift - one.least_shift:
                return True
        return False

    cdef double c_distance(self, int before, int after) except? -1 nogil:
        cdef int minutes = deadhead(self, &self.trip[before], &self.trip[after])
        if minutes < 0 and self.detours:
            minutes = NO_ROAD
        return self.start[after] - self.end[before] + 3 * minutes

    cdef int c_rate(self, const int* items, int length, Rating* rating) except -1 nogil:
        cdef const Trip* before = NULL
        cdef const Trip* after
        cdef Connection found
        cdef int at
        for at in range(length + 1):
            after = &self.trip[items[at]] if at < length else NULL
            found = chosen_connection(self, before, after, rating.kind)
            rating.score.cost += found.cost + (km_price(self, rating.kind, after.km) if after else 0)
            rating.score.broken[<int>TRIP_OVERLAP] += found.lack
            rating.tally += found.stays
            before = after
        if rating.counts != NULL and self.counters:
            rating.counts[rating.kind] += 1
        return 0


cdef double least_link_cost(
    BlockRules rules, const Trip* before, const Trip* after, int kind, int* needed
) noexcept nogil:
    cdef Trip moved
    cdef Connection found
    cdef double least = -1
    cdef int more
    cdef int fewest = max(after.least_shift - before.most_shift, before.end - after.start)
    for more in range(after.most_shift - before.least_shift, fewest - 1, -1):
        moved = shifted(after, more)
        found = chosen_connection(rules, before, &moved, kind)
        if found.lack == 0:
            least = found.cost if least < 0 else min(least, found.cost)
            needed[0] = more
    return least


cdef object held(BlockRules rules, array):
    """The array, which now lives as long as the rules."""
    rules.storage.append(array)
    return array


cdef inline Run empty_run(BlockRules rules, int here, int there, int time, bint is_late) noexcept nogil:
    """The run that arrives first if it may leave at `time`, or if `is_late`, that leaves last to be there."""
    cdef size_t pair = <size_t>here * rules.places + there
    cdef int minutes = rules.travel[pair]
    cdef Run best = Run(time - is_late * max(minutes, 0), minutes, rules.km[pair] if rules.km else 0)
    if rules.first_hour == NULL or rules.first_hour[pair] == rules.first_hour[pair + 1]:
        return best
    cdef int last = rules.first_hour[pair + 1] - 1
    cdef bint is_found = False
    cdef int at, until
    cdef Run run
    for at in range(rules.first_hour[pair], last + 1):
        run = rules.hours[at]
        until = INT_MAX if at == last else rules.hours[at + 1].leaves - 1
        run.leaves = min(time - run.minutes, until) if is_late else max(time, run.leaves)
        if not rules.hours[at].leaves <= run.leaves <= until:
            continue
        if not is_found or is_late or run.leaves + run.minutes < best.leaves + best.minutes:
            best = run
            is_found = True
    return best


cdef inline int charge_run(BlockRules rules, int kind, const Run* run, Connection* found) noexcept nogil:
    """Add an empty run to a connection, and return its minutes."""
    cdef int minutes = max(run.minutes, 0)
    found.lack += NO_ROAD * (run.minutes < 0)
    found.cost += rules.deadhead_cost[minutes]
    if rules.km != NULL:
        found.cost += km_price(rules, kind, run.km)
    return minutes


cdef inline int direct_wait(BlockRules rules, const Trip* before, const Trip* after) noexcept nogil:
    """The minutes that a bus would stand if it ran straight to the next trip, or -1 if there is no way."""
    cdef int minutes = deadhead(rules, before, after)
    cdef size_t pair = <size_t>before.destination * rules.places + after.origin
    cdef int at
    if rules.first_hour != NULL:
        for at in range(rules.first_hour[pair], rules.first_hour[pair + 1]):
            if rules.hours[at].leaves <= before.end:
                minutes = rules.hours[at].minutes
    return -1 if minutes < 0 else after.start - before.end - minutes


cdef Connection connection_via(
    BlockRules rules, const Trip* before, const Trip* after, int kind, int via
) noexcept nogil:
    cdef int depot = rules.kind[kind].depot
    cdef Connection found = Connection(0, 0, 0, via == depot, via, 0, 0, 0, 0, 0, 0)
    cdef int margin = 0
    cdef Run run
    if before != NULL:
        run = empty_run(rules, before.destination, via, before.end, False)
        found.there = charge_run(rules, kind, &run, &found)
        found.km_there = run.km
        found.arrives = found.leaves = run.leaves + found.there
        if before.next != NO_TRIP and (after == NULL or before.next != after.number):
            found.lack += NO_ROAD
    if after != NULL:
        if via == depot != after.origin:
            margin = rules.margin
        run = empty_run(rules, via, after.origin, after.start - margin, True)
        found.back = charge_run(rules, kind, &run, &found)
        found.km_back = run.km
        found.leaves = run.leaves
        found.cost += rules.stand_cost[after.origin] * max(margin - rules.unattended, 0)
        found.lack += NO_ROAD * (after.kinds >> kind & 1 == 0)
        if after.previous != NO_TRIP and (before == NULL or after.previous != before.number):
            found.lack += NO_ROAD
    if before == NULL:
        found.arrives = found.leaves
        found.cost += rules.kind[kind].vehicle if after != NULL else 0
    elif after != NULL:
        judge_stand(rules, before, after, depot, &found)
    return found


cdef inline void judge_stand(
    BlockRules rules, const Trip* before, const Trip* after, int depot, Connection* found
) noexcept nogil:
    """Add what the time between two trips costs and lacks."""
    cdef int stood = after.start - before.end - found.there - found.back
    cdef int stand = found.leaves - found.arrives
    cdef bint is_direct = found.via == before.destination or found.via == after.origin
    cdef bint is_linked = before.next == after.number
    cdef int needed = before.recovery
    if rules.whole_tasks:  # The papers' bus goes to its depot only if it would wait too long.
        found.pulls_in &= direct_wait(rules, before, after) > rules.max_layover
        is_direct = found.via == after.origin or found.pulls_in
        needed *= not found.pulls_in
    if before.destination == depot != found.via and found.via == after.origin:
        needed = max(needed, rules.margin)
    found.cost += rules.route_change * (before.route != after.route)
    found.lack += max(needed - stood, -stand, 0)
    if found.pulls_in:
        found.stays = stand >= rules.depot_stay
    else:
        found.cost += rules.layover_cost[min(max(stood, 0), rules.max_layover)]
        found.cost += rules.stand_cost[found.via] * max(stood - rules.unattended, 0)
        found.lack += max(stood - rules.max_layover, 0)
    if rules.late_cost != NULL:
        found.cost += rules.late_cost[
            <size_t>before.number * rules.late_minutes + min(max(stood, 0), rules.late_minutes - 1)
        ]
    if before.line != after.line and not is_linked:
        found.lack += NO_ROAD * (found.via != depot and before.destination != depot and after.origin != depot)
    if not is_direct and (is_linked or not rules.detours):
        found.lack += NO_ROAD * (found.via != depot or direct_wait(rules, before, after) <= rules.max_layover)


cdef int option(BlockRules rules, const Trip* before, const Trip* after, int kind, int index) noexcept nogil:
    """First the usual place. An empty run leaves at once, unless the bus stands better where it is."""
    cdef int here = before.destination
    cdef int depot = rules.kind[kind].depot
    cdef bint charges = rules.kind[kind].battery > 0
    if rules.whole_tasks:
        return after.origin if index == 0 else depot if index == 1 else -1
    if index == 0:
        if here == depot or (charges and rules.power[here] > 0):
            return here
        if after.origin != depot and rules.comfort[here] > rules.comfort[after.origin]:
            return after.origin if charges and rules.power[after.origin] > 0 else here
        return after.origin
    if index < FIXED_OPTIONS:
        return depot if index == 1 else after.origin if index == 2 else here
    if charges and rules.detours and index - FIXED_OPTIONS < rules.charger_count:
        return rules.chargers[index - FIXED_OPTIONS]
    return -1


cdef Connection chosen_connection(
    BlockRules rules, const Trip* before, const Trip* after, int kind
) noexcept nogil:
    cdef int via = rules.kind[kind].depot
    if before == NULL or after == NULL:
        return connection_via(rules, before, after, kind, via)
    cdef int usual = option(rules, before, after, kind, 0)
    cdef Connection best = connection_via(rules, before, after, kind, usual)
    cdef Connection other
    cdef bint has_choice = rules.detours or rules.first_hour != NULL
    cdef int index = 1
    while via >= 0 and (best.lack or has_choice and best.cost > 0):
        if via != usual:
            other = connection_via(rules, before, after, kind, via)
            if other.lack < best.lack or other.lack == best.lack and other.cost < best.cost - 1e-9:
                best = other
        index += 1
        via = option(rules, before, after, kind, index)
    return best


cdef bint can_connect(BlockRules rules, const Trip* before, const Trip* after, int kind) noexcept nogil:
    """Whether the chosen connection lacks nothing. It is quicker than choosing one."""
    cdef int index = 0
    cdef int via = option(rules, before, after, kind, index)
    while via >= 0:
        if connection_via(rules, before, after, kind, via).lack == 0:
            return True
        index += 1
        via = option(rules, before, after, kind, index)
    return False


cdef Connection cheapest_connection(BlockRules rules, int before, int after) noexcept nogil:
    cdef const Trip* one = trip_at(rules.trip, before)
    cdef const Trip* other = trip_at(rules.trip, after)
    cdef uint64_t kinds = rules.open_kinds
    cdef Connection best = Connection(0, NO_ROAD << 16, 0, 0, rules.kind[0].depot, 0, 0, 0, 0, 0, 0)
    cdef Connection found
    cdef int kind
    if one != NULL:
        kinds &= one.kinds
    if other != NULL:
        kinds &= other.kinds
    for kind in range(rules.kinds):
        if kinds >> kind & 1:
            found = chosen_connection(rules, one, other, kind)
            if found.lack < best.lack or found.lack == best.lack and found.cost < best.cost:
                best = found
    return best


cdef int shift_needed(BlockRules rules, const Trip* before, const Trip* after, int kind) noexcept nogil:
    cdef Trip early = shifted(before, before.least_shift)
    cdef Trip late = shifted(after, after.most_shift)
    cdef Connection found
    cdef int index, via, spare
    cdef int most_spare = -1
    for index in range(FIXED_OPTIONS):
        via = option(rules, &early, &late, kind, index)
        found = connection_via(rules, &early, &late, kind, max(via, 0))
        spare = late.start - early.end - found.there - found.back
        if via >= 0 and found.lack <= max(spare - rules.max_layover, 0) * (not found.pulls_in):
            most_spare = max(most_spare, min(spare - before.recovery, found.leaves - found.arrives))
    return after.most_shift - before.least_shift - most_spare

"""What a bus's day costs, and the one place that decides what it does between two trips."""

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.rules cimport UNANCHORED, Rating, checked_items
from runcut_vehicle_crew.violations cimport DEPOT_STAYS, TRIP_OVERLAP

import numpy as np

from runcut_kernels import Cap
from runcut_vehicle_crew.blocks import arrays
from runcut_vehicle_crew.penalties import penalties


cdef class BlockRules(ChainRules):
    """The cost and rules of blocks, but for batteries. The tally counts depot stays, and each counter a kind.

    `weight` scales every cost, and with `whole` each is rounded down. `crew_minute` is a further price on
    each minute outside trips in which the bus needs a driver. `kinds` are those that `joints` may choose
    among.
    """

    def __init__(self, instance, double weight=1, *, double crew_minute=0, bint whole=False, kinds=None):
        rules, cap, fleet = instance.rules, instance.depot_stay_cap, instance.kinds
        vehicles = np.array(
            [rules.vehicle if kind.cost is None else kind.cost for kind in fleet], dtype=float
        )
        caps = [
            Cap(at, most=kind.count, rule=DEPOT_STAYS, scale=1.0 / NO_ROAD)
            for at, kind in enumerate(fleet) if kind.count is not None and not instance.blocks_are_given
        ]
        super().__init__(
            instance.start, instance.end, caps=[*([] if cap is None else [(cap, 0, DEPOT_STAYS)]), *caps],
            unit=weight * max(vehicles.min(), 100), penalties=penalties(rules), kinds=len(fleet),
            counters=len(fleet) if caps else 0,
        )
        self.instance, self.weight, self.whole = instance, weight, whole
        self.crew_minute = crew_minute
        self.by_tasks, self.detours = instance.by_tasks, instance.detours
        self.open_kinds = sum([1 << int(kind) for kind in (range(len(fleet)) if kinds is None else kinds)])
        self.places, self.depot, self.depot_stay = len(instance.travel), instance.depot, rules.depot_stay
        self.min_layover, self.max_layover = rules.min_layover, rules.max_layover
        self.unattended = rules.unattended or 0
        self.vehicle, self.route_change = self._scaled(vehicles[0]), self._scaled(rules.block_route_change)
        self._look_up(instance, vehicles, crew_minute)

    cdef object _scaled(self, costs):
        return np.floor(self.weight * costs + 1e-3) if self.whole else self.weight * costs  # 0.29 x 100 is 29

    cdef object _look_up(self, instance, vehicles, double crew_minute):
        timetable, places = instance.timetable, instance.timetable.places.values()
        deadheads = self._scaled(
            instance.deadhead_costs + crew_minute * np.arange(len(instance.deadhead_costs))
        )
        attended = [instance.rules.unattended is not None and not place.park for place in places]
        tables = [
            deadheads, self._scaled(instance.layover_costs), self._scaled(crew_minute * np.array(attended)),
            np.array([place.charger_kw / 60 for place in places], dtype=np.float64),
            arrays.trip_table(instance, deadheads), arrays.terms_table(instance),
            arrays.kind_table(
                instance, self._scaled(vehicles), [self.weight * k.km_cost for k in instance.kinds]
            ),
        ]
        self.storage += [instance.travel, *tables]
        self.deadhead_cost, self.layover_cost = doubles(tables[0]), doubles(tables[1])
        self.stand_cost, self.power, self.travel = (
            doubles(tables[2]), doubles(tables[3]), ints(instance.travel)
        )
        self.trip, self.terms, self.kind = (
            <Trip*>ints(tables[4]), <Terms*>ints(tables[5]), <Kind*>ints(tables[6])
        )
        self.chargers, self.charger_count = self.keep(np.flatnonzero(tables[3])), np.count_nonzero(tables[3])
        if timetable.needs_km:
            self.storage.append(lengths := np.nan_to_num(timetable.km_matrix))
            self.km = doubles(lengths)

    @property
    def anchors(self):
        """Each trip's successor in the start, which is negative at a block's end. Empty with no start."""
        cdef int trip, count = 0 if self.anchor == NULL else self.size
        return {trip: self.anchor[trip] for trip in range(count) if self.anchor[trip] != UNANCHORED}

    def joints(self, first, second, int kind=-1):
        """For pairs of trips, with -1 for none, the fields of a `Joint`: for one kind,
        or for the best open one.
        """
        checked_items(self, ())
        pairs = np.column_stack([own.ravel() for own in np.broadcast_arrays(first, second)]).astype(np.int32)
        if pairs.size and not -1 <= pairs.min() <= pairs.max() < self.size or not -1 <= kind < self.kinds:
            raise IndexError("a joint names a trip or a kind that does not exist")
        found = np.zeros(len(pairs), dtype=arrays.JOINT)
        cdef const int* pair = ints(pairs)
        cdef Joint* out = <Joint*>ints(found.view(np.int32))
        cdef int at, count = len(pairs)
        with nogil:
            for at in range(count):
                if kind < 0:
                    out[at] = cheapest_joint(self, pair[2 * at], pair[2 * at + 1])
                else:
                    out[at] = chosen_joint(self, pair[2 * at], pair[2 * at + 1], kind)
        return found

    cdef int c_follows(self, int before, int after) except -1 nogil:
        cdef uint64_t kinds = self.terms[before].kinds & self.terms[after].kinds
        cdef int kind
        if self.by_tasks:
            return joint(self, before, after).lack == 0
        for kind in range(self.kinds if self.end[before] <= self.start[after] else 0):
            if kinds >> kind & 1 and chosen_joint(self, before, after, kind).lack == 0:
                return True
        return False

    cdef double c_distance(self, int before, int after) except? -1 nogil:
        cdef int minutes = deadhead(self, before, after)
        return self.start[after] - self.end[before] + 3 * (
            NO_ROAD if minutes < 0 and self.detours else minutes
        )

    cdef int c_rate(self, const int* items, int length, Rating* rating) except -1 nogil:
        cdef int at, lack = 0
        cdef double cost = 0
        cdef Joint found
        if self.by_tasks:
            cost = joint(self, NO_TRIP, items[0]).cost + joint(self, items[length - 1], NO_TRIP).cost
            for at in range(1, length):
                found = joint(self, items[at - 1], items[at])
                cost, lack, rating.tally = cost + found.cost, lack + found.lack, rating.tally + found.stays
        for at in range(0 if self.by_tasks else length + 1):
            found = chosen_joint(
                self, items[at - 1] if at else NO_TRIP, items[at] if at < length else NO_TRIP, rating.kind
            )
            cost, lack, rating.tally = cost + found.cost, lack + found.lack, rating.tally + found.stays
            cost += km_price(self, rating.kind, self.terms[items[at]].km) if at < length else 0
        if rating.counts != NULL and self.counters:
            rating.counts[rating.kind] += 1
        rating.score.cost += cost
        rating.score.broken[<int>TRIP_OVERLAP] += lack
        return 0


cdef inline int run(BlockRules rules, int kind, int here, int there, Joint* found) noexcept nogil:
    """Charge an empty run to a joint, and return its minutes."""
    cdef int minutes = rules.travel[<size_t>here * rules.places + there]
    found.lack += NO_ROAD * (minutes < 0)
    found.cost += rules.deadhead_cost[max(minutes, 0)]
    if rules.km != NULL:
        found.cost += km_price(rules, kind, km_between(rules, here, there))
    return max(minutes, 0)


cdef Joint joint_via(BlockRules rules, int before, int after, int kind, int via) noexcept nogil:
    """At a block's ends, `via` is the depot."""
    if rules.by_tasks:
        return joint(rules, before, after)
    cdef int depot = rules.kind[kind].depot
    cdef Joint found = Joint(0, 0, 0, via, 0, 0, via == depot)
    cdef const Trip* a = &rules.trip[max(before, 0)]
    cdef const Trip* b = &rules.trip[max(after, 0)]
    if before != NO_TRIP:
        found.there = run(rules, kind, a.destination, via, &found)
        found.lack += NO_ROAD * (NO_TRIP != rules.terms[before].next != after)
    if after != NO_TRIP:
        found.back = run(rules, kind, via, b.origin, &found)
        found.lack += NO_ROAD * (NO_TRIP != rules.terms[after].previous != before)
        found.lack += NO_ROAD * (rules.terms[after].kinds >> kind & 1 == 0)
    if before == NO_TRIP or after == NO_TRIP:
        found.cost += rules.kind[kind].vehicle if after != NO_TRIP else 0
        return found
    cdef int stand = b.start - a.end - found.there - found.back
    found.cost += rules.route_change * (a.route != b.route)
    found.lack += max(rules.terms[before].recovery - stand, 0)
    if via == depot:
        found.stays = stand >= rules.depot_stay
    else:
        found.cost += rules.layover_cost[min(max(stand, 0), rules.max_layover)]
        found.cost += rules.stand_cost[via] * max(stand - rules.unattended, 0)
        found.lack += max(stand - rules.max_layover, 0)
    if rules.terms[before].line != rules.terms[after].line and rules.terms[before].next != after:
        found.lack += NO_ROAD * (via != depot and a.destination != depot and b.origin != depot)
    if not rules.detours and a.destination != via != b.origin:
        found.lack += NO_ROAD * (
            via != depot or deadhead(rules, before, after) < 0 or not must_pull_in(rules, before, after)
        )
    return found


cdef int option(BlockRules rules, int before, int after, int kind, int index) noexcept nogil:
    """First the usual place: an empty run leaves at once,
    but from the depot or a charger as late as it can.
    """
    cdef int here = rules.trip[before].destination, depot = rules.kind[kind].depot
    cdef bint charges = rules.kind[kind].battery > 0
    if index == 0:
        return here if here == depot or (charges and rules.power[here] > 0) else rules.trip[after].origin
    if index < 3:
        return depot if index == 1 else rules.trip[after].origin
    return rules.chargers[index - 3] if charges and rules.detours and index - 3 < rules.charger_count else -1


cdef Joint chosen_joint(BlockRules rules, int before, int after, int kind) noexcept nogil:
    """The cheapest legal way from one trip to the next: direct, by the depot or by a charger."""
    if rules.by_tasks or before == NO_TRIP or after == NO_TRIP:
        return joint_via(rules, before, after, kind, rules.kind[kind].depot)
    cdef Joint other, best = joint_via(rules, before, after, kind, option(rules, before, after, kind, 0))
    cdef int index = 1, via = rules.kind[kind].depot
    while via >= 0 and (best.lack or rules.detours and best.cost > 0):
        if via != best.via:
            other = joint_via(rules, before, after, kind, via)
            if other.lack < best.lack or other.lack == best.lack and other.cost < best.cost - 1e-9:
                best = other
        index += 1
        via = option(rules, before, after, kind, index)
    return best


cdef Joint cheapest_joint(BlockRules rules, int before, int after) noexcept nogil:
    cdef uint64_t kinds = rules.open_kinds
    cdef Joint other, best = Joint(0, NO_ROAD << 16, 0, rules.depot, 0, 0, 0)
    cdef int kind
    if rules.by_tasks:
        return joint(rules, before, after)
    kinds &= (rules.terms[before].kinds if before >= 0 else kinds) & (
        rules.terms[after].kinds if after >= 0 else kinds
    )
    for kind in range(rules.kinds):
        if kinds >> kind & 1:
            other = chosen_joint(rules, before, after, kind)
            if other.lack < best.lack or other.lack == best.lack and other.cost < best.cost:
                best = other
    return best

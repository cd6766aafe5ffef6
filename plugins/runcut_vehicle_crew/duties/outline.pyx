"""Rules of duties that have an outline, by which they also say quickly what may follow what."""

from runcut_kernels.arrays cimport doubles
from runcut_kernels.chains.rules cimport checked_items

import numpy as np


cdef class OutlinedRules(DeclaredRules):
    """The native half of `LegRules`."""

    def draw_outline(self, settings, table):
        """Set the outline from `outline_settings`, and read the legs from their table."""
        checked_items(self, ())
        if table.ndim != 2 or table.shape[1] * sizeof(double) != sizeof(Row) or len(table) < self.size:
            raise ValueError("the table has a row for each leg, with the columns of a Row")
        cdef Outline* outline = &self.outline
        cdef int head
        outline.places = len(settings.travel)
        outline.travel = self.keep(settings.travel)
        outline.leads = self.keep(settings.leads)
        outline.breaks = self.keep(settings.breaks)
        outline.break_loss = self.keep(settings.break_loss)
        outline.inner_breaks = self.keep(settings.inner_breaks)
        outline.group = self.keep(settings.group)
        outline.split_place = self.keep(settings.split_place)
        outline.split_row = self.keep(settings.split_row)
        outline.change = self.keep(settings.change)
        outline.route_group = self.keep(settings.route_group)
        outline.hours_cost = self.keep_costs(settings.hours_cost)
        outline.idle_cost = self.keep_costs(settings.idle_cost)
        outline.split_cost = self.keep_costs(settings.split_cost)
        outline.longest = len(settings.hours_cost) - 1
        set_rules(outline, settings.rules, settings.weight)
        set_limits(outline, settings.limits)
        set_breaks(outline, settings.clock, settings.part)
        outline.transitions = self.keep(settings.clock.transitions)
        outline.may_leave_bus = settings.may_leave_bus
        counters = self.compiled.counters
        outline.split_counter = counters.index("split duties") if "split duties" in counters else -1
        self.storage.append(table)
        self.rows = <Row*>doubles(table)
        self.legs = <Leg*>self.keep(np.zeros(self.size * sizeof(Leg) // sizeof(int)))
        for head in range(self.size):
            self.read_leg(head)

    cdef const double* keep_costs(self, costs) except NULL:
        array = np.array(costs, dtype=np.float64)
        self.storage.append(array)
        return doubles(array)

    cdef void read_leg(self, int head) noexcept nogil:
        cdef const Outline* outline = &self.outline
        cdef const Row* row = &self.rows[head]
        cdef Leg* leg = &self.legs[head]
        cdef int route, place, stand
        leg[0] = Leg(
            <int>row.follower, <short>row.start, <short>row.end, <short>row.origin, <short>row.destination,
            <short>row.last_place, <short>row.depot, 0, 0, NONE, NONE, 0, 0, 0, <char>row.last_overrun,
            <char>row.is_stand,
        )
        if leg.is_stand:
            stand = leg.end - leg.start + 2 * outline.unattended - <int>row.overrun
            leg.pause = outline.breaks[leg.last_place] * max(stand - outline.break_loss[leg.last_place], 0)
            return
        while True:
            route = <int>row.route
            place = <int>row.place
            stand = <int>(row.inner_start - row.move_end)
            leg.driving += <int>(row.move_end - row.move_start)
            leg.busy += <int>(row.inner_start - row.move_start)
            leg.pause = max(leg.pause, outline.inner_breaks[place] * (stand - outline.break_loss[place]))
            if route != NONE:
                if leg.first_route == NONE:
                    leg.first_route = route
                elif route != leg.last_route:
                    leg.route_changes += 1
                    leg.route_bans += outline.route_group[route] != outline.route_group[leg.last_route]
                leg.last_route = route
            if row.inner <= row - self.rows:
                return
            row = &self.rows[<int>row.inner]

    cdef int c_follows(self, int before, int after) except -1 nogil:
        if self.legs == NULL:
            return DeclaredRules.c_follows(self, before, after)
        cdef const Outline* outline = &self.outline
        cdef const Leg* one = &self.legs[before]
        cdef const Leg* other = &self.legs[after]
        if outline.counts_routes and one.last_route != NONE and other.first_route != NONE:
            if outline.route_group[one.last_route] != outline.route_group[other.first_route]:
                return False
        if one.follower == after:
            return True
        if self.buses_may_follow and one.destination == other.origin and 0 <= other.start - one.end < 15:
            return one.depot == other.depot
        cdef int travel = outline.travel[one.destination * outline.places + other.origin]
        if other.start - one.end < travel + change_time(outline, other.start):
            return False
        return other.end - one.start <= outline.max_spread and not is_stranded(outline, one, other)

    cdef double c_distance(self, int before, int after) except? -1 nogil:
        """A change of bus fits worse than staying, and a change of place worse still."""
        if self.legs == NULL:
            return DeclaredRules.c_distance(self, before, after)
        cdef const Leg* one = &self.legs[before]
        cdef const Leg* other = &self.legs[after]
        cdef int gap = other.start - one.end
        if one.follower == after:
            return gap
        cdef int travel = self.outline.travel[one.destination * self.outline.places + other.origin]
        return gap + 5 + 10 * (one.destination != other.origin) + max(travel, 0)


cdef int set_rules(Outline* outline, rules, double weight) except -1:
    outline.sign_on = rules.signing("sign_on")
    outline.sign_off = rules.signing("sign_off")
    outline.whole_tasks = rules.whole_tasks
    outline.report_at_depot = rules.report_at_depot
    outline.paid_travel = rules.paid_travel
    outline.split_at_depot = rules.split_at_depot
    outline.crew_travel = rules.crew_travel
    outline.change_is_work = rules.change_is_work
    outline.counts_routes = rules.route_change != "any" or rules.duty_route_change > 0
    outline.unattended = rules.unattended or 0
    outline.split_gap = rules.split_gap
    outline.meal = rules.longest_meal
    outline.normal = min([wage.normal for wage in rules.wages().values()])
    outline.vehicle_change = weight * rules.vehicle_change
    outline.place_change = weight * rules.place_change
    outline.route_change = weight * rules.duty_route_change
    outline.idle_price = 0 if rules.concave else weight * rules.idle
    return 0


cdef int set_limits(Outline* outline, limits) except -1:
    outline.max_worked = min(limits.worked, NO_LIMIT)
    outline.max_spread = min(limits.spread, NO_LIMIT)
    outline.max_driving = min(limits.driving, NO_LIMIT)
    outline.most_changes = min(limits.vehicle_changes, NO_LIMIT)
    outline.most_pieces = min(limits.pieces, NO_LIMIT)
    outline.longest_piece = min(limits.longest_piece, NO_LIMIT)
    outline.shortest_piece = limits.shortest_piece
    return 0


cdef int set_breaks(Outline* outline, clock, part) except -1:
    outline.every = min(clock.every, NO_LIMIT)
    outline.by_time = clock.by_time
    outline.split_anywhere = clock.split_anywhere
    outline.clock_on_bus = clock.on_bus
    outline.least_pause = min(clock.least_pause, NO_LIMIT)
    outline.full_pause = min(clock.full_pause, NO_LIMIT)
    outline.unknown_state = len(clock.transitions) - 1
    outline.longest_pause = clock.transitions.shape[1] - 1
    outline.over = part.over
    outline.part_pause = part.pause
    outline.part_on_bus = part.on_bus
    outline.part_after_split = part.after_split
    return 0

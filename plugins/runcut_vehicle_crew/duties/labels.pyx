"""Labels that follow the outline of a duty. They only find duties, which the declaration then rates."""

from libc.math cimport INFINITY

from runcut_kernels.arrays cimport doubles
from runcut_kernels.pricing.labelling cimport OUTSIDE, Label, Labelling, Step

from runcut_vehicle_crew.duties.outline cimport (
    NO_LIMIT,
    PAID,
    UNPAID,
    Faults,
    Leg,
    Link,
    Outline,
    OutlinedRules,
    State,
    advance,
    begin,
    finish,
    link_between,
    sign_off_time,
    sign_on_time,
)
from runcut_vehicle_crew.duties.rows cimport NONE

import numpy as np

cdef enum:  # phases
    FRESH = 0  # no break yet
    RESTED = 1
    # The unpaid gap is behind it. The longer that was, the less work fits into the spread.
    SPLIT = 2
    LONGER_SPLIT = 3
    LONGEST_SPLIT = 4


cdef class DutyLabelling(Labelling):
    """The labels of a duty. The load is worked time.

    A path may leave any long gap unpaid. The duty's own choice, its longest, is one of these paths.
    """

    cdef const Outline* outline
    cdef const Leg* legs
    cdef const double* idle_rise  # by how much more idle time, the most that it can add to the cost
    cdef object storage
    cdef bint is_curved
    cdef bint part_binds  # the rule on parts limits a fresh duty, and not the clock
    cdef int longer_gap, longest_gap  # where the phases of a split begin
    cdef int flat_gap  # after so long a gap, the spread leaves no room for overtime

    def __init__(self, OutlinedRules rules not None, bint proves):
        if rules.legs == NULL:
            raise TypeError("the rules have no outline yet")
        cdef const Outline* outline = &rules.outline
        cdef int most = outline.max_worked
        cdef int harmless = outline.max_spread - most
        cdef int overtime = max(most - outline.normal, 0)
        cdef int fresh = outline.every if outline.by_time else NO_LIMIT
        self.outline = outline
        self.legs = rules.legs
        self.longer_gap = harmless + overtime // 3
        self.longest_gap = harmless + overtime * 5 // 6
        self.flat_gap = harmless + overtime
        self.part_binds = outline.part_after_split and (not outline.part_on_bus or outline.over < fresh)
        if self.part_binds:
            fresh = outline.over
        after_split = [outline.max_spread - gap for gap in (harmless, self.longer_gap, self.longest_gap)]
        super().__init__(
            rules, [min(most, fresh), most, *after_split], load_step=8, proves=proves,
            counter=outline.split_counter,
        )
        cdef int idle
        curve = np.array([outline.idle_cost[idle] for idle in range(outline.longest + 1)])
        self.is_curved = curve.any()
        if self.is_curved:
            rises = [(curve[more:] - curve[: len(curve) - more]).max() for more in range(len(curve))]
            self.storage = np.maximum.accumulate(rises)
            self.idle_rise = doubles(self.storage)

    cdef int c_steps(self, int before, int after, int phase, Step* steps) except -1 nogil:
        cdef const Outline* outline = self.outline
        cdef const Leg* one = &self.legs[max(before, 0)]
        cdef const Leg* other = &self.legs[max(after, 0)]
        cdef Faults faults
        faults.bans = 0
        if after == OUTSIDE:
            steps[0] = Step(0, sign_off_time(outline, one, &faults) - one.end, phase, 0)
            return not faults.bans
        cdef double cost = other.route_changes * outline.route_change - other.busy * outline.idle_price
        if other.route_bans:
            return 0
        if before == OUTSIDE:
            steps[0] = Step(cost, other.end - sign_on_time(outline, other, &faults), FRESH, 0)
            steps[0].phase = self.phase_after(FRESH, NULL, other)
            return not faults.bans
        cdef Link link = link_between(outline, one, other, after)
        cdef int time = max(other.end - one.end, 0)
        cdef int unpaid = link.unpaid_end - link.unpaid_start if link.is_long else 0
        cdef int count = 0
        if link.lack or link.bans:
            return 0
        cost += link.cost + self.known_route_cost(one, other)
        if link.is_long and phase < SPLIT:
            # The part of the gap beyond `flat_gap` is added to the load all the same. The duty is then too
            # short for overtime, so the cost is unchanged, and the load limits the spread.
            steps[0].cost = cost + outline.split_cost[0]
            steps[0].load = time - min(unpaid, self.flat_gap)
            steps[0].phase = SPLIT + (unpaid >= self.longer_gap) + (unpaid >= self.longest_gap)
            steps[0].tally = 1
            count = 1
        # A long gap is paid only if the spread leaves room for another as long, which is the unpaid one.
        if not link.is_long or link.may_stay or other.end - one.start + unpaid <= outline.max_spread:
            steps[count] = Step(cost, time, self.phase_after(phase, &link, other), 0)
            count += 1
        return count

    cdef inline double known_route_cost(self, const Leg* one, const Leg* other) noexcept nogil:
        if one.last_route == NONE or other.first_route == NONE or one.last_route == other.first_route:
            return 0
        return self.outline.route_change

    cdef inline int phase_after(self, int phase, const Link* link, const Leg* leg) noexcept nogil:
        """A duty is fresh until it has had a pause that might count for the rule that binds it."""
        if phase != FRESH or self.capacity[FRESH] == self.capacity[RESTED]:
            return phase
        cdef int least = self.outline.part_pause if self.part_binds else self.outline.least_pause
        cdef bint on_bus = self.outline.part_on_bus if self.part_binds else self.outline.clock_on_bus
        if on_bus and leg.pause >= least:
            return RESTED
        return link != NULL and link.pause_length >= least and (on_bus or link.is_off_bus)

    cdef double c_floor(self, int phase, int load) except? -1 nogil:
        return self.outline.hours_cost[min(load, self.outline.longest)]

    cdef int c_extend(self, const Label* source, Label* label) except -1 nogil:
        cdef const Outline* outline = self.outline
        cdef const Leg* leg = &self.legs[source.item if label.item == OUTSIDE else label.item]
        cdef State* state = <State*>label.resource
        cdef Faults faults = Faults(0, 0, 0, 0, 0, 0, 0, 0, 0, 0)
        cdef Link link
        cdef int end = leg.end
        if label.item == OUTSIDE:
            end = state.sign_on + finish(outline, state, &faults, leg)
            faults.bans += state.owes_split
            if self.is_curved:
                label.cost += outline.idle_cost[
                    min(max(max(label.load, outline.normal) - state.busy, 0), outline.longest)
                ]
        elif source.item == OUTSIDE:
            begin(outline, state, &faults, leg)
        else:
            link = link_between(outline, &self.legs[source.item], leg, label.item)
            if source.phase < SPLIT <= label.phase:
                advance(outline, state, &faults, &link, leg, UNPAID)
            else:
                advance(outline, state, &faults, &link, leg, PAID)
            state.owes_split = (
                label.phase < SPLIT and (state.owes_split or link.is_long and not link.may_stay)
            )
            if outline.counts_routes:  # The step could not see a change of route across an empty leg.
                faults.cost -= link.cost + outline.route_change * leg.route_changes
                label.cost += max(faults.cost - self.known_route_cost(&self.legs[source.item], leg), 0)
        if faults.bans or faults.clock or faults.long_piece or faults.short_piece or faults.part:
            return 0
        return (
            end - state.sign_on <= outline.max_spread
            and state.driving <= outline.max_driving
            and state.changes <= outline.most_changes
            and state.pieces <= outline.most_pieces
            and leg.end - state.piece_last <= outline.longest_piece
        )

    cdef double c_dominance(self, const Label* first, const Label* second) except? -1 nogil:
        cdef const Outline* outline = self.outline
        cdef const State* one = <const State*>first.resource
        cdef const State* other = <const State*>second.resource
        if first.load > second.load or one.owes_split > other.owes_split or one.is_bare != other.is_bare:
            return INFINITY
        cdef int now = self.legs[second.item].end
        # The work that `other` has left.
        cdef int room = self.capacity[max(second.phase, RESTED)] - second.load
        cdef int latest = other.sign_on + outline.max_spread  # of its sign-off
        if second.phase >= SPLIT:
            latest = min(latest, now + room)
        if one.sign_on + outline.max_spread < latest:
            return INFINITY
        if not (self.is_as_rested(one, other, now, room) and self.has_as_many_pieces(one, other, now, room)):
            return INFINITY
        if one.driving > max(other.driving, outline.max_driving - room):
            return INFINITY
        cdef double handicap = 0
        if one.last_route != other.last_route and one.last_route != NONE:
            if other.last_route == NONE or (
                outline.route_group[one.last_route] != outline.route_group[other.last_route]
            ):
                return INFINITY
            handicap = outline.route_change
        if self.is_curved:
            handicap += self.idle_rise[min(max(other.busy - one.busy, 0), outline.longest)]
        return handicap

    cdef inline bint is_as_rested(
        self, const State* one, const State* other, int now, int room
    ) noexcept nogil:
        cdef const Outline* outline = self.outline
        cdef int own = (now if outline.by_time else one.driving) - one.clock_since
        cdef int others = (now if outline.by_time else other.driving) - other.clock_since
        if own + room > outline.every:
            if own > others:
                return False
            if one.clock_state != other.clock_state and one.clock_state != outline.unknown_state:
                return False
        if outline.part_pause == 0 or one.has_pause or now + room - one.part_start <= outline.over:
            return True
        return not other.has_pause and one.part_start >= other.part_start

    cdef inline bint has_as_many_pieces(
        self, const State* one, const State* other, int now, int room
    ) noexcept nogil:
        """Whether the limits on pieces and changes of bus leave one duty as much choice as the other."""
        cdef const Outline* outline = self.outline
        if one.changes > other.changes and outline.most_changes < NO_LIMIT:
            return False
        if one.pieces > other.pieces and outline.most_pieces < NO_LIMIT:
            return False
        if one.piece_first > max(other.piece_first, now - outline.shortest_piece):
            return False
        return one.piece_last >= min(other.piece_last, now + room - outline.longest_piece)

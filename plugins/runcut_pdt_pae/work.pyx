"""What a chain of trips costs as one piece or as a whole duty, what it breaks, and how its labels grow."""

from libc.math cimport INFINITY

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.rules cimport Rating
from runcut_kernels.pricing.labelling cimport OUTSIDE, Label, Labelling, Step

import numpy as np

from runcut.covering import cost_step_of

cdef enum:  # rules
    WRONG_PLACE = 0
    EXCESS_MINUTES = 1

cdef double UNIT_MINUTES = 200  # a typical cost is that of so many minutes off the ideal


cdef class WorkRules(ChainRules):
    """The cost and rules of chains of trips.

    A chain is a piece; or, if `paired`, a duty, which is legal if some cut makes it so.
    """

    def __init__(self, instance, bint paired, surcharges=None):
        rules = instance.rules
        legs = instance.legs
        minute = max(rules.unused, rules.overtime) / 1.5 or 1
        super().__init__(
            legs[:, 0], legs[:, 1], horizon=max(rules.max_gap, paired * rules.max_break),
            unit=UNIT_MINUTES * minute, penalties=[4000 * minute, 100 * minute],
        )
        self.leg = <Leg*>self.keep(legs)
        self.paired = paired
        self.surcharges = np.zeros(self.size) + (0 if surcharges is None else surcharges)
        self.opening = doubles(self.surcharges)
        self.max_gap = rules.max_gap
        self.change_time = rules.change_time
        self.max_driving = rules.max_piece
        self.max_waiting = rules.max_waiting
        self.min_break = rules.min_break
        self.max_break = rules.max_break
        self.ideal = rules.ideal_duty if paired else rules.ideal_piece
        self.unused = rules.unused
        self.overtime = rules.overtime
        self.cost_step = cost_step_of(np.append(self.surcharges, [rules.unused, rules.overtime]))

    def labelling(self):
        """The labels of a piece, or of a duty."""

        return WorkLabelling(self)

    def pieces(self, items):
        """The chain as one or two pieces."""
        array = self.checked(items)
        cdef int excess
        cdef int cut = self.cheapest_cut(ints(array), len(array), &excess) if len(array) else 0
        return [piece for piece in (items[:cut], items[cut:]) if piece]

    cdef int c_follows(self, int before, int after) except -1 nogil:
        cdef const Leg* a = &self.leg[before]
        cdef const Leg* b = &self.leg[after]
        cdef int gap = b.start - a.end
        return a.destination == b.origin and (a.bus != b.bus) * self.change_time <= gap <= self.horizon

    cdef double c_distance(self, int before, int after) except? -1 nogil:
        return self.leg[after].start - self.leg[before].end

    cdef int c_rate(self, const int* items, int length, Rating* rating) except -1 nogil:
        cdef const Leg* a = &self.leg[items[0]]
        cdef const Leg* b
        cdef int at, excess
        cdef int driving = a.end - a.start
        cdef int jumps = 0
        cdef int overlap = 0
        for at in range(1, length):
            b = &self.leg[items[at]]
            jumps += a.destination != b.origin
            overlap += max((a.bus != b.bus) * self.change_time + a.end - b.start, 0)
            driving = driving + b.end - b.start
            a = b
        self.cheapest_cut(items, length, &excess)
        rating.score.cost += self.opening[items[0]]
        rating.score.cost += deviation(self.unused, self.overtime, driving - self.ideal)
        rating.score.broken[WRONG_PLACE] += jumps
        rating.score.broken[EXCESS_MINUTES] += overlap + excess
        return 0

    cdef int cheapest_cut(self, const int* items, int length, int* excess) noexcept nogil:
        """Where the second piece begins, or 0: by the least excess minutes, then by the most even pieces."""
        cdef const Leg* a = &self.leg[items[0]]
        cdef const Leg* b
        cdef int at, gap
        cdef int driving = a.end - a.start
        cdef int idle = 0
        cdef int late = 0
        for at in range(1, length):
            b = &self.leg[items[at]]
            gap = max(b.start - a.end, 0)
            driving = driving + b.end - b.start
            idle = idle + gap
            late = late + over(gap, self.max_gap)
            a = b
        excess[0] = late + over(driving, self.max_driving) + over(idle, self.max_waiting)
        if not self.paired or excess[0] == 0:
            return 0
        cdef int broken, uneven
        cdef int cut = 0
        cdef int driven = 0
        cdef int waited = 0
        cdef int least_uneven = 0
        late += over(idle, self.max_break) + over(self.min_break, idle)
        for at in range(1, length):
            a = &self.leg[items[at - 1]]
            gap = max(self.leg[items[at]].start - a.end, 0)
            driven = driven + a.end - a.start
            broken = (
                late - over(gap, self.max_gap)
                + over(driven, self.max_driving) + over(driving - driven, self.max_driving)
                + over(waited, self.max_waiting) + over(idle - waited - gap, self.max_waiting)
            )
            uneven = max(driven, driving - driven)
            waited = waited + gap
            if broken < excess[0] or (broken == excess[0] and uneven < least_uneven):
                cut = at
                excess[0] = broken
                least_uneven = uneven
        return cut


cdef inline int over(int value, int limit) noexcept nogil:
    return max(value - limit, 0)


cdef enum:  # phases
    FIRST = 0
    SECOND = 1

cdef enum:  # resources
    DRIVING = 0  # of this piece
    WAITING = 1  # of this piece; more, where the limit on the break leaves less room than its own
    OWED = 2  # the minutes by which the break is still too short

cdef class WorkLabelling(Labelling):
    """The labels of a piece or a duty. The load is driving time."""

    cdef WorkRules work

    def __init__(self, WorkRules rules not None):
        capacities = [rules.max_driving, 2 * rules.max_driving][: 1 + rules.paired]
        super().__init__(rules, capacities, load_step=2, proves=True)
        self.work = rules

    cdef int c_steps(self, int before, int after, int phase, Step* steps) except -1 nogil:
        if after == OUTSIDE:
            steps[0] = Step(0, 0, phase, 0)
            return 1
        cdef const Leg* leg = &self.work.leg[after]
        cdef int count = 0
        cdef int length = leg.end - leg.start
        if length > self.work.max_driving:
            return 0
        if before == OUTSIDE:
            steps[0] = Step(self.work.opening[after], length, FIRST, 0)
            return 1
        cdef int gap = leg.start - self.work.leg[before].end
        if gap <= self.work.max_gap:
            steps[0] = Step(0, length, phase, 0)
            count = 1
        if self.work.paired and phase == FIRST and gap <= self.work.max_break:
            steps[count] = Step(0, length, SECOND, 0)
            count += 1
        return count

    cdef double c_floor(self, int phase, int load) except? -1 nogil:
        return deviation(self.work.unused, self.work.overtime, load - self.work.ideal)

    cdef int c_extend(self, const Label* source, Label* label) except -1 nogil:
        cdef int* resource = label.resource
        if label.item == OUTSIDE:
            return label.phase == FIRST or resource[OWED] == 0
        cdef const Leg* leg = &self.work.leg[label.item]
        cdef int gap = 0 if source.item == OUTSIDE else leg.start - self.work.leg[source.item].end
        if source.item == OUTSIDE:
            resource[OWED] = self.work.paired * self.work.min_break
        resource[OWED] = max(resource[OWED] - gap, 0)
        resource[WAITING] += gap
        if label.phase != source.phase:
            if resource[WAITING] > self.work.max_break:
                return 0
            resource[WAITING] = max(resource[WAITING] + self.work.max_waiting - self.work.max_break, 0)
            resource[DRIVING] = 0
        resource[DRIVING] += leg.end - leg.start
        return resource[DRIVING] <= self.work.max_driving and resource[WAITING] <= self.work.max_waiting

    cdef double c_dominance(self, const Label* one, const Label* other) except? -1 nogil:
        cdef int at
        for at in range(OWED + 1):
            if one.resource[at] > other.resource[at]:
                return INFINITY
        if one.load >= other.load:
            return self.work.overtime * (one.load - other.load)
        return self.work.unused * (min(other.load, self.work.ideal) - min(one.load, self.work.ideal))

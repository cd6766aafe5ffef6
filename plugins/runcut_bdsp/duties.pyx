"""What a duty costs, and how a label of one extends and dominates."""

from libc.math cimport INFINITY

from runcut_kernels.chains.rules cimport ChainRules, Rating
from runcut_kernels.pricing.labelling cimport OUTSIDE, Label, Labelling, Step

cdef enum:  # the rules that a score counts
    LATENESS, EXCESS, REST

cdef enum:  # a label's resources
    BEGIN, DRIVING, SPELL, GAPS, SPLITS, SPLIT_TIME, RESTS, RESTED

ctypedef struct Leg:
    int start, end, tour, origin, destination, start_work, end_work

ctypedef struct Link:
    int gap, idle, late, cost


cdef class DutyRules(ChainRules):
    """The Austrian agreement of Kletzander and Musliu (2020). Items are legs."""

    cdef const Leg* leg
    cdef const int* distances
    cdef int places
    cdef readonly double cost_step

    def __init__(self, instance):
        legs = instance.legs
        extra = instance.extra
        places = instance.places
        starts = [leg.start for leg in legs]
        ends = [leg.end for leg in legs]
        super().__init__(starts, ends, horizon=840, unit=1170, penalties=[400, 400, 400])
        number = {place: at for at, place in enumerate(places)}
        tours = {leg.tour: at for at, leg in enumerate(legs)}
        self.leg = <Leg*>self.keep([
            (leg.start, leg.end, tours[leg.tour], number[leg.origin], number[leg.destination],
             extra[leg.origin].start_work, extra[leg.destination].end_work)
            for leg in legs
        ])
        self.distances = self.keep([[instance.distances[one][other] for other in places] for one in places])
        self.places = len(places)
        self.cost_step = 1

    def labelling(self):
        """The labels of a duty."""
        return DutyLabelling(self)

    cdef inline Link link(self, const Leg* a, const Leg* b) noexcept nogil:
        cdef int distance = self.distances[a.destination * self.places + b.origin]
        cdef int gap = b.start - a.end
        cdef int ride = distance * (a.destination != b.origin)
        cdef int changes = a.tour != b.tour
        return Link(gap, gap - ride, max(max(ride, distance * changes) - gap, 0), ride + 30 * changes)

    cdef int c_follows(self, int before, int after) except -1 nogil:
        cdef bint fits = self.leg[after].end - self.leg[before].start <= 840
        return fits and not self.link(&self.leg[before], &self.leg[after]).late

    cdef double c_distance(self, int before, int after) except? -1 nogil:
        cdef Link link = self.link(&self.leg[before], &self.leg[after])
        return link.gap + link.cost / 2.0

    cdef int c_rate(self, const int* items, int length, Rating* rating) except -1 nogil:
        cdef const Leg* a = &self.leg[items[0]]
        cdef const Leg* b = &self.leg[items[length - 1]]
        cdef int begin = a.start - a.start_work
        cdef int end = b.end + b.end_work
        cdef int driving = a.end - a.start
        cdef int at, inner
        cdef int spell = driving
        cdef int gaps = 0
        cdef int cost = 0
        cdef int late = 0
        cdef int excess = 0
        cdef int splits = 0
        cdef int split_time = 0
        cdef int rests = 0
        cdef int longest = 0
        cdef int unpaid = 0
        cdef int centred = 0
        cdef int in_time = 0
        cdef Link link
        for at in range(1, length):
            b = &self.leg[items[at]]
            link = self.link(a, b)
            cost = cost + link.cost
            late = late + link.late
            gaps = gaps + gap_weight(link.gap)
            if ends_spell(gaps):
                excess = excess + max(spell - 240, 0)
                spell = 0
                gaps = 0
            if link.idle >= 180:
                splits = splits + 1
                split_time = split_time + link.idle
            elif link.idle >= 15:
                rests = rests + link.idle
                longest = max(longest, link.idle)
                in_time |= a.end <= begin + 360 + split_time
                centred |= min(a.end + link.idle, end - 180) - max(a.end, begin + 180) >= 30
                inner = min(a.end + link.idle, end - 120) - max(a.end, begin + 120)
                unpaid += inner * (inner >= 15)
            spell = spell + b.end - b.start
            driving = driving + b.end - b.start
            a = b
        cdef bint rested = in_time and longest >= 30
        cdef int work = end - begin - split_time - rested * min(unpaid, 60 + 30 * centred)
        rating.score.cost += cost + 2 * max(work, 390) + end - begin + 180 * splits
        rating.score.broken[LATENESS] += late
        excess += max(spell - 240, 0) + max(end - begin - 840, 0) + max(driving - 540, 0)
        rating.score.broken[EXCESS] += excess + max(work - 600, 0) + 60 * max(splits - 2, 0)
        if not rested:
            rating.score.broken[REST] += max(min(work - 359, 30 - longest if in_time else 30), 0)
        rating.score.broken[REST] += max(min(work - 540, 45 - rests), 0)
        return 0


cdef inline int gap_weight(int gap) noexcept nogil:
    """Counts the gaps of 15, 20 and 30 minutes, two bits for each."""
    return (gap >= 15) + 4 * (gap >= 20) + 16 * (gap >= 30)


cdef inline bint ends_spell(int gaps) noexcept nogil:
    return gaps >= 8 or gaps & 3 == 3


cdef class DutyLabelling(Labelling):
    """The load is working time, and the phase counts quarter hours of unpaid rest.

    Whether a rest stays unpaid depends on when the duty ends, so labels may misjudge it and prove nothing.
    """

    cdef DutyRules duty

    def __init__(self, DutyRules rules not None):
        super().__init__(rules, [600] * 7, load_step=8)
        self.duty = rules

    cdef int c_steps(self, int before, int after, int phase, Step* steps) except -1 nogil:
        cdef const Leg* a = &self.duty.leg[before]
        cdef const Leg* b = &self.duty.leg[after]
        cdef int span
        if before == OUTSIDE or after == OUTSIDE:
            span = a.end_work if after == OUTSIDE else b.start_work + b.end - b.start
            steps[0] = Step(span, span, phase, 0)
            return 1
        cdef Link link = self.duty.link(a, b)
        cdef int unpaid = min(link.idle, 90 - 15 * phase)
        span = b.end - a.end
        steps[0] = Step(span + link.cost, span, phase, 0)
        if link.idle >= 180:
            steps[0] = Step(span + link.cost + 180, span - link.idle, phase, 0)
        elif unpaid >= 15:
            steps[1] = Step(span + link.cost, span - unpaid, phase + unpaid // 15, 0)
            return 2
        return 1

    cdef double c_floor(self, int phase, int load) except? -1 nogil:
        return 2 * max(load, 390)

    cdef int c_extend(self, const Label* source, Label* label) except -1 nogil:
        cdef int* has = label.resource
        if label.item == OUTSIDE:
            return label.load < 360 or has[RESTED] == 3 and (label.load <= 540 or has[RESTS] >= 45)
        cdef const Leg* b = &self.duty.leg[label.item]
        if source.item == OUTSIDE:
            has[BEGIN] = b.start - b.start_work
        elif not self.pause(&self.duty.leg[source.item], b, source, label):
            return 0
        has[SPELL] += b.end - b.start
        has[DRIVING] += b.end - b.start
        if b.end > has[BEGIN] + 360 + has[SPLIT_TIME] and not has[RESTED] & 1:
            return 0
        return has[SPELL] <= 240 and has[DRIVING] <= 540 and has[SPLITS] <= 2 and b.end <= has[BEGIN] + 840

    cdef bint pause(self, const Leg* a, const Leg* b, const Label* source, Label* label) noexcept nogil:
        """Of a rest's two steps, only the one that fits its place in the duty goes on."""
        cdef int* has = label.resource
        cdef Link link = self.duty.link(a, b)
        cdef int inner = a.end + link.idle - max(a.end, has[BEGIN] + 120)
        has[GAPS] += gap_weight(link.gap)
        if ends_spell(has[GAPS]):
            has[GAPS] = has[SPELL] = 0
        if link.idle >= 180:
            has[SPLITS], has[SPLIT_TIME] = has[SPLITS] + 1, has[SPLIT_TIME] + link.idle
        elif link.idle >= 15:
            has[RESTS] = min(has[RESTS] + link.idle, 45)
            has[RESTED] |= 1 + 2 * (link.idle >= 30)
            if label.phase == source.phase:
                return inner < 15 or label.phase == 6
            label.cost += 2 * max(min(link.idle, 90 - 15 * source.phase) - inner, 0)
            return inner >= 15
        return True

    cdef double c_dominance(self, const Label* one, const Label* other) except? -1 nogil:
        cdef const int* a = one.resource
        cdef const int* b = other.resource
        cdef bint as_free = (
            one.load <= other.load and a[SPELL] <= b[SPELL] and a[GAPS] >= b[GAPS] and a[RESTS] >= b[RESTS]
            and a[RESTED] >= b[RESTED] and a[SPLITS] <= b[SPLITS] and (a[BEGIN] >= b[BEGIN] or not a[SPLITS])
            and a[DRIVING] <= max(b[DRIVING], other.load - 60)
        )
        return 0 if as_free else INFINITY

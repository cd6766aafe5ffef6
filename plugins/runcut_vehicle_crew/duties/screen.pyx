"""The price of an exchange between duties from running totals, in constant time."""

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

cimport cython
from runcut_kernels.arrays cimport prefetch, resized
from runcut_kernels.chains.solution cimport Chain, Outlook, Place, Screen
from runcut_kernels.interfaces cimport Move
from runcut_vehicle_crew.duties.rules cimport (
    EXCESS_TIME, FORBIDDEN_CHANGE, TASK_OVERLAP, DutyRules, Handover, Link, Task, link, opening,
)

cdef enum:  # the lowest bit of each total in `sums`
    BUSY = 0  # minutes of tasks
    LONG_MINUTES = 14  # of gaps that are long enough for a split
    OVERLAP = 28
    LONG_GAPS = 40
    CHANGES = 45  # of bus
    BANS = 52  # forbidden changes
    BREAKS = 58

ctypedef struct Totals:  # of a duty up to and with one task
    uint64_t sums
    double cost  # of its changes
    int began, excess  # when the last stretch began, and by how much the earlier ones are too long

ctypedef struct Mark:
    Totals totals
    uint64_t own_sums  # the totals with the link to this task, but without the task itself
    double own_cost
    int ends, through  # when its stretch ends, and the excess with that stretch
    int item, start, end, origin, destination, first_route, last_route
    int mate  # the same bus's next task

ctypedef struct Marks:
    Mark* mark
    uint64_t stamp
    int room
    bint overflows


@cython.final
@cython.internal
cdef class DutyScreen(Screen):
    """It leaves out overlaps and forbidden changes at the new seams, which drawn moves hardly ever have.

    Otherwise it is exact, but for a duty with several gaps that are long enough for a split.
    """

    cdef DutyRules rules
    cdef Marks* marks  # by chain
    cdef int slots
    cdef bint rises  # no duty gets cheaper with more worked time
    cdef double change_costs[4]  # by whether the crew changes bus, and twice whether it changes place

    def __dealloc__(self):
        cdef int chain
        for chain in range(self.slots):
            free(self.marks[chain].mark)
        free(self.marks)

    cdef int c_outlook(
        self, const Chain* chains, const Move* move, const double* weights, Outlook* outlook
    ) except -1 nogil:
        cdef const Chain* one = &chains[move.a]
        cdef const Chain* other = &chains[move.d]
        outlook[0] = Outlook(-INFINITY, 0, 0)
        if max(move.a, move.d) >= self.slots:
            self.widen(2 * max(move.a, move.d) + 1)
        if self.marks[move.a].stamp != one.stamp:
            self.refresh(one, &self.marks[move.a])
        if self.marks[move.d].stamp != other.stamp:
            self.refresh(other, &self.marks[move.d])
        if self.marks[move.a].overflows | self.marks[move.d].overflows:
            return 0
        cdef const Mark* own = self.marks[move.a].mark
        cdef const Mark* donor = self.marks[move.d].mark
        outlook.least = (
            self.change(one, own, move.b, move.c, donor, move.e, move.f, weights, outlook)
            + self.change(other, donor, move.e, move.f, own, move.b, move.c, weights, outlook)
        )
        return 0

    cdef void c_warm(self, const Chain* chains, const Place* places, int count) noexcept nogil:
        cdef const Chain* duty
        cdef const Mark* marks
        cdef int index, at
        for index in range(count):
            duty, at = &chains[places[index].chain], places[index].at
            prefetch(&self.rules.task[duty.items[max(at - 1, 0)]])
            prefetch(&self.rules.task[duty.items[at]])
            prefetch(&self.rules.task[duty.items[min(at + 1, duty.length - 1)]])
            if places[index].chain < self.slots:
                marks = self.marks[places[index].chain].mark
                prefetch(&marks.start)
                prefetch(marks + at)
                prefetch(&marks[at].mate)
                prefetch(marks + duty.length - 1)
                prefetch(&marks[duty.length - 1].mate)

    cdef int widen(self, int slots) except -1 nogil:
        self.marks = <Marks*>resized(self.marks, slots * sizeof(Marks))
        memset(self.marks + self.slots, 0, (slots - self.slots) * sizeof(Marks))
        self.slots = slots
        return 0

    cdef int refresh(self, const Chain* duty, Marks* marks) except -1 nogil:
        cdef Totals totals = Totals(0, 0, 0, 0)
        cdef int at, item, stretch = 0, minutes = 0, overlap = 0, bans = 0, long_gaps = 0, breaks = 0
        cdef const Task* task
        cdef Link step
        cdef Mark* mark
        if duty.length > marks.room:
            marks.mark = <Mark*>resized(marks.mark, (duty.length + 4) * sizeof(Mark))
            marks.room = duty.length + 4
        for at in range(duty.length):
            item, mark = duty.items[at], &marks.mark[at]
            task, step = &self.rules.task[item], opening(self.rules, item)
            mark.item, mark.start, mark.end, mark.mate = item, task.start, task.end, task.follower
            mark.origin, mark.destination = task.origin, task.destination
            mark.first_route, mark.last_route = task.first_route, task.last_route
            mark.own_sums, mark.own_cost = self.sums_of(step), self.cost_of(step)
            if at == 0:
                totals.began = task.start - self.rules.lead_in[task.origin]
            else:
                step = link(self.rules, duty.items[at - 1], item)
            if not step.unbroken:
                totals.excess = self.close(marks.mark + stretch, mark - 1)
                totals.began, stretch = task.start, at
            totals.sums, totals.cost = totals.sums + self.sums_of(step), totals.cost + self.cost_of(step)
            mark.totals = totals
            mark.own_sums, mark.own_cost = totals.sums - mark.own_sums, totals.cost - mark.own_cost
            minutes, overlap = minutes + step.length + max(step.gap, 0), overlap + step.overlap
            bans, breaks = bans + (step.counts >> 48), breaks + step.unbroken + 1
            long_gaps += step.gap >= self.rules.split_gap
        if duty.length:
            self.close(marks.mark + stretch, marks.mark + duty.length - 1)
        # Each total of two duties, and of two more gaps, must fit into its bits.
        marks.stamp = duty.stamp
        marks.overflows = (
            minutes > 2400 or overlap > 2000 or bans > 30 or duty.length > 60 or breaks > 30 or long_gaps > 14
            or self.rules.longest > 5000
        )
        return 0

    cdef inline int close(self, Mark* first, Mark* last) noexcept nogil:
        """Mark a stretch. Returns the excess with it."""
        cdef int through = last.totals.excess + max(last.end - last.totals.began - self.rules.max_stretch, 0)
        while first <= last:
            first.ends, first.through = last.end, through
            first += 1
        return through

    cdef inline uint64_t sums_of(self, Link step) noexcept nogil:
        return (
            step.length + self.gap_sums(step.gap) + (<uint64_t>step.overlap << OVERLAP)
            + ((step.counts & 1) << CHANGES) + (step.counts >> 48 << BANS)
            + (<uint64_t>(step.unbroken + 1) << BREAKS)
        )

    cdef inline uint64_t gap_sums(self, int gap) noexcept nogil:
        cdef uint64_t is_long = gap >= self.rules.split_gap
        return ((<uint64_t>gap << LONG_MINUTES) + (1ULL << LONG_GAPS)) & -is_long

    cdef inline double cost_of(self, Link step) noexcept nogil:
        return (
            self.change_costs[(step.counts & 1) + (step.counts >> 15 & 2)]
            + <int>(step.counts >> 32 & 0xFFFF) * self.rules.route_change
        )

    cdef inline void link_to(self, Totals* duty, const Mark* a, const Mark* b) noexcept nogil:
        cdef int gap = b.start - a.end, changes = a.mate != b.item, trip
        if self.rules.preceding != NULL:  # a draft changes the buses before it cuts the tasks
            trip = self.rules.preceding[b.item]
            changes = (trip < 0) | (self.rules.carrier[max(trip, 0)] != a.item)
        cdef const Handover* way = &self.rules.handover[a.destination * self.rules.places + b.origin]
        cdef int rests = -<int>((gap - (way.minutes & -changes) >= self.rules.break_length) & way.may_break)
        if a.item >= b.item:
            duty.cost = -INFINITY
        duty.sums += self.gap_sums(gap) + (<uint64_t>changes << CHANGES)
        duty.cost += self.change_costs[changes + 2 * (changes & (a.destination != b.origin))]
        if self.rules.route_change:
            duty.cost += self.rules.route_change * <int>(a.last_route != b.first_route)
        duty.excess += max(a.end - duty.began - self.rules.max_stretch, 0) & rests
        duty.began += (b.start - duty.began) & rests

    cdef inline void extend(self, Totals* duty, const Mark* first, const Mark* last) noexcept nogil:
        cdef int rests = -<int>((last.totals.sums ^ first.totals.sums) >> BREAKS != 0)
        duty.sums += last.totals.sums - first.own_sums
        duty.cost += last.totals.cost - first.own_cost
        duty.excess += rests & (
            max(first.ends - duty.began - self.rules.max_stretch, 0) + last.totals.excess - first.through
        )
        duty.began += (last.totals.began - duty.began) & rests

    cdef inline double change(
        self, const Chain* old, const Mark* own, int begin, int end, const Mark* donor, int first, int last,
        const double* weights, Outlook* outlook,
    ) noexcept nogil:
        """The least that the penalised cost changes if own[begin:end] gives way to donor[first:last]."""
        cdef const double* broken = old.rating.score.broken
        cdef double was = (old.rating.score.cost + weights[<int>TASK_OVERLAP] * broken[<int>TASK_OVERLAP]) + (
            weights[<int>FORBIDDEN_CHANGE] * broken[<int>FORBIDDEN_CHANGE]
            + weights[<int>EXCESS_TIME] * broken[<int>EXCESS_TIME]
        )
        cdef const Mark* head = own
        cdef const Mark* tip
        cdef Totals duty
        outlook.tally -= old.rating.tally
        outlook.chains += old.length == 0
        if begin > 0:
            tip = own + begin - 1
            duty = tip.totals
        elif last > first or end < old.length:
            if last > first:
                head, tip, first = donor + first, donor + last - 1, last
            else:
                head, tip, end = own + end, own + old.length - 1, old.length
            duty = Totals(0, 0, head.start - self.rules.lead_in[head.origin], 0)
            self.extend(&duty, head, tip)
        else:
            outlook.chains -= 1
            return -was
        if last > first:
            self.link_to(&duty, tip, donor + first)
            tip = donor + last - 1
            self.extend(&duty, donor + first, tip)
        if end < old.length:
            self.link_to(&duty, tip, own + end)
            tip = own + old.length - 1
            self.extend(&duty, own + end, tip)
        outlook.tally += field(duty.sums, LONG_GAPS, CHANGES) != 0
        return self.price(duty, head, tip, weights) - was

    cdef inline double price(
        self, Totals duty, const Mark* head, const Mark* tip, const double* weights
    ) noexcept nogil:
        cdef int sign_off = tip.end + self.rules.lead_out[tip.destination]
        cdef int spread = sign_off - head.start + self.rules.lead_in[head.origin]
        cdef int long_gaps = field(duty.sums, LONG_GAPS, CHANGES)
        cdef int unpaid = field(duty.sums, LONG_MINUTES, OVERLAP)
        unpaid -= max(long_gaps - 1, 0) * self.rules.split_gap
        cdef int worked = min(max(spread - unpaid, 0), self.rules.longest)
        cdef int idle = max(worked, self.rules.normal) - field(duty.sums, BUSY, LONG_MINUTES)
        cdef int bans = field(duty.sums, BANS, BREAKS)
        if not self.rises and long_gaps > 1:
            return -INFINITY
        bans += max(field(duty.sums, CHANGES, BANS) - self.rules.most_changes, 0)
        duty.excess += (
            max(sign_off - duty.began - self.rules.max_stretch, 0) + max(worked - self.rules.max_worked, 0)
            + max(spread - self.rules.max_spread, 0)
        )
        return (
            (self.rules.hours_cost[worked] + self.rules.idle_cost[max(idle, 0)])
            + (self.rules.idle_slope * min(idle, 0) + min(long_gaps, 1) * self.rules.split)
        ) + (
            (duty.cost + weights[<int>TASK_OVERLAP] * field(duty.sums, OVERLAP, LONG_GAPS))
            + (weights[<int>FORBIDDEN_CHANGE] * bans + weights[<int>EXCESS_TIME] * duty.excess)
        )


cdef inline int field(uint64_t sums, int low, int high) noexcept nogil:
    return sums >> low & ((1 << (high - low)) - 1)


cdef class ScreenedDutyRules(DutyRules):
    """The rules of duties, with a screen. A subclass that rates duties in another way must not have it."""

    cdef object c_screen(self):
        cdef DutyScreen screen = DutyScreen()
        screen.rules = self
        screen.rises = all([(table[1:] >= table[: len(table) - 1]).all() for table in self.tables[:2]])
        screen.change_costs = [0, self.vehicle_change, 0, self.vehicle_change + self.place_change]
        return None if self.in_python else screen

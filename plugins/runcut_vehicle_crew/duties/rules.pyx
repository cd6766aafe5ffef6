"""What a duty costs, by how much it breaks each rule, and how its labels grow task by task."""

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.pricing.labelling cimport OUTSIDE, Label, Labelling, Step

import numpy as np

from runcut_vehicle_crew.duties import lookups
from runcut_vehicle_crew.duties.tasks import cut_tasks
from runcut_vehicle_crew.penalties import duty_unit, penalties


cdef class DutyRules(ChainRules):
    """The duties on given blocks. `weight` scales the costs and the penalties."""

    checks_order = False  # a task that begins with a run from the depot may start before an earlier trip's

    def __init__(self, instance, blocks, double weight=1):
        rules, tasks = instance.rules, cut_tasks(instance, blocks)
        super().__init__(
            tasks.start, tasks.end, caps=[(*cap, SPLIT_CAP) for cap in lookups.caps(instance)],
            horizon=rules.max_spread, unit=(weight or 1) * duty_unit(rules),
            penalties=[(weight or 1) * penalty for penalty in penalties(rules)],
        )
        self.carrier = self.keep(tasks.head)
        self.task = <Task*>self.keep(np.zeros(self.size * sizeof(Task) // sizeof(int)))
        self._fill(tasks, instance.route)
        self.places, self.crew_travel = len(instance.travel), rules.crew_travel
        self.normal, self.max_worked, self.max_spread = rules.normal, rules.max_worked, rules.max_spread
        self.split_gap, self.break_length = rules.split_gap, rules.break_length
        self.max_stretch = rules.max_stretch or 1 << 29
        self.most_changes = 1 << 29 if rules.max_vehicle_changes is None else rules.max_vehicle_changes
        self.split, self.vehicle_change = weight * rules.split, weight * rules.vehicle_change
        self.route_change, self.place_change = weight * rules.duty_route_change, weight * rules.place_change
        self.idle_slope = 0 if rules.concave else weight * rules.idle
        self._look_up(instance, weight)

    cdef object _fill(self, tasks, routes):
        rows = np.column_stack([*tasks[1:6], routes, *tasks[6:9]]).astype(np.int32)
        cdef int* row = ints(rows)
        cdef int item
        for item in range(self.size):
            self.task[item] = Task(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8])
            row += 9

    cdef object _look_up(self, instance, double weight):
        rules, longest_run = instance.rules, int(instance.travel.max())
        cdef int first = -longest_run, last = int(instance.end.max(initial=0)) + longest_run
        lead_in, lead_out = lookups.leads(instance)
        self.longest = max(last - first + lead_in.max() + lead_out.max(), rules.normal, rules.max_spread)
        self.tables = (
            weight * lookups.idle_costs(rules, self.longest),
            weight * lookups.hours_costs(rules, self.longest),
            lookups.handovers(instance),
        )
        self.idle_cost, self.hours_cost = doubles(self.tables[0]), doubles(self.tables[1])
        self.handover = <Handover*>ints(self.tables[2])
        self.route_group = self.keep(lookups.route_groups(instance))
        self.change_time = self.keep(lookups.change_times(instance, first, last)) - first
        self.lead_in, self.lead_out = self.keep(lead_in), self.keep(lead_out)

    @property
    def tasks(self):
        """The first trip of each task."""
        return [item for item in range(self.size) if self.carrier[item] == item]

    @property
    def task_table(self):
        """By first trip: each task's start, end, origin, destination and follower."""
        cdef const Task* task = self.task
        cdef int at
        return np.array([
            (task[at].start, task[at].end, task[at].origin, task[at].destination, task[at].follower)
            for at in range(self.size)
        ])

    def labelling(self):
        """The labels of a duty."""
        return DutyLabelling(self)

    def hours(self, items):
        """A duty's (sign-on, sign-off, unpaid gap, worked time), in minutes."""
        array = self.checked(items)
        cdef const int* item = ints(array)
        cdef int at, widest = 0, count = len(array)
        if count == 0:
            raise ValueError("an empty duty has no hours")
        for at in range(1, count):
            widest = max(widest, self.task[item[at]].start - self.task[item[at - 1]].end)
        cdef const Task* first = &self.task[item[0]]
        cdef const Task* last = &self.task[item[count - 1]]
        cdef int sign_on = first.start - self.lead_in[first.origin]
        cdef int sign_off = last.end + self.lead_out[last.destination]
        cdef int unpaid = widest * (widest >= self.split_gap)
        return sign_on, sign_off, unpaid, sign_off - sign_on - unpaid

    def breaks(self, items):
        """The places in a duty of the tasks that a break follows."""
        array = self.checked(items)
        cdef const int* item = ints(array)
        cdef int at
        return [at for at in range(len(array) - 1) if not link(self, item[at], item[at + 1]).unbroken]

    def trips_of(self, duties):
        """All the trips of each duty."""
        members = {}
        for item in range(self.size):
            members.setdefault(self.carrier[item], []).append(item)
        return [sorted([trip for head in duty for trip in members[head]]) for duty in duties]

    cdef int c_follows(self, int before, int after) except -1 nogil:
        cdef const Task* a = &self.task[before]
        cdef const Task* b = &self.task[after]
        cdef const Handover* way = &self.handover[a.destination * self.places + b.origin]
        cdef int gap = b.start - a.end
        cdef bint may_change = (
            (gap >= way.minutes + self.change_time[b.start]) & (b.end - a.start <= self.max_spread)
            & (way.impossible ^ 1) & (self.crew_travel | (way.far ^ 1) | (gap >= self.split_gap))
        )
        return (self.route_group[a.last_route] == self.route_group[b.first_route]) & (
            (a.follower == after) | may_change
        )

    cdef double c_distance(self, int before, int after) except? -1 nogil:
        cdef const Task* a = &self.task[before]
        cdef const Task* b = &self.task[after]
        if self.carrier[before] != before or self.carrier[after] != after:
            return max(b.start - a.end, 0) + 30
        if a.follower == after:
            return b.start - a.end
        cdef Handover way = self.handover[a.destination * self.places + b.origin]
        return b.start - a.end + 5 + 10 * (a.destination != b.origin) + way.minutes

    cdef int c_rate(self, const int* items, int length, Rating* rating) except -1 nogil:
        cdef const Task* first = &self.task[items[0]]
        cdef const Task* last = &self.task[items[length - 1]]
        cdef int at, sign_on = first.start - self.lead_in[first.origin], stretch = first.end - sign_on
        cdef int gaps = 0, widest = 0, overlap = 0, excess = 0
        cdef uint64_t counts = counted(0, 0, first.route_changes, first.forbidden_changes)
        cdef Link step
        for at in range(1, length):
            step = link(self, items[at - 1], items[at])
            counts, overlap = counts + step.counts, overlap + step.overlap
            gaps, widest = gaps + step.gap, max(widest, step.gap)
            excess += max(stretch - self.max_stretch, 0) & ~step.unbroken
            stretch = ((stretch + step.gap) & step.unbroken) + step.length
        cdef int spread = last.end + self.lead_out[last.destination] - sign_on
        cdef int changes = counts & 0xFFFF, moves = counts >> 16 & 0xFFFF, routes = counts >> 32 & 0xFFFF
        cdef bint split = widest >= self.split_gap
        cdef int worked = spread - split * widest
        cdef int idle = max(worked, self.normal) - (last.end - first.start - gaps)
        assert 0 <= worked <= self.longest and idle <= self.longest
        rating.tally += split
        rating.score.cost += (
            self.hours_cost[worked] + self.idle_cost[max(idle, 0)] + self.idle_slope * min(idle, 0)
            + split * self.split + changes * self.vehicle_change + moves * self.place_change
            + routes * self.route_change
        )
        rating.score.broken[TASK_OVERLAP] += overlap
        rating.score.broken[FORBIDDEN_CHANGE] += <int>(counts >> 48) + max(changes - self.most_changes, 0)
        rating.score.broken[EXCESS_TIME] += (
            excess + max(stretch + self.lead_out[last.destination] - self.max_stretch, 0)
            + max(worked - self.max_worked, 0) + max(spread - self.max_spread, 0)
        )
        return 0


cdef enum:  # phases
    FRESH = 0  # no break yet
    RESTED = 1
    # The unpaid gap is behind it. The longer that was, the less work fits into the spread.
    SPLIT = 2
    LONGER_SPLIT = 3
    LONGEST_SPLIT = 4

cdef enum:  # resources
    SIGN_ON = 0
    STRETCH_BEGAN = 1
    BUSY = 2
    OWES_SPLIT = 3  # it had a paid gap of a split's length, so the unpaid one is still to come
    CHANGES = 4  # of bus

cdef class DutyLabelling(Labelling):
    """The labels of a duty. The load is worked time.

    A path may leave any long gap unpaid. The duty's own choice, its longest, is one of these paths.
    """

    cdef DutyRules duty
    cdef double* idle_rise  # by how much more idle time, the most that it can add to the cost
    cdef object storage
    cdef bint curved
    cdef int longer_gap, longest_gap  # where the phases of a split begin
    cdef int flat_gap  # after so long a gap, the spread leaves no room for overtime

    def __init__(self, DutyRules rules not None):
        cdef int most = min(rules.max_worked, rules.max_spread), idle, longest = max(most, rules.normal)
        cdef int harmless = rules.max_spread - most, overtime = max(most - rules.normal, 0)
        self.longer_gap, self.longest_gap = harmless + overtime // 3, harmless + overtime * 5 // 6
        self.flat_gap = harmless + overtime
        after_split = [rules.max_spread - gap for gap in (harmless, self.longer_gap, self.longest_gap)]
        super().__init__(rules, [min(most, rules.max_stretch), most, *after_split], load_step=8, proves=True)
        curve = np.array([rules.idle_cost[idle] - rules.idle_slope * idle for idle in range(longest + 1)])
        self.duty, self.curved = rules, abs(curve).max() > 1e-6
        if not self.curved:
            return
        rises = [(curve[more:] - curve[: len(curve) - more]).max() for more in range(len(curve))]
        self.storage = np.maximum.accumulate(rises) + (np.maximum.accumulate(curve) - curve).max()
        self.idle_rise = doubles(self.storage)

    cdef int c_steps(self, int before, int after, int phase, Step* steps) except -1 nogil:
        cdef const Task* a = &self.duty.task[before]
        cdef const Task* b = &self.duty.task[after]
        if after == OUTSIDE:
            steps[0] = Step(0, self.duty.lead_out[a.destination], phase, 0)
            return 1
        cdef int length = b.end - b.start
        cdef double cost = b.route_changes * self.duty.route_change - length * self.duty.idle_slope
        if b.forbidden_changes:
            return 0
        if before == OUTSIDE:
            steps[0] = Step(cost, self.duty.lead_in[b.origin] + length, FRESH, 0)
            return 1
        cdef int gap = b.start - a.end
        cost += (a.last_route != b.first_route) * self.duty.route_change
        if a.follower != after:
            cost += self.duty.vehicle_change + (a.destination != b.origin) * self.duty.place_change
        cdef int count = 0
        if gap >= self.duty.split_gap and phase < SPLIT:
            # This gap is the unpaid one. Its part beyond `flat_gap` is added to the load all the same. The
            # duty is then too short for overtime, so the cost is unchanged, and the load limits the spread.
            steps[0].cost, steps[0].load = cost + self.duty.split, length + max(gap - self.flat_gap, 0)
            steps[0].phase, steps[0].tally = SPLIT + (gap >= self.longer_gap) + (gap >= self.longest_gap), 1
            count = 1
        # A long gap is paid only if the spread leaves room for another as long, which is the unpaid one.
        if gap < self.duty.split_gap or b.end - a.start + gap <= self.duty.max_spread:
            if phase == FRESH and self.capacity[FRESH] < self.capacity[RESTED]:
                phase = RESTED if self.is_break(before, after) else FRESH
            steps[count] = Step(cost, max(gap + length, 0), phase, 0)
            count += 1
        return count

    cdef double c_floor(self, int phase, int load) except? -1 nogil:
        return self.duty.hours_cost[load] + self.duty.idle_slope * max(load, self.duty.normal)

    cdef int c_extend(self, const Label* source, Label* label) except -1 nogil:
        cdef const Task* task = &self.duty.task[source.item if label.item == OUTSIDE else label.item]
        cdef int* resource = label.resource
        cdef int end = task.end
        if label.item == OUTSIDE:
            if resource[OWES_SPLIT]:
                return 0
            end += self.duty.lead_out[task.destination]
            if self.curved:
                label.cost += self.duty.idle_cost[max(max(label.load, self.duty.normal) - resource[BUSY], 0)]
        elif source.item == OUTSIDE:
            resource[SIGN_ON] = resource[STRETCH_BEGAN] = task.start - self.duty.lead_in[task.origin]
            resource[BUSY] = task.end - task.start
        else:
            resource[BUSY] += task.end - task.start
            resource[CHANGES] += self.duty.task[source.item].follower != label.item
            resource[OWES_SPLIT] |= task.start - self.duty.task[source.item].end >= self.duty.split_gap
            resource[OWES_SPLIT] &= label.phase < SPLIT
            if self.is_break(source.item, label.item):
                resource[STRETCH_BEGAN] = task.start
        return (
            end - resource[SIGN_ON] <= self.duty.max_spread
            and end - resource[STRETCH_BEGAN] <= self.duty.max_stretch
            and resource[CHANGES] <= self.duty.most_changes
        )

    cdef double c_dominance(self, const Label* one, const Label* other) except? -1 nogil:
        if one.load > other.load or one.resource[OWES_SPLIT] > other.resource[OWES_SPLIT]:
            return INFINITY
        if one.resource[CHANGES] > other.resource[CHANGES] and self.duty.most_changes < self.duty.size:
            return INFINITY
        cdef int latest = other.resource[SIGN_ON] + self.duty.max_spread  # of `other`'s sign-off
        if one.phase >= SPLIT:
            latest = min(latest, self.duty.task[other.item].end + self.capacity[one.phase] - other.load)
        if one.resource[SIGN_ON] + self.duty.max_spread < latest:
            return INFINITY
        if one.resource[STRETCH_BEGAN] < min(other.resource[STRETCH_BEGAN], latest - self.duty.max_stretch):
            return INFINITY
        return self.idle_rise[max(other.resource[BUSY] - one.resource[BUSY], 0)] if self.curved else 0

    cdef inline bint is_break(self, int before, int after) noexcept nogil:
        cdef const Task* a = &self.duty.task[before]
        cdef const Task* b = &self.duty.task[after]
        cdef const Handover* way = &self.duty.handover[a.destination * self.duty.places + b.origin]
        cdef int rest = b.start - a.end - (a.follower != after) * way.minutes
        return way.may_break and rest >= self.duty.break_length

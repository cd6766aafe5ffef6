"""The solution of `vehicle-crew`: blocks, the tasks that they fall into, and duties of those tasks."""

cimport cython
from runcut_kernels.arrays cimport ints
from runcut_kernels.chains.solution cimport Chain
from runcut_kernels.interfaces cimport ANY_CHANGE, NO_CHANGE, SAME_ITEMS, require_ready
from runcut_kernels.score cimport add
from runcut_vehicle_crew.blocks.rules cimport NO_TRIP, Trip, deadhead, must_pull_in, relieves
from runcut_vehicle_crew.duties.rules cimport DEPOT_STAYS, TASK_OVERLAP, TRIP_OVERLAP, Task
from runcut_vehicle_crew.duties.screen cimport ScreenedDutyRules

import numpy as np

from runcut_kernels import insert_greedily
from runcut_kernels import nearby


cdef class OpenDutyRules(ScreenedDutyRules):
    """The duties on blocks that may change: a crew can go on at once wherever its bus could."""

    cdef int c_follows(self, int before, int after) except -1 nogil:
        cdef const Task* a = &self.task[before]
        cdef const Task* b = &self.task[after]
        if (a.destination != b.origin) | (<unsigned int>(b.start - a.end) >= <unsigned int>self.break_length):
            return DutyRules.c_follows(self, before, after)
        return self.route_group[a.last_route] == self.route_group[b.first_route]


@cython.final
cdef class Schedule(Solution):
    """Schedule(instance, blocks, duties=())\n--\n
    Blocks and duties together, where duties are made of whole tasks.

    `blocks` are Chains of trips, and `duties` are Chains of tasks, which go by their first trips. Both carry
    their weighted costs. A move may deal the tasks out anew with `duties.replace`, and change the buses with
    `replace_blocks`. Anything else that would change a half raises ValueError.

    Args:
        instance: What `runcut.load` gives as `data` for `vehicle-crew`.
        blocks: The trips of each bus.
        duties: The trips of each crew. Tasks in no duty go, in start order, where they are cheapest.
    """

    def __cinit__(self):
        self.awaits_init = True

    def __init__(self, instance, blocks, duties=()):
        if self.instance is not None:
            raise TypeError("a schedule is initialised once")
        rules = instance.rules
        self._allocate(instance, Chains(BlockRules(instance, rules.vehicle_weight), blocks))
        if sum([len(block) for block in self.blocks]) != self.buses.size:
            raise ValueError("every trip must be in a block")
        self.duties = Chains(self.crews, links=nearby(self.crews))  # of bare trips, as none is cut yet
        self.unit = self.crews.unit
        self.penalties = (
            *[(rules.vehicle_weight or 1) * penalty for penalty in self.buses.penalties[:TASK_OVERLAP]],
            *self.crews.penalties[TASK_OVERLAP:],
        )
        self._cut_all()
        self._deal(duties)
        self.awaits_init = False

    cdef object _allocate(self, instance, Chains blocks):
        self.instance, self.blocks, self.buses, self.keeps_score = instance, blocks, blocks.rules, True
        blocks.owner_allows = NO_CHANGE
        self.crews = OpenDutyRules(instance, [], instance.rules.crew_weight)
        self.storage = np.full(2 * self.buses.size + 1, NO_TRIP, dtype=np.int32)
        self.following = ints(self.storage)
        self.crews.preceding = self.preceding = self.following + self.buses.size
        self.crews.storage.append(self.storage)

    cdef object _cut_all(self):
        for block in self.blocks.ids:
            self.cut_block(block)

    cdef int cut_task(self, int head) noexcept nogil:
        cdef const Trip* trip = self.buses.trip
        cdef Task* task = &self.crews.task[head]
        cdef int last = head, before = self.preceding[head], after = self.following[head]
        task.start, task.origin, task.first_route = trip[head].start, trip[head].origin, trip[head].route
        task.route_changes = task.forbidden_changes = 0
        if before == NO_TRIP or must_pull_in(self.buses, before, head):
            task.start, task.origin = task.start - trip[head].pull_out, self.buses.depot
        while not relieves(self.buses, last, after):
            task.route_changes += trip[last].route != trip[after].route
            task.forbidden_changes += (
                self.crews.route_group[trip[last].route] != self.crews.route_group[trip[after].route]
            )
            last, after = after, self.following[after]
        task.follower, task.last_route = after, trip[last].route
        if after == NO_TRIP or must_pull_in(self.buses, last, after):
            task.end, task.destination = trip[last].end + trip[last].pull_in, self.buses.depot
        else:
            task.end = trip[last].end + max(deadhead(self.buses, last, after), 0)
            task.destination = trip[after].origin
        return last

    cdef void cut_block(self, int block) noexcept nogil:
        cdef const Chain* chain = &self.blocks.chain[block]
        cdef int at, trip, head = NO_TRIP, last = NO_TRIP
        for at in range(chain.length):
            self.preceding[chain.items[at]] = chain.items[at - 1] if at else NO_TRIP
            self.following[chain.items[at]] = chain.items[at + 1] if at + 1 < chain.length else NO_TRIP
        for at in range(chain.length):
            trip = chain.items[at]
            if trip > last:
                head, last = trip, self.cut_task(trip)
                self.crews.start[head] = self.crews.task[head].start
                self.crews.end[head] = self.crews.task[head].end
            self.crews.carrier[trip] = head

    cdef void add_up(self) noexcept nogil:
        self.score = self.blocks.score
        add(&self.score, &self.duties.score)

    cdef void c_add_up_parts(self) noexcept nogil:
        self.add_up()

    cdef void c_broken_shares(self, double* shares) noexcept nogil:
        """Trips are not to overlap at all, since mending that late would cost a bus."""
        self.duties.c_broken_shares(shares)
        shares[<int>TRIP_OVERLAP] = -1
        shares[<int>DEPOT_STAYS] = self.blocks.score.broken[<int>DEPOT_STAYS] / max(self.blocks.count, 1)

    cdef int c_evaluate(self) except -1 nogil:
        self.blocks.c_evaluate()
        self.duties.c_evaluate()
        self.add_up()
        return 0

    cdef int c_assign(self, Solution other) except -1 nogil:
        cdef const Chain* sources = (<Schedule>other).blocks.chain
        cdef int block, at
        for block in range((<Schedule>other).blocks.touched):
            if self.blocks.chain[block].stamp != sources[block].stamp:
                for at in range(sources[block].length):
                    copy_trip(self, <Schedule>other, sources[block].items[at])
        self.blocks.c_assign((<Schedule>other).blocks)
        return self.duties.c_assign((<Schedule>other).duties)

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        require_ready(self)
        cdef Schedule twin = Schedule.__new__(Schedule)
        twin._allocate(self.instance, self.blocks.copy())
        twin._cut_all()
        share_anchors(twin.crews, self.crews)
        twin.duties = self.duties.copy_under(twin.crews)
        twin.duties.owner_allows, twin.awaits_init = SAME_ITEMS, False
        twin.unit, twin.penalties, twin.score = self.unit, self.penalties, self.score
        return twin

    def duties_alone(self):
        """The duties as plain Chains on today's blocks, with the same weight, pins and departures."""
        require_ready(self)
        cdef DutyRules rules = ScreenedDutyRules(
            self.instance, list(self.blocks), self.instance.rules.crew_weight
        )
        share_anchors(rules, self.crews)
        alone = Chains(rules)
        for old, new in zip(self.duties.ids, alone.replace((), self.duties)):
            if self.duties.is_pinned(old):
                alone.pin(new)
        return alone

    def replace_duties(self, duties):
        """Swap the duties that are not pinned for these, and give each task left over to the cheapest."""
        require_ready(self)
        self._deal(duties)

    def adopt_duties(self, Chains duties not None):
        """Take the duties of `duties_alone`, with their pins and the prices of their departures."""
        require_ready(self)
        if sorted([task for duty in duties for task in duty]) != self.crews.tasks:
            raise ValueError("these duties do not hold the schedule's tasks")
        if not isinstance(duties.rules, DutyRules) or duties.rules.size != self.crews.size:
            raise ValueError("these duties are for another timetable")
        share_anchors(self.crews, duties.rules)
        for old, new in zip(duties.ids, self.duties.replace(self.duties.ids, duties)):
            if duties.is_pinned(old):
                self.duties.pin(new)
        self.add_up()

    cdef object _deal(self, duties):
        tasks, ids = self.crews.tasks, self.duties.free_ids
        free = set(tasks).difference(*[self.duties[duty] for duty in set(self.duties.ids).difference(ids)])
        new = [[trip for trip in duty if trip in free] for duty in duties]
        self.duties.owner_allows = ANY_CHANGE
        try:
            self.duties.replace(ids, new)
            insert_greedily(self.duties, tasks)
        finally:
            self.duties.owner_allows = SAME_ITEMS
        self.add_up()

    def replace_blocks(self, blocks, bint keep_duties=True):
        """Swap the blocks that are not pinned for these. Tasks that change go where they are cheapest.

        Does nothing, and returns False, if that would change a task of a pinned duty.
        """
        require_ready(self)
        cdef Chains saved = self.blocks.copy(), changed_blocks = self.blocks.copy()
        before = self._tasks()
        pinned = {trip for trip in before if self.blocks.is_pinned(self.blocks.chain_of(trip))}
        blocks = [block for block in blocks if len(block) and block[0] not in pinned]
        changed_blocks.replace(saved.free_ids, blocks)
        if changed_blocks.size != saved.size:
            raise ValueError("every trip must be in a block")
        self.blocks.c_assign(changed_blocks)
        self._cut_all()
        after = self._tasks()
        changed = {head for head, task in before.items() if after.get(head) != task}
        if any([self.duties.is_pinned(self.duties.chain_of(head)) for head in changed]):
            self.blocks.c_assign(saved)
            self._cut_all()
            return False
        self._deal([[t for t in duty if t not in changed] for duty in self.duties if keep_duties])
        return True

    cdef object _tasks(self):
        return {head: (self.crews.task[<int>head], last_trip(self, head)) for head in self.crews.tasks}

    @property
    def size(self):
        """The number of trips."""
        require_ready(self)
        return self.blocks.rules.size

    @property
    def count(self):
        """The number of duties."""
        require_ready(self)
        return self.duties.count

    @property
    def duty_trips(self):
        """All the trips of each duty."""
        return self.crews.trips_of(self.duties)


cdef inline void copy_trip(Schedule target, Schedule source, int trip) noexcept nogil:
    target.following[trip], target.preceding[trip] = source.following[trip], source.preceding[trip]
    target.crews.task[trip], target.crews.carrier[trip] = source.crews.task[trip], source.crews.carrier[trip]
    target.crews.start[trip], target.crews.end[trip] = source.crews.start[trip], source.crews.end[trip]


cdef int share_anchors(DutyRules target, DutyRules source) except -1:
    if source.anchor != NULL:
        target.anchor = target.keep([source.anchor[item] for item in range(source.size)])
        target.departure_price = source.departure_price
    return 0

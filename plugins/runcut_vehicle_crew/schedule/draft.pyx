"""Changes that reach from blocks into duties, priced from the joints and duties that they touch."""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memmove

from runcut_kernels.arrays cimport ints
from runcut_kernels.chains.moves cimport first_outcome, is_screened, second_outcome
from runcut_kernels.chains.rules cimport Rating, departure, rate
from runcut_kernels.chains.solution cimport Place, charge_caps, position, splice
from runcut_kernels.score cimport add, clear, penalised, subtract
from runcut_vehicle_crew.blocks.rules cimport NO_TRIP, BlockRules, Joint, joint, layover, relieves
from runcut_vehicle_crew.duties.rules cimport TASK_OVERLAP, TRIP_OVERLAP
from runcut_vehicle_crew.schedule.solution cimport duty_of

import numpy as np

cdef enum:  # in place of where a task ends
    AT_DEPOT = -1
    NO_RELIEF = -2


cdef class Draft:
    """A change to a schedule's blocks and duties that can be priced, and then made or discarded."""

    def __cinit__(self, int trips):
        cdef int index
        self.storage = np.empty((MOST_DUTIES + 2) * (trips + 1), dtype=np.int32)
        self.buffer = ints(self.storage)
        for index in range(MOST_DUTIES):
            self.duty[index].items = self.buffer + (index + 2) * (trips + 1)

    cdef void begin(self) noexcept nogil:
        self.refused = self.trip_count = self.task_count = self.duty_count = 0

    cdef void link(self, Schedule schedule, int before, int after) noexcept nogil:
        if before != NO_TRIP and schedule.following[before] != after and remember(self, schedule, before):
            schedule.following[before] = after
        if after != NO_TRIP and schedule.preceding[after] != before and remember(self, schedule, after):
            schedule.preceding[after] = before

    cdef void exchange_trips(self, Schedule schedule, const Move* move) noexcept nogil:
        cdef const Chain* one = &schedule.blocks.chain[move.a]
        cdef const Chain* other = &schedule.blocks.chain[move.d]
        cdef int seams[8]
        cdef int at, count = list_seams(seams, one, move.b, move.c, other, move.e, move.f)
        cdef bint rising = True
        count += list_seams(seams + count, other, move.e, move.f, one, move.b, move.c)
        for at in range(0, count, 2):
            rising &= (seams[at] < seams[at + 1]) | (seams[at + 1] == NO_TRIP)
        if rising:
            for at in range(0, count, 2):
                self.link(schedule, seams[at], seams[at + 1])
            return
        link_all(self, schedule, first_outcome(schedule.blocks, move, self.buffer))
        link_all(self, schedule, second_outcome(schedule.blocks, move, self.buffer))

    cdef Chain* open(self, Schedule schedule, int duty) noexcept nogil:
        cdef int index
        for index in range(self.duty_count):
            if self.duty_id[index] == duty:
                return &self.duty[index]
        cdef const Chain* source = &schedule.duties.chain[duty]
        cdef Chain* copy = &self.duty[self.duty_count]
        self.duty_id[self.duty_count] = duty
        self.duty_count += 1
        self.refused |= source.pinned
        copy.length = source.length
        for index in range(source.length):
            copy.items[index] = source.items[index]
        return copy

    cdef void exchange_tasks(self, Schedule schedule, const Move* move) noexcept nogil:
        cdef Chain* one = self.open(schedule, move.a)
        cdef Chain* other = self.open(schedule, move.d)
        cdef int length = splice(self.buffer, one, move.b, move.c, other.items + move.e, move.f - move.e)
        cdef int* rest = self.buffer + length
        other.length = splice(rest, other, move.e, move.f, one.items + move.b, move.c - move.b)
        one.length = length
        memcpy(one.items, self.buffer, length * sizeof(int))
        memcpy(other.items, rest, other.length * sizeof(int))

    cdef void recut(self, Schedule schedule, bint keep) noexcept nogil:
        cdef Chain* holders[MOST_TRIPS]
        cdef int index, head
        if self.refused:
            return
        for index in range(self.trip_count):
            head = self.trip[index].trip
            while not relieves(schedule.buses, schedule.preceding[head], head):
                head = schedule.preceding[head]
            if not is_cut(self, head):
                holders[self.task_count] = holder(self, schedule, schedule.crews.carrier[head])
                self.task[self.task_count] = OldTask(head, schedule.crews.task[head])
                self.task_count += 1
                schedule.cut_task(head)
        for index in range(self.trip_count):
            head = schedule.crews.carrier[self.trip[index].trip]
            if not (keep and is_cut(self, head)):
                drop(holder(self, schedule, head), head)
        for index in range(self.task_count if keep else 0):
            head = self.task[index].head
            if schedule.crews.carrier[head] != head:
                admit(holders[index], head)

    cdef void price_buses(self, Schedule schedule, Score* change) noexcept nogil:
        cdef Joint total = Joint(0, 0, 0, 0, 0, 0, 0)
        cdef int index, trip, after
        for index in range(self.trip_count):
            trip = self.trip[index].trip
            after = schedule.following[trip]
            if after != self.trip[index].following:
                charge(&total, schedule, trip, after, 1)
                charge(&total, schedule, trip, self.trip[index].following, -1)
            total.cost += joint(schedule.buses, NO_TRIP, trip).cost * (
                (schedule.preceding[trip] == NO_TRIP) - (self.trip[index].preceding == NO_TRIP)
            )
        clear(change)
        change.cost = INFINITY if self.refused else total.cost
        change.broken[<int>TRIP_OVERLAP] = total.lack
        charge_caps(schedule.blocks, total.stays, 0, change)

    cdef int is_above(self, Schedule schedule, const Move* tasks, Bar bar) except -1 nogil:
        """It can tell only where the tasks keep their times and places, and no crew is spared a change."""
        cdef int index, trip, old, new, duty
        cdef Score change
        if self.refused or bar.weights == NULL:
            return self.refused
        for index in range(self.trip_count):
            trip, old = self.trip[index].trip, self.trip[index].preceding
            if old != schedule.preceding[trip] and not are_alike(
                relief_place(schedule.buses, old, trip),
                relief_place(schedule.buses, schedule.preceding[trip], trip),
            ):
                return 0
            old, new = self.trip[index].following, schedule.following[trip]
            if old == new:
                continue
            if not are_alike(
                relief_place(schedule.buses, trip, old), relief_place(schedule.buses, trip, new)
            ):
                return 0
            if crew_of_both(schedule, trip, new) >= 0:
                return 0
            duty = crew_of_both(schedule, trip, old)
            if duty >= 0 and (tasks == NULL or tasks.a != duty != tasks.d):
                bar.height -= least_for_change(schedule, schedule.crews.carrier[trip], old, bar.weights)
        if self.trip_count:
            self.price_buses(schedule, &change)
            bar.height -= penalised(&change, bar.weights)
        if tasks == NULL:
            return bar.height < -1e-6 * schedule.unit
        return is_screened(schedule.duties, tasks, bar)

    cdef int price(self, Schedule schedule, Score* change) except -1 nogil:
        cdef Rating rating
        cdef const Chain* old
        cdef int index, tally = 0, count = 0
        self.price_buses(schedule, change)
        for index in range(0 if self.refused else self.duty_count):
            old = &schedule.duties.chain[self.duty_id[index]]
            rate(schedule.crews, self.duty[index].items, self.duty[index].length, &rating)
            add(change, &rating.score)
            subtract(change, &old.rating.score)
            tally += rating.tally - old.rating.tally
            count += (self.duty[index].length > 0) - (old.length > 0)
        charge_caps(schedule.duties, tally, count, change)
        return 0

    cdef void discard(self, Schedule schedule) noexcept nogil:
        cdef int index
        for index in range(self.trip_count):
            schedule.preceding[self.trip[index].trip] = self.trip[index].preceding
            schedule.following[self.trip[index].trip] = self.trip[index].following
        for index in range(self.task_count):
            schedule.crews.task[self.task[index].head] = self.task[index].task

    cdef int commit(self, Schedule schedule) except -1 nogil:
        cdef int index, block
        if self.refused:
            self.discard(schedule)
            return 0
        for index in range(self.trip_count):
            block = schedule.blocks.place[self.trip[index].trip].chain
            if block >= 0:
                schedule.blocks.put(block, NULL, 0, NULL)
        for index in range(self.trip_count):
            if schedule.blocks.place[self.trip[index].trip].chain < 0:
                put_block(self, schedule, self.trip[index].trip)
        for index in range(self.duty_count):
            schedule.duties.put(self.duty_id[index], self.duty[index].items, self.duty[index].length, NULL)
        schedule.add_up()
        return 1


cdef inline bint remember(Draft draft, Schedule schedule, int trip) noexcept nogil:
    """Note a trip's neighbours before they change, and say whether they may."""
    cdef int index
    for index in range(draft.trip_count):
        if draft.trip[index].trip == trip:
            return True
    if draft.trip_count == MOST_TRIPS or schedule.blocks.chain[schedule.blocks.place[trip].chain].pinned:
        draft.refused = True
        return False
    draft.trip[draft.trip_count] = OldTrip(trip, schedule.preceding[trip], schedule.following[trip])
    draft.trip_count += 1
    return True


cdef inline void link_all(Draft draft, Schedule schedule, int length) noexcept nogil:
    """Make a block of the trips in the buffer."""
    cdef int at, trip, before = NO_TRIP
    for at in range(length):
        trip = draft.buffer[at]
        if schedule.preceding[trip] != before or (at and schedule.following[before] != trip):
            draft.link(schedule, before, trip)
        before = trip
    draft.link(schedule, before, NO_TRIP)


cdef inline int relief_place(BlockRules buses, int before, int after) noexcept nogil:
    """Where one task ends and the next begins between two trips of a bus."""
    if before == NO_TRIP or after == NO_TRIP:
        return AT_DEPOT
    cdef int wait = layover(buses, before, after)
    if wait > buses.max_layover:
        return AT_DEPOT
    return buses.trip[after].origin if wait >= buses.trip[after].relief else NO_RELIEF


cdef inline bint are_alike(int place, int other) noexcept nogil:
    return place == other != NO_RELIEF


cdef inline int crew_of_both(Schedule schedule, int before, int after) noexcept nogil:
    """The duty in which the task that begins with `after` is right behind the one with `before`, or -1."""
    if after == NO_TRIP:
        return -1
    cdef Place one = schedule.duties.place[schedule.crews.carrier[before]]
    cdef Place other = schedule.duties.place[after]
    return one.chain if (one.chain == other.chain) & (one.at + 1 == other.at) else -1


cdef inline double least_for_change(
    Schedule schedule, int before, int after, const double* weights
) noexcept nogil:
    """What it adds if a crew must change bus between these two tasks."""
    cdef int start = schedule.crews.task[after].start, gap = start - schedule.crews.task[before].end
    return (
        schedule.crews.vehicle_change
        + weights[<int>TASK_OVERLAP] * max(schedule.crews.change_time[start] - gap, 0)
    )


cdef inline bint is_cut(Draft draft, int head) noexcept nogil:
    cdef int index
    for index in range(draft.task_count):
        if draft.task[index].head == head:
            return True
    return False


cdef inline Chain* holder(Draft draft, Schedule schedule, int head) noexcept nogil:
    """The draft of the duty that has a task, which an exchange between the first two may have moved."""
    cdef Chain* own = draft.open(schedule, duty_of(schedule, head))
    if own - draft.duty >= 2 or draft.duty_count < 2 or holds(own, head):
        return own
    return &draft.duty[1 - (own - draft.duty)]


cdef inline bint holds(const Chain* duty, int head) noexcept nogil:
    cdef int at = position(duty, head)
    return at < duty.length and duty.items[at] == head


cdef inline void drop(Chain* duty, int head) noexcept nogil:
    cdef int at = position(duty, head)
    if at < duty.length and duty.items[at] == head:
        duty.length -= 1
        memmove(duty.items + at, duty.items + at + 1, (duty.length - at) * sizeof(int))


cdef inline void admit(Chain* duty, int head) noexcept nogil:
    cdef int at = position(duty, head)
    memmove(duty.items + at + 1, duty.items + at, (duty.length - at) * sizeof(int))
    duty.items[at] = head
    duty.length += 1


cdef inline void charge(Joint* total, Schedule schedule, int before, int after, int sign) noexcept nogil:
    cdef Joint found = joint(schedule.buses, before, after)
    total.cost += sign * (found.cost + departure(schedule.buses, before, after))
    total.lack += sign * found.lack
    total.stays += sign * found.stays


cdef int put_block(Draft draft, Schedule schedule, int trip) except -1 nogil:
    """Store the block that the links make around this trip."""
    cdef int length = 0, block = schedule.blocks.order[schedule.blocks.count]
    while schedule.preceding[trip] != NO_TRIP:
        trip = schedule.preceding[trip]
    while trip != NO_TRIP:
        draft.buffer[length] = trip
        length, trip = length + 1, schedule.following[trip]
    schedule.blocks.put(block, draft.buffer, length, NULL)
    schedule.cut_block(block)
    return 0

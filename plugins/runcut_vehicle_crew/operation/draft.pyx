"""Changes that reach from blocks into charges, legs and duties, priced from what they touch."""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memmove

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.solution cimport (
    Splice,
    caps_penalty,
    charge_caps,
    position,
    rate_below,
    splice,
    weigh,
)
from runcut_kernels.score cimport add, clear, penalised, subtract
from runcut_vehicle_crew.blocks.rules cimport NO_TRIP, BlockRules, Joint, chosen_joint, joint_via, option
from runcut_vehicle_crew.operation.buses cimport Sequel
from runcut_vehicle_crew.operation.journal cimport undo
from runcut_vehicle_crew.operation.legs cimport NONE, Legs
from runcut_vehicle_crew.violations cimport TRIP_OVERLAP

import numpy as np


cdef class Draft:
    """A change to an operation that can be priced, and then made or discarded."""

    def __cinit__(self, int trips, int kinds):
        cdef int index
        self.storage = (
            np.empty((2, trips + 1), dtype=np.int32), np.empty((MOST_DUTIES + 2, MOST_LEGS), dtype=np.int32),
            np.empty((trips + 2) * sizeof(Seam) // sizeof(int), dtype=np.int32), np.zeros((2, kinds + 1)),
        )
        self.buffer, self.seam = ints(self.storage[1]), <Seam*>ints(self.storage[2])
        for index in range(2):
            self.block[index].items = ints(self.storage[0][index])
            self.block[index].rating.counts = doubles(self.storage[3][index])
        for index in range(MOST_DUTIES):
            self.duty[index].items = self.buffer + (index + 2) * MOST_LEGS

    cdef void begin(self, int dice, bint follow) noexcept nogil:
        self.refused = self.block_count = self.seam_count = self.duty_count = self.leg_count = 0
        self.dice, self.follow, self.forced_trip = dice, follow, NO_TRIP

    cdef Chain* open_block(self, Operation operation, int block, int kind) noexcept nogil:
        cdef const Chain* source = &operation.blocks.chain[block]
        cdef Chain* copy = &self.block[self.block_count]
        self.block_id[self.block_count], copy.length, copy.rating.kind = block, source.length, kind
        if source.length:
            memcpy(copy.items, source.items, source.length * sizeof(int))
        self.block_count += 1
        self.refused |= source.pinned
        return copy

    cdef int stage(self, Operation operation) except -1 nogil:
        cdef int index, via
        cdef Chain* block
        cdef const Seam* seam
        operation.buses.journal.is_open, operation.buses.journal.used = True, 0
        find_seams(self, operation)
        if self.refused:
            return 0
        for index in range(self.block_count):
            block = &operation.blocks.chain[self.block_id[index]]
            operation.buses.release(block.items, block.length)
        for index in range(self.seam_count):
            seam = &self.seam[index]
            via = self.forced_via if seam.before == self.forced_trip else -1
            if via < 0 and self.dice & TO_CHARGERS and seam.before != NO_TRIP and seam.after != NO_TRIP:
                via = best_charger(operation.buses.rules, seam)
            operation.buses.link(seam.before, seam.after, seam.kind, via)
        for index in range(self.block_count):
            block = &self.block[index]
            operation.buses.plan_charges(
                block.items, block.length, (self.dice >> 3 + 2 * index & 3) / 3.0, self.dice & EARLY
            )
            operation.buses.rate(block.items, block.length, block.rating.counts, &block.rating)
        if operation.duties is not None:
            recut(self, operation, operation.legs)
        return 0

    cdef int price(self, Operation operation, Score* change, Bar bar) except -1 nogil:
        cdef Rating rating
        cdef const Chain* old
        cdef int index, tally = 0, count = 0
        clear(change)
        if self.refused:
            change.cost = INFINITY
            return 0
        for index in range(self.block_count):
            old = &operation.blocks.chain[self.block_id[index]]
            exchange(change, &self.block[index].rating, &old.rating)
            weigh(operation.blocks, &self.block[index].rating, 1)
            weigh(operation.blocks, &old.rating, -1)
            tally += self.block[index].rating.tally - old.rating.tally
            count += (self.block[index].length > 0) - (old.length > 0)
        charge_caps(operation.blocks, tally, count, change)
        count = 0
        # From here on, the height is what the duties have left to spend.
        if bar.weights != NULL and self.duty_count:
            bar.height += caps_penalty(operation.duties, bar.weights) - penalised(change, bar.weights)
            for index in range(self.duty_count):
                bar.height += penalised(
                    &operation.duties.chain[self.duty_id[index]].rating.score, bar.weights
                )
                bar.height -= operation.duties.rules.least_cost * (self.duty[index].length > 0)
        for index in range(self.duty_count):
            if bar.weights != NULL and bar.height < 0:
                change.cost = INFINITY
                break
            old = &operation.duties.chain[self.duty_id[index]]
            rate_duty(self, operation, index, &rating, bar)
            if bar.weights != NULL and self.duty[index].length:
                bar.height -= penalised(&rating.score, bar.weights) - operation.duties.rules.least_cost
            exchange(change, &rating, &old.rating)
            weigh(operation.duties, &rating, 1)
            weigh(operation.duties, &old.rating, -1)
            count += (self.duty[index].length > 0) - (old.length > 0)
        if self.duty_count:
            charge_caps(operation.duties, 0, count, change)
        return 0

    cdef void discard(self, Operation operation) noexcept nogil:
        undo(&operation.buses.journal)
        operation.buses.journal.is_open = False

    cdef int commit(self, Operation operation) except -1 nogil:
        cdef Rating rating
        cdef int index
        if self.refused:
            self.discard(operation)
            return 0
        operation.buses.journal.is_open = False
        for index in range(self.block_count):
            operation.blocks.put(
                self.block_id[index], self.block[index].items, self.block[index].length,
                &self.block[index].rating
            )
        for index in range(self.duty_count):
            rate_duty(self, operation, index, &rating, Bar(NULL, 0), False)
            operation.duties.put(
                self.duty_id[index], self.duty[index].items, self.duty[index].length, &rating
            )
        operation.add_up()
        return 1


cdef inline void exchange(Score* change, const Rating* new, const Rating* old) noexcept nogil:
    add(change, &new.score)
    subtract(change, &old.score)


cdef void find_seams(Draft draft, Operation operation) noexcept nogil:
    """It refuses joints that a bus cannot make, unless the blocks had such already."""
    cdef const Sequel* sequel = operation.buses.sequel
    cdef const Chain* block
    cdef double lack = 0
    cdef int index, at, before, after, kind
    cdef bint is_new, moves
    for index in range(draft.block_count):
        lack += operation.blocks.chain[draft.block_id[index]].rating.score.broken[<int>TRIP_OVERLAP]
    for index in range(draft.block_count):
        block, kind = &draft.block[index], draft.block[index].rating.kind
        for at in range(block.length + 1 if block.length else 0):
            before, after = (
                block.items[at - 1] if at else NO_TRIP, block.items[at] if at < block.length else NO_TRIP
            )
            is_new = sequel[before].following != after if at else sequel[after].preceding != NO_TRIP
            moves = at > 0 and sequel[before].kind != kind
            if (
                is_new or moves or (at > 0 and before == draft.forced_trip)
                or (after != NO_TRIP and sequel[after].kind != kind)
            ):
                if lack == 0 and chosen_joint(operation.buses.rules, before, after, kind).lack:
                    draft.refused = True
                    return
                draft.seam[draft.seam_count] = Seam(before, after, kind, NONE, NONE, is_new, moves)
                draft.seam_count += 1


cdef int best_charger(BlockRules rules, const Seam* seam) noexcept nogil:
    """The legal place to stand that gives the most energy, or -1."""
    cdef int index = 0, best = -1, via = option(rules, seam.before, seam.after, seam.kind, 0)
    cdef double energy, most = 0
    cdef Joint found
    while via >= 0 and rules.kind[seam.kind].battery:
        if rules.power[via] > 0:
            found = joint_via(rules, seam.before, seam.after, seam.kind, via)
            energy = rules.power[via] * (
                rules.start[seam.after] - rules.end[seam.before] - 2 * (found.there + found.back)
            )
            if found.lack == 0 and energy > most:
                best, most = via, energy
        index += 1
        via = option(rules, seam.before, seam.after, seam.kind, index)
    return best


cdef int recut(Draft draft, Operation operation, Legs legs) except -1 nogil:
    """Replace the legs at the seams. Each stays with the crew of its first stretch of a trip."""
    cdef Seam* seam
    cdef int index
    for index in range(draft.seam_count):
        seam = &draft.seam[index]
        if seam.before != NO_TRIP:
            seam.giver = seam.taker = operation.duties.place[legs.head[legs.slots[seam.before].last]].chain
            drop(draft, operation, legs.head[legs.slots[seam.before].run_out])
        if seam.after != NO_TRIP:
            seam.taker = operation.duties.place[legs.head[legs.slots[seam.after].first]].chain
            seam.giver = seam.giver if seam.before != NO_TRIP else seam.taker
            drop(draft, operation, legs.head[legs.slots[seam.after].stand])
            drop(draft, operation, legs.head[legs.slots[seam.after].run_in])
    for index in range(draft.seam_count):
        legs.join(draft.seam[index].before, draft.seam[index].after)
    for index in range(draft.seam_count):
        cut_around(draft, operation, legs, &draft.seam[index])
    for index in range(draft.leg_count):
        admit(draft, open_duty(draft, operation, draft.leg[index].duty), draft.leg[index].head)
    for index in range(draft.seam_count if draft.follow else 0):
        seam = &draft.seam[index]
        if seam.is_new and seam.before != NO_TRIP and seam.after != NO_TRIP and not draft.refused:
            stay_on(draft, operation, legs, seam)
    return 0


cdef int cut_around(Draft draft, Operation operation, Legs legs, const Seam* seam) except -1 nogil:
    cdef int head, slot, duty, stand = NONE, last
    if seam.before == NO_TRIP:
        head = legs.head_of(legs.slots[seam.after].first)
        head = legs.head_of(legs.slot[head].previous) if legs.slot[head].previous != NONE else head
    else:
        head = legs.head_of(legs.slots[seam.before].first if seam.moves else legs.slots[seam.before].last)
    if seam.after == NO_TRIP:
        last = legs.slots[seam.before].run_out
    else:
        last, stand = legs.slots[seam.after].first, legs.slots[seam.after].stand
    while head != NONE and head <= last:
        duty, slot = NONE, head
        while True:  # through the leg's moves, while they still have their old heads
            if legs.row[slot].route != NONE and not is_fresh(draft, head):
                duty = operation.duties.place[legs.head[slot]].chain if duty == NONE else duty
                drop(draft, operation, legs.head[slot])
            if legs.slot[slot].cut:
                break
            slot = legs.slot[slot].next
        if not is_fresh(draft, head):
            if duty == NONE:
                duty = crew_for(operation, seam, head, legs.slot[head].trip == seam.after)
            legs.cut(head)
            add_leg(draft, head, duty)
        head = legs.slot[slot].next
    if stand != NONE and legs.slot[stand].present:
        add_leg(draft, stand, crew_for(operation, seam, stand, draft.follow or draft.dice & STAND_FORWARD))
    return 0


cdef inline int crew_for(Operation operation, const Seam* seam, int head, bint forward) noexcept nogil:
    """The duty of a leg that has no trip."""
    if not seam.is_new and operation.duties.place[head].chain >= 0:
        return operation.duties.place[head].chain
    return seam.taker if forward else seam.giver


cdef inline void add_leg(Draft draft, int head, int duty) noexcept nogil:
    draft.refused |= draft.leg_count == MOST_LEGS or duty < 0
    if not draft.refused:
        draft.leg[draft.leg_count] = Leg(head, duty)
        draft.leg_count += 1


cdef inline bint is_fresh(Draft draft, int head) noexcept nogil:
    cdef int index
    for index in range(draft.leg_count):
        if draft.leg[index].head == head:
            return True
    return False


cdef Chain* open_duty(Draft draft, Operation operation, int duty) noexcept nogil:
    """If it refuses the draft, it returns some other duty's copy."""
    cdef int index
    for index in range(draft.duty_count):
        if draft.duty_id[index] == duty:
            return &draft.duty[index]
    draft.refused |= duty < 0 or draft.duty_count == MOST_DUTIES
    draft.refused = (
        draft.refused or operation.duties.chain[duty].pinned
        or operation.duties.chain[duty].length >= MOST_LEGS
    )
    if draft.refused:
        draft.duty[0].length = 0
        return draft.duty
    cdef Chain* copy = &draft.duty[draft.duty_count]
    if operation.duties.summaries is not None:
        operation.duties.summaries.c_forget(operation.duties.chain, duty)
    draft.duty_id[draft.duty_count], copy.length = duty, operation.duties.chain[duty].length
    memcpy(copy.items, operation.duties.chain[duty].items, copy.length * sizeof(int))
    draft.duty_count += 1
    return copy


cdef inline void drop(Draft draft, Operation operation, int head) noexcept nogil:
    cdef Chain* duty = open_duty(draft, operation, operation.duties.place[head].chain)
    cdef int at = position(duty, head)
    if at < duty.length and duty.items[at] == head:
        duty.length -= 1
        memmove(duty.items + at, duty.items + at + 1, (duty.length - at) * sizeof(int))


cdef inline void admit(Draft draft, Chain* duty, int head) noexcept nogil:
    cdef int at = position(duty, head)
    draft.refused |= duty.length + 1 >= MOST_LEGS
    if not draft.refused:
        memmove(duty.items + at + 1, duty.items + at, (duty.length - at) * sizeof(int))
        duty.items[at], duty.length = head, duty.length + 1


cdef inline Chain* holder(Draft draft, Operation operation, int head) noexcept nogil:
    cdef int index, at
    for index in range(draft.duty_count):
        at = position(&draft.duty[index], head)
        if at < draft.duty[index].length and draft.duty[index].items[at] == head:
            return &draft.duty[index]
    return open_duty(draft, operation, operation.duties.place[head].chain)


cdef void stay_on(Draft draft, Operation operation, Legs legs, const Seam* seam) noexcept nogil:
    """The crew that brings the bus takes over the rest of the day of the one that was to drive on."""
    cdef int own = legs.head[legs.slots[seam.before].last], onward = legs.head[legs.slots[seam.after].first]
    if onward == own:
        onward = <int>legs.row[own].follower
        if onward == NONE or operation.duties.place[onward].chain != seam.taker:
            return
    cdef Chain* one = holder(draft, operation, own)
    cdef Chain* other = holder(draft, operation, onward)
    if one == other or one.length + other.length >= MOST_LEGS or draft.refused:
        return
    cdef int cut = position(one, legs.slots[seam.before].run_out + 1)
    cdef int other_cut = position(other, min(onward, legs.slots[seam.after].stand))
    cdef int length = splice(
        draft.buffer, one, cut, one.length, other.items + other_cut, other.length - other_cut
    )
    other.length = splice(
        draft.buffer + length, other, other_cut, other.length, one.items + cut, one.length - cut
    )
    one.length = length
    memcpy(one.items, draft.buffer, length * sizeof(int))
    memcpy(other.items, draft.buffer + length, other.length * sizeof(int))


cdef int rate_duty(
    Draft draft, Operation operation, int index, Rating* rating, Bar bar, bint borrows=True
) except -1 nogil:
    """What duties remember of their beginnings and ends holds up to the first leg that is new.

    It `borrows` the end of whichever duty has its last leg, which is right only until one of them has
    changed.
    """
    cdef const Chain* new = &draft.duty[index]
    cdef const Chain* old = &operation.duties.chain[draft.duty_id[index]]
    cdef int first = 0, last = 0, id = draft.duty_id[index], donor = id
    while (
        first < min(new.length, old.length) and new.items[first] == old.items[first]
        and not is_fresh(draft, new.items[first])
    ):
        first += 1
    if borrows and new.length and operation.duties.place[new.items[new.length - 1]].chain >= 0:
        donor = operation.duties.place[new.items[new.length - 1]].chain
        old = &operation.duties.chain[donor]
    while (
        first + last < new.length and last < old.length
        and new.items[new.length - 1 - last] == old.items[old.length - 1 - last]
    ):
        if is_fresh(draft, new.items[new.length - 1 - last]):
            break
        last += 1
    cdef Splice pieces = Splice(id, first, new.items + first, new.length - first - last, donor, last, 0)
    return rate_below(operation.duties, &pieces, rating, bar)

"""Cuts buses' days into legs, and keeps the table that the duties' rules read."""

from runcut_kernels.arrays cimport doubles, frozen, ints
from runcut_kernels.generator cimport scrambled
from runcut_vehicle_crew.blocks.rules cimport NO_TRIP, Joint, chosen_joint
from runcut_vehicle_crew.operation.journal cimport save, set_int

import numpy as np

cdef enum:
    DAY = 1440


cdef class Legs:
    """The slots of all trips, as `buses` run them."""

    def __cinit__(self, Buses buses not None, layout):
        if layout.instance is not buses.rules.instance:
            raise ValueError("the buses and the layout are for different instances")
        instance = buses.rules.instance
        self.table, self.size = frozen(layout.table.copy()), layout.size
        self.storage = layout.moves.copy(), np.arange(self.size, dtype=np.int32), layout
        self.slot, self.head, self.row = (
            <Slot*>ints(self.storage[0]), ints(self.storage[1]), <Row*>doubles(self.table)
        )
        self.slots, self.relief, self.park = (
            <Slots*>ints(layout.slots), ints(instance.relief), ints(layout.park)
        )
        self.relief_wait = ints(layout.relief_wait)
        self.buses, self.unattended = (
            buses, -1 if instance.rules.unattended is None else instance.rules.unattended
        )

    def serve(self, DeclaredRules rules not None):
        """From now on, keep these rules' carriers, times and signatures up to date."""
        if self.rules is not None or rules.size != self.size:
            raise ValueError("the legs serve one set of rules, with an item for each slot")
        self.rules, rules.carrier = rules, self.head
        rules.storage.append(self.storage)

    @property
    def heads(self):
        """The head of each slot's leg."""
        return self.storage[1].copy()

    @property
    def present(self):
        """For each slot, whether some bus has it."""
        return self.storage[0][:, 7] > 0

    cdef int join(self, int before, int after) except -1 nogil:
        cdef int kind = self.buses.sequel[before if before != NO_TRIP else after].kind
        cdef int depot = self.buses.rules.kind[kind].depot, last = NONE, slot
        cdef Joint joint = self.buses.sequel[before].joint if before != NO_TRIP else chosen_joint(
            self.buses.rules, NO_TRIP, after, kind
        )
        cdef int here = joint.via, time
        if before != NO_TRIP:
            last, slot, time = (
                self.slots[before].last, self.slots[before].run_out, self.buses.rules.end[before]
            )
            here = self.buses.rules.trip[before].destination
            set_move(self, slot, joint.there > 0, time, time + joint.there)
            if joint.there > 0:
                connect(self, last, slot, here, here, depot, not self.buses.rules.by_tasks)
                last, here = slot, joint.via
        if after == NO_TRIP:
            return connect(self, last, NONE, here, depot, depot, True)
        slot, time = self.slots[after].run_in, self.buses.rules.start[after]
        set_move(self, slot, joint.back > 0, time - joint.back, time)
        set_move(self, self.slots[after].stand, False, 0, 0)
        if joint.back > 0:
            here, time = self.buses.rules.trip[after].origin, here
            connect(self, slot, self.slots[after].first, here, here, depot, not self.buses.rules.by_tasks)
            here = time
        else:
            slot = self.slots[after].first
        if last == NONE:
            save(&self.buses.journal, &self.slot[slot], sizeof(Slot))
            self.slot[slot].previous, self.slot[slot].origin = NONE, depot
            return 0
        connect(self, last, slot, here, joint.via, depot if joint.pulls_in else NONE, True)
        if self.slot[last].cut and self.unattended >= 0 and not joint.pulls_in and not self.park[joint.via]:
            add_stand(self, last, self.slots[after].stand, depot)
        return 0

    cdef int head_of(self, int slot) noexcept nogil:
        while self.slot[slot].previous != NONE and not self.slot[self.slot[slot].previous].cut:
            slot = self.slot[slot].previous
        return slot

    cdef int cut(self, int head) except -2 nogil:
        cdef int slot = head, trip
        cdef uint64_t signature = head
        cdef Row* row
        while True:
            row, trip = &self.row[slot], self.slot[slot].trip
            save(&self.buses.journal, &row.inner, 2 * sizeof(double))
            row.inner = NONE if self.slot[slot].cut else self.slot[slot].next
            row.inner_start = (
                row.move_end if self.slot[slot].cut else self.row[self.slot[slot].next].move_start
            )
            signature = mixed(signature, &row.move_start, 6)
            set_int(&self.buses.journal, &self.head[slot], head)
            if slot == self.slots[trip].first:
                stand_in(self, self.slots[trip].stand, head)
                stand_in(self, self.slots[trip].run_in, head)
            if slot == self.slots[trip].last:
                stand_in(self, self.slots[trip].run_out, head)
            if self.slot[slot].cut:
                break
            slot = self.slot[slot].next
        row = &self.row[head]
        save(&self.buses.journal, &row.start, 8 * sizeof(double))
        row.start, row.origin, row.is_stand = row.move_start, self.slot[head].origin, 0
        row.end, row.destination, row.last_place = (
            self.row[slot].move_end, self.slot[slot].destination, self.row[slot].place
        )
        row.follower = self.slot[slot].next if self.slot[slot].stand == NONE else self.slot[slot].stand
        row.depot = self.buses.rules.kind[self.buses.sequel[trip].kind].depot
        self.publish(head, signature)
        return self.slot[slot].next

    cdef int publish(self, int head, uint64_t signature) except -1 nogil:
        if self.rules is not None:
            save(&self.buses.journal, &self.rules.signature[head], sizeof(uint64_t))
            self.rules.signature[head] = scrambled(mixed(signature, &self.row[head].start, 8))
            set_int(&self.buses.journal, &self.rules.start[head], <int>self.row[head].start)
            set_int(&self.buses.journal, &self.rules.end[head], <int>self.row[head].end)
        return 0

    cdef int cut_block(self, const int* trips, int length) except -1 nogil:
        cdef int at, head
        for at in range(length + 1):
            self.join(trips[at - 1] if at else NO_TRIP, trips[at] if at < length else NO_TRIP)
        head = (
            self.slots[trips[0]].run_in
            if self.slot[self.slots[trips[0]].run_in].present else self.slots[trips[0]].first
        )
        while head != NONE:
            head = self.cut(head)
        return 0

    cdef void copy_trip(self, Legs other, int trip) noexcept nogil:
        cdef int slot = self.slots[trip].first
        while slot != NONE:
            copy_slot(self, other, slot)
            slot = self.slot[slot].after
        copy_slot(self, other, self.slots[trip].stand)
        copy_slot(self, other, self.slots[trip].run_in)
        copy_slot(self, other, self.slots[trip].run_out)


cdef inline void copy_slot(Legs legs, Legs other, int slot) noexcept nogil:
    legs.slot[slot], legs.row[slot], legs.head[slot] = other.slot[slot], other.row[slot], other.head[slot]
    if legs.rules is not None:
        legs.rules.signature[slot] = other.rules.signature[slot]
        legs.rules.start[slot], legs.rules.end[slot] = other.rules.start[slot], other.rules.end[slot]


cdef inline uint64_t mixed(uint64_t signature, const double* numbers, int count) noexcept nogil:
    cdef int at
    for at in range(count):
        signature = (signature + <long long>numbers[at]) * 0x9E3779B97F4A7C15ULL
        signature ^= signature >> 29
    return signature


cdef inline int stand_in(Legs legs, int slot, int head) except -1 nogil:
    return 0 if legs.slot[slot].present else set_int(&legs.buses.journal, &legs.head[slot], head)


cdef inline int set_move(Legs legs, int slot, bint present, int start, int end) except -1 nogil:
    set_int(&legs.buses.journal, <int*>&legs.slot[slot].present, present)
    if present:
        save(&legs.buses.journal, &legs.row[slot], 2 * sizeof(double))
        legs.row[slot].move_start, legs.row[slot].move_end = start, end
    return 0


cdef int connect(
    Legs legs, int move, int next, int arrival, int place, int depot, bint may_cut
) except -1 nogil:
    """Say what lies between two moves: a stand at `place`, reached in no time from `arrival`.

    A crew that leaves at once does so at the first of the two that has reliefs.
    """
    cdef Slot* own = &legs.slot[move]
    cdef const Row* row = &legs.row[move]
    cdef int start = <int>(row.move_end if next == NONE else legs.row[next].move_start)
    cdef int length = start - <int>row.move_end
    save(&legs.buses.journal, own, sizeof(Slot))
    save(&legs.buses.journal, &legs.row[move].place, sizeof(double))
    legs.row[move].place, own.next, own.stand = place, next, NONE
    own.destination = arrival if legs.relief[arrival] and not legs.buses.rules.by_tasks else place
    own.cut = may_cut and (
        place == depot or legs.relief[place] and length >= legs.relief_wait[(start + 7 * DAY) % DAY]
    )
    if next == NONE:
        return 0
    if not legs.buses.rules.by_tasks and (row.move_start == row.move_end or legs.row[next].move_end == start):
        own.cut &= place == depot and length > 0  # a piece must drive
    save(&legs.buses.journal, &legs.slot[next], sizeof(Slot))
    legs.slot[next].previous, legs.slot[next].origin = move, place if length > 0 else own.destination
    return 0


cdef int add_stand(Legs legs, int move, int slot, int depot) except -1 nogil:
    """Whoever brings the bus leaves it `unattended` before the stand ends,
    or the next takes it so much after.
    """
    cdef double start = legs.row[move].move_end, end = legs.row[legs.slot[move].next].move_start
    cdef double place = legs.row[move].place
    if end - start <= legs.unattended:
        return 0
    set_move(legs, slot, True, 0, 0)
    set_int(&legs.buses.journal, &legs.head[slot], slot)
    save(&legs.buses.journal, &legs.row[slot], sizeof(Row))
    legs.slot[move].stand = slot
    legs.row[slot] = Row(
        start, start, NONE, place, NONE, start, start + legs.unattended,
        place if legs.unattended else legs.slot[move].destination, end - legs.unattended, place, place,
        legs.slot[move].next, depot, 1,
    )
    return legs.publish(slot, mixed(slot, &legs.row[slot].move_start, 6))

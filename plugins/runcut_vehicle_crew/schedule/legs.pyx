"""Cuts buses' days into legs, and keeps the table that the duties' rules read."""

from runcut_kernels.arrays cimport doubles, frozen, ints
from runcut_kernels.generator cimport scrambled
from runcut_vehicle_crew.blocks.rules cimport NO_TRIP, Connection, Trip, chosen_connection
from runcut_vehicle_crew.duties.outline cimport Leg
from runcut_vehicle_crew.duties.rows cimport LEG_COLUMNS, MOVE_COLUMNS, NONE
from runcut_vehicle_crew.schedule.journal cimport save, set_int

import numpy as np

cdef enum:
    DAY = 1440

ctypedef struct Stand:  # what lies between two moves
    int arrival  # where the first ends. A run of no minutes may lead on from there.
    int place
    int slot  # or NONE
    int depot
    bint at_depot, may_cut


cdef class Legs:
    """The slots of all trips, as `buses` run them."""

    def __cinit__(self, Buses buses not None, layout):
        if layout.instance is not buses.rules.instance:
            raise ValueError("the buses and the layout are for different instances")
        instance = buses.rules.instance
        self.buses = buses
        self.size = layout.size
        self.table = frozen(layout.table.copy())
        self.arrays = {
            "moves": layout.moves.copy(), "heads": np.arange(self.size, dtype=np.int32), "": layout
        }
        self.slot = <Slot*>ints(self.arrays["moves"].view(np.int32))
        self.head = ints(self.arrays["heads"])
        self.row = <Row*>doubles(self.table)
        self.slots = <Slots*>ints(layout.slots.view(np.int32))
        self.relief = ints(instance.relief)
        self.park = ints(instance.park)
        self.relief_wait = ints(layout.relief_wait)
        self.unattended = -1 if instance.rules.unattended is None else instance.rules.unattended

    def serve(self, OutlinedRules rules not None):
        """From now on, keep these rules' carriers, times, signatures and outlines up to date."""
        if self.rules is not None or rules.size != self.size or rules.rows != self.row:
            raise ValueError("the legs serve one set of rules, which is on their own table")
        self.rules = rules
        rules.carrier = self.head
        rules.storage.append(self.arrays)

    @property
    def heads(self):
        """The head of each slot's leg."""
        return self.arrays["heads"].copy()

    @property
    def present(self):
        """For each slot, whether some bus has it."""
        return self.arrays["moves"]["present"] > 0

    cdef int retime(self, int trip) except -1 nogil:
        cdef int shift = self.buses.trip[trip].shift
        cdef int slot = self.slots[trip].first
        while slot != NONE:
            set_move(self, slot, self.slot[slot].start + shift, self.slot[slot].end + shift)
            slot = self.slot[slot].after
        return 0

    cdef int join(self, int before, int after) except -1 nogil:
        cdef int kind = self.buses.sequel[before if before != NO_TRIP else after].kind
        cdef int depot = self.buses.rules.kind[kind].depot
        cdef int last = NONE  # the move before the connection's stand
        cdef int onward = NONE  # and the one after it
        cdef Connection connection
        if before == NO_TRIP:
            connection = chosen_connection(self.buses.rules, NULL, &self.buses.trip[after], kind)
        else:
            connection = self.buses.sequel[before].connection
        cdef Stand stand = Stand(connection.via, connection.via, NONE, depot, connection.pulls_in, True)
        if before != NO_TRIP:
            last = run_out(self, before, &connection, depot)
            if last == self.slots[before].last:
                stand.arrival = self.buses.trip[before].destination
                stand.slot = self.slots[before].stand_out
        if after != NO_TRIP:
            onward = run_in(self, after, &connection, depot)
            if onward == self.slots[after].first:
                stand.slot = self.slots[after].stand_first
            elif stand.slot == NONE:
                stand.slot = self.slots[after].stand_in
        if last != NONE:
            return connect(self, last, onward, stand)
        save(&self.buses.journal, &self.slot[onward], sizeof(Slot))
        self.slot[onward].previous = NONE
        self.slot[onward].origin = depot
        return 0

    cdef int head_of(self, int slot) noexcept nogil:
        while self.slot[slot].previous != NONE and not self.slot[self.slot[slot].previous].cut:
            slot = self.slot[slot].previous
        return slot

    cdef int cut(self, int head) except -2 nogil:
        cdef int slot = head
        cdef uint64_t signature = head
        cdef const Slot* own
        cdef Row* row
        cdef int left_at = NONE  # A crew leaves at the first relief, where only moves of no minutes follow.
        while True:
            own = &self.slot[slot]
            row = &self.row[slot]
            if row.move_end > row.move_start:
                left_at = NONE
            save(&self.buses.journal, &row.inner, 2 * sizeof(double))
            row.inner = NONE if own.cut else own.next
            row.inner_start = row.move_end if own.cut else self.row[own.next].move_start
            signature = mixed(signature, &row.move_start, MOVE_COLUMNS)
            set_head(self, slot, head)
            if own.cut:
                break
            if left_at == NONE or row.inner_start > row.move_end:
                left_at = relief_after(self, row)
            slot = own.next
        cdef Row* leg = &self.row[head]
        save(&self.buses.journal, &leg.start, LEG_COLUMNS * sizeof(double))
        leg.start = leg.move_start
        leg.origin = self.slot[head].origin
        leg.end = row.move_end
        leg.destination = own.destination if left_at == NONE else left_at
        leg.last_place = row.place
        leg.last_overrun = row.overrun
        leg.follower = own.next if own.stand == NONE else own.stand
        leg.depot = self.buses.rules.kind[self.buses.sequel[own.trip].kind].depot
        leg.is_stand = False
        self.publish(head, signature)
        return own.next

    cdef int publish(self, int head, uint64_t signature) except -1 nogil:
        if self.rules is None:
            return 0
        save(&self.buses.journal, &self.rules.signature[head], sizeof(uint64_t))
        save(&self.buses.journal, &self.rules.legs[head], sizeof(Leg))
        self.rules.signature[head] = scrambled(mixed(signature, &self.row[head].start, LEG_COLUMNS))
        self.rules.read_leg(head)
        set_int(&self.buses.journal, &self.rules.start[head], <int>self.row[head].start)
        return set_int(&self.buses.journal, &self.rules.end[head], <int>self.row[head].end)

    cdef int cut_block(self, const int* trips, int length) except -1 nogil:
        cdef int at, head
        for at in range(length):
            self.retime(trips[at])
        for at in range(length + 1):
            self.join(trips[at - 1] if at else NO_TRIP, trips[at] if at < length else NO_TRIP)
        head = self.slots[trips[0]].run_in
        if not self.slot[head].present:
            head = self.slots[trips[0]].first
        while head != NONE:
            head = self.cut(head)
        return 0

    cdef void copy_trip(self, Legs other, int trip) noexcept nogil:
        cdef const Slots* slots = &self.slots[trip]
        cdef int slot = slots.first
        while slot != NONE:
            copy_slot(self, other, slot)
            slot = self.slot[slot].after
        copy_slot(self, other, slots.stand_in)
        copy_slot(self, other, slots.run_in)
        copy_slot(self, other, slots.stand_first)
        copy_slot(self, other, slots.stand_out)
        copy_slot(self, other, slots.run_out)


cdef inline int relief_after(Legs legs, const Row* row) noexcept nogil:
    """The place of the stand within a leg that follows a move, if it has reliefs, or else NONE."""
    cdef int place = <int>row.place
    cdef int wait = legs.relief_wait[(<int>row.inner_start + 7 * DAY) % DAY]
    if legs.buses.rules.whole_tasks or not legs.relief[place] or row.inner_start - row.move_end < wait:
        return NONE
    return place


cdef inline void copy_slot(Legs legs, Legs other, int slot) noexcept nogil:
    if slot == NONE:
        return
    legs.slot[slot] = other.slot[slot]
    legs.row[slot] = other.row[slot]
    legs.head[slot] = other.head[slot]
    if legs.rules is not None:
        legs.rules.signature[slot] = other.rules.signature[slot]
        legs.rules.legs[slot] = other.rules.legs[slot]
        legs.rules.start[slot] = other.rules.start[slot]
        legs.rules.end[slot] = other.rules.end[slot]


cdef inline uint64_t mixed(uint64_t signature, const double* numbers, int count) noexcept nogil:
    cdef int at
    for at in range(count):
        signature = (signature + <long long>numbers[at]) * 0x9E3779B97F4A7C15ULL
        signature ^= signature >> 29
    return signature


cdef inline int set_head(Legs legs, int slot, int head) except -1 nogil:
    """A trip's first and last stretch also stand for its absent slots on their side."""
    cdef const Slots* slots = &legs.slots[legs.slot[slot].trip]
    if slot == slots.first:
        carry_if_absent(legs, slots.stand_in, head)
        carry_if_absent(legs, slots.run_in, head)
        carry_if_absent(legs, slots.stand_first, head)
    if slot == slots.last:
        carry_if_absent(legs, slots.stand_out, head)
        carry_if_absent(legs, slots.run_out, head)
    return set_int(&legs.buses.journal, &legs.head[slot], head)


cdef inline int carry_if_absent(Legs legs, int slot, int head) except -1 nogil:
    if slot == NONE or legs.slot[slot].present:
        return 0
    return set_int(&legs.buses.journal, &legs.head[slot], head)


cdef inline int set_present(Legs legs, int slot, bint present) except -1 nogil:
    if slot == NONE:
        return 0
    return set_int(&legs.buses.journal, <int*>&legs.slot[slot].present, present)


cdef inline int set_move(Legs legs, int slot, int start, int end) except -1 nogil:
    save(&legs.buses.journal, &legs.row[slot], 2 * sizeof(double))
    legs.row[slot].move_start = start
    legs.row[slot].move_end = end
    return set_present(legs, slot, True)


cdef inline int set_overrun(Legs legs, int slot, double overrun) except -1 nogil:
    if legs.row[slot].overrun != overrun:
        save(&legs.buses.journal, &legs.row[slot].overrun, sizeof(double))
        legs.row[slot].overrun = overrun
    return 0


cdef inline Stand terminal(Legs legs, int place, int slot, int depot) noexcept nogil:
    """The stand between a trip and an empty run."""
    return Stand(place, place, slot, depot, place == depot, not legs.buses.rules.whole_tasks)


cdef inline int run_out(Legs legs, int number, const Connection* connection, int depot) except -2 nogil:
    """Lay out the way from a trip to the connection's stand. Returns the move that ends there."""
    cdef const Slots* slots = &legs.slots[number]
    cdef const Trip* trip = &legs.buses.trip[number]
    set_present(legs, slots.stand_out, False)
    if connection.arrives == trip.end:
        set_present(legs, slots.run_out, False)
        return slots.last
    set_move(legs, slots.run_out, connection.arrives - connection.there, connection.arrives)
    connect(legs, slots.last, slots.run_out, terminal(legs, trip.destination, slots.stand_out, depot))
    return slots.run_out


cdef inline int run_in(Legs legs, int number, const Connection* connection, int depot) except -2 nogil:
    """Lay out the way from the connection's stand to a trip. Returns the move that starts there."""
    cdef const Slots* slots = &legs.slots[number]
    cdef const Trip* trip = &legs.buses.trip[number]
    set_present(legs, slots.stand_in, False)
    set_present(legs, slots.stand_first, False)
    if connection.leaves == trip.start:
        set_present(legs, slots.run_in, False)
        return slots.first
    set_move(legs, slots.run_in, connection.leaves, connection.leaves + connection.back)
    set_overrun(legs, slots.run_in, 0)
    connect(legs, slots.run_in, slots.first, terminal(legs, trip.origin, slots.stand_first, depot))
    return slots.run_in


cdef int connect(Legs legs, int move, int onward, Stand stand) except -1 nogil:
    """Say what lies between two moves.

    A crew that leaves at once does so at the first of the stand's two places that has reliefs.
    """
    cdef Slot* own = &legs.slot[move]
    cdef Row* row = &legs.row[move]
    cdef bint has_pieces = not legs.buses.rules.whole_tasks
    cdef int leaves = <int>(row.move_end if onward == NONE else legs.row[onward].move_start)
    cdef int length = leaves - <int>row.move_end
    cdef bint is_relief = legs.relief[stand.place] and length >= legs.relief_wait[(leaves + 7 * DAY) % DAY]
    cdef bint relieves_at_once = (
        legs.relief[stand.arrival] and legs.relief_wait[(<int>row.move_end + 7 * DAY) % DAY] == 0
    )
    save(&legs.buses.journal, own, sizeof(Slot))
    save(&legs.buses.journal, &row.place, sizeof(double))
    row.place = stand.place
    own.next = onward
    own.stand = NONE
    own.destination = stand.place
    if has_pieces and (relieves_at_once or stand.arrival == stand.depot):
        own.destination = stand.arrival
    own.cut = stand.may_cut and (stand.at_depot or is_relief)
    if onward == NONE:
        return 0
    if row.move_start == row.move_end or legs.row[onward].move_end == leaves:
        own.cut &= stand.at_depot and length > 0  # A piece must drive.
    save(&legs.buses.journal, &legs.slot[onward], sizeof(Slot))
    legs.slot[onward].previous = move
    legs.slot[onward].origin = stand.place if length > 0 else own.destination
    if legs.row[onward].route == NONE:  # An empty run that leaves at once is as late as its trip.
        set_overrun(legs, onward, row.overrun * (length == 0 and row.route != NONE))
    if own.cut and 0 <= legs.unattended < length and not (stand.at_depot or legs.park[stand.place]):
        add_stand(legs, move, stand)
    return 0


cdef int add_stand(Legs legs, int move, Stand stand) except -1 nogil:
    """Whoever brings the bus leaves it `unattended` before the stand ends, or the next takes it so much
    after.
    """
    cdef Row* row = &legs.row[stand.slot]
    set_present(legs, stand.slot, True)
    set_int(&legs.buses.journal, &legs.head[stand.slot], stand.slot)
    save(&legs.buses.journal, row, sizeof(Row))
    legs.slot[move].stand = stand.slot
    row.move_start = row.move_end = row.inner_start = legs.row[move].move_end
    row.overrun = legs.row[move].overrun
    row.inner = NONE
    row.place = row.destination = row.last_place = stand.place
    row.start = row.move_start + legs.unattended
    row.origin = stand.place if legs.unattended else legs.slot[move].destination
    row.follower = legs.slot[move].next
    row.end = legs.row[legs.slot[move].next].move_start - legs.unattended
    row.depot = stand.depot
    row.is_stand = True
    return legs.publish(stand.slot, mixed(stand.slot, &row.move_start, MOVE_COLUMNS))

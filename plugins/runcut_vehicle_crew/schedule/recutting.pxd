# What a draft's new connections do to the legs around them, and to the duties that hold those.
from libc.string cimport memcpy, memmove

from runcut_kernels.chains.solution cimport Chain, Splice, position, splice
from runcut_vehicle_crew.blocks.rules cimport NO_TRIP
from runcut_vehicle_crew.duties.filter cimport DutyFilter
from runcut_vehicle_crew.duties.rows cimport NONE
from runcut_vehicle_crew.schedule.legs cimport Legs, Slots, earliest_slot
from runcut_vehicle_crew.schedule.halves cimport Halves

cdef enum:
    MOST_DUTIES = 32
    MOST_LEGS = 512  # of a duty, and of those that change

cdef enum Crews:  # what they do at new connections
    KEEP_TRIPS, FOLLOW_BUSES, ARE_DEALT_ANEW

ctypedef struct NewConnection:
    int before, after, kind
    int giver, taker  # the duties of the two trips' nearest stretches
    bint relinks  # the trips were not linked
    bint changes_trip  # `before` changes its kind or its shift

ctypedef struct NewLeg:
    int head, duty

ctypedef struct Handover:  # a duty gives away its legs from the slot `low` up to `high`
    int duty, low, high

ctypedef struct Changes:  # a draft's new connections, and the legs and duties that follow from them
    bint refused  # it touches something pinned or too much, or a bus could not do it
    Crews crews
    bint flips_stands
    Handover trade[2]  # what two duties exchange at the end, unless the first has no duty
    int connection_count, duty_count, leg_count
    NewConnection* connection
    int duty_id[<int>MOST_DUTIES]
    Chain duty[<int>MOST_DUTIES]
    NewLeg leg[<int>MOST_LEGS]
    int* buffer  # room for two duties, or for a block


cdef inline int recut(Changes* draft, Halves operation, Legs legs) except -1 nogil:
    """Replace the legs at the new connections. Each stays with the crew of its first stretch of a trip."""
    cdef const NewConnection* new
    cdef int index
    for index in range(draft.connection_count):
        clear_connection(draft, operation, legs, &draft.connection[index])
    for index in range(draft.connection_count):
        if draft.connection[index].changes_trip:
            legs.retime(draft.connection[index].before)
    for index in range(draft.connection_count):
        legs.join(draft.connection[index].before, draft.connection[index].after)
    for index in range(draft.connection_count):
        cut_around(draft, operation, legs, &draft.connection[index])
    if draft.crews == ARE_DEALT_ANEW:
        return 0
    for index in range(draft.leg_count):
        admit(draft, open_duty(draft, operation, draft.leg[index].duty), draft.leg[index].head)
    for index in range(draft.connection_count if draft.crews == FOLLOW_BUSES else 0):
        new = &draft.connection[index]
        if new.relinks and new.before != NO_TRIP and new.after != NO_TRIP and not draft.refused:
            stay_on(draft, operation, legs, new)
    if draft.trade[0].duty != NONE:
        trade(draft, operation, &draft.trade[0], &draft.trade[1])
    return 0


cdef inline int duty_of(Halves operation, int slot) noexcept nogil:
    return operation.duties.place[operation.legs.head[slot]].chain


cdef inline int clear_connection(
    Changes* draft, Halves operation, Legs legs, NewConnection* new
) except -1 nogil:
    """Take the empty runs and the stands of the old connections out of their duties."""
    cdef const Slots* slots
    if new.before != NO_TRIP:
        slots = &legs.slots[new.before]
        new.giver = new.taker = duty_of(operation, slots.last)
        drop_if_present(draft, operation, slots.stand_out)
        drop_if_present(draft, operation, slots.run_out)
    if new.after != NO_TRIP:
        slots = &legs.slots[new.after]
        new.taker = duty_of(operation, slots.first)
        if new.before == NO_TRIP:
            new.giver = new.taker
        drop_if_present(draft, operation, slots.stand_in)
        drop_if_present(draft, operation, slots.run_in)
        drop_if_present(draft, operation, slots.stand_first)
    return 0


cdef inline int cut_around(
    Changes* draft, Halves operation, Legs legs, const NewConnection* new
) except -1 nogil:
    cdef int head, last
    if new.before == NO_TRIP:
        head = legs.slots[new.after].run_in
        if not legs.slot[head].present:
            head = legs.slots[new.after].first
    else:
        head = legs.head_of(legs.slots[new.before].first if new.changes_trip else legs.slots[new.before].last)
    last = legs.slots[new.before].run_out if new.after == NO_TRIP else legs.slots[new.after].first
    while head != NONE and head <= last:
        head = renew_leg(draft, operation, legs, new, head)
    if new.before != NO_TRIP:
        add_stand(draft, operation, new, legs.slots[new.before].stand_out, draft.flips_stands)
    if new.after != NO_TRIP:
        add_stand(draft, operation, new, legs.slots[new.after].stand_in, not draft.flips_stands)
        add_stand(draft, operation, new, legs.slots[new.after].stand_first, not draft.flips_stands)
    return 0


cdef inline int renew_leg(
    Changes* draft, Halves operation, Legs legs, const NewConnection* new, int head
) except -2 nogil:
    """Cut a leg anew, unless that is done, and return the next one's head."""
    cdef bint is_done = is_fresh(draft, head)
    cdef int duty = NONE
    cdef int slot = head
    while True:  # The leg's moves still have their old heads.
        if legs.row[slot].route != NONE and not is_done:
            if duty == NONE:
                duty = duty_of(operation, slot)
            drop(draft, operation, legs.head[slot])
        if legs.slot[slot].cut:
            break
        slot = legs.slot[slot].next
    if not is_done:
        if duty == NONE:
            duty = crew_for(operation, new, head, legs.slot[head].trip == new.after)
        legs.cut(head)
        add_leg(draft, head, duty)
    return legs.slot[slot].next


cdef inline void add_stand(
    Changes* draft, Halves operation, const NewConnection* new, int slot, bint to_taker
) noexcept nogil:
    if slot != NONE and operation.legs.slot[slot].present:
        add_leg(draft, slot, crew_for(operation, new, slot, to_taker))


cdef inline int crew_for(Halves operation, const NewConnection* new, int head, bint to_taker) noexcept nogil:
    """The duty of a leg that has no trip."""
    if not new.relinks and operation.duties.place[head].chain >= 0:
        return operation.duties.place[head].chain
    return new.taker if to_taker else new.giver


cdef inline void add_leg(Changes* draft, int head, int duty) noexcept nogil:
    draft.refused |= draft.leg_count == MOST_LEGS or duty < 0
    if not draft.refused:
        draft.leg[draft.leg_count] = NewLeg(head, duty)
        draft.leg_count += 1


cdef inline bint is_fresh(Changes* draft, int head) noexcept nogil:
    cdef int index
    for index in range(draft.leg_count):
        if draft.leg[index].head == head:
            return True
    return False


cdef inline Chain* open_duty(Changes* draft, Halves operation, int duty) except NULL nogil:
    """The draft's copy of a duty. If that refuses the draft, it is some other duty's copy."""
    cdef const Chain* duties = operation.duties.chain
    cdef int index
    for index in range(draft.duty_count):
        if draft.duty_id[index] == duty:
            return &draft.duty[index]
    if duty < 0 or draft.duty_count == MOST_DUTIES or duties[duty].pinned or duties[duty].length >= MOST_LEGS:
        draft.refused = True
    if draft.refused:
        draft.duty[0].length = 0
        return draft.duty
    if operation.duties.summaries is not None:
        operation.duties.summaries.c_forget(duties, duty)
    if operation.duties.filter is not None:
        (<DutyFilter>operation.duties.filter).remember(duties, duty)
    cdef Chain* copy = &draft.duty[draft.duty_count]
    draft.duty_id[draft.duty_count] = duty
    draft.duty_count += 1
    copy.length = duties[duty].length
    if copy.length:
        memcpy(copy.items, duties[duty].items, copy.length * sizeof(int))
    return copy


cdef inline int drop_if_present(Changes* draft, Halves operation, int slot) except -1 nogil:
    if slot != NONE and operation.legs.slot[slot].present:
        drop(draft, operation, operation.legs.head[slot])
    return 0


cdef inline int drop(Changes* draft, Halves operation, int head) except -1 nogil:
    cdef Chain* duty = open_duty(draft, operation, operation.duties.place[head].chain)
    cdef int at = position(duty, head)
    if at < duty.length and duty.items[at] == head:
        duty.length -= 1
        memmove(duty.items + at, duty.items + at + 1, (duty.length - at) * sizeof(int))
    return 0


cdef inline void admit(Changes* draft, Chain* duty, int head) noexcept nogil:
    cdef int at = position(duty, head)
    draft.refused |= duty.length + 1 >= MOST_LEGS
    if not draft.refused:
        memmove(duty.items + at + 1, duty.items + at, (duty.length - at) * sizeof(int))
        duty.items[at] = head
        duty.length += 1


cdef inline int holder(Changes* draft, Halves operation, int head) noexcept nogil:
    """The duty that has a leg, as the draft stands."""
    cdef int index, at
    for index in range(draft.duty_count):
        at = position(&draft.duty[index], head)
        if at < draft.duty[index].length and draft.duty[index].items[at] == head:
            return draft.duty_id[index]
    return operation.duties.place[head].chain


cdef inline int stay_on(
    Changes* draft, Halves operation, Legs legs, const NewConnection* new
) except -1 nogil:
    """The crew that brings the bus takes over the rest of the day of the one that was to drive on."""
    cdef int own = legs.head[legs.slots[new.before].last]
    cdef int onward = legs.head[legs.slots[new.after].first]
    if onward == own:
        onward = <int>legs.row[own].follower
        if onward == NONE or operation.duties.place[onward].chain != new.taker:
            return 0
    cdef Handover given = Handover(
        holder(draft, operation, own), legs.slots[new.before].run_out + 1, legs.size
    )
    cdef Handover taken = Handover(
        holder(draft, operation, onward), min(onward, earliest_slot(&legs.slots[new.after])), legs.size
    )
    return trade(draft, operation, &given, &taken)


cdef inline int trade(
    Changes* draft, Halves operation, const Handover* given, const Handover* taken
) except -1 nogil:
    cdef Chain* one = open_duty(draft, operation, given.duty)
    cdef Chain* other = open_duty(draft, operation, taken.duty)
    if one == other or one.length + other.length >= MOST_LEGS or draft.refused:
        return 0
    cdef int begin = position(one, given.low)
    cdef int end = max(position(one, given.high), begin)
    cdef int other_begin = position(other, taken.low)
    cdef int other_end = max(position(other, taken.high), other_begin)
    cdef int length = splice(
        draft.buffer, one, begin, end, other.items + other_begin, other_end - other_begin
    )
    other.length = splice(
        draft.buffer + length, other, other_begin, other_end, one.items + begin, end - begin
    )
    one.length = length
    memcpy(one.items, draft.buffer, length * sizeof(int))
    memcpy(other.items, draft.buffer + length, other.length * sizeof(int))
    return 0


cdef inline Splice splice_of(Changes* draft, Halves operation, int index, bint borrows) noexcept nogil:
    """A drafted duty from an old prefix and an old suffix, which hold up to the nearest leg that is new.

    It `borrows` the suffix of whichever duty has its last leg. That is right only while no duty has changed.
    """
    cdef const Chain* new = &draft.duty[index]
    cdef const Chain* old = &operation.duties.chain[draft.duty_id[index]]
    cdef int donor = draft.duty_id[index]
    cdef int kind = old.rating.kind if old.length else 0
    cdef int first = 0
    cdef int last = 0
    while first < min(new.length, old.length) and new.items[first] == old.items[first]:
        if is_fresh(draft, new.items[first]):
            break
        first += 1
    if borrows and new.length and not is_fresh(draft, new.items[new.length - 1]):
        donor = operation.duties.place[new.items[new.length - 1]].chain
        old = &operation.duties.chain[donor]
    while last < min(new.length - first, old.length):
        if new.items[new.length - 1 - last] != old.items[old.length - 1 - last]:
            break
        if is_fresh(draft, new.items[new.length - 1 - last]):
            break
        last += 1
    return Splice(
        draft.duty_id[index], first, new.items + first, new.length - first - last, donor, last, kind
    )

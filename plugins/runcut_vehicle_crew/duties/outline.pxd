# The outline of a duty: those of its rules that are quick to follow. It never asks more of a duty than the
# declaration does, and never prices one higher. The filter of moves and the labels both walk it.

from runcut_kernels.resources.rules cimport DeclaredRules

from runcut_vehicle_crew.duties.rows cimport NONE, Row

cdef enum:
    NO_LIMIT = 30000
    RESETS = 128  # a flag in the clock's transitions

cdef enum Way:  # what becomes of a gap that is long enough for a split
    PAID, UNPAID, EITHER

ctypedef struct Outline:  # times are minutes
    int places
    const int* travel  # a crew's, or -1
    const int* leads  # the same for the way from and to the depot
    const int* breaks  # by place, as are the next three
    const int* break_loss
    const int* inner_breaks  # whether a stand within a leg can be a pause there
    const int* group
    const int* split_place  # by a depot's `split_row` + origin, and destination
    const int* split_row
    const int* change  # by minute of the day
    const int* route_group
    int sign_on[2]  # in the street, and at the depot
    int sign_off[2]
    bint whole_tasks, report_at_depot, paid_travel, split_at_depot, crew_travel, change_is_work
    bint counts_routes, may_leave_bus
    int unattended, split_gap, meal, normal
    int max_worked, max_spread, max_driving, most_changes, most_pieces, shortest_piece, longest_piece
    # One clock of breaks. Without one, `every` and `least_pause` are NO_LIMIT.
    int every, least_pause, full_pause, longest_pause
    bint by_time, split_anywhere, clock_on_bus
    int unknown_state  # in which any pause that could end a pattern does
    const int* transitions  # by state and length of pause, up to `longest_pause`
    # One rule that a part of over so long has a pause of some length. Without one, that is 0.
    int over, part_pause
    bint part_on_bus, part_after_split
    double vehicle_change, place_change, route_change, idle_price
    const double* hours_cost  # by worked minutes, up to `longest`
    const double* idle_cost  # likewise, beyond the linear price
    const double* split_cost  # by unpaid minutes
    int longest
    int split_counter  # or -1

ctypedef struct Leg:
    int follower
    short start, end, origin, destination, last_place, depot
    short driving, busy
    short first_route, last_route, route_changes, route_bans
    short pause  # the longest on the bus within it
    char overrun, is_stand

ctypedef struct Link:  # from one leg to the next
    float cost
    short left  # when the first leg ends
    short lack, bans
    short pause_start, pause_end, pause_length
    short unpaid_start, unpaid_end
    short direct_end  # of the split, for a crew that stays where the first leg ends
    char changes  # of bus
    char is_long  # it could be the split
    char may_stay  # a crew that stays on the bus has no gap
    char is_off_bus  # the pause may be off the bus
    char is_sure  # the declaration sees just this pause

ctypedef struct State:  # of a duty so far. It fits into a label.
    short sign_on, driving, busy, changes, pieces
    short clock_since, clock_state  # the time or the driving at the last reset
    short piece_first, piece_last  # the earliest and the latest that the piece may have begun
    short part_start, has_pause
    short last_route
    short is_bare  # the piece is only a stand so far
    short owes_split

ctypedef struct Faults:  # and costs
    double cost
    int lack, bans
    short clock, long_piece, short_piece, part
    short unpaid, long_gaps, sure_splits


cdef class OutlinedRules(DeclaredRules):
    cdef Outline outline
    cdef Leg* legs  # by item. Whoever changes a row of the table calls `read_leg`.
    cdef const Row* rows
    cdef public bint buses_may_follow  # a crew may then go on at once wherever its bus could

    cdef void read_leg(self, int head) noexcept nogil
    cdef const double* keep_costs(self, costs) except NULL


cdef inline int lead(const Outline* outline, int here, int there, Faults* faults) noexcept nogil:
    if not outline.report_at_depot:
        return 0
    cdef int minutes = outline.leads[here * outline.places + there]
    faults.bans += minutes < 0
    return max(minutes, 0)


cdef inline int sign_on_time(const Outline* outline, const Leg* leg, Faults* faults) noexcept nogil:
    cdef int travel = lead(outline, leg.depot, leg.origin, faults)
    return leg.start - travel - outline.sign_on[leg.origin == leg.depot]


cdef inline int sign_off_time(const Outline* outline, const Leg* leg, Faults* faults) noexcept nogil:
    cdef int travel = lead(outline, leg.destination, leg.depot, faults)
    return leg.end + travel + outline.sign_off[leg.destination == leg.depot]


cdef inline int change_time(const Outline* outline, int time) noexcept nogil:
    return outline.change[<unsigned int>(time + 7 * 1440) % 1440]


cdef inline bint is_stranded(const Outline* outline, const Leg* one, const Leg* other) noexcept nogil:
    """Whether no crew may go from one leg to the other, however much time it has for the way."""
    if outline.travel[one.destination * outline.places + other.origin] < 0 or one.depot != other.depot:
        return True
    if outline.crew_travel or other.start - one.end >= outline.split_gap:
        return False
    return outline.group[one.destination] != outline.group[other.origin]


cdef inline Link link_between(
    const Outline* outline, const Leg* one, const Leg* other, int other_item
) noexcept nogil:
    cdef Link link
    cdef int gap = other.start - one.end
    cdef int travel = max(outline.travel[one.destination * outline.places + other.origin], 0)
    cdef int change = 0
    link.left = one.end
    link.changes = one.follower != other_item
    link.may_stay = not (link.changes or outline.whole_tasks)
    link.is_off_bus = not link.may_stay or outline.may_leave_bus
    link.cost = link.lack = link.bans = 0
    if link.changes:
        change = change_time(outline, other.start)
        link.cost = outline.vehicle_change + outline.place_change * (one.destination != other.origin)
        link.lack = max(change + travel - gap, 0)
        link.bans = is_stranded(outline, one, other)
    find_pause(outline, one, other, travel, change * outline.change_is_work, &link)
    link.is_long = False
    if gap >= outline.split_gap:
        find_unpaid(outline, one, other, travel, &link)
    return link


cdef inline void find_pause(
    const Outline* outline, const Leg* one, const Leg* other, int travel, int walk, Link* link
) noexcept nogil:
    cdef int place = one.destination
    link.pause_start = one.end + one.overrun
    link.pause_end = other.start - walk
    link.is_sure = True
    if outline.whole_tasks:
        link.pause_length = 0
        if outline.breaks[place] or outline.breaks[other.origin]:
            link.pause_length = max(
                link.pause_end - link.pause_start - travel, 1 if outline.least_pause == 1 else 0
            )
        return
    if not link.changes:
        link.is_sure = not (one.is_stand or other.is_stand) and outline.clock_on_bus
        if place != other.origin or place != one.last_place:
            link.pause_length = link.pause_end - link.pause_start
            link.is_sure = False
            return
    elif outline.breaks[place]:
        link.pause_end -= travel
    else:
        link.pause_start += travel
        place = other.origin
    link.pause_start += outline.break_loss[place]
    link.pause_length = outline.breaks[place] * max(link.pause_end - link.pause_start, 0)


cdef inline void find_unpaid(
    const Outline* outline, const Leg* one, const Leg* other, int travel, Link* link
) noexcept nogil:
    cdef int place, there, back
    link.direct_end = other.start - travel
    link.unpaid_start = one.end
    link.unpaid_end = other.start - travel * outline.paid_travel
    if outline.split_at_depot:
        place = outline.split_place[
            <size_t>(outline.split_row[one.depot] + one.destination) * outline.places + other.origin
        ]
        there = outline.travel[one.destination * outline.places + place]
        back = outline.travel[place * outline.places + other.origin]
        if there < 0 or back < 0:
            return
        link.unpaid_start = one.end + there + outline.sign_off[one.destination == one.depot]
        link.unpaid_end = other.start - back - outline.sign_on[other.origin == one.depot]
    link.is_long = link.unpaid_end - link.unpaid_start >= outline.split_gap


cdef inline void check_clock(const Outline* outline, State* state, Faults* faults, int time) noexcept nogil:
    cdef int now = time if outline.by_time else state.driving
    faults.clock = max(faults.clock, now - state.clock_since - outline.every)


cdef inline void pause_clock(
    const Outline* outline, State* state, Faults* faults, int start, int end, int length, bint is_sure
) noexcept nogil:
    """One pause too many could end a pattern too soon, so after a doubtful one every pattern is nearly whole.
    """
    if not is_sure:
        state.clock_state = outline.unknown_state
    cdef int after = outline.transitions[
        state.clock_state * (outline.longest_pause + 1) + min(length, outline.longest_pause)
    ]
    state.clock_state = after & ~RESETS
    if after & RESETS:
        check_clock(outline, state, faults, start)
        state.clock_since = end if outline.by_time else state.driving


cdef inline int part_lack(const Outline* outline, const State* state, int end) noexcept nogil:
    if state.has_pause:
        return 0
    return max(min(end - state.part_start - outline.over, outline.part_pause), 0)


cdef inline void end_piece(const Outline* outline, State* state, Faults* faults, int time) noexcept nogil:
    faults.long_piece = max(faults.long_piece, time - state.piece_last - outline.longest_piece)
    faults.short_piece = max(faults.short_piece, outline.shortest_piece - max(time - state.piece_first, 0))
    if state.is_bare:
        faults.bans += 1
        state.has_pause = True
        state.clock_state = outline.unknown_state
        state.clock_since = time if outline.by_time else state.driving


cdef inline void begin(const Outline* outline, State* state, Faults* faults, const Leg* leg) noexcept nogil:
    """Sign on, and drive the first leg."""
    faults[0] = Faults(0, 0, 0, 0, 0, 0, 0, 0, 0, 0)
    cdef int time = sign_on_time(outline, leg, faults)
    state[0] = State(
        time, 0, 0, 0, 1, time * outline.by_time, 0, leg.start, leg.start, time, False, NONE, leg.is_stand,
        False
    )
    if not leg.is_stand:
        drive(outline, state, faults, leg)


cdef inline void advance(
    const Outline* outline, State* state, Faults* faults, const Link* link, const Leg* leg, Way way
) noexcept nogil:
    """Go over a link, and drive the leg behind it."""
    faults.cost += link.cost
    faults.lack += link.lack
    faults.bans += link.bans
    if link.changes or way == UNPAID and link.is_long:
        end_piece(outline, state, faults, link.left)
        state.changes += link.changes
        state.pieces += 1
        state.piece_first = state.piece_last = leg.start
        state.is_bare = leg.is_stand
    elif leg.start > link.left and link.is_off_bus | link.is_long:
        state.piece_last = leg.start
    if link.is_long and way != PAID:
        pass_long_gap(outline, state, faults, link, way)
    elif link.pause_length > 0:
        if link.pause_length >= outline.part_pause and link.is_off_bus | outline.part_on_bus:
            state.has_pause = True
        if link.pause_length >= outline.least_pause and link.is_off_bus | outline.clock_on_bus:
            pause_clock(
                outline, state, faults, link.pause_start, link.pause_end, link.pause_length, link.is_sure
            )
    if leg.is_stand:
        sit_out(outline, state, faults, leg)
    else:
        drive(outline, state, faults, leg)


cdef inline void pass_long_gap(
    const Outline* outline, State* state, Faults* faults, const Link* link, Way way
) noexcept nogil:
    cdef int unpaid = link.unpaid_end - link.unpaid_start
    cdef int start = link.unpaid_start
    cdef int end = link.unpaid_end
    cdef int length = unpaid
    cdef bint is_sure = True
    cdef bint is_only = way == UNPAID or faults.long_gaps == 0 and not link.may_stay
    faults.part = part_lack(outline, state, start) * (is_only and outline.part_after_split)
    state.has_pause = not (is_only and outline.part_after_split)
    state.part_start = end
    faults.unpaid = max(faults.unpaid, unpaid)
    faults.long_gaps += 1
    faults.sure_splits += not link.may_stay
    if outline.whole_tasks:
        start = link.pause_start
        end = link.pause_end
        length = link.pause_length
    elif way == EITHER:
        start = link.left
        end = max(end, link.pause_end)
        length = outline.longest_pause
        is_sure = link.is_sure and min(unpaid - 1, link.pause_length) >= outline.full_pause
    elif outline.split_anywhere:
        end = min(end, link.direct_end)
    if length >= outline.least_pause:
        pause_clock(outline, state, faults, start, end, length, is_sure)


cdef inline void sit_out(const Outline* outline, State* state, Faults* faults, const Leg* leg) noexcept nogil:
    state.has_pause |= outline.part_on_bus and leg.pause >= outline.part_pause
    if leg.pause >= outline.least_pause and outline.clock_on_bus:
        pause_clock(
            outline, state, faults, leg.start - outline.unattended, leg.end + outline.unattended, leg.pause,
            outline.unattended == 0,
        )


cdef inline void drive(const Outline* outline, State* state, Faults* faults, const Leg* leg) noexcept nogil:
    state.driving += leg.driving
    state.busy += leg.busy
    state.is_bare = False
    if outline.counts_routes and leg.first_route != NONE:
        faults.cost += outline.route_change * leg.route_changes
        faults.bans += leg.route_bans
        if state.last_route != NONE and state.last_route != leg.first_route:
            faults.cost += outline.route_change
            faults.bans += outline.route_group[state.last_route] != outline.route_group[leg.first_route]
        state.last_route = leg.last_route
    if leg.pause:
        state.has_pause |= outline.part_on_bus and leg.pause >= outline.part_pause
        if leg.pause >= outline.least_pause and outline.clock_on_bus:
            state.clock_state = outline.unknown_state
            state.clock_since = leg.end if outline.by_time else state.driving
    check_clock(outline, state, faults, leg.end)


cdef inline int finish(const Outline* outline, State* state, Faults* faults, const Leg* last) noexcept nogil:
    """Sign off, and return the spread."""
    cdef int time = sign_off_time(outline, last, faults)
    end_piece(outline, state, faults, last.end)
    check_clock(outline, state, faults, time)
    faults.part += part_lack(outline, state, time)
    return time - state.sign_on

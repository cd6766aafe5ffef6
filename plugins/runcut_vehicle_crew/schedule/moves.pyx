"""The engine's exchanges inside a schedule: on duties alone, and with buses and crews moving together."""

from cpython.object cimport PyObject
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY

from runcut_kernels.chains.carried cimport Carried
from runcut_kernels.chains.rules cimport excess, follows
from runcut_kernels.chains.solution cimport Chain, position
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport Attributes, Solution, bind, call_both, require_class
from runcut_kernels.score cimport Score, clear
from runcut_vehicle_crew.blocks.rules cimport NO_TRIP, BlockRules, Joint, joint
from runcut_vehicle_crew.schedule.draft cimport list_seams
from runcut_vehicle_crew.schedule.solution cimport duty_of, last_trip

cdef enum:
    ATTEMPTS = 16

ctypedef struct Span:  # the trips numbered low <= trip < high of one duty
    int duty, low, high


cdef class ScheduleMoves(Neighborhood):
    """Carries an exchange of the engine, `inner`, to the blocks or the duties of a schedule."""

    def __init__(self, Exchange inner not None):
        self.inner, self.move_size, self.bound_kin = inner, inner.move_size, 0

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        if not isinstance(solution, Schedule):
            raise TypeError(f"{type(self).__name__} moves a Schedule, not {type(solution).__name__}")
        if self.inner is None:
            raise TypeError(f"this {type(self).__name__} is not initialised")
        self.draft, self.bound_kin, self.inner.bound_kin = Draft(solution.size), 0, 0
        bind(self.inner, <Solution>half(self, solution))

    def validate(self, Schedule solution not None, move):
        """Raise unless a move from Python fits the solution."""
        call_both(self.inner, "validate", (<object>half(self, solution), move))

    cdef void stage(self, Schedule schedule, const Move* move) noexcept nogil:
        self.draft.begin()

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        return self.inner.c_sample(<Solution>half(self, solution), random, move)

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        return self.inner.c_next(<Solution>half(self, solution), move, first)

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        self.stage(<Schedule>solution, move)
        self.draft.price(<Schedule>solution, change)
        self.draft.discard(<Schedule>solution)
        return 0

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        self.stage(<Schedule>solution, move)
        return self.draft.commit(<Schedule>solution)

    cdef int c_attributes(self, Solution solution, const Move* move, Attributes* out) except -1 nogil:
        return self.inner.c_attributes(<Solution>half(self, solution), move, out)


cdef inline PyObject* half(ScheduleMoves moves, Solution solution) noexcept nogil:
    if moves.on_blocks:
        return <PyObject*>(<Schedule>solution).blocks
    return <PyObject*>(<Schedule>solution).duties


cdef inline int conclude(Draft draft, Schedule schedule, bint is_refused, Score* change) except -1 nogil:
    if is_refused:
        clear(change)
        change.cost = INFINITY
    else:
        draft.price(schedule, change)
    draft.discard(schedule)
    return 0


cdef class DutyMoves(Carried):
    """Tasks change duty by any move on chains, and the buses stay as they are."""

    cdef PyObject* chains_of(self, Solution solution) noexcept nogil:
        return <PyObject*>(<Schedule>solution).duties

    cdef int require_whole_solution(self, object solution) except -1:
        return require_class(self, solution, Schedule)


cdef class BusesFollow(ScheduleMoves):
    """Tasks change duty. Where a crew would now change bus, the two buses swap tails if that is cheaper."""

    cdef void stage(self, Schedule schedule, const Move* move) noexcept nogil:
        self.relink(schedule, move)
        self.deal(schedule, move)

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        self.relink(<Schedule>solution, move)
        cdef bint is_refused = self.draft.is_above(<Schedule>solution, move, self.bar)
        if not is_refused:
            self.deal(<Schedule>solution, move)
        return conclude(self.draft, <Schedule>solution, is_refused, change)

    cdef inline void relink(self, Schedule schedule, const Move* move) noexcept nogil:
        cdef const Chain* one = &schedule.duties.chain[move.a]
        cdef const Chain* other = &schedule.duties.chain[move.d]
        cdef int seams[8]
        cdef int at, stays = schedule.blocks.tally
        cdef int count = list_seams(seams, one, move.b, move.c, other, move.e, move.f)
        count += list_seams(seams + count, other, move.e, move.f, one, move.b, move.c)
        self.draft.begin()
        for at in range(0, count, 2):
            if (seams[at] | seams[at + 1]) >= 0:
                stays += self.rejoin(schedule, last_trip(schedule, seams[at]), seams[at + 1], stays)

    cdef inline void deal(self, Schedule schedule, const Move* move) noexcept nogil:
        self.draft.exchange_tasks(schedule, move)
        self.draft.recut(schedule, True)

    cdef int rejoin(self, Schedule schedule, int before, int after, int stays) noexcept nogil:
        """Give two trips the same bus, if that is legal and pays. Returns the change in depot stays."""
        cdef int successor = schedule.following[before], predecessor = schedule.preceding[after]
        if before >= after or successor == after or (successor != NO_TRIP and predecessor >= successor):
            return 0
        cdef Joint one = joint(schedule.buses, before, after)
        cdef Joint other = joint(schedule.buses, predecessor, successor)
        if one.lack or other.lack:
            return 0
        cdef Joint old = joint(schedule.buses, before, successor)
        cdef Joint other_old = joint(schedule.buses, predecessor, after)
        cdef int more = one.stays + other.stays - old.stays - other_old.stays
        cdef double saving = schedule.crews.vehicle_change + schedule.crews.place_change
        if one.cost + other.cost > old.cost + other_old.cost + saving:
            return 0
        if more > 0 and exceeds_cap(schedule.buses, stays + more):
            return 0
        self.draft.link(schedule, before, after)
        self.draft.link(schedule, predecessor, successor)
        return more


cdef inline bint exceeds_cap(BlockRules rules, int stays) noexcept nogil:
    return rules.cap_count and excess(&rules.cap[0], stays, 0)


cdef class BusMoves(ScheduleMoves):
    """Trips change bus. Their crews keep them, or with `follow` stay on their buses and so trade work."""

    cdef bint follow

    def __init__(self, Exchange inner not None, bint follow=False):
        super().__init__(inner)
        self.on_blocks, self.follow = True, follow

    cdef void stage(self, Schedule schedule, const Move* move) noexcept nogil:
        self.draft.begin()
        self.draft.exchange_trips(schedule, move)
        self.deal(schedule, move)

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        cdef Move tasks
        cdef bint trades = self.follow and self.trade(<Schedule>solution, move, False, &tasks)
        self.draft.begin()
        self.draft.exchange_trips(<Schedule>solution, move)
        cdef bint is_refused = self.draft.is_above(<Schedule>solution, &tasks if trades else NULL, self.bar)
        if not is_refused:
            self.deal(<Schedule>solution, move)
        return conclude(self.draft, <Schedule>solution, is_refused, change)

    cdef inline void deal(self, Schedule schedule, const Move* move) noexcept nogil:
        cdef Move tasks
        self.draft.recut(schedule, True)
        if self.follow and not self.draft.refused and self.trade(schedule, move, True, &tasks):
            self.draft.exchange_tasks(schedule, &tasks)

    cdef bint trade(self, Schedule schedule, const Move* move, bint drafted, Move* tasks) noexcept nogil:
        """Write what the two crews exchange, in the duties as they are or as `drafted`, if they do."""
        cdef const Chain* one = &schedule.blocks.chain[move.a]
        cdef const Chain* other = &schedule.blocks.chain[move.d]
        cdef Span given = span(schedule, one, move.b, move.c), taken = span(schedule, other, move.e, move.f)
        if given.duty == taken.duty:
            return False
        if move.c == one.length and move.f == other.length:
            given.high = taken.high = INT_MAX
        one, other = &schedule.duties.chain[given.duty], &schedule.duties.chain[taken.duty]
        if drafted:
            one, other = self.draft.open(schedule, given.duty), self.draft.open(schedule, taken.duty)
        tasks[0] = Move(
            given.duty, position(one, given.low), position(one, given.high),
            taken.duty, position(other, taken.low), position(other, taken.high), 0, 0,
        )
        return True


cdef inline Span span(Schedule schedule, const Chain* block, int begin, int end) noexcept nogil:
    """What the crew at the wheel gives up with the trips items[begin:end] of its bus."""
    if block.length == 0:  # a new bus comes with a new crew
        return Span(schedule.duties.order[schedule.duties.count], 0, 0)
    if begin < end:
        return Span(duty_of(schedule, block.items[begin]), block.items[begin], block.items[end - 1] + 1)
    cdef int trip = block.items[max(begin - 1, 0)]
    return Span(duty_of(schedule, trip), trip + (begin > 0), trip + (begin > 0))


cdef class SpareChanges(BusMoves):
    """Bus moves drawn where a crew changes bus, so that it need not. Crews keep their trips."""

    def __init__(self, Exchange inner not None):
        super().__init__(inner)

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        return self.draw(<Schedule>solution, random, move)

    cdef int draw(self, Schedule schedule, Random random, Move* move) except -1 nogil:
        cdef const Chain* duty
        cdef int _, at, before, after
        for _ in range(ATTEMPTS):
            duty = &schedule.duties.chain[schedule.duties.order[below(random, schedule.duties.count)]]
            at = 1 + below(random, max(duty.length - 1, 0))
            if at >= duty.length or schedule.crews.task[duty.items[at - 1]].follower == duty.items[at]:
                continue
            before, after = last_trip(schedule, duty.items[at - 1]), duty.items[at]
            if follows(schedule.buses, before, after) and self.inner.linking(
                schedule.blocks, before, after, below(random, self.inner.variants), move
            ):
                return 1
        return 0

"""The neighbourhoods of an operation."""

from cpython.object cimport PyObject
from libc.string cimport memcpy

from runcut_kernels.chains.carried cimport Carried
from runcut_kernels.chains.exchanges cimport kind_after, mirrored, outcome
from runcut_kernels.chains.moves cimport infeasible_item
from runcut_kernels.chains.rules cimport follows
from runcut_kernels.chains.solution cimport Chain, Stretches, position
from runcut_kernels.generator cimport below
from runcut_kernels.interfaces cimport Attributes, Solution, bind, call_both, price
from runcut_kernels.score cimport Score
from runcut_vehicle_crew.blocks.rules cimport (
    FIXED_OPTIONS,
    NO_TRIP,
    Connection,
    Trip,
    chosen_connection,
    connection_via,
    option,
    trip_at,
)
from runcut_vehicle_crew.duties.rows cimport NONE
from runcut_vehicle_crew.model.violations cimport BATTERY
from runcut_vehicle_crew.schedule.buses cimport Sequel
from runcut_vehicle_crew.schedule.draft cimport ALL_BITS, KEEPS_SHIFTS, TO_CHARGERS
from runcut_vehicle_crew.schedule.legs cimport Legs, earliest_slot, last_move
from runcut_vehicle_crew.schedule.recutting cimport FOLLOW_BUSES, KEEP_TRIPS, Handover
from runcut_vehicle_crew.schedule.shifts cimport Retiming, Window, window_of

from runcut_kernels import Rekind

cdef enum:
    ATTEMPTS = 16

ctypedef struct Retyping:  # as the engine's `Rekind` has it
    int block, kind
    int partner  # the block that takes its old kind, or -1

ctypedef struct Detouring:
    int trip, via
    int cursor  # how far a listing of all moves has got

ctypedef struct Recharging:
    int block, other

ctypedef struct Shifting:
    int trip, shift

ctypedef struct Bits:  # any move of `BusChanges`
    int own[7]
    int bits


cdef Halves checked(Neighborhood moves, object solution, bint needs_duties=False):
    if not isinstance(solution, Halves) or (<Halves>solution).awaits_init:
        raise TypeError(f"{type(moves).__name__} moves an Operation, not {type(solution).__name__}")
    if needs_duties and (<Halves>solution).duties is None:
        raise TypeError(f"{type(moves).__name__} moves an Operation with duties, and this one has none")
    return solution


cdef inline void draw_bits(Move* move, Random random) noexcept nogil:
    """Only one draft in four goes by chargers."""
    (<Bits*>move).bits = below(random, ALL_BITS)
    if below(random, 2):
        (<Bits*>move).bits &= ~TO_CHARGERS


cdef class DutyMoves(Carried):
    """Legs change duty by any move on chains, and the buses stay as they are."""

    cdef PyObject* chains_of(self, Solution solution) noexcept nogil:
        return <PyObject*>(<Halves>solution).duties

    cdef int require_whole_solution(self, object solution) except -1:
        checked(self, solution, True)
        return 0


cdef class BusChanges(Neighborhood):
    """The base of the moves that change a few blocks through a draft."""

    def __cinit__(self):
        self.move_size = 8

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        rules = checked(self, solution).blocks.rules
        self.bound_kin = 0
        self.draft = Draft(rules.size, rules.kinds)
        self.infeasible.count = 0
        self.infeasible.draws_left = 1024

    cdef int infeasible_trip(self, Halves operation, Random random) noexcept nogil:
        """Now and then a trip of one of the last illegal duties, which may need other buses to be mended."""
        cdef int leg = (
            -1 if operation.duties is None else infeasible_item(&self.infeasible, operation.duties, random)
        )
        if leg < 0:
            return NO_TRIP
        while below(random, 4) and not operation.legs.slot[leg].cut and operation.legs.slot[leg].next != NONE:
            leg = operation.legs.slot[leg].next
        return operation.legs.slot[leg].trip

    cdef void fill(self, Halves operation, const Move* move) noexcept nogil:
        pass

    cdef void begin(self, Halves operation, const Move* move) noexcept nogil:
        self.draft.begin((<const Bits*>move).bits & (ALL_BITS - 1), self.crews)
        self.fill(operation, move)

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        self.begin(<Halves>solution, move)
        self.draft.stage(<Halves>solution)
        self.draft.price(<Halves>solution, change, self.threshold)
        self.draft.discard(<Halves>solution)
        return 0

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        self.begin(<Halves>solution, move)
        self.draft.stage(<Halves>solution)
        return self.draft.commit(<Halves>solution)


cdef class BusMoves(BusChanges):
    """Trips change bus. Their crews keep them, or with `follow` stay on their buses and so trade work."""

    def __init__(self, Exchange inner not None, bint follow=False):
        self.inner = inner
        self.crews = FOLLOW_BUSES if follow else KEEP_TRIPS
        self.bound_kin = 0

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        super().prepare(solution)
        if self.inner is None:
            raise TypeError(f"this {type(self).__name__} is not initialised")
        call_both(self.inner, "prepare", (solution.blocks,))

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        call_both(self.inner, "validate", (solution.blocks, move[:6]))

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int trip = self.infeasible_trip(<Halves>solution, random)
        cdef int _
        for _ in range(ATTEMPTS if trip != NO_TRIP else 0):
            if self.inner.around((<Halves>solution).blocks, trip, random, <Stretches*>move):
                break
        else:
            if not self.inner.c_sample((<Halves>solution).blocks, random, move):
                return 0
        draw_bits(move, random)
        return 1

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        return self.inner.c_next((<Halves>solution).blocks, move, first)

    cdef int c_attributes(self, Solution solution, const Move* move, Attributes* out) except -1 nogil:
        return self.inner.c_attributes((<Halves>solution).blocks, move, out)

    cdef void fill(self, Halves operation, const Move* move) noexcept nogil:
        cdef const Stretches* exchange = <const Stretches*>move
        cdef Stretches mirror = mirrored(exchange)
        cdef Chain* block = self.draft.open_block(
            operation, exchange.chain, kind_after(operation.blocks, exchange)
        )
        block.length = outcome(operation.blocks, exchange, block.items)
        block = self.draft.open_block(operation, mirror.chain, kind_after(operation.blocks, &mirror))
        block.length = outcome(operation.blocks, &mirror, block.items)


cdef inline int trip_ended_by(Legs legs, int leg) noexcept nogil:
    """The trip after which a crew is when it has had this leg, or NO_TRIP if it is before or within one."""
    cdef int slot = last_move(legs, leg)
    return legs.slot[slot].trip if slot >= legs.slots[legs.slot[slot].trip].last else NO_TRIP


cdef inline int trip_begun_by(Legs legs, int leg) noexcept nogil:
    return legs.slot[leg].trip if leg <= legs.slots[legs.slot[leg].trip].first else NO_TRIP


cdef class SpareChanges(BusMoves):
    """Bus moves drawn where a crew changes bus, so that it need not. Crews keep their trips."""

    def __init__(self, Exchange inner not None):
        super().__init__(inner)

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        super().prepare(checked(self, solution, True))

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int _
        for _ in range(ATTEMPTS if (<Halves>solution).duties.count else 0):
            if self.draw(<Halves>solution, random, <Stretches*>move):
                draw_bits(move, random)
                return 1
        return 0

    cdef int draw(self, Halves operation, Random random, Stretches* move) except -1 nogil:
        cdef const Chain* duty = &operation.duties.chain[
            operation.duties.order[below(random, operation.duties.count)]
        ]
        cdef int at = 1 + below(random, max(duty.length - 1, 0))
        if at >= duty.length or operation.legs.row[duty.items[at - 1]].follower == duty.items[at]:
            return 0
        cdef int before = trip_ended_by(operation.legs, duty.items[at - 1])
        cdef int after = trip_begun_by(operation.legs, duty.items[at])
        if before == NO_TRIP or after == NO_TRIP or not follows(operation.blocks.rules, before, after):
            return 0
        return self.inner.linking(operation.blocks, before, after, below(random, self.inner.variants), move)


cdef class BusesFollow(BusChanges):
    """Legs change duty. Where a crew would now change bus, the two buses swap tails if that is cheaper."""

    cdef Exchange inner
    cdef double saving  # of a change of bus and of place

    def __cinit__(self, Exchange inner not None):
        self.inner = inner
        self.move_size = 6

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        super().prepare(checked(self, solution, True))
        self.inner.bound_kin = 0
        bind(self.inner, (<Halves>solution).duties)
        rules = solution.instance.rules
        self.saving = solution.duties.rules.weight * (rules.vehicle_change + rules.place_change)

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        call_both(self.inner, "validate", (solution.duties, move[:6]))

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        return self.inner.c_sample((<Halves>solution).duties, random, move)

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        return self.inner.c_next((<Halves>solution).duties, move, first)

    cdef int c_attributes(self, Solution solution, const Move* move, Attributes* out) except -1 nogil:
        return self.inner.c_attributes((<Halves>solution).duties, move, out)

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        self.begin(<Halves>solution, move)
        if self.draft.block_count == 0:
            self.inner.threshold = self.threshold
            price(self.inner, (<Halves>solution).duties, move, change)
            self.inner.threshold.weights = NULL
            return 0
        self.draft.stage(<Halves>solution)
        self.draft.price(<Halves>solution, change, self.threshold)
        self.draft.discard(<Halves>solution)
        return 0

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        self.begin(<Halves>solution, move)
        if self.draft.block_count:
            self.draft.stage(<Halves>solution)
            return self.draft.commit(<Halves>solution)
        self.inner.c_apply((<Halves>solution).duties, move)
        (<Halves>solution).add_up()
        return 1

    cdef void begin(self, Halves operation, const Move* move) noexcept nogil:
        cdef Stretches mirror = mirrored(<const Stretches*>move)
        self.draft.begin(KEEPS_SHIFTS, KEEP_TRIPS)
        self.relink(operation, <const Stretches*>move)
        self.relink(operation, &mirror)
        if self.draft.block_count:
            self.draft.changes.trade[0] = handover(operation, <const Stretches*>move)
            self.draft.changes.trade[1] = handover(operation, &mirror)

    cdef inline void relink(self, Halves operation, const Stretches* move) noexcept nogil:
        """Let buses follow the new links of the move's first duty."""
        cdef const Chain* own = &operation.duties.chain[move.chain]
        cdef const int* taken = operation.duties.chain[move.other].items
        cdef int leg = own.items[move.begin - 1] if move.begin else NONE
        if move.other_begin < move.other_end:
            self.rejoin(operation, leg, taken[move.other_begin])
            leg = taken[move.other_end - 1]
        if move.end < own.length:
            self.rejoin(operation, leg, own.items[move.end])

    cdef inline void rejoin(self, Halves operation, int leg, int next_leg) noexcept nogil:
        """Give the trips on either side of a link the same bus, if that is legal and pays."""
        if leg == NONE:
            return
        cdef int before = trip_ended_by(operation.legs, leg)
        cdef int after = trip_begun_by(operation.legs, next_leg)
        if before == NO_TRIP or before >= after:
            return
        cdef const Chain* one = drafted(self.draft, operation, before)
        cdef const Chain* other = drafted(self.draft, operation, after)
        if one == other or one.rating.kind != other.rating.kind or one.pinned or other.pinned:
            return
        cdef int cut = position(one, before) + 1
        cdef int other_cut = position(other, after)
        cdef int successor = one.items[cut] if cut < one.length else NO_TRIP
        cdef int predecessor = other.items[other_cut - 1] if other_cut else NO_TRIP
        if successor != NO_TRIP and predecessor >= successor:
            return
        cdef int kind = one.rating.kind
        cdef Connection joined = between(operation, before, after, kind)
        if joined.lack:
            return
        cdef Connection left = between(operation, predecessor, successor, kind)
        if left.lack:
            return
        cdef double old_cost = between(operation, before, successor, kind).cost
        old_cost += between(operation, predecessor, after, kind).cost
        if joined.cost + left.cost <= old_cost + self.saving:
            swap_tails(
                self.draft, opened(self.draft, operation, one), cut, opened(self.draft, operation, other),
                other_cut
            )


cdef inline Connection between(Halves operation, int before, int after, int kind) noexcept nogil:
    cdef const Trip* trips = operation.buses.trip
    if before != NO_TRIP and operation.buses.sequel[before].following == after:
        return operation.buses.sequel[before].connection
    return chosen_connection(operation.buses.rules, trip_at(trips, before), trip_at(trips, after), kind)


cdef inline const Chain* drafted(Draft draft, Halves operation, int trip) noexcept nogil:
    """The block of a trip: the draft's copy if there is one."""
    cdef int index, at
    for index in range(draft.block_count):
        at = position(&draft.block[index], trip)
        if at < draft.block[index].length and draft.block[index].items[at] == trip:
            return &draft.block[index]
    return &operation.blocks.chain[operation.blocks.place[trip].chain]


cdef inline Chain* opened(Draft draft, Halves operation, const Chain* block) noexcept nogil:
    cdef int index
    for index in range(draft.block_count):
        if block == &draft.block[index]:
            return &draft.block[index]
    return draft.open_block(operation, block - operation.blocks.chain, block.rating.kind)


cdef inline void swap_tails(Draft draft, Chain* one, int cut, Chain* other, int other_cut) noexcept nogil:
    cdef int given = one.length - cut
    cdef int taken = other.length - other_cut
    memcpy(draft.changes.buffer, one.items + cut, given * sizeof(int))
    memcpy(one.items + cut, other.items + other_cut, taken * sizeof(int))
    memcpy(other.items + other_cut, draft.changes.buffer, given * sizeof(int))
    one.length = cut + taken
    other.length = other_cut + given


cdef inline Handover handover(Halves operation, const Stretches* move) noexcept nogil:
    """The slots that the move's first duty gives away. New runs and stands stay with their trips."""
    cdef const Chain* duty = &operation.duties.chain[move.chain]
    cdef Handover given = Handover(move.chain, 0, operation.legs.size)
    cdef int trip
    if move.begin:
        trip = trip_ended_by(operation.legs, duty.items[move.begin - 1])
        given.low = (
            1 + (duty.items[move.begin - 1] if trip == NO_TRIP else operation.legs.slots[trip].run_out)
        )
    if move.end < duty.length:
        trip = trip_begun_by(operation.legs, duty.items[move.end])
        given.high = duty.items[move.end] if trip == NO_TRIP else earliest_slot(&operation.legs.slots[trip])
    return given


cdef class Retype(BusChanges):
    """A block takes another kind of bus, or two blocks trade theirs, as in the engine's `Rekind`."""

    cdef Neighborhood inner

    def __cinit__(self):
        self.inner = Rekind()

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        self.inner.validate(solution.blocks, move[:3])

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        draw_bits(move, random)
        return self.inner.c_sample((<Halves>solution).blocks, random, move)

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        return self.inner.c_next((<Halves>solution).blocks, move, first)

    cdef void fill(self, Halves operation, const Move* given) noexcept nogil:
        cdef const Retyping* move = <const Retyping*>given
        self.draft.open_block(operation, move.block, move.kind)
        if move.partner >= 0:
            self.draft.open_block(operation, move.partner, operation.blocks.chain[move.block].rating.kind)


cdef inline void open_block_of(Draft draft, Halves operation, int trip) noexcept nogil:
    draft.open_block(operation, operation.blocks.place[trip].chain, operation.buses.sequel[trip].kind)


cdef class Detour(BusChanges):
    """After a trip the bus stands elsewhere: at either trip's terminal, at its depot or at a charger."""

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        if not (0 <= move[0] < solution.size and 0 <= move[1] < len(solution.instance.place_ids)):
            raise IndexError(f"{move} does not name a trip and a place")

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Detouring* move = <Detouring*>given
        cdef int options = FIXED_OPTIONS + (<Halves>solution).buses.rules.charger_count
        cdef int _
        (<Bits*>given).bits = below(random, ALL_BITS)
        for _ in range(ATTEMPTS):
            move.trip = self.infeasible_trip(<Halves>solution, random)
            if move.trip == NO_TRIP:
                move.trip = below(random, (<Halves>solution).blocks.rules.size)
            if self.aim(<Halves>solution, 1 + below(random, options - 1), move):
                return 1
        return 0

    cdef int c_next(self, Solution solution, Move* given, bint first) except -1 nogil:
        cdef Detouring* move = <Detouring*>given
        cdef int options = FIXED_OPTIONS + (<Halves>solution).buses.rules.charger_count
        for move.cursor in range(
            0 if first else move.cursor + 1, options * (<Halves>solution).blocks.rules.size
        ):
            move.trip = move.cursor // options
            if move.cursor % options and self.aim(<Halves>solution, move.cursor % options, move):
                return 1
        return 0

    cdef bint aim(self, Halves operation, int index, Detouring* move) noexcept nogil:
        cdef const Sequel* own = &operation.buses.sequel[move.trip]
        if own.following == NO_TRIP or operation.buses.rules.whole_tasks:
            return False
        cdef const Trip* before = &operation.buses.trip[move.trip]
        cdef const Trip* after = &operation.buses.trip[own.following]
        move.via = option(operation.buses.rules, before, after, own.kind, index)
        if move.via < 0 or move.via == own.connection.via:
            return False
        return connection_via(operation.buses.rules, before, after, own.kind, move.via).lack == 0

    cdef void fill(self, Halves operation, const Move* move) noexcept nogil:
        self.draft.forced_trip = (<const Detouring*>move).trip
        self.draft.forced_via = (<const Detouring*>move).via
        open_block_of(self.draft, operation, self.draft.forced_trip)


cdef class Recharge(BusChanges):
    """Plan the charges of one block anew, and then those of another."""

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        if not (solution.blocks[move[0]] and solution.blocks[move[1]]):
            raise ValueError(f"{move} does not name two blocks")

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Recharging* move = <Recharging*>given
        cdef const Chain* blocks = (<Halves>solution).blocks.chain
        cdef const int* order = (<Halves>solution).blocks.order
        cdef int count = (<Halves>solution).blocks.count
        cdef int _
        if count == 0:
            return 0
        for _ in range(4):
            move.block = order[below(random, count)]
            if blocks[move.block].rating.score.broken[<int>BATTERY] > 0:
                break
        move.other = order[below(random, count)]
        (<Bits*>given).bits = below(random, ALL_BITS) | KEEPS_SHIFTS
        return (<Halves>solution).buses.rules.kind[blocks[move.block].rating.kind].battery > 0

    cdef void fill(self, Halves operation, const Move* given) noexcept nogil:
        cdef const Recharging* move = <const Recharging*>given
        self.draft.open_block(operation, move.block, operation.blocks.chain[move.block].rating.kind)
        if move.other != move.block:
            self.draft.open_block(operation, move.other, operation.blocks.chain[move.other].rating.kind)


cdef class Shift(BusChanges):
    """A trip leaves at another minute, and pushes its bus's other trips as far as it must."""

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        if not 0 <= move[0] < solution.size:
            raise IndexError(f"{move} does not name a trip")

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Shifting* move = <Shifting*>given
        cdef Window window
        cdef int present, _
        (<Bits*>given).bits = below(random, ALL_BITS) | KEEPS_SHIFTS
        for _ in range(ATTEMPTS if (<Halves>solution).buses.rules.may_shift else 0):
            move.trip = self.infeasible_trip(<Halves>solution, random)
            if move.trip == NO_TRIP:
                move.trip = below(random, (<Halves>solution).blocks.rules.size)
            window = window_of((<Halves>solution).buses, move.trip)
            present = (<Halves>solution).buses.trip[move.trip].shift
            move.shift = window.least + below(random, window.most - window.least + 1)
            if present and below(random, 2):
                move.shift = present - 1 if present > 0 else present + 1
            if move.shift != present:
                return 1
        return 0

    cdef void fill(self, Halves operation, const Move* given) noexcept nogil:
        cdef const Shifting* move = <const Shifting*>given
        self.draft.retiming = Retiming(True, move.trip, move.shift)
        open_block_of(self.draft, operation, move.trip)

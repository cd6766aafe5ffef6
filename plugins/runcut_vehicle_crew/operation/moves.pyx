"""The neighbourhoods of an operation. In those that change buses, field h has the draft's dice."""

from cpython.object cimport PyObject
from runcut_kernels.chains.carried cimport Carried
from runcut_kernels.chains.moves cimport Exchange, Sore, first_outcome, kind_after, second_outcome, sore_item
from runcut_kernels.chains.solution cimport Chain
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport Attributes, Move, Neighborhood, Solution, call_both
from runcut_kernels.score cimport Score
from runcut_vehicle_crew.blocks.rules cimport NO_TRIP, joint_via, option
from runcut_vehicle_crew.operation.buses cimport Sequel
from runcut_vehicle_crew.operation.draft cimport TO_CHARGERS, Draft
from runcut_vehicle_crew.operation.solution cimport Operation
from runcut_vehicle_crew.violations cimport BATTERY

from runcut_kernels import Rekind

cdef enum:
    ATTEMPTS = 16
    DICE = 128


cdef Operation checked(Neighborhood moves, object solution):
    if not isinstance(solution, Operation) or (<Operation>solution).awaits_init:
        raise TypeError(f"{type(moves).__name__} moves an Operation, not {type(solution).__name__}")
    return solution


cdef class DutyMoves(Carried):
    """Legs change duty by any move on chains, and the buses stay as they are."""

    cdef PyObject* chains_of(self, Solution solution) noexcept nogil:
        return <PyObject*>(<Operation>solution).duties

    cdef int require_whole_solution(self, object solution) except -1:
        if checked(self, solution).duties is None:
            raise TypeError("DutyMoves moves an Operation with duties, and this one has none")
        return 0


cdef class BusChanges(Neighborhood):
    """The base of the moves that change one or two blocks through a draft."""

    cdef Draft draft
    cdef bint follow
    cdef Sore sore

    def __cinit__(self):
        self.move_size = 8

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        rules = checked(self, solution).blocks.rules
        self.bound_kin = 0
        self.draft, self.sore.count, self.sore.age = Draft(rules.size, rules.kinds), 0, 1024

    cdef inline int sore_trip(self, Operation operation, Random random) noexcept nogil:
        """Now and then a trip of one of the last illegal duties, which may need other buses to be mended."""
        cdef int leg = -1 if operation.duties is None else sore_item(&self.sore, operation.duties, random)
        if leg < 0:
            return NO_TRIP
        while below(random, 4) and not operation.legs.slot[leg].cut and operation.legs.slot[leg].next != -1:
            leg = operation.legs.slot[leg].next
        return operation.legs.slot[leg].trip

    cdef void fill(self, Operation operation, const Move* move) noexcept nogil:
        pass

    cdef inline int stage(self, Operation operation, const Move* move) except -1 nogil:
        self.draft.begin(move.h, self.follow)
        self.fill(operation, move)
        return self.draft.stage(operation)

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        self.stage(<Operation>solution, move)
        self.draft.price(<Operation>solution, change, self.bar)
        self.draft.discard(<Operation>solution)
        return 0

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        self.stage(<Operation>solution, move)
        return self.draft.commit(<Operation>solution)


cdef inline int roll(Random random) noexcept nogil:
    return below(random, DICE) & (-1 if below(random, 2) else ~TO_CHARGERS)


cdef class BusMoves(BusChanges):
    """Trips change bus. Their crews keep them, or with `follow` stay on their buses and so trade work."""

    cdef Exchange inner

    def __cinit__(self, Exchange inner not None, bint follow=False):
        self.inner, self.follow = inner, follow

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        super().prepare(solution)
        call_both(self.inner, "prepare", (solution.blocks,))

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        call_both(self.inner, "validate", (solution.blocks, move[:6]))

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int _, trip = self.sore_trip(<Operation>solution, random)
        move.h = roll(random)
        for _ in range(ATTEMPTS if trip != NO_TRIP else 0):
            if self.inner.around((<Operation>solution).blocks, trip, random, move):
                return 1
        return self.inner.c_sample((<Operation>solution).blocks, random, move)

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        return self.inner.c_next((<Operation>solution).blocks, move, first)

    cdef int c_attributes(self, Solution solution, const Move* move, Attributes* out) except -1 nogil:
        return self.inner.c_attributes((<Operation>solution).blocks, move, out)

    cdef void fill(self, Operation operation, const Move* move) noexcept nogil:
        cdef Chain* block = self.draft.open_block(
            operation, move.a, kind_after(operation.blocks, move.a, move.d)
        )
        block.length = first_outcome(operation.blocks, move, block.items)
        block = self.draft.open_block(operation, move.d, kind_after(operation.blocks, move.d, move.a))
        block.length = second_outcome(operation.blocks, move, block.items)


cdef class Retype(BusChanges):
    """A block takes another kind of bus, or two blocks trade theirs, as in the engine's `Rekind`."""

    cdef Neighborhood inner

    def __cinit__(self):
        self.inner = Rekind()

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        self.inner.validate(solution.blocks, move[:3])

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        move.h = roll(random)
        return self.inner.c_sample((<Operation>solution).blocks, random, move)

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        return self.inner.c_next((<Operation>solution).blocks, move, first)

    cdef void fill(self, Operation operation, const Move* move) noexcept nogil:
        self.draft.open_block(operation, move.a, move.b)
        if move.c >= 0:
            self.draft.open_block(operation, move.c, operation.blocks.chain[move.a].rating.kind)


cdef class Detour(BusChanges):
    """After trip a, the bus stands at place b: where its next trip starts, at its depot or at a charger."""

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        if not (0 <= move[0] < solution.size and 0 <= move[1] < len(solution.instance.place_ids)):
            raise IndexError(f"{move} does not name a trip and a place")

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int _, options = 3 + (<Operation>solution).buses.rules.charger_count
        move.h = below(random, DICE)
        for _ in range(ATTEMPTS):
            move.a = self.sore_trip(<Operation>solution, random)
            move.a = below(random, (<Operation>solution).blocks.rules.size) if move.a == NO_TRIP else move.a
            if self.aim(<Operation>solution, below(random, options), move):
                return 1
        return 0

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        cdef int options = 3 + (<Operation>solution).buses.rules.charger_count
        for move.g in range(0 if first else move.g + 1, options * (<Operation>solution).blocks.rules.size):
            move.a = move.g // options
            if self.aim(<Operation>solution, move.g % options, move):
                return 1
        return 0

    cdef bint aim(self, Operation operation, int index, Move* move) noexcept nogil:
        cdef const Sequel* own = &operation.buses.sequel[move.a]
        if own.following == NO_TRIP or operation.buses.rules.by_tasks:
            return False
        move.b = option(operation.buses.rules, move.a, own.following, own.kind, index)
        return 0 <= move.b != own.joint.via and not joint_via(
            operation.buses.rules, move.a, own.following, own.kind, move.b
        ).lack

    cdef void fill(self, Operation operation, const Move* move) noexcept nogil:
        self.draft.open_block(
            operation, operation.blocks.place[move.a].chain, operation.buses.sequel[move.a].kind
        )
        self.draft.forced_trip, self.draft.forced_via = move.a, move.b


cdef class Recharge(BusChanges):
    """Plan the charges of block a anew, and then those of block b unless that is a too."""

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        if not (solution.blocks[move[0]] and solution.blocks[move[1]]):
            raise ValueError(f"{move} does not name two blocks")

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int _, count = (<Operation>solution).blocks.count
        cdef const Chain* chain = (<Operation>solution).blocks.chain
        for _ in range(4 if count else 0):
            move.a = (<Operation>solution).blocks.order[below(random, count)]
            if chain[move.a].rating.score.broken[<int>BATTERY] > 0:
                break
        move.b, move.h = (<Operation>solution).blocks.order[below(random, count)], below(random, DICE)
        return count > 0 and (<Operation>solution).buses.rules.kind[chain[move.a].rating.kind].battery > 0

    cdef void fill(self, Operation operation, const Move* move) noexcept nogil:
        self.draft.open_block(operation, move.a, operation.blocks.chain[move.a].rating.kind)
        if move.b != move.a:
            self.draft.open_block(operation, move.b, operation.blocks.chain[move.b].rating.kind)

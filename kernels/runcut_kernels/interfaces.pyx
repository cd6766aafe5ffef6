"""The four interfaces, and the bridges that let a native loop call a part written in Python."""

from libc.string cimport memset

from runcut_kernels.generator cimport scrambled
from runcut_kernels.score cimport RULES, is_legal, read_score, score_tuple, subtract, violation

from copy import deepcopy
from types import MethodDescriptorType

CONTRACT_VERSION = CONTRACT

cdef enum:
    MOVE_FIELDS = 8
    TIMED_EVERY = 256

cdef int64_t families = 0


cdef class Solution:
    """A state of the search. In Python, define `evaluate`, and `copy` if a deep copy is too slow."""

    def __cinit__(self):
        global families
        families += 1
        self.kin = families
        self.in_python = overrides(self, "evaluate")
        self.penalties = ()

    cdef int c_evaluate(self) except -1 nogil:
        return missing(self, "evaluate")

    cdef void c_broken_shares(self, double* shares) noexcept nogil:
        cdef int rule
        for rule in range(RULES):
            shares[rule] = self.score.broken[rule] > 1e-7

    cdef int c_assign(self, Solution other) except -1 nogil:
        with gil:
            self.__dict__ = other.copy().__dict__
        return 0

    def evaluate(self):
        """The cost from scratch; or (cost, violation); or (cost, [violation of each rule])."""
        self.c_evaluate()
        return score_tuple(&self.score)

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        twin = type(self).__new__(type(self))
        twin.__dict__ = deepcopy(self.__dict__)
        return twin

    def clone(self):
        """A `copy` that also has the score, and can be assigned to this solution and from it."""
        cdef Solution twin = self.copy()
        twin.score, twin.kin, twin.unit, twin.penalties = self.score, self.kin, self.unit, self.penalties
        return twin

    def assign(self, Solution other not None):
        """Become equal to a clone, or to the solution that this one was cloned from."""
        assign(self, other)

    def rescore(self):
        """Bring `cost` and `violation` up to date after a change made outside a search."""
        evaluate(self)

    @property
    def cost(self):
        """The cost, without penalties."""
        return self.score.cost

    @property
    def violation(self):
        """The sum of `violations`."""
        return violation(&self.score)

    @property
    def violations(self):
        """By how much each rule is broken."""
        return score_tuple(&self.score)[1]

    @property
    def legal(self):
        """Whether no rule is broken."""
        return is_legal(&self.score)


cdef class Neighborhood:
    """A kind of move. In Python a move is a tuple of up to eight integers, always equally many."""

    def __cinit__(self):
        self.move_size = MOVE_FIELDS
        for bit, method in enumerate(["sample", "moves", "price", "apply", "attributes"]):
            self.in_python |= overrides(self, method) << bit

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        return missing(self, "sample")

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        return missing(self, "moves")

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        if self.scratch is None:
            with gil:
                self.scratch = solution.clone()
        assign(self.scratch, solution)
        carry_out(self, self.scratch, move)
        if not self.scratch.keeps_score:
            evaluate(self.scratch)
        change[0] = self.scratch.score
        subtract(change, &solution.score)
        return 0

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        return missing(self, "apply")

    cdef int c_attributes(self, Solution solution, const Move* move, Attributes* out) except -1 nogil:
        cdef int field
        out.made = 0
        for field in range(MOVE_FIELDS):
            out.made = scrambled(out.made + (<const int*>move)[field])
        out.dropped = out.made
        return 0

    def prepare(self, solution):
        """Called before the first move on a solution or its clones. Raise TypeError if it does not fit."""

    def sample(self, Solution solution not None, Random random not None):
        """A random move, or None if this try found none."""
        cdef Move move
        bind(self, solution)
        memset(&move, 0, sizeof(Move))
        return as_tuple(self, &move) if self.c_sample(solution, random, &move) else None

    def moves(self, Solution solution not None):
        """Every move. Optional: only first and best descent and exhaustive tabu search need it."""
        cdef Move move
        cdef list found = []
        bind(self, solution)
        memset(&move, 0, sizeof(Move))
        while self.c_next(solution, &move, not found):
            found.append(as_tuple(self, &move))
        return found

    def price(self, Solution solution not None, move):
        """The change that the move would make, in a form that `evaluate` may return. Optional."""
        cdef Move native = self._checked(solution, move)
        cdef Score change
        self.c_price(solution, &native, &change)
        return score_tuple(&change)

    def apply(self, Solution solution not None, move):
        """Make the move in place."""
        cdef Move native = self._checked(solution, move)
        self.c_apply(solution, &native)

    def attributes(self, Solution solution not None, move):
        """For tabu search, two hashable things: what the move makes, and what it drops. Optional."""
        cdef Move native = self._checked(solution, move)
        cdef Attributes found
        self.c_attributes(solution, &native, &found)
        return found.made, found.dropped

    def validate(self, solution, move):
        """Raise if a move that comes from Python is not safe for the native methods."""

    def _checked(self, solution, move):
        cdef Move native
        bind(self, solution)
        read_move(self, move, &native)
        self.validate(solution, move)
        return native

    @property
    def seconds(self):
        """Time spent on pricing, estimated from one try in 256."""
        return self.timed_seconds * self.tries / max(1, (self.tries + TIMED_EVERY - 1) // TIMED_EVERY)


cdef class Perturbation:
    """A random kick out of a local optimum."""

    def __cinit__(self):
        self.in_python = overrides(self, "perturb")

    cdef int c_perturb(self, Solution solution, int level, Random random) except -1 nogil:
        return missing(self, "perturb")

    def prepare(self, solution):
        """Called before the first kick of a solution or its clones."""

    def perturb(self, Solution solution not None, int level, Random random not None):
        """Change the solution in place, the more the higher the level, which starts at 0."""
        bind_kick(self, solution)
        self.c_perturb(solution, level, random)


cdef class Acceptance:
    """Decides whether a candidate replaces the current solution."""

    def __cinit__(self):
        self.in_python = overrides(self, "accept") or overrides(self, "start")

    cdef int c_start(self, double cost, double unit) except -1 nogil:
        return 0

    cdef int c_accept(self, double current, double candidate, double progress, Random random) except -1 nogil:
        return missing(self, "accept")

    def start(self, double cost, double unit):
        """Called as a loop begins, with its first cost and the size of a typical cost."""
        self.c_start(cost, unit)

    def accept(self, double current, double candidate, double progress, Random random not None):
        """Whether the candidate replaces the current solution.

        `progress` runs from 0 to 1 over the budget. Both costs include penalties.
        """
        return bool(self.c_accept(current, candidate, progress, random))


cdef bint overrides(object part, str method) except -1:
    return not isinstance(getattr(type(part), method), MethodDescriptorType)


cdef int missing(object part, const char* method) except -1 with gil:
    raise NotImplementedError(f"{type(part).__name__} does not define `{method.decode()}`")


cdef tuple as_tuple(Neighborhood neighborhood, const Move* move):
    cdef int field
    return tuple([(<const int*>move)[field] for field in range(neighborhood.move_size)])


cdef int read_move(Neighborhood neighborhood, object given, Move* move) except -1:
    cdef int field
    if given is None:
        return 0
    if not isinstance(given, tuple) or len(<tuple>given) > MOVE_FIELDS:
        raise TypeError(
            f"{type(neighborhood).__name__}: a move is a tuple of up to eight integers, not {given!r}"
        )
    memset(move, 0, sizeof(Move))
    for field in range(len(<tuple>given)):
        (<int*>move)[field] = (<tuple>given)[field]
    if neighborhood.in_python & (PY_SAMPLE | PY_MOVES):
        neighborhood.move_size = len(<tuple>given)
        if not (neighborhood.in_python & PY_APPLY and neighborhood.in_python & PY_PRICE):
            return 2  # the move is bound for native code, so the caller validates it
    return 1


cdef int take_move(Neighborhood neighborhood, Solution solution, object given, Move* move) except -1:
    cdef int found = read_move(neighborhood, given, move)
    if found == 2:
        neighborhood.validate(solution, given)
    return found > 0


cdef int evaluate(Solution solution) except -1 nogil:
    if not solution.in_python:
        return solution.c_evaluate()
    with gil:
        return read_score(solution.evaluate(), &solution.score)


cdef int assign(Solution solution, Solution other) except -1 nogil:
    if solution.kin != other.kin:
        with gil:
            raise ValueError("a solution can only be assigned from one of its clones")
    if solution is not other:
        solution.c_assign(other)
        solution.score = other.score
    return 0


cdef int bind(Neighborhood neighborhood, Solution solution) except -1 nogil:
    if neighborhood.bound_kin != solution.kin:
        with gil:
            neighborhood.scratch = None
            neighborhood.prepare(solution)
            neighborhood.bound_kin = solution.kin
    return 0


cdef int bind_kick(Perturbation kick, Solution solution) except -1 nogil:
    if kick.bound_kin != solution.kin:
        with gil:
            kick.prepare(solution)
            kick.bound_kin = solution.kin
    return 0


cdef int python_sample(
    Neighborhood neighborhood, Solution solution, Random random, Move* move
) except -1 nogil:
    with gil:
        return take_move(neighborhood, solution, neighborhood.sample(solution, random), move)


cdef int python_price(
    Neighborhood neighborhood, Solution solution, const Move* move, Score* change
) except -1 nogil:
    with gil:
        return read_score(neighborhood.price(solution, as_tuple(neighborhood, move)), change)


cdef int python_accept(
    Acceptance rule, double old, double new, double progress, Random random
) except -1 nogil:
    with gil:
        return bool(rule.accept(old, new, progress, random))


cdef int next_move(Neighborhood neighborhood, Solution solution, Move* move, bint first) except -1 nogil:
    if not neighborhood.in_python & PY_MOVES:
        return neighborhood.c_next(solution, move, first)
    with gil:
        if first:
            neighborhood.cursor = iter(neighborhood.moves(solution))
        return take_move(neighborhood, solution, next(neighborhood.cursor, None), move)


cdef int carry_out(Neighborhood neighborhood, Solution solution, const Move* move) except -1 nogil:
    if not neighborhood.in_python & PY_APPLY:
        return neighborhood.c_apply(solution, move)
    with gil:
        neighborhood.apply(solution, as_tuple(neighborhood, move))
    return 0


cdef int apply(
    Neighborhood neighborhood, Solution solution, const Move* move, const Score* change
) except -1 nogil:
    """Make a move whose price is `change`, and keep the score right."""
    carry_out(neighborhood, solution, move)
    if not solution.keeps_score:
        add(&solution.score, change)
    return 0


cdef int attributes(
    Neighborhood neighborhood, Solution solution, const Move* move, Attributes* out
) except -1 nogil:
    if not neighborhood.in_python & PY_ATTRIBUTES:
        return neighborhood.c_attributes(solution, move, out)
    with gil:
        made, dropped = neighborhood.attributes(solution, as_tuple(neighborhood, move))
        out.made, out.dropped = <int64_t>hash(made), <int64_t>hash(dropped)
    return 0


cdef int perturb(Perturbation kick, Solution solution, int level, Random random) except -1 nogil:
    bind_kick(kick, solution)
    if kick.in_python:
        with gil:
            kick.perturb(solution, level, random)
    else:
        kick.c_perturb(solution, level, random)
    return 0 if solution.keeps_score else evaluate(solution)


cdef int start(Acceptance rule, double cost, double unit) except -1 nogil:
    if not rule.in_python:
        return rule.c_start(cost, unit)
    with gil:
        rule.start(cost, unit)
    return 0

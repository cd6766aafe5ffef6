"""The four interfaces, and the bridges that let a native loop call a part written in Python."""

from libc.math cimport isfinite
from libc.string cimport memset

from runcut_kernels.generator cimport scrambled
from runcut_kernels.score cimport RULES, is_legal, is_number, read_score, score_tuple, subtract, violation

from copy import deepcopy
from numbers import Real
from types import MethodDescriptorType

CONTRACT_VERSION = CONTRACT

cdef enum:
    MOVE_FIELDS = 8
    TIMED_EVERY = 256
    HEAP_TYPE = 1 << 9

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
            self.__dict__ = copy_of(other).__dict__
        return 0

    cdef bint c_matches(self, Solution twin) except -1:
        return True

    cdef void c_add_up_parts(self) noexcept nogil:
        pass

    def evaluate(self):
        """The cost from scratch; or (cost, violation); or (cost, [violation of each rule])."""
        require_ready(self)
        self.c_evaluate()
        return score_tuple(&self.score)

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        twin = type(self).__new__(type(self))
        twin.__dict__ = deepcopy(self.__dict__)
        return twin

    def clone(self):
        """A `copy` that also has the score, and can be assigned to this solution and from it."""
        require_ready(self)
        cdef Solution twin = copy_of(self)
        twin.score = self.score
        twin.kin = self.kin
        twin.unit = self.unit
        twin.penalties = self.penalties
        return twin

    def assign(self, Solution other not None):
        """Become equal to a clone, or to the solution that this one was cloned from."""
        require_whole(self)
        assign(self, other)

    def rescore(self):
        """Bring `cost` and `violation` up to date after a change made outside a search."""
        require_ready(self)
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
        cdef Move native = checked_move(self, solution, move)
        cdef Score change
        self.c_price(solution, &native, &change)
        return score_tuple(&change)

    def apply(self, Solution solution not None, move):
        """Make the move in place."""
        cdef Move native = checked_move(self, solution, move)
        require_changeable(solution)
        self.c_apply(solution, &native)

    def attributes(self, Solution solution not None, move):
        """For tabu search, two hashable things: what the move makes, and what it drops. Optional."""
        cdef Move native = checked_move(self, solution, move)
        cdef Attributes found
        self.c_attributes(solution, &native, &found)
        return found.made, found.dropped

    def validate(self, solution, move):
        """Raise if a move that comes from Python is not safe for the native methods."""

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
        require_changeable(solution)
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


cdef int require_ready(Solution solution) except -1:
    if solution.awaits_init:
        raise TypeError(f"this {type(solution).__name__} is not initialised. Call super().__init__ first")
    return 0


cdef int require_whole(Solution solution) except -1:
    if solution.owner_allows != ANY_CHANGE:
        raise ValueError(
            f"this {type(solution).__name__} is a part of another solution. Change it through that one's "
            "methods, or work on a clone"
        )
    return require_ready(solution)


cdef int require_changeable(Solution solution) except -1:
    return require_whole(solution) if solution.owner_allows == NO_CHANGE else require_ready(solution)


cdef int require_class(object part, object solution, type expected) except -1:
    if not isinstance(solution, expected):
        raise TypeError(
            f"{type(part).__name__} works on {expected.__name__}, not on {type(solution).__name__}"
        )
    return require_ready(solution)


cdef type native_class(object thing):
    """Its nearest class that is not written in Python."""
    cdef type own = type(thing)
    while own.__flags__ & HEAP_TYPE and "__pyx_vtable__" not in own.__dict__:
        own = own.__base__
    return own


cdef Solution copy_of(Solution solution):
    """What `copy` returns, if that is a solution that native code can take for a twin."""
    twin = solution.copy()
    if not isinstance(twin, Solution) or twin is solution:
        fault = "the solution itself" if twin is solution else f"{twin!r:.60}"
    elif native_class(twin) is not native_class(solution):
        fault = f"a {type(twin).__name__}"
    elif (<Solution>twin).awaits_init:
        fault = "one that is not initialised"
    elif not solution.c_matches(twin):
        fault = "a solution of another problem"
    else:
        return twin
    name = type(solution).__name__
    raise TypeError(f"{name}.copy must return a new {name} that equals it, but returned {fault}")


cdef int call_both(object part, str method, tuple arguments) except -1:
    """An override does not replace the native method, since that guards native memory."""
    if overrides(part, method):
        getattr(native_class(part), method)(part, *arguments)
    getattr(part, method)(*arguments)
    return 0


cdef int require_in_place(object part, str method, Solution solution, object returned) except -1:
    if isinstance(returned, Solution) and returned is not solution:
        raise TypeError(
            f"{type(part).__name__}.{method} returned another solution, which would be ignored. "
            "Change the one that it is given, and return nothing"
        )
    solution.c_add_up_parts()
    return 0


cdef Move checked_move(Neighborhood neighborhood, Solution solution, object given) except *:
    cdef Move move
    bind(neighborhood, solution)
    if given is None:
        raise TypeError(f"{type(neighborhood).__name__}: None is no move")
    read_move(neighborhood, given, &move)
    call_both(neighborhood, "validate", (solution, tuple([int(field) for field in given])))
    return move


cdef int revalidate(Neighborhood neighborhood, Solution solution, const Move* move) except -1 nogil:
    """Python code that ran since the move was drawn may have changed the solution."""
    with gil:
        return call_both(neighborhood, "validate", (solution, as_tuple(neighborhood, move)))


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
        value = (<tuple>given)[field]
        if type(value) is not int and not (isinstance(value, Real) and value % 1 == 0):
            if not hasattr(value, "dtype") or value.dtype.kind not in "biu":
                raise TypeError(
                    f"{type(neighborhood).__name__}: a move holds whole numbers, unlike {given!r}. "
                    "Keep any other value in a list, and put its place in the move"
                )
        (<int*>move)[field] = int(value)
    if neighborhood.in_python & (PY_SAMPLE | PY_MOVES):
        neighborhood.move_size = len(<tuple>given)
        if not (neighborhood.in_python & PY_APPLY and neighborhood.in_python & PY_PRICE):
            return 2  # the move is bound for native code, so the caller validates it
    return 1


cdef int take_move(Neighborhood neighborhood, Solution solution, object given, Move* move) except -1:
    cdef int found = read_move(neighborhood, given, move)
    if found == 2:
        revalidate(neighborhood, solution, move)
    return found > 0


cdef int evaluate(Solution solution) except -1 nogil:
    if not solution.in_python:
        return solution.c_evaluate()
    with gil:
        read_score(returned(solution, "evaluate", solution.evaluate()), &solution.score)
        if not is_number(&solution.score):
            raise ValueError(f"{type(solution).__name__}.evaluate returned NaN")
    return 0


cdef object returned(object part, str method, object value):
    if value is None:
        raise TypeError(f"{type(part).__name__}.{method} returned nothing. Is a `return` missing?")
    return value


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
            neighborhood.bound_kin = 0
            require_ready(solution)
            call_both(neighborhood, "prepare", (solution,))
            neighborhood.bound_kin = solution.kin
    return 0


cdef int bind_kick(Perturbation kick, Solution solution) except -1 nogil:
    if kick.bound_kin != solution.kin or solution.owner_allows == NO_CHANGE:
        with gil:
            kick.bound_kin = 0
            require_changeable(solution)
            call_both(kick, "prepare", (solution,))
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
        value = neighborhood.price(solution, as_tuple(neighborhood, move))
        read_score(returned(neighborhood, "price", value), change)
        if not is_number(change) and isfinite(solution.score.cost):
            raise ValueError(f"{type(neighborhood).__name__}.price returned NaN")
    return 0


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
        if neighborhood.in_python:
            revalidate(neighborhood, solution, move)
        return neighborhood.c_apply(solution, move)
    with gil:
        value = neighborhood.apply(solution, as_tuple(neighborhood, move))
        return require_in_place(neighborhood, "apply", solution, value)


cdef int apply(
    Neighborhood neighborhood, Solution solution, const Move* move, const Score* change
) except -1 nogil:
    """Make a move whose price is `change`, and keep the score right."""
    carry_out(neighborhood, solution, move)
    if not solution.keeps_score:
        add(&solution.score, change)
        if not isfinite(solution.score.cost):  # an infinite cost cannot be changed by a price
            evaluate(solution)
    return 0


cdef int attributes(
    Neighborhood neighborhood, Solution solution, const Move* move, Attributes* out
) except -1 nogil:
    if not neighborhood.in_python & PY_ATTRIBUTES:
        if neighborhood.in_python:
            revalidate(neighborhood, solution, move)
        return neighborhood.c_attributes(solution, move, out)
    with gil:
        made, dropped = neighborhood.attributes(solution, as_tuple(neighborhood, move))
        out.made = <int64_t>hash(made)
        out.dropped = <int64_t>hash(dropped)
    return 0


cdef int perturb(Perturbation kick, Solution solution, int level, Random random) except -1 nogil:
    bind_kick(kick, solution)
    if kick.in_python:
        with gil:
            require_in_place(kick, "perturb", solution, kick.perturb(solution, level, random))
    else:
        kick.c_perturb(solution, level, random)
    return 0 if solution.keeps_score else evaluate(solution)


cdef int start(Acceptance rule, double cost, double unit) except -1 nogil:
    if not rule.in_python:
        return rule.c_start(cost, unit)
    with gil:
        rule.start(cost, unit)
    return 0

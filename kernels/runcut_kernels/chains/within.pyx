"""Moves within one chain: another order of its items, or another kind."""

from runcut_kernels.chains.links cimport Link
from runcut_kernels.chains.rules cimport Rating
from runcut_kernels.chains.solution cimport (
    Chain, Chains, Splice, charge_caps, links_of, put_as, rate_splice, weigh,
)
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport Move, Neighborhood, Solution
from runcut_kernels.score cimport Score, add, clear, subtract

cdef enum:
    ATTEMPTS = 16
    LONGEST_STRING = 3


cdef class Reorder(Neighborhood):
    """The base of the moves that rearrange items[b:d] of chain a.
    Where the order is not free, there are none.
    """

    cdef int variants

    def __cinit__(self):
        self.move_size, self.variants = 4, 1

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        if not isinstance(solution, Chains):
            raise TypeError(f"{type(self).__name__} moves Chains, not {type(solution).__name__}")
        links_of(solution)

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        chain, begin, cut, end = move
        if solution.rules.ordered or solution.is_pinned(chain):
            raise ValueError(f"{move} does not name a chain whose order may change")
        if not 0 <= begin <= cut <= end <= len(solution[chain]):
            raise IndexError(f"{move} reaches outside its chain")

    cdef bint joining(self, int before, int after, int variant, int length, Move* move) noexcept nogil:
        """Set the move that puts the item at place `after` right behind that at `before`, if there is one."""
        return False

    cdef void rearrange(self, const int* items, const Move* move, int* out) noexcept nogil:
        pass

    cdef bint linking(self, Chains chains, Link link, int variant, Move* move) noexcept nogil:
        move.a = chains.place[link.before].chain
        if move.a < 0 or move.a != chains.place[link.after].chain or chains.chain[move.a].pinned:
            return False
        cdef int before = chains.place[link.before].at, after = chains.place[link.after].at
        return after != before + 1 and self.joining(before, after, variant, chains.chain[move.a].length, move)

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int _, links = (<Chains>solution).known_links.count
        for _ in range(0 if (<Chains>solution).rules.ordered or not links else ATTEMPTS):
            if self.linking(
                <Chains>solution, (<Chains>solution).known_links.link[below(random, links)],
                below(random, self.variants), move,
            ):
                return 1
        return 0

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        """Fields g and h count through the links and their variants."""
        if first:
            move.g, move.h = 0, -1
        while not (<Chains>solution).rules.ordered:
            move.h += 1
            if move.h == self.variants:
                move.g, move.h = move.g + 1, 0
            if move.g >= (<Chains>solution).known_links.count:
                break
            if self.linking(<Chains>solution, (<Chains>solution).known_links.link[move.g], move.h, move):
                return 1
        return 0

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        cdef const Chain* chain = &(<Chains>solution).chain[move.a]
        cdef int* middle = (<Chains>solution).buffer + (<Chains>solution).slots
        self.rearrange(chain.items, move, middle)
        cdef Splice pieces = Splice(
            move.a, move.b, middle, move.d - move.b, move.a, chain.length - move.d, chain.rating.kind
        )
        clear(change)
        charge_caps(<Chains>solution, charge(<Chains>solution, &pieces, change), 0, change)
        return 0

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        cdef const Chain* chain = &(<Chains>solution).chain[move.a]
        cdef int* items = (<Chains>solution).buffer
        cdef int at
        for at in range(chain.length):
            items[at] = chain.items[at]
        self.rearrange(chain.items, move, items + move.b)
        return (<Chains>solution).put(move.a, items, chain.length, NULL)


cdef class Shift(Reorder):
    """Move a string of up to three items along its chain (Or, 1976):
    items[b:c] and items[c:d] change places.
    """

    def __cinit__(self):
        self.variants = 2 * LONGEST_STRING

    cdef bint joining(self, int before, int after, int variant, int length, Move* move) noexcept nogil:
        cdef int count = 1 + variant // 2
        cdef int first = after if variant % 2 else before + 1 - count
        cdef int to = before + 1 if variant % 2 else after
        if to < first:
            move.b, move.c, move.d = to, first, first + count
        else:
            move.b, move.c, move.d = first, first + count, to
        return 0 <= move.b < move.c < move.d <= length

    cdef void rearrange(self, const int* items, const Move* move, int* out) noexcept nogil:
        cdef int at
        for at in range(move.c, move.d):
            out[at - move.c] = items[at]
        for at in range(move.b, move.c):
            out[move.d - move.c + at - move.b] = items[at]


cdef class Reverse(Reorder):
    """Turn items[b:d] of a chain round: 2-opt (Croes, 1958)."""

    def __cinit__(self):
        self.variants = 2

    cdef bint joining(self, int before, int after, int variant, int length, Move* move) noexcept nogil:
        move.b, move.d = min(before, after) + variant, max(before, after) + variant
        move.c = move.b
        return move.d - move.b > 1

    cdef void rearrange(self, const int* items, const Move* move, int* out) noexcept nogil:
        cdef int at
        for at in range(move.b, move.d):
            out[move.d - 1 - at] = items[at]


cdef class Rekind(Neighborhood):
    """Give chain a the kind b. Unless c is -1, chain c takes a's old kind,
    so that the kinds' counts can stay.
    """

    def __cinit__(self):
        self.move_size = 3

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        if not isinstance(solution, Chains):
            raise TypeError(f"Rekind moves Chains, not {type(solution).__name__}")

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        chain, kind, other = move
        if chain == other or solution.is_pinned(chain) or (other != -1 and solution.is_pinned(other)):
            raise ValueError(f"{move} does not name chains that may change")
        if not 0 <= kind < solution.rules.kinds:
            raise IndexError(f"there is no kind {kind}")

    cdef bint aim(self, Chains chains, int rank, int other, Move* move) noexcept nogil:
        """`other` is a kind, or the number of kinds plus another chain's rank."""
        move.a, move.b, move.c = chains.order[rank], other, -1
        if other >= chains.rules.kinds:
            move.c = chains.order[other - chains.rules.kinds]
            move.b = chains.chain[move.c].rating.kind
            if chains.chain[move.c].pinned:
                return False
        return move.b != chains.chain[move.a].rating.kind and not chains.chain[move.a].pinned

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int _, count = (<Chains>solution).count, kinds = (<Chains>solution).rules.kinds, other
        for _ in range(ATTEMPTS if count and kinds > 1 else 0):
            other = below(random, kinds) if below(random, 2) else kinds + below(random, count)
            if self.aim(<Chains>solution, below(random, count), other, move):
                return 1
        return 0

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        if first:
            move.g, move.h = 0, -1
        while True:
            move.h += 1
            if move.h == (<Chains>solution).rules.kinds + move.g:
                move.g, move.h = move.g + 1, 0
            if move.g >= (<Chains>solution).count:
                return 0
            if self.aim(<Chains>solution, move.g, move.h, move):
                return 1

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        cdef const Chain* chain = (<Chains>solution).chain
        cdef Splice pieces = Splice(move.a, 0, NULL, 0, move.a, chain[move.a].length, move.b)
        clear(change)
        cdef int tally = charge(<Chains>solution, &pieces, change)
        if move.c >= 0:
            pieces = Splice(move.c, 0, NULL, 0, move.c, chain[move.c].length, chain[move.a].rating.kind)
            tally += charge(<Chains>solution, &pieces, change)
        charge_caps(<Chains>solution, tally, 0, change)
        return 0

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        cdef const Chain* chain = (<Chains>solution).chain
        if move.c >= 0:
            put_as(
                <Chains>solution, move.c, chain[move.c].items, chain[move.c].length, chain[move.a].rating.kind
            )
        return put_as(<Chains>solution, move.a, chain[move.a].items, chain[move.a].length, move.b)


cdef int charge(Chains chains, const Splice* pieces, Score* change) except? -999999 nogil:
    """Add what it changes to put the splice in place of its head's chain. Returns the change in the tally."""
    cdef const Rating* old = &chains.chain[pieces.head].rating
    cdef Rating rating
    rate_splice(chains, pieces, &rating)
    add(change, &rating.score)
    subtract(change, &old.score)
    weigh(chains, &rating, 1)
    weigh(chains, old, -1)
    return rating.tally - old.tally

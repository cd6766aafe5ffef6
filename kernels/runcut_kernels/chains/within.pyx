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


ctypedef struct Reordering:  # a Move whose last two fields say how far a listing has got
    int chain, begin, middle, end
    int unused[2]
    int link, variant


cdef class Reorder(Neighborhood):
    """The base of the moves that rearrange items[begin:end] of a chain.
    Where the order is not free, there are none.
    """

    cdef int variants

    def __cinit__(self):
        self.move_size = 4
        self.variants = 1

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

    cdef bint joining(self, int before, int after, int variant, int length, Reordering* move) noexcept nogil:
        """Set the move that puts the item at place `after` right behind that at `before`, if there is one."""
        return False

    cdef void rearrange(self, const int* items, const Reordering* move, int* out) noexcept nogil:
        pass

    cdef bint linking(self, Chains chains, Link link, int variant, Reordering* move) noexcept nogil:
        move.chain = chains.place[link.before].chain
        if move.chain < 0 or move.chain != chains.place[link.after].chain or chains.chain[move.chain].pinned:
            return False
        cdef int before = chains.place[link.before].at
        cdef int after = chains.place[link.after].at
        return (
            after != before + 1
            and self.joining(before, after, variant, chains.chain[move.chain].length, move)
        )

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Reordering* move = <Reordering*>given
        cdef int _
        cdef int links = (<Chains>solution).known_links.count
        for _ in range(0 if (<Chains>solution).rules.ordered or not links else ATTEMPTS):
            if self.linking(
                <Chains>solution, (<Chains>solution).known_links.link[below(random, links)],
                below(random, self.variants), move,
            ):
                return 1
        return 0

    cdef int c_next(self, Solution solution, Move* given, bint first) except -1 nogil:
        """Fields g and h count through the links and their variants."""
        cdef Reordering* move = <Reordering*>given
        if first:
            move.link = 0
            move.variant = -1
        while not (<Chains>solution).rules.ordered:
            move.variant += 1
            if move.variant == self.variants:
                move.link = move.link + 1
                move.variant = 0
            if move.link >= (<Chains>solution).known_links.count:
                break
            if self.linking(
                <Chains>solution, (<Chains>solution).known_links.link[move.link], move.variant, move
            ):
                return 1
        return 0

    cdef int c_price(self, Solution solution, const Move* given, Score* change) except -1 nogil:
        cdef const Reordering* move = <const Reordering*>given
        cdef const Chain* chain = &(<Chains>solution).chain[move.chain]
        cdef int* middle = (<Chains>solution).buffer + (<Chains>solution).slots
        self.rearrange(chain.items, move, middle)
        cdef Splice pieces = Splice(
            move.chain, move.begin, middle, move.end - move.begin, move.chain, chain.length - move.end,
            chain.rating.kind
        )
        clear(change)
        charge_caps(<Chains>solution, charge(<Chains>solution, &pieces, change), 0, change)
        return 0

    cdef int c_apply(self, Solution solution, const Move* given) except -1 nogil:
        cdef const Reordering* move = <const Reordering*>given
        cdef const Chain* chain = &(<Chains>solution).chain[move.chain]
        cdef int* items = (<Chains>solution).buffer
        cdef int at
        for at in range(chain.length):
            items[at] = chain.items[at]
        self.rearrange(chain.items, move, items + move.begin)
        return (<Chains>solution).put(move.chain, items, chain.length, NULL)


cdef class Shift(Reorder):
    """Move a string of up to three items along its chain (Or, 1976):
    items[b:c] and items[c:d] change places.
    """

    def __cinit__(self):
        self.variants = 2 * LONGEST_STRING

    cdef bint joining(self, int before, int after, int variant, int length, Reordering* move) noexcept nogil:
        cdef int count = 1 + variant // 2
        cdef int first = after if variant % 2 else before + 1 - count
        cdef int to = before + 1 if variant % 2 else after
        if to < first:
            move.begin = to
            move.middle = first
            move.end = first + count
        else:
            move.begin = first
            move.middle = first + count
            move.end = to
        return 0 <= move.begin < move.middle < move.end <= length

    cdef void rearrange(self, const int* items, const Reordering* move, int* out) noexcept nogil:
        cdef int at
        for at in range(move.middle, move.end):
            out[at - move.middle] = items[at]
        for at in range(move.begin, move.middle):
            out[move.end - move.middle + at - move.begin] = items[at]


cdef class Reverse(Reorder):
    """Turn items[begin:end] of a chain round: 2-opt (Croes, 1958)."""

    def __cinit__(self):
        self.variants = 2

    cdef bint joining(self, int before, int after, int variant, int length, Reordering* move) noexcept nogil:
        move.begin = min(before, after) + variant
        move.end = max(before, after) + variant
        move.middle = move.begin
        return move.end - move.begin > 1

    cdef void rearrange(self, const int* items, const Reordering* move, int* out) noexcept nogil:
        cdef int at
        for at in range(move.begin, move.end):
            out[move.end - 1 - at] = items[at]


ctypedef struct Rekinding:  # a Move whose last two fields say how far a listing has got
    int chain, kind, partner
    int unused[3]
    int rank, other


cdef class Rekind(Neighborhood):
    """Give a chain another kind. Unless the partner is -1, that takes its old kind,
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

    cdef bint aim(self, Chains chains, int rank, int other, Rekinding* move) noexcept nogil:
        """`other` is a kind, or the number of kinds plus another chain's rank."""
        move.chain = chains.order[rank]
        move.kind = other
        move.partner = -1
        if other >= chains.rules.kinds:
            move.partner = chains.order[other - chains.rules.kinds]
            move.kind = chains.chain[move.partner].rating.kind
            if chains.chain[move.partner].pinned:
                return False
        return move.kind != chains.chain[move.chain].rating.kind and not chains.chain[move.chain].pinned

    cdef int c_sample(self, Solution solution, Random random, Move* given) except -1 nogil:
        cdef Rekinding* move = <Rekinding*>given
        cdef int _, other
        cdef int count = (<Chains>solution).count
        cdef int kinds = (<Chains>solution).rules.kinds
        for _ in range(ATTEMPTS if count and kinds > 1 else 0):
            other = below(random, kinds) if below(random, 2) else kinds + below(random, count)
            if self.aim(<Chains>solution, below(random, count), other, move):
                return 1
        return 0

    cdef int c_next(self, Solution solution, Move* given, bint first) except -1 nogil:
        cdef Rekinding* move = <Rekinding*>given
        if first:
            move.rank = 0
            move.other = -1
        while True:
            move.other += 1
            if move.other == (<Chains>solution).rules.kinds + move.rank:
                move.rank = move.rank + 1
                move.other = 0
            if move.rank >= (<Chains>solution).count:
                return 0
            if self.aim(<Chains>solution, move.rank, move.other, move):
                return 1

    cdef int c_price(self, Solution solution, const Move* given, Score* change) except -1 nogil:
        cdef const Rekinding* move = <const Rekinding*>given
        cdef const Chain* chain = (<Chains>solution).chain
        cdef Splice pieces = Splice(move.chain, 0, NULL, 0, move.chain, chain[move.chain].length, move.kind)
        clear(change)
        cdef int tally = charge(<Chains>solution, &pieces, change)
        if move.partner >= 0:
            pieces = Splice(
                move.partner, 0, NULL, 0, move.partner, chain[move.partner].length,
                chain[move.chain].rating.kind
            )
            tally += charge(<Chains>solution, &pieces, change)
        charge_caps(<Chains>solution, tally, 0, change)
        return 0

    cdef int c_apply(self, Solution solution, const Move* given) except -1 nogil:
        cdef const Rekinding* move = <const Rekinding*>given
        cdef const Chain* chain = (<Chains>solution).chain
        if move.partner >= 0:
            put_as(
                <Chains>solution, move.partner, chain[move.partner].items, chain[move.partner].length,
                chain[move.chain].rating.kind
            )
        return put_as(
            <Chains>solution, move.chain, chain[move.chain].items, chain[move.chain].length, move.kind
        )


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

"""The neighbourhoods of every problem on chains: how each draws its exchanges."""

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from runcut_kernels.arrays cimport doubles
from runcut_kernels.chains.exchanges cimport make_exchange, mirrored, price_exchange
from runcut_kernels.chains.links cimport Link
from runcut_kernels.chains.rules cimport follows
from runcut_kernels.chains.sifting cimport Draw, sift
from runcut_kernels.chains.solution cimport Chain, Place, links_of, position
from runcut_kernels.generator cimport bits
from runcut_kernels.interfaces cimport Attributes, Move, Solution, Threshold
from runcut_kernels.score cimport Score, clear, is_legal

import numpy as np

cdef enum:
    ATTEMPTS = 16
    SIFTED_ATTEMPTS = 3
    BLIND = 2  # after one in so many batches a draw is not sifted, and may aim at any chain or an empty one
    PATIENCE = 1024  # draws between looks for infeasible chains, and 4 more for each chain
    SEGMENT_LENGTHS = 6


cdef class Exchange(Neighborhood):
    """The base of the moves that exchange a stretch of one chain with a stretch of another.

    Args:
        near: Whether moves join neighbouring items so that the new links fit. Otherwise anything goes.
    """

    def __init__(self, bint near=True):
        self.near = near
        self.variants = 1
        self.move_size = 6
        self.heeds_threshold = type(self).__module__ == __name__

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        if not isinstance(solution, Chains):
            raise TypeError(f"{type(self).__name__} moves Chains, not {type(solution).__name__}")
        links_of(solution)
        self.infeasible.count = self.sieve.count = 0
        self.infeasible.draws_left = PATIENCE
        self.sifts = self.heeds_threshold and self.near and solution.rules.ordered and solution.links.count
        self.counts = np.zeros((2, solution.rules.counters + 1))
        self.priced.move.chain = -1
        self.priced.ratings[0].counts = doubles(self.counts[0])
        self.priced.ratings[1].counts = doubles(self.counts[1])

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        chain, begin, end, other, other_begin, other_end = move
        if chain == other or solution.is_pinned(chain) or solution.is_pinned(other):
            raise ValueError(f"{move} does not name two different chains that may change")
        is_within = 0 <= begin <= end <= len(solution[chain])
        if not (is_within and 0 <= other_begin <= other_end <= len(solution[other])):
            raise IndexError(f"{move} reaches outside its chains")

    def least_price(self, Chains chains not None, move):
        """What the solution's filter says that a move costs at least, with the solution's `penalties`."""
        self.prepare(chains)
        self.validate(chains, move)
        cdef Stretches stretches
        stretches.chain, stretches.begin, stretches.end = move[:3]
        stretches.other, stretches.other_begin, stretches.other_end = move[3:]
        if chains.filter is None:
            return -INFINITY
        weights = np.zeros(sizeof(Score) // sizeof(double))
        weights[: len(chains.penalties)] = chains.penalties
        return chains.filter.c_least_change(chains, &stretches, doubles(weights))

    cdef int joining(
        self, Chains chains, int before, int after, int variant, Stretches* move
    ) except -1 nogil:
        return 0

    cdef int towards(self, Chains chains, int item, int target, Stretches* move) except -1 nogil:
        return 0

    cdef int targets(self, Chains chains) noexcept nogil:
        return chains.count + 1

    cdef int linking(
        self, Chains chains, int before, int after, int variant, Stretches* move
    ) except -1 nogil:
        before = chains.rules.carrier[before]
        after = chains.rules.carrier[after]
        move.chain = chains.place[before].chain
        move.other = chains.place[after].chain
        return may_trade(chains, move) and self.joining(chains, before, after, variant, move)

    cdef int around(self, Chains chains, int item, Random random, Stretches* move) except -1 nogil:
        cdef int first = chains.known_links.first[item]
        cdef int successors = chains.known_links.first[item + 1] - first
        cdef int source = chains.known_links.first_source[item]
        cdef int predecessors = chains.known_links.first_source[item + 1] - source
        cdef int at = below(random, successors + predecessors + 2) - 2
        cdef int variant = below(random, self.variants)
        if at == -2:
            return self.towards(chains, item, below(random, self.targets(chains)), move)
        if at == -1:
            return self.towards(chains, item, self.targets(chains) - 1, move)
        if at < successors:
            return self.linking(chains, item, chains.known_links.link[first + at].after, variant, move)
        return self.linking(chains, chains.known_links.sources[source + at - successors], item, variant, move)

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        return draw(self, <Chains>solution, random, <Stretches*>move)

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        return list_next(self, <Chains>solution, <Stretches*>move, first)

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        cdef Threshold threshold = self.threshold if self.heeds_threshold else Threshold(NULL, 0)
        if is_filtered(<Chains>solution, <const Stretches*>move, threshold):
            clear(change)
            change.cost = INFINITY
            return 0
        return price_exchange(<Chains>solution, <const Stretches*>move, threshold, &self.priced, change)

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        return make_exchange(<Chains>solution, <const Stretches*>move, &self.priced)

    cdef int c_attributes(self, Solution solution, const Move* given, Attributes* out) except -1 nogil:
        """Tabu attributes. A one-way move makes (item, new chain) and drops (item, old chain).

        A two-way move is its own reverse, so it makes and drops the same: its stretches' first items.
        """
        cdef const Stretches* move = <const Stretches*>given
        cdef const Chain* chain = (<Chains>solution).chain
        cdef uint64_t one = 0
        cdef uint64_t other = 0
        if move.end > move.begin:
            one = chain[move.chain].items[move.begin] + 1
        if move.other_end > move.other_begin:
            other = chain[move.other].items[move.other_begin] + 1
        if one and other:
            out.made = out.dropped = max(one, other) << 32 | min(one, other) | 1ULL << 63
        else:
            out.made = (one + other) << 32 | <unsigned int>(move.other if one else move.chain)
            out.dropped = (one + other) << 32 | <unsigned int>(move.chain if one else move.other)
        return 0


cdef class Relocate(Exchange):
    """Move one item to another chain."""

    def __init__(self, bint near=True):
        super().__init__(near)
        self.variants = 2
        self.lone = True

    cdef int joining(
        self, Chains chains, int before, int after, int variant, Stretches* move
    ) except -1 nogil:
        cdef int at = chains.place[before].at
        cdef int other_at = chains.place[after].at
        move.end = at + 1
        move.other_begin = other_at
        if variant:  # `after` moves
            move.begin = at + 1
            move.other_end = other_at + 1
            return fits(chains, move.other, other_at, move.chain, at + 1)
        move.begin = at
        move.other_end = other_at
        return fits(chains, move.other, other_at - 1, move.chain, at)

    cdef int towards(self, Chains chains, int item, int target, Stretches* move) except -1 nogil:
        if not aims(chains, item, target, move):
            return 0
        move.end = move.begin + 1
        move.other_end = move.other_begin
        return chains.chain[move.chain].length > 1 or chains.chain[move.other].length > 0


cdef class Swap(Exchange):
    """Swap two items of different chains."""

    cdef int targets(self, Chains chains) noexcept nogil:
        return chains.rules.size

    cdef int joining(
        self, Chains chains, int before, int after, int variant, Stretches* move
    ) except -1 nogil:
        move.begin = chains.place[before].at + 1
        move.end = move.begin + 1
        move.other_begin = chains.place[after].at
        move.other_end = move.other_begin + 1
        return (
            move.begin < chains.chain[move.chain].length
            and fits(chains, move.other, move.other_begin - 1, move.chain, move.begin)
            and fits(chains, move.other, move.other_begin, move.chain, move.end)
            and fits(chains, move.chain, move.begin, move.other, move.other_end)
        )

    cdef int towards(self, Chains chains, int item, int target, Stretches* move) except -1 nogil:
        cdef Place one = chains.place[item]
        cdef Place other = chains.place[target]
        move.chain = one.chain
        move.begin = one.at
        move.end = one.at + 1
        move.other = other.chain
        move.other_begin = other.at
        move.other_end = other.at + 1
        return item < target and may_trade(chains, move)


cdef class Tails(Exchange):
    """Exchange the ends of two chains. This also joins two chains, and cuts one in two."""

    cdef int joining(
        self, Chains chains, int before, int after, int variant, Stretches* move
    ) except -1 nogil:
        move.begin = chains.place[before].at + 1
        move.end = chains.chain[move.chain].length
        move.other_begin = chains.place[after].at
        move.other_end = chains.chain[move.other].length
        return fits(chains, move.other, move.other_begin - 1, move.chain, move.begin)

    cdef int towards(self, Chains chains, int item, int target, Stretches* move) except -1 nogil:
        if not aims(chains, item, target, move):
            return 0
        move.end = chains.chain[move.chain].length
        move.other_end = chains.chain[move.other].length
        return move.begin > 0 or move.other_begin > 0


cdef class Segments(Exchange):
    """Exchange two stretches that cover about the same time, each grown until its ends fit."""

    def __init__(self, bint near=True, int longest=SEGMENT_LENGTHS):
        super().__init__(near)
        self.variants = 2 * min(max(longest, 1), 1 << 13)

    cdef int joining(
        self, Chains chains, int before, int after, int variant, Stretches* move
    ) except -1 nogil:
        cdef int length = 1 + variant // 2
        move.begin = move.end = chains.place[before].at + 1
        move.other_begin = move.other_end = chains.place[after].at
        if variant % 2:
            move.other_end += length
            return move.other_end <= chains.chain[move.other].length and grow_forwards(chains, move)
        move.begin -= length
        return move.begin >= 0 and grow_backwards(chains, move)

    cdef int towards(self, Chains chains, int item, int target, Stretches* move) except -1 nogil:
        if not aims(chains, item, target, move):
            return 0
        move.end = move.begin + 1
        move.other_end = move.other_begin
        move[0] = mirrored(move)
        if not grow_forwards(chains, move):
            return 0
        return (  # Trading two whole chains would change nothing.
            move.other_end - move.other_begin < chains.chain[move.other].length
            or move.end - move.begin < chains.chain[move.chain].length
        )


cdef void find_infeasible(Infeasible* infeasible, Chains chains) noexcept nogil:
    cdef int most = min(<int>MOST_INFEASIBLE, chains.count // 16)
    cdef int at
    infeasible.count = 0
    infeasible.draws_left = PATIENCE + 4 * chains.count
    if is_legal(&chains.score):
        return
    for at in range(chains.count):
        if is_legal(&chains.chain[chains.order[at]].rating.score):
            continue
        if infeasible.count == most:
            infeasible.count = 0
            return
        infeasible.chains[infeasible.count] = chains.order[at]
        infeasible.count += 1


cdef inline int draw(Exchange moves, Chains chains, Random random, Stretches* move) except -1 nogil:
    cdef int item = infeasible_item(&moves.infeasible, chains, random)
    cdef int _
    if item >= 0:
        for _ in range(ATTEMPTS):
            if moves.around(chains, item, random, move):
                return 1
    cdef bint sifts = moves.sifts and random.in_bulk
    if sifts and chains.known_links.count:
        if moves.sieve.count:
            return draw_sifted(moves, chains, move)
        sift(&moves.sieve, chains, random, moves.variants, moves.lone)
        if below(random, BLIND):
            return draw_sifted(moves, chains, move)
    for _ in range(ATTEMPTS if chains.rules.size else 0):
        if draw_unsifted(moves, chains, random, sifts, move):
            return 1
    return 0


cdef inline int draw_unsifted(
    Exchange moves, Chains chains, Random random, bint sifts, Stretches* move
) except -1 nogil:
    """One try. Beside sifted draws, half of these ignore the neighbour lists, and otherwise few do."""
    cdef int size = chains.rules.size
    cdef int links = chains.known_links.count
    cdef int target, lowest
    if not moves.near or links == 0 or below(random, 2 if sifts else 128) == 0:
        target = below(random, moves.targets(chains))
        if moves.near and below(random, 2):
            target = moves.targets(chains) - 1  # the empty chain, which no link leads to
        return moves.towards(chains, below(random, size), target, move)
    cdef Link link = chains.known_links.link[below(random, links)]
    if bits(random) % 8 == 0:  # Now and then any later item will do, so that every pair stays within reach.
        lowest = link.before if chains.rules.ordered else 0
        link.after = lowest + below(random, size - lowest)
        if not follows(chains.rules, link.before, link.after):
            return 0
    return moves.linking(chains, link.before, link.after, below(random, moves.variants), move)


cdef inline int draw_sifted(Exchange moves, Chains chains, Stretches* move) except -1 nogil:
    """The chains may have changed since the sifting, so a move is checked in full."""
    cdef Draw drawn
    cdef int _
    for _ in range(min(moves.sieve.count, SIFTED_ATTEMPTS)):
        moves.sieve.count -= 1
        drawn = moves.sieve.draws[moves.sieve.count]
        move.chain = chains.place[drawn.before].chain
        move.other = chains.place[drawn.after].chain
        if moves.sieve.count < moves.sieve.far and not follows(chains.rules, drawn.before, drawn.after):
            continue
        if may_trade(chains, move) and moves.joining(chains, drawn.before, drawn.after, drawn.variant, move):
            return 1
    return 0


cdef int list_next(Exchange moves, Chains chains, Stretches* move, bint first) except -1 nogil:
    """The cursor runs through the links, each with its variants, and then through items and targets."""
    cdef int links = chains.known_links.count if moves.near else 0
    cdef int targets = moves.targets(chains)
    cdef Link link
    if first:
        move.cursor = 0
        move.variant = -1
    while True:
        move.variant += 1
        if move.variant >= (moves.variants if move.cursor < links else targets):
            move.cursor += 1
            move.variant = 0
        if move.cursor < links:
            link = chains.known_links.link[move.cursor]
            if moves.linking(chains, link.before, link.after, move.variant, move):
                return 1
            continue
        if move.cursor - links >= chains.rules.size:
            return 0
        if moves.near:
            move.variant = targets - 1
        if moves.towards(chains, move.cursor - links, move.variant, move):
            return 1


cdef inline int is_filtered(Chains chains, const Stretches* move, Threshold threshold) except -1 nogil:
    """Whether the solution's filter shows that an exchange is above the threshold."""
    if threshold.weights == NULL or chains.filter is None:
        return False
    cdef double least = chains.filter.c_least_change(chains, move, threshold.weights)
    return least > threshold.height + 1e-6 * chains.unit


cdef inline bint may_trade(Chains chains, const Stretches* move) noexcept nogil:
    if move.chain == move.other or move.chain < 0 or move.other < 0:
        return False
    return not chains.chain[move.chain].pinned and not chains.chain[move.other].pinned


cdef inline bint aims(Chains chains, int item, int rank, Stretches* move) noexcept nogil:
    """Start both stretches at the item's place in its own chain, and in the chain of that rank."""
    move.chain = chains.place[item].chain
    move.begin = chains.place[item].at
    move.other = chains.order[rank]
    if chains.rules.ordered:
        move.other_begin = position(&chains.chain[move.other], item)
    else:
        move.other_begin = (item + move.begin) % (chains.chain[move.other].length + 1)
    return may_trade(chains, move)


cdef inline int fits(Chains chains, int chain, int at, int next_chain, int next_at) except -1 nogil:
    """Whether one chain's item may come before another's. Past a chain's ends, anything fits."""
    if at < 0 or next_at >= chains.chain[next_chain].length:
        return 1
    cdef int before = chains.chain[chain].items[at]
    cdef int after = chains.chain[next_chain].items[next_at]
    if chains.rules.end[before] > chains.rules.start[after] and chains.rules.ordered:
        return 0
    return follows(chains.rules, before, after)


cdef int grow_forwards(Chains chains, Stretches* move) except -1 nogil:
    cdef bint gives_nothing
    while True:
        gives_nothing = move.end == move.begin
        if not fits(chains, move.other, move.other_end - 1, move.chain, move.end):
            if gives_nothing and not fits(chains, move.other, move.other_begin - 1, move.chain, move.begin):
                return 0
            move.end += 1
        elif not gives_nothing and not fits(chains, move.chain, move.end - 1, move.other, move.other_end):
            move.other_end += 1
        else:
            return 1


cdef int grow_backwards(Chains chains, Stretches* move) except -1 nogil:
    cdef bint takes_nothing
    while True:
        takes_nothing = move.other_begin == move.other_end
        if not fits(chains, move.other, move.other_begin - 1, move.chain, move.begin):
            if takes_nothing and not fits(chains, move.other, move.other_end - 1, move.chain, move.end):
                return 0
            move.other_begin -= 1
        elif not takes_nothing and not fits(chains, move.chain, move.begin - 1, move.other, move.other_begin):
            move.begin -= 1
        else:
            return 1

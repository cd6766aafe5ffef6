"""The neighbourhoods of every problem on chains. A move is priced from the two chains that it touches."""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from runcut_kernels.chains.links cimport Link
from runcut_kernels.chains.rules cimport Cap, Rating, excess, follows, rate, rate_as
from runcut_kernels.chains.sifting cimport Draw, sift
from runcut_kernels.chains.solution cimport (
    Chain,
    Outlook,
    Place,
    Splice,
    charge_caps,
    links_of,
    position,
    put_as,
    caps_penalty,
    rate_below,
    splice,
    weigh,
)
from runcut_kernels.generator cimport Random, below, bits
from runcut_kernels.interfaces cimport Attributes, Bar, Solution
from runcut_kernels.score cimport Score, add, clear, is_legal, penalised, subtract

cdef enum:
    ATTEMPTS = 16
    SIFTED_ATTEMPTS = 3
    BLIND = 2  # after one in so many batches a draw is not sifted, and may aim at any chain or an empty one
    BLOCK = 16
    PATIENCE = 1024  # draws between looks for sore chains, and 4 more for each chain
    SHORT = 240
    SEGMENT_LENGTHS = 6


cdef class Exchange(Neighborhood):
    """The base of the moves that exchange a stretch of one chain with a stretch of another.

    With `near`, moves join neighbouring items so that the new links fit. Without, anything goes.
    """

    def __init__(self, bint near=True):
        self.near, self.variants, self.move_size = near, 1, 6
        self.heeds_bar = type(self).__module__ == __name__

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        if not isinstance(solution, Chains):
            raise TypeError(f"{type(self).__name__} moves Chains, not {type(solution).__name__}")
        links_of(solution)
        self.sore.count, self.sore.age, self.sieve.count = 0, PATIENCE, 0
        self.sifts = self.heeds_bar and self.near and solution.rules.ordered and solution.links.count

    def validate(self, solution, move):
        """Raise unless a move from Python fits the solution."""
        one, begin, end, other, other_begin, other_end = move
        if one == other or solution.is_pinned(one) or solution.is_pinned(other):
            raise ValueError(f"{move} does not name two different chains that may change")
        if not (
            0 <= begin <= end <= len(solution[one]) and 0 <= other_begin <= other_end <= len(solution[other])
        ):
            raise IndexError(f"{move} reaches outside its chains")

    cdef int joining(self, Chains chains, int before, int after, int variant, Move* move) except -1 nogil:
        return 0

    cdef int towards(self, Chains chains, int item, int other, Move* move) except -1 nogil:
        return 0

    cdef int targets(self, Chains chains) noexcept nogil:
        return chains.count + 1

    cdef int linking(self, Chains chains, int before, int after, int variant, Move* move) except -1 nogil:
        before, after = chains.rules.carrier[before], chains.rules.carrier[after]
        move.a, move.d = chains.place[before].chain, chains.place[after].chain
        return may_trade(chains, move) and self.joining(chains, before, after, variant, move)

    cdef int around(self, Chains chains, int item, Random random, Move* move) except -1 nogil:
        cdef int first = chains.known_links.first[item], onward = chains.known_links.first[item + 1] - first
        cdef int source = chains.known_links.first_source[item]
        cdef int at = below(random, onward + chains.known_links.first_source[item + 1] - source + 2) - 2
        if at < 0:
            return self.towards(
                chains, item, self.targets(chains) - 1
                if at == -1 else below(random, self.targets(chains)), move
            )
        if at < onward:
            return self.linking(
                chains, item, chains.known_links.link[first + at].after, below(random, self.variants), move
            )
        return self.linking(
            chains, chains.known_links.sources[source + at - onward], item, below(random, self.variants), move
        )

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int _, lowest, size = (<Chains>solution).rules.size, links = (<Chains>solution).known_links.count
        cdef unsigned long long dice
        cdef Link link
        cdef int item = sore_item(&self.sore, <Chains>solution, random)
        for _ in range(ATTEMPTS if item >= 0 else 0):
            if self.around(<Chains>solution, item, random, move):
                return 1
        cdef bint sifts = self.sifts and random.in_bulk
        if sifts and links:
            if self.sieve.count:
                return draw_sifted(self, <Chains>solution, move)
            sift(&self.sieve, <Chains>solution, random, self.variants, self.lone)
            if below(random, BLIND):
                return draw_sifted(self, <Chains>solution, move)
        for _ in range(ATTEMPTS if size else 0):
            dice = bits(random)
            if not self.near or links == 0 or dice & 127 == 0 or (sifts and dice & 1):
                link.before = below(random, size)
                link.after = below(random, self.targets(<Chains>solution))
                if self.near and dice & 128:  # the empty chain, which no link leads to
                    link.after = self.targets(<Chains>solution) - 1
                if self.towards(<Chains>solution, link.before, link.after, move):
                    return 1
                continue
            link = (<Chains>solution).known_links.link[((dice >> 32) * links) >> 32]
            if dice & 7 == 0:  # now and then any later item, so that every pair stays within reach
                lowest = link.before * (<Chains>solution).rules.ordered
                link.after = lowest + below(random, size - lowest)
                if not follows((<Chains>solution).rules, link.before, link.after):
                    continue
            if self.linking(
                <Chains>solution, link.before, link.after, (dice >> 8 & 65535) * self.variants >> 16, move
            ):
                return 1
        return 0

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        """Fields g and h count through the links and their variants, and then through items and targets."""
        cdef int links = (<Chains>solution).known_links.count if self.near else 0
        cdef int targets = self.targets(<Chains>solution)
        cdef Link link
        if first:
            move.g, move.h = 0, -1
        while True:
            move.h += 1
            if move.h >= (self.variants if move.g < links else targets):
                move.g, move.h = move.g + 1, 0
            if move.g < links:
                link = (<Chains>solution).known_links.link[move.g]
                if self.linking(<Chains>solution, link.before, link.after, move.h, move):
                    return 1
                continue
            if move.g - links >= (<Chains>solution).rules.size:
                return 0
            if self.near:
                move.h = targets - 1
            if self.towards(<Chains>solution, move.g - links, move.h, move):
                return 1

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        if (<Chains>solution).plain:
            if self.bar.weights != NULL and self.heeds_bar and is_screened(<Chains>solution, move, self.bar):
                clear(change)
                change.cost = INFINITY
                return 0
            return price_exchange(<Chains>solution, move, change)
        if self.bar.weights != NULL and self.heeds_bar:
            return price_by_splices(<Chains>solution, move, change, self.bar)
        return price_by_splices(<Chains>solution, move, change, Bar(NULL, 0))

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        cdef int* one = (<Chains>solution).buffer
        cdef int* other = one + (<Chains>solution).slots
        cdef int length = first_outcome(<Chains>solution, move, one)
        cdef int other_length = second_outcome(<Chains>solution, move, other)
        cdef int kind = kind_after(<Chains>solution, move.a, move.d)
        put_as(<Chains>solution, move.d, other, other_length, kind_after(<Chains>solution, move.d, move.a))
        return put_as(<Chains>solution, move.a, one, length, kind)

    cdef int c_attributes(self, Solution solution, const Move* move, Attributes* out) except -1 nogil:
        """Tabu attributes. A one-way move makes (item, new chain) and drops (item, old chain).

        A two-way move is its own reverse, so it makes and drops the same: its stretches' first items.
        """
        cdef Chain* chain = (<Chains>solution).chain
        cdef unsigned long long one = chain[move.a].items[move.b] + 1 if move.c > move.b else 0
        cdef unsigned long long other = chain[move.d].items[move.e] + 1 if move.f > move.e else 0
        if one and other:
            out.made = out.dropped = max(one, other) << 32 | min(one, other) | 1ULL << 63
        else:
            out.made = (one + other) << 32 | <unsigned int>(move.d if one else move.a)
            out.dropped = (one + other) << 32 | <unsigned int>(move.a if one else move.d)
        return 0


cdef class Relocate(Exchange):
    """Move one item to another chain."""

    def __init__(self, bint near=True):
        super().__init__(near)
        self.variants, self.lone = 2, True

    cdef int joining(self, Chains chains, int before, int after, int variant, Move* move) except -1 nogil:
        cdef int at = chains.place[before].at, to = chains.place[after].at
        if variant:
            move.b, move.c, move.e, move.f = at + 1, at + 1, to, to + 1
            return fits(chains, move.d, to, move.a, at + 1)
        move.b, move.c, move.e, move.f = at, at + 1, to, to
        return fits(chains, move.d, to - 1, move.a, at)

    cdef int towards(self, Chains chains, int item, int other, Move* move) except -1 nogil:
        if not aims(chains, item, other, move):
            return 0
        move.c, move.f = move.b + 1, move.e
        return chains.chain[move.a].length > 1 or chains.chain[move.d].length > 0


cdef class Swap(Exchange):
    """Swap two items of different chains."""

    cdef int targets(self, Chains chains) noexcept nogil:
        return chains.rules.size

    cdef int joining(self, Chains chains, int before, int after, int variant, Move* move) except -1 nogil:
        move.b, move.e = chains.place[before].at + 1, chains.place[after].at
        move.c, move.f = move.b + 1, move.e + 1
        return (
            move.b < chains.chain[move.a].length and fits(chains, move.d, move.e - 1, move.a, move.b)
            and fits(chains, move.d, move.e, move.a, move.c) and fits(chains, move.a, move.b, move.d, move.f)
        )

    cdef int towards(self, Chains chains, int item, int other, Move* move) except -1 nogil:
        cdef Place one = chains.place[item], two = chains.place[other]
        move.a, move.b, move.c = one.chain, one.at, one.at + 1
        move.d, move.e, move.f = two.chain, two.at, two.at + 1
        return item < other and may_trade(chains, move)


cdef class Tails(Exchange):
    """Exchange the ends of two chains. This also joins two chains, and cuts one in two."""

    cdef int joining(self, Chains chains, int before, int after, int variant, Move* move) except -1 nogil:
        move.b, move.c = chains.place[before].at + 1, chains.chain[move.a].length
        move.e, move.f = chains.place[after].at, chains.chain[move.d].length
        return fits(chains, move.d, move.e - 1, move.a, move.b)

    cdef int towards(self, Chains chains, int item, int other, Move* move) except -1 nogil:
        if not aims(chains, item, other, move):
            return 0
        move.c, move.f = chains.chain[move.a].length, chains.chain[move.d].length
        return move.b > 0 or move.e > 0


cdef class Segments(Exchange):
    """Exchange two stretches that cover about the same time, each grown until its ends fit."""

    def __init__(self, bint near=True, int longest=SEGMENT_LENGTHS):
        super().__init__(near)
        self.variants = 2 * min(max(longest, 1), 1 << 13)

    cdef int joining(self, Chains chains, int before, int after, int variant, Move* move) except -1 nogil:
        cdef int at = chains.place[before].at + 1, to = chains.place[after].at, length = 1 + variant // 2
        move.b, move.c, move.e, move.f = at, at, to, to
        if variant % 2:
            move.f += length
            return move.f <= chains.chain[move.d].length and grow_forwards(chains, move)
        move.b -= length
        return move.b >= 0 and grow_backwards(chains, move)

    cdef int towards(self, Chains chains, int item, int other, Move* move) except -1 nogil:
        if not aims(chains, item, other, move):
            return 0
        move.a, move.b, move.c, move.d, move.e, move.f = move.d, move.e, move.e, move.a, move.b, move.b + 1
        return grow_forwards(chains, move) and (  # trading two whole chains would change nothing
            move.f - move.e < chains.chain[move.d].length or move.c - move.b < chains.chain[move.a].length
        )


cdef void find_sore(Sore* sore, Chains chains) noexcept nogil:
    cdef int at
    sore.count, sore.age = 0, PATIENCE + 4 * chains.count
    for at in range(0 if is_legal(&chains.score) else chains.count):
        if not is_legal(&chains.chain[chains.order[at]].rating.score):
            if sore.count == min(<int>MOST_SORE, chains.count // 16):
                sore.count = 0
                return
            sore.chains[sore.count] = chains.order[at]
            sore.count += 1


cdef inline int draw_sifted(Exchange moves, Chains chains, Move* move) except -1 nogil:
    """The chains may have changed since the sifting, so a move is checked in full."""
    cdef Draw draw
    cdef int _
    for _ in range(min(moves.sieve.count, SIFTED_ATTEMPTS)):
        moves.sieve.count -= 1
        draw = moves.sieve.draws[moves.sieve.count]
        move.a, move.d = chains.place[draw.before].chain, chains.place[draw.after].chain
        if moves.sieve.count >= moves.sieve.far or follows(chains.rules, draw.before, draw.after):
            if may_trade(chains, move) and moves.joining(chains, draw.before, draw.after, draw.variant, move):
                return 1
    return 0


cdef int is_screened(Chains chains, const Move* move, Bar bar) except -1 nogil:
    cdef int index, tally = chains.tally + chains.outside_tally, count = chains.count + chains.outside_count
    cdef const Cap* cap
    cdef Outlook outlook
    if chains.screen is None:
        if not chains.may_screen:
            return 0
        with gil:
            chains.screen, chains.may_screen = chains.rules.c_screen(), False
        return 0
    chains.screen.c_outlook(chains.chain, move, bar.weights, &outlook)
    for index in range(chains.rules.cap_count if outlook.least > -INFINITY else 0):
        cap = &chains.rules.cap[index]
        outlook.least += bar.weights[cap.rule] * (
            excess(cap, tally + outlook.tally, count + outlook.chains) - excess(cap, tally, count)
        )
    return outlook.least > bar.height + 1e-6 * chains.unit


cdef inline bint may_trade(Chains chains, const Move* move) noexcept nogil:
    return (
        move.a != move.d and move.a >= 0 and move.d >= 0
        and not chains.chain[move.a].pinned and not chains.chain[move.d].pinned
    )


cdef inline bint aims(Chains chains, int item, int rank, Move* move) noexcept nogil:
    """Start both stretches at the item's place in its own chain, and in the chain of that rank."""
    move.a, move.b, move.d = chains.place[item].chain, chains.place[item].at, chains.order[rank]
    if chains.rules.ordered:
        move.e = position(&chains.chain[move.d], item)
    else:
        move.e = (item + move.b) % (chains.chain[move.d].length + 1)
    return may_trade(chains, move)


cdef inline int fits(Chains chains, int chain, int at, int next_chain, int next_at) except -1 nogil:
    """Whether one chain's item may come before another's. Past a chain's ends, anything fits."""
    if at < 0 or next_at >= chains.chain[next_chain].length:
        return 1
    cdef int before = chains.chain[chain].items[at], after = chains.chain[next_chain].items[next_at]
    if chains.rules.end[before] > chains.rules.start[after] and chains.rules.ordered:
        return 0
    return follows(chains.rules, before, after)


cdef int grow_forwards(Chains chains, Move* move) except -1 nogil:
    while True:
        if not fits(chains, move.d, move.f - 1, move.a, move.c):
            if move.c == move.b and not fits(chains, move.d, move.e - 1, move.a, move.b):
                return 0
            move.c += 1
        elif move.c > move.b and not fits(chains, move.a, move.c - 1, move.d, move.f):
            move.f += 1
        else:
            return 1


cdef int grow_backwards(Chains chains, Move* move) except -1 nogil:
    while True:
        if not fits(chains, move.d, move.e - 1, move.a, move.b):
            if move.e == move.f and not fits(chains, move.d, move.f - 1, move.a, move.c):
                return 0
            move.e -= 1
        elif move.e < move.f and not fits(chains, move.a, move.b - 1, move.d, move.e):
            move.b -= 1
        else:
            return 1


cdef inline void copy_blocks(int* to, const int* items, int count) noexcept nogil:
    """Copies up to a block too much, which spares the processor guessing where a short loop ends."""
    memcpy(to, items, BLOCK * sizeof(int))
    while count > BLOCK:
        to, items, count = to + BLOCK, items + BLOCK, count - BLOCK
        memcpy(to, items, BLOCK * sizeof(int))


cdef inline int rate_outcome(
    Chains chains, const Chain* own, int begin, int end, const Chain* donor, int first, int last,
    Rating* rating
) except -1 nogil:
    """Rate a chain with items[begin:end] replaced by the donor's items[first:last]. Returns its length."""
    cdef int scratch[1 + SHORT + BLOCK]
    cdef int* items = scratch + 1
    cdef int joint = begin + last - first, length = joint + own.length - end
    cdef bint quick = length < SHORT and own.length > 0 and donor.length > 0
    if quick:
        copy_blocks(items, own.items, begin)
        copy_blocks(items + begin, donor.items + first, last - first)
        copy_blocks(items + joint, own.items + end, own.length - end)
        scratch[0], items[length] = -1, chains.slots
        quick = (items[begin - 1] < items[begin]) & (items[joint - 1] < items[joint])
    if not quick:
        items = chains.buffer
        splice(items, own, begin, end, donor.items + first, last - first)
    rate(chains.rules, items, length, rating)
    return length


cdef int price_exchange(Chains chains, const Move* move, Score* change) except -1 nogil:
    cdef Chain* one = &chains.chain[move.a]
    cdef Chain* other = &chains.chain[move.d]
    cdef Rating rating, other_rating
    cdef int length = rate_outcome(chains, one, move.b, move.c, other, move.e, move.f, &rating)
    cdef int other_length = rate_outcome(chains, other, move.e, move.f, one, move.b, move.c, &other_rating)
    change[0] = rating.score
    add(change, &other_rating.score)
    subtract(change, &one.rating.score)
    subtract(change, &other.rating.score)
    charge_caps(
        chains, rating.tally + other_rating.tally - one.rating.tally - other.rating.tally,
        (length > 0) + (other_length > 0) - (one.length > 0) - (other.length > 0), change,
    )
    return 0


cdef inline bint rises(const Chain* own, int begin, int end, const int* middle, int count) noexcept nogil:
    """Whether the chain stays in rising order with items[begin:end] replaced by the middle."""
    return count == 0 or (
        (begin == 0 or own.items[begin - 1] < middle[0])
        and (end == own.length or middle[count - 1] < own.items[end])
    )


cdef inline int charge_outcome(
    Chains chains, int own, int begin, int end, int donor, int first, int last, Score* change, int* tally,
    Bar bar
) except -2 nogil:
    """Add what one chain's outcome changes, and return the change in the number of chains."""
    cdef const Chain* chain = &chains.chain[own]
    cdef Splice pieces = Splice(
        own, begin, chains.chain[donor].items + first, last - first, own, chain.length - end,
        kind_after(chains, own, donor),
    )
    cdef Rating rating
    cdef int length
    if chains.rules.ordered and not rises(chain, begin, end, pieces.middle, pieces.middle_length):
        length = splice(chains.buffer, chain, begin, end, pieces.middle, pieces.middle_length)
        rate_as(chains.rules, chains.buffer, length, pieces.kind, chains.spare_counts, &rating)
    else:
        if end == chain.length and last == chains.chain[donor].length:
            pieces.middle_length, pieces.tail, pieces.tail_length = 0, donor, last - first
        length = rate_below(chains, &pieces, &rating, bar)
    add(change, &rating.score)
    subtract(change, &chain.rating.score)
    weigh(chains, &rating, 1)
    weigh(chains, &chain.rating, -1)
    tally[0] += rating.tally - chain.rating.tally
    return (length > 0) - (chain.length > 0)


cdef int price_by_splices(Chains chains, const Move* given, Score* change, Bar bar) except -1 nogil:
    """The chain that grows comes first, since it is the likelier to break a rule."""
    cdef Move move = given[0]
    cdef int tally = 0
    cdef double rest = 0, other = 0
    if move.f - move.e < move.c - move.b:
        move.a, move.b, move.c, move.d, move.e, move.f = move.d, move.e, move.f, move.a, move.b, move.c
    if chains.rules.least_cost == -INFINITY:
        bar.weights = NULL
    if bar.weights != NULL:
        other = chains.rules.least_cost * (chains.chain[move.d].length + move.c - move.b > move.f - move.e)
        rest = (
            bar.height + caps_penalty(chains, bar.weights)
            + penalised(&chains.chain[move.d].rating.score, bar.weights) - other
        )
        bar.height = (
            rest + penalised(&chains.chain[move.a].rating.score, bar.weights) - chains.rules.least_cost
        )
    clear(change)
    cdef int more = charge_outcome(
        chains, move.a, move.b, move.c, move.d, move.e, move.f, change, &tally, bar
    )
    if bar.weights != NULL:
        bar.height = rest - penalised(change, bar.weights)
    if bar.weights != NULL and bar.height < 0:
        change.cost = INFINITY
    else:
        more += charge_outcome(chains, move.d, move.e, move.f, move.a, move.b, move.c, change, &tally, bar)
    charge_caps(chains, tally, more, change)
    return 0

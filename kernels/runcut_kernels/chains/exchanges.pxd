# Pricing and making an exchange of stretches, from the two chains that it touches.

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memcpy

from runcut_kernels.chains.rules cimport Rating, rate, rate_as
from runcut_kernels.chains.solution cimport (
    Chain,
    Chains,
    Splice,
    Stretches,
    caps_penalty,
    charge_caps,
    joined,
    put_as,
    rate_below,
    splice,
    weigh,
)
from runcut_kernels.interfaces cimport Threshold
from runcut_kernels.score cimport Score, add, clear, penalised, subtract

cdef enum:
    BLOCK = 16  # items that are copied at once
    SHORT = 240  # the longest chain that is put together on the stack

ctypedef struct Priced:  # the exchange that was last priced in full, so that applying it rates nothing
    Stretches move
    uint64_t stamps[2]  # of its two chains
    Rating ratings[2]


cdef inline Stretches mirrored(const Stretches* move) noexcept nogil:
    """The same exchange, as the other chain sees it."""
    return Stretches(
        move.other, move.other_begin, move.other_end, move.chain, move.begin, move.end,
        move.cursor, move.variant,
    )


cdef inline int outcome(Chains chains, const Stretches* move, int* out) noexcept nogil:
    """Write the items that the move's first chain would have, and return their number."""
    cdef const Chain* own = &chains.chain[move.chain]
    cdef const int* taken = chains.chain[move.other].items + move.other_begin
    if chains.rules.ordered:
        return splice(out, own, move.begin, move.end, taken, move.other_end - move.other_begin)
    return joined(out, own, move.begin, move.end, taken, move.other_end - move.other_begin)


cdef inline int kind_after(Chains chains, const Stretches* move) noexcept nogil:
    """The kind of the move's first chain. It keeps its own, and a new chain takes the other's."""
    return chains.chain[move.chain if chains.chain[move.chain].length else move.other].rating.kind


cdef inline int price_exchange(
    Chains chains, const Stretches* move, Threshold threshold, Priced* priced, Score* change
) except -1 nogil:
    """Set the change, whose cost may be infinite if it is above the threshold."""
    if chains.plain:
        return price_whole_chains(chains, move, change)
    return price_by_splices(chains, move, threshold, priced, change)


cdef inline int make_exchange(Chains chains, const Stretches* move, const Priced* priced) except -1 nogil:
    cdef Stretches mirror = mirrored(move)
    cdef int* items = chains.buffer
    cdef int* other_items = items + chains.slots
    cdef int length = outcome(chains, move, items)
    cdef int other_length = outcome(chains, &mirror, other_items)
    cdef int kind = kind_after(chains, move)
    if is_priced(chains, move, priced):
        chains.put(move.other, other_items, other_length, &priced.ratings[1])
        return chains.put(move.chain, items, length, &priced.ratings[0])
    put_as(chains, move.other, other_items, other_length, kind_after(chains, &mirror))
    return put_as(chains, move.chain, items, length, kind)


cdef inline bint is_priced(Chains chains, const Stretches* move, const Priced* priced) noexcept nogil:
    return (
        memcmp(move, &priced.move, sizeof(Stretches)) == 0
        and priced.stamps[0] == chains.chain[move.chain].stamp
        and priced.stamps[1] == chains.chain[move.other].stamp
    )


cdef inline void copy_blocks(int* to, const int* items, int count) noexcept nogil:
    """Copies up to a block too much, which spares the processor guessing where a short loop ends."""
    memcpy(to, items, BLOCK * sizeof(int))
    while count > BLOCK:
        to += BLOCK
        items += BLOCK
        count -= BLOCK
        memcpy(to, items, BLOCK * sizeof(int))


cdef inline int rate_outcome(Chains chains, const Stretches* move, Rating* rating) except -1 nogil:
    """Rate the move's first chain as it would be. Returns its length."""
    cdef const Chain* own = &chains.chain[move.chain]
    cdef const Chain* donor = &chains.chain[move.other]
    cdef int scratch[1 + SHORT + BLOCK]
    cdef int* items = scratch + 1
    cdef int rejoins = move.begin + move.other_end - move.other_begin
    cdef int length = rejoins + own.length - move.end
    cdef bint is_quick = length < SHORT and own.length > 0 and donor.length > 0
    if is_quick:
        copy_blocks(items, own.items, move.begin)
        copy_blocks(items + move.begin, donor.items + move.other_begin, move.other_end - move.other_begin)
        copy_blocks(items + rejoins, own.items + move.end, own.length - move.end)
        scratch[0] = -1
        items[length] = chains.slots
        is_quick = (items[move.begin - 1] < items[move.begin]) & (items[rejoins - 1] < items[rejoins])
    if not is_quick:
        items = chains.buffer
        outcome(chains, move, items)
    rate(chains.rules, items, length, rating)
    return length


cdef inline int price_whole_chains(Chains chains, const Stretches* move, Score* change) except -1 nogil:
    cdef const Chain* one = &chains.chain[move.chain]
    cdef const Chain* other = &chains.chain[move.other]
    cdef Stretches mirror = mirrored(move)
    cdef Rating rating, other_rating
    cdef int length = rate_outcome(chains, move, &rating)
    cdef int other_length = rate_outcome(chains, &mirror, &other_rating)
    cdef int more_tally = rating.tally + other_rating.tally - one.rating.tally - other.rating.tally
    cdef int more_chains = (length > 0) + (other_length > 0) - (one.length > 0) - (other.length > 0)
    change[0] = rating.score
    add(change, &other_rating.score)
    subtract(change, &one.rating.score)
    subtract(change, &other.rating.score)
    charge_caps(chains, more_tally, more_chains, change)
    return 0


cdef inline bint stays_in_order(Chains chains, const Stretches* move) noexcept nogil:
    """Whether the move's first chain would list its items in rising order without being sorted."""
    cdef const Chain* own = &chains.chain[move.chain]
    cdef const int* donor = chains.chain[move.other].items
    if move.other_begin == move.other_end:
        return True
    if move.begin > 0 and own.items[move.begin - 1] > donor[move.other_begin]:
        return False
    return move.end == own.length or donor[move.other_end - 1] < own.items[move.end]


cdef inline int charge_outcome(
    Chains chains, const Stretches* move, Threshold threshold, Rating* kept, Score* change
) except -1 nogil:
    """Add what changes in the move's first chain, and keep its new rating. Returns its length."""
    cdef const Chain* own = &chains.chain[move.chain]
    cdef const Chain* donor = &chains.chain[move.other]
    cdef int taken = move.other_end - move.other_begin
    cdef int kind = kind_after(chains, move)
    cdef Splice pieces = Splice(
        move.chain, move.begin, donor.items + move.other_begin, taken, move.chain, own.length - move.end, kind
    )
    cdef Rating rating
    cdef int length
    if chains.rules.ordered and not stays_in_order(chains, move):
        length = outcome(chains, move, chains.buffer)
        rate_as(chains.rules, chains.buffer, length, kind, chains.spare_counts, &rating)
    else:
        if move.end == own.length and move.other_end == donor.length:
            pieces.middle_length = 0
            pieces.tail = move.other
            pieces.tail_length = taken
        length = rate_below(chains, &pieces, &rating, threshold)
    add(change, &rating.score)
    subtract(change, &own.rating.score)
    weigh(chains, &rating, 1)
    weigh(chains, &own.rating, -1)
    memcpy(kept.counts, rating.counts, chains.rules.counters * sizeof(double))
    kept.score = rating.score
    kept.tally = rating.tally
    kept.kind = kind
    return length


cdef inline int price_by_splices(
    Chains chains, const Stretches* given, Threshold threshold, Priced* priced, Score* change
) except -1 nogil:
    """The chain that grows comes first, since it is the likelier to break a rule."""
    cdef bint shrinks = given.other_end - given.other_begin < given.end - given.begin
    cdef Stretches move = mirrored(given) if shrinks else given[0]
    cdef Stretches mirror = mirrored(&move)
    cdef const Chain* one = &chains.chain[move.chain]
    cdef const Chain* other = &chains.chain[move.other]
    cdef double least_cost = chains.rules.least_cost
    cdef double room = 0  # what the first chain's change and the other's violations may come to
    if least_cost == -INFINITY:
        threshold.weights = NULL
    if threshold.weights != NULL:
        room = threshold.height + caps_penalty(chains, threshold.weights)
        room += penalised(&other.rating.score, threshold.weights)
        if other.length + move.end - move.begin > move.other_end - move.other_begin:
            room -= least_cost
        threshold.height = room + penalised(&one.rating.score, threshold.weights) - least_cost
    priced.move.chain = -1
    clear(change)
    cdef int length = charge_outcome(chains, &move, threshold, &priced.ratings[shrinks], change)
    if threshold.weights != NULL:
        threshold.height = room - penalised(change, threshold.weights)
        if threshold.height < 0:
            change.cost = INFINITY
            charge_caps(chains, 0, 0, change)
            return 0
    cdef int other_length = charge_outcome(chains, &mirror, threshold, &priced.ratings[not shrinks], change)
    cdef int tally = priced.ratings[0].tally + priced.ratings[1].tally
    cdef int more_chains = (length > 0) + (other_length > 0) - (one.length > 0) - (other.length > 0)
    charge_caps(chains, tally - one.rating.tally - other.rating.tally, more_chains, change)
    if change.cost < INFINITY:
        priced.move = given[0]
        priced.stamps[0] = chains.chain[given.chain].stamp
        priced.stamps[1] = chains.chain[given.other].stamp
    return 0

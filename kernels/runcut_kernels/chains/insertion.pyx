"""Greedy insertion: it builds first solutions, and recreates what a ruin took out."""

from libc.math cimport INFINITY, isfinite
from libc.stdlib cimport free

from runcut_kernels.arrays cimport ints, resized
from runcut_kernels.chains.rules cimport LinkTerms, Rating, checked_items, follows, rate_as
from runcut_kernels.chains.solution cimport (
    Chain, Splice, charge_caps, joined, links_of, partner_of, position, rate_splice, require_finite, weigh,
    worth,
)
from runcut_kernels.generator cimport below
from runcut_kernels.interfaces cimport Perturbation, Solution, require_class, require_whole
from runcut_kernels.score cimport RULES, Score, penalised, subtract, violation

cdef enum:
    FULL_SCAN = 300  # with more chains than this, only the neighbours' and the newest are tried
    MOST_PLACES = 192
    BLINK = 100

ctypedef struct Choice:
    int chain, at, kind
    int partner_at  # among the chain's present items
    bint breaks
    double rise

ctypedef struct Slot:
    int chain, at
    float detour


def insert_greedily(Chains chains not None, items):
    """Put each of the free items, in the given order, where it is cheapest.

    An item's partner comes with it, and an optional one stays out where that is cheaper.
    """
    require_whole(chains)
    array = checked_items(chains.rules, items, False)
    cdef int* item = ints(array)
    cdef int at
    cdef int count = len(array)
    cdef double weights[RULES]
    cdef const Chain* chain
    read_weights(chains, weights)
    with nogil:
        for at in range(count):
            if chains.place[item[at]].chain < 0:
                insert(chains, item[at], weights)
                if chains.place[item[at]].chain < 0:
                    continue
                chain = &chains.chain[chains.place[item[at]].chain]
                if not isfinite(chain.rating.score.cost + violation(&chain.rating.score)):
                    with gil:
                        require_finite(chains.rules, chains[chains.place[item[at]].chain], &chain.rating)


cdef int read_weights(Chains chains, double* weights) except -1:
    cdef int rule
    links_of(chains)
    for rule in range(RULES):
        weights[rule] = chains.penalties[rule] if rule < len(chains.penalties) else 1000
    return 0


cdef int insert(Chains chains, int item, const double* weights) except -1 nogil:
    return insert_blinking(chains, item, weights, None, False)


cdef int insert_blinking(
    Chains chains, int item, const double* weights, Random random, bint insists
) except -1 nogil:
    cdef double saving = worth(chains.rules, chains.holders, item)
    if chains.place[item].chain >= 0 or saving <= 0:
        return 0
    cdef bint must = saving == INFINITY
    cdef Choice best = Choice(-1, 0, 0, 0, must, INFINITY if insists else saving)
    cdef int partner = partner_of(chains.rules, item)
    if partner >= 0 and chains.place[partner].chain < 0:
        return insert_pair(chains, item if chains.rules.leads[item] else partner, weights, random, &best)
    if chains.rules.ordered:
        choose_in_order(chains, item, weights, random, &best)
    else:
        choose_freely(chains, item, weights, random, &best)
    if best.chain < 0 and not must:
        return 0
    if best.chain < 0:
        best.chain = chains.order[chains.count]
    cdef Splice pieces = around(chains, &item, best.chain, best.at, best.kind)
    cdef Rating rating
    rate_splice(chains, &pieces, &rating)
    cdef int length = joined(chains.buffer, &chains.chain[best.chain], best.at, best.at, &item, 1)
    return chains.put(best.chain, chains.buffer, length, &rating)


cdef int insert_pair(
    Chains chains, int first, const double* weights, Random random, Choice* best
) except -1 nogil:
    cdef int index, kind, length
    cdef Rating rating
    for kind in range(chains.rules.kinds):
        consider_pair(chains, first, Choice(chains.order[chains.count], 0, kind, 0, False, 0), weights, best)
    for index in range(chains.count):
        if not chains.chain[chains.order[index]].pinned and not blinks(random):
            choose_for_pair(chains, first, chains.order[index], weights, best)
    if best.chain < 0 and not best.breaks:
        return 0
    if best.chain < 0:
        best.chain = chains.order[chains.count]
    length = with_pair(chains, first, best)
    rate_as(chains.rules, chains.buffer, length, best.kind, chains.spare_counts, &rating)
    return chains.put(best.chain, chains.buffer, length, &rating)


cdef int choose_for_pair(
    Chains chains, int first, int id, const double* weights, Choice* best
) except -1 nogil:
    cdef const Chain* chain = &chains.chain[id]
    cdef int at, later
    cdef int second = chains.rules.partner[first]
    cdef float first_detour
    for at in range(chain.length + 1):
        if at > 0 and not follows(chains.rules, chain.items[at - 1], first):
            continue
        if (
            follows(chains.rules, first, second)
            and (at == chain.length or follows(chains.rules, second, chain.items[at]))
        ):
            consider_pair(chains, first, Choice(id, at, chain.rating.kind, at, False, 0), weights, best)
        if at == chain.length or not follows(chains.rules, first, chain.items[at]):
            continue
        first_detour = detour(chains, first, id, at)
        for later in range(at + 1, chain.length + 1):
            if not best.breaks and first_detour + detour(chains, second, id, later) >= best.rise:
                continue
            if follows(chains.rules, chain.items[later - 1], second) and (
                later == chain.length or follows(chains.rules, second, chain.items[later])
            ):
                consider_pair(
                    chains, first, Choice(id, at, chain.rating.kind, later, False, 0), weights, best
                )
    return 0


cdef int with_pair(Chains chains, int first, const Choice* choice) noexcept nogil:
    """Write the chain with a pair in it to the buffer, and return its length."""
    cdef const Chain* chain = &chains.chain[choice.chain]
    cdef int at
    for at in range(chain.length):
        chains.buffer[at + (at >= choice.at) + (at >= choice.partner_at)] = chain.items[at]
    chains.buffer[choice.at] = first
    chains.buffer[choice.partner_at + 1] = chains.rules.partner[first]
    return chain.length + 2


cdef int consider_pair(
    Chains chains, int first, Choice choice, const double* weights, Choice* best
) except -1 nogil:
    cdef Rating rating
    cdef int length = with_pair(chains, first, &choice)
    rate_as(chains.rules, chains.buffer, length, choice.kind, chains.spare_counts, &rating)
    keep_if_best(chains, choice, &rating, weights, best)
    return 0


cdef inline Splice around(Chains chains, const int* item, int chain, int at, int kind) noexcept nogil:
    return Splice(chain, at, item, 1, chain, chains.chain[chain].length - at, kind)


cdef inline bint blinks(Random random) noexcept nogil:
    return random is not None and below(random, BLINK) == 0


cdef int choose_in_order(
    Chains chains, int item, const double* weights, Random random, Choice* best
) except -1 nogil:
    cdef int index, other
    for index in range(max(0, chains.count - FULL_SCAN), chains.count):
        if not blinks(random):
            consider_in_order(chains, item, chains.order[index], weights, best)
    consider_alone(chains, item, weights, best)
    if chains.count > FULL_SCAN:
        for index in range(chains.known_links.first_source[item], chains.known_links.first_source[item + 1]):
            other = chains.rules.carrier[chains.known_links.sources[index]]
            consider_in_order(chains, item, chains.place[other].chain, weights, best)
        for index in range(chains.known_links.first[item], chains.known_links.first[item + 1]):
            other = chains.rules.carrier[chains.known_links.link[index].after]
            consider_in_order(chains, item, chains.place[other].chain, weights, best)
    return 0


cdef inline int consider_in_order(
    Chains chains, int item, int chain, const double* weights, Choice* best
) except -1 nogil:
    if chain < 0 or chains.chain[chain].pinned:
        return 0
    cdef const Chain* target = &chains.chain[chain]
    cdef int at = position(target, item)
    if at > 0 and not follows(chains.rules, target.items[at - 1], item):
        return 0
    if at < target.length and not follows(chains.rules, item, target.items[at]):
        return 0
    return consider(chains, item, chain, at, target.rating.kind, weights, best)


cdef int choose_freely(
    Chains chains, int item, const double* weights, Random random, Choice* best
) except -1 nogil:
    """The places beside the item's neighbours, by rising detour;
    and all others only if none of those is legal.
    """
    cdef Slot slots[MOST_PLACES]
    cdef Slot slot
    cdef int index, at, nearest
    cdef int count = neighboring(chains, item, slots)
    while count:
        nearest = 0
        for index in range(1, count):
            if slots[index].detour < slots[nearest].detour:
                nearest = index
        slot = slots[nearest]
        count = count - 1
        slots[nearest] = slots[count]
        if not best.breaks and slot.detour >= best.rise:
            break
        if not blinks(random):
            consider(chains, item, slot.chain, slot.at, chains.chain[slot.chain].rating.kind, weights, best)
    cdef bint placed = not best.breaks and best.chain >= 0
    consider_alone(chains, item, weights, best)
    for index in range(0 if placed and chains.chain[best.chain].length else chains.count):
        slot.chain = chains.order[index]
        for at in range(0 if chains.chain[slot.chain].pinned else chains.chain[slot.chain].length + 1):
            if detour(chains, item, slot.chain, at) < (INFINITY if best.breaks else best.rise):
                consider(chains, item, slot.chain, at, chains.chain[slot.chain].rating.kind, weights, best)
    return 0


cdef inline int neighboring(Chains chains, int item, Slot* slots) noexcept nogil:
    """List the places behind those that may precede the item, and ahead of those that may follow it."""
    cdef int index, side, other, first, last
    cdef int count = 0
    for side in range(2):
        first = chains.known_links.first[item] if side else chains.known_links.first_source[item]
        last = chains.known_links.first[item + 1] if side else chains.known_links.first_source[item + 1]
        for index in range(first, min(last, first + MOST_PLACES // 2)):
            other = chains.known_links.link[index].after if side else chains.known_links.sources[index]
            slots[count].chain = chains.place[other].chain
            slots[count].at = chains.place[other].at + 1 - side
            if slots[count].chain >= 0 and not chains.chain[slots[count].chain].pinned:
                slots[count].detour = detour(chains, item, slots[count].chain, slots[count].at)
                count += slots[count].detour < INFINITY
    return count


cdef inline float detour(Chains chains, int item, int chain, int at) noexcept nogil:
    """What a legal insertion there would cost, or minus infinity if only a rating can tell."""
    cdef const LinkTerms* terms = chains.rules.link_terms
    if terms == NULL:
        return -INFINITY
    cdef const Chain* target = &chains.chain[chain]
    cdef size_t width = chains.rules.size + 1
    cdef size_t before = target.items[at - 1] + 1 if at else 0
    cdef size_t after = target.items[at] + 1 if at < target.length else 0
    cdef float added = terms[before * width + item + 1].cost + terms[(item + 1) * width + after].cost
    return added - terms[before * width + after].cost if added < INFINITY else INFINITY


cdef inline int consider_alone(Chains chains, int item, const double* weights, Choice* best) except -1 nogil:
    cdef int kind
    for kind in range(chains.rules.kinds):
        consider(chains, item, chains.order[chains.count], 0, kind, weights, best)
    return 0


cdef int consider(
    Chains chains, int item, int chain, int at, int kind, const double* weights, Choice* best
) except -1 nogil:
    cdef Splice pieces = around(chains, &item, chain, at, kind)
    cdef Rating rating
    rate_splice(chains, &pieces, &rating)
    keep_if_best(chains, Choice(chain, at, kind, 0, False, 0), &rating, weights, best)
    return 0


cdef inline void keep_if_best(
    Chains chains, Choice choice, const Rating* rating, const double* weights, Choice* best
) noexcept nogil:
    cdef const Chain* target = &chains.chain[choice.chain]
    cdef Score change = rating.score
    subtract(&change, &target.rating.score)
    weigh(chains, rating, 1)
    weigh(chains, &target.rating, -1)
    charge_caps(chains, rating.tally - target.rating.tally, target.length == 0, &change)
    choice.breaks = violation(&change) > 1e-7
    choice.rise = penalised(&change, weights)
    if choice.breaks < best.breaks or choice.breaks == best.breaks and choice.rise < best.rise:
        best[0] = choice


cdef int remove(Chains chains, int item) except -1 nogil:
    cdef int chain = chains.place[item].chain
    cdef int at = chains.place[item].at
    cdef int length = joined(chains.buffer, &chains.chain[chain], at, at + 1, NULL, 0)
    return chains.put(chain, chains.buffer, length, NULL)


cdef class RuinRecreate(Perturbation):
    """Cut strings out of `strings` + level neighbouring chains, and insert their items again greedily.

    After Christiaens and Vanden Berghe (2020).
    """

    cdef int strings, longest
    cdef int* loose
    cdef double weights[RULES]

    def __init__(self, int strings=3, int longest=6):
        self.strings = min(strings, 1 << 20)
        self.longest = max(longest, 1)

    def __dealloc__(self):
        free(self.loose)

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, Chains)
        self.bound_kin = 0
        read_weights(solution, self.weights)
        self.loose = <int*>resized(self.loose, (<Chains>solution).slots * sizeof(int))

    cdef int c_perturb(self, Solution solution, int level, Random random) except -1 nogil:
        cdef int at, other
        cdef int count = self.ruin(<Chains>solution, self.strings + min(level, 1000), random)
        for at in range(count):
            other = at + below(random, count - at)
            self.loose[at], self.loose[other] = self.loose[other], self.loose[at]
            insert(<Chains>solution, self.loose[at], self.weights)
        return 0

    cdef int ruin(self, Chains chains, int strings, Random random) except -1 nogil:
        cdef int _, item, chain, length, begin, at
        cdef int count = 0
        if chains.known_links.count == 0:
            return 0
        cdef int seed = chains.known_links.link[below(random, chains.known_links.count)].before
        cdef int first = chains.known_links.first[seed]
        cdef int last = chains.known_links.first[seed + 1]
        for _ in range(strings):
            item = chains.known_links.link[first + below(random, last - first)].after if count else seed
            chain = chains.place[item].chain
            if chain < 0 or chains.chain[chain].pinned:
                continue
            length = min(1 + below(random, max(self.longest, 1)), chains.chain[chain].length)
            begin = max(chains.place[item].at - below(random, length), 0)
            begin = min(begin, chains.chain[chain].length - length)
            for at in range(length):
                self.loose[count + at] = chains.chain[chain].items[begin + at]
            count += length
            length = joined(chains.buffer, &chains.chain[chain], begin, begin + length, NULL, 0)
            chains.put(chain, chains.buffer, length, NULL)
        for at in range(count):
            item = partner_of(chains.rules, self.loose[at])
            if (
                item >= 0
                and chains.place[item].chain >= 0
                and not chains.chain[chains.place[item].chain].pinned
            ):
                remove(chains, item)
        return count

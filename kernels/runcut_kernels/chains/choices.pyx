"""The moves of optional items and of pairs."""

from runcut_kernels.chains.rules cimport Rating, rate_as
from runcut_kernels.chains.solution cimport (
    Chain, Chains, charge_caps, hold, links_of, partner_of, put_as, weigh,
)
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport Move, Neighborhood, Solution, require_class
from runcut_kernels.score cimport Score, add, clear, subtract

cdef enum:
    ATTEMPTS = 16

ctypedef struct Fields:  # of a Move
    int leaving, coming  # the first of a pair stands for both, and -1 for none
    int chain  # that gets the coming item
    int at, partner_at  # how many of the items that stay in that chain precede it, and its partner


cdef class Replacement(Neighborhood):
    """The base of the moves in which one item leaves its chain and one comes into a chain, with their
    partners.
    """

    def __cinit__(self):
        self.move_size = 5

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, Chains)
        links_of(solution)

    def validate(self, Chains solution not None, move):
        """Raise unless a move from Python fits the solution."""
        leaving, coming, chain, at, partner_at = move
        cdef Fields fields = Fields(leaving, coming, chain, at, partner_at)
        size = solution.rules.size
        if not (-1 <= leaving < size and -1 <= coming < size and 0 <= at <= partner_at <= size):
            raise IndexError(f"{move} names an item or a place that does not exist")
        if solution.is_pinned(chain) or not is_possible(solution, &fields):
            raise ValueError(f"{move} cannot be made")

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        return price_replacement(<Chains>solution, <const Fields*>move, change)

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        return replace(<Chains>solution, <const Fields*>move)


cdef class TakeOrLeave(Replacement):
    """An optional item comes into a chain, or leaves one, or takes the place of a neighbour."""

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef Fields* fields = <Fields*>move
        cdef int _, item, other
        for _ in range(0 if (<Chains>solution).holders == NULL else ATTEMPTS):
            item = first_of_pair(
                <Chains>solution,
                (<Chains>solution).optional_items[below(random, (<Chains>solution).optional_count)]
            )
            fields[0] = Fields(item, -1, (<Chains>solution).place[item].chain, 0, 0)
            if fields.chain < 0:
                other = find_place(<Chains>solution, item, random, fields)
                if below(random, 4) == 0:
                    other = (<Chains>solution).optional_items[
                        below(random, (<Chains>solution).optional_count)
                    ]
                fields.leaving = (
                    first_of_pair(<Chains>solution, other) if other >= 0 and below(random, 2) else -1
                )
            if is_possible(<Chains>solution, fields):
                return 1
        return 0


cdef class MovePair(Replacement):
    """A pair moves to other places, in its own chain or another."""

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef Fields* fields = <Fields*>move
        cdef int _, item
        for _ in range(0 if (<Chains>solution).rules.partner == NULL else ATTEMPTS):
            item = below(random, (<Chains>solution).rules.size)
            if (<Chains>solution).rules.partner[item] >= 0:
                fields.leaving = first_of_pair(<Chains>solution, item)
                find_place(<Chains>solution, fields.leaving, random, fields)
                if is_possible(<Chains>solution, fields):
                    return 1
        return 0


cdef inline int first_of_pair(Chains chains, int item) noexcept nogil:
    cdef int partner = partner_of(chains.rules, item)
    return item if partner < 0 or chains.rules.leads[item] else partner


cdef int find_place(Chains chains, int item, Random random, Fields* fields) noexcept nogil:
    """Put the item beside a random neighbour, and return that.

    Now and then it opens a chain, and returns -1.
    """
    cdef int ahead = chains.known_links.first[item + 1] - chains.known_links.first[item]
    cdef int behind = chains.known_links.first_source[item + 1] - chains.known_links.first_source[item]
    cdef int draw = below(random, ahead + behind + 1)
    cdef int other = -1
    if draw < ahead:
        other = chains.known_links.link[chains.known_links.first[item] + draw].after
    elif draw < ahead + behind:
        other = chains.known_links.sources[chains.known_links.first_source[item] + draw - ahead]
    fields.coming = item
    if other < 0 or chains.place[other].chain < 0:
        fields.chain = chains.order[chains.count]
        fields.at = fields.partner_at = 0
        return -1
    fields.chain = chains.place[other].chain
    fields.at = chains.place[other].at + (draw >= ahead)
    fields.partner_at = (
        fields.at + below(random, 1 + below(random, chains.chain[fields.chain].length + 1 - fields.at))
    )
    return other


cdef bint is_possible(Chains chains, const Fields* move) noexcept nogil:
    if move.chain < 0 or chains.chain[move.chain].pinned or max(move.leaving, move.coming) < 0:
        return False
    cdef int partner, source
    if move.leaving >= 0:
        source = chains.place[move.leaving].chain
        partner = partner_of(chains.rules, move.leaving)
        if (
            source < 0
            or chains.chain[source].pinned
            or (partner >= 0 and chains.place[partner].chain != source)
        ):
            return False
    if move.leaving == move.coming:
        return True
    if chains.holders == NULL or (move.leaving >= 0 and chains.rules.group[move.leaving] < 0):
        return False
    if move.coming < 0:
        return True
    partner = partner_of(chains.rules, move.coming)
    return chains.place[move.coming].chain < 0 and (partner < 0 or chains.place[partner].chain < 0)


cdef int rewritten(Chains chains, int id, const Fields* move, int* out) noexcept nogil:
    """Write a chain as the move leaves it, and return its length."""
    cdef const Chain* chain = &chains.chain[id]
    cdef int at
    cdef int length = 0
    cdef int partner = -1 if move.leaving < 0 else partner_of(chains.rules, move.leaving)
    for at in range(chain.length):
        out[length] = chain.items[at]
        length += out[length] != move.leaving and out[length] != partner
    if id != move.chain or move.coming < 0:
        return length
    partner = partner_of(chains.rules, move.coming)
    cdef int stay = length
    if partner >= 0:
        length = put_at(out, length, partner, min(move.partner_at, stay), chains.rules.ordered)
    return put_at(out, length, move.coming, min(move.at, stay), chains.rules.ordered)


cdef inline int put_at(int* items, int length, int item, int place, bint ordered) noexcept nogil:
    cdef int at = length
    while at > 0 and (items[at - 1] > item if ordered else at > place):
        items[at] = items[at - 1]
        at -= 1
    items[at] = item
    return length + 1


cdef inline int changed_chain(Chains chains, const Fields* move, bint is_target) noexcept nogil:
    """The chain that only loses items, or else the one that gets some. -1 if there is none."""
    cdef int source = -1 if move.leaving < 0 else chains.place[move.leaving].chain
    cdef int target = -1 if move.coming < 0 else move.chain
    return target if is_target else -1 if source == target else source


cdef inline void hold_with_partner(Chains chains, int item, int sign, Score* change) noexcept nogil:
    if item >= 0:
        hold(chains.rules, chains.holders, item, sign, change)
        if partner_of(chains.rules, item) >= 0:
            hold(chains.rules, chains.holders, chains.rules.partner[item], sign, change)


cdef int price_replacement(Chains chains, const Fields* move, Score* change) except -1 nogil:
    cdef int side, id, length
    cdef int more_tally = 0
    cdef int more_chains = 0
    cdef Rating rating
    cdef Score undone
    clear(change)
    for side in range(2):
        id = changed_chain(chains, move, side)
        if id < 0:
            continue
        length = rewritten(chains, id, move, chains.buffer)
        rate_as(
            chains.rules, chains.buffer, length, chains.chain[id].rating.kind, chains.spare_counts, &rating
        )
        add(change, &rating.score)
        subtract(change, &chains.chain[id].rating.score)
        weigh(chains, &rating, 1)
        weigh(chains, &chains.chain[id].rating, -1)
        more_tally += rating.tally - chains.chain[id].rating.tally
        more_chains += (length > 0) - (chains.chain[id].length > 0)
    charge_caps(chains, more_tally, more_chains, change)
    if move.leaving != move.coming:
        clear(&undone)
        hold_with_partner(chains, move.coming, 1, change)
        hold_with_partner(chains, move.leaving, -1, change)
        hold_with_partner(chains, move.leaving, 1, &undone)
        hold_with_partner(chains, move.coming, -1, &undone)
    return 0


cdef int replace(Chains chains, const Fields* move) except -1 nogil:
    cdef int side, length
    cdef int* items = chains.buffer + chains.slots
    cdef int ids[2]
    ids[0] = changed_chain(chains, move, False)
    ids[1] = changed_chain(chains, move, True)
    for side in range(2):
        if ids[side] >= 0:
            length = rewritten(chains, ids[side], move, items)
            put_as(chains, ids[side], items, length, chains.chain[ids[side]].rating.kind)
    return 0

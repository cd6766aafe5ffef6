"""Choosing the items that a step of ruin and recreate takes out (Christiaens and Vanden Berghe, 2020)."""

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.links cimport Links
from runcut_kernels.chains.rules cimport Rating, rate_as
from runcut_kernels.chains.solution cimport links_of, partner_of
from runcut_kernels.generator cimport below, uniform

import numpy as np


cdef class Ruin:
    """Cuts about `removed` items out of neighbouring chains, in strings of up to `longest`."""

    def __cinit__(self, Chains chains not None, int removed, int longest):
        cdef Rating rating
        cdef int at
        links_of(chains)
        free = [item for chain in chains.free_ids for item in chains[chain]]
        members = np.array(free + (chains.left_out or []), dtype=np.int32)
        self.storage = members, np.zeros((2, chains.slots), dtype=np.int32), np.empty(chains.slots)
        self.chains = chains
        self.removed = max(removed, 1)
        self.longest = max(longest, 1)
        self.members = ints(members)
        self.member_count = len(members)
        self.loose = ints(self.storage[1])
        self.gone = <char*>(self.loose + chains.slots)
        self.alone = doubles(self.storage[2])
        for at in range(self.member_count):
            rate_as(chains.rules, self.members + at, 1, 0, NULL, &rating)
            self.alone[self.members[at]] = rating.score.cost

    cdef Place place_of(self, int item) noexcept nogil:
        if not self.on_sketch:
            return self.chains.place[item]
        return Place(self.sketch.place[item + 1].chain, self.sketch.place[item + 1].at - 1)

    cdef int length_of(self, int chain) noexcept nogil:
        return self.sketch.routes[chain].length if self.on_sketch else self.chains.chain[chain].length

    cdef int item_at(self, int chain, int at) noexcept nogil:
        if not self.on_sketch:
            return self.chains.chain[chain].items[at]
        return self.sketch.routes[chain].visits[at + 1].node - 1

    cdef void loosen(self, int item) noexcept nogil:
        """Its partner goes with it, unless that is in another chain."""
        if self.gone[item]:
            return
        self.gone[item] = True
        self.loose[self.loose_count] = item
        self.loose_count += 1
        cdef int partner = partner_of(self.chains.rules, item)
        if partner >= 0 and self.place_of(partner).chain == self.place_of(item).chain:
            self.loosen(partner)

    cdef void cut_near(self, int seed, Random random) noexcept nogil:
        """Choose a string in an item's chain, and in those of its nearest neighbours."""
        cdef double longest = min(<double>self.longest, <double>self.member_count / max(self.chains.count, 1))
        cdef int strings = <int>(1 + uniform(random) * max(4.0 * self.removed / (1 + longest) - 1, 1))
        cdef int rank = 0
        cdef int item = seed
        cdef Place place
        while item >= 0 and self.ruined_count < min(strings, MOST_STRINGS):
            place = self.place_of(item)
            if may_ruin(self, place.chain):
                self.cut_string(place, longest, random)
            item = neighbor(self.chains.known_links, seed, rank, self.chains.rules.ordered, random)
            rank += 1

    cdef void cut_string(self, Place place, double longest, Random random) noexcept nogil:
        """Half of the strings are split: some items in their middle stay."""
        cdef int at
        cdef int kept = 0
        cdef int length = self.length_of(place.chain)
        cdef int taken = <int>(1 + uniform(random) * min(longest, <double>length))
        if 1 < taken < length and below(random, 2):
            kept = 1
            while taken + kept < length and below(random, 10):
                kept += 1
        cdef int lowest = max(place.at + 1 - taken - kept, 0)
        cdef int first = lowest + below(random, min(place.at, length - taken - kept) + 1 - lowest)
        cdef int middle = first + 1 + below(random, taken - 1)
        for at in range(first, first + taken + kept):
            if not middle <= at < middle + kept:
                self.loosen(self.item_at(place.chain, at))
        self.ruined[self.ruined_count] = place.chain
        self.ruined_count += 1

    cdef void cut_chain(self, int chain) noexcept nogil:
        cdef int at
        if may_ruin(self, chain) and self.ruined_count < MOST_STRINGS:
            for at in range(self.length_of(chain)):
                self.loosen(self.item_at(chain, at))
            self.ruined[self.ruined_count] = chain
            self.ruined_count += 1

    cdef void loosen_left_out(self, int seed, int most, Random random) noexcept nogil:
        """Add some of the items that are left out, near the seed and near others that are loose."""
        cdef int _, item
        cdef int limit = self.loose_count + most
        if self.place_of(seed).chain < 0:
            self.loosen(seed)
        for _ in range(4 * most if self.loose_count else 0):
            seed = self.loose[below(random, self.loose_count)]
            item = neighbor(
                self.chains.known_links, seed, below(random, 1 + below(random, 48)), False, random
            )
            if item >= 0 and self.place_of(item).chain < 0 and not is_pinned(self.chains, item):
                self.loosen(item)
                if self.loose_count >= limit:
                    return

    cdef void arrange(self, Random random) noexcept nogil:
        """Order the loose items at random, or by what each would cost alone."""
        cdef int at, to, item
        cdef int draw = below(random, 8)
        cdef double sign = 0 if draw < 5 else -1 if draw < 7 else 1
        for at in range(self.loose_count):
            to = below(random, at + 1)
            self.loose[at], self.loose[to] = self.loose[to], self.loose[at]
        for at in range(1, self.loose_count if sign else 0):
            item = self.loose[at]
            to = at
            while to > 0 and sign * self.alone[self.loose[to - 1]] > sign * self.alone[item]:
                self.loose[to] = self.loose[to - 1]
                to -= 1
            self.loose[to] = item

    cdef int take_out(self) except -1 nogil:
        """Take the loose items out of their chains."""
        cdef int index, at, chain, length
        for index in range(self.ruined_count):
            chain = self.ruined[index]
            if self.on_sketch:
                self.sketch.remove(chain, self.gone)
                continue
            length = 0
            for at in range(self.chains.chain[chain].length):
                self.chains.buffer[length] = self.chains.chain[chain].items[at]
                length += not self.gone[self.chains.buffer[length]]
            self.chains.put(chain, self.chains.buffer, length, NULL)
        return 0

    cdef void forget(self) noexcept nogil:
        cdef int at
        for at in range(self.loose_count):
            self.gone[self.loose[at]] = False
        self.loose_count = self.ruined_count = 0


cdef inline bint is_pinned(Chains chains, int item) noexcept nogil:
    """A sketch does not have the pinned chains."""
    return chains.place[item].chain >= 0 and chains.chain[chains.place[item].chain].pinned


cdef inline bint may_ruin(Ruin ruin, int chain) noexcept nogil:
    cdef int at
    for at in range(ruin.ruined_count):
        if ruin.ruined[at] == chain:
            return False
    return chain >= 0 and not ruin.chains.chain[chain].pinned


cdef inline int neighbor(Links links, int item, int rank, bint at_random, Random random) noexcept nogil:
    """The item's neighbours, from either side in turn, and then -1."""
    cdef int ahead = links.first[item + 1] - links.first[item]
    cdef int behind = links.first_source[item + 1] - links.first_source[item]
    cdef int both = min(ahead, behind)
    if rank >= ahead + behind:
        return -1
    if at_random:
        rank = below(random, ahead + behind)
    cdef bint forwards = rank % 2 if rank < 2 * both else ahead > behind
    cdef int at = rank // 2 if rank < 2 * both else rank - both
    return links.link[links.first[item] + at].after if forwards else links.sources[
        links.first_source[item] + at
    ]

"""The solution: chains of items, each with its rating, and the place of every item."""

from libc.stdlib cimport free
from libc.string cimport memcpy, memmove, memset

from runcut_kernels.arrays cimport ints, resized
from runcut_kernels.chains.rules cimport rate
from runcut_kernels.score cimport add, clear, score_tuple, subtract

import numpy as np

from runcut_kernels.chains.links import nearby

cdef enum:
    SPARE = 4


cdef class Chains(Solution):
    """Items partitioned into chains. It keeps its own score, and checks whatever Python asks of it.

    `chains[id]` is a chain's items and `ids` lists the chains; `spare` is the id of an empty one.
    """

    def __init__(self, ChainRules rules not None, chains=(), *, Links links=None):
        cdef int index
        if self.chain != NULL or rules.storage is None:
            raise TypeError("Chains are initialised once, from rules that have been initialised")
        self.rules, self.known_links, self.slots = rules, links, rules.size + SPARE
        self.unit, self.penalties, self.keeps_score = rules.unit, rules.penalties, True
        self.clock = <uint64_t>self.kin << 40
        self.chain = <Chain*>resized(NULL, self.slots * sizeof(Chain))
        memset(self.chain, 0, self.slots * sizeof(Chain))
        self.order = <int*>resized(NULL, self.slots * sizeof(int))
        self.place = <Place*>resized(NULL, self.slots * sizeof(Place))
        self.buffer = <int*>resized(NULL, 2 * self.slots * sizeof(int))
        for index in range(self.slots):
            self.order[index] = self.chain[index].rank = index
            self.place[index] = Place(-1, 0)
        self.replace((), chains)

    def __dealloc__(self):
        cdef int index
        for index in range(self.slots if self.chain != NULL else 0):
            free(self.chain[index].items)
        free(self.chain)
        free(self.order)
        free(self.place)
        free(self.buffer)

    cdef int reserve(self, int chain, int length) except -1 nogil:
        cdef Chain* target = &self.chain[chain]
        if length > target.room:
            target.items = <int*>resized(target.items, (length + 32) * sizeof(int))  # moves read 16 at a time
            target.room = length + 16
        self.touched = max(self.touched, chain + 1)
        return 0

    cdef int put(self, int chain, const int* items, int length, const Rating* rating) except -1 nogil:
        cdef Chain* target = &self.chain[chain]
        cdef int at, other, more = (length > 0) - (target.length > 0)
        cdef Rating fresh
        assert 0 <= chain < self.slots and 0 <= length <= self.rules.size
        if rating == NULL:
            rate(self.rules, items, length, &fresh)
            rating = &fresh
        self.reserve(chain, length)
        charge_caps(self, rating.tally - target.rating.tally, more, &self.score)
        subtract(&self.score, &target.rating.score)
        add(&self.score, &rating.score)
        self.tally += rating.tally - target.rating.tally
        for at in range(target.length):
            if self.place[target.items[at]].chain == chain:
                self.place[target.items[at]].chain = -1
        if length:
            memmove(target.items, items, length * sizeof(int))
        for at in range(length):
            assert 0 <= target.items[at] < self.rules.size
            assert at == 0 or target.items[at - 1] < target.items[at]
            self.place[target.items[at]] = Place(chain, at)
        self.clock += 1
        target.length, target.rating, target.stamp = length, rating[0], self.clock
        if more:
            at = self.count if more > 0 else self.count - 1
            other = self.order[at]
            self.order[target.rank], self.order[at] = other, chain
            self.chain[other].rank, target.rank = target.rank, at
            self.touched = max(self.touched, other + 1)
            self.count += more
        return 0

    cdef int c_evaluate(self) except -1 nogil:
        cdef int index
        cdef Chain* chain
        clear(&self.score)
        self.tally = 0
        for index in range(self.count):
            chain = &self.chain[self.order[index]]
            rate(self.rules, chain.items, chain.length, &chain.rating)
            self.clock += 1
            chain.stamp = self.clock
            add(&self.score, &chain.rating.score)
            self.tally += chain.rating.tally
        for index in range(self.rules.cap_count):
            self.score.broken[self.rules.cap[index].rule] += excess(
                &self.rules.cap[index], self.tally + self.outside_tally, self.count + self.outside_count
            )
        return 0

    cdef int c_assign(self, Solution other) except -1 nogil:
        cdef Chain* sources = (<Chains>other).chain
        cdef Chain* target
        cdef int index, at
        self.touched = max(self.touched, (<Chains>other).touched)
        for index in range(self.touched):
            target = &self.chain[index]
            target.rank, target.pinned = sources[index].rank, sources[index].pinned
            if target.stamp == sources[index].stamp:
                continue
            self.reserve(index, sources[index].length)
            for at in range(target.length):
                if self.place[target.items[at]].chain == index:
                    self.place[target.items[at]].chain = -1
            target.length, target.stamp = sources[index].length, sources[index].stamp
            target.rating = sources[index].rating
            for at in range(target.length):
                target.items[at] = sources[index].items[at]
                self.place[target.items[at]] = Place(index, at)
        memcpy(self.order, (<Chains>other).order, self.touched * sizeof(int))
        self.count, self.tally, self.score = (<Chains>other).count, (<Chains>other).tally, other.score
        return 0

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        return self.copy_under(self.rules)

    def copy_under(self, ChainRules rules not None):
        """A copy that asks other rules, which must rate every chain as these do."""
        if rules.size != self.rules.size:
            raise ValueError("the rules are for another number of items")
        cdef Chains twin = type(self).__new__(type(self))
        Chains.__init__(twin, rules, links=self.links)
        twin.outside_count, twin.outside_tally, twin.kin = self.outside_count, self.outside_tally, self.kin
        twin.c_assign(self)
        if hasattr(self, "__dict__"):
            twin.__dict__.update(self.__dict__)
        return twin

    def part(self, ids, int reserved=0):
        """These chains as a problem of their own.

        The others stay as they are and count towards the caps, as does a `reserved` tally.
        """
        chains = [self[chain] for chain in ids]
        present = np.zeros(self.rules.size, dtype=bool)
        present[[item for chain in chains for item in chain]] = True
        cdef Chains part = Chains(self.rules, chains, links=self.links.among(present))
        part.outside_count = self.outside_count + self.count - part.count
        part.outside_tally = self.outside_tally + self.tally - part.tally + reserved
        part.c_evaluate()
        return part

    def replace(self, ids, chains):
        """Dissolve the chains `ids` and add new ones, of items that are then free. Returns the new ids."""
        cdef set old = {self._checked(chain) for chain in ids}
        cdef list arrays = [self.rules.checked(items) for items in chains if len(items)], new = []
        cdef set taken = set()
        cdef int item, chain
        if any([self.chain[chain].pinned for chain in old]):
            raise ValueError("a pinned chain cannot be replaced")
        for array in arrays:
            for item in array.tolist():
                if item in taken or (self.place[item].chain >= 0 and self.place[item].chain not in old):
                    raise ValueError(f"item {item} would be in two chains")
                taken.add(item)
        for chain in sorted(old):
            self.put(chain, NULL, 0, NULL)
        for array in arrays:
            new.append(self.order[self.count])
            self.put(self.order[self.count], ints(array), len(array), NULL)
        return new

    def price(self, ids, chains):
        """The change in (cost, violations) that `replace` would make."""
        cdef Score change
        cdef Rating rating
        cdef int chain, tally = 0, count = 0
        clear(&change)
        for chain in {self._checked(chain) for chain in ids}:
            subtract(&change, &self.chain[chain].rating.score)
            tally, count = tally - self.chain[chain].rating.tally, count - (self.chain[chain].length > 0)
        for items in chains:
            array = self.rules.checked(items)
            rate(self.rules, ints(array), len(array), &rating)
            add(&change, &rating.score)
            tally, count = tally + rating.tally, count + (len(array) > 0)
        charge_caps(self, tally, count, &change)
        return score_tuple(&change)

    def pin(self, chain):
        """Keep every move off this chain."""
        cdef int checked = self._checked(chain)
        self.chain[checked].pinned = self.chain[checked].length > 0

    def is_pinned(self, chain):
        """Whether moves must keep off the chain."""
        return self.chain[<int>self._checked(chain)].pinned

    def score_of(self, chain):
        """One chain's (cost, violations)."""
        return score_tuple(&self.chain[<int>self._checked(chain)].rating.score)

    def chain_of(self, int item):
        """The id of the item's chain, or None."""
        if not 0 <= item < self.rules.size:
            raise IndexError(f"there is no item {item}")
        return None if self.place[item].chain < 0 else self.place[item].chain

    def _checked(self, int chain):
        if not 0 <= chain < self.slots:
            raise IndexError(f"there is no chain {chain}")
        return chain

    def __getitem__(self, chain):
        cdef Chain* found = &self.chain[<int>self._checked(chain)]
        cdef int at
        return [found.items[at] for at in range(found.length)]

    def __iter__(self):
        return iter([self[chain] for chain in self.ids])

    def __len__(self):
        return self.count

    @property
    def ids(self):
        """The ids of the chains. An id lasts while its chain has items."""
        cdef int index
        return [self.order[index] for index in range(self.count)]

    @property
    def free_ids(self):
        """The ids of the chains that are not pinned."""
        return [chain for chain in self.ids if not self.chain[<int>chain].pinned]

    @property
    def size(self):
        """The number of items that are in a chain."""
        cdef int index
        return sum([self.chain[self.order[index]].length for index in range(self.count)])

    @property
    def owners(self):
        """Each item's chain, or -1."""
        owners = np.empty(self.rules.size, dtype=np.int32)
        cdef int* owner = ints(owners)
        cdef int item
        for item in range(self.rules.size):
            owner[item] = self.place[item].chain
        return owners

    @property
    def spare(self):
        """The id of an empty chain."""
        return self.order[self.count]

    @property
    def links(self):
        """The neighbour lists, which are made on first use."""
        if self.known_links is None:
            self.known_links = nearby(self.rules)
        return self.known_links

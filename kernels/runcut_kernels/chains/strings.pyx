"""Annealing by ruin and recreate: slack induction by string removals (Christiaens and Vanden Berghe, 2020)."""

from libc.math cimport log, pow

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.insertion cimport insert_blinking, read_weights
from runcut_kernels.chains.links cimport Links
from runcut_kernels.chains.rules cimport Rating, rate_as
from runcut_kernels.chains.solution cimport Chain, Chains
from runcut_kernels.generator cimport Random, below, uniform
from runcut_kernels.interfaces cimport Solution, assign
from runcut_kernels.pricing.pool cimport Pool
from runcut_kernels.score cimport RULES, is_legal, outranks, penalised
from runcut_kernels.search cimport Algorithm, Search, Window, spend

import numpy as np

cdef enum:
    MOST_STRINGS = 32
    EPOCH = 32  # steps between updates of the temperature


cdef class StringAnnealing(Algorithm):
    """Cuts strings out of neighbouring chains, inserts their items greedily, and accepts as annealing does.

    About `removed` items go in a step, in strings of up to `longest`. The temperature falls from `first` to
    `last`, in units of cost. The chains of the solutions that it accepts go into `pool`, if there is one.
    Each insertion counts as an evaluation.
    """

    cdef public double first, last
    cdef public Pool pool
    cdef public bint stays  # where it ends, if that is legal, so that a later run can cool on from there
    cdef int removed, longest
    cdef double weights[RULES]
    cdef int* members  # the items of the chains that may change
    cdef int* loose
    cdef double* alone  # by item, the cost of a chain of its own
    cdef int member_count, loose_count, ruined_count
    cdef int ruined[MOST_STRINGS]
    cdef tuple storage
    cdef Chains current, best

    def __init__(self, double first=1, double last=1, int removed=10, int longest=10):
        self.first, self.last, self.removed, self.longest = first, last, max(removed, 1), max(longest, 1)

    def _prepare(self, solution):
        if not isinstance(solution, Chains):
            raise TypeError(f"ruin and recreate works on Chains, not {type(solution).__name__}")
        cdef Chains chains = solution
        cdef Rating rating
        cdef int at
        if self.pool is not None and self.pool.rules is not chains.rules:
            raise ValueError("the pool is for other rules")
        read_weights(chains, self.weights)
        members = np.array([item for chain in chains.free_ids for item in chains[chain]], dtype=np.int32)
        self.storage = members, np.empty(chains.slots, dtype=np.int32), np.empty(chains.slots)
        self.members, self.loose, self.alone = ints(members), ints(self.storage[1]), doubles(self.storage[2])
        self.member_count, self.current, self.best = len(members), chains.clone(), chains.clone()
        for at in range(self.member_count):
            rate_as(chains.rules, self.members + at, 1, 0, NULL, &rating)
            self.alone[self.members[at]] = rating.score.cost

    def rises(self, solution, Search search not None, int steps):
        """Make so many steps downhill, and return by how much each of the others would have raised the cost."""
        self._prepare(solution)
        cdef Chains chains = solution
        cdef list found = []
        cdef double rise
        while steps > 0 and self.member_count and not search.stopped():
            rise, steps = self.step(chains, search), steps - 1
            if rise > 0 and chains.legal == self.current.legal:
                found.append(chains.cost - self.current.cost)
            self.settle(chains, rise <= 0)
        return found

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        with gil:
            self._prepare(solution)
        try:
            self.anneal(<Chains>solution, search)
        finally:
            search.c_offer(self.best)
            if self.stays and is_legal(&self.current.score):
                assign(solution, self.current)
            else:
                assign(solution, self.best)
        return 0

    cdef int anneal(self, Chains chains, Search search) except -1 nogil:
        cdef Window window = search.remainder()
        cdef double temperature = 0, rise
        cdef int steps = 0
        cdef bint accepted
        while self.member_count and not search.over:
            if steps % EPOCH == 0:
                temperature = self.first * pow(self.last / self.first, search.progress_in(&window))
            if steps % (32 * EPOCH) == 0:
                search.c_offer(self.best)
            rise, steps = self.step(chains, search), (steps + 1) % (32 * EPOCH)
            accepted = rise <= -temperature * log(1 - uniform(search.random))
            if accepted and self.pool is not None and is_legal(&chains.score):
                self.collect(chains)
            self.settle(chains, accepted)
        return 0

    cdef double step(self, Chains chains, Search search) except? -1 nogil:
        """Ruin and recreate, and return the rise in the penalised cost."""
        cdef int at
        self.ruin(chains, search.random)
        self.arrange(search.random)
        for at in range(self.loose_count):
            insert_blinking(chains, self.loose[at], self.weights, search.random)
        spend(search, max(self.loose_count, 1))
        return penalised(&chains.score, self.weights) - penalised(&self.current.score, self.weights)

    cdef int settle(self, Chains chains, bint accepted) except -1 nogil:
        if not accepted:
            return assign(chains, self.current)
        if outranks(&chains.score, &self.best.score, self.weights):
            assign(self.best, chains)
        return assign(self.current, chains)

    cdef int collect(self, Chains chains) except -1 nogil:
        cdef int index
        cdef const Chain* chain
        for index in range(chains.count):
            chain = &chains.chain[chains.order[index]]
            if chain.stamp != self.current.chain[chains.order[index]].stamp:
                self.pool.add_rated(chain.items, chain.length, &chain.rating)
        return 0

    cdef int ruin(self, Chains chains, Random random) except -1 nogil:
        """Cut a string out of a random item's chain, and out of those of its nearest neighbours."""
        cdef double longest = min(<double>self.longest, <double>self.member_count / chains.count)
        cdef int strings = <int>(1 + uniform(random) * max(4.0 * self.removed / (1 + longest) - 1, 1))
        cdef int seed = self.members[below(random, self.member_count)], rank = 0, item = seed
        self.loose_count = self.ruined_count = 0
        while item >= 0 and self.ruined_count < min(strings, MOST_STRINGS):
            if self.may_ruin(chains, chains.place[item].chain):
                self.cut(chains, item, longest, random)
            item, rank = neighbor(chains.known_links, seed, rank, chains.rules.ordered, random), rank + 1
        return 0

    cdef inline bint may_ruin(self, Chains chains, int chain) noexcept nogil:
        cdef int at
        for at in range(self.ruined_count):
            if self.ruined[at] == chain:
                return False
        return chain >= 0 and not chains.chain[chain].pinned

    cdef int cut(self, Chains chains, int item, double longest, Random random) except -1 nogil:
        """Half of the strings are split: some items in their middle stay."""
        cdef int id = chains.place[item].chain, at, kept = 0, length = 0
        cdef const Chain* chain = &chains.chain[id]
        cdef int taken = <int>(1 + uniform(random) * min(longest, <double>chain.length))
        if 1 < taken < chain.length and below(random, 2):
            kept = 1
            while taken + kept < chain.length and below(random, 10):
                kept += 1
        cdef int lowest = max(chains.place[item].at + 1 - taken - kept, 0)
        cdef int first = lowest + below(random, min(chains.place[item].at, chain.length - taken - kept) + 1 - lowest)
        cdef int middle = first + 1 + below(random, taken - 1)
        for at in range(chain.length):
            if first <= at < first + taken + kept and not middle <= at < middle + kept:
                self.loose[self.loose_count] = chain.items[at]
                self.loose_count += 1
            else:
                chains.buffer[length] = chain.items[at]
                length += 1
        self.ruined[self.ruined_count] = id
        self.ruined_count += 1
        return chains.put(id, chains.buffer, length, NULL)

    cdef void arrange(self, Random random) noexcept nogil:
        """Order the loose items at random, or by what each would cost alone."""
        cdef int at, to, item, dice = below(random, 8)
        cdef double sign = 0 if dice < 5 else -1 if dice < 7 else 1
        for at in range(self.loose_count):
            to = below(random, at + 1)
            self.loose[at], self.loose[to] = self.loose[to], self.loose[at]
        for at in range(1, self.loose_count if sign else 0):
            item, to = self.loose[at], at
            while to > 0 and sign * self.alone[self.loose[to - 1]] > sign * self.alone[item]:
                self.loose[to] = self.loose[to - 1]
                to -= 1
            self.loose[to] = item


cdef inline int neighbor(Links links, int item, int rank, bint at_random, Random random) noexcept nogil:
    """The item's neighbours, from either side in turn, and then -1."""
    cdef int ahead = links.first[item + 1] - links.first[item]
    cdef int behind = links.first_source[item + 1] - links.first_source[item], both = min(ahead, behind)
    if rank >= ahead + behind:
        return -1
    if at_random:
        rank = below(random, ahead + behind)
    cdef bint forwards = rank % 2 if rank < 2 * both else ahead > behind
    cdef int at = rank // 2 if rank < 2 * both else rank - both
    return links.link[links.first[item] + at].after if forwards else links.sources[links.first_source[item] + at]

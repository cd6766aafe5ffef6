"""Annealing by ruin and recreate: slack induction by string removals (Christiaens and Vanden Berghe,
2020).
"""

from libc.math cimport fabs, log, pow

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.insertion cimport insert_blinking, read_weights
from runcut_kernels.chains.links cimport Links
from runcut_kernels.chains.rules cimport Rating, rate_as
from runcut_kernels.chains.sketch cimport Sketch
from runcut_kernels.chains.solution cimport Chain, Chains, Place
from runcut_kernels.generator cimport Random, below, uniform
from runcut_kernels.interfaces cimport Solution, assign, require_ready
from runcut_kernels.pricing.pool cimport Pool
from runcut_kernels.score cimport RULES, is_legal, outranks, penalised
from runcut_kernels.search cimport Algorithm, Search, Window, spend

import numpy as np

cdef enum:
    MOST_STRINGS = 32
    MOST_TRUST = 256
    CROSSINGS = 8  # of so many steps on a sketch, all but one try an exchange of tails
    EPOCH = 32  # steps between updates of the temperature


cdef class StringAnnealing(Algorithm):
    """Cuts strings out of neighbouring chains, inserts their items greedily, and accepts as annealing does.

    About `removed` items go in a step, in strings of up to `longest`. The temperature falls from `first` to
    `last`, in units of cost. The chains of the solutions that it accepts go into `pool`, if there is one.
    Each insertion counts as an evaluation. Where costs are sums over links, it works on a `Sketch`, and
    also exchanges tails.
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
    cdef char* gone  # by item
    cdef Sketch sketch
    cdef double lead  # the sketch's cost, less that of the chains
    cdef int unseen, trust  # its steps that the rules have not judged, and how many there may be
    cdef bint sketched  # the sketch has the current solution, and the chains an earlier one

    def __cinit__(self, double first=1, double last=1, int removed=10, int longest=10):
        self.first, self.last, self.removed, self.longest = first, last, max(removed, 1), max(longest, 1)

    cdef object _prepare(self, solution):
        if not isinstance(solution, Chains):
            raise TypeError(f"ruin and recreate works on Chains, not {type(solution).__name__}")
        require_ready(solution)
        cdef Chains chains = solution
        cdef Rating rating
        cdef int at
        if self.pool is not None and self.pool.rules is not chains.rules:
            raise ValueError("the pool is for other rules")
        read_weights(chains, self.weights)
        members = np.array([item for chain in chains.free_ids for item in chains[chain]], dtype=np.int32)
        self.storage = members, np.empty(chains.slots, dtype=np.int32), np.empty(chains.slots)
        self.members, self.loose, self.alone = ints(members), ints(self.storage[1]), doubles(self.storage[2])
        self.storage += (np.zeros(chains.slots // 4 + 1, dtype=np.int32),)
        self.gone, self.sketched, self.unseen, self.trust = <char*>ints(self.storage[3]), False, 0, 1
        is_sketchable = (
            chains.rules.link_terms != NULL and chains.rules.kinds == 1 and chains.rules.anchor == NULL
        )
        self.sketch = Sketch(chains) if is_sketchable else None
        self.member_count, self.current, self.best = len(members), chains.clone(), chains.clone()
        for at in range(self.member_count):
            rate_as(chains.rules, self.members + at, 1, 0, NULL, &rating)
            self.alone[self.members[at]] = rating.score.cost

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
        cdef double temperature = 0
        cdef int steps = 0
        while self.member_count and not search.over:
            if steps % EPOCH == 0:
                temperature = self.first * pow(self.last / self.first, search.progress_in(&window))
            if steps == 0:
                search.c_offer(self.best)
            steps = (steps + 1) % (32 * EPOCH)
            self.step(chains, search, -temperature * log(1 - uniform(search.random)), steps % CROSSINGS > 0)
        return self.catch_up(chains, 0)

    cdef int step(self, Chains chains, Search search, double most, bint crosses) except -1 nogil:
        """Ruin and recreate, and keep the outcome unless the penalised cost rises by over `most`."""
        cdef int at
        if self.sketch is not None and not self.sketched and is_legal(&chains.score):
            self.sketch.load()
            self.sketched, self.lead = True, 0
        if self.sketched and crosses:
            if self.sketch.cross(self.members[below(search.random, self.member_count)], most, search.random):
                self.judge_sketch(chains, most)
            return 0
        self.ruin(chains, search.random)
        self.arrange(search.random)
        if self.sketched:
            for at in range(self.ruined_count):
                self.sketch.remove(self.ruined[at], self.gone)
            for at in range(self.loose_count):
                self.sketch.insert(self.loose[at], search.random)
            self.judge_sketch(chains, most)
        else:
            for at in range(self.ruined_count):
                self.take_out(chains, self.ruined[at])
            for at in range(self.loose_count):
                insert_blinking(chains, self.loose[at], self.weights, search.random)
            self.judge(chains, most)
        for at in range(self.loose_count):
            self.gone[self.loose[at]] = False
        return spend(search, max(self.loose_count, 1))

    cdef int take_out(self, Chains chains, int id) except -1 nogil:
        cdef int at, length = 0
        for at in range(chains.chain[id].length):
            chains.buffer[length] = chains.chain[id].items[at]
            length += not self.gone[chains.chain[id].items[at]]
        return chains.put(id, chains.buffer, length, NULL)

    cdef int judge_sketch(self, Chains chains, double most) except -1 nogil:
        """The rules see the sketch at a new best and at a new route, and otherwise only now and then."""
        cdef double rise = self.sketch.rise
        cdef bint accepted = rise <= most and rise != 0, opens = self.sketch.opens
        self.sketch.settle(accepted)
        if accepted:
            self.lead, self.unseen = self.lead + rise, self.unseen + 1
            if opens or self.unseen >= self.trust or (
                self.current.score.cost + self.lead < self.best.score.cost - 1e-7
                and self.unseen >= self.member_count // 200
            ):
                self.catch_up(chains, most - rise)
        return 0

    cdef int catch_up(self, Chains chains, double slack) except -1 nogil:
        """Let the rules judge where the sketch has got to.
        Whenever it proves wrong, it is trusted less far.
        """
        if not self.sketched:
            return 0
        self.sketch.commit()
        self.sketched = (
            self.judge(chains, self.lead + slack + 1e-4 * (self.first + fabs(self.lead)))
            and is_legal(&chains.score)
        )
        self.trust = (
            min(self.trust + 1, MOST_TRUST if self.pool is None else 4)
            if self.sketched else max(self.trust // 2, 1)
        )
        self.lead, self.unseen = 0, 0
        return 0

    cdef int judge(self, Chains chains, double most) except -1 nogil:
        """Keep the chains as the current solution or go back to it, and return which."""
        cdef double rise = penalised(&chains.score, self.weights) - penalised(
            &self.current.score, self.weights
        )
        if not rise <= most:
            assign(chains, self.current)
            return False
        if self.pool is not None and is_legal(&chains.score):
            self.collect(chains)
        if outranks(&chains.score, &self.best.score, self.weights):
            assign(self.best, chains)
        assign(self.current, chains)
        return True

    cdef int collect(self, Chains chains) except -1 nogil:
        cdef int index
        cdef const Chain* chain
        for index in range(chains.count):
            chain = &chains.chain[chains.order[index]]
            if chain.stamp != self.current.chain[chains.order[index]].stamp:
                self.pool.add_rated(chain.items, chain.length, &chain.rating)
        return 0

    cdef int ruin(self, Chains chains, Random random) except -1 nogil:
        """Choose a string in a random item's chain, and in those of its nearest neighbours."""
        cdef double longest = min(<double>self.longest, <double>self.member_count / chains.count)
        cdef int strings = <int>(1 + uniform(random) * max(4.0 * self.removed / (1 + longest) - 1, 1))
        cdef int seed = self.members[below(random, self.member_count)], rank = 0, item = seed
        cdef Place place
        self.loose_count = self.ruined_count = 0
        while item >= 0 and self.ruined_count < min(strings, MOST_STRINGS):
            place = self.sketch.place[item + 1] if self.sketched else chains.place[item]
            if self.may_ruin(chains, place.chain):
                self.cut(chains, place.chain, place.at - self.sketched, longest, random)
            item, rank = neighbor(chains.known_links, seed, rank, chains.rules.ordered, random), rank + 1
        return 0

    cdef inline bint may_ruin(self, Chains chains, int chain) noexcept nogil:
        cdef int at
        for at in range(self.ruined_count):
            if self.ruined[at] == chain:
                return False
        return chain >= 0 and not chains.chain[chain].pinned

    cdef inline int item_at(self, Chains chains, int id, int at) noexcept nogil:
        return self.sketch.routes[id].visits[at + 1].node - 1 if self.sketched else chains.chain[id].items[at]

    cdef void cut(self, Chains chains, int id, int around, double longest, Random random) noexcept nogil:
        """Half of the strings are split: some items in their middle stay."""
        cdef int at, kept = 0
        cdef int length = self.sketch.routes[id].length if self.sketched else chains.chain[id].length
        cdef int taken = <int>(1 + uniform(random) * min(longest, <double>length))
        if 1 < taken < length and below(random, 2):
            kept = 1
            while taken + kept < length and below(random, 10):
                kept += 1
        cdef int lowest = max(around + 1 - taken - kept, 0)
        cdef int first = lowest + below(random, min(around, length - taken - kept) + 1 - lowest)
        cdef int middle = first + 1 + below(random, taken - 1)
        for at in range(first, first + taken + kept):
            if not middle <= at < middle + kept:
                self.loose[self.loose_count] = self.item_at(chains, id, at)
                self.gone[self.loose[self.loose_count]] = True
                self.loose_count += 1
        self.ruined[self.ruined_count] = id
        self.ruined_count += 1

    cdef void arrange(self, Random random) noexcept nogil:
        """Order the loose items at random, or by what each would cost alone."""
        cdef int at, to, item, random_bits = below(random, 8)
        cdef double sign = 0 if random_bits < 5 else -1 if random_bits < 7 else 1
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
    return links.link[links.first[item] + at].after if forwards else links.sources[
        links.first_source[item] + at
    ]

"""Annealing by ruin and recreate: slack induction by string removals (Christiaens and Vanden Berghe,
2020).
"""

from libc.math cimport fabs, log, pow

from runcut_kernels.chains.insertion cimport insert_blinking, read_weights
from runcut_kernels.chains.ruin cimport Ruin
from runcut_kernels.chains.sketch cimport Sketch, is_sketchable
from runcut_kernels.chains.solution cimport Chain, Chains
from runcut_kernels.generator cimport Random, below, uniform
from runcut_kernels.interfaces cimport Solution, assign, require_ready
from runcut_kernels.pricing.pool cimport Pool
from runcut_kernels.score cimport RULES, is_legal, outranks, penalised
from runcut_kernels.search cimport Algorithm, Search, Window, spend

cdef enum:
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
    cdef Ruin ruin
    cdef Chains current, best
    cdef Sketch sketch
    cdef double lead  # the sketch's cost, less that of the chains
    cdef int unseen, trust  # its steps that the rules have not judged, and how many there may be
    cdef bint sketched  # the sketch has the current solution, and the chains an earlier one

    def __cinit__(self, double first=1, double last=1, int removed=10, int longest=10):
        self.first = first
        self.last = last
        self.removed = max(removed, 1)
        self.longest = max(longest, 1)

    cdef object _prepare(self, solution):
        if not isinstance(solution, Chains):
            raise TypeError(f"ruin and recreate works on Chains, not {type(solution).__name__}")
        require_ready(solution)
        cdef Chains chains = solution
        if self.pool is not None and self.pool.rules is not chains.rules:
            raise ValueError("the pool is for other rules")
        read_weights(chains, self.weights)
        self.ruin = Ruin(chains, self.removed, self.longest)
        self.sketch = self.ruin.sketch = Sketch(chains) if is_sketchable(chains) else None
        self.sketched = False
        self.unseen = 0
        self.trust = 1
        self.current = chains.clone()
        self.best = chains.clone()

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
        while self.ruin.member_count and not search.over:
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
        cdef int seed = self.ruin.members[below(search.random, self.ruin.member_count)]
        if self.sketch is not None and not self.sketched and is_legal(&chains.score):
            self.sketch.load()
            self.sketched = True
            self.lead = 0
        if self.sketched and crosses:
            if self.sketch.cross(seed, most, search.random):
                self.judge_sketch(chains, most)
            return 0
        self.ruin.on_sketch = self.sketched
        cdef bint insists = self.choose_items(chains, seed, search.random)
        self.ruin.arrange(search.random)
        self.ruin.take_out()
        cdef int count = self.ruin.loose_count
        for at in range(count):
            if self.sketched:
                self.sketch.insert(self.ruin.loose[at], search.random, insists)
            else:
                insert_blinking(chains, self.ruin.loose[at], self.weights, search.random, insists)
        if insists and self.sketched:
            self.drop_unprofitable()
        self.ruin.forget()
        if self.sketched:
            self.judge_sketch(chains, most)
        else:
            self.judge(chains, most)
        return spend(search, max(count, 1))

    cdef bint choose_items(self, Chains chains, int seed, Random random) noexcept nogil:
        """Returns whether optional items are to be inserted even at a loss.

        A far group of them pays only together, so it must come all at once, and go all at once.
        """
        if chains.holders == NULL:
            self.ruin.cut_near(seed, random)
            return False
        cdef int draw = below(random, 16)
        if draw == 0:
            self.ruin.cut_chain(self.ruin.place_of(seed).chain)
        self.ruin.cut_near(seed, random)
        self.ruin.loosen_left_out(seed, 1 + below(random, 3 * self.removed), random)
        return draw > 8

    cdef int drop_unprofitable(self) except -1 nogil:
        """Leave out the loose item whose leaving saves most, while there is one."""
        cdef int at
        cdef int worst = 0
        cdef double saving, most
        for at in range(self.ruin.loose_count):
            self.ruin.gone[self.ruin.loose[at]] = False
        while worst >= 0:
            worst = -1
            most = 0
            for at in range(self.ruin.loose_count):
                saving = self.sketch.saving_without(self.ruin.loose[at])
                if saving > most:
                    worst = self.ruin.loose[at]
                    most = saving
            if worst >= 0:
                self.ruin.gone[worst] = True
                self.sketch.remove(self.sketch.place[worst + 1].chain, self.ruin.gone)
                self.ruin.gone[worst] = False
        return 0

    cdef int judge_sketch(self, Chains chains, double most) except -1 nogil:
        """The rules see the sketch at a new best and at a new route, and otherwise only now and then."""
        cdef double rise = self.sketch.rise
        cdef bint accepted = rise <= most and rise != 0
        cdef bint opens = self.sketch.opens
        self.sketch.settle(accepted)
        if accepted:
            self.lead = self.lead + rise
            self.unseen = self.unseen + 1
            if opens or self.unseen >= self.trust or (
                self.current.score.cost + self.lead < self.best.score.cost - 1e-7
                and self.unseen >= self.ruin.member_count // 200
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
        self.lead = 0
        self.unseen = 0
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

"""The loop of the steady-state genetic algorithm."""

from libc.stdint cimport INT64_MAX, UINT64_MAX, int64_t, uint64_t

from runcut_kernels.generator cimport Random
from runcut_kernels.genetic.operators cimport (
    Crossover,
    Fingerprint,
    Initialiser,
    Mutation,
    Population,
    Repair,
    Replacement,
    Selector,
)
from runcut_kernels.interfaces cimport Solution, assign, call_both, evaluate
from runcut_kernels.score cimport outranks, penalised
from runcut_kernels.search cimport Algorithm, Search, spend

cdef enum:
    TRIES_PER_PLACE = 10  # a small problem may have fewer distinct solutions than there are places


cdef class SteadyState(Algorithm):
    """Breed one child at a time. Each first individual and each child, duplicate or not, is an evaluation."""

    cdef Initialiser initialiser
    cdef Selector selector
    cdef Crossover crossover
    cdef Mutation mutation
    cdef Repair repair
    cdef Fingerprint fingerprint
    cdef Replacement replacement
    cdef int size
    cdef int64_t patience
    cdef bint keep_start
    cdef Solution child
    cdef readonly Population population

    def __cinit__(
        self, Initialiser initialiser not None, Selector selector not None, Replacement replacement not None,
        *, Crossover crossover=None, Mutation mutation=None, Repair repair=None, Fingerprint fingerprint=None,
        int size=100, int64_t patience=INT64_MAX, bint keep_start=False,
    ):
        self.initialiser = initialiser
        self.selector = selector
        self.replacement = replacement
        self.crossover = crossover
        self.mutation = mutation
        self.repair = repair
        self.fingerprint = fingerprint
        self.size = size
        self.patience = patience
        self.keep_start = keep_start

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        cdef int64_t number = 0
        cdef int64_t last_gain = 0
        with gil:
            self.populate(solution, search)
        while not search.over and number - last_gain < self.patience:
            number += 1
            self.breed(number, search.random)
            if self.judge(solution, search):
                last_gain = number
            self.admit(search)
        return 0

    cdef int populate(self, Solution solution, Search search) except -1:
        cdef uint64_t mark = 0
        for operator in (
            self.initialiser, self.selector, self.crossover, self.mutation, self.repair, self.fingerprint,
            self.replacement,
        ):
            if operator is not None:
                call_both(operator, "prepare", (solution,))
        start = solution.clone()
        self.child = solution.clone()
        members = []
        costs = []
        marks = {}
        size = max(self.initialiser.population(self.size), 1)
        for attempt in range(TRIES_PER_PLACE * size):
            if search.over or len(members) == size:
                break
            assign(self.child, start)
            if attempt or not self.keep_start:
                self.initialise(search.random)
            self.judge(solution, search)
            mark = mark + 1 if self.fingerprint is None else self.mark()
            if mark not in marks:
                marks[mark] = len(members)
                members.append(self.child.clone())
                costs.append(penalised(&self.child.score, search.weights))
        self.population = Population(members, costs)
        for mark, at in marks.items():
            self.population.mark[at] = mark
        return 0

    cdef int initialise(self, Random random) except -1:
        if self.initialiser.in_python:
            self.initialiser.initialise(self.child, random)
            return 0
        return self.initialiser.c_initialise(self.child, random)

    cdef int breed(self, int64_t number, Random random) except -1 nogil:
        cdef int[2] parents
        if self.selector.in_python:
            with gil:
                parents[0], parents[1] = self.selector.select(self.population, random)
        else:
            self.selector.c_select(self.population, random, parents)
        self.check(parents[0])
        self.check(parents[1])
        self.cross(
            <Solution>self.population.member[parents[0]], <Solution>self.population.member[parents[1]], random
        )
        if self.mutation is not None and self.mutation.in_python:
            with gil:
                self.mutation.mutate(self.child, number, random)
        elif self.mutation is not None:
            self.mutation.c_mutate(self.child, number, random)
        if self.repair is not None and self.repair.in_python:
            with gil:
                self.repair.repair(self.child, random)
        elif self.repair is not None:
            self.repair.c_repair(self.child, random)
        return 0

    cdef int cross(self, Solution first, Solution second, Random random) except -1 nogil:
        assign(self.child, first)
        if self.crossover is None:
            return 0
        if not self.crossover.in_python:
            return self.crossover.c_cross(self.child, first, second, random)
        with gil:
            self.crossover.cross(self.child, first, second, random)
        return 0

    cdef int judge(self, Solution best, Search search) except -1 nogil:
        """Scores the child, and says whether it is a new best."""
        if not self.child.keeps_score:
            evaluate(self.child)
        spend(search, 1)
        if not outranks(&self.child.score, &best.score, search.weights):
            return 0
        assign(best, self.child)
        search.c_offer(best)
        return 1

    cdef uint64_t mark(self) except? 0 nogil:
        cdef uint64_t mark = 0
        if self.fingerprint.in_python:
            with gil:
                mark = self.fingerprint.fingerprint(self.child) & UINT64_MAX
        else:
            self.fingerprint.c_fingerprint(self.child, &mark)
        return mark

    cdef int admit(self, Search search) except -1 nogil:
        cdef double cost = penalised(&self.child.score, search.weights)
        cdef uint64_t mark = 0
        cdef int at
        if self.fingerprint is not None:
            mark = self.mark()
            for at in range(self.population.size):
                if self.population.mark[at] == mark:
                    return 0
        if self.replacement.in_python:
            with gil:
                place = self.replacement.replace(self.population, cost, search.random)
                at = -1 if place is None else place
        else:
            at = self.replacement.c_replace(self.population, cost, search.random)
        if at != -1:
            self.check(at)
            assign(<Solution>self.population.member[at], self.child)
            self.population.cost[at] = cost
            self.population.mark[at] = mark
        return 0

    cdef int check(self, int place) except -1 nogil:
        if not 0 <= place < self.population.size:
            with gil:
                raise IndexError(f"an operator chose place {place} in a population of {self.population.size}")
        return 0

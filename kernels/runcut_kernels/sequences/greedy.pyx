"""Putting each item of a permutation or an assignment where it is cheapest: to build, descend and kick."""

from runcut_kernels.arrays cimport ints, whole_numbers
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport Perturbation, Solution, require_class, require_ready
from runcut_kernels.score cimport RULES, Score, outranks
from runcut_kernels.search cimport Algorithm, Search, spend
from runcut_kernels.sequences.vector cimport Vector

import numpy as np


def place_greedily(Vector solution not None, items, Random random not None):
    """Give each of the items in turn its best place or value. Returns how many it priced."""
    require_ready(solution)
    chosen = whole_numbers(items, "items").ravel()
    if ((chosen < 0) | (chosen >= solution.size)).any():
        raise IndexError(f"items run from 0 to {solution.size - 1}")
    cdef double[RULES] weights
    read_weights(solution, weights)
    return sum([solution.settle(item, weights, random) for item in chosen.tolist()])


cdef int read_weights(Solution solution, double* weights) except -1:
    cdef int rule
    for rule in range(RULES):
        weights[rule] = solution.penalties[rule] if rule < len(solution.penalties) else 1000
    return 0


cdef inline void draw_next(int* items, int at, int count, Random random) noexcept nogil:
    cdef int other = at + below(random, count - at)
    items[at], items[other] = items[other], items[at]


cdef class Placing(Algorithm):
    """Each item in turn takes its best place or value, in random order, until a round gains nothing.

    With `anew`, a permutation is first built up item by item in its own order, as by NEH (Nawaz, Enscore and
    Ham, 1983), and keeps that if it is better.
    """

    cdef bint anew, descends
    cdef object storage

    def __cinit__(self, bint anew=False, bint descends=True):
        self.anew = anew
        self.descends = descends

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        cdef int* items
        with gil:
            require_class(self, solution, Vector)
            if self.anew and (<Vector>solution).partial:
                self.build(solution, search)
            self.storage = np.arange((<Vector>solution).size + 1, dtype=np.int32)
            items = ints(self.storage)
        return descend(<Vector>solution, search, items) if self.descends else 0

    cdef int build(self, Vector solution, Search search) except -1:
        cdef Vector built = solution.clone()
        cdef int at
        built.length = 0
        for at in range(built.size):
            spend(search, built.settle(built.entry[at], search.weights, search.random))
            if search.over:
                return 0
        if outranks(&built.score, &solution.score, search.weights):
            solution.assign(built)
        return search.c_offer(solution)


cdef int descend(Vector vector, Search search, int* items) except -1 nogil:
    cdef int at
    cdef bint gains = True
    cdef Score before
    while gains:
        gains = False
        for at in range(vector.size):
            if search.over and vector.length == vector.size:
                return 0
            draw_next(items, at, vector.size, search.random)
            before = vector.score
            spend(search, vector.settle(items[at], search.weights, search.random))
            if vector.length == vector.size and outranks(&vector.score, &before, search.weights):
                gains = True
                search.c_offer(vector)
    return 0


cdef class Rebuilding(Perturbation):
    """Take `items` + 2 x level random items out, and put each back where it is cheapest.

    It is the kick of iterated greedy (Ruiz and Stützle, 2007).
    """

    cdef int count
    cdef int* items
    cdef object storage
    cdef double weights[RULES]

    def __cinit__(self, int items=4):
        self.count = min(items, 1 << 20)

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, Vector)
        read_weights(solution, self.weights)
        self.storage = np.arange((<Vector>solution).size + 1, dtype=np.int32)
        self.bound_kin = 0
        self.items = ints(self.storage)

    cdef int c_perturb(self, Solution solution, int level, Random random) except -1 nogil:
        cdef int at
        cdef int size = (<Vector>solution).size
        cdef int count = min(self.count + 2 * max(min(level, 1000), 0), size)
        for at in range(count):
            draw_next(self.items, at, size, random)
            (<Vector>solution).release(self.items[at], random)
        if (<Vector>solution).length == size:
            solution.c_evaluate()
        for at in range(count):
            (<Vector>solution).settle(self.items[at], self.weights, random)
        return 0

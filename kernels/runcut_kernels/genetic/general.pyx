"""Operators that suit any solution."""

from libc.math cimport INFINITY, llround
from libc.stdint cimport int64_t, uint64_t

from runcut_kernels.generator cimport Random, below, scrambled
from runcut_kernels.genetic.operators cimport (
    Fingerprint,
    Initialiser,
    Mutation,
    Population,
    Replacement,
    Selector,
)
from runcut_kernels.interfaces cimport Perturbation, Solution, perturb
from runcut_kernels.score cimport violation

cdef double TOLERANCE = 1e-7


cdef class Tournament(Selector):
    """The best two of several draws. An individual that is drawn twice counts once."""

    cdef int draws

    def __cinit__(self, int draws=4):
        self.draws = draws

    cdef int c_select(self, Population population, Random random, int* parents) except -1 nogil:
        cdef int _, drawn
        cdef int best = below(random, population.size)
        cdef int second = -1
        for _ in range(self.draws - 1):
            drawn = below(random, population.size)
            if population.cost[drawn] < population.cost[best]:
                best, second = drawn, best
            elif drawn != best and (second < 0 or population.cost[drawn] < population.cost[second]):
                second = drawn
        parents[0] = best
        parents[1] = best if second < 0 else second
        return 0


cdef class NextWorse(Replacement):
    """The best of those that are worse than the child."""

    cdef int c_replace(self, Population population, double cost, Random random) except -2 nogil:
        cdef int at
        cdef int found = -1
        cdef double least = INFINITY
        for at in range(population.size):
            if cost + TOLERANCE < population.cost[at] <= least:
                found = at
                least = population.cost[at]
        return found


cdef class WorseThanMean(Replacement):
    """A random one of those that are worse than the mean, or of all if they are equal."""

    cdef int c_replace(self, Population population, double cost, Random random) except -2 nogil:
        cdef int at
        cdef int worse = 0
        cdef double mean = 0
        for at in range(population.size):
            mean += population.cost[at]
        mean = mean / population.size + TOLERANCE
        for at in range(population.size):
            worse += population.cost[at] > mean
        worse = below(random, worse)
        for at in range(population.size):
            worse -= population.cost[at] > mean
            if worse < 0:
                return at
        return below(random, population.size) if population.size else -1


cdef class SameScore(Fingerprint):
    """Equal cost and violation, to six decimals."""

    cdef int c_fingerprint(self, Solution solution, uint64_t* mark) except -1 nogil:
        mark[0] = scrambled(llround(1e6 * solution.score.cost)) + llround(1e6 * violation(&solution.score))
        return 0


cdef class KickedStart(Initialiser):
    """The starting solution after a kick."""

    cdef Perturbation kick
    cdef int level

    def __cinit__(self, Perturbation kick not None, int level):
        self.kick = kick
        self.level = level

    cdef int c_initialise(self, Solution solution, Random random) except -1 nogil:
        return perturb(self.kick, solution, self.level, random)


cdef class Kick(Mutation):
    """A perturbation as a mutation."""

    cdef Perturbation kick
    cdef int level

    def __cinit__(self, Perturbation kick not None, int level):
        self.kick = kick
        self.level = level

    cdef int c_mutate(self, Solution child, int64_t number, Random random) except -1 nogil:
        return perturb(self.kick, child, self.level, random)

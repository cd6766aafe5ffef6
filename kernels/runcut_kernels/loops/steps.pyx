"""Drawing moves from several neighbourhoods, and keeping the best solution of a walk."""

from libc.math cimport fabs, isfinite
from libc.stdlib cimport free
from libc.string cimport memset

from runcut_kernels.arrays cimport resized
from runcut_kernels.generator cimport below
from runcut_kernels.interfaces cimport assign, bind as bind_one, moved, sample
from runcut_kernels.score cimport outranks

cdef enum:
    MISSES = 20000
    CALIBRATION = 100


cdef class Mix:
    """Neighbourhoods, each drawn in proportion to its weight."""

    def __init__(self, neighborhoods, weights=None):
        self.neighborhoods = tuple(neighborhoods)
        self.size = len(self.neighborhoods)
        weights = list(weights or [1] * self.size)
        if not 0 < self.size <= WHEEL or len(weights) != self.size or min(weights) <= 0:
            raise ValueError(f"a mix takes 1 to {WHEEL} neighbourhoods, each with a positive weight")
        self.hoods = <PyObject**>resized(self.hoods, self.size * sizeof(PyObject*))
        for index, neighborhood in enumerate(self.neighborhoods):
            if not isinstance(neighborhood, Neighborhood):
                raise TypeError(f"{neighborhood!r} is not a Neighborhood")
            self.hoods[index] = <PyObject*>neighborhood
        seats = [0] * self.size
        for slot in range(WHEEL):
            needs = [taken / weight for taken, weight in zip(seats, weights)]
            index = needs.index(min(needs))
            seats[index] += 1
            self.wheel[slot] = self.hoods[index]

    def __dealloc__(self):
        free(self.hoods)

    cdef int bind(self, Solution solution) except -1 nogil:
        cdef int index
        for index in range(self.size):
            bind_one(<Neighborhood>self.hoods[index], solution)
        return 0

    cdef int draw(
        self, Solution solution, Search search, PyObject** neighborhood, Move* move
    ) except -1 nogil:
        cdef int miss
        memset(move, 0, sizeof(Move))
        for miss in range(1, MISSES):
            neighborhood[0] = self.wheel[below(search.random, WHEEL)]
            if sample(<Neighborhood>neighborhood[0], solution, search.random, move):
                return 1
            if miss % 256 == 0:
                search.poll()
                if search.over:
                    break
        return 0

    cdef double unit(self, Solution solution, Search search) except -1 nogil:
        """The solution's own unit, or else the mean size of a sample of its moves."""
        cdef PyObject* neighborhood
        cdef Move move
        cdef Score change
        cdef double total = 0
        cdef int _, count = 0
        if solution.unit > 0:
            return solution.unit
        for _ in range(CALIBRATION):
            if search.over or not self.draw(solution, search, &neighborhood, &move):
                break
            trial(<Neighborhood>neighborhood, solution, &move, &change, search)
            if change.cost != 0 and isfinite(change.cost):
                total += fabs(change.cost)
                count += 1
        return total / count if count else 1


cdef class Keeper:
    """The best solution of a walk. It is copied only when the walk is about to leave it."""

    cdef int open(self, Solution solution) except -1 nogil:
        if self.best is None or self.best.kin != solution.kin:
            with gil:
                self.best = solution.clone()
        self.score, self.behind = solution.score, False
        return assign(self.best, solution)

    cdef int step(
        self, Neighborhood neighborhood, Solution solution, const Move* move, const Score* change,
        Search search,
    ) except -1 nogil:
        """Take the move, and say whether it reaches a new best."""
        cdef Score after = moved(solution, change)
        cdef bint record = outranks(&after, &self.score, search.weights)
        # Python code may raise halfway through a move, so the best is saved before it runs.
        if self.behind and (not record or neighborhood.in_python):
            assign(self.best, solution)
        self.behind = False
        take(neighborhood, solution, move, change, search)
        if record and outranks(&solution.score, &self.score, search.weights):
            self.score, self.behind = solution.score, True
        return self.behind

    cdef int publish(self, Solution solution, Search search) except -1 nogil:
        if self.behind:
            assign(self.best, solution)
            self.behind = False
        return search.c_offer(self.best)

    cdef int close(self, Solution solution, Search search) except -1 nogil:
        self.publish(solution, search)
        return assign(solution, self.best)

"""Kick, improve and decide: the loop of iterated local search and of variable neighbourhood search."""

from cpython.object cimport PyObject
from cpython.tuple cimport PyTuple_GET_ITEM
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libc.stdlib cimport free

from runcut_kernels.arrays cimport resized
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport (
    Acceptance, Move, Neighborhood, Perturbation, Solution, accept, apply, assign, perturb, price, sample,
    start,
)
from runcut_kernels.loops.steps cimport WHEEL, Mix
from runcut_kernels.score cimport Score, is_legal, outranks, penalised
from runcut_kernels.search cimport Algorithm, Search, Window, run, spend


cdef class Iterated(Algorithm):
    """Kick the current solution, run `local` on it, and let `acceptance` decide.

    After `failures` rounds without a new best the next kick takes its turn, and after the last kick
    the level rises; a new best resets both. The search ends at level `levels`, or with `restart`
    begins again at level 0. It also ends after `patience` rounds without a new best.
    """

    cdef tuple kicks
    cdef PyObject** kick
    cdef int kick_count, levels
    cdef int64_t failures, patience
    cdef bint restart
    cdef Algorithm local
    cdef Acceptance acceptance
    cdef Solution current, best

    def __cinit__(
        self, kicks, Algorithm local not None, Acceptance acceptance not None, *,
        int levels, int64_t failures, int64_t patience, bint restart,
    ):
        self.kicks = tuple(kicks)
        self.local = local
        self.acceptance = acceptance
        self.levels = levels
        self.failures = failures
        self.patience = patience
        self.restart = restart
        self.kick_count = len(self.kicks)
        if not self.kick_count or levels < 1 or failures < 1:
            raise ValueError("there must be at least one kick, one level and one failure a level")
        self.kick = <PyObject**>resized(self.kick, self.kick_count * sizeof(PyObject*))
        for index, kick in enumerate(self.kicks):
            if not isinstance(kick, Perturbation):
                raise TypeError(f"{kick!r} is not a Perturbation")
            self.kick[index] = PyTuple_GET_ITEM(self.kicks, index)

    def __dealloc__(self):
        free(self.kick)

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        cdef int64_t turn
        cdef int64_t stale = 0
        cdef Window window = search.remainder()
        run(self.local, solution, search)
        self.open(solution, search)
        while stale < self.patience and not search.over:
            turn = stale // self.failures
            if turn // self.kick_count >= self.levels and not self.restart:
                break
            perturb(
                <Perturbation>self.kick[turn % self.kick_count], solution,
                turn // self.kick_count % self.levels, search.random,
            )
            spend(search, 1)
            run(self.local, solution, search)
            stale += 1
            if outranks(&solution.score, &self.best.score, search.weights):
                assign(self.best, solution)
                stale = 0
            if self.accepts(solution, search, search.progress_in(&window)):
                assign(self.current, solution)
            else:
                assign(solution, self.current)
        return assign(solution, self.best)

    cdef int open(self, Solution solution, Search search) except -1 nogil:
        cdef double cost = penalised(&solution.score, search.weights)
        if self.best is None or self.best.kin != solution.kin:
            with gil:
                self.current = solution.clone()
                self.best = solution.clone()
        assign(self.current, solution)
        assign(self.best, solution)
        return start(self.acceptance, cost, solution.unit if solution.unit > 0 else fabs(cost) / 100)

    cdef int accepts(self, Solution candidate, Search search, double progress) except -1 nogil:
        if is_legal(&candidate.score) != is_legal(&self.current.score):
            return is_legal(&candidate.score)
        return accept(
            self.acceptance, penalised(&self.current.score, search.weights),
            penalised(&candidate.score, search.weights), progress, search.random,
        )


cdef class RandomMoves(Perturbation):
    """Make `moves` + level x `per_level` random moves, whatever they cost."""

    cdef Mix mix
    cdef int moves, per_level

    def __cinit__(self, Mix mix not None, int moves, int per_level):
        self.mix = mix
        self.moves = moves
        self.per_level = per_level

    cdef int c_perturb(self, Solution solution, int level, Random random) except -1 nogil:
        cdef int left = self.moves + level * self.per_level
        cdef int tries = 1000 * left
        cdef PyObject* neighborhood
        cdef Move move = Move(0, 0, 0, 0, 0, 0, 0, 0)
        cdef Score change
        self.mix.bind(solution)
        while left > 0 and tries > 0:
            tries -= 1
            neighborhood = self.mix.wheel[below(random, WHEEL)]
            if sample(<Neighborhood>neighborhood, solution, random, &move):
                price(<Neighborhood>neighborhood, solution, &move, &change)
                if change.cost < INFINITY:
                    apply(<Neighborhood>neighborhood, solution, &move, &change)
                    left -= 1
        return 0

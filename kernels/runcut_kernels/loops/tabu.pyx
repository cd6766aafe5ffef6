"""Tabu search (Glover, 1989) with adaptive relaxation (Gendreau, Hertz and Laporte, 1994)."""

from cpython.object cimport PyObject
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from runcut_kernels.generator cimport below, scrambled
from runcut_kernels.interfaces cimport (
    Attributes, Move, Neighborhood, Solution, attributes, moved, next_move, revalidate,
)
from runcut_kernels.loops.steps cimport Keeper, Mix, trial
from runcut_kernels.score cimport RULES, Score, outranks, penalised
from runcut_kernels.search cimport Algorithm, Search

cdef enum:
    SLOTS = 16384  # far more than any tenure, so that attributes rarely share one

ctypedef struct Candidate:
    PyObject* neighborhood
    Move move
    Score change
    Attributes marks
    double rise
    int ties


cdef class Tabu(Algorithm):
    """Take the best move that is not tabu, or any that reaches a new best.

    What a move drops is tabu for a random number of iterations in `tenure`. Every `period`
    iterations a rule's weight doubles if it was broken throughout and halves if it never was,
    within a factor of `relaxation`. `candidates` moves are sampled an iteration, or with 0 all are
    listed. The search ends after `patience` iterations without a new best.
    """

    cdef Mix mix
    cdef Keeper keeper
    cdef int shortest, longest, period, candidates
    cdef int64_t patience, iteration
    cdef double relaxation
    cdef double weights[RULES]
    cdef int broken_for[RULES]
    cdef int64_t free_from[SLOTS]

    def __cinit__(
        self, Mix mix not None, tenure, int64_t patience, int period=10, int candidates=0,
        double relaxation=64,
    ):
        self.mix = mix
        self.keeper = Keeper()
        self.patience = patience
        self.shortest, self.longest = tenure
        mix.is_listed = candidates == 0
        self.period = period
        self.candidates = candidates
        self.relaxation = relaxation

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        cdef int rule
        for rule in range(RULES):
            self.weights[rule] = search.weights[rule]
            self.broken_for[rule] = 0
        self.iteration += self.longest + 1  # whatever an earlier run forbade has expired
        self.mix.bind(solution)
        self.keeper.open(solution)
        try:
            self.iterate(solution, search)
        finally:
            self.keeper.close(solution, search)
        return 0

    cdef int iterate(self, Solution solution, Search search) except -1 nogil:
        cdef Candidate best
        cdef int64_t failures = 0
        cdef int64_t steps = 0
        cdef int tenure
        while failures < self.patience and not search.over and self.scan(solution, search, &best):
            self.iteration += 1
            failures += 1
            steps += 1
            if best.neighborhood != NULL:
                tenure = self.shortest + below(search.random, self.longest - self.shortest + 1)
                self.free_from[slot(best.marks.dropped)] = self.iteration + tenure
                if self.mix.has_python:
                    revalidate(<Neighborhood>best.neighborhood, solution, &best.move)
                if self.keeper.step(
                    <Neighborhood>best.neighborhood, solution, &best.move, &best.change, search
                ):
                    self.keeper.publish(solution, search)
                    failures = 0
            if self.period:
                self.adapt(solution, search, steps % self.period == 0)
        return 0

    cdef int scan(self, Solution solution, Search search, Candidate* best) except -1 nogil:
        """Find the best admissible move, and say whether there was any move at all."""
        cdef Candidate found
        cdef int64_t before = search.evaluations
        cdef int _, index
        cdef bint begin
        best.neighborhood = NULL
        best.rise = INFINITY
        best.ties = 0
        for _ in range(self.candidates):
            if search.over or not self.mix.draw(solution, search, &found.neighborhood, &found.move):
                break
            self.consider(solution, search, &found, best)
        for index in range(0 if self.candidates else self.mix.size):
            found.neighborhood = self.mix.fitting[index]
            begin = True
            memset(&found.move, 0, sizeof(Move))
            while not search.over and next_move(
                <Neighborhood>found.neighborhood, solution, &found.move, begin
            ):
                begin = False
                self.consider(solution, search, &found, best)
        return search.evaluations > before

    cdef int consider(
        self, Solution solution, Search search, Candidate* found, Candidate* best
    ) except -1 nogil:
        cdef Score after
        trial(<Neighborhood>found.neighborhood, solution, &found.move, &found.change, search)
        found.rise = penalised(&found.change, self.weights)
        if found.rise == INFINITY or found.rise > best.rise + 1e-9:
            return 0
        attributes(<Neighborhood>found.neighborhood, solution, &found.move, &found.marks)
        if self.free_from[slot(found.marks.made)] > self.iteration:
            after = moved(solution, &found.change)
            if not outranks(&after, &self.keeper.score, search.weights):
                return 0
        found.ties = best.ties + 1 if found.rise > best.rise - 1e-9 else 1
        if below(search.random, found.ties) == 0:
            best[0] = found[0]
        best.ties = found.ties
        return 0

    cdef void adapt(self, Solution solution, Search search, bint period_ends) noexcept nogil:
        cdef int rule
        for rule in range(RULES):
            self.broken_for[rule] += solution.score.broken[rule] > 1e-7
            if not period_ends:
                continue
            if self.broken_for[rule] == self.period:
                self.weights[rule] = min(2 * self.weights[rule], search.weights[rule] * self.relaxation)
            elif self.broken_for[rule] == 0:
                self.weights[rule] = max(self.weights[rule] / 2, search.weights[rule] / self.relaxation)
            self.broken_for[rule] = 0


cdef inline int slot(uint64_t attribute) noexcept nogil:
    return scrambled(attribute) % SLOTS

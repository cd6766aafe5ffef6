"""Annealing that finds its own temperatures and penalties, by feedback (after Lam and Delosme, 1988)."""

from cpython.object cimport PyObject
from libc.math cimport INFINITY, exp, pow
from libc.string cimport memset

from runcut_kernels.acceptances cimport exponential_quantiles, tolerated
from runcut_kernels.arrays cimport doubles
from runcut_kernels.generator cimport below
from runcut_kernels.interfaces cimport Bar, Move, Neighborhood, Solution, sample
from runcut_kernels.loops.steps cimport RUN, WHEEL, Keeper, Mix, adapt_weights, clears, trial
from runcut_kernels.score cimport RULES, Score, is_legal, penalised
from runcut_kernels.search cimport Algorithm, Search, Window

import numpy as np

cdef enum:
    EPOCH = 1024  # tries between corrections
    FEWEST_EPOCHS = 256
    EPOCHS_PER_OFFER = 16
    SAMPLE = 2000

# How often the temperature, or a weight, can change by the factor e over a whole run.
cdef double COOLING_GAIN = 40, WEIGHT_GAIN = 40
cdef double LEGAL_FROM = 0.9  # the progress from which no part should be broken
cdef double REACH = 1e4  # how far a weight may go from its first value


cdef class AdaptiveAnnealing(Algorithm):
    """Steers the temperature so that a falling share of the tries goes uphill,
    from `first_uphill` to `last_uphill`.

    It steers each rule's weight so that a share of the solution's parts breaks it: `broken` at first, then
    fewer and at the end none. It ends early once it has made `sweeps` tries for each unit of the solution's
    `size` and spent `least_share` of its budget.
    `history` has (progress, temperature, each weight) at intervals.
    """

    cdef Mix mix
    cdef Keeper keeper
    cdef double first_uphill, last_uphill, broken, sweeps, least_share, most_tries, temperature
    cdef double heavy  # a little more than a chain costs
    cdef double weights[RULES]
    cdef double stiffness[RULES]  # a weight over the temperature
    cdef double softest[RULES]
    cdef double lightest[RULES]  # the least weight
    cdef set unknown  # the rules that no sampled moves have broken
    cdef readonly list history

    def __cinit__(
        self, Mix mix not None, double first_uphill, double last_uphill, double broken,
        double sweeps=INFINITY, double least_share=0,
    ):
        self.mix, self.keeper, self.history = mix, Keeper(), []
        self.first_uphill, self.last_uphill, self.broken = first_uphill, last_uphill, broken
        self.sweeps, self.least_share = sweeps if sweeps > 1 else 1, least_share if least_share > 0 else 0

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        self.mix.bind(solution)
        self.keeper.open(solution)
        search.random.in_bulk = True
        try:
            with gil:
                self.calibrate(solution, search)
            self.walk(solution, search)
        finally:
            search.random.in_bulk = False
            self.keeper.close(solution, search)
        return 0

    cdef object sampled(self, Solution solution, Search search, int most):
        """The changes of some moves, a row each: the cost's, and then each rule's."""
        cdef PyObject* neighborhood
        cdef Move move
        cdef int count = 0
        changes = np.zeros((most + 1, 1 + RULES))
        cdef Score* change = <Score*>doubles(changes)
        with nogil:
            while count < most and not search.over and self.mix.draw(solution, search, &neighborhood, &move):
                trial(<Neighborhood>neighborhood, solution, &move, change + count, search)
                count += 1
        return changes[:count][np.isfinite(changes[:count, 0])]

    cdef int calibrate(self, Solution solution, Search search) except -1:
        """The first temperature passes the wanted share of the moves that break nothing."""
        changes = self.sampled(
            solution, search, max(min(SAMPLE, (search.window.limit - search.evaluations) // 8), 0)
        )
        costs = changes[:, 0]
        rises = costs[(costs > 1e-7) & (changes[:, 1:] <= 0).all(axis=1)]
        rises = rises if len(rises) > 8 else np.abs(costs[np.abs(costs) > 1e-7])
        share = min(2 * self.first_uphill * len(costs) / max(len(rises), 1), 0.5)
        self.temperature = np.quantile(rises, share) if len(rises) else solution.unit or 1
        self.history, self.unknown = [], set(range(RULES))
        self.most_tries = self.sweeps * max(getattr(solution, "size", 1), 1)
        self.heavy = 1.1 * abs(solution.cost) / getattr(solution, "count", INFINITY) if solution.cost else 0
        for rule in range(RULES):
            self.stiffness[rule] = self.softest[rule] = 1
            self.lightest[rule] = self.heavy
        return self.learn_rules(changes)

    cdef int learn_rules(self, changes) except -1:
        """A rule costs more than a whole chain until moves have shown that it is broken, and mended,
        by degrees.
        """
        for rule in list(self.unknown):
            steps = changes[changes[:, 1 + rule] > 1e-7, 1 + rule]
            if len(steps) >= 3:
                self.unknown.remove(rule)
                self.softest[rule] = 0.02 / np.median(steps)
                self.stiffness[rule] = 200 * self.softest[rule] * max(0.1 / max(self.broken, 1e-3), 1)
                if np.median(steps) > 2 or (steps != np.rint(steps)).any():
                    self.lightest[rule] = 0
        return 0

    cdef int walk(self, Solution solution, Search search) except -1 nogil:
        cdef Window window = search.remainder()
        cdef double most = min(self.most_tries, <double>(window.limit - window.first))
        cdef int epochs = 0, uphill = 0, tries = <int>min(<double>EPOCH, most / FEWEST_EPOCHS + 1)
        cdef double progress = 0, before, noted = 0
        self.steer(solution, 0, 0, 0)
        while not search.over and progress < 1:
            uphill = self.epoch(solution, search, tries)
            if uphill < 0:
                break
            before, progress = progress, self.progress_in(search, &window)
            self.steer(solution, <double>uphill / tries, progress, min(progress - before, 0.02))
            epochs = (epochs + 1) % EPOCHS_PER_OFFER
            adapt_weights(self.mix, search)
            if epochs == 0 or search.control.watch is not None:
                self.keeper.publish(solution, search)
            if progress >= noted:
                noted = progress + 0.05
                with gil:
                    self.learn_rules(self.sampled(solution, search, 2 * tries))
                    self.history.append(
                        tuple([progress, self.temperature] + [weight for weight in self.weights])
                    )
        return 0

    cdef double progress_in(self, Search search, const Window* window) noexcept nogil:
        cdef double spent = search.progress_in(window)
        cdef double swept = (search.evaluations - window.first) / self.most_tries
        return max(spent, min(swept, spent / self.least_share) if self.least_share and spent else swept)

    cdef int epoch(self, Solution solution, Search search, int tries) except -2 nogil:
        """Returns how many moves went uphill, or -1 if there are no moves."""
        cdef PyObject* neighborhood
        cdef Move move
        cdef Score change
        cdef const float* quantiles = exponential_quantiles()
        cdef Bar bar = Bar(&self.weights[0], 0)
        cdef int index, uphill = 0
        for index in range(tries):
            if search.over:
                break
            if index % RUN == 0:
                neighborhood = self.mix.wheel[below(search.random, WHEEL)]
            memset(&move, 0, sizeof(Move))
            if not sample(<Neighborhood>neighborhood, solution, search.random, &move):
                if not self.mix.draw(solution, search, &neighborhood, &move):
                    return -1
            bar.height = tolerated(quantiles, self.temperature, search.random)
            if clears(<Neighborhood>neighborhood, solution, &move, &change, search, bar):
                self.keeper.step(<Neighborhood>neighborhood, solution, &move, &change, search)
                uphill += penalised(&change, self.weights) > 0.5 * self.temperature
        return uphill

    cdef void steer(self, Solution solution, double uphill, double progress, double elapsed) noexcept nogil:
        cdef double wanted = self.first_uphill * pow(self.last_uphill / self.first_uphill, progress)
        cdef double allowed = self.broken * pow(max(1 - progress / LEGAL_FROM, 0), 2), off
        cdef double shares[RULES]
        cdef int rule
        self.temperature *= exp(COOLING_GAIN * elapsed * max(1 - uphill / wanted, -8))
        solution.c_broken_shares(shares)
        for rule in range(RULES):
            if shares[rule] < 0:
                self.weights[rule] = self.heavy + self.temperature
                continue
            off = (shares[rule] - allowed) / (shares[rule] + allowed + 1e-9)
            if allowed == 0:  # two rules must not take turns at being broken
                off = 8 if shares[rule] > 0 else -is_legal(&solution.score)
            self.stiffness[rule] *= exp(WEIGHT_GAIN * elapsed * off)
            self.stiffness[rule] = min(
                max(self.stiffness[rule], self.softest[rule]), self.softest[rule] * REACH * REACH
            )
            self.weights[rule] = self.stiffness[rule] * self.temperature + self.lightest[rule]

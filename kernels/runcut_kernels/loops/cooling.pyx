"""The two cooling schedules of a walk: one that is set beforehand, and one that steers by feedback."""

from cpython.object cimport PyObject
from libc.math cimport INFINITY, exp, pow

from runcut_kernels.acceptances cimport Metropolis
from runcut_kernels.arrays cimport doubles
from runcut_kernels.interfaces cimport Move, Neighborhood, start
from runcut_kernels.loops.steps cimport trial
from runcut_kernels.score cimport Score, is_legal, penalised

import numpy as np

cdef enum:
    # A small count of evaluations gets shorter epochs, so that it still cools.
    FEWEST_PRESET_EPOCHS = 64
    FEWEST_ADAPTIVE_EPOCHS = 256
    SAMPLE = 2000  # moves, from which the first temperature is found

cdef double DOUBLINGS = 40  # how often a preset weight could double over a whole run
cdef double MOST_PRESSURE = 1e4
cdef double GAIN = 40  # how often an adaptive temperature or weight can change by the factor e in a run
cdef double LEGAL_FROM = 0.9  # the progress from which no part should be broken
cdef double STIFFEST = 1e8  # how far an adaptive weight may rise above its least


cdef class Cooling:
    """The base of the schedules."""

    cdef int begin(self, Solution solution, Search search, Mix mix) except -1 nogil:
        self.is_over = True
        return 0

    cdef int correct(self, Solution solution, Search search, Mix mix, double uphill) except -1 nogil:
        return 0


cdef class PresetCooling(Cooling):
    """Follows an acceptance criterion, with penalties that change geometrically.

    On top of that, a rule's weight rises while the rule stays broken, and falls back while all rules hold.

    Args:
        acceptance: The criterion. That of Metropolis only gives the temperature, which is faster.
        first_penalty: The weight of violations at the start, as a multiple of the search's own.
        last_penalty: The same at the end.
    """

    cdef Metropolis metropolis
    cdef Acceptance criterion
    cdef double first_penalty, last_penalty
    cdef double pressure[RULES]

    def __cinit__(self, Acceptance acceptance not None, double first_penalty=1, double last_penalty=1):
        self.criterion = acceptance
        self.first_penalty = first_penalty
        self.last_penalty = last_penalty
        if type(acceptance) is Metropolis:
            self.metropolis = acceptance
        else:
            self.acceptance = acceptance

    cdef int begin(self, Solution solution, Search search, Mix mix) except -1 nogil:
        cdef double unit = mix.unit(solution, search)
        cdef int rule
        self.window = search.remainder()
        self.tries = min(EPOCH, (self.window.limit - self.window.first) // FEWEST_PRESET_EPOCHS + 1)
        self.progress = 0
        for rule in range(RULES):
            self.pressure[rule] = 1
        self.reweigh(solution, search, 0)
        start(self.criterion, penalised(&solution.score, self.weights), unit)
        return self.correct(solution, search, mix, 0)

    cdef int correct(self, Solution solution, Search search, Mix mix, double uphill) except -1 nogil:
        cdef double before = self.progress
        self.progress = search.progress_in(&self.window)
        self.reweigh(solution, search, self.progress - before)
        if self.metropolis is not None:
            self.temperature = self.metropolis.temperature_at(self.progress)
        return 0

    cdef void reweigh(self, Solution solution, Search search, double elapsed) noexcept nogil:
        cdef double level = self.first_penalty * pow(self.last_penalty / self.first_penalty, self.progress)
        cdef double factor = pow(2, DOUBLINGS * elapsed * self.progress)  # gentle early on, firm at the end
        cdef int rule
        for rule in range(RULES):
            if solution.score.broken[rule] > 1e-7:
                self.pressure[rule] = min(self.pressure[rule] * factor, MOST_PRESSURE)
            elif is_legal(&solution.score):  # Otherwise two rules could take turns at being broken.
                self.pressure[rule] = max(self.pressure[rule] / factor, 1)
            self.weights[rule] = search.weights[rule] * level * self.pressure[rule]


cdef class AdaptiveCooling(Cooling):
    """Finds its own temperatures and penalties, by feedback (after Lam and Delosme, 1988).

    Args:
        first_uphill: The share of tries that should go uphill at the start.
        last_uphill: The same at the end.
        broken: The share of the solution's parts that may break each rule at first. It falls to none.
        sweeps: It ends after this many tries for each unit of the solution's `size`.
        least_share: The share of its budget that it spends however soon the sweeps are done.
    """

    cdef double first_uphill, last_uphill, broken, sweeps, least_share
    cdef double most_tries
    cdef double next_sample  # the progress at which moves are sampled again
    cdef double chain_cost  # a little more than one part of the solution costs
    cdef double stiffness[RULES]  # a weight over the temperature
    cdef double least_stiffness[RULES]
    cdef double least_weight[RULES]
    cdef set unseen_rules  # those that no sampled moves have broken

    def __cinit__(
        self, double first_uphill, double last_uphill, double broken, double sweeps=INFINITY,
        double least_share=0,
    ):
        self.first_uphill = first_uphill
        self.last_uphill = last_uphill
        self.broken = broken
        self.sweeps = sweeps if sweeps > 1 else 1
        self.least_share = least_share if least_share > 0 else 0

    cdef int begin(self, Solution solution, Search search, Mix mix) except -1 nogil:
        with gil:
            self.calibrate(solution, search, mix)
        self.window = search.remainder()
        cdef double most = min(self.most_tries, <double>(self.window.limit - self.window.first))
        self.tries = <int>min(<double>EPOCH, most / FEWEST_ADAPTIVE_EPOCHS + 1)
        self.progress = self.next_sample = 0
        self.is_over = False
        self.steer(solution, 0, 0)
        return 0

    cdef int correct(self, Solution solution, Search search, Mix mix, double uphill) except -1 nogil:
        cdef double before = self.progress
        cdef double spent = search.progress_in(&self.window)
        cdef double swept = (search.evaluations - self.window.first) / self.most_tries
        if self.least_share and spent:
            swept = min(swept, spent / self.least_share)
        self.progress = max(spent, swept)
        self.is_over = self.progress >= 1
        self.steer(solution, uphill, min(self.progress - before, 0.02))
        if self.progress >= self.next_sample:
            self.next_sample = self.progress + 0.05
            with gil:
                self.learn_rules(sampled_changes(solution, search, mix, 2 * self.tries))
        return 0

    cdef int calibrate(self, Solution solution, Search search, Mix mix) except -1:
        """The first temperature passes the wanted share of the moves that break nothing."""
        affordable = max((search.window.limit - search.evaluations) // 8, 0)
        changes = sampled_changes(solution, search, mix, min(SAMPLE, affordable))
        costs = changes[:, 0]
        rises = costs[(costs > 1e-7) & (changes[:, 1:] <= 0).all(axis=1)]
        if len(rises) <= 8:
            rises = np.abs(costs[np.abs(costs) > 1e-7])
        share = min(2 * self.first_uphill * len(costs) / max(len(rises), 1), 0.5)
        self.temperature = np.quantile(rises, share) if len(rises) else solution.unit or 1
        self.unseen_rules = set(range(RULES))
        self.most_tries = self.sweeps * max(getattr(solution, "size", 1), 1)
        self.chain_cost = 1.1 * abs(solution.cost) / max(getattr(solution, "count", INFINITY), 1)
        for rule in range(RULES):
            self.stiffness[rule] = self.least_stiffness[rule] = 1
            self.least_weight[rule] = self.chain_cost
        return self.learn_rules(changes)

    cdef int learn_rules(self, changes) except -1:
        """A rule costs more than a whole chain until moves have shown that it is broken by degrees."""
        for rule in list(self.unseen_rules):
            steps = changes[changes[:, 1 + rule] > 1e-7, 1 + rule]
            if len(steps) < 3:
                continue
            self.unseen_rules.remove(rule)
            self.least_stiffness[rule] = 0.02 / np.median(steps)
            self.stiffness[rule] = 200 * self.least_stiffness[rule] * max(0.1 / max(self.broken, 1e-3), 1)
            if np.median(steps) > 2 or (steps != np.rint(steps)).any():
                self.least_weight[rule] = 0
        return 0

    cdef void steer(self, Solution solution, double uphill, double elapsed) noexcept nogil:
        cdef double wanted = self.first_uphill * pow(self.last_uphill / self.first_uphill, self.progress)
        cdef double allowed = self.broken * pow(max(1 - self.progress / LEGAL_FROM, 0), 2)
        cdef double shares[RULES]
        cdef double error, stiffness
        cdef int rule
        self.temperature *= exp(GAIN * elapsed * max(1 - uphill / wanted, -8))
        solution.c_broken_shares(shares)
        for rule in range(RULES):
            if shares[rule] < 0:
                self.weights[rule] = self.chain_cost + self.temperature
                continue
            if allowed > 0:
                error = (shares[rule] - allowed) / (shares[rule] + allowed + 1e-9)
            else:  # Two rules must not take turns at being broken.
                error = 8 if shares[rule] > 0 else -is_legal(&solution.score)
            stiffness = max(self.stiffness[rule] * exp(GAIN * elapsed * error), self.least_stiffness[rule])
            self.stiffness[rule] = min(stiffness, self.least_stiffness[rule] * STIFFEST)
            self.weights[rule] = self.stiffness[rule] * self.temperature + self.least_weight[rule]


cdef object sampled_changes(Solution solution, Search search, Mix mix, int most):
    """The changes that some random moves would make, a row each: the cost's, and then each rule's."""
    cdef PyObject* neighborhood
    cdef Move move
    cdef int count = 0
    changes = np.zeros((most + 1, 1 + RULES))
    cdef Score* change = <Score*>doubles(changes)
    with nogil:
        while count < most and not search.over and mix.draw(solution, search, &neighborhood, &move):
            trial(<Neighborhood>neighborhood, solution, &move, change + count, search)
            count += 1
    return changes[:count][np.isfinite(changes[:count, 0])]

"""The loop of annealing, late acceptance and threshold accepting."""

from cpython.object cimport PyObject
from libc.math cimport INFINITY, pow
from libc.string cimport memset

from runcut_kernels.acceptances cimport Metropolis, exponential_quantiles, tolerated
from runcut_kernels.generator cimport below
from runcut_kernels.interfaces cimport Acceptance, Bar, Move, Neighborhood, Solution, accept, sample, start
from runcut_kernels.loops.steps cimport RUN, WHEEL, Keeper, Mix, adapt_weights, clears, trial
from runcut_kernels.score cimport RULES, Score, is_legal, penalised
from runcut_kernels.search cimport Algorithm, Search, Window

cdef enum:
    EPOCH = 1024  # tries between updates of the progress and the weights
    FEWEST_EPOCHS = 64  # a small count of evaluations gets shorter epochs, so that it still cools
    EPOCHS_PER_OFFER = 16

cdef double DOUBLINGS = 40  # how often a weight could double over a whole run
cdef double MOST_PRESSURE = 1e4


cdef class Walk(Algorithm):
    """Try random moves and take those that the acceptance criterion lets through.

    Penalties run geometrically from `first_penalty` to `last_penalty` times the search's weights. On
    top of that a rule's weight rises while the rule stays broken, and falls back while all hold.
    """

    cdef Mix mix
    cdef Acceptance acceptance
    cdef Keeper keeper
    cdef bint anneals
    cdef double first_penalty, last_penalty
    cdef double pressure[RULES]
    cdef double weights[RULES]

    def __cinit__(
        self, Mix mix not None, Acceptance acceptance not None, double first_penalty=1, double last_penalty=1
    ):
        self.mix, self.acceptance, self.keeper = mix, acceptance, Keeper()
        self.first_penalty, self.last_penalty = first_penalty, last_penalty
        self.anneals = type(acceptance) is Metropolis

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        self.mix.bind(solution)
        self.keeper.open(solution)
        search.random.in_bulk = True
        try:
            self.walk(solution, search)
        finally:
            search.random.in_bulk = False
            self.keeper.close(solution, search)
        return 0

    cdef int walk(self, Solution solution, Search search) except -1 nogil:
        cdef double unit = self.mix.unit(solution, search), progress = 0, before
        cdef Window window = search.remainder()
        cdef int rule, epochs = 0, tries = min(EPOCH, (window.limit - window.first) // FEWEST_EPOCHS + 1)
        for rule in range(RULES):
            self.pressure[rule] = 1
        self.reweigh(solution, search, 0, 0)
        start(self.acceptance, penalised(&solution.score, self.weights), unit)
        while not search.over and self.epoch(solution, search, progress, tries):
            before, progress = progress, search.progress_in(&window)
            self.reweigh(solution, search, progress, progress - before)
            epochs = (epochs + 1) % EPOCHS_PER_OFFER
            if epochs == 0 or search.control.watch is not None:
                self.keeper.publish(solution, search)
        return 0

    cdef int epoch(self, Solution solution, Search search, double progress, int tries) except -1 nogil:
        cdef PyObject* neighborhood
        cdef Move move
        cdef Score change
        cdef double rise, current = penalised(&solution.score, self.weights)
        cdef int _
        if self.anneals:
            return self.anneal(solution, search, progress, tries)
        for _ in range(tries):
            if search.over or not self.mix.draw(solution, search, &neighborhood, &move):
                return 0
            trial(<Neighborhood>neighborhood, solution, &move, &change, search)
            rise = penalised(&change, self.weights)
            if rise < INFINITY and accept(self.acceptance, current, current + rise, progress, search.random):
                self.keeper.step(<Neighborhood>neighborhood, solution, &move, &change, search)
                current = penalised(&solution.score, self.weights)
        return 1

    cdef int anneal(self, Solution solution, Search search, double progress, int tries) except -1 nogil:
        """`epoch` with the draw and the criterion inlined, as cheap moves cost less than those calls."""
        adapt_weights(self.mix, search)
        cdef double temperature = (<Metropolis>self.acceptance).temperature_at(progress)
        cdef PyObject* neighborhood = self.mix.hoods[0]
        cdef PyObject* drawn
        cdef const float* quantiles = exponential_quantiles()
        cdef Bar bar = Bar(&self.weights[0], 0)
        cdef bint several = self.mix.size > 1
        cdef Move move
        cdef Score change
        cdef int index
        for index in range(tries):
            if search.over:
                return 0
            if several and index % RUN == 0:
                neighborhood = self.mix.wheel[below(search.random, WHEEL)]
            memset(&move, 0, sizeof(Move))
            if not sample(<Neighborhood>neighborhood, solution, search.random, &move):
                if not self.mix.draw(solution, search, &drawn, &move):
                    return 0
                neighborhood = drawn
            bar.height = tolerated(quantiles, temperature, search.random)
            if clears(<Neighborhood>neighborhood, solution, &move, &change, search, bar):
                self.keeper.step(<Neighborhood>neighborhood, solution, &move, &change, search)
        return 1

    cdef void reweigh(self, Solution solution, Search search, double progress, double elapsed) noexcept nogil:
        cdef double level = self.first_penalty * pow(self.last_penalty / self.first_penalty, progress)
        cdef double factor = pow(2, DOUBLINGS * elapsed * progress)  # gentle early on, firm at the end
        cdef int rule
        for rule in range(RULES):
            if solution.score.broken[rule] > 1e-7:
                self.pressure[rule] = min(self.pressure[rule] * factor, MOST_PRESSURE)
            elif is_legal(&solution.score):  # or else two rules could take turns at being broken
                self.pressure[rule] = max(self.pressure[rule] / factor, 1)
            self.weights[rule] = search.weights[rule] * level * self.pressure[rule]

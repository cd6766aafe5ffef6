"""The one loop of annealing, late acceptance and threshold accepting."""

from cpython.object cimport PyObject
from libc.math cimport INFINITY
from libc.string cimport memset

from runcut_kernels.acceptances cimport exponential_quantiles, tolerated
from runcut_kernels.generator cimport below
from runcut_kernels.interfaces cimport Move, Neighborhood, Solution, Threshold, accept, sample
from runcut_kernels.loops.cooling cimport Cooling
from runcut_kernels.loops.steps cimport RUN, WHEEL, Keeper, Mix, adapt_weights, clears, trial
from runcut_kernels.score cimport Score, penalised
from runcut_kernels.search cimport Algorithm, Search

cdef enum:
    EPOCHS_PER_OFFER = 16
    NO_MOVES = -1


cdef class Walk(Algorithm):
    """Tries random moves, and takes those that the cooling schedule lets through."""

    cdef Mix mix
    cdef Cooling cooling
    cdef Keeper keeper

    def __cinit__(self, Mix mix not None, Cooling cooling not None):
        self.mix = mix
        self.cooling = cooling
        self.keeper = Keeper()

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
        cdef int uphill
        cdef int epochs = 0
        self.cooling.begin(solution, search, self.mix)
        while not search.over and not self.cooling.is_over:
            adapt_weights(self.mix, search)
            uphill = self.epoch(solution, search)
            if uphill == NO_MOVES:
                break
            self.cooling.correct(solution, search, self.mix, <double>uphill / self.cooling.tries)
            epochs = (epochs + 1) % EPOCHS_PER_OFFER
            if epochs == 0 or search.control.watch is not None:
                self.keeper.publish(solution, search)
        return 0

    cdef int epoch(self, Solution solution, Search search) except -2 nogil:
        """Returns how many moves went uphill by over half the temperature, or NO_MOVES."""
        cdef PyObject* neighborhood = self.mix.fitting[0]
        cdef PyObject* drawn
        cdef const float* quantiles = exponential_quantiles()
        cdef double temperature = self.cooling.temperature
        cdef Threshold threshold = Threshold(&self.cooling.weights[0], 0)
        cdef bint has_several = self.mix.size > 1
        cdef bint anneals = self.cooling.acceptance is None
        cdef bint is_taken
        cdef Move move
        cdef Score change
        cdef int index
        cdef int uphill = 0
        for index in range(self.cooling.tries):
            if search.over:
                break
            if has_several and index % RUN == 0:
                neighborhood = self.mix.wheel[below(search.random, WHEEL)]
            memset(&move, 0, sizeof(Move))
            if not sample(<Neighborhood>neighborhood, solution, search.random, &move):
                if not self.mix.draw(solution, search, &drawn, &move):
                    return NO_MOVES
                neighborhood = drawn
            if anneals:
                threshold.height = tolerated(quantiles, temperature, search.random)
                is_taken = clears(<Neighborhood>neighborhood, solution, &move, &change, search, threshold)
            else:
                trial(<Neighborhood>neighborhood, solution, &move, &change, search)
                is_taken = self.accepts(solution, &change, search)
            if is_taken:
                self.keeper.step(<Neighborhood>neighborhood, solution, &move, &change, search)
                uphill += penalised(&change, threshold.weights) > 0.5 * temperature
        return uphill

    cdef int accepts(self, Solution solution, const Score* change, Search search) except -1 nogil:
        cdef double current = penalised(&solution.score, self.cooling.weights)
        cdef double rise = penalised(change, self.cooling.weights)
        if rise == INFINITY:
            return False
        return accept(self.cooling.acceptance, current, current + rise, self.cooling.progress, search.random)

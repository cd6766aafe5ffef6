"""The one loop of annealing, late acceptance and threshold accepting."""

from cpython.object cimport PyObject
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memset

from runcut_kernels.acceptances cimport exponential_quantiles, tolerated
from runcut_kernels.generator cimport below
from runcut_kernels.interfaces cimport Move, Neighborhood, Solution, Threshold, accept, sample
from runcut_kernels.loops.cooling cimport Cooling
from runcut_kernels.loops.steps cimport RUN, WHEEL, Keeper, Mix, adapt_weights, clears, trial
from runcut_kernels.score cimport Score, penalised
from runcut_kernels.search cimport Algorithm, Search, spend

cdef enum:
    EPOCHS_PER_OFFER = 16
    NO_MOVES = -1

cdef enum:  # how a run of tries ends
    NOT_TRIED, REFUSED, MISSED, TAKEN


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
        cdef int outcome, most
        cdef int index = 0
        cdef int uphill = 0
        cdef int64_t before
        while index < self.cooling.tries and not search.over:
            most = self.cooling.tries - index
            if has_several:
                most = min(most, RUN - index % RUN)
                if index % RUN == 0:
                    neighborhood = self.mix.wheel[below(search.random, WHEEL)]
            outcome = NOT_TRIED
            if anneals:
                before = (<Neighborhood>neighborhood).tries
                outcome = try_natively(
                    <Neighborhood>neighborhood, solution, &move, &change, search, threshold.weights,
                    temperature, most
                )
                index += <int>((<Neighborhood>neighborhood).tries - before)
            is_taken = outcome == TAKEN
            if outcome == NOT_TRIED or outcome == MISSED:
                memset(&move, 0, sizeof(Move))
                if (
                    outcome == MISSED
                    or not sample(<Neighborhood>neighborhood, solution, search.random, &move)
                ):
                    if not self.mix.draw(solution, search, &drawn, &move):
                        return NO_MOVES
                    neighborhood = drawn
                index += 1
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


cdef inline int try_natively(
    Neighborhood neighborhood, Solution solution, Move* move, Score* change, Search search,
    const double* weights, double temperature, int most,
) except -1 nogil:
    """Anneal with up to so many moves of one neighbourhood, until one is taken, and count them all at once.

    It leaves a try to the caller if that is in Python or is to be timed.
    """
    cdef const float* quantiles = exponential_quantiles()
    cdef int outcome = REFUSED
    cdef int tries = 0
    cdef double height
    most = <int>min(most, -neighborhood.tries & 255, search.next_poll - search.evaluations)
    if neighborhood.in_python or most <= 0:
        return NOT_TRIED
    neighborhood.threshold.weights = weights
    try:
        while tries < most:
            memset(move, 0, sizeof(Move))
            if not neighborhood.c_sample(solution, search.random, move):
                outcome = MISSED
                break
            height = tolerated(quantiles, temperature, search.random)
            neighborhood.threshold.height = height
            neighborhood.c_price(solution, move, change)
            tries += 1
            if penalised(change, weights) <= height and change.cost < INFINITY:
                outcome = TAKEN
                break
    finally:
        neighborhood.threshold.weights = NULL
    neighborhood.tries += tries
    spend(search, tries)
    return outcome

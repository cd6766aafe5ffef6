"""Descents: they take only moves that make the solution better."""

from cpython.object cimport PyObject
from libc.stdint cimport int64_t
from libc.string cimport memset

from runcut_kernels.interfaces cimport Move, Neighborhood, Solution, moved, next_move, revalidate
from runcut_kernels.loops.steps cimport Mix, take, trial
from runcut_kernels.score cimport Score, outranks
from runcut_kernels.search cimport Algorithm, Search


cdef class Descent(Algorithm):
    """Scan the neighbourhoods and take the `first` gain or else the best, until there is none."""

    cdef Mix mix
    cdef bint first

    def __cinit__(self, Mix mix not None, bint first):
        self.mix = mix
        self.first = first
        mix.is_listed = True

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        self.mix.bind(solution)
        while not search.over and self.improve(solution, search):
            pass
        return 0

    cdef int improve(self, Solution solution, Search search) except -1 nogil:
        cdef Move move, chosen
        cdef Score change, chosen_change, after
        cdef Score lowest = solution.score
        cdef PyObject* neighborhood
        cdef PyObject* chosen_hood = NULL
        cdef int index
        cdef bint begin
        for index in range(self.mix.size):
            neighborhood = self.mix.fitting[index]
            begin = True
            memset(&move, 0, sizeof(Move))
            while not (search.over or self.first and chosen_hood != NULL):
                if not next_move(<Neighborhood>neighborhood, solution, &move, begin):
                    break
                begin = False
                trial(<Neighborhood>neighborhood, solution, &move, &change, search)
                after = moved(solution, &change)
                if outranks(&after, &lowest, search.weights):
                    chosen_hood = neighborhood
                    chosen = move
                    chosen_change = change
                    lowest = after
        if chosen_hood == NULL:
            return 0
        if self.mix.has_python:
            revalidate(<Neighborhood>chosen_hood, solution, &chosen)
        descend(<Neighborhood>chosen_hood, solution, &chosen, &chosen_change, search)
        return 1


cdef class RandomDescent(Algorithm):
    """RandomDescent(mix, patience)\n--\n
    Try random moves and take those that gain, until `patience` tries in a row do not.
    """

    cdef Mix mix
    cdef int64_t patience

    def __cinit__(self, Mix mix not None, int64_t patience):
        self.mix = mix
        self.patience = patience

    cdef int c_run(self, Solution solution, Search search) except -1 nogil:
        cdef PyObject* neighborhood
        cdef Move move
        cdef Score change, after
        cdef int64_t failures = 0
        self.mix.bind(solution)
        while failures < self.patience and not search.over:
            if not self.mix.draw(solution, search, &neighborhood, &move):
                break
            trial(<Neighborhood>neighborhood, solution, &move, &change, search)
            after = moved(solution, &change)
            failures += 1
            if outranks(&after, &solution.score, search.weights):
                descend(<Neighborhood>neighborhood, solution, &move, &change, search)
                failures = 0
        return 0


cdef int descend(
    Neighborhood neighborhood, Solution solution, const Move* move, const Score* change, Search search
) except -1 nogil:
    """Take a move and offer the result at once, since the next call to a plugin may raise."""
    take(neighborhood, solution, move, change, search)
    return search.c_offer(solution)

# What the loops share: a weighted mix of neighbourhoods, and counted trials and steps.

from cpython.object cimport PyObject

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from runcut_kernels.interfaces cimport Threshold, Move, Neighborhood, Solution, apply, price
from runcut_kernels.score cimport Score, penalised
from runcut_kernels.search cimport Search, now, spend

cdef enum:
    WHEEL = 256
    RUN = 8  # annealing keeps a neighbourhood for so many tries, which makes its branches predictable


cdef class Mix:
    cdef readonly tuple neighborhoods
    cdef int size  # of those that fit the solution, which are in `fitting`
    cdef PyObject** fitting
    cdef PyObject* wheel[WHEEL]  # each neighbourhood as often as its weight says

    cdef bint has_python
    cdef bint is_listed  # its loop lists the moves, and does not sample them
    cdef tuple first_weights, guests
    cdef list members  # the places of `fitting` among `neighborhoods`
    cdef object fitted  # the class of solution that the guests were tried on
    cdef object adapt
    cdef int64_t next_review  # in evaluations
    cdef double seconds, reviewed  # in its loops so far, and when that was last added up

    cdef int bind(self, Solution solution) except -1 nogil
    cdef int admit(self, list members) except -1
    cdef int seat(self, weights) except -1
    cdef int review(self, Search search) except -1 nogil
    # Samples a move and returns its neighbourhood in `neighborhood`. Gives up, with 0, after many misses.
    cdef int draw(self, Solution solution, Search search, PyObject** neighborhood, Move* move) except -1 nogil
    cdef double unit(self, Solution solution, Search search) except -1 nogil
    cdef object _try_guests(self, Solution solution)


cdef class Keeper:
    cdef Solution best
    cdef Score score  # of the best solution seen
    cdef bint behind  # the current solution is the best, and is not copied yet

    cdef int open(self, Solution solution) except -1 nogil
    cdef int step(
        self, Neighborhood neighborhood, Solution solution, const Move* move, const Score* change,
        Search search,
    ) except -1 nogil
    cdef int publish(self, Solution solution, Search search) except -1 nogil
    cdef int close(self, Solution solution, Search search) except -1 nogil


cdef inline int adapt_weights(Mix mix, Search search) except -1 nogil:
    """A loop that draws from the wheel by itself calls this now and then."""
    return mix.review(search) if search.evaluations >= mix.next_review else 0


cdef inline int trial(
    Neighborhood neighborhood, Solution solution, const Move* move, Score* change, Search search
) except -1 nogil:
    """Price a move, and count it."""
    cdef double began
    if neighborhood.tries & 255:
        price(neighborhood, solution, move, change)
    else:
        began = now()
        price(neighborhood, solution, move, change)
        neighborhood.timed_seconds += now() - began
    neighborhood.tries += 1
    return spend(search, 1)


cdef inline int clears(
    Neighborhood neighborhood, Solution solution, const Move* move, Score* change, Search search,
    Threshold threshold
) except -1 nogil:
    """Price a move, count it, and say whether it stays below the threshold."""
    neighborhood.threshold = threshold
    try:
        trial(neighborhood, solution, move, change, search)
    finally:
        neighborhood.threshold.weights = NULL
    return change.cost < INFINITY and penalised(change, threshold.weights) <= threshold.height


cdef inline int take(
    Neighborhood neighborhood, Solution solution, const Move* move, const Score* change, Search search
) except -1 nogil:
    """Apply a priced move, and count it."""
    neighborhood.accepted += 1
    neighborhood.gain += max(0.0, -penalised(change, search.weights))
    return apply(neighborhood, solution, move, change)

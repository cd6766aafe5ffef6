# The native contract. A Cython subclass overrides the c_ methods; a Python subclass overrides the
# methods of the same names without the prefix. Loops call the inline functions below, which serve both.

from libc.stdint cimport int64_t, uint64_t

from runcut_kernels.generator cimport Random
from runcut_kernels.score cimport Score, add

cdef enum:
    CONTRACT = 3  # raise it whenever a field or a method of any .pxd file in this package changes

ctypedef struct Move:  # what the fields mean is up to the neighbourhood
    int a, b, c, d, e, f, g, h

ctypedef struct Attributes:  # for tabu search: a move is tabu if it makes what a recent one dropped
    uint64_t made, dropped


# A move whose penalised change is surely above `height` may be refused without a price.
ctypedef struct Threshold:
    const double* weights  # NULL if there is no threshold
    double height


cdef enum:  # what Python may change in a solution that is a part of another
    ANY_CHANGE = 0
    SAME_ITEMS = 1
    NO_CHANGE = 2


cdef class Solution:
    cdef Score score
    cdef bint keeps_score  # true if every change updates `score`, so that the engine need not
    cdef int64_t kin  # an id that clones share; only solutions with the same id can be assigned
    cdef bint in_python
    cdef bint awaits_init  # set by the `__cinit__` of a class whose memory only `__init__` provides
    cdef int owner_allows
    cdef public double unit  # a typical cost, which scales temperatures; 0 if unknown
    cdef public object penalties  # a search's first weight for each rule

    cdef int c_evaluate(self) except -1 nogil  # set `score` from scratch
    cdef int c_assign(self, Solution other) except -1 nogil  # become equal to `other`
    # Optional. For each rule, the share of the solution's parts that break it. By default it is one part.
    # A negative share says that the rule is not to be broken on the way.
    cdef void c_broken_shares(self, double* shares) noexcept nogil
    # Optional. Whether `c_assign` is safe with what a Python `copy` returned, which has this native class.
    cdef bint c_matches(self, Solution twin) except -1
    # Optional. Brings a kept score up to date, after Python has changed the solution's parts.
    cdef void c_add_up_parts(self) noexcept nogil


cdef class Neighborhood:
    cdef int64_t bound_kin
    cdef int in_python  # one bit for each method that a Python class overrides
    cdef Solution scratch
    cdef object cursor
    cdef int move_size
    cdef readonly int64_t tries, accepted
    cdef readonly double gain
    cdef double timed_seconds
    cdef Threshold threshold  # set by a loop while it asks for a price

    # These two return 1 with a move, or 0 with none. c_next goes on from the move that it gave last.
    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil
    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil
    # Optional. Sets all of `change` and leaves the solution alone. An infinite cost refuses the move.
    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil
    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil
    cdef int c_attributes(self, Solution solution, const Move* move, Attributes* out) except -1 nogil


cdef class Perturbation:
    cdef int64_t bound_kin
    cdef bint in_python

    cdef int c_perturb(self, Solution solution, int level, Random random) except -1 nogil


cdef class Acceptance:
    cdef bint in_python

    cdef int c_start(self, double cost, double unit) except -1 nogil
    # `progress` runs from 0 to 1 over the budget. Costs include the search's penalties.
    cdef int c_accept(self, double current, double candidate, double progress, Random random) except -1 nogil


cdef enum:
    PY_SAMPLE = 1
    PY_MOVES = 2
    PY_PRICE = 4
    PY_APPLY = 8
    PY_ATTRIBUTES = 16

cdef bint overrides(object part, str method) except -1
cdef int require_ready(Solution solution) except -1  # raises unless it has been initialised
cdef int require_whole(Solution solution) except -1  # and unless it is no part of another
cdef int require_class(object part, object solution, type expected) except -1  # for `prepare`
cdef int call_both(object part, str method, tuple arguments) except -1  # the native method, then an override
cdef int revalidate(Neighborhood neighborhood, Solution solution, const Move* move) except -1 nogil
cdef int evaluate(Solution solution) except -1 nogil
cdef int assign(Solution solution, Solution other) except -1 nogil
cdef int bind(Neighborhood neighborhood, Solution solution) except -1 nogil
cdef int next_move(Neighborhood neighborhood, Solution solution, Move* move, bint first) except -1 nogil
cdef int apply(
    Neighborhood neighborhood, Solution solution, const Move* move, const Score* change
) except -1 nogil
cdef int attributes(
    Neighborhood neighborhood, Solution solution, const Move* move, Attributes* out
) except -1 nogil
cdef int perturb(Perturbation kick, Solution solution, int level, Random random) except -1 nogil
cdef int start(Acceptance rule, double cost, double unit) except -1 nogil
cdef int python_sample(
    Neighborhood neighborhood, Solution solution, Random random, Move* move
) except -1 nogil
cdef int python_price(
    Neighborhood neighborhood, Solution solution, const Move* move, Score* change
) except -1 nogil
cdef int python_accept(
    Acceptance rule, double old, double new, double progress, Random random
) except -1 nogil


cdef inline int sample(
    Neighborhood neighborhood, Solution solution, Random random, Move* move
) except -1 nogil:
    if neighborhood.in_python & PY_SAMPLE:
        return python_sample(neighborhood, solution, random, move)
    return neighborhood.c_sample(solution, random, move)


cdef inline int price(
    Neighborhood neighborhood, Solution solution, const Move* move, Score* change
) except -1 nogil:
    if neighborhood.in_python & PY_PRICE:
        return python_price(neighborhood, solution, move, change)
    return neighborhood.c_price(solution, move, change)


cdef inline int accept(
    Acceptance rule, double old, double new, double progress, Random random
) except -1 nogil:
    if rule.in_python:
        return python_accept(rule, old, new, progress, random)
    return rule.c_accept(old, new, progress, random)


cdef inline Score moved(Solution solution, const Score* change) noexcept nogil:
    """The score that a priced move would leave."""
    cdef Score after = solution.score
    add(&after, change)
    return after

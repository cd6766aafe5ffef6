"""Any move on chains, carried into a solution that has chains as one of its parts."""

from runcut_kernels.chains.solution cimport Chains
from runcut_kernels.generator cimport Random
from runcut_kernels.interfaces cimport (
    PY_MOVES, PY_SAMPLE, Attributes, Move, apply, attributes, bind, next_move, price,
    require_class, revalidate, sample,
)
from runcut_kernels.score cimport Score, clear


cdef class Carried(Neighborhood):
    """Makes the moves of `inner` on a part of a solution, whose score is the sum of its parts' scores.

    A subclass in Cython says which part of which solution.
    """

    def __cinit__(self, Neighborhood inner not None):
        self.inner = inner
        self.move_size = inner.move_size

    cdef PyObject* chains_of(self, Solution solution) noexcept nogil:
        return <PyObject*>solution

    cdef int require_whole_solution(self, object solution) except -1:
        return require_class(self, solution, Chains)

    def prepare(self, solution):
        """Raise TypeError unless the move works on the part."""
        self.require_whole_solution(solution)
        self.inner.bound_kin = 0
        bind(self.inner, <Solution>self.chains_of(solution))

    def validate(self, Solution solution not None, move):
        """Raise unless a move from Python fits the solution."""
        cdef Move native = Move(0, 0, 0, 0, 0, 0, 0, 0)
        bind(self, solution)
        for field, value in enumerate(move[:8]):
            (<int*>&native)[<int>field] = value
        if self.inner.in_python & (PY_SAMPLE | PY_MOVES):
            self.move_size = self.inner.move_size = len(move[:8])
        revalidate(self.inner, <Solution>self.chains_of(solution), &native)

    cdef int c_sample(self, Solution solution, Random random, Move* move) except -1 nogil:
        cdef int found = sample(self.inner, <Solution>self.chains_of(solution), random, move)
        self.move_size = self.inner.move_size
        return found

    cdef int c_next(self, Solution solution, Move* move, bint first) except -1 nogil:
        cdef int found = next_move(self.inner, <Solution>self.chains_of(solution), move, first)
        self.move_size = self.inner.move_size
        return found

    cdef int c_price(self, Solution solution, const Move* move, Score* change) except -1 nogil:
        cdef PyObject* chains = self.chains_of(solution)
        # Each clone of the whole has rules of its own, and a scratch copy must ask the right ones.
        cdef PyObject* scratch = <PyObject*>self.inner.scratch
        if self.inner.scratch is not None and (<Chains>scratch).rules is not (<Chains>chains).rules:
            with gil:
                self.inner.scratch = None
        self.inner.threshold = self.threshold
        try:
            return price(self.inner, <Solution>chains, move, change)
        finally:
            self.inner.threshold.weights = NULL

    cdef int c_apply(self, Solution solution, const Move* move) except -1 nogil:
        cdef Score unknown  # chains keep their own score
        clear(&unknown)
        try:
            return apply(self.inner, <Solution>self.chains_of(solution), move, &unknown)
        finally:
            solution.c_add_up_parts()

    cdef int c_attributes(self, Solution solution, const Move* move, Attributes* out) except -1 nogil:
        return attributes(self.inner, <Solution>self.chains_of(solution), move, out)

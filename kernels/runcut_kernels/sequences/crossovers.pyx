"""The crossovers of permutations and assignments."""

from libc.string cimport memset
from runcut_kernels.generator cimport Random, below
from runcut_kernels.genetic.operators cimport Crossover
from runcut_kernels.interfaces cimport Solution, require_class
from runcut_kernels.sequences.assignment cimport Assignment
from runcut_kernels.sequences.permutation cimport Permutation
from runcut_kernels.sequences.vector cimport Vector, outdate


cdef class OrderCrossover(Crossover):
    """A stretch of the first parent stays, and the other places take the second's order (Davis, 1985)."""

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, Permutation)
        if (<Vector>solution).is_restricted:
            raise TypeError("this crossover would break precedences")

    cdef int c_cross(self, Solution child, Solution first, Solution second, Random random) except -1 nogil:
        cdef int at
        cdef int to = 0
        cdef int size = (<Vector>child).size
        cdef int begin = below(random, size)
        cdef int end = begin + 1 + below(random, size - begin)
        cdef int* kept = (<Vector>child).spare
        cdef int* order = (<Vector>child).entry
        cdef const int* other = (<Vector>second).entry
        if size == 0 or child is second:
            return 0
        memset(kept, 0, size * sizeof(int))
        for at in range(begin, end):
            kept[order[at]] = True
        for at in range(size):
            if not kept[other[at]]:
                to = end if to == begin else to
                order[to] = other[at]
                to += 1
        outdate(<Vector>child, 0, size)
        return child.c_evaluate()


cdef class UniformCrossover(Crossover):
    """Each item takes the value of either parent, with equal chances."""

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        require_class(self, solution, Assignment)

    cdef int c_cross(self, Solution child, Solution first, Solution second, Random random) except -1 nogil:
        cdef int at
        for at in range((<Vector>child).size):
            if below(random, 2):
                (<Vector>child).entry[at] = (<Vector>second).entry[at]
        outdate(<Vector>child, 0, (<Vector>child).size)
        return child.c_evaluate()

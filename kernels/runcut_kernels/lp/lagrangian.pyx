"""An LP solver: coordinate descent on the augmented Lagrangian (Yen et al., 2015).

It keeps the duals near their last centre, which is the stabilisation that column generation needs. A rough
answer costs a few passes over the columns, and so does the answer after a small change.
"""

from libc.math cimport INFINITY

from runcut_kernels.arrays cimport doubles
from runcut_kernels.generator cimport below

import numpy as np


cdef class AugmentedLagrangian:
    """The values and duals of an LP. A row's dual is its centre plus `penalty` times its shortfall."""

    cdef int allocate(self, int rows, int most_sides) except -1:
        self.rows = rows
        self.state = np.zeros((5, rows + most_sides))
        self.state[3] = -INFINITY
        self.state[4] = INFINITY
        self.dual = doubles(self.state[0])
        self.centre = doubles(self.state[1])
        self.slack = doubles(self.state[2])
        self.lowest = doubles(self.state[3])
        self.highest = doubles(self.state[4])
        return 0

    cdef void sweep(self) noexcept nogil:
        """Give each working column, in random order, its best value for the others' values."""
        cdef int at, index, to, number
        cdef double cost, curvature, more, weight
        for index in range(self.working_count):
            to = index + below(self.random, self.working_count - index)
            number = self.working[to]
            self.working[index], self.working[to] = number, self.working[index]
            cost = reduced(self, number, self.dual)
            if cost < 0 or self.column[number].value > 0:
                curvature = self.column[number].length
                for at in range(self.sides):
                    weight = self.weight[<size_t>number * self.sides + at]
                    curvature += weight * weight
                more = max(-cost / (self.penalty * curvature), -self.column[number].value)
                self.column[number].value += more
                shift(self, number, more)

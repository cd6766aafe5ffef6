"""A tour's length in Cython, with the change that turning a stretch round makes."""

from runcut_kernels.arrays cimport doubles
from runcut_kernels.score cimport Score
from runcut_kernels.sequences.costs cimport REVERSE, Cost

import numpy as np


cdef class Length(Cost):
    cdef const double* distance
    cdef int cities
    cdef object storage

    def __cinit__(self, distance):
        self.storage = np.array(distance, dtype=np.float64, order="C")
        self.distance = doubles(self.storage)
        self.cities = len(distance)

    cdef inline double between(self, int one, int other) noexcept nogil:
        return self.distance[one * self.cities + other]

    cdef int c_rate(self, const int* order, int length, Score* score) except -1 nogil:
        cdef int at
        score.cost = 0
        for at in range(length):
            score.cost += self.between(order[at - 1 if at else length - 1], order[at])
        return 0

    cdef int c_delta(
        self, const int* order, int length, int move, int i, int j, double* change
    ) except -1 nogil:
        if move != REVERSE or j - i >= length - 1:
            return 0
        cdef int before = order[i - 1 if i else length - 1]
        cdef int after = order[(j + 1) % length]
        change[0] = self.between(before, order[j]) + self.between(order[i], after)
        change[0] -= self.between(before, order[i]) + self.between(order[j], after)
        return 1

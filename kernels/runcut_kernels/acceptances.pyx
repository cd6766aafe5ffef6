"""Acceptance criteria. Temperatures and thresholds are multiples of the solution's `unit`."""

from libc.math cimport pow

from runcut_kernels.arrays cimport doubles
from runcut_kernels.generator cimport Random
from runcut_kernels.interfaces cimport Acceptance

import math

from array import array


cdef class Better(Acceptance):
    """Accept a candidate that costs less, or with `ties` no more."""

    cdef double margin

    def __init__(self, bint ties=False):
        self.margin = 1e-7 if ties else -1e-7

    cdef int c_accept(self, double current, double candidate, double progress, Random random) except -1 nogil:
        return candidate < current + self.margin


cdef class Metropolis(Acceptance):
    """Accept a rise d with probability exp(-d / T), T falling geometrically (Kirkpatrick et al., 1983)."""

    def __init__(self, double first, double last):
        self.first = first
        self.last = last
        self.c_start(0, 1)

    cdef int c_start(self, double cost, double unit) except -1 nogil:
        self.unit = unit
        self.progress = -1
        return 0

    cdef int c_accept(self, double current, double candidate, double progress, Random random) except -1 nogil:
        return tolerates(candidate - current, self.temperature_at(progress), random)

    cdef double temperature_at(self, double progress) noexcept nogil:
        if progress != self.progress:
            self.progress = progress
            self.temperature = self.unit * self.first * pow(self.last / self.first, progress)
        return self.temperature


cdef class ThresholdAccepting(Acceptance):
    """Accept a rise below a threshold that falls linearly (Dueck and Scheuer, 1990)."""

    cdef double first, last, unit

    def __init__(self, double first, double last):
        self.first = first
        self.last = last
        self.unit = 1

    cdef int c_start(self, double cost, double unit) except -1 nogil:
        self.unit = unit
        return 0

    cdef int c_accept(self, double current, double candidate, double progress, Random random) except -1 nogil:
        return candidate - current <= self.unit * (self.first + (self.last - self.first) * progress)


cdef class LateAcceptance(Acceptance):
    """Accept what is no worse than now, or than `length` steps ago (Burke and Bykov, 2017)."""

    cdef object storage
    cdef double* history
    cdef int length, step

    def __cinit__(self, int length):
        self.length = max(length, 1)
        self.storage = array("d", [0]) * self.length
        self.history = doubles(self.storage)

    cdef int c_start(self, double cost, double unit) except -1 nogil:
        cdef int step
        for step in range(self.length):
            self.history[step] = cost
        self.step = 0
        return 0

    cdef int c_accept(self, double current, double candidate, double progress, Random random) except -1 nogil:
        cdef bint accepted = candidate <= current or candidate <= self.history[self.step]
        self.history[self.step] = candidate if accepted else current
        self.step = (self.step + 1) % self.length
        return accepted


cdef float QUANTILES[4096]
for index in range(4096):
    # The same on every processor.
    QUANTILES[index] = round(-math.log((index + (0.5 if index else 1)) / 4096), 4)


cdef const float* exponential_quantiles() noexcept nogil:
    return QUANTILES

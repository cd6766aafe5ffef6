# Annealing's criterion, which the walk inlines: it is asked about every move.

from libc.math cimport exp

from runcut_kernels.generator cimport Random, below, uniform
from runcut_kernels.interfaces cimport Acceptance


cdef class Metropolis(Acceptance):
    cdef double first, last, unit, progress, temperature

    cdef double temperature_at(self, double progress) noexcept nogil


cdef const float* exponential_quantiles() noexcept nogil  # 4096 of them


cdef inline double tolerated(const float* quantiles, double temperature, Random random) noexcept nogil:
    """The greatest rise that Metropolis's criterion will take. Drawn first, it lets pricing give up early."""
    cdef int at = below(random, 4096)
    return temperature * (quantiles[at] if at else quantiles[0] + quantiles[below(random, 4096)])


cdef inline bint tolerates(double rise, double temperature, Random random) noexcept nogil:
    if rise > 16 * temperature:
        return False
    return rise <= 0 or uniform(random) < exp(-rise / temperature)

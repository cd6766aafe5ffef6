"""Depth-first walks through the graph of (day, trip), steered towards what has been visited least."""

from libc.math cimport INFINITY

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.generator cimport Random, uniform

from runcut_work_lines.lines cimport MOST_DAYS, LineRules

import numpy as np

cdef enum:
    STEPS_PER_DAY = 20  # a walk that backtracks more than this is given up


cdef class Walker:
    """Makes random lines of legal length, by depth-first walks.

    `usable` says which links to follow. `reach` bounds the minutes still to come, as in `Instance`.
    """

    cdef LineRules rules
    cdef const int* first
    cdef const int* option  # the successors of each trip, and then every trip, for the first day
    cdef const double* least
    cdef const double* most
    cdef double* visits
    cdef tuple storage

    def __cinit__(self, LineRules rules not None, usable, reach):
        if np.shape(usable) != (rules.size, rules.size):
            raise ValueError("`usable` needs an entry for each pair of trips")
        before, after = np.nonzero(np.vstack([usable, np.ones(rules.size, dtype=bool)]))
        first = np.searchsorted(before, np.arange(rules.size + 2)).astype(np.int32)
        reach = np.ascontiguousarray(reach, dtype=float).reshape(2, rules.days, rules.size)
        self.rules = rules
        self.storage = (first, after.astype(np.int32), reach, np.ones(reach[0].size))
        self.first = ints(first)
        self.option = ints(self.storage[1])
        self.visits = doubles(self.storage[3])
        self.least = doubles(reach[0])
        self.most = doubles(reach[1])

    def keep_to(self, lines):
        """Walk only through the trips that these lines have on each day, with the visits reset."""
        lines = np.reshape(lines, (-1, self.rules.days))
        visits = self.storage[3].reshape(self.rules.days, -1)
        visits[:] = INFINITY
        visits[np.arange(self.rules.days), lines] = 1

    def lines(self, int walks, Random random not None):
        """The lines of legal length that so many walks find, with repeats."""
        found = np.empty((walks, self.rules.days), dtype=np.int32)
        cdef int* trips = ints(found)
        cdef Py_ssize_t count = 0
        cdef int _
        with nogil:
            for _ in range(walks):
                count += self.walk(trips + count * self.rules.days, random)
        return found[:count]

    cdef bint walk(self, int* trips, Random random) noexcept nogil:
        cdef int[MOST_DAYS + 1] total
        cdef int _
        cdef int day = 0
        total[0] = 0
        for _ in range(STEPS_PER_DAY * self.rules.days):
            trips[day] = self.choose(day, trips[day - 1] if day else self.rules.size, total[day], random)
            if trips[day] >= 0:
                self.visits[day * self.rules.size + trips[day]] += 1
                total[day + 1] = total[day] + self.rules.minutes[trips[day]]
                day += 1
            elif day:
                day -= 1
            if day == self.rules.days:
                return True
        return False

    cdef int choose(self, int day, int before, int total, Random random) noexcept nogil:
        """A seldom visited successor from which a legal length may still be reached, or -1."""
        cdef int at, trip, length
        cdef int best = -1
        cdef int left = (self.rules.days - 1 - day) * self.rules.size
        cdef double key
        cdef double lowest = INFINITY
        for at in range(self.first[before], self.first[before + 1]):
            trip = self.option[at]
            length = total + self.rules.minutes[trip]
            if length + self.least[left + trip] >= self.rules.high:
                continue
            if length + self.most[left + trip] > self.rules.low:
                key = self.visits[day * self.rules.size + trip] * uniform(random)
                if key < lowest:
                    best = trip
                    lowest = key
        return best

"""The linear relaxation of a cover or partition, and dives that round it.

Unlike subgradient steps this gives the columns' values too, and it recovers in a few sweeps when a
column is fixed. Side rows are left out, so its bounds hold but do not gain from them.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.columns.selection cimport Selection, rows_covered
from runcut_kernels.generator cimport uniform
from runcut_kernels.interfaces cimport require_ready
from runcut_kernels.lp.lagrangian cimport AugmentedLagrangian, Column, recentre, reduced, shift
from runcut_kernels.search cimport Search, spend

import numpy as np


cdef int SWEEPS_PER_SCAN = 20
cdef double NEAR = 0.3  # reduced costs within this share of the penalty keep a column in the sweeps
cdef int IDLE_ROUNDS = 5  # in which no column has a value and fits, before a dive gives up
cdef double WHOLE = 0.95


cdef class Dive(AugmentedLagrangian):
    """The relaxation of what `fixed` leaves uncovered. Diving adds columns to `fixed`.

    Its columns are those that may still be chosen, each with only its uncovered rows.
    """

    cdef Selection fixed
    cdef Search search
    cdef tuple storage
    cdef double* priced  # each column's reduced cost at the last scan
    cdef int count
    cdef readonly double bound  # at the last scan, on every completion of `fixed` from the open columns

    def __cinit__(self, Selection fixed not None, duals, double penalty, Search search not None):
        require_ready(fixed)
        columns = fixed.columns
        self.fixed = fixed
        self.search = search
        self.random = search.random
        self.penalty = penalty
        self.allocate(columns.row_count, 0)
        self.state[1] = duals
        self.state[3] = -INFINITY if columns.partition else 0
        self.state[0] = self.state[1] + penalty
        self.count = columns.column_count
        room = np.empty((self.count, sizeof(Column) // sizeof(double)))
        priced = np.zeros(self.count)
        entries = columns.rows.copy()
        working = np.zeros(self.count, dtype=np.int32)
        self.storage = room, priced, entries, working
        self.column = <Column*>doubles(room)
        self.entries = ints(entries)
        self.working = ints(working)
        self.priced = doubles(priced)
        cdef const int* start = fixed.columns.column_start
        cdef const double* cost = fixed.columns.cost
        cdef int at
        with nogil:
            for at in range(self.count):
                self.column[at] = Column(cost[at], 0, at, start[at], start[at + 1] - start[at], 0, True, 0)
            self.shrink(INFINITY)
            self.scan()

    @property
    def duals(self):
        """The duals that gave `bound`."""
        return np.where(self.fixed.row_counts, 0, self.state[1])

    def solve(self, int sweeps):
        """Make so many sweeps, and update `bound`."""
        with nogil:
            self.c_solve(sweeps)

    def descend(self, double ceiling, int sweeps, double share, double noise):
        """Fix columns until no row is bare. Returns False once no completion can cost `ceiling` or less.

        Each round solves, then fixes the whole columns and the highest `share` of the fractional ones,
        their values scaled at random by up to `noise`.
        """
        cdef bint alive = True
        cdef int idle = 0
        with nogil:
            while alive and self.fixed.bare_count:
                self.c_solve(sweeps)
                alive = self.bound <= ceiling and not self.search.over and idle < IDLE_ROUNDS
                idle = 0 if alive and self.fix(share, noise) else idle + 1
                self.shrink(ceiling - self.bound)
                self.choose_working()
        return alive

    cdef int c_solve(self, int sweeps) except -1 nogil:
        cdef int sweep, at
        cdef int64_t priced = 0
        for sweep in range(1, sweeps + 1):
            self.sweep()
            for at in range(self.fixed.bare_count):
                recentre(self, self.fixed.bare[at], True)
            priced += self.working_count
            if sweep % SWEEPS_PER_SCAN == 0 or sweep == sweeps:
                self.scan()
                spend(self.search, 1 + (priced + self.count) // 64)
                priced = 0
                if self.search.over:
                    break
        return 0

    cdef void scan(self) noexcept nogil:
        """Price every open column at the centre, which gives the bound."""
        cdef int at, row
        self.bound = self.fixed.score.cost
        for at in range(self.fixed.bare_count):
            row = self.fixed.bare[at]
            self.bound += self.centre[row]
        for at in range(self.count):
            self.priced[at] = reduced(self, at, self.centre)
            self.bound += min(self.priced[at], 0)
        self.choose_working()

    cdef void choose_working(self) noexcept nogil:
        cdef int at
        self.working_count = 0
        for at in range(self.count):
            if self.column[at].value > 0 or self.priced[at] < NEAR * self.penalty:
                self.working[self.working_count] = at
                self.working_count += 1

    cdef bint fix(self, double share, double noise) noexcept nogil:
        """Whether any column could be fixed."""
        cdef int at, best
        cdef int before = self.fixed.count
        cdef double value, highest
        cdef double quota = 0
        cdef Column* column
        for at in range(self.working_count):
            column = &self.column[self.working[at]]
            if column.value < WHOLE:
                quota += share * column.value
            elif self.fits(column):
                self.fixed.c_add(column.key)
        while quota > 0:
            best = -1
            highest = 0
            quota = quota - 1
            for at in range(self.working_count):
                column = &self.column[self.working[at]]
                if column.value * (1 + noise) > highest:
                    value = column.value * (1 + noise * uniform(self.random))
                    if value > highest and self.fits(column):
                        best = column.key
                        highest = value
            if best < 0 or (highest < 0.5 and self.fixed.count > before):
                break
            self.fixed.c_add(best)
        return self.fixed.count > before

    cdef bint fits(self, const Column* column) noexcept nogil:
        cdef int bare = rows_covered(self.fixed, column.key, 0)
        return bare == column.length and self.fixed.side_change(column.key, 1) <= 1e-9

    cdef void shrink(self, double gap) noexcept nogil:
        """Strike out covered rows, and close the columns that clash, add nothing or cost more than `gap`."""
        cdef int index, at, row
        cdef int kept = 0
        cdef int end = 0
        cdef bint partition = self.fixed.columns.partition
        cdef const int* cover = self.fixed.cover
        cdef Column column, left
        for index in range(self.count):
            column = left = self.column[index]
            if self.priced[index] > gap and column.value == 0:
                continue
            left.first = end
            left.length = 0
            for at in range(column.first, column.first + column.length):
                row = self.entries[at]
                self.entries[end + left.length] = row
                left.length += cover[row] == 0
            self.column[kept] = left
            self.priced[kept] = self.priced[index]
            if left.length and (left.length == column.length or not partition):
                kept = kept + 1
                end = end + left.length
            elif column.value > 0:
                shift(self, kept, -column.value)
        self.count = kept

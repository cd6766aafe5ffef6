"""The restricted master LP of column generation."""

from libc.math cimport fabs, sqrt
from libc.stdlib cimport free

from runcut_kernels.arrays cimport doubles, resized
from runcut_kernels.generator cimport Random, below
from runcut_kernels.lp.columns cimport ColumnPool
from runcut_kernels.lp.lagrangian cimport AugmentedLagrangian, Column, recentre, reduced, shift

import numpy as np


cdef enum:
    SWEEPS_PER_SCAN = 8

cdef double NEAR = 0.1  # reduced costs within this share of the penalty keep a column in the sweeps


ctypedef struct Side:  # each column weighs per_chain + per_count x its count
    double per_chain, per_count, target
    int counter  # or -1 for the tally


cdef class Master(AugmentedLagrangian):
    """Covers each of the pool's rows once, at least cost. A row may stay uncovered, at the price `big_m`."""

    cdef ColumnPool pool
    cdef readonly double big_m, objective, dual_objective, residual, shortfall, chains, tally
    cdef Side* side
    cdef int most_sides

    def __cinit__(
        self, ColumnPool pool not None, duals, double penalty, double big_m, Random random not None,
        int most_sides,
    ):
        self.pool = pool
        self.random = random
        self.penalty = penalty
        self.big_m = big_m
        self.most_sides = max(most_sides, 0)
        self.sides = 0
        self.side = <Side*>resized(self.side, self.most_sides * sizeof(Side))
        self.allocate(pool.size, self.most_sides)
        self.state[1, : pool.size] = duals
        self.state[4, : pool.size] = big_m

    def __dealloc__(self):
        free(self.working)
        free(self.weight)
        free(self.side)

    def set_sides(self, sides):
        """Set the side rows, each as (per_chain, per_count, target, equal) and optionally a counter.

        A row that is not `equal` is "at most". Without a counter it weighs the tally.
        """
        if len(sides) > self.most_sides:
            raise ValueError(f"there are at most {self.most_sides} side rows")
        self.state[:, self.rows + len(sides) :] = 0
        self.sides = 0
        for at, (per_chain, per_count, target, equal, *counter) in enumerate(sides):
            if counter and not -1 <= counter[0] < self.pool.counters:
                raise IndexError(f"there is no counter {counter[0]}")
            self.side[at] = Side(per_chain, per_count, target, counter[0] if counter else -1)
            self.sides = at + 1
            self.state[3:, self.rows + at] = -self.big_m, self.big_m if equal else 0

    def solve(self, int sweeps):
        """Go on from the last answer. `residual` then says by how much the rows are off, on average."""
        cdef int sweep, row
        self.load_pool()
        with nogil:
            self.refresh()
            for sweep in range(sweeps):
                if sweep % SWEEPS_PER_SCAN == 0:
                    self.scan()
                self.sweep()
                for row in range(self.rows + self.sides):
                    recentre(self, row, sweep + 1 < sweeps)
            self.measure()

    cdef int load_pool(self) except -1:
        """Take in the pool's present columns, which may have moved in memory."""
        cdef int number, at
        cdef const Side* side
        cdef const double* counted
        cdef double count
        self.column = self.pool.column
        self.entries = self.pool.entries
        self.working = <int*>resized(self.working, self.pool.count * sizeof(int))
        self.weight = <double*>resized(self.weight, <size_t>self.pool.count * self.sides * sizeof(double))
        for number in range(self.pool.count):
            for at in range(self.sides):
                side = &self.side[at]
                counted = self.pool.counted + <size_t>number * self.pool.counters
                count = self.column[number].tally if side.counter < 0 else counted[side.counter]
                self.weight[<size_t>number * self.sides + at] = side.per_chain + side.per_count * count
        return 0

    cdef void refresh(self) noexcept nogil:
        """Work the duals out from the centre and from what the columns leave uncovered."""
        cdef int at
        cdef double target
        for at in range(self.rows + self.sides):
            target = 1 if at < self.rows else self.side[at - self.rows].target
            self.dual[at] = self.centre[at] + self.penalty * (target - self.slack[at])
        for at in range(self.pool.count):
            if self.column[at].value:
                shift(self, at, self.column[at].value)

    cdef void scan(self) noexcept nogil:
        """Choose, in random order, the columns that are in use or close to it."""
        cdef int at, to
        cdef const Column* column
        self.working_count = 0
        for at in range(self.pool.count):
            column = &self.column[at]
            if column.open and (column.value > 0 or reduced(self, at, self.dual) < NEAR * self.penalty):
                to = below(self.random, self.working_count + 1)
                self.working[self.working_count] = self.working[to]
                self.working[to] = at
                self.working_count += 1

    cdef void measure(self) noexcept nogil:
        cdef int at
        cdef int size = self.pool.size
        cdef double off
        cdef const Column* column
        self.objective = self.dual_objective = self.residual = self.shortfall = self.chains = self.tally = 0
        for at in range(self.working_count):
            column = &self.pool.column[self.working[at]]
            self.objective += column.value * column.cost
            self.chains += column.value
            self.tally += column.value * column.tally
        for at in range(size + self.sides):
            off = (self.dual[at] - self.centre[at]) / self.penalty
            self.objective += self.dual[at] * (off + self.slack[at])
            self.dual_objective += self.dual[at] * (1 if at < size else self.side[at - size].target)
            self.residual += off * off
            if fabs(self.dual[at]) >= self.big_m:
                self.shortfall += fabs(self.slack[at])
        self.residual = sqrt(self.residual / max(size, 1))

    def reduced_costs(self):
        """The reduced cost of each of the pool's columns."""
        self.load_pool()
        found = np.empty(self.pool.count)
        cdef double* out = doubles(found)
        cdef int at
        for at in range(self.pool.count):
            out[at] = reduced(self, at, self.dual)
        return found

    def save(self):
        """The duals, for `restore`."""
        return self.state[:3].copy()

    def restore(self, state):
        """Go back to the duals that `save` gave."""
        self.state[:3] = state

    @property
    def duals(self):
        """The dual of each row."""
        return self.state[0, : self.pool.size].copy()

    @property
    def chain_dual(self):
        """What the side rows give back for each chain."""
        return sum([self.dual[self.pool.size + at] * self.side[at].per_chain for at in range(self.sides)])

    @property
    def side_duals(self):
        """The dual of each side row."""
        return self.state[0, self.rows : self.rows + self.sides].copy()

    @property
    def prices(self):
        """What the side rows charge for each unit of each counter, and last of the tally."""
        found = np.zeros(self.pool.counters + 1)
        for at in range(self.sides):
            counter = self.side[at].counter if self.side[at].counter >= 0 else len(found) - 1
            found[counter] -= self.dual[self.rows + at] * self.side[at].per_count
        return found

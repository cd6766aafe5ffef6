"""Row-weighting local search for covers, after Gao, Yao, Weise and Li (2015), with costs.

It keeps a choice that is cheaper than the best cover, and so leaves rows bare. A bare row gains weight
at each step, until covering it is worth the loss of others.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from runcut_kernels.arrays cimport doubles, longs
from runcut_kernels.columns.matrix cimport Columns
from runcut_kernels.columns.selection cimport SIDE_ROWS, Selection
from runcut_kernels.generator cimport Random, below
from runcut_kernels.interfaces cimport assign, require_ready
from runcut_kernels.search cimport Search, spend

import numpy as np


def weigh_rows(Selection selection not None, Search search not None, int64_t patience, int tenure):
    """Improve a cover until `patience` steps in a row bring no gain."""
    require_ready(selection)
    columns = selection.columns
    if columns.partition or columns.uncoverable.size:
        raise ValueError("row weighting needs a cover in which every row has a column")
    cdef Weighting weighting = Weighting(selection, search.random, tenure)
    with nogil:
        weighting.improve(selection, search, patience)


cdef class Weighting:
    """The state of a row-weighting search: its choice, the rows' weights and each column's stake in them."""

    cdef Selection choice
    cdef Columns columns
    cdef Random random
    cdef tuple storage
    cdef double* weight  # by row
    cdef double* stake  # by column: the weight that adding it would cover, or that dropping it would bare
    cdef double* per_cost
    cdef int64_t* moved  # by column: the step at which it last came or went
    cdef int64_t step
    cdef int tenure

    def __cinit__(self, Selection start, Random random, int tenure):
        columns = start.columns
        self.choice = start.clone()
        self.columns = columns
        self.random = random
        self.tenure = tenure
        weights = np.ones(columns.row_count)
        stakes = np.zeros(columns.column_count)
        moved = np.zeros(columns.column_count, dtype=np.int64)
        per_cost = 1 / np.maximum(columns.costs, 1e-100)
        self.storage = (weights, stakes, per_cost, moved)
        self.step = 2 * tenure + 2
        self.weight = doubles(weights)
        self.stake = doubles(stakes)
        self.per_cost = doubles(per_cost)
        self.moved = longs(moved)
        cdef int row
        for row in range(self.columns.row_count):
            if start.cover[row] == 0:
                self.spread(row, self.weight[row])
            elif start.cover[row] == 1:
                self.stake[start.owner[row]] += self.weight[row]

    cdef int improve(self, Selection best, Search search, int64_t patience) except -1 nogil:
        cdef int64_t gained = self.step
        cdef int at, row
        cdef int added = -1
        cdef double ceiling = INFINITY if best.bare_count else best.score.cost * (1 - 1e-10)
        while not search.over and self.step - gained < patience and ceiling > 0:
            self.step += 1
            if self.choice.count:
                self.drop(self.leaving(added))
            added = self.refill(ceiling)
            while self.choice.count and (self.choice.score.cost >= ceiling or not self.choice.bare_count):
                if not self.choice.bare_count and self.choice.score.cost < ceiling:
                    ceiling = self.choice.score.cost * (1 - 1e-10)
                    gained = self.step
                    if self.choice.score.broken[SIDE_ROWS] <= best.score.broken[SIDE_ROWS]:
                        assign(best, self.choice)
                        search.c_offer(best)
                self.drop(self.leaving(added))
            for at in range(self.choice.bare_count):
                row = self.choice.bare[at]
                self.weight[row] += 1
                self.spread(row, 1)
            spend(search, 1)
        return 0

    cdef int refill(self, double ceiling) noexcept nogil:
        """Cover a random bare row, and more while the cost stays below the ceiling. Gives the last column."""
        cdef int column
        cdef int added = -1
        while self.choice.bare_count:
            column = self.entering(self.choice.bare[below(self.random, self.choice.bare_count)])
            if added >= 0 and self.choice.score.cost + self.columns.cost[column] >= ceiling:
                break
            self.add(column)
            added = column
        return added

    cdef int entering(self, int row) noexcept nogil:
        """The row's column with the most gain for its cost, of those that did not just leave."""
        cdef int at, column
        cdef int first = self.columns.row_start[row]
        cdef int end = self.columns.row_start[row + 1]
        cdef int best = self.columns.column_at[first + below(self.random, end - first)]
        cdef int64_t recent = self.step - 1 - below(self.random, self.tenure)
        cdef double value
        cdef double most = -1
        for at in range(first, end):
            column = self.columns.column_at[at]
            value = self.stake[column] * self.per_cost[column]
            if value >= most and self.moved[column] < recent:
                if value > most or self.moved[column] < self.moved[best]:
                    best = column
                    most = value
        return best

    cdef int leaving(self, int spared) noexcept nogil:
        """The chosen column with the least loss for its cost. Ties go to the one that came first."""
        cdef int at, column
        cdef int best = self.choice.member[0]
        cdef double value
        cdef double least = INFINITY
        for at in range(self.choice.count):
            column = self.choice.member[at]
            value = self.stake[column] * self.per_cost[column]
            if value <= least and column != spared:
                if value < least or self.moved[column] < self.moved[best]:
                    best = column
                    least = value
        return best

    cdef inline void spread(self, int row, double change) noexcept nogil:
        cdef const int* column = self.columns.column_at
        cdef double* stake = self.stake
        cdef int at
        for at in range(self.columns.row_start[row], self.columns.row_start[row + 1]):
            stake[column[at]] += change

    cdef void add(self, int column) noexcept nogil:
        cdef int at, row
        cdef double stake = self.stake[column]
        for at in range(self.columns.column_start[column], self.columns.column_start[column + 1]):
            row = self.columns.row_at[at]
            if self.choice.cover[row] == 0:
                self.spread(row, -self.weight[row])
            elif self.choice.cover[row] == 1:
                self.stake[self.choice.owner[row]] -= self.weight[row]
        self.choice.c_add(column)
        self.stake[column] = stake
        self.moved[column] = self.step

    cdef void drop(self, int column) noexcept nogil:
        cdef int at, row
        cdef double stake = self.stake[column]
        self.choice.c_drop(column)
        for at in range(self.columns.column_start[column], self.columns.column_start[column + 1]):
            row = self.columns.row_at[at]
            if self.choice.cover[row] == 0:
                self.spread(row, self.weight[row])
            elif self.choice.cover[row] == 1:
                self.stake[self.choice.owner[row]] += self.weight[row]
        self.stake[column] = stake
        self.moved[column] = self.step

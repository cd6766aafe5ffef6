"""The operators of Beasley and Chu (1996) for set covering, on a `Selection`."""

from libc.math cimport INFINITY, ceil, exp
from libc.stdint cimport int64_t, uint64_t

from runcut_kernels.arrays cimport ints
from runcut_kernels.columns.matrix cimport Columns
from runcut_kernels.columns.selection cimport Selection, rows_covered
from runcut_kernels.generator cimport Random, below, scrambled, uniform
from runcut_kernels.genetic.operators cimport Crossover, Fingerprint, Initialiser, Mutation, Repair
from runcut_kernels.interfaces cimport Solution, require_ready

import numpy as np


cdef class Ranking:
    """The columns by rising cost, the longer first among equals, as the method assumes them to be stored."""

    cdef Columns columns
    cdef int* rank  # by column
    cdef int* by_row  # as `column_at`, but by rank within a row
    cdef int* spare  # room for every column
    cdef int longest
    cdef tuple storage

    def __cinit__(self, Columns columns not None):
        lengths = np.diff(columns.starts)
        rank = np.argsort(np.lexsort((-lengths, columns.costs))).astype(np.int32)
        rows = np.repeat(np.arange(columns.row_count, dtype=np.int64), np.diff(columns.row_starts))
        by_row = columns.columns[np.argsort(rows * columns.column_count + rank[columns.columns])]
        self.columns = columns
        self.longest = lengths.max(initial=0)
        self.storage = rank, by_row, np.empty_like(rank)
        self.rank = ints(rank)
        self.by_row = ints(by_row)
        self.spare = ints(self.storage[2])

    def cheapest(self, int count):
        """The columns that are among the `count` cheapest of some row."""
        starts = self.columns.row_starts
        firsts = np.repeat(starts[: self.columns.row_count], np.diff(starts))
        places = np.arange(len(firsts)) - firsts
        return np.unique(self.storage[1][places < count])


cdef Selection checked(object operator, object solution):
    if not isinstance(solution, Selection):
        raise TypeError(f"{type(operator).__name__} works on a Selection, not {type(solution).__name__}")
    require_ready(solution)
    return solution


cdef Ranking ranked(Ranking known, Selection selection):
    return known if known is not None and known.columns is selection.columns else Ranking(selection.columns)


cdef inline bint redundant(Selection selection, int column) noexcept nogil:
    cdef int at
    for at in range(selection.columns.column_start[column], selection.columns.column_start[column + 1]):
        if selection.cover[selection.columns.row_at[at]] == 1:
            return False
    return True


cdef class RandomCover(Initialiser):
    """A random one of each row's `cheapest` columns, or of all if that is 0, less the redundant ones."""

    cdef Ranking ranking
    cdef int cheapest
    cdef object factor

    def __cinit__(self, int cheapest=5, factor=None):
        self.cheapest = cheapest
        self.factor = factor

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        self.ranking = ranked(self.ranking, checked(self, solution))

    def population(self, int size):
        """Density x columns x factor, if there is a factor."""
        if self.factor is None or self.ranking is None:
            return size
        columns = self.ranking.columns
        return max(round(min(self.factor * len(columns.rows) / max(columns.row_count, 1), 1e6)), 2)

    cdef int c_initialise(self, Solution solution, Random random) except -1 nogil:
        cdef int row, count, column, at
        cdef const int* start = self.ranking.columns.row_start
        cdef int* left = self.ranking.spare
        (<Selection>solution).c_clear()
        for row in range(self.ranking.columns.row_count):
            count = start[row + 1] - start[row]
            if count:
                at = below(random, min(count, self.cheapest) if self.cheapest else count)
                column = self.ranking.by_row[start[row] + at]
                if (<Selection>solution).place[column] < 0:
                    left[(<Selection>solution).count] = column
                    (<Selection>solution).c_add(column)
        for count in range((<Selection>solution).count, 0, -1):
            at = below(random, count)
            column = left[at]
            left[at] = left[count - 1]
            if redundant(<Selection>solution, column):
                (<Selection>solution).c_drop(column)
        return 0


cdef class Fusion(Crossover):
    """Where the parents differ, follow the one of cost f1 with probability f2 / (f1 + f2)."""

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        checked(self, solution)

    cdef int c_cross(self, Solution child, Solution first, Solution second, Random random) except -1 nogil:
        fuse(<Selection>child, <Selection>first, <Selection>second, random)
        return 0


cdef void fuse(Selection child, Selection first, Selection second, Random random) noexcept nogil:
    cdef int at, column
    cdef double total = first.score.cost + second.score.cost
    cdef double from_second = first.score.cost / total if total > 1e-9 else 0.5
    for at in range(first.count - 1, -1, -1):
        column = first.member[at]
        if second.place[column] < 0 and uniform(random) < from_second and child.place[column] >= 0:
            child.c_drop(column)
    for at in range(second.count):
        column = second.member[at]
        if first.place[column] < 0 and uniform(random) < from_second and child.place[column] < 0:
            child.c_add(column)


cdef class RisingFlips(Mutation):
    """Flip ceil(mf / (1 + exp(-4 mg (t - mc) / mf))) different bits of child t."""

    cdef Columns columns
    cdef double final, midpoint, gradient
    cdef int cheapest, count
    cdef int* among
    cdef object storage

    def __cinit__(self, double final=10, double midpoint=200, double gradient=1.3, int cheapest=5):
        self.final = final
        self.midpoint = midpoint
        self.gradient = gradient
        self.cheapest = cheapest

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        cdef Columns columns = checked(self, solution).columns
        if columns is not self.columns:
            self.storage = np.arange(columns.column_count, dtype=np.int32)
            if self.cheapest:
                self.storage = Ranking(columns).cheapest(self.cheapest)
            self.columns = columns
            self.among = ints(self.storage)
            self.count = len(self.storage)

    cdef int c_mutate(self, Solution child, int64_t number, Random random) except -1 nogil:
        cdef double rate = self.final / (1 + exp(-4 * self.gradient * (number - self.midpoint) / self.final))
        cdef int done, at, column
        for done in range(<int>min(max(ceil(rate), 1), self.count)):  # the rate can underflow to 0
            at = done + below(random, self.count - done)
            column = self.among[at]
            self.among[at] = self.among[done]
            self.among[done] = column
            if (<Selection>child).place[column] < 0:
                (<Selection>child).c_add(column)
            else:
                (<Selection>child).c_drop(column)
        return 0


cdef class GreedyRepair(Repair):
    """Cover each bare row in turn at least cost per newly covered row; then drop, dearest first."""

    cdef Ranking ranking

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        self.ranking = ranked(self.ranking, checked(self, solution))

    cdef int c_repair(self, Solution child, Random random) except -1 nogil:
        cdef int row
        for row in range(self.ranking.columns.row_count):
            if not (<Selection>child).bare_count:
                break
            if not (<Selection>child).cover[row]:
                self.cover(<Selection>child, row)
        self.prune(<Selection>child)
        return 0

    cdef void cover(self, Selection child, int row) noexcept nogil:
        cdef int at, column
        cdef int best = -1
        cdef int most = min(child.bare_count, self.ranking.longest)
        cdef double ratio
        cdef double least = INFINITY
        for at in range(child.columns.row_start[row], child.columns.row_start[row + 1]):
            column = self.ranking.by_row[at]
            if child.columns.cost[column] >= least * most:  # the rest are dearer still
                break
            ratio = child.columns.cost[column] / rows_covered(child, column, 0)
            if ratio < least:
                best = column
                least = ratio
        if best >= 0:
            child.c_add(best)

    cdef void prune(self, Selection child) noexcept nogil:
        cdef int at, place, column
        cdef int count = 0
        cdef int* found = self.ranking.spare
        for at in range(child.count):
            column = child.member[at]
            if redundant(child, column):
                place = count
                while place and self.ranking.rank[found[place - 1]] < self.ranking.rank[column]:
                    found[place] = found[place - 1]
                    place -= 1
                found[place] = column
                count += 1
        for at in range(count):
            if redundant(child, found[at]):
                child.c_drop(found[at])


cdef class SameColumns(Fingerprint):
    """A 64-bit hash of the chosen columns."""

    def prepare(self, solution):
        """Raise TypeError unless the solution is of the kind that this works on."""
        checked(self, solution)

    cdef int c_fingerprint(self, Solution solution, uint64_t* mark) except -1 nogil:
        cdef int at
        cdef uint64_t total = 0
        for at in range((<Selection>solution).count):
            total += scrambled((<Selection>solution).member[at])
        mark[0] = total
        return 0

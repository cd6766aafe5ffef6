"""A set of chosen columns, as a solution."""

from libc.string cimport memcpy

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.interfaces cimport require_ready
from runcut_kernels.score cimport clear

import numpy as np


cdef class Selection(Solution):
    """Selection(columns, chosen=())\n--\n
    A set of chosen columns.

    Its violations are, in order: uncovered rows, over-covered rows, and the excess in side rows.
    """

    def __cinit__(self):
        self.awaits_init = True

    def __init__(self, Columns columns not None, chosen=()):
        if self.columns is not None or columns.costs is None:
            raise TypeError("a selection is initialised once, from columns that have been initialised")
        if self.in_python:
            raise TypeError(
                f"{type(self).__name__}.evaluate would be ignored, since a Selection keeps its own score. "
                "Put the cost into its Columns"
            )
        self._allocate(columns)
        self.unit = columns.costs.mean() if columns.column_count else 0
        self.penalties = (columns.costs.max(initial=0) + 1,) * 3
        self.c_evaluate()
        for column in columns.checked(chosen).tolist():
            self.add(column)

    cdef object _allocate(self, Columns columns):
        by_column = np.empty((2, columns.column_count), dtype=np.int32)
        by_row = np.zeros((4, columns.row_count), dtype=np.int32)
        loads = np.zeros(columns.side_count)
        by_column[1] = -1
        self.columns = columns
        self.storage = (by_column, by_row, loads)
        self.keeps_score = True
        self.member = ints(by_column[0])
        self.place = ints(by_column[1])
        self.load = doubles(loads)
        self.cover = ints(by_row[0])
        self.owner = ints(by_row[1])
        self.bare = ints(by_row[2])
        self.bare_place = ints(by_row[3])
        self.awaits_init = False

    cdef void c_add(self, int column) noexcept nogil:
        cdef int at, row, last
        cdef int again = 0
        self.member[self.count] = column
        self.place[column] = self.count
        self.count += 1
        for at in range(self.columns.column_start[column], self.columns.column_start[column + 1]):
            row = self.columns.row_at[at]
            if self.cover[row]:
                again += 1
            else:
                self.bare_count -= 1
                last = self.bare[self.bare_count]
                self.bare[self.bare_place[row]] = last
                self.bare_place[last] = self.bare_place[row]
            self.cover[row] += 1
            self.owner[row] ^= column
        account(self, column, 1, again)

    cdef void c_drop(self, int column) noexcept nogil:
        cdef int at, row
        cdef int again = 0
        cdef int last = self.member[self.count - 1]
        self.member[self.place[column]] = last
        self.place[last] = self.place[column]
        self.place[column] = -1
        self.count -= 1
        for at in range(self.columns.column_start[column], self.columns.column_start[column + 1]):
            row = self.columns.row_at[at]
            self.cover[row] -= 1
            self.owner[row] ^= column
            if self.cover[row]:
                again += 1
            else:
                self.bare[self.bare_count] = row
                self.bare_place[row] = self.bare_count
                self.bare_count += 1
        account(self, column, -1, again)

    cdef void c_clear(self) noexcept nogil:
        cdef int at
        for at in range(self.count):
            self.place[self.member[at]] = -1
        for at in range(self.columns.row_count):
            self.cover[at] = self.owner[at] = 0
            self.bare[at] = self.bare_place[at] = at
        self.count = 0
        self.bare_count = self.columns.row_count
        clear(&self.score)
        self.score.broken[UNCOVERED] = self.bare_count
        for at in range(self.columns.side_count):
            self.load[at] = 0
            self.score.broken[SIDE_ROWS] += max(-self.columns.limit[at], 0)

    cdef double side_change(self, int column, int sign) noexcept nogil:
        cdef int side
        cdef double over
        cdef double change = 0
        cdef const double* weight = self.columns.weight + <Py_ssize_t>column * self.columns.side_count
        for side in range(self.columns.side_count):
            over = self.load[side] - self.columns.limit[side]
            change += max(over + sign * weight[side], 0) - max(over, 0)
        return change

    cdef int c_evaluate(self) except -1 nogil:
        cdef int at
        cdef int count = self.count
        self.c_clear()
        for at in range(count):
            self.c_add(self.member[at])
        return 0

    cdef int c_assign(self, Solution other) except -1 nogil:
        """Takes time in the rows and the chosen columns, however many columns there are."""
        cdef int at
        if other is self:
            return 0
        for at in range(self.count):
            self.place[self.member[at]] = -1
        self.count = (<Selection>other).count
        self.bare_count = (<Selection>other).bare_count
        for at in range(self.count):
            self.member[at] = (<Selection>other).member[at]
            self.place[self.member[at]] = at
        # The four arrays by row are one block.
        memcpy(self.cover, (<Selection>other).cover, 4 * sizeof(int) * self.columns.row_count)
        memcpy(self.load, (<Selection>other).load, sizeof(double) * self.columns.side_count)
        self.score = other.score
        return 0

    cdef bint c_matches(self, Solution twin) except -1:
        return (<Selection>twin).columns is self.columns

    def copy(self):
        """An equal solution that shares nothing that moves change."""
        require_ready(self)
        cdef Selection twin = Selection.__new__(type(self))
        twin._allocate(self.columns)
        twin.c_assign(self)
        if hasattr(self, "__dict__"):
            twin.__dict__.update(self.__dict__)
        return twin

    def add(self, int column):
        """Choose a column."""
        require_ready(self)
        if not 0 <= column < self.columns.column_count or self.place[column] >= 0:
            raise ValueError(f"column {column} is chosen already, or does not exist")
        self.c_add(column)

    def drop(self, int column):
        """Give up a chosen column."""
        if not Selection.__contains__(self, column):
            raise ValueError(f"column {column} is not chosen")
        self.c_drop(column)

    def clear(self):
        """Give up all columns."""
        require_ready(self)
        self.c_clear()

    def __contains__(self, int column):
        require_ready(self)
        return 0 <= column < self.columns.column_count and self.place[column] >= 0

    @property
    def chosen(self):
        """The chosen columns, in rising order."""
        return np.sort(self.storage[0][0, : self.count])

    @property
    def row_counts(self):
        """How many chosen columns cover each row."""
        return self.storage[1][0].copy()

    @property
    def uncovered(self):
        """The rows that no chosen column covers."""
        return np.sort(self.storage[1][2, : self.bare_count])

    @property
    def loads(self):
        """The chosen columns' sum in each side row."""
        return self.storage[2].copy()


cdef inline void account(Selection selection, int column, int sign, int again) noexcept nogil:
    cdef int side
    cdef int sides = selection.columns.side_count
    cdef double excess = 0
    for side in range(sides):
        selection.load[side] += sign * selection.columns.weight[<Py_ssize_t>column * sides + side]
        excess += max(selection.load[side] - selection.columns.limit[side], 0)
    selection.score.cost += sign * selection.columns.cost[column]
    selection.score.broken[UNCOVERED] = selection.bare_count
    selection.score.broken[OVER_COVERED] += sign * again * selection.columns.partition
    selection.score.broken[SIDE_ROWS] = excess

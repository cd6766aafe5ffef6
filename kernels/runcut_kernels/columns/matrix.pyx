"""A sparse weighted cover or partition with side rows."""

from runcut_kernels.arrays cimport doubles, ints

import numpy as np


cdef class Columns:
    """Columns(row_count, costs, starts, rows, *, partition=False, weights=(), limits=())\n--\n
    Choose columns of least cost that cover each row at least once, or in a `partition` exactly once.

    `starts` and `rows` are a CSC matrix's `indptr` and `indices`. `weights` has a line for each side row
    and a number for each column: the chosen columns' sum may not exceed that side row's entry in `limits`.
    """

    def __init__(self, int row_count, costs, starts, rows, *, bint partition=False, weights=(), limits=()):
        if self.costs is not None:
            raise TypeError("columns are initialised once")
        costs = _numbers(costs, "costs")
        limits = _numbers(limits, "limits")
        if row_count < 0 or costs.ndim != 1 or limits.ndim != 1 or (costs < 0).any():
            raise ValueError("costs and limits must be flat, and no cost or count may be negative")
        weights = _numbers(weights, "weights")
        if weights.shape != (len(limits), len(costs)) and (weights.size or len(limits) * len(costs)):
            raise ValueError("weights need a line for each limit, with a number for each column")
        rows = _indices(rows, row_count, "rows")
        starts = _indices(starts, len(rows) + 1, "starts")
        lengths = np.diff(starts)
        if len(starts) != len(costs) + 1 or lengths.sum() != len(rows) or (lengths < 0).any():
            raise ValueError("starts must rise from 0 to the number of entries, in a step for each cost")
        row_starts, columns = _transposed(starts, rows, row_count)
        starts, rows = _transposed(row_starts, columns, len(costs))  # which sorts each column
        self.row_count = row_count
        self.column_count = len(costs)
        self.side_count = len(limits)
        by_column = np.ascontiguousarray(weights.reshape(len(limits), len(costs)).T)
        for array in (costs, starts, rows, row_starts, columns, by_column, limits):
            array.flags.writeable = False
        self.costs = costs
        self.starts = starts
        self.rows = rows
        self.weights = by_column.T
        self.row_starts = row_starts
        self.columns = columns
        self.limits = limits
        self.partition = partition
        self.cost = doubles(costs)
        self.weight = doubles(by_column)
        self.limit = doubles(limits)
        self.column_start = ints(starts)
        self.row_at = ints(rows)
        self.row_start = ints(row_starts)
        self.column_at = ints(columns)

    cdef void c_reduced_costs(self, const double* duals, double* out) noexcept nogil:
        cdef Py_ssize_t column, at
        cdef double value
        for column in range(self.column_count):
            value = self.cost[column]
            for at in range(self.column_start[column], self.column_start[column + 1]):
                value -= duals[self.row_at[at]]
            for at in range(self.side_count):
                value -= duals[self.row_count + at] * self.weight[column * self.side_count + at]
            out[column] = value

    def reduced_costs(self, duals):
        """Each column's cost less its duals: those of the rows, then those of the side rows."""
        duals = np.array(duals, dtype=np.float64).reshape(self.row_count + self.side_count)
        reduced = np.empty(self.column_count)
        cdef const double* dual = doubles(duals)
        cdef double* out = doubles(reduced)
        with nogil:
            self.c_reduced_costs(dual, out)
        return reduced

    def checked(self, columns):
        """Numbers of columns as an array. Raises ValueError if one does not exist."""
        return _indices(columns, self.column_count, "columns")

    def subset(self, columns):
        """The same problem on these columns alone, numbered in the order given."""
        kept = self.checked(columns)
        lengths = self.starts[kept + 1] - self.starts[kept]
        starts = np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])
        entries = np.repeat(self.starts[kept] - starts[: len(kept)], lengths) + np.arange(starts[len(kept)])
        return Columns(
            self.row_count, self.costs[kept], starts, self.rows[entries], partition=self.partition,
            weights=self.weights[:, kept], limits=self.limits,
        )

    def rows_of(self, int column):
        """The rows that a column covers."""
        if not 0 <= column < self.column_count:
            raise IndexError(f"there is no column {column}")
        return self.rows[self.column_start[column] : self.column_start[column + 1]]

    def columns_of(self, int row):
        """The columns that cover a row."""
        if not 0 <= row < self.row_count:
            raise IndexError(f"there is no row {row}")
        return self.columns[self.row_start[row] : self.row_start[row + 1]]

    @property
    def uncoverable(self):
        """The rows that no column covers."""
        return np.flatnonzero(np.diff(self.row_starts) == 0)


cdef object _numbers(values, str what):
    numbers = np.array(values, dtype=np.float64)
    if not np.isfinite(numbers).all():
        raise ValueError(f"{what} must be finite")
    return numbers


cdef object _indices(values, count, str what):
    numbers = np.asarray(values)
    if numbers.ndim != 1 or len(numbers) >= 2**31 - 1 or (numbers.size and numbers.dtype.kind not in "iu"):
        raise ValueError(f"{what} must be a flat list of fewer than 2^31 whole numbers")
    if numbers.size and not 0 <= numbers.min() <= numbers.max() < count:
        raise ValueError(f"{what} must lie between 0 and {count - 1}")
    return np.ascontiguousarray(numbers, dtype=np.int32)


cdef tuple _transposed(starts, indices, int width):
    new_starts = np.zeros(width + 1, dtype=np.int32)
    new_indices = np.empty(len(indices), dtype=np.int32)
    cdef const int* start = ints(starts)
    cdef const int* index = ints(indices)
    cdef int* new_start = ints(new_starts)
    cdef int* new_index = ints(new_indices)
    cdef int line, at, other
    cdef int lines = len(starts) - 1
    for at in range(start[lines]):
        new_start[index[at] + 1] += 1
    for other in range(width):
        new_start[other + 1] += new_start[other]
    ends = new_starts.copy()
    cdef int* end = ints(ends)
    for line in range(lines):
        for at in range(start[line], start[line + 1]):
            other = index[at]
            if end[other] > new_start[other] and new_index[end[other] - 1] == line:
                raise ValueError(f"column {line} lists row {other} twice")
            new_index[end[other]] = line
            end[other] += 1
    return new_starts, new_indices

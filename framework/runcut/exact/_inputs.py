"""Checks on what callers pass: SCIP takes bad numbers and indices silently, or crashes on them."""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from runcut.exact.results import Floats, Status

INFINITY = 1e20  # SCIP's
Indices = NDArray[np.int64]


class Entries(NamedTuple):
    """Compressed lines: line k has `values` at `indices`, both from `starts[k]` up to `starts[k + 1]`."""

    starts: Indices
    indices: Indices
    values: Floats


def finite(values: ArrayLike, count: int, what: str) -> Floats:
    """`count` finite numbers, from as many or from one."""
    numbers = np.array(np.broadcast_to(values, count), dtype=np.float64)
    if not (np.abs(numbers) < INFINITY).all():
        raise ValueError(f"{what} must be finite")
    return numbers


def sides(lower: ArrayLike, upper: ArrayLike, count: int) -> tuple[Floats, Floats]:
    """Lower and upper limits, with infinities as SCIP writes them."""
    low, high = (np.broadcast_to(np.asarray(side, dtype=np.float64), count) for side in (lower, upper))
    if not ((low <= high) & (low < INFINITY) & (high > -INFINITY)).all():
        raise ValueError("each lower bound must be a number no greater than its upper bound")
    return np.maximum(low, -INFINITY), np.minimum(high, INFINITY)


def within(indices: ArrayLike, count: int, what: str) -> Indices:
    """Indices from 0 up to `count`, or IndexError."""
    numbers = np.array(indices, dtype=np.int64, ndmin=1)
    if (outside := numbers[(numbers < 0) | (numbers >= count)]).size:
        raise IndexError(f"there is no {what} {outside[0]}: there are {count}")
    return numbers


def entries(starts: ArrayLike, indices: ArrayLike, values: ArrayLike, count: int, what: str) -> Entries:
    """Validated lines over `count` rows or columns. Repeats within a line are added up; zeros are dropped."""
    where = within(indices, count, what)
    edges = np.asarray(starts, dtype=np.int64)
    lengths = np.diff(edges)
    if not len(edges) or edges[0] != 0 or edges[-1] != len(where) or (lengths < 0).any():
        raise ValueError("starts must rise from 0 to the number of entries")
    width = max(count, 1)
    cells, cell = np.unique(np.repeat(np.arange(len(lengths)), lengths) * width + where, return_inverse=True)
    sums = np.bincount(cell, finite(values, len(where), "coefficients"), len(cells)).astype(np.float64)
    cells = cells[sums != 0]
    return Entries(np.searchsorted(cells, np.arange(len(edges)) * width), cells % width, sums[sums != 0])


def row_entries(matrix: Any, columns: int) -> Entries:
    """The rows of a SciPy sparse matrix or of a dense one."""
    if hasattr(matrix, "tocsr"):
        rows = matrix.tocsr()
        return entries(rows.indptr, rows.indices, rows.data, columns, "column")
    dense = np.atleast_2d(np.asarray(matrix, dtype=np.float64))
    row, column = np.nonzero(dense)
    starts = np.searchsorted(row, np.arange(len(dense) + 1))
    return entries(starts, column, dense[row, column], columns, "column")


class Watch:
    """The wall clock and the caller's wish to stop."""

    def __init__(self, seconds: float | None, should_stop: Callable[[], bool] | None) -> None:
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._should_stop = should_stop

    @property
    def seconds_left(self) -> float:
        """The time to the deadline."""
        return min(max(self._deadline - time.monotonic(), 0), INFINITY)

    def reason_to_stop(self) -> Status | None:
        """Why to stop now, or None."""
        if self._should_stop and self._should_stop():
            return Status.STOPPED
        return None if self.seconds_left else Status.TIME_LIMIT

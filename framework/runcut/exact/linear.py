"""A linear program that changes between solves and keeps its basis."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from runcut.exact._inputs import INFINITY, Entries, Watch, entries, finite, row_entries, sides, within
from runcut.exact.results import LinearResult, Status

# SCIP's numbers for the settings of its LP interface, and for their values.
_PRICING = 4
_ITERATION_LIMIT = 10
_TIME_LIMIT = 11
_TIMING = 16
_DEFAULT_PRICING = 0
_STEEPEST_EDGE = 4
_WALL_CLOCK = 2

_FIRST_SLICE = 1000


class LinearProgram:
    """Minimise cost over columns, with each row's sum between its `lower` and `upper`.

    The duals come straight from the simplex method: those of a presolved SCIP model can be silently wrong.
    The solver holds the GIL, so run programs side by side in processes rather than threads.
    """

    def __init__(self, lower: ArrayLike = (), upper: ArrayLike = ()) -> None:
        from pyscipopt import LP

        self._lp = LP()
        self._lp.setIntParam(_TIMING, _WALL_CLOCK)
        self._primal_feasible = False
        count = np.broadcast(lower, upper).size
        self.add_rows(np.zeros((count, 0)), lower, upper)

    @property
    def rows(self) -> int:
        """The number of rows."""
        return self._lp.nrows()

    @property
    def columns(self) -> int:
        """The number of columns."""
        return self._lp.ncols()

    def add_columns(
        self,
        costs: ArrayLike,
        starts: ArrayLike,
        rows: ArrayLike,
        values: ArrayLike = 1.0,
        *,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
    ) -> range:
        """Append columns, given as a CSC matrix's `indptr`, `indices` and `data`. Returns their numbers."""
        lines = _pairs(entries(starts, rows, values, self.rows, "row"))
        low, high = self._sides(lower, upper, len(lines))
        first = self.columns
        if lines:
            self._lp.addCols(lines, finite(costs, len(lines), "costs").tolist(), low, high)
        return range(first, self.columns)

    def add_rows(self, matrix: Any, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> range:
        """Append the rows of a sparse or dense matrix over the present columns. Returns their numbers."""
        lines = _pairs(row_entries(matrix, self.columns))
        first = self.rows
        if lines:
            self._lp.addRows(lines, *self._sides(lower, upper, len(lines)))
            self._primal_feasible = False
        return range(first, self.rows)

    def delete_columns(self, columns: ArrayLike) -> None:
        """The columns that remain keep their order and are numbered from 0 again."""
        doomed = np.unique(within(columns, self.columns, "column"))
        if doomed.size:
            for run in reversed(np.split(doomed, np.flatnonzero(np.diff(doomed) > 1) + 1)):
                self._lp.delCols(int(run[0]), int(run[-1]))

    def set_costs(self, columns: ArrayLike, costs: ArrayLike) -> None:
        """Change these columns' costs."""
        chosen = within(columns, self.columns, "column").tolist()
        for column, cost in zip(chosen, finite(costs, len(chosen), "costs").tolist(), strict=True):
            self._lp.chgObj(column, cost)

    def set_bounds(self, columns: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the limits on these columns' values."""
        chosen = within(columns, self.columns, "column").tolist()
        for column, low, high in zip(chosen, *self._sides(lower, upper, len(chosen)), strict=True):
            self._lp.chgBound(column, low, high)
            self._primal_feasible = False

    def set_row_bounds(self, rows: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the limits on these rows' sums."""
        chosen = within(rows, self.rows, "row").tolist()
        for row, low, high in zip(chosen, *self._sides(lower, upper, len(chosen)), strict=True):
            self._lp.chgSide(row, low, high)
            self._primal_feasible = False

    def solve(
        self,
        *,
        seconds: float | None = None,
        should_stop: Callable[[], bool] | None = None,
        steepest_edge: bool = False,
    ) -> LinearResult:
        """Go on from the last basis. `steepest_edge` speeds up cold covering programs, not warm ones."""
        lp = self._lp
        watch = Watch(seconds, should_stop)
        lp.setIntParam(_PRICING, _STEEPEST_EDGE if steepest_edge else _DEFAULT_PRICING)
        iterations = 0
        limit = _FIRST_SLICE
        # Python sees Ctrl-C only between slices. They count iterations, so that a run repeats, and they
        # grow, so that restarts cannot stall a degenerate program.
        while not (status := watch.reason_to_stop()):
            lp.setIntParam(_ITERATION_LIMIT, limit)
            lp.setRealParam(_TIME_LIMIT, max(watch.seconds_left, 1e-3))
            status = self._run_slice(limit, watch)
            iterations += lp.getNIterations()
            if status:
                break
            limit += limit // 4
        self._primal_feasible = status is Status.OPTIMAL
        if status is not Status.OPTIMAL:
            return LinearResult(status, math.nan, np.empty(0), np.empty(0), iterations)
        return LinearResult(
            status, lp.getObjVal(), np.array(lp.getPrimal()), np.array(lp.getDual()), iterations
        )

    def _run_slice(self, limit: int, watch: Watch) -> Status | None:
        lp = self._lp
        try:
            lp.solve(dual=not self._primal_feasible)
        except Exception:  # PySCIPOpt has no narrower class for numerical trouble
            return Status.FAILED
        if lp.isOptimal():
            return Status.OPTIMAL
        if lp.getNIterations() >= limit or watch.seconds_left < 0.01:
            return None
        if lp.getDualRay() is not None:
            return Status.INFEASIBLE
        if lp.getPrimalRay() is not None:
            return Status.UNBOUNDED
        return Status.FAILED

    def _sides(self, lower: ArrayLike, upper: ArrayLike, count: int) -> tuple[list[float], list[float]]:
        """The LP solver has an infinity of its own."""
        both = np.array(sides(lower, upper, count))
        low, high = np.where(np.abs(both) >= INFINITY, np.sign(both) * self._lp.infinity(), both).tolist()
        return low, high


def _pairs(lines: Entries) -> list[list[tuple[int, float]]]:
    pairs = list(zip(lines.indices.tolist(), lines.values.tolist(), strict=True))
    return [pairs[begin:end] for begin, end in pairwise(lines.starts.tolist())]

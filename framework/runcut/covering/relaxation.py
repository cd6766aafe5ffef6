"""The linear relaxation of a wide instance, which loads only the columns that price out."""

import math

import numpy as np
from numpy.typing import NDArray

from runcut.exact import LinearProgram, Status
from runcut.exact.results import Floats
from runcut_kernels import Columns, Search, Selection, cover_greedily, drop_redundant

_STAND_IN_PRICE = 10  # times the dearest column
_KEPT_PER_ROW = 4
_FIXED_SHARE = 0.1  # of the fractional solution's columns, in one step of a dive


class Relaxation:
    """The LP of a cover or partition, solved by the simplex method on the columns that price out.

    `bound` holds however early a solve stops. A legal choice with column j costs at least
    `bound + max(reduced[j], 0)`, where `reduced` holds the reduced costs under `duals`.
    """

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        rows = columns.row_count
        sides = columns.side_count
        self.bound = 0.0
        self.duals = np.zeros(rows + sides)
        self.reduced = columns.costs
        self._lp = LinearProgram(
            np.r_[np.ones(rows), np.full(sides, -math.inf)],
            np.r_[np.full(rows, 1 if columns.partition else math.inf), columns.limits],
        )
        # A dear stand-in for each row keeps the program feasible.
        self._stand_ins = count = rows + sides
        self._dearest = columns.costs.max(initial=0) + 1
        signs = np.r_[np.ones(rows), -np.ones(sides)]
        self._lp.add_columns(_STAND_IN_PRICE * self._dearest, np.arange(count + 1), np.arange(count), signs)
        self._loaded = np.empty(0, dtype=np.intp)
        self._values = np.empty(0)
        self._open = columns
        self._numbers = np.arange(columns.column_count)
        self._fixed = Selection(columns)

    def solve(self, search: Search) -> bool:
        """Whether the optimum was reached within the budget."""
        purged_at = math.inf
        while True:
            result = self._lp.solve(seconds=search.seconds_left, should_stop=search.stopped)
            search.spend(result.iterations)
            if result.status is not Status.OPTIMAL:
                return False
            self._values = result.values[self._stand_ins :]
            reduced = self._price(result.duals)
            entering = _most_promising(self._open, reduced, 1e-8 * self._dearest)
            entering = np.setdiff1d(self._numbers[entering], self._loaded)
            if not entering.size:
                return True
            if result.objective < purged_at - 1e-6 * self._dearest:  # or columns could come and go for ever
                purged_at = result.objective
                self._purge(result.duals)
            self._load(entering)

    def dive(self, search: Search) -> Selection:
        """After `solve`: fix the columns of highest value and solve again, until every row is covered.

        The result may be illegal. It leaves the bound as it is, and the program of no further use.
        """
        fixed = self._fixed
        while fixed.bare_count and self._fix_some():
            if not self.solve(search):
                break
        cover_greedily(fixed, among=self._numbers)
        drop_redundant(fixed)
        return fixed

    def _price(self, duals: Floats) -> Floats:
        columns = self.columns
        rows = self.columns.row_count
        duals[rows:] = np.minimum(duals[rows:], 0)
        if not columns.partition:
            duals[:rows] = np.maximum(duals[:rows], 0)
        reduced = self._open.reduced_costs(duals)
        if not self._fixed.count:
            bound = duals[:rows].sum() + duals[rows:] @ columns.limits + reduced[reduced < 0].sum()
            if bound >= self.bound:
                self.bound = float(bound)
                self.duals = duals
                self.reduced = reduced
        return reduced

    def _load(self, numbers: NDArray[np.intp]) -> None:
        from scipy.sparse import csc_array, vstack

        new = self.columns.subset(numbers)
        covers = csc_array((np.ones(len(new.rows)), new.rows, new.starts), (new.row_count, len(numbers)))
        matrix = vstack([covers, csc_array(new.weights)], format="csc")
        self._lp.add_columns(new.costs, matrix.indptr, matrix.indices, matrix.data)
        self._loaded = np.r_[self._loaded, numbers]
        self._values = np.r_[self._values, np.zeros(len(numbers))]

    def _purge(self, duals: Floats) -> None:
        kept = _KEPT_PER_ROW * self._stand_ins
        if len(self._loaded) > 2 * kept:
            reduced = self.columns.subset(self._loaded).reduced_costs(duals)
            worst = np.argsort(reduced, kind="stable")[kept:]
            worst = worst[(reduced[worst] > 1e-6) & (self._values[worst] < 1e-9)]
            self._lp.delete_columns(self._stand_ins + worst)
            self._loaded = np.delete(self._loaded, worst)
            self._values = np.delete(self._values, worst)

    def _fix_some(self) -> bool:
        """Fixes the whole columns and the best of the fractional ones."""
        columns = self.columns
        fixed = self._fixed
        values = self._values
        quota = max(1, int(_FIXED_SHARE * values[values < 1 - 1e-6].sum()))
        before = fixed.count
        for at in np.argsort(-values, kind="stable").tolist():
            if values[at] < 1e-6 or not quota or (values[at] < 0.5 and fixed.count > before):
                break
            column = int(self._loaded[at])
            covered = fixed.row_counts[columns.rows_of(column)]
            if column not in fixed and not (covered.any() if columns.partition else covered.all()):
                fixed.add(column)
                self._lp.set_bounds(self._stand_ins + at, 1, math.inf)
                quota -= values[at] < 1 - 1e-6
        if columns.partition:
            taken = np.r_[fixed.row_counts, np.zeros(columns.side_count)]
            fitting = np.flatnonzero(self._open.reduced_costs(taken * self._dearest) >= 0)
            if 2 * len(fitting) < len(self._numbers):
                self._open = self._open.subset(fitting)
                self._numbers = self._numbers[fitting]
        return fixed.count > before


def _most_promising(columns: Columns, reduced: Floats, tolerance: float) -> NDArray[np.intp]:
    """For each row, the best column that begins there, the best that ends there and the best centred there.

    The best columns overall would crowd on a few rows.
    """
    negative = np.flatnonzero(reduced < -tolerance)
    first = columns.starts[negative]
    end = columns.starts[negative + 1]
    empty = first == end
    picks = [negative[empty]]
    negative = negative[~empty]
    first = first[~empty]
    last = end[~empty] - 1
    values = reduced[negative]
    for entry in (first, first + (last - first) // 2, last):
        row = columns.rows[entry]
        lowest = np.zeros(columns.row_count)
        np.minimum.at(lowest, row, values)
        best = np.flatnonzero(values == lowest[row])
        picks.append(negative[best[np.unique(row[best], return_index=True)[1]]])
    return np.concatenate(picks)

"""Lagrangian duals, and what follows from them: a bound, reduced-cost fixing and a core."""

import math
from functools import cached_property
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from runcut.covering.algorithms import OnColumns
from runcut.covering.rounding import cost_step_of, rounded_up
from runcut_kernels import Columns, Search, Selection
from runcut_kernels.columns.subgradient import raise_bound
from runcut_kernels.lp.dive import Dive

_PENALTY = 1.5  # times the mean of the first duals
_SWEEPS = 100
_MOST_BATCHES = 30
_STALL = 2e-4
_SUBGRADIENT_STEPS = 30
_SUBGRADIENT_STEPS_FOR_SIDES = 1000


class Prices:
    """Lagrangian duals of a matrix, and its reduced costs.

    No legal choice costs less than `bound`, and none that has column j less than `floors[j]`.
    """

    def __init__(self, incumbent: Selection, search: Search) -> None:
        self.columns = columns = incumbent.columns
        self.cost_step = cost_step_of(columns.costs)
        bound, duals = _ascend(columns, search)
        if not (incumbent.legal and rounded_up(bound, self.cost_step) >= incumbent.cost):
            steps = _SUBGRADIENT_STEPS_FOR_SIDES if columns.side_count else _SUBGRADIENT_STEPS
            target = incumbent.cost if incumbent.legal else 1.5 * bound + incumbent.unit
            bound, duals = raise_bound(columns, duals, target, steps, search)
        self.duals = duals[: columns.row_count]
        self.reduced = columns.reduced_costs(duals)
        self.bound = max(float(rounded_up(bound, self.cost_step)), 0.0)
        self.floors = rounded_up(bound + np.maximum(self.reduced, 0), self.cost_step)

    def core(self, incumbent: Selection, per_row: int | None) -> NDArray[np.intp]:
        """The incumbent's columns, and the most promising of those that could be in a cheaper choice."""
        kept = self.floors < (incumbent.cost if incumbent.legal else math.inf)
        if per_row is not None:
            kept &= self._depths < per_row
        kept[incumbent.chosen] = True
        return np.flatnonzero(kept)

    @cached_property
    def _depths(self) -> NDArray[np.intp]:
        """How many columns come before each by reduced cost: in its best row, or overall for half a row."""
        order = np.argsort(self.reduced, kind="stable")
        ranked = self.columns.subset(order)
        depths = 2 * np.arange(len(order)) // max(ranked.row_count, 1)
        ahead = np.arange(len(ranked.columns)) - np.repeat(ranked.row_starts[:-1], np.diff(ranked.row_starts))
        np.minimum.at(depths, ranked.columns, ahead)
        return depths[np.argsort(order)]


class PriceBook:
    """Keeps the prices of the first matrix that it meets, for all the parts and threads of one run."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._first: Prices | None = None

    def prices(self, incumbent: Selection, search: Search) -> Prices:
        """The prices of the incumbent's matrix. Their bound is reported to the search."""
        with self._lock:
            prices = self._first = self._first or Prices(incumbent, search)
        if prices.columns is not incumbent.columns:
            prices = Prices(incumbent, search)
        search.prove(prices.bound)
        return prices


class DualBound(OnColumns):
    """Proves the Lagrangian bound, and changes nothing."""

    def __init__(self, book: PriceBook) -> None:
        self._book = book

    def improve(self, selection: Selection, search: Search) -> None:
        """Work out the duals, which reports their bound."""
        self._book.prices(selection, search)


def typical(duals: NDArray[np.float64], columns: Columns) -> float:
    """A positive size for a dual."""
    return float(np.abs(duals).sum() / max(len(duals), 1) or columns.costs.max(initial=0) or 1)


def _ascend(columns: Columns, search: Search) -> tuple[float, NDArray[np.float64]]:
    """Start each row at the least share of a column's cost, and solve until the bound stalls."""
    shares = columns.costs / np.maximum(np.diff(columns.starts), 1)
    duals = np.minimum.reduceat(shares[columns.columns], columns.row_starts[:-1])
    dive = Dive(Selection(columns), duals, _PENALTY * typical(duals, columns), search)
    bound = dive.bound
    stalls = 0
    for _ in range(_MOST_BATCHES):
        if stalls == 2 or search.stopped():
            break
        dive.solve(_SWEEPS)
        stalls = stalls + 1 if abs(dive.bound - bound) <= _STALL * bound else 0
        if dive.bound > bound:
            bound = dive.bound
            duals = dive.duals
    return bound, np.r_[duals, np.zeros(columns.side_count)]

"""A Lagrangian heuristic in the manner of Caprara, Fischetti and Toth (1999): fix, price again, refine."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from runcut.covering.algorithms import OnColumns, keep_better
from runcut.covering.core import Cores
from runcut.covering.duals import PriceBook, typical
from runcut_kernels import Search, Selection, drop_redundant
from runcut_kernels.lp.dive import Dive

_PENALTY = 0.15  # times the mean dual
_NOISE = 0.2
_LEAST_KEPT = 0.2
_MOST_KEPT = 0.7  # of a choice's columns, in a refinement


@dataclass(frozen=True)
class DiveSettings:
    """The settings of the part `lagrangian-dives`, which describes them."""

    dives: int
    refinements: int
    per_row: int
    sweeps: int
    fixing: float


class Dives(OnColumns):
    """Dives in the LP of a core, each refined by diving again from its soundest columns."""

    def __init__(self, book: PriceBook, settings: DiveSettings) -> None:
        self._book = book
        self._settings = settings
        self._cores = Cores()

    def improve(self, selection: Selection, search: Search) -> None:
        """Keep the best choice of all dives."""
        prices = self._book.prices(selection, search)
        columns = selection.columns
        if search.stopped():
            return
        # Few choices of columns make a partition, and a core would often hold none.
        numbers = prices.core(selection, None if columns.partition else self._settings.per_row)
        incumbent = self._cores.cut(selection, numbers)
        for _ in range(self._settings.dives):
            current = self._dive(Selection(incumbent.columns), prices.duals, math.inf, search)
            if not current.legal and incumbent.legal:
                current = incumbent
            for left in range(self._settings.refinements, -1, -1):
                if search.prefers(current, selection):
                    keep_better(selection, Selection(columns, numbers[current.chosen]), search)
                if search.stopped():
                    return
                if not left or not current.legal:
                    break
                kept = _soundest(current, prices.duals, prices.reduced[numbers], search)
                refined = self._dive(kept, prices.duals, current.cost, search)
                current = current if search.prefers(current, refined) else refined

    def _dive(
        self, fixed: Selection, duals: NDArray[np.float64], ceiling: float, search: Search
    ) -> Selection:
        settings = self._settings
        dive = Dive(fixed, duals, _PENALTY * typical(duals, fixed.columns), search)
        dive.solve(settings.sweeps)
        if dive.descend(ceiling * (1 + 1e-9), settings.sweeps, settings.fixing, _NOISE):
            drop_redundant(fixed)
        return fixed


def _soundest(
    choice: Selection, duals: NDArray[np.float64], reduced: NDArray[np.float64], search: Search
) -> Selection:
    """The columns that add least to the gap: by reduced cost, and by the duals of rows covered again."""
    chosen = choice.chosen
    times = np.maximum(choice.row_counts, 1)
    part = choice.columns.subset(chosen)
    wasted = np.r_[duals * (times - 1) / times, np.zeros(part.side_count)]
    blame = np.maximum(reduced[chosen], 0) + part.costs - part.reduced_costs(wasted)
    random = np.random.default_rng(search.random.below(1 << 30))
    blame += random.exponential(blame.sum() / max(len(blame), 1) + 1e-9, len(blame))
    count = int(random.uniform(_LEAST_KEPT, _MOST_KEPT) * len(chosen))
    return Selection(choice.columns, chosen[np.argsort(blame, kind="stable")[:count]])

"""What to keep when there are too many chains: the greedy rule's picks, and each bundle's best chains."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from runcut.colgen.listing import Run, SideRow, as_columns, cap_row, list_chains
from runcut.covering import solve_columns
from runcut.covering.relaxation import Relaxation
from runcut_kernels import Columns, Search, Selection, cover_greedily
from runcut_kernels.columns.greedy import SCORES
from runcut_kernels.pricing.labelling import Labelling
from runcut_kernels.pricing.pool import Pool

_KEPT_PER_ROW = 30
_WIDEST = 200  # runs in a bundle


class Reduction:
    """Lists bundles of lines, each small enough to list whole, and gathers the best of their chains."""

    def __init__(self, labelling: Labelling, items: Sequence[int], most: int, rounds: int) -> None:
        self.kept = Pool(labelling.rules, items)
        self._labelling = labelling
        self._most = most
        self._rounds = rounds
        self._item_count = len(items)
        self._widest = _WIDEST  # falls whenever a bundle proves too wide

    def take(self, lines: Sequence[Sequence[Run]], search: Search) -> list[list[list[int]]]:
        """Reduce the chains on these lines. Returns the best choice that it found in each bundle."""
        chains = []
        self._widest = _WIDEST
        for runs, pool in self._bundles(lines, search):
            columns = as_columns([pool], runs, self._shares_of_caps(pool))
            best, promising = _best_columns(columns, search)
            self.kept.absorb(pool, np.r_[_greedy_picks(columns, self._rounds, search), promising])
            chains.append([pool.chain(number) for number in best])
        return chains

    def _bundles(self, lines: Sequence[Sequence[Run]], search: Search) -> Iterator[tuple[list[Run], Pool]]:
        runs = [run for line in lines for run in line]
        if not runs or search.stopped():
            return
        if len(runs) <= self._widest:
            if (pool := list_chains(self._labelling, runs, search, self._most)) is not None:
                yield from [(runs, pool)] if len(pool) else []
                return
            self._widest = max(len(runs) - 1, 1)
        if len(runs) > 1:
            parts = lines if len(lines) > 1 else [[run] for run in runs]
            yield from self._bundles(parts[: len(parts) // 2], search)
            yield from self._bundles(parts[len(parts) // 2 :], search)

    def _shares_of_caps(self, pool: Pool) -> list[SideRow]:
        """Rounded down, so that the bundles' chains keep the caps together."""
        part = pool.size / self._item_count
        sides = [side._replace(limit=math.floor(side.limit) * part) for side in pool.rules.sides]
        return [cap_row(side, 0, 0) for side in sides]


def _best_columns(columns: Columns, search: Search) -> tuple[list[int], NDArray[np.intp]]:
    """SCIP's choice at its first node, and that choice with the columns of least reduced cost."""
    relaxation = Relaxation(columns)
    relaxation.solve(search)
    cheap = np.argsort(relaxation.reduced, kind="stable")[: _KEPT_PER_ROW * columns.row_count]
    dived = relaxation.dive(search)
    start = dived.chosen if dived.legal else None
    alone = np.flatnonzero(np.diff(columns.starts) == 1)
    chosen = solve_columns(columns, search, among=np.r_[cheap, alone], start=start, nodes=1).chosen
    best = [] if chosen is None else chosen.tolist()
    return best, np.r_[best, cheap, alone].astype(np.intp)


def _greedy_picks(columns: Columns, rounds: int, search: Search) -> NDArray[np.intp]:
    """Each partition is made of columns that no earlier one took."""
    unused = np.ones(columns.column_count, dtype=bool)
    selection = Selection(columns)
    for score in SCORES * rounds:
        if search.stopped():
            break
        selection.clear()
        cover_greedily(selection, score, among=np.flatnonzero(unused))
        unused[selection.chosen] = False
    return np.flatnonzero(~unused)

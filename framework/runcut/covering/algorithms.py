"""The base of the algorithms on a `Selection`, and those that need no duals of their own."""

import math
from collections.abc import Sequence

from runcut.covering.exact import solve_columns
from runcut.errors import InputError
from runcut_kernels import Algorithm, Search, Selection, Solution, cover_greedily, drop_redundant
from runcut_kernels.columns.weighting import weigh_rows


class OnColumns(Algorithm):
    """The base of the algorithms on a `Selection`. Subclasses override `improve`."""

    def run(self, solution: Solution, search: Search) -> None:
        """Check the solution's kind, prove the trivial bounds, and `improve` it."""
        if not isinstance(solution, Selection):
            raise InputError(f"this method needs a choice of columns, and got {type(solution).__name__}")
        search.offer(solution)
        if solution.legal and not solution.cost:
            search.prove(0)  # no cost is negative
        if solution.columns.uncoverable.size:
            search.prove(math.inf)
        if not search.stopped():
            self.improve(solution, search)

    def improve(self, selection: Selection, search: Search) -> None:
        """Improve the selection in place."""
        raise NotImplementedError


def keep_better(selection: Selection, candidate: Selection, search: Search) -> bool:
    """Make `selection` the candidate if that is better, and say whether it was."""
    better = search.prefers(candidate, selection)
    if better:
        selection.clear()
        for column in candidate.chosen.tolist():
            selection.add(column)
        search.offer(selection)
    return better


class GreedyPasses(OnColumns):
    """The greedy rule of Chvátal (1979), once under each score."""

    def __init__(self, scores: Sequence[str]) -> None:
        self._scores = scores

    def improve(self, selection: Selection, search: Search) -> None:
        """Keep the best pass."""
        for score in self._scores:
            candidate = Selection(selection.columns)
            cover_greedily(candidate, score)
            drop_redundant(candidate)
            keep_better(selection, candidate, search)
            if not search.spend():
                return


class RowWeightingSearch(OnColumns):
    """Row-weighting local search (Gao et al., 2015). It leaves a partition as it is."""

    def __init__(self, patience: int, tenure: int) -> None:
        self._patience = patience
        self._tenure = tenure

    def improve(self, selection: Selection, search: Search) -> None:
        """Search until `patience` steps in a row gain nothing."""
        if not selection.columns.partition:
            weigh_rows(selection, search, self._patience, self._tenure)


class Exact(OnColumns):
    """SCIP on a growing core of the columns, with at most `nodes` nodes a call."""

    def __init__(self, nodes: int | None, notes: list[str]) -> None:
        self._nodes = nodes
        self._notes = notes

    def improve(self, selection: Selection, search: Search) -> None:
        """Keep each better choice as SCIP finds it, and report its bound."""
        columns = selection.columns
        result = solve_columns(
            columns,
            search,
            start=selection.chosen if selection.legal else None,
            nodes=self._nodes,
            found=lambda chosen: keep_better(selection, Selection(columns, chosen), search),
        )
        search.prove(result.bound)
        if result.bound == math.inf:
            note = f"Of the {columns.column_count} that SCIP was given, no choice of columns is legal."
            self._notes += [note] * (note not in self._notes)

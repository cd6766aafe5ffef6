"""SCIP on a core of columns of low reduced cost, which grows until the rest cannot matter."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from runcut.covering.relaxation import Relaxation
from runcut.covering.rounding import cost_step_of, rounded_up
from runcut.exact import IntegerModel, IntegerResult, Status
from runcut_kernels import Columns, Search, Selection, cover_greedily, drop_redundant

Numbers = NDArray[np.integer]

_FIRST_CORE_PER_ROW = 4
_GROWTH = 3
_EVALUATIONS_PER_NODE = 10_000


@dataclass
class Covering:
    """The best legal choice found, if any. No legal choice among the columns offered is below `bound`."""

    chosen: Numbers | None = None
    cost: float = math.inf
    bound: float = 0.0
    """Infinite if there is no legal choice."""

    @property
    def proved(self) -> bool:
        """Whether `chosen` is optimal, or is None because no choice is legal."""
        return self.bound >= self.cost


def solve_columns(
    columns: Columns,
    search: Search,
    *,
    among: ArrayLike | None = None,
    start: ArrayLike | None = None,
    nodes: int | None = None,
    found: Callable[[Numbers], object] | None = None,
) -> Covering:
    """The cheapest legal choice of the columns, or of those `among` them and in `start`.

    Of the search it uses only the budget and the generator. `found` hears of each better choice.
    `nodes` limits each call of SCIP. So does a budget of evaluations, and a run then repeats.
    """
    first = columns.checked([] if start is None else start)
    if among is None:
        return _Solver(columns, search, nodes, found).solve(first)
    numbers = np.union1d(columns.checked(among), first)
    solver = _Solver(columns.subset(numbers), search, nodes, found and (lambda best: found(numbers[best])))
    result = solver.solve(np.searchsorted(numbers, first))
    return Covering(None if result.chosen is None else numbers[result.chosen], result.cost, result.bound)


class _Solver:
    def __init__(
        self, columns: Columns, search: Search, nodes: int | None, found: Callable[[Numbers], object] | None
    ) -> None:
        self._columns = columns
        self._search = search
        self._nodes = nodes
        self._found = found
        self._best = Covering()
        self._cost_step = cost_step_of(columns.costs)

    def solve(self, start: Numbers) -> Covering:
        columns = self._columns
        best = self._best
        if columns.uncoverable.size:
            return Covering(bound=math.inf)
        selection = Selection(columns, start)
        if not self._search.stopped():
            cover_greedily(selection)
            drop_redundant(selection)
        self._offer(selection)
        if best.proved or self._search.stopped():
            return best
        if not columns.column_count:
            return Covering(bound=math.inf)
        relaxation = Relaxation(columns)
        solved = relaxation.solve(self._search)
        self._prove(relaxation.bound)
        if solved and not best.proved:
            self._offer(relaxation.dive(self._search))
        self._grow_core(relaxation.bound + np.maximum(relaxation.reduced, 0))
        return best

    def _grow_core(self, floors: NDArray[np.float64]) -> None:
        """`floors` has, for each column, a bound on the choices that include it."""
        best = self._best
        size = _FIRST_CORE_PER_ROW * (self._columns.row_count + 1)
        order = np.argsort(floors, kind="stable")
        floors = rounded_up(floors[order], self._cost_step)
        while not best.proved and not self._search.stopped():
            size = min(size, int(np.searchsorted(floors, best.cost)))
            core = order[:size] if best.chosen is None else np.union1d(order[:size], best.chosen)
            result = self._solve_core(core)
            if result.values is not None:
                self._offer(Selection(self._columns, core[result.values > 0.5]))
            inside = math.inf if result.status is Status.INFEASIBLE else result.bound or 0.0
            outside = floors[size] if size < len(floors) else math.inf
            self._prove(min(inside, outside))
            if result.status not in (Status.OPTIMAL, Status.INFEASIBLE) or outside >= best.cost:
                break
            size *= _GROWTH

    def _solve_core(self, core: Numbers) -> IntegerResult:
        from scipy.sparse import csr_array

        search = self._search
        part = self._columns.subset(core)
        model = IntegerModel()
        model.add_variables(part.costs)
        covers = (np.ones(len(part.rows)), part.columns, part.row_starts)
        model.add_rows(
            csr_array(covers, (part.row_count, len(core))), lower=1, upper=1 if part.partition else math.inf
        )
        model.add_rows(part.weights, upper=part.limits)
        if self._best.chosen is not None:
            model.warm_start(np.isin(core, self._best.chosen))
        nodes = self._nodes
        if (left := search.evaluations_left) is not None:
            nodes = min(nodes or left, 1 + left // _EVALUATIONS_PER_NODE)
        seed = search.random.below(1 << 30)
        result = model.solve(seconds=search.seconds_left, nodes=nodes, seed=seed, should_stop=search.stopped)
        search.spend(_EVALUATIONS_PER_NODE * (nodes if nodes and result.status is Status.NODE_LIMIT else 1))
        return result

    def _offer(self, selection: Selection) -> None:
        if selection.legal and selection.cost < self._best.cost:
            self._best.chosen = selection.chosen
            self._best.cost = selection.cost
            if self._found:
                self._found(selection.chosen)

    def _prove(self, bound: float) -> None:
        best = self._best
        bound = max(best.bound, float(rounded_up(bound, self._cost_step)))
        best.bound = best.cost if bound >= best.cost * (1 - 1e-12) else bound

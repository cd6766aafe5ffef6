"""A mixed-integer model, kept as arrays until it is solved."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from runcut.exact._arrays import Arrays, Options
from runcut.exact._child import solve_in_child
from runcut.exact._inputs import Entries, Watch, entries, finite, row_entries, sides
from runcut.exact._scaling import cost_scale, trusted
from runcut.exact.results import Floats, IntegerResult, Interrupted, Status

_LARGE = 20_000  # variables and coefficients, beyond which one step of SCIP may take a good part of a second


class IntegerModel:
    """Minimise cost over variables, with each row's sum between its `lower` and `upper`.

    A model may grow and be solved again. Different models may be solved in different threads at once.
    """

    def __init__(self) -> None:
        self.variables = self.rows = 0
        floats = np.empty(0)
        indices = np.empty(0, dtype=np.int64)
        self._variable_parts: list[tuple[Any, ...]] = [(floats, floats, floats, np.empty(0, dtype=bool))]
        self._row_parts: list[tuple[Any, ...]] = [(floats, floats, indices, indices, floats)]
        self._start: Floats | None = None

    def add_variables(
        self, costs: ArrayLike, *, lower: ArrayLike = 0.0, upper: ArrayLike = 1.0, integer: ArrayLike = True
    ) -> range:
        """One variable for each cost, binary by default. Returns their numbers."""
        count = np.size(costs)
        whole = np.array(np.broadcast_to(integer, count), dtype=bool)
        self._variable_parts.append((finite(costs, count, "costs"), *sides(lower, upper, count), whole))
        self.variables += count
        return range(self.variables - count, self.variables)

    def add_row(
        self,
        variables: ArrayLike,
        coefficients: ArrayLike = 1.0,
        *,
        lower: float = -math.inf,
        upper: float = math.inf,
    ) -> int:
        """Add a row that limits a weighted sum of variables, and return its number."""
        line = entries([0, np.size(variables)], variables, coefficients, self.variables, "variable")
        return self._add(line, lower, upper)[0]

    def add_rows(self, matrix: Any, *, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> range:
        """The rows of a SciPy sparse matrix or a dense one, whose column k is variable k."""
        return self._add(row_entries(matrix, self.variables), lower, upper)

    def warm_start(self, values: ArrayLike) -> bool:
        """Whether the values are feasible. If so, `solve` returns nothing worse, as long as they stay so."""
        start = finite(values, self.variables, "a start")
        feasible = self._arrays().allows(start)
        if feasible:
            self._start = start
        return feasible

    def solve(
        self,
        *,
        seconds: float | None = None,
        nodes: int | None = None,
        gap: float = 0.0,
        cutoff: float | None = None,
        seed: int = 0,
        should_stop: Callable[[], bool] | None = None,
        isolate: bool | None = None,
        without_lp: bool = False,
    ) -> IntegerResult:
        """Solve until a limit is met, or `should_stop`, which this thread polls, says so.

        `seconds` is wall time and includes building. `gap` is relative. Only solutions below `cutoff` count.
        Ctrl-C raises `Interrupted`. Without `seconds` and `should_stop`, a solve repeats exactly.
        `isolate`, the default for large models, uses a child process: slower to start, but it stops at once.
        `without_lp` makes SCIP a constraint solver: it only propagates, branches and learns from conflicts.
        """
        watch = Watch(seconds, should_stop)
        arrays = self._arrays()
        scale = cost_scale(arrays.costs)
        options = Options(
            None if nodes is None else int(nodes),
            float(gap),
            cutoff and scale * float(cutoff),
            int(seed),
            without_lp,
        )
        start = self._usable_start(arrays)
        if isolate is None:
            isolate = self.variables + len(arrays.columns) > _LARGE
        try:
            if stopped := watch.reason_to_stop():
                result = IntegerResult(stopped)
            else:
                scaled = arrays._replace(costs=scale * arrays.costs)
                result = (solve_in_child if isolate else _solve_here)(scaled, options, start, watch)
        except KeyboardInterrupt as interrupt:
            found = interrupt.result if isinstance(interrupt, Interrupted) else IntegerResult(Status.STOPPED)
            raise Interrupted(_settled(found, arrays, start, cutoff, scale)) from None
        return _settled(result, arrays, start, cutoff, scale)

    def clashing_rows(self, seconds: float = 10.0) -> list[int]:
        """Rows that cannot hold together, as few as are found in the time. Empty unless a clash is proved."""
        from runcut.exact._scip import Scip

        with Scip(self._arrays(), Options()) as scip:
            return scip.clashing_rows(seconds)

    def _add(self, lines: Entries, lower: ArrayLike, upper: ArrayLike) -> range:
        count = len(lines.starts) - 1
        self._row_parts.append(
            (*sides(lower, upper, count), np.diff(lines.starts), lines.indices, lines.values)
        )
        self.rows += count
        return range(self.rows - count, self.rows)

    def _arrays(self) -> Arrays:
        fields = [*zip(*self._variable_parts, strict=True), *zip(*self._row_parts, strict=True)]
        return Arrays(*(np.concatenate(parts) for parts in fields))

    def _usable_start(self, arrays: Arrays) -> Floats | None:
        """The model may have grown since the start was given. New variables start at 0."""
        if self._start is None:
            return None
        start = np.pad(self._start, (0, self.variables - len(self._start)))
        return start if arrays.allows(start) else None


def _solve_here(arrays: Arrays, options: Options, start: Floats | None, watch: Watch) -> IntegerResult:
    from runcut.exact._scip import Scip

    with Scip(arrays, options, start) as scip:
        return scip.solve(watch)


def _settled(
    result: IntegerResult, arrays: Arrays, start: Floats | None, cutoff: float | None, scale: float
) -> IntegerResult:
    """SCIP's answer with whole numbers rounded, the start as a fallback and the cutoff applied strictly."""
    if result.status is Status.UNBOUNDED:
        return IntegerResult(Status.UNBOUNDED)
    result = replace(result, bound=result.bound and trusted(result.bound / scale, arrays.costs))
    found = [np.where(arrays.integer, np.rint(x) + 0.0, x) for x in (result.values, start) if x is not None]
    priced = [(math.fsum((arrays.costs * values)[values != 0]), values) for values in found]
    if cutoff is not None:
        priced = [pair for pair in priced if pair[0] < cutoff - 1e-9 * max(abs(cutoff), 1 / scale)]
        if not priced and result.status in (Status.OPTIMAL, Status.INFEASIBLE):
            return IntegerResult(Status.NOTHING_BETTER, bound=trusted(cutoff, arrays.costs))
    if not priced:
        return replace(result, values=None)
    objective, values = min(priced, key=lambda pair: pair[0])
    bound = trusted(objective, arrays.costs) if result.status is Status.OPTIMAL else result.bound
    return IntegerResult(result.status, values, objective, None if bound is None else min(bound, objective))

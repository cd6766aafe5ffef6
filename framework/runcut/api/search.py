"""Running a method on a solution."""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, NamedTuple

from runcut.api.budget import Budget
from runcut.api.guests import idle_guests, with_guests
from runcut.api.instance import Overrides
from runcut.api.interrupts import Interrupted, stop_on_interrupt
from runcut.api.recheck import recheck
from runcut.api.stopping import Callback, Stopping
from runcut.config import Method, load_method
from runcut.messages import GAVE_UP
from runcut.parts import AlgorithmPart, Context
from runcut.schemes import Weights
from runcut_kernels import Algorithm, Random, Search, Solution
from runcut_kernels.search import Control

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

MethodLike = str | Path | Mapping[str, Any] | AlgorithmPart | Method

_NO_PROBLEM: Any = SimpleNamespace(name="any")  # finds the presets that suit every problem
_NO_BOUND = "There is no bound: "  # a later part may prove one after all
_ROUNDING = 1e-12  # of a sum of costs in double precision


class Point(NamedTuple):
    """A new best solution."""

    seconds: float
    evaluations: int
    cost: float
    violation: float


class Counts(NamedTuple):
    """What the neighbourhoods of one name did."""

    tries: int
    accepted: int
    gain: float
    seconds: float


@dataclass(frozen=True)
class Outcome:
    """What a search found.

    `stopped` is `budget`, `finished`, `target`, `gap`, `patience`, `callback`, `interrupted` or `error`.
    """

    best: Any
    bound: float | None
    evaluations: int
    stopped: str
    trace: list[Point]
    neighborhoods: dict[str, Counts]
    notes: list[str]
    metrics: dict[str, float]
    error: Exception | None = None
    weights: list[Weights] = field(default_factory=list)
    """How each adaptive choice of operators changed."""

    def plot_convergence(self) -> "Figure":
        """The best legal cost against time, as a Plotly figure."""
        from runcut.api import plots

        return plots.convergence(self.trace, self.bound)

    def plot_weights(self) -> "Figure":
        """The share of each operator against time, as a Plotly figure."""
        from runcut.api import plots

        return plots.weights(self.weights)


def improve(
    solution: Solution,
    method: MethodLike | Algorithm = "best",
    *,
    data: Any = None,
    set: Overrides | None = None,
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    target: float | None = None,
    gap: float | None = None,
    patience: float | None = None,
    on_best: Callback | None = None,
    on_tick: Callback | None = None,
    every: float = 1,
) -> Outcome:
    """Run a method on a copy of a solution of your own, with no `Problem`.

    Args:
        solution: The first solution. It is left as it is.
        method: A method as for `solve`, or an algorithm that is built already.
        data: What parts see as `context.data` while they are built.
        set: Changes to the method, under `search.`.
        seconds: The time limit. 30 if there is no other budget.
        evaluations: A limit on the moves priced, with which a run repeats exactly.
        seed: The seed of the random numbers.
        workers: The number of threads.
        target: As for `solve`, as are `gap`, `patience`, `on_best`, `on_tick` and `every`.
    """
    if not isinstance(solution, Solution):
        raise TypeError(f"improve takes a Solution, such as a Permutation, not {type(solution).__name__}")
    budget = Budget.of(seconds, evaluations, workers, seed)
    context = Context(data)
    control = Stopping(target, gap, patience, on_best, on_tick, every).control()
    chosen = None if isinstance(method, Algorithm) else load_method(_NO_PROBLEM, method, set)
    if chosen is not None:
        method = with_guests(context.build(chosen.search), chosen, context, solution, budget.seconds)
    left = None if budget.seconds is None else max(budget.seconds - control.seconds, 0)
    search = new_search(solution, Random(seed), budget, left, control)
    with stop_on_interrupt(control):
        outcome = run_search(method, search.best.clone(), search, context, chosen)
    cost = outcome.best.cost if outcome.best.legal else None
    outcome = replace(outcome, bound=credible(outcome.bound, cost, outcome.notes))
    for note in outcome.notes:
        if note.startswith("Warning: the search took"):
            warnings.warn(note.removeprefix("Warning: "), RuntimeWarning, stacklevel=2)
    if outcome.error:
        raise outcome.error
    if control.interrupted:
        raise Interrupted(outcome)
    return outcome


def new_search(
    solution: Solution, random: Random, budget: Budget, seconds: float | None, control: Control
) -> Search:
    """A search with the budget's evaluations and workers, and the `seconds` that are left of it."""
    return Search(
        solution,
        random,
        seconds=seconds,
        evaluations=budget.evaluations,
        workers=budget.workers,
        control=control,
    )


def credible(bound: float | None, cost: float | None, notes: list[str]) -> float | None:
    """A bound above a legal cost is either rounding or wrong."""
    if bound is None or cost is None:
        return bound
    if math.isclose(bound, cost, rel_tol=1e-9 if bound > cost else _ROUNDING):  # sums drift a little
        return cost
    if bound > cost:
        notes.append(
            f"The method's bound of {bound:.10g} is above a legal cost, so it is wrong and left out."
        )
        return None
    return bound


def run_search(
    algorithm: Any,
    solution: Solution,
    search: Search,
    context: Context,
    method: Method | None = None,
    cost_of: Callable[[Solution], float] | None = None,
    trusts_bound: bool = True,
) -> Outcome:
    """Run an algorithm, and say what it found.

    Never raises, so that the caller can keep the best solution so far. The last two arguments are those of
    `Watch.begin`.
    """
    error = None
    try:
        if search.control.watch:
            search.control.watch.begin(search, cost_of, trusts_bound)
        algorithm.run(solution, search)
        search.offer(solution)
        if fault := recheck(search.best, context.neighborhoods):
            context.notes.append(fault)
        if method is not None and search.evaluations:
            context.notes += idle_guests(method, context)
    except KeyboardInterrupt:
        search.control.interrupted = True
    except Exception as raised:
        error = raised
    is_settled = search.bound >= (
        search.best.cost - 1e-9 * abs(search.best.cost) if search.best.legal else math.inf
    )
    return Outcome(
        best=search.best,
        bound=search.bound if math.isfinite(search.bound) else None,
        evaluations=search.evaluations,
        stopped="error" if error else _why_stopped(search),
        trace=[Point(*point) for point in search.control.trace],
        neighborhoods=_counts(context),
        notes=[
            note
            for note in dict.fromkeys(context.notes)
            if (search.bound == -math.inf or not note.startswith(_NO_BOUND))
            and not (is_settled and note.startswith(GAVE_UP))
        ],
        metrics=dict(context.metrics),
        error=error,
        weights=[weights for weights in context.weights if len(weights.names) > 1 and weights.seconds],
    )


def _why_stopped(search: Search) -> str:
    if search.control.interrupted:
        return "interrupted"
    if search.control.reason:
        return search.control.reason
    return "budget" if 0 in (search.seconds_left, search.evaluations_left) else "finished"


def _counts(context: Context) -> dict[str, Counts]:
    totals: dict[str, Counts] = {}
    for name, neighborhood in context.neighborhoods:
        tries, accepted, gain, seconds = totals.get(name, (0, 0, 0.0, 0.0))
        totals[name] = Counts(
            tries + neighborhood.tries,
            accepted + neighborhood.accepted,
            gain + neighborhood.gain,
            seconds + neighborhood.seconds,
        )
    return totals

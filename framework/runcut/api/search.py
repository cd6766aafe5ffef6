"""Running a method on a solution."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from runcut.api.budget import Budget
from runcut.api.instance import Overrides
from runcut.api.interrupts import Interrupted, stop_on_interrupt
from runcut.config import Method, load_method
from runcut.parts import AlgorithmPart, Context
from runcut_kernels import Algorithm, Random, Search, Solution
from runcut_kernels.search import Control

MethodLike = str | Path | Mapping[str, Any] | AlgorithmPart | Method

_NO_PROBLEM: Any = SimpleNamespace(name="any")  # finds the presets that suit every problem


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
    """What a search found. `stopped` is `budget`, `finished`, `interrupted` or `error`."""

    best: Any
    bound: float | None
    evaluations: int
    stopped: str
    trace: list[Point]
    neighborhoods: dict[str, Counts]
    notes: list[str]
    metrics: dict[str, float]
    error: Exception | None = None


def improve(
    solution: Solution,
    method: MethodLike | Algorithm,
    *,
    data: Any = None,
    set: Overrides | None = None,
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 1,
    workers: int | None = None,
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
    """
    budget, control, context = Budget.of(seconds, evaluations, workers, seed), Control(), Context(data)
    if not isinstance(method, Algorithm):
        method = context.build(load_method(_NO_PROBLEM, method, set).search)
    search = new_search(solution, Random(seed), budget, budget.seconds, control)
    with stop_on_interrupt(control):
        outcome = run_search(method, search.best.clone(), search, context)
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


def run_search(algorithm: Any, solution: Solution, search: Search, context: Context) -> Outcome:
    """Run an algorithm, and say what it found.

    Never raises, so that the caller can keep the best solution so far.
    """
    error = None
    try:
        algorithm.run(solution, search)
        search.offer(solution)
    except KeyboardInterrupt:
        search.control.interrupted = True
    except Exception as raised:
        error = raised
    return Outcome(
        best=search.best,
        bound=search.bound if math.isfinite(search.bound) else None,
        evaluations=search.evaluations,
        stopped="error" if error else _why_stopped(search),
        trace=[Point(*point) for point in search.control.trace],
        neighborhoods=_counts(context),
        notes=list(context.notes),
        metrics=dict(context.metrics),
        error=error,
    )


def _why_stopped(search: Search) -> str:
    if search.control.interrupted:
        return "interrupted"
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

"""Many runs reduced to the few points that a plot needs."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from runcut.report.runs import Floats, Run

POINTS = 60


def convergence(runs: Sequence[Run]) -> dict[str, Any]:
    """The quartiles of the best legal cost so far. A run that has none counts as infinitely dear."""
    traces = [run.progress() for run in runs]
    return {"seconds": _quartiles(traces, 0), "evaluations": _quartiles(traces, 1)}


def profile(values: Iterable[float]) -> list[list[float | None]]:
    """Steps of the percentage of `values` that are at most x. Infinite ones keep it below 100."""
    every = np.sort(list(values))
    steps = _thinned(np.unique(every[np.isfinite(every)]), 5 * POINTS)
    return [plain(steps), plain(100 * np.searchsorted(every, steps, side="right") / len(every))]


def earnings(runs: Iterable[Run]) -> dict[str, list[float | None]]:
    """Each neighbourhood's counts, summed."""
    totals: dict[str, Floats] = {}
    for run in runs:
        for name, counts in run.details.neighborhoods.items():
            totals[name] = totals.get(name, 0) + counts
    return {name: plain(counts) for name, counts in totals.items()}


def weights(runs: Iterable[Run]) -> list[list[Any]]:
    """For the first run that adapted its weights: each operator's name, the seconds and its percentages."""
    first = next((run.details.weights for run in runs if run.details.weights), [])
    return [[name, plain(seconds, 4), plain(100 * shares, 3)] for name, seconds, shares in first]


def plain(values: Iterable[float], digits: int = 9) -> list[float | None]:
    """Short in JSON, which has no infinity."""
    listed = values.tolist() if isinstance(values, np.ndarray) else values
    return [float(f"{value:.{digits}g}") if math.isfinite(value) else None for value in listed]


def _quartiles(traces: list[Floats], axis: int) -> list[list[float | None]]:
    """x and the median; then, for several runs, the lower and the upper quartile."""
    grid = _thinned(np.unique(np.concatenate([trace[:, axis] for trace in traces])), POINTS)
    held = [np.append(math.inf, t[:, 2])[np.searchsorted(t[:, axis], grid, side="right")] for t in traces]
    costs = np.sort(held, axis=0)
    last = len(traces) - 1
    rows = [last // 2, last // 4, last - last // 4] if last else [0]
    return [plain(grid, 4), *(plain(costs[row]) for row in rows)]


def _thinned(steps: Floats, most: int) -> Floats:
    """Half are spread by rank and half by value, so that both bursts and long quiet stretches show."""
    if len(steps) <= most:
        return steps
    by_rank = np.linspace(0, len(steps) - 1, most // 2).astype(int)
    by_value = np.searchsorted(steps, np.linspace(steps[0], steps[-1], most // 2))
    return steps[np.union1d(by_rank, by_value)]

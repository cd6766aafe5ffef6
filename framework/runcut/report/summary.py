"""One line of figures for each instance and method."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from runcut.report.figures import Figures
from runcut.report.figures import Line as Line
from runcut.report.formats import as_plain
from runcut.report.runs import Run, grouped

if TYPE_CHECKING:
    from rich.console import Console


@dataclass(frozen=True)
class Summary(Figures):
    """An experiment's figures, which can print themselves."""

    def print(self, console: "Console | None" = None) -> None:
        """Show the figures on a Rich console, by default the terminal."""
        from rich.console import Console

        (console or Console()).out(as_plain(self), highlight=False)


def summarise(runs: Sequence[Run], target: float) -> Summary:
    """A line for each instance and method. `target` is a percentage above the best known cost."""
    lines = []
    for methods in grouped(runs).values():
        every = [run for group in methods.values() for run in group]
        given = min((run.best_known for run in every if run.best_known is not None), default=None)
        known = min((run.cost for run in every if run.legal), default=None) if given is None else given
        horizon = max(run.seconds for run in every)
        lines += [_line(group, known, given is not None, target, horizon) for group in methods.values()]
    return Summary(lines, target, _notes(runs, lines, target))


def gap(cost: float | None, known: float | None) -> float | None:
    """How far a cost is above the best known, in per cent.

    It is None where that is zero and the cost is not.
    """
    if cost is None or known is None:
        return None
    return 100 * (cost - known) / abs(known) if known else (0.0 if cost == 0 else None)


def seconds_to_target(run: Run, known: float | None, target: float) -> float:
    """When a run first had a legal cost on target."""
    if known is None:
        return math.inf
    points = run.progress()
    reached = points[points[:, 2] <= known + (target / 100 + 1e-9) * abs(known)]
    return float(reached[0, 0]) if len(reached) else math.inf


def primal_integral(run: Run, known: float, horizon: float) -> float:
    """The primal gap of a run, summed over so many seconds (Berthold, 2013).

    That gap is 1 until there is a legal solution, and 0 from the best known cost on.
    """
    points = run.progress()
    costs = np.maximum(points[:, 2], known)
    gaps = np.minimum((costs - known) / np.maximum(np.maximum(np.abs(costs), abs(known)), 1e-300), 1)
    return float(np.diff(np.r_[0, np.minimum(points[:, 0], horizon), horizon]) @ np.r_[1, gaps])


def _line(runs: list[Run], known: float | None, given: bool, target: float, horizon: float) -> Line:
    costs = [run.cost for run in runs if run.legal]
    failed = sum(bool(run.error) for run in runs)
    best, mean = (min(costs), statistics.fmean(costs)) if costs else (None, None)
    times = [seconds_to_target(run, known, target) for run in runs]
    median = statistics.median_low(times)
    return Line(
        instance=runs[0].instance,
        method=runs[0].method,
        runs=len(runs),
        legal=len(costs),
        illegal=len(runs) - len(costs) - failed,
        failed=failed,
        best=best,
        mean=mean,
        stdev=statistics.stdev(costs) if len(costs) > 1 else None,
        worst=max(costs, default=None),
        best_known=known,
        best_known_given=given,
        best_gap=gap(best, known),
        mean_gap=gap(mean, known),
        on_target=sum(time < math.inf for time in times),
        seconds_to_target=median if median < math.inf else None,
        seconds=statistics.fmean(run.seconds for run in runs),
        primal_integral=None
        if known is None
        else statistics.fmean(primal_integral(run, known, horizon) for run in runs),
    )


def _notes(runs: Sequence[Run], lines: list[Line], target: float) -> list[str]:
    notes = [
        f"The target is {target:g}% above the best known cost. The time to it is the median of all runs, "
        "and is left out if fewer than half reached it.",
        "The primal integral sums the gap, from 1 with no legal solution to 0, over the instance's "
        "longest run.",
    ]
    if any(line.best_known is not None and not line.best_known_given for line in lines):
        notes.append("A best known cost marked * was not given: it is the best in this experiment.")
    if any(line.legal < line.runs for line in lines):
        notes.append("Figures in parentheses leave out illegal or failed runs, so they flatter the method.")
    if lost := sum(run.details.unreadable for run in runs):
        notes.append(
            f"No result.json could be read for {lost:,} of the runs, so they have no trace or counts."
        )
    return notes

"""How long runs will take."""

import math
import random
from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean
from typing import NamedTuple

from runcut.experiment.executors import executor
from runcut.experiment.runs import Report, Run

_PROBES = 5
_PROBE_SECONDS = 1.0


class Forecast(NamedTuple):
    """The expected time, if it is known, and what it rests on."""

    seconds: float | None
    basis: str


def forecast(runs: Sequence[Run], workers: int) -> Forecast:
    """From the time limit if that is all there is, and otherwise from brief trials of a few runs."""
    if not runs:
        return Forecast(0, "nothing is left to do")
    rounds = math.ceil(len(runs) / workers)
    if all(run.setup.evaluations is None for run in runs):
        return Forecast(
            rounds * fmean(run.setup.seconds or 0 for run in runs), "if every run uses its time limit"
        )
    lengths: list[float] = []
    limits = {run.folder: run.setup.seconds for run in runs}

    def keep(run: Run, report: Report) -> None:
        row = report.row
        budget = math.inf if run.setup.evaluations is None else run.setup.evaluations
        if row.stopped == "finished":
            lengths.append(row.seconds)
        elif row.evaluations:
            lengths.append(
                min(row.seconds * max(budget / row.evaluations, 1), limits[run.folder] or math.inf)
            )

    sample = random.Random(1).sample(runs, min(_PROBES, len(runs)))
    probes = [replace(run, setup=replace(run.setup, seconds=_PROBE_SECONDS)) for run in sample]
    with executor([], 1, None, "") as perform:
        perform(probes, keep)
    if not lengths:
        return Forecast(None, "no trial run made an evaluation")
    return Forecast(rounds * fmean(lengths), f"roughly, from brief trials of {len(lengths)} of the runs")

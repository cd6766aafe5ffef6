"""The checkers' and the methods' own figures, over the seeds."""

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence

from runcut.report.runs import Run, grouped
from runcut.tables import csv_text

_COLUMNS = ("instance", "method", "metric", "runs", "mean", "stdev", "least", "most")


def metrics_csv(runs: Sequence[Run]) -> str:
    """A row for each instance, method and metric, over the legal runs that have it."""
    rows = []
    for instance, methods in grouped(runs).items():
        for method, group in methods.items():
            found = defaultdict[str, list[float]](list)
            for run in (run for run in group if run.legal):
                for name, value in run.details.metrics.items():
                    found[name] += [value] * math.isfinite(value)
            rows += [(instance, method, name, *_figures(values)) for name, values in found.items() if values]
    table = [dict(zip(_COLUMNS, row, strict=True)) for row in rows]
    return csv_text(table) if table else ",".join(_COLUMNS) + "\n"


def _figures(values: list[float]) -> tuple[float | None, ...]:
    spread = statistics.stdev(values) if len(values) > 1 else None
    return len(values), statistics.fmean(values), spread, min(values), max(values)

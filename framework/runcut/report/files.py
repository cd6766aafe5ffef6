"""From an experiment's folder to the files that describe it."""

import math
from os import PathLike
from pathlib import Path

from runcut.errors import InputError
from runcut.io.folder import OutputFolder
from runcut.report.formats import as_csv, as_latex, as_markdown
from runcut.report.metrics import metrics_csv
from runcut.report.page import as_html
from runcut.report.runs import read_runs
from runcut.report.summary import Summary, summarise

FILES = ("summary.csv", "summary.md", "summary.tex", "report.html", "summary-metrics.csv")
"""The names of the files that `write_reports` writes."""


def write_reports(
    folder: str | PathLike[str], *, out: str | PathLike[str] | None = None, target: float = 1.0
) -> Summary:
    """Write `FILES` beside runs.csv, or to `out`. A run is on target within `target` % of the best known."""
    if not 0 <= target < math.inf:
        raise InputError(f"the target should be a percentage from 0 up, not {target:g}")
    runs = read_runs(Path(folder))
    output = OutputFolder(Path(out or folder), FILES)
    summary = summarise(runs, target)
    page = as_html(Path(folder).resolve().name, runs, summary)
    texts = as_csv(summary), as_markdown(summary), as_latex(summary), page, metrics_csv(runs)
    output.write(dict(zip(FILES, texts, strict=True)))
    return summary

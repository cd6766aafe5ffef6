"""The HTML report: one file, with its figures as JSON that the page draws on demand."""

import math
import statistics
from collections import Counter
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import numpy as np

from runcut.report import curves
from runcut.report.formats import HEADINGS, cells
from runcut.report.paired import compare
from runcut.report.runs import Groups, Run, grouped
from runcut.report.summary import Summary, gap, seconds_to_target

_Costs = dict[str, dict[str, float]]  # by method, then by instance


def as_html(title: str, runs: Sequence[Run], summary: Summary) -> str:
    """The text of report.html."""
    from jinja2 import Environment, PackageLoader, StrictUndefined

    pages = Environment(loader=PackageLoader("runcut.report"), autoescape=True, undefined=StrictUndefined)
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    failed = sum(bool(run.error) for run in runs)
    legal = sum(run.legal for run in runs)
    return pages.get_template("report.html").render(
        title=title,
        counts={"runs": len(runs), "legal": legal, "illegal": len(runs) - legal - failed, "failed": failed},
        summary=summary,
        data=page_data(runs, summary),
        plotly=(files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8"),
    )


def page_data(runs: Sequence[Run], summary: Summary) -> dict[str, Any]:
    """Users' names are values and never keys, to which JavaScript gives meanings."""
    groups = grouped(runs)
    known = {line.instance: line.best_known for line in summary.lines}
    medians: _Costs = {}
    by_method: dict[str, list[Run]] = {}
    for instance, methods in groups.items():
        for method, group in methods.items():
            medians.setdefault(method, {})[instance] = _median(group)
            by_method.setdefault(method, []).extend(group)
    ranks = _mean_ranks(groups, medians)
    scales = {instance: abs(cost) for instance, cost in known.items() if cost}
    return {
        "headings": HEADINGS,
        "lines": [cells(line) for line in summary.lines],
        "methods": [_method(by_method[name], rank, known, summary.target) for name, rank in ranks.items()],
        "instances": [_instance(name, methods, known[name]) for name, methods in groups.items()],
        "tests": compare({method: medians[method] for method in ranks}, scales),
        "troubles": [
            [run.instance, run.method, str(run.seed), "failed" if run.error else "illegal", _cause(run)]
            for run in runs
            if not run.legal
        ],
    }


def _median(runs: Sequence[Run]) -> float:
    return statistics.median(run.cost for run in runs)


def _cause(run: Run) -> str:
    return (run.error or run.details.violation)[:1000]


def _mean_ranks(groups: Groups, medians: _Costs) -> dict[str, float]:
    """Best first. Methods that tie on an instance share their ranks."""
    totals: dict[str, float] = dict.fromkeys(medians, 0.0)
    for instance, methods in groups.items():
        costs = [medians[method][instance] for method in methods]
        order = np.sort(costs)
        shared = (np.searchsorted(order, costs) + np.searchsorted(order, costs, side="right") + 1) / 2
        for method, rank in zip(methods, shared.tolist(), strict=True):
            totals[method] += rank / len(medians[method])
    return dict(sorted(totals.items(), key=lambda item: item[1]))


def _method(runs: list[Run], rank: float, known: dict[str, float | None], target: float) -> dict[str, Any]:
    found = [gap(run.cost, known[run.instance]) for run in runs]
    gaps = [math.inf if each is None else each for each in found]
    states = Counter("legal" if run.legal else "failed" if run.error else "illegal" for run in runs)
    return {
        "name": runs[0].method,
        "rank": rank,
        "runs": len(runs),
        "illegal": states["illegal"],
        "failed": states["failed"],
        "medianGap": curves.plain([statistics.median(gaps)])[0],
        "gaps": curves.plain(filter(math.isfinite, gaps), 5),
        "byGap": curves.profile(gaps),
        "byTime": curves.profile(seconds_to_target(run, known[run.instance], target) for run in runs),
    }


def _instance(name: str, methods: dict[str, list[Run]], known: float | None) -> dict[str, Any]:
    ranked = sorted(methods, key=lambda method: _median(methods[method]))
    return {
        "name": name,
        "known": known,
        "tests": compare({method: {run.seed: run.cost for run in methods[method]} for method in ranked}),
        "methods": [
            {
                "name": method,
                "runs": len(runs),
                "costs": [run.cost for run in runs if run.legal],
                "neighborhoods": list(curves.earnings(runs).items()),
                "weights": curves.weights(runs),
                **curves.convergence(runs),
            }
            for method, runs in methods.items()
        ],
    }

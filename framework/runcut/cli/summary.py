"""The lines that end `solve` and `check`: the verdict and the figures first, and then what else matters."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from runcut.cli.terminal import columns, number
from runcut.messages import by_weight, counted

if TYPE_CHECKING:
    from runcut import Result, Verdict

_SHOWN_VIOLATIONS = 10
_ENDINGS = {"target": ", until the target", "gap": ", until the gap", "patience": ", until it gained no more"}


def result_lines(result: "Result", details: bool = False) -> list[str]:
    """The summary of `solve`. With `details` it has every figure, and the neighbourhoods' counts."""
    search = result.search
    problem = result.instance.problem
    violations = [str(violation) for violation in result.violations]
    if (hidden := len(violations) - _SHOWN_VIOLATIONS) > 0:
        violations[_SHOWN_VIOLATIONS:] = [f"and {hidden:,} more, in result.json"]
    return [
        _headline(result.verdict) + _bound(result),
        *_metrics(result.metrics, None if details else problem.headline),
        f"{problem.name} by {result.method.name}, seed {result.budget.seed}: "
        f"{counted(search.evaluations, 'evaluation')} in {result.seconds:.1f} "
        f"s{_ENDINGS.get(search.stopped, '')}",
        *_section("Violations", violations),
        *_section("Notes", by_weight(result.notes)),
        *(_neighborhoods(result) if details else ()),
    ]


def verdict_lines(verdict: "Verdict", notes: Sequence[str], shown: Sequence[str] | None = None) -> list[str]:
    """The summary of `check`, with the metrics that are `shown`, or else all."""
    violations = _section("Violations", [str(violation) for violation in verdict.violations])
    return [
        _headline(verdict),
        *_metrics(verdict.metrics, shown),
        *violations,
        *_section("Notes", by_weight(notes)),
    ]


def _headline(verdict: "Verdict") -> str:
    count = len(verdict.violations)
    state = "Legal" if verdict.legal else f"NOT LEGAL: {counted(count, 'violation')}"
    return f"{state}." if verdict.cost is None else f"{state}. Cost {number(verdict.cost)}."


def _bound(result: "Result") -> str:
    if result.bound is None:
        return ""
    left_out = result.bound_covers[1]
    if result.gap == 0:
        return f" None is cheaper, leaving out {left_out}." if left_out else " Proved optimal."
    gap = "" if result.gap is None else f", gap {result.gap:.2%}"
    return f" Bound {number(result.bound)}{gap}{left_out and ', leaving out '}{left_out}."


def _metrics(metrics: Mapping[str, float], shown: Sequence[str] | None) -> list[str]:
    names = [name for name in shown if name in metrics] if shown else metrics
    return columns([(name.replace("_", " "), number(metrics[name])) for name in names])


def _section(title: str, lines: Sequence[str]) -> list[str]:
    return ["", title, *(f"  - {line}" for line in lines)] if lines else []


def _neighborhoods(result: "Result") -> list[str]:
    rows = [
        (name, f"{counts.tries:,}", f"{counts.accepted:,}", number(counts.gain), f"{counts.seconds:.2f}")
        for name, counts in result.search.neighborhoods.items()
    ]
    if not any(counts.tries for counts in result.search.neighborhoods.values()):
        return []
    return ["", *columns([("neighbourhood", "tries", "accepted", "gain", "seconds"), *rows])]

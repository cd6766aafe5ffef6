"""The lines that end `solve` and `check`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from runcut.cli.terminal import columns, number
from runcut.messages import counted

if TYPE_CHECKING:
    from runcut import Result, Verdict

_SHOWN_VIOLATIONS = 10
_ENDINGS = {"target": ", until the target", "gap": ", until the gap", "patience": ", until it gained no more"}


def result_lines(result: "Result") -> list[str]:
    """The summary of `solve`."""
    search, violations = result.search, [str(violation) for violation in result.violations]
    if (hidden := len(violations) - _SHOWN_VIOLATIONS) > 0:
        violations[_SHOWN_VIOLATIONS:] = [f"and {hidden:,} more, in result.json"]
    return [
        f"{result.instance.problem.name} by {result.method.name}, seed {result.budget.seed}: "
        f"{search.evaluations:,} evaluations in {result.seconds:.1f} s{_ENDINGS.get(search.stopped, '')}",
        _headline(result.verdict) + _bound(result),
        *_metrics(result.metrics),
        *_section("Violations", violations),
        *_section("Notes", result.notes),
        *_neighborhoods(result),
    ]


def verdict_lines(verdict: "Verdict", notes: Sequence[str]) -> list[str]:
    """The summary of `check`."""
    violations = _section("Violations", [str(violation) for violation in verdict.violations])
    return [_headline(verdict), *_metrics(verdict.metrics), *violations, *_section("Notes", notes)]


def _headline(verdict: "Verdict") -> str:
    count = len(verdict.violations)
    state = "Legal" if verdict.legal else f"NOT LEGAL: {counted(count, 'violation')}"
    return f"{state}." if verdict.cost is None else f"{state}. Cost {number(verdict.cost)}."


def _bound(result: "Result") -> str:
    if result.bound is None:
        return ""
    if result.gap == 0:
        return " Proved optimal."
    return f" Bound {number(result.bound)}" + ("." if result.gap is None else f", gap {result.gap:.2%}.")


def _metrics(metrics: Mapping[str, float]) -> list[str]:
    return columns([(name.replace("_", " "), number(value)) for name, value in metrics.items()])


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

"""Figures of a whole schedule that schedulers compare."""

from collections.abc import Iterable, Mapping
from itertools import accumulate


def most_at_once(spans: Iterable[tuple[float, float]]) -> tuple[float, float]:
    """How many of these spans overlap at the most, and from when. One may begin as another ends."""
    return highest_load((start, end, 1) for start, end in spans)


def highest_load(loads: Iterable[tuple[float, float, float]]) -> tuple[float, float]:
    """The highest sum at once of loads that each last from a start to an end, and from when."""
    steps = sorted(
        step for start, end, load in loads if end > start for step in ((start, load), (end, -load))
    )
    if not steps:
        return 0, 0
    sums = list(accumulate(change for _, change in steps))
    return max(sums), steps[sums.index(max(sums))][0]


def totals(figures: Iterable[Mapping[str, float]]) -> dict[str, float]:
    """The sum of each figure. All have the same names."""
    rows = list(figures)
    return {name: sum([row[name] for row in rows]) for name in (rows[0] if rows else ())}

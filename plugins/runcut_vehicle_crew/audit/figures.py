"""Figures of a whole schedule that schedulers compare."""

from collections.abc import Iterable
from itertools import accumulate


def most_at_once(spans: Iterable[tuple[float, float]]) -> tuple[int, float]:
    """How many of these spans overlap at the most, and from when. One may begin as another ends."""
    steps = sorted(step for start, end in spans if end > start for step in ((start, 1), (end, -1)))
    counts = list(accumulate(change for _, change in steps))
    return (most := max(counts), steps[counts.index(most)][0]) if steps else (0, 0)

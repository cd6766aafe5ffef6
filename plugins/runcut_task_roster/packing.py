"""How many drivers one day needs, by the linear relaxation of choosing whole days of work."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from runcut.colgen import fewest_chains
from runcut_kernels import ChainRules, Chains, Labelling, Random, Search, insert_greedily
from runcut_task_roster.bounds import daily_needs
from runcut_task_roster.instance import Instance

_MOST_TASKS = 120
_MOST_EVALUATIONS = 100_000  # beyond these, the time is better spent on the search

Spans = tuple[tuple[int, int], ...]


def packed_needs(data: Instance, stopped: Callable[[], bool] = lambda: False) -> list[int]:
    """`daily_needs`, raised where tasks do not pack well into days."""
    days = [tuple(sorted((t.start, t.end) for t in tasks if t.end > t.start)) for tasks in data.week]
    small = [spans for spans in dict.fromkeys(days) if 0 < len(spans) <= _MOST_TASKS]
    packed = {spans: _fewest_days(spans, data.rules.max_day) for spans in small if not stopped()}
    return [max(need, packed.get(days[day % 7], 0)) for day, need in enumerate(daily_needs(data))]


def _fewest_days(spans: Spans, room: int) -> int:
    days = Chains(_Days(spans, room))
    insert_greedily(days, range(len(spans)))
    return fewest_chains(days, Search(days, Random(), evaluations=_MOST_EVALUATIONS))


class _Days(ChainRules):
    """A chain is one driver's day, and costs 1. It holds `room` minutes of tasks that do not overlap."""

    def __init__(self, spans: Spans, room: int) -> None:
        super().__init__([start for start, _ in spans], [end for _, end in spans], unit=1)
        self.spans = spans
        self.room = room

    def cost(self, items: Sequence[int]) -> tuple[float, float]:
        own = [self.spans[item] for item in items]
        overlap = sum(max(a[1] - b[0], 0) for a, b in pairwise(own))
        return 1, overlap + max(sum(end - start for start, end in own) - self.room, 0)

    def labelling(self) -> Labelling:
        return _Minutes(self)


class _Minutes(Labelling):
    """A label's load is its minutes of work."""

    def __init__(self, days: _Days) -> None:
        super().__init__(days, [days.room], proves=True)
        self._spans = days.spans

    def steps(self, before: int | None, after: int | None, phase: int) -> list[tuple[float, int, int, int]]:
        if after is None:
            return [(1, 0, 0, 0)]
        return [(0, self._spans[after][1] - self._spans[after][0], 0, 0)]

    def dominance(self, one: Any, other: Any) -> float:
        return 0 if one[0] <= other[0] else math.inf

"""Lower bounds that hold for every legal roster, by counting."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from runcut_rostering.arrays import DutyArrays, Ints
from runcut_rostering.rules import Rules
from runcut_transit import DAY


@dataclass(frozen=True)
class Bounds:
    """Lower bounds: no legal roster has fewer `crews` or a lower `cost`."""

    crews: int
    cost: int
    by_group: dict[int, int]
    """The crews that each shift and kind needs in its busiest period."""


def bounds_of(coded: DutyArrays, rules: Rules) -> Bounds:
    """The bounds of an instance."""
    by_group: dict[int, int] = {}
    crews = [
        _chained(coded, rules, coded.on_day),
        *_days_off(coded, rules),
        *_sundays_after_splits(coded, rules),
    ]
    for period in np.unique(coded.period) if rules.same_shift else ():
        days = [
            own if weekday else own[:0]
            for own, weekday, at in zip(coded.on_day, coded.weekday, coded.period, strict=True)
            if at == period
        ]
        groups = np.unique(coded.group[np.concatenate(days)]).tolist()
        needs = {g: _chained(coded, rules, [own[coded.group[own] == g] for own in days]) for g in groups}
        by_group |= {group: max(need, by_group.get(group, 0)) for group, need in needs.items()}
        crews.append(sum(needs.values()))
    total = sum(coded.balance[own].sum() for own in coded.on_day) + coded.carried.sum()
    return Bounds(int(max(crews)), abs(int(total)), by_group)


def _chained(coded: DutyArrays, rules: Rules, days: list[Ints]) -> int:
    """The duties that leave a crew unrested at some moment, and the next day's that have begun by then."""
    most = max(map(len, days))
    for today, tomorrow in pairwise(days):
        ready = np.sort(coded.end[today]) + (rules.rest or 0) - DAY
        unrested = len(today) - np.searchsorted(ready, coded.start[tomorrow], "right")
        most = max(most, (unrested + np.arange(1, len(tomorrow) + 1)).max(initial=0))
    return int(most)


def _days_off(coded: DutyArrays, rules: Rules) -> list[int]:
    run, streak = rules.days_in_a_row, rules.sundays_in_a_row
    work = [len(own) for own in coded.on_day]
    sundays = np.flatnonzero(coded.sunday).tolist()
    bounds = []
    if run:
        bounds += [-(-sum(work[day : day + run + 1]) // run) for day in range(len(work) - run)]
    if not streak:
        return bounds
    for at in range(len(sundays) - streak):
        window = sundays[at : at + streak + 1]
        bounds.append(-(-sum(work[day] for day in window) // streak))
        if run and run <= 6:
            # Everyone is off once in each week after the first Sunday. Whoever works that Sunday is off
            # twice in the week of the next free one, which follows a Sunday at work.
            bounds.append(-(-sum(work[window[0] : window[-1] + 1]) // (6 * streak)))
    return bounds


def _sundays_after_splits(coded: DutyArrays, rules: Rules) -> list[int]:
    bounds = []
    for sunday in np.flatnonzero(coded.sunday) if rules.sunday_off_after_split else ():
        days = np.flatnonzero(coded.weekday & (coded.week == coded.week[sunday]))
        splits = max((coded.split[coded.on_day[day]].sum() for day in days), default=0)
        bounds.append(int(splits) + len(coded.on_day[sunday]))
    return bounds

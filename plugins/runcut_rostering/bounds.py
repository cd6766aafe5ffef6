"""Lower bounds that hold for every legal roster, by counting."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from runcut_rostering.arrays import DutyArrays, Ints
from runcut_rostering.instance import Instance
from runcut_rostering.patterns import fewest_patterns
from runcut_rostering.readers.crews import Crew
from runcut_rostering.rules import Rules
from runcut_transit import DAY, WEEK

_MOST_PAIRS = 10_000_000


@dataclass(frozen=True)
class Bounds:
    """Lower bounds: no legal roster has fewer `crews` or a lower `cost`."""

    crews: int
    cost: int
    by_team: dict[int, int]
    """The crews that each `team` needs in its busiest period."""
    clashes: list["Clash"]
    """Where duties that no crew could work in a row raise the bound."""


class Clash(NamedTuple):
    """No crew can work one of the `late` duties of a day and one of the next day's `early` ones.

    That takes `more` crews.
    """

    day: int
    late: Ints
    early: Ints
    more: int = 0

    @property
    def crews(self) -> int:
        """One for each of the duties."""
        return len(self.late) + len(self.early)


def team(family: Any, group: Any) -> Any:
    """One number for a family and a group. The group is -1 where crews may change theirs."""
    return 100 * family + group + 1


def bounds_of(coded: DutyArrays, instance: Instance) -> Bounds:
    """The bounds of an instance.

    With `normal_week`, that on the cost is for rosters with the fewest crews.
    """
    rules = instance.rules
    by_team = dict[int, int]()
    clashes = []
    crews = 0
    most = max([crew.max_hours or 0 for crew in instance.crews.values()] + [rules.max_week or WEEK])
    for family in range(len(coded.families)):
        own = [duties[coded.family[duties] == family] for duties in coded.on_day]
        counts = [
            *map(len, own),
            *_days_off(coded, own, rules),
            *_sundays_after_splits(coded, own, rules),
            *_weekends_off(own, instance),
            *_weeks(coded, own, rules, most),
        ]
        clash = _worst_clash(coded, rules, own + own[:1] * bool(rules.cycle))
        clashes += [clash._replace(more=clash.crews - max(counts))] * (clash.crews > max(counts))
        for period in np.unique(coded.period) if rules.same_shift else ():
            days = [
                duties if weekday else duties[:0]
                for duties, weekday, at in zip(own, coded.weekday, coded.period, strict=True)
                if at == period
            ]
            groups = np.unique(coded.group[np.concatenate(days)]).tolist()
            needs = {
                group: _worst_clash(
                    coded, rules, [duties[coded.group[duties] == group] for duties in days]
                ).crews
                for group in groups
            }
            by_team |= (
                {team(family, group): need for group, need in needs.items()}
                if rules.same_shift == "horizon"
                else {}
            )
            counts.append(sum(needs.values()))
        crews += (needed := int(max(clash.crews, *counts)))
        by_team |= (
            {} if rules.same_shift == "horizon" or len(coded.families) == 1 else {team(family, -1): needed}
        )
    return Bounds(crews, _cost(coded, instance, crews), by_team, clashes)


def _cost(coded: DutyArrays, instance: Instance, crews: int) -> int:
    if not instance.rules.normal_week:
        return abs(int(sum(coded.balance[own].sum() for own in coded.on_day) + coded.carried.sum()))
    if any(crew.hours or crew.leave for crew in instance.crews.values()) or any(
        duty.part_time for duty in coded.duties
    ):
        return 0
    weeks = [
        (
            sum(coded.worked[coded.on_day[day]].sum() for day in days),
            instance.normal(Crew(""), days, False) or 0,
        )
        for days in instance.weeks
    ]
    return int(sum(abs(worked - crews * normal) for worked, normal in weeks))


def _worst_clash(coded: DutyArrays, rules: Rules, days: list[Ints]) -> Clash:
    """The duties that leave a crew unrested at some moment, and the next day's that have begun by then."""
    worst = max((Clash(day, own, own[:0]) for day, own in enumerate(days)), key=lambda clash: clash.crews)
    for day, (today, tomorrow) in enumerate(pairwise(days)):
        today = today[np.argsort(coded.end[today], kind="stable")]
        rested = np.searchsorted(coded.end[today] + (rules.rest or 0) - DAY, coded.start[tomorrow], "right")
        sizes = len(today) - rested + np.arange(1, len(tomorrow) + 1)
        if sizes.max(initial=0) > worst.crews:
            worst = Clash(day, today[rested[sizes.argmax()] :], tomorrow[: sizes.argmax() + 1])
        if rules.start_drift is not None and 0 < len(today) * len(tomorrow) <= _MOST_PAIRS:
            worst = max(worst, _unlinked(coded, rules, day, today, tomorrow), key=lambda clash: clash.crews)
    return worst


def _unlinked(coded: DutyArrays, rules: Rules, day: int, today: Ints, tomorrow: Ints) -> Clash:
    """The most duties of two days with no link among them, from a largest matching (Kőnig's theorem)."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    links = coded.start[tomorrow] + DAY - coded.end[today, None] >= (rules.rest or 0)
    links &= abs(coded.start[tomorrow] - coded.start[today, None]) <= rules.start_drift
    partners = maximum_bipartite_matching(csr_array(links), "row")
    reached = ~np.isin(np.arange(len(today)), partners)
    before = None
    while not np.array_equal(reached, before):  # type: ignore[arg-type]
        before = reached.copy()
        reached[partners[links[reached].any(axis=0)]] = True
    return Clash(day, today[reached], tomorrow[~links[reached].any(axis=0)])


def _weeks(coded: DutyArrays, own: list[Ints], rules: Rules, max_week: int) -> Iterator[int]:
    """Each week's duties, hours and driving, over the most that one crew can have."""
    weeks = [[own[day] for day in np.flatnonzero(coded.week == week)] for week in np.unique(coded.week)]
    driven = [int(coded.driving[np.concatenate(days)].sum()) for days in weeks]
    for days, driving in zip(weeks, driven, strict=True):
        duties = np.concatenate(days)
        yield -(-len(duties) // (rules.days_a_week or 7))
        yield -(-int(coded.worked[duties].sum()) // max_week) * bool(rules.max_week)
        yield -(-driving // rules.max_week_driving) if rules.max_week_driving else 0
        if len(days) == 7 and (rules.cycle == "repeat" or (rules.days_off_together or 0) > 1):
            yield len(fewest_patterns(tuple(map(len, days)), rules))
    for a, b in pairwise(driven * (1 + bool(rules.cycle))) if rules.max_fortnight_driving else ():
        yield -(-(a + b) // (rules.max_fortnight_driving or 1))


def _days_off(coded: DutyArrays, duties: list[Ints], rules: Rules) -> list[int]:
    run = rules.days_in_a_row
    streak = rules.sundays_in_a_row
    weeks = 2 + max((run or 0) // 7, streak or 0) if rules.cycle else 1
    work = [len(own) for own in duties] * weeks
    sundays = np.flatnonzero(np.tile(coded.sunday, weeks)).tolist()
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


def _weekends_off(duties: list[Ints], instance: Instance) -> Iterator[int]:
    """In any so many weekends and one more, each crew is off once."""
    most = instance.rules.weekends_in_a_row or 0
    days = instance.horizon.days
    needs = [
        max((len(duties[day]) for day in week if days[day].of_week >= 5), default=0)
        for week in instance.weeks
    ]
    needs *= most + 1 if instance.rules.cycle else 1
    for first in range(len(needs) - most) if most else ():
        yield -(-sum(needs[first : first + most + 1]) // most)


def _sundays_after_splits(coded: DutyArrays, duties: list[Ints], rules: Rules) -> list[int]:
    bounds = []
    for sunday in np.flatnonzero(coded.sunday) if rules.sunday_off_after_split else ():
        days = np.flatnonzero(coded.weekday & (coded.week == coded.week[sunday]))
        splits = max((coded.split[duties[day]].sum() for day in days), default=0)
        bounds.append(int(splits) + len(duties[sunday]))
    return bounds

"""Phases 1 and 2: the weekday duties of each shift and kind go to the fewest crews, who then trade weeks."""

import time
from collections import defaultdict

import numpy as np

from runcut.exact import IntegerModel
from runcut_kernels import Search
from runcut_rostering.encoding import OFF, EncodedInstance, Ints
from runcut_rostering.native.placement import deal, put
from runcut_rostering.native.roster import Roster
from runcut_rostering.search.construction import pinned_roster, place_or_hire, unplaced
from runcut_transit import DAY

_MOST_LINKS = 300_000  # in one model; a larger group is placed greedily

Pair = tuple[tuple[int, ...], tuple[int, ...]]
"""A group's duties on a weekday and on the next."""


def weekday_roster(
    instance: EncodedInstance, search: Search, deadline: float | None, modelled: bool = True
) -> Roster:
    """A roster of the weekday duties only. SCIP stops at `deadline`, a time of `time.monotonic`."""
    coded = instance.encoding
    follows: dict[int, dict[int, int]] = defaultdict(dict)
    days = np.flatnonzero(coded.weekday).tolist()
    for group in np.unique(coded.group) if modelled else ():
        own = {
            day: tuple(coded.on_day[day][coded.group[coded.on_day[day]] == group].tolist()) for day in days
        }
        pairs = {day: (own[day - 1], own[day]) for day in days if own.get(day - 1) and own[day]}
        links = _fewest_crews(instance, list(dict.fromkeys(pairs.values())), search, deadline)
        for day, pair in pairs.items():
            follows[day] |= links.get(pair, {})
    roster = pinned_roster(coded)
    for day in days:
        waiting = set(unplaced(coded, roster, day))
        for crew, before in enumerate(roster.grid[:, day - 1].tolist() if follows[day] else []):
            duty = follows[day].get(before)
            if duty in waiting and roster.grid[crew, day] == OFF and put(roster, crew, day, duty):
                put(roster, crew, day, OFF)
        place_or_hire(coded, roster, day, unplaced(coded, roster, day))
    roster.rescore()
    return roster


def _fewest_crews(
    instance: EncodedInstance, pairs: list[Pair], search: Search, deadline: float | None
) -> dict[Pair, dict[int, int]]:
    """Which duty follows which. Crews are alike, so the model links duties and does not name crews."""
    coded = instance.encoding
    model = IntegerModel()
    if not 0 < sum(len(today) * len(tomorrow) for today, tomorrow in pairs) <= _MOST_LINKS:
        return {}
    most = max(len(today) + len(tomorrow) for today, tomorrow in pairs)
    crews = model.add_variables([1], upper=most)[0]
    arcs: dict[Pair, tuple[Ints, Ints, np.ndarray]] = {}
    for pair in pairs:
        today, tomorrow = (np.array(duties, dtype=np.int32) for duties in pair)
        rests = coded.start[tomorrow] + DAY - coded.end[today, None]
        tails, heads = np.nonzero(rests >= (instance.rules.rest or 0))
        links = np.array(model.add_variables(np.zeros(len(tails))), dtype=int)
        for ends in (tails, heads):
            for end in np.unique(ends):
                model.add_row(links[ends == end], upper=1)
        model.add_row([crews, *links], lower=len(today) + len(tomorrow))
        arcs[pair] = today[tails], tomorrow[heads], links
    seconds = None if deadline is None else max(deadline - time.monotonic(), 0)
    values = model.solve(seconds=seconds, should_stop=search.stopped).values
    if values is None:
        return {}
    return {
        pair: dict(np.column_stack([tails, heads])[values[links] > 0.5].tolist())
        for pair, (tails, heads, links) in arcs.items()
    }


def exchange_weeks(instance: EncodedInstance, roster: Roster) -> None:
    """Let pairs of crews exchange whole weeks where that evens their hours.

    In each group the crew furthest over its hours meets the one furthest under, and so on inwards.
    """
    coded = instance.encoding
    groups = coded.groups_of(roster.grid)
    balances = roster.balances
    weeks = [np.flatnonzero(coded.week == week) for week in np.unique(coded.week)]
    for group in np.unique(groups):
        crews = sorted(np.flatnonzero(groups == group).tolist(), key=balances.__getitem__)
        for pair in zip(crews[: len(crews) // 2], reversed(crews), strict=False):
            for week in weeks:
                _exchange_if_closer(roster, list(pair), week[0], week[-1] + 1)


def _exchange_if_closer(roster: Roster, pair: list[int], first: int, stop: int) -> None:
    faults = roster.violation
    apart = np.ptp(roster.balances[pair])
    deal(roster, pair, pair[::-1], first, stop)
    if roster.violation > faults or np.ptp(roster.balances[pair]) >= apart:
        deal(roster, pair, pair[::-1], first, stop)

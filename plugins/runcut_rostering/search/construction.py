"""Giving out duties one by one, to crews that are there or to new ones."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from runcut_rostering.encoding import OFF, Encoding
from runcut_rostering.native.placement import place
from runcut_rostering.native.roster import Roster


def pinned_roster(coded: Encoding) -> Roster:
    """A row for each named crew, with its pinned duties only."""
    return Roster(coded.row_rules, np.maximum(coded.needs[: coded.named], OFF), np.arange(coded.named))


def unplaced(coded: Encoding, roster: Roster, day: int) -> list[int]:
    """The day's duties that no crew has."""
    return np.setdiff1d(coded.on_day[day], roster.grid[:, day]).tolist()


def completed(coded: Encoding, roster: Roster) -> Roster:
    """Places every duty that no crew has, without adding a fault."""
    for day in range(len(coded.on_day)):
        if duties := unplaced(coded, roster, day):
            place_or_hire(coded, roster, day, duties)
    drop_idle(coded, roster)
    if coded.weekends_by_turns:
        _free_weekends(coded, roster, coded.weekends_by_turns)
    return roster


def _free_weekends(coded: Encoding, roster: Roster, in_a_row: int) -> None:
    """A rota needs a line with its weekend off after so many with work. New lines take a weekday each."""
    grid = roster.grid.copy()
    works = (grid[:, 5:] != OFF).any(axis=1)
    families = np.where(grid != OFF, coded.family[grid], -1).max(axis=1)
    is_free = coded.needs[roster.who] < 0
    lines = []
    for family in np.unique(families[works]):
        own = families == family
        for _ in range(-(-np.sum(own & works) // in_a_row) - np.sum(own & ~works)):
            spare = (grid != OFF) & is_free & (own & ((grid != OFF).sum(axis=1) > 1))[:, None]
            if not spare[:, :5].any():
                break
            crew = spare[:, :5].sum(axis=1).argmax()
            day = spare[crew].argmax()
            lines.append(np.where(np.arange(7) == day, grid[crew], OFF))
            grid[crew, day] = OFF
    if lines:
        who = [*roster.who, *absent(coded, roster), *[coded.named] * len(lines)]
        roster.replace(np.vstack([grid, *lines]), who[: len(grid) + len(lines)], roster.after)


def place_or_hire(coded: Encoding, roster: Roster, day: int, duties: Sequence[int]) -> None:
    """Give each duty to a crew that can take it without a fault, or else to a new one."""
    if left := place(roster, day, duties, np.arange(roster.size)):
        size = roster.size
        hire(roster, [*absent(coded, roster), *[coded.named] * len(left)])
        place(roster, day, left, np.arange(size, roster.size))
        keep = (np.arange(roster.size) < size) | (roster.grid != OFF).any(axis=1)
        roster.keep(keep)


def force(roster: Roster, cells: Iterable[tuple[int, int]], order: Sequence[int]) -> None:
    """Places each (day, duty) where it does the least harm. There must be a free crew for each."""
    by_day = defaultdict(list)
    for day, duty in sorted(cells):
        by_day[day].append(duty)
    for day, duties in by_day.items():
        place(roster, day, duties, np.roll(order, day * len(order) // 7), force=True)
    roster.rescore()


def absent(coded: Encoding, roster: Roster) -> list[int]:
    """The named crews that have no row."""
    return np.setdiff1d(np.arange(coded.named), roster.who).tolist()


def hire(roster: Roster, who: Sequence[int]) -> None:
    """Add an empty row for each of these profiles."""
    empty = np.full((len(who), roster.grid.shape[1]), OFF)
    roster.replace(np.vstack([roster.grid, empty]), [*roster.who, *who], roster.after)


def drop_idle(coded: Encoding, roster: Roster) -> None:
    """Remove the rows of crews without duties. Named ones stay while unnamed ones are needed."""
    keep = (roster.grid != OFF).any(axis=1)
    everyone = coded.use_all or (roster.who[keep] == coded.named).any()
    roster.keep(keep)
    if everyone:
        hire(roster, absent(coded, roster))

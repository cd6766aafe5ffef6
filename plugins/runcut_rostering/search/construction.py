"""Giving out duties one by one, to crews that are there or to new ones."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from runcut_rostering.encoding import OFF, Encoding
from runcut_rostering.native.placement import place
from runcut_rostering.native.roster import Roster

_WEDNESDAY = 2
_MOST_GIVERS = 40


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
    """Before each line that works one weekend too many, put a new one into its rota, with one weekday."""
    for crew in range(roster.size):
        if not _works_too_many_weekends(roster, crew, in_a_row):
            continue
        grid = roster.grid.copy()
        who = roster.who.tolist()
        after = roster.after.tolist()
        violation = roster.violation
        longer = [len(grid) if own == crew else own for own in after] + [crew]
        newcomer = next(iter(absent(coded, roster)), coded.named)
        for giver, day in _spare_weekdays(coded, roster, crew):
            trial = np.vstack([grid, np.where(np.arange(7) == day, grid[giver], OFF)])
            trial[giver, day] = OFF
            roster.replace(trial, [*who, newcomer], longer)
            if roster.violation < violation:
                break
            roster.replace(grid, who, after)


def _works_too_many_weekends(roster: Roster, crew: int, in_a_row: int) -> bool:
    before = np.argsort(roster.after)
    lines = [crew]
    for _ in range(in_a_row):
        lines.append(before[lines[-1]])
    return bool((roster.grid[lines, 5:] != OFF).any(axis=1).all())


def _spare_weekdays(coded: Encoding, roster: Roster, crew: int) -> list[list[int]]:
    """Some (row, day) of a crew's kind of work that begin or end a run of days, the midweek ones first."""
    grid = roster.grid
    works = grid != OFF
    families = np.where(works, coded.family[grid], -1).max(axis=1)
    may_give = (families == families[crew]) & (works.sum(axis=1) > 1)
    is_inside_a_run = np.roll(works, 1, axis=1) & np.roll(works, -1, axis=1)
    is_spare = works & ~is_inside_a_run & (coded.needs[roster.who] < 0) & may_give[:, None]
    cells = np.argwhere(is_spare[:, :5]).tolist()
    return sorted(cells, key=lambda cell: abs(cell[1] - _WEDNESDAY))[:_MOST_GIVERS]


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

"""All that is known before the search."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any, Self

from runcut import EDITION, InputError, Row, Source
from runcut.messages import some
from runcut.tables import Record, clock, csv_text, is_workbook, nearest, tables_in
from runcut_rostering.readers.crews import Crew, CrewReader, crew_tables
from runcut_rostering.readers.duties import DayDuty, Duty, duties_of, read_duties
from runcut_rostering.readers.horizon import Horizon
from runcut_rostering.readers.leave import leave_rows
from runcut_rostering.rules import Rules
from runcut_transit.readers import by_name

_CREW_TABLES = ("crews", "leave", "history", "wishes", "pins")
_MOST_A_DAY = 10_000
_MOST_CELLS = 1_000_000


@dataclass(frozen=True)
class Instance:
    """The days, their duties and the named crews."""

    rules: Rules
    horizon: Horizon
    duties: list[dict[str, Duty]]
    """For each day, by name."""
    crews: dict[str, Crew]
    fixed: bool
    """Whether only the named crews may work."""

    @classmethod
    def read(cls, source: Source, rules: Rules) -> Self:
        """Read and validate a folder, a workbook or a `RosterInput`."""
        return cls(rules, *_read(source, rules))

    @cached_property
    def weeks(self) -> list[list[int]]:
        """The days of each week. The first and the last may be short."""
        return [
            list(days) for _, days in groupby(range(self.rules.days), lambda day: self.horizon.days[day].week)
        ]

    def normal(self, crew: Crew, days: Sequence[int], part_time: bool) -> int | None:
        """A crew's normal minutes in these days of one week, in proportion to those without leave."""
        whole = crew.hours or (self.rules.part_time_week if part_time else self.rules.normal_week)
        return None if whole is None else whole * sum(day not in crew.leave for day in days) // 7


@dataclass(frozen=True)
class RosterInput:
    """The input of `rostering` as objects, for `runcut.InMemory`. `crews` is a folder or workbook.

    `wishes` and `pins` are further rows of those tables, where the crews have none of their own for the day.
    """

    duties: Sequence[DayDuty]
    crews: Path | None = None
    wishes: Sequence[Row] = ()
    pins: Sequence[Row] = ()

    def files(self) -> dict[str, str]:
        """The same input as the files of a folder."""
        people: dict[str, Any] = crew_tables(self.crews, may_pin=True) if self.crews else {}
        for name, rows in (("wishes", self.wishes), ("pins", self.pins)):
            people |= (
                {name: [dict.fromkeys(rows[0], "") | dict(row) for row in (*people.get(name, ()), *rows)]}
                if rows
                else {}
            )
        times = [{"start": clock(duty.start), "end": clock(duty.end)} for duty in self.duties]
        duties = [duty._asdict() | own for duty, own in zip(self.duties, times, strict=True)]
        blank = [
            column for column in DayDuty._field_defaults if all(row[column] in (None, "") for row in duties)
        ]
        duties = [{column: cell for column, cell in row.items() if column not in blank} for row in duties]
        return {f"{name}.csv": csv_text(rows) for name, rows in (people | {"duties": duties}).items()}


def check_crews(place: Path, rules: Rules, first_day: datetime.date | None, may_pin: bool = False) -> None:
    """Raise `InputError` for a fault in the crews, leave, history or wishes of a folder or workbook."""
    named_crews(place, rules, first_day, may_pin)


def named_crews(
    place: Path, rules: Rules, first_day: datetime.date | None, may_pin: bool = False
) -> CrewReader:
    """What such a place says of its `crews`, but for their pins, and whether the list is `fixed`."""
    leave_rows(place, [], EDITION)
    crew_tables(place, may_pin)
    reader = CrewReader(rules, Horizon(rules, first_day), [{}] * rules.days)
    reader.read(place, [])
    return reader


def _read(source: Source, rules: Rules) -> tuple[Horizon, list[dict[str, Duty]], dict[str, Crew], bool]:
    place: Path | None = source.path
    if isinstance(source.content, RosterInput):
        place, by_type = source.content.crews, duties_of(source.content.duties, rules)
    else:
        by_type = read_duties(place or source.path, rules, source.notes, source.edition)
    horizon = Horizon(rules, source.date)
    horizon.require(by_type, rules, source.notes)
    duties = [by_type.get(day.type, {}) for day in horizon.days]
    reader = CrewReader(rules, horizon, duties, source.edition)
    if place:
        reader.read(place, source.notes)
    if isinstance(source.content, RosterInput):
        reader.wish([Record.of(row, "wishes.csv") for row in source.content.wishes])
        reader.pin([Record.of(row, "pins.csv") for row in source.content.pins], source.notes)
    if place and place.is_file() and not is_workbook(place):
        beside = [table.path.name for table in tables_in(place.parent) if nearest(table.name, _CREW_TABLES)]
        source.notes += [f"Only {place.name} is read. To use {some(beside)} too, give the folder."] * bool(
            beside
        )
    rows = max(len(reader.crews), *map(len, duties))
    if rows > _MOST_A_DAY or rows * rules.days > _MOST_CELLS:
        raise InputError(
            f"needs a grid of {rows:,} crews by {rules.days} days, and the limits are {_MOST_A_DAY:,} crews "
            f"and {_MOST_CELLS:,} cells. Roster fewer days at a time, or each depot alone",
            place,
        )
    return horizon, duties, by_name(reader.crews), reader.fixed

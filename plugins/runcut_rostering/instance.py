"""All that is known before the search."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any, Self

from runcut import InputError, Row, Source
from runcut.messages import some
from runcut.tables import Record, clock, csv_text, is_workbook, nearest, read_named, tables_in
from runcut_rostering.readers.crews import Crew, CrewReader, crew_tables
from runcut_rostering.readers.duties import DayDuty, Duty, duties_of, read_duties
from runcut_rostering.readers.horizon import Horizon
from runcut_rostering.readers.leave import leave_rows
from runcut_rostering.rules import Rules
from runcut_transit.readers import by_name

_CREW_TABLES = ("crews", "leave", "history", "wishes", "pins", "picks")
_MOST_A_DAY = 30_000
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
    posted: dict[str, dict[int, Duty]]
    """The lines that the crews pick from, by name and day, if they are given."""

    @classmethod
    def read(cls, source: Source, rules: Rules) -> Self:
        """Read and validate a folder, a workbook or a `RosterInput`."""
        given = source.content if isinstance(source.content, RosterInput) else None
        place = given.crews if given else source.path
        by_type = duties_of(given.duties, rules) if given else read_duties(source.path, rules, source.notes)
        horizon = Horizon(rules, source.date)
        horizon.require(by_type, rules, source.notes)
        duties = [by_type.get(day.type, {}) for day in horizon.days]
        reader = CrewReader(rules, horizon, duties)
        if place:
            reader.read(place, source.notes)
            source.notes += _unread_neighbours(place)
        if given:
            reader.wish([Record.of(row, "wishes.csv") for row in given.wishes])
            reader.pin([Record.of(row, "pins.csv") for row in given.pins])
        _require_size(max(len(reader.crews), *map(len, duties)), rules.days, place)
        settled = reader.rules.for_calendar(not horizon.offset, reader.have_history)
        if rules.cycle == "auto" and rules.days == 7 and not settled.cycle:
            source.notes.append(
                "The roster follows a history or starts in midweek, so it is dated and need not repeat."
            )
        posted = _posted_lines(place, reader) if place else {}
        return cls(settled, horizon, duties, by_name(reader.crews), reader.fixed, posted)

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
        duties = []
        for duty in self.duties:
            cells = duty._asdict() | {"start": clock(duty.start), "end": clock(duty.end), "pay": ""}
            duties.append(cells | {f"pay_{item}": minutes for item, minutes in duty.pay})
        blank = [
            column for column in DayDuty._field_defaults if all(row[column] in (None, "") for row in duties)
        ]
        duties = [{column: cell for column, cell in row.items() if column not in blank} for row in duties]
        return {f"{name}.csv": csv_text(rows) for name, rows in (people | {"duties": duties}).items()}


def named_crews(
    place: Path, rules: Rules, first_day: datetime.date | None, may_pin: bool = False
) -> CrewReader:
    """What such a place says of its `crews`, but for their pins, and whether the list is `fixed`."""
    leave_rows(place, [])
    crew_tables(place, may_pin)
    reader = CrewReader(rules, Horizon(rules, first_day), [{}] * rules.days)
    reader.read(place, [])
    return reader


def _posted_lines(place: Path, reader: CrewReader) -> dict[str, dict[int, Duty]]:
    """The table `lines`, which may be an earlier roster.csv."""
    rows = read_named(place, "lines", ["line", "day", "duty"], aliases={"line": ["crew"]}, others=True) or []
    lines: dict[str, dict[int, Duty]] = {}
    for row in rows if any(reader.duties) else ():
        day = row.parse("day", reader.horizon.parse)
        if not 0 <= day < reader.rules.days or row["duty"] not in reader.duties[day]:
            raise row.error(f"there is no duty '{row['duty']}' on day {day + 1}")
        line = lines.setdefault(row.get("crew") or row.text("line"), {})
        if line.setdefault(day, duty := reader.duties[day][row["duty"]]) != duty:
            raise row.error(f"the line has another duty on day {day + 1}")
    for crew in reader.crews.values():
        for pick in (pick for pick in crew.picks if pick.line and pick.line not in lines):
            cause = f"crew '{crew.name}' picks {pick.text}, which the table 'lines' does not have"
            raise InputError(f"{cause}. Copy the posted roster.csv to lines.csv", place)
    return lines


def _unread_neighbours(place: Path) -> list[str]:
    if not place.is_file() or is_workbook(place):
        return []
    beside = [table.path.name for table in tables_in(place.parent) if nearest(table.name, _CREW_TABLES)]
    return [f"Only {place.name} is read. To use {some(beside)} too, give the folder."] if beside else []


def _require_size(crews: int, days: int, place: Path | None) -> None:
    if crews > _MOST_A_DAY or crews * days > _MOST_CELLS:
        raise InputError(
            f"needs a grid of {crews:,} crews by {days} days, and the limits are {_MOST_A_DAY:,} crews "
            f"and {_MOST_CELLS:,} cells. Roster fewer days at a time, or each depot alone",
            place,
        )

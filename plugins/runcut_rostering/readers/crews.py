"""Named crews: their list, leave and pinned duties, and what the period before left them with."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from runcut import EDITION, InputError
from runcut.messages import suggest
from runcut.tables import Record, fold, keyed, parse_integer, parse_minutes, read_named, unread_columns
from runcut_rostering.readers.duties import Duty
from runcut_rostering.readers.horizon import Horizon
from runcut_rostering.readers.leave import leave_rows
from runcut_rostering.rules import KINDS, Rules
from runcut_transit import SUNDAY, WEEKDAYS
from runcut_transit.readers import Spelling, refuse_leave_columns

_REACH = 4  # days, over which a duty may run
HISTORY = (
    *("last_day", "last_end", "days_in_a_row", "balance"),
    *("last_sunday_off", "last_split", "week_shift", "week_kind"),
)


@dataclass(frozen=True)
class History:
    """What a crew brings into the roster.

    Its days are negative: -1 is the eve of the roster.
    """

    last_day: int | None = None
    last_end: int = 0
    days_in_a_row: int = 0
    balance: int = 0
    last_sunday_off: int | None = None
    last_split: int | None = None
    week_group: tuple[int, str] | None = None
    """The shift and kind of the weekdays so far, if the roster starts in midweek."""


@dataclass
class Crew:
    """A named crew: the `shifts` that it may work, its days `away`, its pins and its history."""

    name: str
    shifts: frozenset[int] | None = None
    away: set[int] = field(default_factory=set)
    pins: dict[int, Duty] = field(default_factory=dict)
    history: History = History()
    leave: set[int] = field(default_factory=set)
    """The days into which no duty of another day may reach either. They may lie just outside the roster."""


def crew_tables(place: Path) -> dict[str, list[Record]]:
    """The tables crews, leave and history of a folder or workbook that has no duties, and so no pins."""
    if not place.exists():
        raise InputError("there is no such folder or workbook", place)
    tables = {name: read_named(place, name, ["crew"], others=True) for name in ("crews", "leave", "history")}
    if tables["crews"] is None and not any(tables.values()):
        raise InputError("should be a folder or workbook with the table crews, leave or history", place)
    if read_named(place, "pins", ["crew"], others=True):
        raise InputError(
            "has pins, but a plan makes its duties anew. Remove them, and pin duties afterwards with "
            "`runcut solve rostering`",
            place,
        )
    return {name: rows for name, rows in tables.items() if rows}


class CrewReader:
    """Reads the named crews of a roster with these days and duties."""

    def __init__(
        self, rules: Rules, horizon: Horizon, duties: Sequence[Mapping[str, Duty]], edition: int = EDITION
    ) -> None:
        self.rules, self.horizon, self.duties, self._edition = rules, horizon, duties, edition
        self.crews: dict[str, Crew] = {}
        self.fixed = False
        """Whether there is a list, to which no crew may be added."""

    def read(self, place: Path, notes: list[str]) -> None:
        """Read the tables crews, history, leave and pins of a folder or workbook."""
        columns = ["crew", "days_off", "shifts", *HISTORY]
        listed = read_named(place, "crews", columns[:1], columns[1:], others=True)
        notes += unread_columns(listed or [], columns)
        if self._edition > 1:
            refuse_leave_columns(listed or [], columns, "Name it 'days_off', or put it in the table 'leave'")
        if listed == []:
            raise InputError("the table 'crews' names no crew. Fill it in, or remove it", place)
        self.fixed = listed is not None
        for row in keyed(listed or [], "crew").values():
            shifts = row.parse("shifts", self._shifts) if row["shifts"] else None
            away = row.parse("days_off", self._days, set[int]())
            self.crews[row["crew"]] = Crew(row["crew"], shifts, away, history=self._history(row))
        for row in keyed(self._rows(place, "history", ["crew"], HISTORY), "crew").values():
            if self.fixed and row["crew"] not in self.crews:
                notes.append(f"Crew '{row['crew']}' has a history but is not on the list, so it is left out.")
                continue
            crew = self.crews.setdefault(row["crew"], Crew(row["crew"]))
            if crew.history != History():
                raise row.error(f"crew '{crew.name}' has a history in the table 'crews' too. Keep one")
            crew.history = self._history(row)
        for row in self._spelled(leave_rows(place, notes, self._edition)):
            first = row.parse("from", self.horizon.parse)
            last = row.parse("to", self.horizon.parse, first)
            if last < first:
                raise row.error("the leave ends before it begins")
            self._crew(row).away.update(range(max(first, 0), min(last + 1, self.rules.days)))
            if self._edition > 1:
                self._crew(row).leave.update(range(max(first, -1), min(last + 1, self.rules.days + _REACH)))
        self._pin(self._rows(place, "pins", ["crew", "day", "duty"]), notes)

    def _rows(
        self, place: Path, name: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> list[Record]:
        return self._spelled(read_named(place, name, required, optional) or [])

    def _spelled(self, rows: list[Record]) -> list[Record]:
        """The rows, with each crew spelled as an earlier table has it."""
        spell = Spelling(self.crews, ())
        for row in rows:
            row["crew"] = row.parse("crew", spell)
        return rows

    def _crew(self, row: Record) -> Crew:
        name = row.text("crew")
        if name not in self.crews:
            raise row.error(f"crew '{name}' is not in 'crews' or 'history'. {suggest(name, self.crews)}")
        return self.crews[name]

    def _pin(self, rows: list[Record], notes: list[str]) -> None:
        taken = set()
        for row in rows:
            crew, day, name = self._crew(row), row.parse("day", self.horizon.parse), row.text("duty")
            if not 0 <= day < self.rules.days:
                notes.append("Pins on days outside the roster are left out.")
                continue
            if name not in self.duties[day]:
                raise row.error(f"there is no duty '{name}' on day {day + 1}")
            if (day, name) in taken:
                raise row.error(f"duty '{name}' is pinned twice on day {day + 1}")
            if day in crew.pins or day in crew.away:
                raise row.error(f"crew '{crew.name}' is off, or has another pin, on day {day + 1}")
            taken.add((day, name))
            crew.pins[day] = self.duties[day][name]

    def _shifts(self, text: str) -> frozenset[int]:
        return frozenset(parse_integer(word, 1, self.rules.shifts) for word in _words(text))

    def _days(self, text: str) -> set[int]:
        days: set[int] = set()
        for word in _words(text):
            named = [at for at, name in enumerate(WEEKDAYS) if fold(word) in (name, name[:3])]
            if named:
                days.update(at for at, day in enumerate(self.horizon.days) if day.of_week in named)
            elif not any(map(str.isdigit, word)):
                raise ValueError("is not a list of days. Write dates, day numbers or names, as in Sat Sun")
            else:
                days.add(self.horizon.parse(word))
        return days & set(range(self.rules.days))

    def _history(self, row: Record) -> History:
        run = row.integer("days_in_a_row", 0, low=0, high=10_000)
        last_day, last_end = self._past(row, "last_day"), row.clock("last_end", 0)
        if last_day is None and (row["last_end"] or run):
            last_day = -1
        if run and last_day != -1:
            raise row.error("has days in a row, but its last day is not the eve of the roster. Check --date")
        sunday = self._past(row, "last_sunday_off")
        if sunday is not None and (sunday + self.horizon.offset) % 7 != SUNDAY:
            raise row.error(f"'{row['last_sunday_off']}' in column 'last_sunday_off' is not a Sunday")
        group = None
        if row["week_shift"] or row["week_kind"]:
            if fold(row["week_kind"]) not in KINDS:
                raise row.error(f"column 'week_kind' must be one of {', '.join(KINDS)}")
            group = row.integer("week_shift", low=1, high=self.rules.shifts), fold(row["week_kind"])
        balance = row.parse("balance", _signed_minutes, 0)
        return History(last_day, last_end, run, balance, sunday, self._past(row, "last_split"), group)

    def _past(self, row: Record, column: str) -> int | None:
        day = row.parse(column, self.horizon.parse) if row[column] else None
        if day is not None and not -9000 < day < 0:
            raise row.error(f"'{row[column]}' in column '{column}' is not in the years before the roster")
        return day


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,;|]+", text)


def _signed_minutes(text: str) -> int:
    size = parse_minutes(text.removeprefix("+").removeprefix("-").removeprefix("\N{MINUS SIGN}").strip())
    if size > 1_000_000:
        raise ValueError("is beyond the limit of 1,000,000 minutes")
    return -size if text[0] in "-\N{MINUS SIGN}" else size

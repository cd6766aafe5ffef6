"""Named crews: their list, leave and pinned duties, and what the period before left them with."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from runcut import InputError
from runcut.messages import suggest
from runcut.tables import (
    Record,
    fold,
    keyed,
    nearest,
    parse_integer,
    parse_minutes,
    parse_number,
    read_named,
    unread_columns,
)
from runcut_rostering.readers.duties import Duty
from runcut_rostering.readers.horizon import Horizon
from runcut_rostering.readers.leave import leave_rows
from runcut_rostering.readers.picks import Pick, read_pick
from runcut_rostering.rules import KINDS, Rules
from runcut_transit import DAY, SUNDAY, WEEK, WEEKDAYS
from runcut_transit.readers import Spelling, refuse_leave_columns

_WISH_PRICE = 60
_REACH = 4  # days, over which a duty may run
HISTORY = (
    *("last_day", "last_end", "days_in_a_row", "balance"),
    *("last_sunday_off", "last_split", "week_shift", "week_kind"),
)
WEEKLY_HISTORY = (
    "last_start",
    "last_duty",
    "rested",
    "week_days",
    "week_worked",
    "week_driving",
    "last_week_driving",
    "last_worked",
    "last_driving",
    "week_long",
    "weekends_worked",
)
_TERMS = ("hours", "max_hours", "depots", "buses", "seniority")
_TABLES = ("crews", "leave", "history", "wishes", "pins", "picks", "lines")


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
    last_start: int | None = None
    last_duty: str = ""
    rested: int | None = None
    """When its last weekly rest ended, in minutes from the roster's start."""
    week_days: int = 0
    week_worked: int = 0
    week_driving: int = 0
    last_week_driving: int = 0
    last_worked: int = 0
    last_driving: int = 0
    week_long: bool = False
    """Whether the week so far has a long duty."""
    weekends_worked: int = 0
    """In a row, up to the last weekend that began before the roster."""

    def overflow(self, rules: Rules, first_weekday: int) -> int:
        """The minutes by which the last duty reaches into the roster's first calendar week."""
        is_counted = rules.calendar_weeks and first_weekday == 0 and self.last_day == -1
        return max(self.last_end - DAY, 0) * is_counted

    def was_night_work(self, rules: Rules) -> bool:
        """Whether the last duty began at night, or worked past midnight."""
        return self.last_end > DAY or (self.last_start is not None and rules.is_night(self.last_start))

    @property
    def rest_ended(self) -> int:
        """`rested`, or else the start of its last run of duties."""
        first_day = (self.last_day or 0) + 1 - max(self.days_in_a_row, 1)
        return first_day * DAY + (self.last_start or 0) if self.rested is None else self.rested


class Wish(NamedTuple):
    """A day off, some `shifts` or a `duty`, and what it costs to be denied that."""

    price: int
    shifts: frozenset[int] = frozenset()
    duty: str = ""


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
    hours: int | None = None
    max_hours: int | None = None
    depots: frozenset[str] | None = None
    buses: frozenset[str] | None = None
    wishes: dict[int, Wish] = field(default_factory=dict)
    seniority: int | None = None
    """1 picks first."""
    picks: list[Pick] = field(default_factory=list)
    """In order of preference."""

    def may_work(self, duty: Duty) -> bool:
        """Whether its depots and bus types allow a duty."""
        return duty.depot in (self.depots or [duty.depot]) and duty.buses <= (self.buses or duty.buses)


def crew_tables(place: Path, may_pin: bool = False) -> dict[str, list[Record]]:
    """The tables about crews of a folder or workbook that has no duties.

    Pins need duties that keep their names.
    """
    if not place.exists():
        raise InputError("there is no such folder or workbook", place)
    tables = {name: read_named(place, name, ["crew"], others=True) for name in _TABLES}
    if tables["crews"] is None and not any(tables.values()):
        raise InputError(
            "should be a folder or workbook with the table crews, leave, history or wishes", place
        )
    if tables["pins"] and not may_pin:
        raise InputError(
            "has pins, but a plan makes its duties anew. Remove them, or keep an earlier plan's duties with "
            "--start",
            place,
        )
    return {name: rows for name, rows in tables.items() if rows}


class CrewReader:
    """Reads the named crews of a roster with these days and duties."""

    def __init__(self, rules: Rules, horizon: Horizon, duties: Sequence[Mapping[str, Duty]]) -> None:
        self.rules = rules
        self.horizon = horizon
        self.duties = duties
        self.crews: dict[str, Crew] = {}
        self.fixed = False
        """Whether there is a list, to which no crew may be added."""

    @property
    def have_history(self) -> bool:
        """Whether any crew brings something into the roster."""
        return any(crew.history != History() for crew in self.crews.values())

    def has_plans(self, name: str, day: int) -> bool:
        """Whether a crew is away on a day, or has a wish for it."""
        return name in self.crews and (day in self.crews[name].away or day in self.crews[name].wishes)

    def read(self, place: Path, notes: list[str]) -> None:
        """Read the tables crews, history, leave, wishes and pins of a folder or workbook."""
        past = HISTORY + WEEKLY_HISTORY
        columns = ["crew", "days_off", "shifts", *past, *_TERMS]
        listed = read_named(place, "crews", columns[:1], columns[1:], others=True)
        notes += unread_columns(listed or [], columns)
        refuse_leave_columns(listed or [], columns, "Name it 'days_off', or put it in the table 'leave'")
        if listed == []:
            raise InputError("the table 'crews' names no crew. Fill it in, or remove it", place)
        self.fixed = listed is not None
        for row in keyed(listed or [], "crew").values():
            shifts = row.parse("shifts", self._shifts) if row["shifts"] else None
            away = row.parse("days_off", self._days, set[int]())
            self.crews[row["crew"]] = Crew(row["crew"], shifts, away, history=self._history(row))
            self._read_terms(self.crews[row["crew"]], row)
        for row in keyed(self._rows(place, "history", ["crew"], past), "crew").values():
            if self.fixed and row["crew"] not in self.crews:
                notes.append(f"Crew '{row['crew']}' has a history but is not on the list, so it is left out.")
                continue
            crew = self.crews.setdefault(row["crew"], Crew(row["crew"]))
            if crew.history != History():
                raise row.error(f"crew '{crew.name}' has a history in the table 'crews' too. Keep one")
            crew.history = self._history(row)
        for row in self._spelled(leave_rows(place, notes)):
            self._read_leave(row)
        self.wish(self._rows(place, "wishes", ["crew", "day", "wish"], ["price"]))
        self.pin(self._rows(place, "pins", ["crew", "day", "duty"]))
        self._read_picks(self._rows(place, "picks", ["crew", "pick"], ["rank"]))
        self.rules = self.rules.for_calendar(not self.horizon.offset, self.have_history)
        if self.rules.cycle:
            self._fit_cycle(place)

    def _read_leave(self, row: Record) -> None:
        first = row.parse("from", self.horizon.parse)
        last = row.parse("to", self.horizon.parse, first)
        days = self.rules.days
        if last < first:
            raise row.error("the leave ends before it begins")
        if not row["to"] and first < 0:
            raise row.error(
                "the leave begins before the roster, and has no end. Give its last day under 'to'"
            )
        if last < -1 or first > days:  # A duty may reach into the day before or after.
            span = f"{self.horizon.date(0)} to {self.horizon.date(days - 1)}" if self.horizon.start else ""
            raise row.error(
                f"the leave lies outside the roster, which has the days 1 to {days}{span and ', '}{span}. "
                "Correct its dates or --date, or remove the row"
            )
        self._crew(row).away.update(range(max(first, 0), min(last + 1, days)))
        self._crew(row).leave.update(range(max(first, -1), min(last + 1, days + _REACH)))

    def _read_picks(self, rows: list[Record]) -> None:
        for row in sorted(rows, key=lambda row: row.integer("rank", 1 << 30, low=1)):
            crew = self._crew(row)
            if crew.seniority is None:
                raise row.error(f"crew '{crew.name}' picks, and so needs its seniority in the table 'crews'")
            crew.picks.append(read_pick(row, self.duties, self._days, self._shifts))

    def _read_terms(self, crew: Crew, row: Record) -> None:
        if row["hours"] and not self.rules.normal_week:
            raise row.error("its own 'hours' take the place of the rule normal_week, which is not set")
        crew.hours, crew.max_hours = (
            row.parse(key, _weekly) if row[key] else None for key in ("hours", "max_hours")
        )
        crew.seniority = row.integer("seniority", low=0) if row["seniority"] else None
        given = [duty for own in self.duties for duty in own.values()]
        if row["depots"] and given and not any(duty.depot for duty in given):
            raise row.error("it names depots, but the duties have no column 'depot'")
        if row["buses"] and given and not any(duty.buses for duty in given):
            raise row.error("it names bus types, but the duties have no column 'buses'")
        for key, known in (
            ("depots", {duty.depot for duty in given}),
            ("buses", {bus for duty in given for bus in duty.buses}),
        ):
            if row[key]:
                setattr(crew, key, own := frozenset(map(Spelling(known, ()), _words(row[key]))))
                if known and not own & known and (near := nearest(min(own), known)):
                    raise row.error(f"no duty has '{min(own)}' under {key}. Did you mean '{near}'?")

    def _fit_cycle(self, place: Path) -> None:
        if self.have_history:
            cause = "gives the crews a history, but with `cycle` each week follows the roster's own"
            raise InputError(
                f"{cause}. Give --set cycle=auto for a dated roster, or remove the history", place
            )
        for crew in self.crews.values():
            own = crew.shifts or crew.hours or crew.max_hours or crew.depots or crew.buses
            if own and self.rules.cycle == "rotate":
                raise InputError(
                    f"crew '{crew.name}' has terms of its own, but in a rota every crew works every line. "
                    "Use cycle: repeat",
                    place,
                )

    def wish(self, rows: list[Record]) -> None:
        """Give crews these wishes. Unless there is a list, they may name new crews."""
        for row in rows:
            if not self.fixed:
                self.crews.setdefault(row.text("crew"), Crew(row["crew"]))
            crew = self._crew(row)
            (word, _, rest) = row.text("wish").partition(" ")
            price = row.integer("price", _WISH_PRICE, low=0, high=100_000)
            if fold(word) not in ("off", "shift", "duty") or (fold(word) == "off") == bool(rest):
                raise row.error(f"a wish is 'off', as 'shift 1 2' or as 'duty 14', and not '{row['wish']}'")
            shifts = (
                row.parse("wish", lambda text: self._shifts(text.partition(" ")[2]))
                if fold(word) == "shift"
                else frozenset()
            )
            for day in row.parse("day", self._days):
                if day in crew.wishes:
                    raise row.error(f"crew '{crew.name}' has another wish for day {day + 1}")
                crew.wishes[day] = Wish(price, shifts, rest.strip() if fold(word) == "duty" else "")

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

    def pin(self, rows: list[Record]) -> None:
        """Give crews these pins."""
        taken = {(day, duty.name) for crew in self.crews.values() for day, duty in crew.pins.items()}
        for row in rows if any(self.duties) else ():
            crew = self._crew(row)
            day = row.parse("day", self.horizon.parse)
            name = row.text("duty")
            if not 0 <= day < self.rules.days:
                raise row.error(f"'{row['day']}' is outside the roster's {self.rules.days} days")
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
        if not days <= set(range(self.rules.days)):
            raise ValueError(
                f"names a day outside the roster's {self.rules.days}. Correct it or --date, or remove it"
            )
        return days

    def _history(self, row: Record) -> History:
        run = row.integer("days_in_a_row", 0, low=0, high=10_000)
        last_day = self._past(row, "last_day")
        last_end = row.clock("last_end", 0)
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
        rested = -row.minutes("rested") if row["rested"] else None
        sums = [row.minutes(key, 0) for key in ("week_worked", "week_driving", "last_week_driving")]
        if (any(sums[:2]) or row.integer("week_days", 0)) and not self.horizon.offset:
            raise row.error(
                "has work in the roster's first week, but the roster starts on a Monday. Check --date"
            )
        start = row.clock("last_start") if row["last_start"] else None
        if start is not None and row["last_end"] and last_end < start:
            last_end += DAY
        return History(
            last_day=last_day,
            last_end=last_end,
            days_in_a_row=run,
            balance=balance,
            last_sunday_off=sunday,
            last_split=self._past(row, "last_split"),
            week_group=group,
            last_start=start,
            last_duty=row["last_duty"],
            rested=rested,
            week_days=row.integer("week_days", 0, low=0, high=6),
            week_worked=sums[0],
            week_driving=sums[1],
            last_week_driving=sums[2],
            last_worked=row.minutes("last_worked", 0),
            last_driving=row.minutes("last_driving", 0),
            week_long=row.flag("week_long", False),
            weekends_worked=row.integer("weekends_worked", 0, low=0, high=10_000),
        )

    def _past(self, row: Record, column: str) -> int | None:
        day = row.parse(column, self.horizon.parse) if row[column] else None
        if day is not None and not -9000 < day < 0:
            raise row.error(f"'{row[column]}' in column '{column}' is not in the years before the roster")
        return day


def _weekly(text: str) -> int:
    """No week has so few minutes, so a small number means hours."""
    minutes = (
        60 * parse_number(text, 0, 168)
        if ":" not in text and "h" not in text.lower() and len(text.replace(",", ".").split(".")[0]) < 3
        else parse_minutes(text)
    )
    if not 0 < minutes <= WEEK:
        raise ValueError("does not fit in a week")
    return round(minutes)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\s,;|]+", text)


def _signed_minutes(text: str) -> int:
    size = parse_minutes(text.removeprefix("+").removeprefix("-").removeprefix("\N{MINUS SIGN}").strip())
    if size > 1_000_000:
        raise ValueError("is beyond the limit of 1,000,000 minutes")
    return -size if text[0] in "-\N{MINUS SIGN}" else size

"""The days of a roster. They count from 0 here, and from 1 in files."""

import datetime
import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import accumulate, pairwise
from zoneinfo import ZoneInfo

from runcut import InputError
from runcut.tables import fold, parse_date, parse_integer
from runcut_rostering.rules import Rules
from runcut_transit import DAY, SUNDAY, WEEKDAYS


@dataclass(frozen=True)
class Day:
    """A day of the roster. `of_week` counts from Monday, and `week` from the roster's first."""

    type: str
    """Folded, and empty on a day without duties."""
    of_week: int
    week: int
    is_weekday: bool
    """Monday to Friday, except for holidays with a day type that no such day has."""

    @property
    def is_sunday(self) -> bool:
        """Whether it is a Sunday, whatever its type."""
        return self.of_week == SUNDAY


class Horizon:
    """The roster's days, from the date `start` or else from a Monday."""

    def __init__(self, rules: Rules, start: datetime.date | None) -> None:
        self.start = start
        self.offset = start.weekday() if start else 0
        if start and not 1900 <= start.year <= 9000:
            raise InputError(f"the date {start} is not between the years 1900 and 9000")
        if rules.cycle in ("repeat", "rotate") and self.offset:
            raise InputError(
                f"a week that repeats or rotates begins on a Monday, and {start} is none", "--date"
            )
        usual = [fold(name or "") for name in rules.week]
        holidays = {self._holiday(day): fold(name or "") for day, name in rules.holidays.items()}
        for name in rules.holidays:
            if name.isdecimal() and len(name) < 5 and int(name) > rules.days:
                raise InputError(f"holidays: day {name} is beyond the roster's {rules.days} days")
        self.types = {*usual, *holidays.values()} - {""}
        self._lost = self._minutes_lost(rules)
        self.days: list[Day] = []
        for day in range(rules.days):
            week, of_week = divmod(day + self.offset, 7)
            kind = holidays.get(day, usual[of_week])
            self.days.append(Day(kind, of_week, week, of_week < 5 and kind in usual[:5]))

    def midnight(self, day: int) -> int:
        """The real minutes from the start of day 0 to that of a day.

        The autumn's extra hour is not counted.
        """
        return day * DAY - self._lost[day] if 0 <= day < len(self._lost) else day * DAY

    @property
    def loses_time(self) -> bool:
        """Whether the clocks go forward."""
        return any(self._lost)

    def _minutes_lost(self, rules: Rules) -> list[int]:
        """By day, in all since the eve of the roster.

        A day's times count from twelve hours before its noon.
        """
        if not (self.start and rules.time_zone):
            return []
        dates = [self.start + datetime.timedelta(day) for day in range(-1, rules.days)]
        noons = [
            datetime.datetime.combine(date, datetime.time(12), ZoneInfo(rules.time_zone)) for date in dates
        ]
        lengths = (round(after.timestamp() - noon.timestamp()) // 60 for noon, after in pairwise(noons))
        return list(accumulate(max(DAY - length, 0) for length in lengths))

    def parse(self, text: str) -> int:
        """A date or a day's number, which may lie outside the roster: day 0 is the eve of day 1."""
        if text.isdecimal() and len(text) < 5:
            return int(text) - 1
        if re.fullmatch(r"[+-]?\d{1,4}([.,]0+)?", text.strip()):
            return parse_integer(text.strip()) - 1
        date = parse_date(text)
        if self.start is None:
            raise ValueError("is a date, but the roster has none. Give its first day as --date")
        return (date - self.start).days

    def date(self, day: int) -> str:
        """A day's ISO date, or nothing if the roster has no dates."""
        return (self.start + datetime.timedelta(day)).isoformat() if self.start else ""

    def heading(self, day: int) -> str:
        """The day's column in the grid, as "Mon 1"."""
        return f"{WEEKDAYS[self.days[day].of_week][:3].title()} {self.date(day) or day + 1}"

    def require(self, given: Collection[str], rules: Rules, notes: list[str]) -> None:
        """Compare the day types that have duties with the calendar's, to catch a misspelt one."""
        unknown = sorted(set(given) - self.types)
        empty = sorted({day.type for day in self.days} - set(given) - {""})
        if unknown and empty:
            raise InputError(
                f"no day has the type '{unknown[0]}', and no duty has the type '{empty[0]}'. Give each day "
                "its type with the rules `week` and `holidays`, or null if it has no duties"
            )
        if strange := sorted(set(empty) - {fold(name or "") for name in rules.week}):
            raise InputError(f"holidays: no duty has the type '{strange[0]}'. Write null for no duties")
        if not any(day.type in given for day in self.days):
            raise InputError("no day of the roster has any duties")
        notes += [f"No day has the type '{name}', so its duties are left out." for name in unknown]
        notes += [f"The day type '{name}' has no duties, so everyone is off then." for name in empty]

    def _holiday(self, text: str) -> int:
        try:
            return self.parse(text)
        except ValueError as error:
            raise InputError(f"holidays: '{text}' {error}") from None

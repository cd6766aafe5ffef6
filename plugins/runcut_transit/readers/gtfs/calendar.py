"""Which services run on which dates."""

import datetime
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from runcut import InputError
from runcut.tables import Record
from runcut_transit.model.days import WEEKDAYS
from runcut_transit.readers.gtfs.archive import Archive, by_id

T = TypeVar("T")
_HORIZON_DAYS = 3660


class _Pattern(NamedTuple):
    first: datetime.date
    last: datetime.date
    weekdays: list[bool]

    def covers(self, date: datetime.date) -> bool:
        return self.first <= date <= self.last and self.weekdays[date.weekday()]


_NEVER = _Pattern(datetime.date.max, datetime.date.min, [False] * 7)


class Doubt(NamedTuple):
    """A faulty row, which leaves it open whether a service runs on the dates that `readings` differ on."""

    service: str
    readings: tuple[_Pattern, _Pattern]
    error: InputError


class Calendar:
    """calendar.txt with the exceptions of calendar_dates.txt. Faulty rows become `doubts`."""

    def __init__(self, archive: Archive) -> None:
        self._patterns: dict[str, _Pattern] = {}
        self._exceptions: dict[datetime.date, dict[str, bool]] = {}
        self.doubts: list[Doubt] = []
        weekly = archive.rows_if_any("calendar.txt", ["service_id", *WEEKDAYS, "start_date", "end_date"])
        by_id(weekly, "service_id")
        for row in weekly:
            self._add_pattern(row)
        for row in archive.rows_if_any("calendar_dates.txt", ["service_id", "date", "exception_type"]):
            self._add_exception(row)
        if not self._patterns and not self._exceptions:
            if self.doubts:
                raise self.doubts[0].error
            raise InputError("has no dates: it needs calendar.txt or calendar_dates.txt", archive.path)

    def _add_pattern(self, row: Record) -> None:
        faults: list[InputError] = []

        def reading(first: datetime.date, last: datetime.date, runs: bool) -> _Pattern:
            """The row, with these in place of its faulty cells."""
            days = [_read(partial(row.flag, day, False), runs, faults) for day in WEEKDAYS]
            start = _read(partial(row.date, "start_date"), first, faults)
            return _Pattern(start, _read(partial(row.date, "end_date"), last, faults), days)

        most = reading(datetime.date.min, datetime.date.max, True)
        least = reading(datetime.date.max, datetime.date.min, False) if faults else most
        earlier = self._patterns.setdefault(row["service_id"], least)
        if fault := next(iter(faults), row.fault):
            self.doubts.append(Doubt(row["service_id"], (earlier, most), fault))

    def _add_exception(self, row: Record) -> None:
        service = row["service_id"]
        date = None
        try:
            date = row.date("date")
            runs = row.sound().integer("exception_type", low=1, high=2) == 1
            if self._exceptions.setdefault(date, {}).setdefault(row.text("service_id"), runs) != runs:
                raise row.error(f"service {service} is both added and removed on {date}")
        except InputError as error:
            only = _Pattern(date, date, [True] * 7) if date else _NEVER
            self.doubts.append(Doubt(service, (_NEVER, only), error))

    def doubts_on(self, date: datetime.date) -> list[Doubt]:
        """The faulty rows that bear on a date."""
        settled = self._exceptions.get(date, {})
        return [
            doubt
            for doubt in self.doubts
            if doubt.readings[0].covers(date) != doubt.readings[1].covers(date)
            and (doubt.readings[0] is _NEVER or doubt.service not in settled)
        ]

    def known(self) -> set[str]:
        """Every service that either file names."""
        return set(self._patterns).union(*self._exceptions.values())

    def services(self, date: datetime.date) -> set[str]:
        """The services that run on `date`."""
        weekly = {service: pattern.covers(date) for service, pattern in self._patterns.items()}
        return {service for service, runs in (weekly | self._exceptions.get(date, {})).items() if runs}

    def totals(self, weights: Mapping[str, int]) -> dict[datetime.date, int]:
        """For each date in order, the sum of the weights of its services, where that is not zero.

        Feeds write "for ever" as a far year, so only the ten years after each start, the ten before each
        end and the exceptions are listed. Every other date repeats one of those.
        """
        patterns = {service: self._patterns[service] for service in weights if service in self._patterns}
        days = self._days(list(patterns.values()))
        weekday = (days - 1) % 7
        totals = np.zeros(len(days), dtype=np.int64)
        for service, (first, last, weekdays) in patterns.items():
            span = slice(*np.searchsorted(days, [first.toordinal(), last.toordinal() + 1]))
            totals[span] += np.array(weekdays)[weekday[span]] * weights[service]
        by_date = dict(zip(map(datetime.date.fromordinal, days.tolist()), totals.tolist(), strict=True))
        for date, changes in self._exceptions.items():
            for service, runs in changes.items():
                usual = patterns.get(service, _NEVER).covers(date)
                by_date[date] += (runs - usual) * weights.get(service, 0)
        return {date: total for date, total in by_date.items() if total}

    def _days(self, patterns: list[_Pattern]) -> np.ndarray:
        listed = np.zeros(datetime.date.max.toordinal() + 1, dtype=bool)
        for first, last in {(pattern.first.toordinal(), pattern.last.toordinal()) for pattern in patterns}:
            listed[first : min(last + 1, first + _HORIZON_DAYS)] = True
            listed[max(first, last - _HORIZON_DAYS) : last + 1] = True
        listed[[date.toordinal() for date in self._exceptions]] = True
        return np.flatnonzero(listed)


def _read(getter: Callable[[], T], otherwise: T, faults: list[InputError]) -> T:
    try:
        return getter()
    except InputError as error:
        faults.append(error)
        return otherwise

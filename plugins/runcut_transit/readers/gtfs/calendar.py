"""Which services run on which dates."""

import datetime
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from runcut import InputError
from runcut_transit.model.days import WEEKDAYS
from runcut_transit.readers.gtfs.archive import Archive, by_id

_HORIZON_DAYS = 3660


class _Pattern(NamedTuple):
    first: datetime.date
    last: datetime.date
    weekdays: list[bool]

    def covers(self, date: datetime.date) -> bool:
        return self.first <= date <= self.last and self.weekdays[date.weekday()]


_NEVER = _Pattern(datetime.date.max, datetime.date.min, [False] * 7)


class Calendar:
    """calendar.txt with the exceptions of calendar_dates.txt."""

    def __init__(self, archive: Archive) -> None:
        weekly = archive.rows_if_any("calendar.txt", ["service_id", *WEEKDAYS, "start_date", "end_date"])
        self._patterns = {
            service: _Pattern(
                row.date("start_date"), row.date("end_date"), [row.flag(day, False) for day in WEEKDAYS]
            )
            for service, row in by_id(weekly, "service_id").items()
        }
        self._exceptions: dict[datetime.date, dict[str, bool]] = {}
        for row in archive.rows_if_any("calendar_dates.txt", ["service_id", "date", "exception_type"]):
            service, date = row.text("service_id"), row.date("date")
            runs = row.integer("exception_type", low=1, high=2) == 1
            if self._exceptions.setdefault(date, {}).setdefault(service, runs) != runs:
                raise row.error(f"service {service} is both added and removed on {date}")
        if not self._patterns and not self._exceptions:
            raise InputError("has no dates: it needs calendar.txt or calendar_dates.txt", archive.path)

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

"""The weeks to plan, and its distinct service days."""

import datetime
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby

from runcut import InputError
from runcut.messages import some
from runcut_transit import WEEKDAYS
from runcut_transit.readers import Days
from runcut_vehicle_crew import Rules

Dates = list[datetime.date]


def dates_from(monday: datetime.date, weeks: int = 1) -> Dates:
    """The dates of some weeks."""
    return [monday + datetime.timedelta(day) for day in range(7 * weeks)]


def service_days(days: Days, monday: datetime.date, weeks: int, notes: list[str]) -> dict[str, Dates]:
    """The dates that run the same timed trips, by name. A date that has none gets a note."""
    if not 1900 <= monday.year < 9000:
        raise InputError(f"the week of {monday} is not between the years 1900 and 9000. Give another --week")
    running = {date: days.running(date) for date in dates_from(monday, weeks)}
    if not any(running.values()):
        raise days.no_service(monday)
    timed = days.timed(frozenset().union(*running.values()))
    if not timed:
        cause = f"has no timed stops for the trips in the week of {monday}, which may all be on demand"
        raise InputError(f"{cause}. Give another --week", days.path)
    alike: dict[frozenset[str], Dates] = {}
    for date, trips in running.items():
        dates = alike.setdefault(trips & timed, []) if trips & timed else []
        # The first date of a service day gets this note with its timetable.
        untimed = sorted(trips - timed - (running[dates[0]] if dates else frozenset()))
        if untimed and (dates or not trips & timed):
            notes.append(f"Left out {date:%A}'s trips that are on demand or lack times: {some(untimed)}.")
        dates.append(date)
    return _named(alike.values(), weeks)


def split_by_rules(days: dict[str, Dates], rules: Rules, weeks: int) -> dict[str, tuple[Dates, Rules]]:
    """The service days, cut where `by_day` gives their dates different rules, each with its own."""
    odd = holidays(days)
    by_date = {date: rules.on(date, date in odd) for dates in days.values() for date in dates}
    alike: dict[tuple[str, str], Dates] = {}
    for name, dates in days.items():
        for date in dates:
            alike.setdefault((name, by_date[date].model_dump_json()), []).append(date)
    return {name: (dates, by_date[dates[0]]) for name, dates in _named(alike.values(), weeks).items()}


def _named(groups: Iterable[Dates], weeks: int) -> dict[str, Dates]:
    named: dict[str, Dates] = {}
    for dates in sorted(groups, key=len, reverse=True):
        name = day_name(_without_holidays(dates, weeks))
        named[f"{name}-{dates[0]}" if name in named else name] = dates
    return dict(sorted(named.items(), key=lambda day: day[1]))


def _without_holidays(dates: Dates, weeks: int) -> Dates:
    """Over several weeks, a service day is named after the days of the week that it mostly has."""
    counts = Counter(date.weekday() for date in dates)
    return [date for date in dates if weeks == 1 or 2 * counts[date.weekday()] >= max(counts.values())]


def day_name(dates: Sequence[datetime.date]) -> str:
    """Such as `weekday`, `friday`, `mon-thu` or `wed+sun`."""
    days = sorted({date.weekday() for date in dates})
    if len(days) == 1:
        return WEEKDAYS[days[0]]
    if usual := {(0, 1, 2, 3, 4): "weekday", (5, 6): "weekend", (*range(7),): "daily"}.get(tuple(days)):
        return usual
    runs = [[day for _, day in run] for _, run in groupby(enumerate(days), lambda pair: pair[1] - pair[0])]
    return "+".join("-".join(WEEKDAYS[day][:3] for day in sorted({run[0], run[-1]})) for run in runs)


def holidays(days: dict[str, Dates]) -> dict[datetime.date, str]:
    """Dates from Monday to Friday that run a weekend's trips, where most such dates run others."""
    weekend = {name for name, dates in days.items() if any(date.weekday() > 4 for date in dates)}
    working = {date: name for name, dates in days.items() for date in dates if date.weekday() < 5}
    odd = {date: name for date, name in working.items() if name in weekend}
    return odd if 2 * len(odd) < len(working) else {}

"""The part of a timetable that the options choose: one day and some routes, less some trips."""

import datetime
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from runcut import InputError, Source
from runcut.messages import counted, some, suggest
from runcut.tables import fold, parse_date
from runcut_transit.model.days import DAY_TYPES
from runcut_transit.model.timetable import Timetable, Trip


def listed(option: str | None) -> list[str]:
    """The words of an option such as A,B."""
    return [word.strip() for word in (option or "").split(",") if word.strip()]


def require_trips(names: Sequence[str], known: Collection[str]) -> None:
    """Raise `InputError` unless all trips of `--without-trips` are `known`."""
    for name in names:
        if name not in known:
            near = suggest(name, known) if len(known) < 20 else "Give ids as the input has them."
            raise InputError(f"there is no trip '{name}'. {near}", "--without-trips")


def chosen_trips(timetable: Timetable, source: Source, day_column: str, one_day: bool) -> Timetable:
    """A typed timetable with only the trips that the options and the date choose.

    With `one_day`, it is refused if that leaves several days. A trip with no day runs on each.
    """
    without = listed(source.options.get("without_trips"))
    trips = timetable.trips
    require_trips(without, {trip.id for trip in trips})
    days = list({fold(trip.day): trip.day for trip in trips if trip.day}.values())
    wanted = _named_days(listed(source.options.get("day")), days)
    if not wanted and one_day and len(days) > 1:
        wanted = [day for day in days if source.date and source.date in dates_near(day, source.date)]
        if not wanted or not all(dates_near(day, source.date) for day in days):
            raise InputError(
                f"the column '{day_column}' has {counted(len(days), 'value')} ({some(days, 8)}), and this "
                f"problem schedules one day. Choose it, as in --day {days[0]}, or name all that run on it",
                source.path,
            )
    elif source.date and source.date != timetable.date:
        source.notes.append(f"Only a GTFS feed has a calendar: the trips are not chosen by {source.date}.")
    if wanted:
        folded = {"", *map(fold, wanted)}
        trips = tuple(replace(t, day=wanted[0] if one_day else t.day) for t in trips if fold(t.day) in folded)
        source.notes.append(f"Took the {counted(len(trips), 'trip')} of {some(wanted)} in '{day_column}'.")
    trips = _without(_on_routes(trips, listed(source.options.get("routes")), source), without, source)
    return replace(timetable, trips=with_whole_links(trips, source.notes))


def with_whole_links(trips: tuple[Trip, ...], notes: list[str]) -> tuple[Trip, ...]:
    """The trips, less the links to trips that are not among them."""
    ids = {"", *(trip.id for trip in trips)}
    if not (loose := [trip.id for trip in trips if trip.next not in ids]):
        return trips
    notes.append(f"The next trip of {some(loose)} is not among those taken, so any may follow.")
    return tuple(trip if trip.next in ids else replace(trip, next="") for trip in trips)


def _on_routes(trips: tuple[Trip, ...], names: Sequence[str], source: Source) -> tuple[Trip, ...]:
    if not names:
        return trips
    known = {fold(trip.route): trip.route for trip in trips}
    for name in names:
        if fold(name) not in known:
            raise InputError(f"no trip has the route '{name}'. {suggest(name, known.values())}", "--routes")
    wanted = {*map(fold, names)}
    trips = tuple(trip for trip in trips if fold(trip.route) in wanted)
    source.notes.append(f"Took the {counted(len(trips), 'trip')} of the routes {some(names, 12)}.")
    return trips


def _without(trips: tuple[Trip, ...], names: Sequence[str], source: Source) -> tuple[Trip, ...]:
    if not names:
        return trips
    source.notes.append(f"Left out as asked: {some(names, 12)}.")
    if not (left := tuple(trip for trip in trips if trip.id not in names)):
        raise InputError("leaves no trips", "--without-trips")
    return left


def _named_days(names: Sequence[str], days: Sequence[str]) -> list[str]:
    known = {fold(day): day for day in days}
    for name in names:
        if fold(name) not in known:
            advice = suggest(name, days) if days else "The trips have no column 'day'."
            raise InputError(f"no trip has the day '{name}'. {advice}", "--day")
    return [known[fold(name)] for name in names]


def dates_near(day: str, date: datetime.date | None) -> list[datetime.date]:
    """What a day's name means: its own date, or its days in the week of `date`. Nothing if it is unknown."""
    with suppress(ValueError):
        return [parse_date(day)]
    monday = date and date - datetime.timedelta(date.weekday())
    return [monday + datetime.timedelta(at) for at in DAY_TYPES.get(fold(day), ())] if monday else []

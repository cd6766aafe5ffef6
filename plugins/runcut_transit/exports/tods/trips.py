"""The planned trips in TODS: the feed's own where one block_id is enough, and copies elsewhere."""

import csv
import datetime
import io
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from operator import itemgetter
from typing import NamedTuple

from runcut import InputError
from runcut_transit.exports.blocks import FeedBlocks
from runcut_transit.exports.times import shifted_time
from runcut_transit.exports.tods.supplement import STOP_TIME, Supplement
from runcut_transit.model.plan import Plan
from runcut_transit.readers.gtfs.archive import Archive
from runcut_transit.readers.gtfs.calendar import WEEKDAYS
from runcut_transit.readers.gtfs.stop_times import TripEnds, span_seconds


class Worked(NamedTuple):
    """A trip as a run names it. Times are in seconds."""

    trip_id: str
    start: int
    end: int
    first_stop: str
    last_stop: str


def add_trips(out: Supplement, plan: Plan, blocks: FeedBlocks) -> dict[str, dict[str, Worked]]:
    """Add the planned trips with their blocks.

    Returns the trips by day and by their name in the plan.

    A departure of a frequency, a shifted trip, or a trip away from its home day, is a copy. Its original
    moves to a service that lacks those dates, so nothing runs twice and other weeks stay as they are.
    """
    archive = blocks.archive
    days = plan.days
    originals = blocks.originals
    planned = {trip.trip_id for day in days for trip in day.timetable.feed_trips.values()}
    reader = TripEnds(archive)
    reader.read(planned - plan.ends.keys())
    ends = plan.ends | reader.rows
    spans = {trip: span_seconds(*ends[trip]) for trip in planned}
    worked: dict[str, dict[str, Worked]] = {day.name: {} for day in days}
    replaced: dict[str, set[datetime.date]] = defaultdict(set)
    copies: dict[str, list[tuple[str, int]]] = defaultdict(list)
    for day in days:
        moved = {row["trip"]: row["minutes"] for row in day.result.tables.get("shifts", ())}
        leaves = {
            own.id: 60 * (own.start + moved.get(own.id, 0)) + own.seconds[0] for own in day.timetable.trips
        }
        for row in day.result.tables["blocks"]:
            name = trip_id = row["trip"]
            trip = day.timetable.feed_trips[name]
            start, end = spans[trip.trip_id]
            shift = leaves[name] - start
            if blocks.home.get(name) != day.name or shift:
                trip_id = f"{out.prefix}{day.name}-{name}"
                own = {
                    "trip_id": trip_id,
                    "service_id": out.prefix + day.name,
                    "block_id": blocks.block_id(day, row["block"]),
                }
                out.add("trips_supplement", **{**originals[trip.trip_id], **own})
                replaced[trip.trip_id].update(day.dates)
                copies[trip.trip_id].append((trip_id, shift))
            worked[day.name][name] = Worked(
                trip_id, start + shift, end + shift, trip.first_stop, trip.last_stop
            )
    services = _Services(out, archive)
    for trip_id in sorted(planned):
        dates = replaced.get(trip_id)
        service = services.without(originals[trip_id]["service_id"], dates) if dates else ""
        out.add(
            "trips_supplement", trip_id=trip_id, service_id=service, block_id=blocks.by_trip.get(trip_id, "")
        )
    _copy_stop_times(out, archive, copies)
    return worked


def _copy_stop_times(out: Supplement, archive: Archive, copies: Mapping[str, list[tuple[str, int]]]) -> None:
    """`copies` has the new ids of each trip, with their shifts in seconds. They keep every column."""
    out.stop_time_columns, calls_by_trip = _stop_times(archive, copies)
    windows = [at for at, column in enumerate(out.stop_time_columns) if column.endswith("_drop_off_window")]
    for trip_id, calls in calls_by_trip.items():
        timed = {call[3]: call for call in calls if call[0] or call[1]}  # a number may be on two rows
        calls = list({call[3]: timed.get(call[3], call) for call in calls}.values())
        for copy, shift in copies[trip_id]:
            own = calls
            if windows and shift:
                own = [
                    tuple(shifted_time(t, shift) if at in windows else t for at, t in enumerate(c))
                    for c in calls
                ]
            out.add_stop_times(
                copy, [(shifted_time(c[0], shift), shifted_time(c[1], shift), c[2:]) for c in own]
            )


class _Services:
    """Copies of the feed's services, less some dates."""

    def __init__(self, out: Supplement, archive: Archive) -> None:
        self._out = out
        self._made = dict[tuple[str, frozenset[datetime.date]], str]()
        weekly = archive.rows_if_any("calendar.txt", ["service_id", *WEEKDAYS, "start_date", "end_date"])
        self._weekly = {row["service_id"]: row for row in weekly}
        self._exceptions = archive.rows_if_any("calendar_dates.txt", ["service_id", "date", "exception_type"])

    def without(self, service: str, dates: Collection[datetime.date]) -> str:
        key = service, frozenset(dates)
        if key not in self._made:
            name = self._made[key] = f"{self._out.prefix}rest-{len(self._made) + 1}-of-{service}"
            if weekly := self._weekly.get(service):
                days = {day: int(weekly.flag(day, False)) for day in WEEKDAYS}
                span = {end: f"{weekly.date(end):%Y%m%d}" for end in ("start_date", "end_date")}
                self._out.add("calendar_supplement", service_id=name, **days, **span)
            kinds = {}
            for row in (row for row in self._exceptions if row["service_id"] == service):
                with suppress(InputError):  # the plan has a note on it
                    kinds[row.date("date")] = row.integer("exception_type", low=1, high=2)
            for date, kind in sorted((kinds | dict.fromkeys(dates, 2)).items()):
                self._out.add(
                    "calendar_dates_supplement", service_id=name, date=f"{date:%Y%m%d}", exception_type=kind
                )
        return self._made[key]


def _stop_times(
    archive: Archive, trips: Collection[str]
) -> tuple[list[str], dict[str, list[tuple[str, ...]]]]:
    """The columns, and all the stops of `trips`.

    Plain CSV is streamed, since it may be larger than any table.
    """
    calls = defaultdict[str, list[tuple[str, ...]]](list)
    if not trips:
        return list(STOP_TIME), calls
    with archive.open("stop_times.txt") as file, suppress(ValueError, IndexError, csv.Error):
        lines = csv.reader(
            io.TextIOWrapper(file, "utf-8-sig", newline=""), skipinitialspace=True, strict=True
        )
        header = [name.strip().lower() for name in next(lines, [])]
        at = header.index("trip_id")
        columns = _columns(header)
        pick = itemgetter(*(header.index(c) if c in header or c in STOP_TIME[:4] else -1 for c in columns))
        for cells in lines:
            if cells and (trip := cells[at].strip()) in trips:
                cells += [""] * max(len(header) + 1 - len(cells), 1)  # for the columns that the row lacks
                calls[trip].append(tuple(map(str.strip, pick(cells))))
        if len(calls) == len(trips):
            return columns, calls
    calls.clear()
    rows = archive.rows("stop_times.txt", ["trip_id", *STOP_TIME[:4]], STOP_TIME[4:], others=True)
    columns = _columns(rows[0])
    for row in rows:
        if row["trip_id"] in trips:
            calls[row["trip_id"]].append(tuple(row[column] for column in columns))
    return columns, calls


def _columns(header: Iterable[str]) -> list[str]:
    return [column for column in dict.fromkeys([*STOP_TIME, *header]) if column not in ("", "trip_id")]

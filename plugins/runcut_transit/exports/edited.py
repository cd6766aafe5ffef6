"""The feed with the trips that a planner added, deleted or retimed, from which the exports then go on."""

import csv
import io
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from runcut.messages import Note, counted
from runcut.tables import parse_seconds
from runcut_transit.exports.blocks import unused_prefix
from runcut_transit.exports.feed import feed_with_blocks
from runcut_transit.exports.times import gtfs_time
from runcut_transit.model.plan import Plan, ServiceDay
from runcut_transit.model.timetable import Trip
from runcut_transit.readers.gtfs.archive import Archive
from runcut_transit.readers.gtfs.stop_times import TripEnds, span_seconds

Rows = list[dict[str, str]]
_TIMES = ("arrival_time", "departure_time")
_TRIP_COLUMNS = ("trip_id", "from_trip_id", "to_trip_id")
_WITH_TRIPS = ("trips.txt", "stop_times.txt", "frequencies.txt", "transfers.txt", "attributions.txt")


@contextmanager
def with_edited_trips(plan: Plan) -> Iterator[Plan]:
    """The plan on a passing copy of its feed that has its trips, or the plan itself if the feed has them.

    GTFS gives a trip one time on all its dates, so a trip takes that of the planned day with most dates.
    """
    archive = Archive(plan.feed)
    trips: dict[str, tuple[Trip, ServiceDay]] = {}
    for day in sorted(plan.days, key=lambda day: (len(day.dates), len(day.timetable.trips))):
        feed_trips = day.timetable.feed_trips
        trips |= {own.id: (own, day) for own in day.timetable.trips if feed_trips[own.id].trip_id == own.id}
    reader = TripEnds(archive)
    known = {row["trip_id"] for row in archive.rows("trips.txt", ["trip_id"])}
    reader.read((trips.keys() & known) - plan.ends.keys())
    plan.ends = plan.ends | reader.rows
    added = {name: own for name, own in trips.items() if name not in known}
    retimed = {
        name: trip
        for name, (trip, _) in trips.items()
        if name in known and [time // 60 for time in span_seconds(*plan.ends[name])] != [trip.start, trip.end]
    }
    running = {own.trip_id for day in plan.days for own in day.timetable.feed_trips.values()}
    if kept := plan.deleted_trips & running & trips.keys():
        fact = (
            f"The exports keep {counted(len(kept), 'deleted trip')}, since other planned days still run them."
        )
        plan.notes.append(Note(fact, kind="export"))
    if not (added or retimed or plan.deleted_trips - running):
        yield plan
        return
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(feed_with_blocks(archive, {}))).extractall(folder)
        _edit(Path(folder), plan.deleted_trips - running, retimed, added)
        yield replace(plan, feed=Path(folder), ends={})


def _edit(
    folder: Path, deleted: set[str], retimed: dict[str, Trip], added: dict[str, tuple[Trip, ServiceDay]]
) -> None:
    tables = {name: _read(folder / name) for name in (*_WITH_TRIPS, "calendar_dates.txt")}
    patterns = {name: _pattern(*own) for name, own in added.items()}
    wanted = {*retimed, *patterns.values()}
    calls: dict[str, Rows] = {}
    for row in (row for row in tables["stop_times.txt"] if row["trip_id"] in wanted):
        calls.setdefault(row["trip_id"], []).append(row)
    originals = {row["trip_id"]: row for row in tables["trips.txt"]}
    prefix = unused_prefix(
        "added", {row["service_id"] for row in (*originals.values(), *tables["calendar_dates.txt"])}
    )

    for name, (trip, day) in added.items():
        own = day.timetable.feed_trips[name]
        cells = {"trip_id": name, "route_id": own.route_id, "service_id": prefix + day.name, "block_id": ""}
        tables["trips.txt"].append(originals.get(patterns[name], {}) | cells)
        ends = [
            {"stop_id": stop, "stop_sequence": str(at), **dict.fromkeys(_TIMES, gtfs_time(at))}
            for at, stop in enumerate([own.first_stop, own.last_stop], 1)
        ]
        new_calls = [row | {"trip_id": name} for row in calls.get(patterns[name], ends)]
        _retime(new_calls, trip)
        tables["stop_times.txt"] += new_calls
    for day in {day.name: day for _, day in added.values()}.values():
        tables["calendar_dates.txt"] += [
            {"service_id": prefix + day.name, "date": f"{date:%Y%m%d}", "exception_type": "1"}
            for date in day.dates
        ]
    for name, trip in retimed.items():
        _retime(calls[name], trip)
    for name, rows in tables.items():
        _write(folder / name, [row for row in rows if deleted.isdisjoint(map(row.get, _TRIP_COLUMNS))])


def _pattern(trip: Trip, day: ServiceDay) -> str:
    """The feed's trip nearest in time that has the same route and end stops, or ""."""
    feed_trips = day.timetable.feed_trips
    own = feed_trips[trip.id]
    alike = [
        (abs(other.start - trip.start), its.trip_id)
        for other in day.timetable.trips
        if (its := feed_trips[other.id]).service_id
        and (its.route_id, its.first_stop, its.last_stop) == (own.route_id, own.first_stop, own.last_stop)
    ]
    return min(alike, default=(0, ""))[1]


def _retime(calls: Rows, trip: Trip) -> None:
    """Stretch a trip's times evenly to its new start and end."""
    calls.sort(key=lambda row: int(row["stop_sequence"]))
    times = [
        (row, column, parse_seconds(row[column])) for row in calls for column in _TIMES if row.get(column)
    ]
    leaves = parse_seconds(calls[0]["departure_time"] or calls[0]["arrival_time"])
    arrives = max(parse_seconds(calls[-1]["arrival_time"] or calls[-1]["departure_time"]), leaves + 1)
    start = 60 * trip.start + trip.seconds[0]
    length = 60 * trip.end + trip.seconds[1] - start
    for row, column, time in times:
        share = min(max((time - leaves) / (arrives - leaves), 0), 1)
        row[column] = gtfs_time(max(start + round(share * length), 0))


def _read(file: Path) -> Rows:
    if not file.exists():
        return []
    with file.open(newline="", encoding="utf-8-sig") as stream:
        rows = csv.DictReader(stream, skipinitialspace=True, restval="")
        return [{key.strip().lower(): cell.strip() for key, cell in row.items() if key} for row in rows]


def _write(file: Path, rows: Rows) -> None:
    if not rows:
        file.unlink(missing_ok=True)
        return
    with file.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.DictWriter(
            stream, list(dict.fromkeys(key for row in rows for key in row)), lineterminator="\n"
        )
        writer.writeheader()
        writer.writerows(rows)

"""A timetable from tables: a folder, a workbook or a lone trips file."""

import datetime
import math
from collections.abc import Sequence
from pathlib import Path

from runcut import InputError
from runcut.messages import counted, some
from runcut.tables import (
    Record,
    Table,
    find_table,
    fold,
    is_workbook,
    nearest,
    parse_seconds,
    read_table,
    tables_in,
)
from runcut_transit.model.deadheads import Deadheads
from runcut_transit.model.geography import coordinates
from runcut_transit.model.timetable import FeedTrip, Place, Timetable, Trip, in_order
from runcut_transit.readers.aliases import ALIASES, DEPOT_NAMES, FEED_COLUMNS, TABLE_NAMES
from runcut_transit.readers.limits import MAX_MINUTES, MAX_PLACES, MAX_TRIPS, check_count, check_times
from runcut_transit.readers.spelling import Spelling

_DAY_COLUMNS = ["day", "date", "service"]
_PLACE_COLUMNS = ["name", "lat", "lon", "group", "relief", "break", "depot"]


def locate(path: Path, name: str) -> Table | None:
    """A timetable's table in a folder or workbook, under any of its names."""
    return find_table(path, name, *TABLE_NAMES[name])


def read_typed(path: Path, network: bool, notes: list[str]) -> tuple[Timetable, Deadheads, str]:
    """A timetable with no depot runs or estimates yet, its given deadheads, and the column of its days."""

    def rows(name: str, required: Sequence[str], optional: Sequence[str] = ()) -> list[Record]:
        table = locate(path, name) or (Table(path) if name == "trips" else None)
        return _rows(table, required, optional) if table else []

    if not path.is_dir() and not is_workbook(path):
        _note_neighbours(path, notes)
    extras = ["route", "block", *_DAY_COLUMNS, *FEED_COLUMNS, "gtfs_date"]
    trip_rows = _once_each(rows("trips", ["trip", "start", "end", "from", "to"], extras), "trip", notes)
    if not trip_rows:
        raise InputError("has no trips", path)
    place_rows = _once_each(rows("places", ["place"], _PLACE_COLUMNS), "place", notes)
    deadhead_rows = rows("deadheads", ["from", "to", "minutes"]) if network else []

    places = {row["place"]: _place(row) for row in place_rows}
    spell = Spelling(places, (row[end] for row in trip_rows + deadhead_rows for end in ("from", "to")))
    day = _day_column(trip_rows, notes)
    trips = in_order(_trip(row, spell, day) for row in trip_rows)
    deadheads = _deadheads(deadhead_rows, spell)
    terminals = {place for trip in trips for place in (trip.origin, trip.destination)}
    if places and (unlisted := sorted(terminals - places.keys())):
        notes.append(f"Trips use places that places.csv lacks: {some(unlisted)}. Add or respell them.")
    named = {place for move in deadheads for place in move}
    depot = _depot(place_rows, named | terminals | places.keys(), notes) if network else ""
    for place in (terminals | {depot}) - places.keys() - {""}:
        places[place] = Place(place, place, group=place)
    if strangers := sorted(named - places.keys()):
        notes.append(
            f"Deadheads at {some(strangers)} are ignored, since no trip goes there. Check the spelling; "
            "if one is the depot, give it a row in places.csv with 1 under depot."
        )
        deadheads = {(a, b): time for (a, b), time in deadheads.items() if a in places and b in places}
    check_count(len(places), MAX_PLACES, "places", path)

    groups = _route_groups(_once_each(rows("routes", ["route", "group"]), "route", notes), trips, notes)
    feed_trips = {r["trip"]: FeedTrip(*(r[c] for c in FEED_COLUMNS)) for r in trip_rows if r["gtfs_trip"]}
    places = dict(sorted(places.items()))
    return Timetable(trips, places, depot, groups, _date(trip_rows), feed_trips), deadheads, day


def read_network(path: Path, notes: list[str]) -> tuple[list[Record], Deadheads, list[Record]]:
    """The places, deadheads and routes of a folder or workbook whose trips are elsewhere."""

    def rows(name: str, required: Sequence[str], optional: Sequence[str] = ()) -> list[Record]:
        return _rows(table, required, optional) if (table := locate(path, name)) else []

    places = _once_each(rows("places", ["place"], _PLACE_COLUMNS), "place", notes)
    moves = rows("deadheads", ["from", "to", "minutes"])
    as_typed = Spelling({row[end] for row in moves for end in ("from", "to")}, ())
    return places, _deadheads(moves, as_typed), _once_each(rows("routes", ["route", "group"]), "route", notes)


def _rows(table: Table, required: Sequence[str], optional: Sequence[str]) -> list[Record]:
    most = MAX_TRIPS if "trip" in required else None
    return read_table(table.path, required, optional, aliases=ALIASES, sheet=table.sheet, most_rows=most)


def _day_column(rows: Sequence[Record], notes: list[str]) -> str:
    """The first column that tells days apart."""
    values = {column: {fold(row[column]) for row in rows} - {""} for column in _DAY_COLUMNS}
    day = next((column for column in _DAY_COLUMNS if len(values[column]) > 1), "day")
    if others := [column for column in _DAY_COLUMNS if len(values[column]) > 1 and column != day]:
        notes.append(
            f"The column '{day}' of {rows[0].file} tells its days apart, and '{others[0]}' is not used."
        )
    return day


def _note_neighbours(path: Path, notes: list[str]) -> None:
    known = [name for table in ("places", "deadheads", "routes") for name in (table, *TABLE_NAMES[table])]
    if found := [t.path.name for t in tables_in(path.parent) if t.path != path and nearest(t.name, known)]:
        notes.append(f"Only {path.name} is read. To use {some(found)} too, give the folder as the input.")


def _once_each(rows: list[Record], key: str, notes: list[str]) -> list[Record]:
    first: dict[str, Record] = {}
    for row in rows:
        if (earlier := first.setdefault(row.text(key), row)) != row:
            raise row.error(f"{key} {row[key]} is also on row {earlier.row}. Give each {key} its own id")
    if repeats := len(rows) - len(first):
        notes.append(f"Left out {counted(repeats, 'exact repeat')} of earlier rows in {rows[0].file}.")
    return list(first.values())


def _trip(row: Record, spell: Spelling, day: str) -> Trip:
    start, end = row.clock("start"), row.clock("end")
    check_times(row["trip"], start, end, row)
    origin, destination = row.parse("from", spell), row.parse("to", spell)
    return Trip(row["trip"], row["route"], start, end, origin, destination, row["block"], row[day])


def _place(row: Record) -> Place:
    place = row["place"]
    lat, lon = coordinates(row, "lat", "lon")
    relief, breaks = row.flag("relief", True), row.flag("break", True)
    return Place(place, row["name"] or place, lat, lon, row["group"] or place, relief, breaks)


def depot_among(place_rows: list[Record], known: set[str]) -> str:
    """The place that is marked as the depot, or else the only one that is named like a depot, if any."""
    marked = [row for row in place_rows if row.flag("depot", False)]
    if len(marked) > 1:
        raise marked[1].error(f"row {marked[0].row} is the depot already, and a timetable has only one")
    if marked:
        return marked[0]["place"]
    denied = {row["place"] for row in place_rows if row["depot"]}
    likely = [place for place in known - denied if place.casefold() in DEPOT_NAMES]
    return likely[0] if len(likely) == 1 else ""


def _depot(place_rows: list[Record], known: set[str], notes: list[str]) -> str:
    depot = depot_among(place_rows, known)
    if depot and not any(row.flag("depot", False) for row in place_rows):
        notes.append(f"{depot} is taken for the depot, by its name. To choose, use depot in places.csv.")
    return depot


def _deadheads(rows: list[Record], spell: Spelling) -> dict[tuple[str, str], int]:
    times: dict[tuple[str, str], int] = {}
    for row in rows:
        if not row["minutes"]:
            continue
        move, minutes = (row.parse("from", spell), row.parse("to", spell)), _deadhead_minutes(row)
        if not 0 <= minutes <= MAX_MINUTES:
            raise row.error(f"a deadhead takes from 0 to {MAX_MINUTES} minutes, not {row['minutes']}")
        if times.setdefault(move, minutes) != minutes:
            raise row.error(f"an earlier row gives {times[move]} minutes from {move[0]} to {move[1]}")
    return times


def _deadhead_minutes(row: Record) -> int:
    """Rounded up, since route planners give fractions of a minute and a bus must not be late."""
    if row["minutes"].count(":") == 2:
        return -(-row.parse("minutes", parse_seconds) // 60)
    if "." in row["minutes"] or "," in row["minutes"]:
        return math.ceil(row.number("minutes", low=0, high=MAX_MINUTES))
    return row.minutes("minutes")


def _route_groups(rows: list[Record], trips: Sequence[Trip], notes: list[str]) -> dict[str, str]:
    routes = {trip.route for trip in trips}
    spell = Spelling(routes, ())
    groups = {row.parse("route", spell): row["group"] for row in rows if row["group"]}
    if unused := sorted(groups.keys() - routes):
        notes.append(f"routes.csv lists routes that no trip has: {some(unused)}. Check the spelling.")
    return dict(sorted(groups.items()))


def _date(rows: list[Record]) -> datetime.date | None:
    """The date that `runcut import` took, if the rows agree on one."""
    dated = {row["gtfs_date"]: row for row in rows if row["gtfs_date"]}
    try:
        return dated.popitem()[1].date("gtfs_date") if len(dated) == 1 else None
    except InputError:  # a spreadsheet respelled it, and the trips do not depend on it
        return None

"""A timetable from tables: a folder, a workbook or a lone trips file."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from runcut import InputError
from runcut.messages import counted, some, suggest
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
from runcut_transit.readers.aliases import DEPOT_NAMES, FEED_COLUMNS, TABLE_NAMES, aliases_in
from runcut_transit.readers.limits import MAX_MINUTES, MAX_PLACES, MAX_TRIPS, check_count, check_times
from runcut_transit.readers.operations import (
    FLEET_COLUMNS,
    MOST_KINDS,
    MOST_KM,
    PLACE_COLUMNS,
    TRIP_COLUMNS,
    note_uses,
    read_fleet,
    read_reliefs,
    require_links,
    with_conditions,
    with_facilities,
)
from runcut_transit.readers.spelling import Spelling

_DAY_COLUMNS = ["day", "date", "service"]
_PLACE_COLUMNS = ["name", "lat", "lon", "group", "relief", "break", "depot"]


def locate(path: Path, name: str) -> Table | None:
    """A timetable's table in a folder or workbook, under any of its names."""
    return find_table(path, name, *TABLE_NAMES[name])


def table_rows(path: Path, name: str, required: Sequence[str], optional: Sequence[str] = ()) -> list[Record]:
    """The rows of one of a timetable's tables, or none if it has no such table."""
    table = locate(path, name) or (Table(path) if name == "trips" else None)
    if table is None:
        return []
    most = MAX_TRIPS if name == "trips" else None
    return read_table(
        table.path, required, optional, aliases=aliases_in(name), sheet=table.sheet, most_rows=most
    )


@dataclass
class NetworkRows:
    """The tables about places and the moves between them.

    With `operations`, those of blocks and duties too.
    """

    places: list[Record]
    deadheads: list[Record]
    routes: list[Record]
    travel: list[Record]
    fleet: list[Record]

    @classmethod
    def read(
        cls, path: Path, network: bool, operations: bool, notes: list[str], for_feed: bool = False
    ) -> "NetworkRows":
        """Read those that a folder or workbook has. A feed's routes say what its trips cannot."""
        by_route = ["group", "layover", "buses", "depots"] if for_feed and operations else []
        moves, columns = ["from", "to", "minutes"], _PLACE_COLUMNS + PLACE_COLUMNS * operations
        return cls(
            _once_each(table_rows(path, "places", ["place"], columns), "place", notes),
            table_rows(path, "deadheads", moves, ["km"] * operations) if network else [],
            _once_each(
                table_rows(path, "routes", ["route"] if by_route else ["route", "group"], by_route),
                "route",
                notes,
            ),
            table_rows(path, "travel", moves, ["mode"]) if operations else [],
            table_rows(path, "fleet", ["bus"], ["depot", *FLEET_COLUMNS]) if operations else [],
        )


def read_typed(
    path: Path, network: bool, notes: list[str], operations: bool = False
) -> tuple[Timetable, Deadheads, str]:
    """A timetable with no depot runs or estimates yet, its given deadheads, and the column of its days."""
    if not path.is_dir() and not is_workbook(path):
        _note_neighbours(path, notes)
    extras = ["route", "block", *_DAY_COLUMNS, *FEED_COLUMNS, "gtfs_date", *TRIP_COLUMNS * operations]
    trip_rows = _once_each(
        table_rows(path, "trips", ["trip", "start", "end", "from", "to"], extras), "trip", notes
    )
    if not trip_rows:
        raise InputError("has no trips", path)
    given = NetworkRows.read(path, network, operations, notes)
    relief_rows = table_rows(path, "reliefs", ["trip", "place", "time"]) if operations else []
    places = {row["place"]: _place(row) for row in given.places}
    typed = [row[end] for row in trip_rows + given.deadheads for end in ("from", "to")]
    spell, day = (
        Spelling(places, typed + [row["place"] for row in relief_rows]),
        _day_column(trip_rows, notes),
    )
    trips = {row["trip"]: _trip(row, spell, day) for row in trip_rows}
    reliefs, deadheads = read_reliefs(relief_rows, trips, spell, notes), moves_in(given.deadheads, spell)
    used = {place for trip in trips.values() for place in (trip.origin, trip.destination)}
    used |= {relief.place for own in reliefs.values() for relief in own}
    if places and (unlisted := sorted(used - places.keys())):
        notes.append(f"Trips use places that places.csv lacks: {some(unlisted)}. Add or respell them.")
    named = {place for move in deadheads for place in move}
    depots = _depots(given.places, named | used | places.keys(), operations, notes) if network else []
    places |= {place: Place(place, place, group=place) for place in {*used, *depots} - places.keys()}
    if strangers := sorted(named - places.keys()):
        notes.append(
            f"Deadheads at {some(strangers)} are ignored, since no trip goes there. Check the spelling; "
            "if one is the depot, give it a row in places.csv with 1 under depot."
        )
        deadheads = {(a, b): time for (a, b), time in deadheads.items() if a in places and b in places}
    check_count(len(places), MAX_PLACES, "places", path)
    feed_trips = {r["trip"]: FeedTrip(*(r[c] for c in FEED_COLUMNS)) for r in trip_rows if r["gtfs_trip"]}
    groups = _route_groups(given.routes, list(trips.values()), notes)
    timetable = Timetable(
        (), dict(sorted(places.items())), "".join(depots[:1]), groups, _date(trip_rows), feed_trips
    )
    if operations:
        timetable = _with_operations(replace(timetable, other_depots=tuple(depots[1:])), given, spell, notes)
        trips = {row["trip"]: with_conditions(trips[row["trip"]], row, timetable) for row in trip_rows}
        trips |= {trip: replace(trips[trip], reliefs=own) for trip, own in reliefs.items()}
        require_links(trip_rows, trips)
        note_uses(trip_rows, notes)
    return replace(timetable, trips=in_order(trips.values())), deadheads, day


def _with_operations(
    timetable: Timetable, given: NetworkRows, spell: Spelling, notes: list[str]
) -> Timetable:
    places = timetable.places | {
        r["place"]: with_facilities(timetable.places[r["place"]], r) for r in given.places
    }
    for row in given.travel:
        for place in (row.parse(end, spell) for end in ("from", "to")):
            if place not in places:
                raise row.error(f"there is no place '{place}'. {suggest(place, places)}")
    if given.fleet and not timetable.depots:
        raise given.fleet[0].error("a fleet needs a depot. Give one a row in places.csv, with 1 under depot")
    return replace(
        timetable,
        places=places,
        fleet=read_fleet(given.fleet, {depot: depot for depot in timetable.depots}, notes),
        travel=moves_in(given.travel, spell) if given.travel else None,
        travel_modes=modes_in(given.travel, spell),
        given_km={
            move: km for move, km in lengths_in(given.deadheads, spell).items() if places.keys() >= {*move}
        },
    )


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
    known = [name for table in TABLE_NAMES.keys() - {"trips"} for name in (table, *TABLE_NAMES[table])]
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


def depots_among(place_rows: list[Record], known: set[str], several: bool) -> list[str]:
    """The places that are marked as depots, or else the only one that is named like a depot, if any."""
    marked = [row for row in place_rows if row.flag("depot", False)]
    if len(marked) > (MOST_KINDS if several else 1):
        most = f"up to {MOST_KINDS}" if several else "only one"
        raise marked[-1].error(f"row {marked[0].row} is the depot already, and this problem has {most}")
    if marked:
        return sorted(row["place"] for row in marked)
    denied = {row["place"] for row in place_rows if row["depot"]}
    likely = [place for place in known - denied if place.casefold() in DEPOT_NAMES]
    return likely if len(likely) == 1 else []


def _depots(place_rows: list[Record], known: set[str], several: bool, notes: list[str]) -> list[str]:
    depots = depots_among(place_rows, known, several)
    if depots and not any(row.flag("depot", False) for row in place_rows):
        notes.append(f"{depots[0]} is taken for the depot, by its name. To choose, use depot in places.csv.")
    return depots


def moves_in(rows: list[Record], spell: Spelling) -> dict[tuple[str, str], int]:
    """The minutes of a table of deadheads or of travel."""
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


def modes_in(rows: list[Record], spell: Spelling) -> dict[tuple[str, str], str]:
    """How crews go, in a table of travel."""
    return {(row.parse("from", spell), row.parse("to", spell)): row["mode"] for row in rows if row["mode"]}


def lengths_in(rows: list[Record], spell: Spelling) -> dict[tuple[str, str], float]:
    """The kilometres of a table of deadheads."""
    lengths: dict[tuple[str, str], float] = {}
    for row in (row for row in rows if row.get("km")):
        move, km = (row.parse("from", spell), row.parse("to", spell)), row.number("km", low=0, high=MOST_KM)
        if lengths.setdefault(move, km) != km:
            raise row.error(f"an earlier row gives {lengths[move]:g} km from {move[0]} to {move[1]}")
    return lengths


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

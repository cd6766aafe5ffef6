"""A timetable from tables: a folder, a workbook or a lone trips file."""

import datetime
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from runcut import InputError
from runcut.messages import counted, some, suggest
from runcut.tables import (
    Record,
    Table,
    clock,
    find_table,
    fold,
    is_workbook,
    nearest,
    parse_seconds,
    read_table,
    tables_in,
    unread_columns,
)
from runcut_transit.model.days import DAY
from runcut_transit.model.deadheads import Deadheads
from runcut_transit.model.geography import coordinates
from runcut_transit.model.sense import require_possible_positions, trip_of_the_next_day
from runcut_transit.model.timetable import FeedTrip, Place, Timetable, Trip, in_order
from runcut_transit.readers.aliases import DEPOT_NAMES, FEED_COLUMNS, TABLE_NAMES, aliases_in
from runcut_transit.readers.delays import DELAY_COLUMNS, read_delays
from runcut_transit.readers.layovers import with_layovers
from runcut_transit.readers.limits import MAX_PLACES, MAX_TRIPS, check_count, check_times
from runcut_transit.readers.moves import hourly_in, journeys_in, lengths_in, modes_in, moves_in
from runcut_transit.readers.operations import (
    FLEET_COLUMNS,
    MOST_KINDS,
    PLACE_COLUMNS,
    TRIP_COLUMNS,
    note_uses,
    read_fleet,
    read_reliefs,
    require_links,
    with_conditions,
    with_facilities,
)
from runcut_transit.readers.speeds import Journey, require_possible_speeds
from runcut_transit.readers.spelling import Spelling

_DAY_COLUMNS = ["day", "date", "service"]
_PLACE_COLUMNS = ["name", "lat", "lon", "group", "relief", "break", "depot"]


def locate(path: Path, name: str) -> Table | None:
    """A timetable's table in a folder or workbook, under any of its names."""
    return find_table(path, name, *TABLE_NAMES[name])


def table_rows(
    path: Path, name: str, required: Sequence[str], optional: Sequence[str] = (), others: bool = False
) -> list[Record]:
    """The rows of one of a timetable's tables, or none if it has no such table."""
    table = locate(path, name) or (Table(path) if name == "trips" else None)
    if table is None:
        return []
    most = MAX_TRIPS if name == "trips" else None
    aliases = aliases_in(name)
    return read_table(
        table.path, required, optional, aliases=aliases, sheet=table.sheet, most_rows=most, others=others
    )


@dataclass
class NetworkRows:
    """The tables that go with the trips. Those after `routes` are only for blocks and duties."""

    places: Sequence[Record] = ()
    deadheads: Sequence[Record] = ()
    routes: Sequence[Record] = ()
    travel: Sequence[Record] = ()
    fleet: Sequence[Record] = ()
    layovers: Sequence[Record] = ()
    delays: Sequence[Record] = ()

    @classmethod
    def read(
        cls, path: Path, network: bool, operations: bool, notes: list[str], for_feed: bool = False
    ) -> "NetworkRows":
        """Read those that a folder or workbook has. A feed's routes say what its trips cannot."""
        by_route = (
            ["group", "layover", "buses", "depots", "earlier", "later"] if for_feed and operations else []
        )
        moves = ["from", "to", "minutes"]
        places = table_rows(path, "places", ["place"], _PLACE_COLUMNS + PLACE_COLUMNS * operations)
        routes = table_rows(path, "routes", ["route"] if by_route else ["route", "group"], by_route)
        rows = cls(
            places=_once_each(places, "place", notes),
            deadheads=table_rows(path, "deadheads", moves, ["after", "km"]) if network else [],
            routes=_once_each(routes, "route", notes),
        )
        if operations:
            rows.travel = table_rows(path, "travel", moves, ["mode"])
            rows.fleet = table_rows(path, "fleet", ["bus"], ["depot", *FLEET_COLUMNS], others=True)
            notes += unread_columns(rows.fleet, ["bus", "depot", *FLEET_COLUMNS])
            rows.layovers = table_rows(path, "layovers", ["minutes"], ["route", "place", "after"])
            rows.delays = table_rows(path, "delays", (), DELAY_COLUMNS)
        return rows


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
    typed = [row[end] for row in (*trip_rows, *given.deadheads) for end in ("from", "to")]
    spell = Spelling(places, typed + [row["place"] for row in relief_rows])
    day = _day_column(trip_rows, notes)
    trips = {row["trip"]: _trip(row, spell, day, -DAY * operations) for row in trip_rows}
    reliefs = read_reliefs(relief_rows, trips, spell, notes)
    deadheads = moves_in(given.deadheads, spell)
    used = {place for trip in trips.values() for place in (trip.origin, trip.destination)}
    used |= {relief.place for own in reliefs.values() for relief in own}
    if places and (unlisted := sorted(used - places.keys())):
        _refuse_misspelt(trip_rows, unlisted, places.keys() - used)
        notes.append(f"places.csv lacks {some(unlisted)}, so crews may change over and rest there.")
    named = {place for move in deadheads for place in move}
    depots = _depots(given.places, named | used | places.keys(), operations, notes) if network else []
    places |= {place: Place(place, place, group=place) for place in {*used, *depots} - places.keys()}
    if strangers := sorted(named - places.keys()):
        notes.append(
            f"Deadheads at {some(strangers)} are not needed, since no trip goes there. "
            "If one is the depot, give it a row in places.csv with 1 under depot."
        )
        deadheads = {(a, b): time for (a, b), time in deadheads.items() if a in places and b in places}
    check_count(len(places), MAX_PLACES, "places", path)
    timetable = Timetable(
        trips=in_order(trips.values()),
        places=dict(sorted(places.items())),
        depot="".join(depots[:1]),
        other_depots=tuple(depots[1:]),
        route_groups=_route_groups(given.routes, list(trips.values())),
        date=_date(trip_rows),
        feed_trips={r["trip"]: FeedTrip(*(r[c] for c in FEED_COLUMNS)) for r in trip_rows if r["gtfs_trip"]},
    )
    if early := trip_of_the_next_day(timetable):
        raise next(row for row in trip_rows if row["trip"] == early.id).error(
            f"trip {early.id} opens block {early.block} at {clock(early.start)}, but seems to follow "
            "its last trip "
            f"after midnight. Write {clock(early.start + DAY)} and {clock(early.end + DAY)}, or give "
            "it another block"
        )
    require_possible_positions(timetable)
    require_possible_speeds(journeys_in(given.deadheads, spell), places, by_position=True)
    if operations:
        timetable = _with_operations(timetable, given, spell, notes)
        trips = {row["trip"]: with_conditions(trips[row["trip"]], row, timetable) for row in trip_rows}
        trips |= {trip: replace(trips[trip], reliefs=own) for trip, own in reliefs.items()}
        require_links(trip_rows, trips)
        note_uses(trip_rows, notes)
        _require_lengths(trip_rows, trips, timetable)
        routes = _among({trip.route for trip in trips.values()}, "route")
        recovering = with_layovers(trips.values(), given.layovers, routes, _among(places, "place"))
        observed = read_delays(given.delays, trips, (), routes)
        timetable = replace(timetable, trips=in_order(recovering), delays=observed)
    return timetable, deadheads, day


def _refuse_misspelt(rows: Sequence[Record], unlisted: Sequence[str], unused: Collection[str]) -> None:
    """A place that is not listed, beside a listed one of nearly its name that is not used, is a slip."""
    for name in unlisted:
        near = nearest(name, unused)
        row = next((row for row in rows if name in (row["from"], row["to"])), None)
        if near and row and not any(map(str.isdigit, name)):
            raise row.error(f"places.csv has no place '{name}'. Write '{near}', or list it there")


def _require_lengths(rows: Sequence[Record], trips: Mapping[str, Trip], timetable: Timetable) -> None:
    journeys = []
    for row in (row for row in rows if row["km"] and timetable.needs_km):
        trip = trips[row["trip"]]
        if trip.km == 0 and trip.end > trip.start + 1:
            raise row.error(
                f"trip {trip.id} has 0 km, and the fleet needs its length. Give it, or leave it blank"
            )
        journeys.append(Journey(row, trip.origin, trip.destination, trip.end - trip.start, trip.km))
    require_possible_speeds(journeys, timetable.places, by_position=False)


def _with_operations(
    timetable: Timetable, given: NetworkRows, spell: Spelling, notes: list[str]
) -> Timetable:
    places = dict(timetable.places)
    for row in given.places:
        places[row["place"]] = with_facilities(places[row["place"]], row)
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
        hourly={
            move: own for move, own in hourly_in(given.deadheads, spell).items() if places.keys() >= {*move}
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


def _trip(row: Record, spell: Spelling, day: str, earliest: int) -> Trip:
    start, start_seconds = divmod(row.parse("start", parse_seconds), 60)
    end, end_seconds = divmod(row.parse("end", parse_seconds), 60)
    check_times(row["trip"], start, end, row, earliest)
    ends = row.parse("from", spell), row.parse("to", spell)
    seconds = start_seconds, end_seconds
    return Trip(row["trip"], row["route"], start, end, *ends, row["block"], row[day], seconds=seconds)


def _place(row: Record) -> Place:
    place = row["place"]
    lat, lon = coordinates(row, "lat", "lon")
    relief = row.flag("relief", True)
    breaks = row.flag("break", True)
    return Place(place, row["name"] or place, lat, lon, row["group"] or place, relief, breaks)


def depots_among(place_rows: Sequence[Record], known: set[str], several: bool) -> list[str]:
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


def _depots(place_rows: Sequence[Record], known: set[str], several: bool, notes: list[str]) -> list[str]:
    depots = depots_among(place_rows, known, several)
    if depots and not any(row.flag("depot", False) for row in place_rows):
        notes.append(f"{depots[0]} is taken for the depot, by its name. To choose, use depot in places.csv.")
    return depots


def _route_groups(rows: Sequence[Record], trips: Sequence[Trip]) -> dict[str, str]:
    routes = _among({trip.route for trip in trips}, "route")
    return dict(sorted((routes(row)[0], row["group"]) for row in rows if row["group"]))


def _among(known: Collection[str], column: str) -> Callable[[Record], list[str]]:
    """What a row's cell refers to. It must be one of those that are known."""
    spell = Spelling(known, ())

    def refers_to(row: Record) -> list[str]:
        if (name := row.parse(column, spell)) not in known:
            raise row.error(f"no trip has the {column} '{name}'. {suggest(name, known)}")
        return [name]

    return refers_to


def _date(rows: list[Record]) -> datetime.date | None:
    """The date that `runcut import` took, if the rows agree on one."""
    dated = {row["gtfs_date"]: row for row in rows if row["gtfs_date"]}
    try:
        return dated.popitem()[1].date("gtfs_date") if len(dated) == 1 else None
    except InputError:  # a spreadsheet respelled it, and the trips do not depend on it
        return None

"""What a feed lacks and a planner gives beside it: depots, deadheads, relief points, chargers and the
fleet.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from runcut import InputError
from runcut.messages import Note, some, suggest
from runcut.tables import Record, nearest
from runcut_transit.model.deadheads import Deadheads
from runcut_transit.model.geography import coordinates, kilometres
from runcut_transit.model.sense import require_possible_positions
from runcut_transit.model.timetable import EmptyRun, Place, Timetable
from runcut_transit.readers.aliases import TABLE_NAMES
from runcut_transit.readers.delays import read_delays
from runcut_transit.readers.gtfs import Feed
from runcut_transit.readers.gtfs.reliefs import ReliefStops
from runcut_transit.readers.gtfs.terminals import NEAR_METRES
from runcut_transit.readers.layovers import with_layovers
from runcut_transit.readers.moves import hourly_in, journeys_in, lengths_in, modes_in, moves_in
from runcut_transit.readers.operations import read_fleet, with_conditions, with_facilities
from runcut_transit.readers.speeds import require_possible_speeds
from runcut_transit.readers.spelling import Spelling
from runcut_transit.readers.tables import (
    NetworkRows,
    depots_among,
    locate,
    table_rows,
)

_POSITION = re.compile(r"\s*([+-]?\d+(?:\.\d+)?)\s*[,; ]\s*([+-]?\d+(?:\.\d+)?)\s*")
SAMPLES = Path(__file__).parents[1] / "samples"
_DEPOT = "DEPOT"
_TABLES = [name for name in TABLE_NAMES if name != "trips"]
N = TypeVar("N", int, float, str, tuple[EmptyRun, ...])


def network_beside(feed: Path) -> Path | None:
    """The folder of a feed's depot and deadheads.

    `city.network` for `city.zip` or the folder `city`, if there is such a folder.
    """
    return folder if (folder := network_folder(feed)).is_dir() else None


def network_folder(feed: Path) -> Path:
    """Where that folder is looked for. A sample has it among the samples."""
    if feed.name.startswith("sample:") and not feed.exists():
        return SAMPLES / f"{feed.name.removeprefix('sample:')}.network"
    feed = feed.absolute()
    return feed.parent / f"{feed.name if feed.is_dir() else feed.stem}.network"


class Network:
    """The tables in `place` that go with a feed, which `depot` and `reliefs` override. It serves any date.

    Without `operations`, it reads only one depot, the deadheads and the terminals' reliefs.
    """

    def __init__(
        self,
        feed: Feed,
        place: Path | None,
        depot: str | None = None,
        reliefs: Sequence[str] = (),
        *,
        operations: bool,
    ) -> None:
        self.place = place
        self._feed = feed
        self._only = reliefs
        self._operations = operations
        self._notes: list[str] = []
        if place and not (place.exists() and any(locate(place, table) for table in _TABLES)):
            raise InputError(
                f"should be a folder or workbook with any of the tables {', '.join(_TABLES)}", place
            )
        self._rows = (
            NetworkRows.read(place, True, operations, self._notes, for_feed=True) if place else NetworkRows()
        )
        self._reliefs = table_rows(place, "reliefs", ["place"], ["route"]) if place and operations else []
        moves = [*self._rows.deadheads, *self._rows.travel]
        self._spell = Spelling({row[end] for row in moves for end in ("from", "to")}, ())
        self._deadheads = moves_in(self._rows.deadheads, self._spell)
        self._named = {row["place"] for row in self._rows.places}.union(*self._deadheads)
        self._depots = {
            name: self._site(name) for name in depots_among(self._rows.places, self._named, operations)
        }
        if depot is not None:
            if len(self._depots) > 1:
                raise InputError(
                    f"places one depot, and {place} has several. Give their positions there", "--depot"
                )
            name = next(iter(self._depots), _DEPOT)
            self._depots = {
                name: feed.stop(depot.strip())
                or depot_at(depot, self._depots[name].id if self._depots else name)
            }
        self.has_depots = bool(self._depots)
        self._matched: set[str] = set()
        self._terminals: set[str] = set()

    def apply(self, timetable: Timetable, notes: list[str]) -> tuple[Timetable, Deadheads]:
        """A day's timetable with all this, and its given deadheads.

        Where several rows mean one place, its longest deadhead and its strictest rule hold.
        """
        find = _Names(timetable)
        places = dict(timetable.places)
        self._terminals |= {place.name for place in places.values()}
        depots = {name: find.add(depot, places, name) for name, depot in self._depots.items()}
        for row in self._rows.places:
            if row.get("charger_kw") and not find(row["place"]):
                find.add(self._site(row["place"]), places, row["place"])
        stops = self._relief_stops(timetable, find, places) if self._operations else {}
        for row in self._rows.places:
            for at in find(row["place"]):
                places[at] = _amended(places[at], row)
        for name, depot in self._depots.items():
            if depot.lat is not None:
                places[depots[name]] = replace(places[depots[name]], lat=depot.lat, lon=depot.lon)
        if self._only:
            allowed = {*depots.values()}.union(
                *(find(name.partition("@")[0]) or find(name) for name in self._only)
            )
            places = {at: replace(place, relief=at in allowed) for at, place in places.items()}
        ids = sorted(set(depots.values())) or timetable.depots
        routes = {route: row for row in self._rows.routes for route in self._routes(row)}
        timetable = replace(
            timetable,
            places=dict(sorted(places.items())),
            depot="".join(ids[:1]),
            other_depots=tuple(ids[1:]),
            route_groups={name: row["group"] for name, row in routes.items() if row["group"]},
        )
        require_possible_positions(timetable)
        journeys = [
            journey._replace(origin=origin, destination=destination)
            for journey in journeys_in(self._rows.deadheads, self._spell)
            for origin, destination in zip(find(journey.origin), find(journey.destination), strict=False)
        ]
        require_possible_speeds(journeys, places, by_position=True)
        if self._operations:
            timetable = self._with_fleet(timetable, find, depots, routes, notes)
            timetable = self._with_running(self._feed.with_reliefs(timetable, stops, notes), find)
        times = find.moves(self._deadheads)
        self._matched |= {name for name, found in find.asked.items() if found}
        return timetable, times

    def conclude(self) -> list[str]:
        """After `apply` on every date: notes on names that fitted none. A relief point must fit."""
        for name in self._only:
            if self._matched.isdisjoint([name, name.partition("@")[0]]):
                raise InputError(f"no trip calls at '{name}'. {suggest(name, self._terminals)}", "--reliefs")
        notes = (
            [
                Note(f"Read the places and deadheads in {self.place.name}.", weight=-1),
                *dict.fromkeys(self._notes),
            ]
            if self.place
            else []
        )
        idle: list[str] = []
        unmatched = self._named.union(*moves_in(self._rows.travel, self._spell)) - self._matched
        for row in (*self._rows.places, *self._rows.deadheads, *self._rows.travel) if unmatched else ():
            for name in unmatched.intersection([row.get("place"), row.get("from"), row.get("to")]):
                is_unused_site = "place" in row and row["lat"] and not nearest(name, self._terminals)
                if not is_unused_site and not self._feed.stops_called(name):
                    raise row.error(
                        f"the feed has no stop with the id or name '{name}'. If it is the depot, give "
                        "it a row in "
                        "places.csv with 1 under depot"
                    )
                unmatched.remove(name)
                idle.append(name)
        if idle:
            notes.append(
                f"Rows about {some(sorted(idle))} are not needed, since no trip begins or ends there."
            )
        return notes

    def _routes(self, row: Record) -> list[str]:
        """The routes that a row names, by short name or id as --routes does."""
        if not (found := self._feed.routes_called(row.text("route"))):
            raise row.error(
                f"the feed has no route '{row['route']}'. {suggest(row['route'], self._feed.route_names)}"
            )
        return found

    def _with_running(self, timetable: Timetable, find: "_Names") -> Timetable:
        """With the layovers and the delays."""

        def places(row: Record) -> list[str]:
            if not find(row["place"]) and not self._feed.stops_called(row["place"]):
                raise row.error(f"the feed has no stop with the id or name '{row['place']}'")
            return find(row["place"])

        trips = with_layovers(timetable.trips, self._rows.layovers, self._routes, places)
        by_id = {trip.id: trip for trip in trips}
        return replace(
            timetable,
            trips=trips,
            delays=read_delays(self._rows.delays, by_id, self._feed.trip_ids, self._routes),
        )

    def _site(self, name: str) -> Place:
        """A depot or charger: a stop of the feed, or a place of the planner's own."""
        site = self._feed.stop(name) or Place(name, name, group=name)
        for row in self._rows.places:
            site = _amended(site, row) if row["place"] == name else site
        return site

    def _relief_stops(self, timetable: Timetable, find: "_Names", places: dict[str, Place]) -> ReliefStops:
        """The stops that are named as relief points.

        One that is no terminal's, or near one, becomes a place.
        """
        named: list[tuple[str, list[str], Record | None]] = [
            (row["place"], row["route"].split() or [""], row) for row in self._reliefs
        ]
        for word in self._only:
            name, _, served = (word, "", "") if self._feed.stops_called(word) else word.partition("@")
            named.append((name, served.split("+"), None))
        stops: dict[str, tuple[Place, set[str]]] = {}
        for name, words, row in named:
            if not (called := self._feed.stops_called(name)) and row is not None:
                raise row.error(f"the feed has no stop with the id or name '{name}'")
            where = row or Record({}, "--reliefs")
            cells = (Record({"route": word}, where.file, where.row) for word in words if word)
            routes = [route for cell in cells for route in self._routes(cell)] or [""]
            for stop in called:
                at = next(iter(find(stop.id)), None) or _nearby(stop, places) or find.add(stop, places, name)
                find.learn(name, at)
                stops.setdefault(stop.id, (places[at], set()))[1].update(routes)
        return stops

    def _with_fleet(
        self,
        timetable: Timetable,
        find: "_Names",
        depots: dict[str, str],
        routes: Mapping[str, Record],
        notes: list[str],
    ) -> Timetable:
        rows = self._rows
        if rows.fleet and not depots:
            raise rows.fleet[0].error(
                "a fleet needs a depot. Give one a row in places.csv, with 1 under depot"
            )
        timetable = replace(
            timetable,
            fleet=read_fleet(rows.fleet, depots | {at: at for at in depots.values()}, self._notes),
            travel=find.moves(moves_in(rows.travel, self._spell)) if rows.travel else None,
            travel_modes=find.moves(modes_in(rows.travel, self._spell)),
            given_km=find.moves(lengths_in(rows.deadheads, self._spell)),
            hourly=find.moves(hourly_in(rows.deadheads, self._spell)),
        )
        timetable = self._feed.with_lengths(timetable, notes) if timetable.needs_km else timetable
        trips = (
            with_conditions(t, routes[t.route], timetable) if t.route in routes else t
            for t in timetable.trips
        )
        return self._feed.with_links(replace(timetable, trips=tuple(trips)), notes)


def _nearby(stop: Place, places: Mapping[str, Place]) -> str | None:
    distances = {at: kilometres([stop, place])[0, 1] for at, place in places.items()}
    return min(
        (at for at in places if distances[at] <= NEAR_METRES / 1000), key=distances.__getitem__, default=None
    )


class _Names:
    """The places of a day that a word means: by the id of any of their stops, or else by name."""

    def __init__(self, timetable: Timetable) -> None:
        self.asked: dict[str, list[str]] = {}
        self._by_stop = {}
        for trip in timetable.trips:
            own = timetable.feed_trips[trip.id]
            self._by_stop[own.first_stop] = trip.origin
            self._by_stop[own.last_stop] = trip.destination
        self._by_name = defaultdict(list)
        for place in timetable.places.values():
            self._by_name[_plain(place.name)].append(place.id)

    def __call__(self, word: str) -> list[str]:
        if word not in self.asked:
            self.asked[word] = [self._by_stop[word]] if word in self._by_stop else self._by_name[_plain(word)]
        return self.asked[word]

    def add(self, site: Place, places: dict[str, Place], word: str) -> str:
        """The id of a further place, which is a terminal's if it is at one."""
        at = self._by_stop.setdefault(site.id, site.id)
        places.setdefault(at, site)
        self._by_name[_plain(site.name)] = self._by_name[_plain(site.id)] = [at]
        self.learn(word, at)
        return at

    def learn(self, word: str, at: str) -> None:
        """From now on, the word also means this place."""
        self.asked[word] = list(dict.fromkeys([*self(word), at]))

    def moves(self, given: Mapping[tuple[str, str], N]) -> dict[tuple[str, str], N]:
        """A table by pairs of words, by pairs of places.

        Of several figures for one move, the highest holds.
        """
        found: dict[tuple[str, str], N] = {}
        for (origin, destination), figure in given.items():
            origins = self(origin)
            destinations = self(destination)
            for move in ((a, b) for a in origins for b in destinations if a != b):
                found[move] = max(figure, found.get(move, figure))
        return found


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _amended(place: Place, row: Record) -> Place:
    lat, lon = coordinates(row, "lat", "lon")
    place = with_facilities(place, row) if "park" in row else place
    return replace(
        place if lat is None else replace(place, lat=lat, lon=lon),
        name=row["name"] or place.name,
        group=row["group"] or place.group,
        relief=place.relief and row.flag("relief", True),
        breaks=place.breaks and row.flag("break", True),
    )


def with_depot(timetable: Timetable, text: str) -> Timetable:
    """A table's timetable with the depot of `--depot`."""
    if timetable.depots:
        cause = f"the timetable has its own depot, {timetable.depot}. Change it in places.csv"
        raise InputError(cause, "--depot")
    depot = timetable.places.get(text) or depot_at(text, _DEPOT)
    places = dict(sorted((timetable.places | {depot.id: depot}).items()))
    timetable = replace(timetable, depot=depot.id, places=places)
    require_possible_positions(timetable)
    return timetable


def depot_at(text: str, name: str) -> Place:
    """A depot at the LAT,LON of `--depot`."""
    if not (match := _POSITION.fullmatch(text)):
        cause = f"'{text}' is neither LAT,LON in degrees, such as 48.75,-122.48, nor the id or name of a stop"
        raise InputError(cause, "--depot")
    lat, lon = map(float, match.groups())
    if abs(lat) > 90 or abs(lon) > 180:
        raise InputError(f"'{text}' is not on the globe. Give the latitude first", "--depot")
    return Place(name, "Depot", lat, lon, name)

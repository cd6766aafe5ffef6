"""What a feed lacks and a planner gives beside it: the depot, deadhead times and relief points."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from runcut import InputError
from runcut.messages import some, suggest
from runcut.tables import Record
from runcut_transit.model.deadheads import Deadheads
from runcut_transit.model.geography import coordinates
from runcut_transit.model.timetable import Place, Timetable
from runcut_transit.readers.gtfs import Feed
from runcut_transit.readers.spelling import Spelling
from runcut_transit.readers.tables import depot_among, locate, read_network

_POSITION = re.compile(r"\s*([+-]?\d+(?:\.\d+)?)\s*[,; ]\s*([+-]?\d+(?:\.\d+)?)\s*")
_DEPOT = "DEPOT"


def network_beside(feed: Path) -> Path | None:
    """The folder of a feed's depot and deadheads.

    `city.network` for `city.zip` or the folder `city`, if there is such a folder.
    """
    feed = feed.absolute()
    folder = feed.parent / f"{feed.name if feed.is_dir() else feed.stem}.network"
    return folder if folder.is_dir() else None


class Network:
    """The depot, deadheads and relief points that go with a feed.

    The tables in `place`, which `depot` and `reliefs` override. It serves any date of the feed.
    """

    def __init__(
        self, feed: Feed, place: Path | None, depot: str | None = None, reliefs: Sequence[str] = ()
    ) -> None:
        self.place, self._reliefs = place, reliefs
        self._notes: list[str] = []
        if place and not (
            place.exists() and any(locate(place, t) for t in ("places", "deadheads", "routes"))
        ):
            raise InputError(
                "should be a folder or workbook with the table places, deadheads or routes", place
            )
        self._places, self._deadheads, self._groups = (
            read_network(place, self._notes) if place else ([], {}, [])
        )
        self._depot = self._depot_of_tables(feed)
        if depot is not None:
            self._depot = _depot_at(depot, feed, self._depot.id if self._depot else _DEPOT)
        self._matched: set[str] = set()
        self._terminals: set[str] = set()

    def apply(self, timetable: Timetable) -> tuple[Timetable, Deadheads]:
        """A day's timetable with the depot and places, and its given deadheads.

        Where several rows mean one place, its longest deadhead and its strictest rule hold.
        """
        find, places, depot = _Names(timetable), dict(timetable.places), ""
        self._terminals |= {place.name for place in places.values()}
        if self._depot:
            depot = find.add(self._depot, places)
        for row in self._places:
            for at in find(row["place"]):
                places[at] = _amended(places[at], row)
        if self._depot and self._depot.lat is not None:
            places[depot] = replace(places[depot], lat=self._depot.lat, lon=self._depot.lon)
        if self._reliefs:
            allowed = {depot}.union(*map(find, self._reliefs))
            places = {at: replace(place, relief=at in allowed) for at, place in places.items()}
        times: dict[tuple[str, str], int] = {}
        for (origin, destination), minutes in self._deadheads.items():
            origins, destinations = find(origin), find(destination)
            for move in ((a, b) for a in origins for b in destinations if a != b):
                times[move] = max(minutes, times.get(move, 0))
        self._matched |= {name for name, found in find.asked.items() if found}
        route = Spelling({trip.route for trip in timetable.trips}, ())
        groups = {row.parse("route", route): row["group"] for row in self._groups if row["group"]}
        return replace(
            timetable, places=dict(sorted(places.items())), depot=depot, route_groups=groups
        ), times

    def conclude(self) -> list[str]:
        """After `apply` on every date: notes on names that fitted none. A relief point must fit."""
        for name in self._reliefs:
            if name not in self._matched:
                advice = suggest(name, self._terminals)
                raise InputError(f"no trip begins or ends at '{name}'. {advice}", "--reliefs")
        notes = [f"Read the places and deadheads in {self.place}.", *self._notes] if self.place else []
        named = {row["place"] for row in self._places}.union(*self._deadheads)
        if strangers := sorted(named - self._matched):
            notes.append(
                f"Rows about {some(strangers)} in {self.place} are ignored, since no trip begins or ends "
                "there. Name a terminal by a stop_id, or give the depot 1 under depot."
            )
        return notes

    def _depot_of_tables(self, feed: Feed) -> Place | None:
        name = depot_among(self._places, {row["place"] for row in self._places}.union(*self._deadheads))
        if not name:
            return None
        depot = feed.stop(name) or Place(name, name, group=name)
        for row in self._places:
            if row["place"] == name:
                depot = _amended(depot, row)
        return depot


class _Names:
    """The places of a day that a word means: by the id of any of their stops, or else by name."""

    def __init__(self, timetable: Timetable) -> None:
        self.asked: dict[str, list[str]] = {}
        self._by_stop = {}
        for trip in timetable.trips:
            own = timetable.feed_trips[trip.id]
            self._by_stop[own.first_stop], self._by_stop[own.last_stop] = trip.origin, trip.destination
        self._by_name = defaultdict(list)
        for place in timetable.places.values():
            self._by_name[_plain(place.name)].append(place.id)

    def __call__(self, word: str) -> list[str]:
        if word not in self.asked:
            self.asked[word] = [self._by_stop[word]] if word in self._by_stop else self._by_name[_plain(word)]
        return self.asked[word]

    def add(self, depot: Place, places: dict[str, Place]) -> str:
        """The depot's id, which is a terminal's if it is at one."""
        at = self._by_stop.setdefault(depot.id, depot.id)
        places.setdefault(at, depot)
        self._by_name[_plain(depot.name)] = self._by_name[_plain(depot.id)] = [at]
        return at


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _amended(place: Place, row: Record) -> Place:
    lat, lon = coordinates(row, "lat", "lon")
    return replace(
        place if lat is None else replace(place, lat=lat, lon=lon),
        name=row["name"] or place.name,
        group=row["group"] or place.group,
        relief=place.relief and row.flag("relief", True),
        breaks=place.breaks and row.flag("break", True),
    )


def _depot_at(text: str, feed: Feed, name: str) -> Place:
    if stop := feed.stop(text.strip()):
        return stop
    if not (match := _POSITION.fullmatch(text)):
        cause = f"'{text}' is neither LAT,LON in degrees, such as 48.75,-122.48, nor the id or name of a stop"
        raise InputError(cause, "--depot")
    lat, lon = map(float, match.groups())
    if abs(lat) > 90 or abs(lon) > 180:
        raise InputError(f"'{text}' is not on the globe. Give the latitude first", "--depot")
    return Place(name, "Depot", lat, lon, name)

"""A GTFS feed, and its timetable on any date."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

from runcut import InputError
from runcut.messages import Note, counted, some
from runcut.tables import Record, parse_seconds
from runcut_transit.model.geography import coordinates
from runcut_transit.model.timetable import Ends, FeedTrip, Place, Timetable, Trip, in_order
from runcut_transit.readers.gtfs import routes as route_table
from runcut_transit.readers.gtfs.archive import Archive, by_id
from runcut_transit.readers.gtfs.calendar import Calendar
from runcut_transit.readers.gtfs.frequencies import read_windows, stamp
from runcut_transit.readers.gtfs.stop_times import ON_DEMAND, read_ends
from runcut_transit.readers.gtfs.terminals import NEAR_METRES, gather
from runcut_transit.readers.limits import MAX_TRIPS, check_count, check_times


class Feed:
    """The bus routes of a zip or folder, or the `routes` named by short name or id."""

    def __init__(self, path: Path, routes: Sequence[str] = ()) -> None:
        archive = self._archive = Archive(path)
        self.calendar = Calendar(archive)
        route_rows = archive.rows("routes.txt", ["route_id", "route_type"], ["route_short_name"])
        self._routes = by_id(route_rows, "route_id")
        self._by_name = bool(routes)
        self._ahead: tuple[frozenset[str], Ends] = frozenset(), {}
        chosen = route_table.choose(self._routes, routes, archive.label("routes.txt"))
        trip_rows = archive.rows("trips.txt", ["route_id", "service_id", "trip_id"], ["block_id"])
        self._all_trips = by_id(trip_rows, "trip_id")
        self._trips = {trip: row for trip, row in self._all_trips.items() if row["route_id"] in chosen}
        self._windows = read_windows(archive, self._trips)
        if not self._trips:
            cause = "has no trips on these routes" if routes else "has no bus trips"
            raise InputError(f"{cause}. --routes of `plan` or `import` takes routes of any mode", path)

    @cached_property
    def dates(self) -> dict[datetime.date, int]:
        """The number of trips on each date that has some, in order of date."""
        sizes: Counter[str] = Counter()
        for trip, row in self._trips.items():
            sizes[row["service_id"]] += self._departures(trip)
        return self.calendar.totals(sizes)

    def running(self, date: datetime.date) -> frozenset[str]:
        """The feed's ids of the trips that run on `date`."""
        services = self.calendar.services(date)
        return frozenset(
            t for t, row in self._trips.items() if row["service_id"] in services and self._departures(t)
        )

    def read_ahead(self, trips: frozenset[str]) -> None:
        """Passes over stop_times.txt once for the timetables of several dates."""
        self._ahead = trips, read_ends(self._archive, trips)

    @property
    def ends_read(self) -> Ends:
        """The first and last rows of the trips that were read ahead."""
        return self._ahead[1]

    def stop(self, word: str) -> Place | None:
        """The stop with this id, or else the first with this name."""
        rows = self._archive.rows("stops.txt", ["stop_id"], ["stop_name", "stop_lat", "stop_lon"])
        named = (row for row in rows if word and row["stop_name"].casefold() == word.casefold())
        row = next((row for row in rows if row["stop_id"] == word), None) or next(named, None)
        if row is None:
            return None
        lat, lon = coordinates(row, "stop_lat", "stop_lon")
        return Place(row["stop_id"], row["stop_name"] or word, lat, lon, row["stop_id"])

    def time_zone(self) -> str:
        """The agency's time zone, or nothing if the feed does not say."""
        try:
            rows = self._archive.rows_if_any("agency.txt", ["agency_timezone"])
        except InputError:
            return ""
        return rows[0]["agency_timezone"] if rows else ""

    def timetable(self, date: datetime.date | None, notes: list[str]) -> Timetable:
        """The trips of `date`, or of the busiest date, with their places but no depot or deadheads."""
        date = date or self._busiest(notes)
        services = self.calendar.services(date)
        if not (running := self.running(date)):
            raise self.no_service(date)
        check_count(sum(map(self._departures, running)), MAX_TRIPS, f"trips on {date}", self._archive.path)
        self._note_left_out(services, notes)
        ends = self._ends(running, notes)
        place_of = self._places(ends, notes)
        route_names = route_table.names(self._routes)
        trips, feed_trips = [], {}
        for trip, (first, last) in ends.items():
            row, stops = self._trips[trip], (first["stop_id"], last["stop_id"])
            origin, destination = place_of[stops[0]].id, place_of[stops[1]].id
            route, block = route_names[row["route_id"]], "" if trip in self._windows else row["block_id"]
            feed_trip = FeedTrip(trip, row["route_id"], row["service_id"], *stops)
            for name, start, end in self._runs(trip, first, last):
                trips.append(Trip(name, route, start, end, origin, destination, block))
                feed_trips[name] = feed_trip
        places = dict(sorted({place.id: place for place in place_of.values()}.items()))
        return Timetable(in_order(trips), places, date=date, feed_trips=dict(sorted(feed_trips.items())))

    def _departures(self, trip: str) -> int:
        return sum(map(len, self._windows[trip])) if trip in self._windows else 1

    def _busiest(self, notes: list[str]) -> datetime.date:
        if not self.dates:
            raise InputError("has no date on which its trips run. Check its calendar", self._archive.path)
        date = max(self.dates, key=self.dates.__getitem__)
        notes.append(f"Took {date:%A} {date}, the feed's busiest day. Choose another with --date.")
        return date

    def no_service(self, date: datetime.date, week: bool = False) -> InputError:
        """The error for a date, or the `week` from it, that has no trips. It lists dates that have some."""
        cause = f"has no service {'in the week of' if week else 'on'} {date:%A} {date}"
        if self.dates:
            nearest = sorted(sorted(self.dates, key=lambda other: abs(other - date))[:5])
            cause += (
                f". It has some from {min(self.dates)} to {max(self.dates)}; the nearest dates are "
                f"{', '.join(map(str, nearest))}, and the busiest is {self._busiest([])}"
            ) + week * ". Give one as --week"
        return InputError(cause, self._archive.path)

    def _note_left_out(self, services: set[str], notes: list[str]) -> None:
        known = self.calendar.known()
        if undated := sorted(trip for trip, row in self._trips.items() if row["service_id"] not in known):
            notes.append(f"Left out trips whose service_id is in no calendar: {some(undated)}.")
        if self._by_name:
            return
        others = [
            r for t, r in self._all_trips.items() if t not in self._trips and r["service_id"] in services
        ]
        if strays := sorted(row["trip_id"] for row in others if row["route_id"] not in self._routes):
            notes.append(f"Left out trips whose route is not in routes.txt: {some(strays)}.")
        routes = {row["route_id"] for row in others} & self._routes.keys()
        if modes := Counter(route_table.mode(self._routes[route]) for route in routes):
            listed = ", ".join(counted(count, f"{mode} route") for mode, count in sorted(modes.items()))
            notes.append(
                Note(
                    f"Took the buses and left out {listed}.",
                    "--routes of `plan` or `import` takes any.",
                    kind="other-modes",
                )
            )

    def _ends(self, running: frozenset[str], notes: list[str]) -> Ends:
        read, ends = self._ahead
        ends = (
            {t: ends[t] for t in ends if t in running}
            if running <= read
            else read_ends(self._archive, running)
        )
        ends = {trip: rows for trip, rows in ends.items() if not (rows[0][ON_DEMAND] or rows[1][ON_DEMAND])}
        if not ends:
            raise InputError("has no timed stops for the day's trips", self._archive.label("stop_times.txt"))
        if untimed := sorted(running - ends.keys()):
            notes.append(
                Note(
                    f"Left out {counted(len(untimed), 'trip')} on demand or with fewer than two rows in "
                    f"stop_times.txt: {some(untimed)}.",
                    kind="untimed-trips",
                )
            )
        return ends

    def _places(self, ends: Ends, notes: list[str]) -> dict[str, Place]:
        calls = [row for rows in ends.values() for row in rows]
        uses = Counter(row.text("stop_id") for row in calls)
        rows = self._archive.rows(
            "stops.txt", ["stop_id"], ["stop_name", "stop_lat", "stop_lon", "parent_station"]
        )
        needed = uses.keys() | {row["parent_station"] for row in rows if row["stop_id"] in uses} - {""}
        stops = by_id([row for row in rows if row["stop_id"] in needed], "stop_id")
        for row in calls:
            if row["stop_id"] not in stops:
                raise row.error(f"stop {row['stop_id']} is not in stops.txt")
        place_of = gather(uses, stops, self._archive.label("stops.txt"))
        if (count := len(set(place_of.values()))) < len(uses):
            notes.append(
                Note(
                    f"The {len(uses):,} stops where trips begin or end count as {counted(count, 'place')}: "
                    f"those of one station, or within {NEAR_METRES} m, are one.",
                    "To part them, edit from and to in the trips.csv of `runcut import`.",
                    kind="joined-stops",
                )
            )
        return place_of

    def _runs(self, trip: str, first: Record, last: Record) -> Iterator[tuple[str, int, int]]:
        """The id, start and end of each departure of a trip."""
        start, end = (
            _time(first, "departure_time", "arrival_time"),
            _time(last, "arrival_time", "departure_time"),
        )
        check_times(trip, start // 60, end // 60, last)
        if trip not in self._windows:
            yield trip, start // 60, end // 60
            return
        for departure in sorted(set().union(*self._windows[trip])):
            name = f"{trip}@{stamp(departure)}"
            while name in self._all_trips:
                name += "+"
            yield name, departure // 60, (departure + max(end - start, 0)) // 60


def _time(row: Record, column: str, fallback: str) -> int:
    return row.parse(fallback if row[fallback] and not row[column] else column, parse_seconds)

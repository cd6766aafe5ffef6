"""A GTFS feed, and its timetable on any date."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from runcut import InputError
from runcut.messages import Note, counted
from runcut.tables import Record, parse_seconds
from runcut_transit.model.geography import coordinates
from runcut_transit.model.timetable import Ends, FeedTrip, Place, Timetable, Trip, in_order
from runcut_transit.readers.gtfs import routes as route_table
from runcut_transit.readers.gtfs.archive import Archive, by_id
from runcut_transit.readers.gtfs.busiest import busiest
from runcut_transit.readers.gtfs.distances import trip_lengths
from runcut_transit.readers.gtfs.empty_trips import without_empty_trips
from runcut_transit.readers.gtfs.frequencies import stamp
from runcut_transit.readers.gtfs.reliefs import ReliefStops, with_reliefs
from runcut_transit.readers.gtfs.remarks import remarks
from runcut_transit.readers.gtfs.services import Services, with_remedy
from runcut_transit.readers.gtfs.terminals import NEAR_METRES, gather
from runcut_transit.readers.gtfs.transfers import with_links
from runcut_transit.readers.limits import MAX_TRIPS, check_count, check_times


class Feed:
    """The bus routes of a zip or folder, or the `routes` named by short name, id or agency.

    The trips in `without` are left out. A faulty row stops only the dates that it bears on.
    """

    def __init__(self, path: Path, routes: Sequence[str] = (), without: Sequence[str] = ()) -> None:
        self._archive = Archive(path)
        self._by_name = bool(routes)
        self._without = without
        self._services = Services(self._archive, routes, without)

    @property
    def dates(self) -> dict[datetime.date, int]:
        """The number of trips on each date that has some, in order of date."""
        return self._services.dates

    def busiest(self, period_of: Callable[[datetime.date], datetime.date], notes: list[str]) -> datetime.date:
        """The first day of the period to take when none is named. `period_of` gives that of any date."""
        return busiest(self._services, period_of, notes)

    def running(self, date: datetime.date) -> frozenset[str]:
        """The feed's ids of the trips that run on `date`. Raises `InputError` if a fault leaves that open."""
        if fault := self._services.fault_on(date):
            raise fault
        return self._services.running(date)

    def timed(self, trips: Collection[str]) -> frozenset[str]:
        """Those of the trips that are not on demand and have two stops.

        Ask for all days at once: it is slow.
        """
        ends = self._services.ends
        ends.read(trips)
        for trip in sorted(ends.faults.keys() & trips)[:1]:
            raise with_remedy(ends.faults[trip], trip)
        return frozenset(ends.rows.keys() & trips)

    @property
    def ends_read(self) -> Ends:
        """The first and last rows of the trips that were read so far."""
        return self._services.ends.rows

    @property
    def trip_ids(self) -> Collection[str]:
        """The ids of all its trips, on any date."""
        return self._services.all_trips.keys()

    @cached_property
    def route_names(self) -> list[str]:
        """What timetables call its routes."""
        return list(self._route_names.values())

    def routes_called(self, word: str) -> list[str]:
        """What timetables call the routes that have this name, id or short name. Leading zeros may differ."""
        routes = self._services.routes
        names = self._route_names
        for spelling in (str, lambda name: name.casefold().lstrip("0")):
            for name_of in (names.__getitem__, str, lambda route: routes[route]["route_short_name"]):
                if found := [names[route] for route in routes if spelling(name_of(route)) == spelling(word)]:
                    return found
        return []

    def stop(self, word: str) -> Place | None:
        """The stop with this id, or else the first with this name."""
        return next(iter(sorted(self.stops_called(word), key=lambda stop: stop.id != word)), None)

    def stops_called(self, word: str) -> list[Place]:
        """The stop with this id and those of its station, or else all stops with this name."""
        by_id, by_name = self._stop_index
        rows = by_id.get(word) or by_name.get(" ".join(word.casefold().split()), [])
        found = []
        for row in rows if word else ():
            lat, lon = coordinates(row.sound(), "stop_lat", "stop_lon")
            found.append(Place(row["stop_id"], row["stop_name"] or word, lat, lon, row["stop_id"]))
        return found

    def calls(self, trips: Collection[str]) -> dict[str, list[Place]]:
        """The stops of each of some trips, in order."""
        from runcut_transit.readers.gtfs.stop_times import calls_of

        found = defaultdict[str, list[Place]](list)
        for trip, stop in (
            calls_of(self._archive, trips, optional=()).select("trip_id", "stop_id").iter_rows()
        ):
            found[trip] += filter(None, [self.stop(stop.strip())])
        return found

    @cached_property
    def _route_names(self) -> dict[str, str]:
        return route_table.names(self._services.routes)

    @cached_property
    def _stop_rows(self) -> list[Record]:
        return self._archive.rows(
            "stops.txt", ["stop_id"], ["stop_name", "stop_lat", "stop_lon", "parent_station"]
        )

    @cached_property
    def _stop_index(self) -> tuple[dict[str, list[Record]], dict[str, list[Record]]]:
        by_id = defaultdict(list)
        by_name = defaultdict(list)
        for row in self._stop_rows:
            by_id[row["stop_id"]].append(row)
            by_id[row["parent_station"]].append(row)
            by_name[" ".join(row["stop_name"].casefold().split())].append(row)
        return by_id, by_name

    def with_reliefs(self, timetable: Timetable, stops: ReliefStops, notes: list[str]) -> Timetable:
        """One of its timetables, with a relief wherever a trip calls at one of the stops in mid-trip."""
        return with_reliefs(timetable, self._archive, self.ends_read, stops, notes) if stops else timetable

    def with_links(self, timetable: Timetable, notes: list[str]) -> Timetable:
        """One of its timetables, with the in-seat transfers."""
        return with_links(timetable, self._archive, notes)

    def with_lengths(self, timetable: Timetable, notes: list[str]) -> Timetable:
        """One of its timetables, with the trips' kilometres as far as the feed shows them."""
        minutes = {timetable.feed_trips[trip.id].trip_id: trip.end - trip.start for trip in timetable.trips}
        lengths = trip_lengths(self._archive, minutes, notes)
        trips = (
            replace(trip, km=lengths.get(timetable.feed_trips[trip.id].trip_id)) for trip in timetable.trips
        )
        return replace(timetable, trips=tuple(trips))

    def time_zone(self) -> str:
        """The agency's time zone, or nothing if the feed does not say."""
        return next((row["agency_timezone"] for row in self._services.agencies.values()), "")

    def timetable(self, date: datetime.date | None, notes: list[str]) -> Timetable:
        """The trips of `date`, or of the busiest date, with their places but no depot or deadheads."""
        services = self._services
        windows = self._services.frequencies.windows
        if date is None:
            date = self.busiest(lambda day: day, notes)
            notes.append(f"Took {date:%A} {date}, the feed's busiest day. Choose another with --date.")
        if not (running := self.running(date)):
            raise self.no_service(date)
        check_count(
            sum(map(services.frequencies.count, running)), MAX_TRIPS, f"trips on {date}", services.path
        )
        ends = {trip: services.ends.rows[trip] for trip in sorted(self.timed(running))}
        if not ends:
            cause = (
                f"has no timed stops for the trips of {date}, which may all be on demand. Take another date"
            )
            raise InputError(cause, self._archive.label("stop_times.txt"))
        notes += remarks(services, date, self._without, self._by_name)
        place_of = self._places(ends, notes)
        trips = []
        feed_trips = {}
        for trip, (first, last) in ends.items():
            row = services.trips[trip]
            stops = (first["stop_id"], last["stop_id"])
            origin = place_of[stops[0]].id
            destination = place_of[stops[1]].id
            route = self._route_names[row["route_id"]]
            block = "" if trip in windows else row["block_id"]
            feed_trip = FeedTrip(trip, row["route_id"], row["service_id"], *stops)
            for name, start, end in self._runs(trip, first, last):
                if name not in self._without:
                    trips.append(
                        Trip(
                            name,
                            route,
                            start // 60,
                            end // 60,
                            origin,
                            destination,
                            block,
                            seconds=(start % 60, end % 60),
                        )
                    )
                    feed_trips[name] = feed_trip
        if not trips:
            raise InputError(f"leaves no trips on {date}", "--without-trips")
        places = dict(sorted({place.id: place for place in place_of.values()}.items()))
        timetable = Timetable(in_order(trips), places, date=date, feed_trips=dict(sorted(feed_trips.items())))
        return without_empty_trips(timetable, self._archive, ends, notes)

    def no_service(self, date: datetime.date, week: bool = False) -> InputError:
        """The error for a date, or the `week` from it, that has no trips. It lists dates that have some."""
        cause = f"has no service {'in the week of' if week else 'on'} {date:%A} {date}"
        if self.dates:
            nearest = sorted(sorted(self.dates, key=lambda other: abs(other - date))[:5])
            cause += (
                f". It has some from {min(self.dates)} to {max(self.dates)}; the nearest dates are "
                f"{', '.join(map(str, nearest))}, and the busiest is "
                f"{max(self.dates, key=self.dates.__getitem__)}"
            ) + week * ". Give one as --week"
        return InputError(cause, self._archive.path)

    def _places(self, ends: Ends, notes: list[str]) -> dict[str, Place]:
        calls = [row for rows in ends.values() for row in rows]
        uses = Counter(row["stop_id"] for row in calls)
        rows = self._stop_rows
        needed = (uses.keys() | {row["parent_station"] for row in rows if row["stop_id"] in uses}) - {""}
        stops = by_id([row for row in rows if row["stop_id"] in needed], "stop_id")
        for row in calls:
            if row.fault or row["stop_id"] not in stops:
                cause = (
                    f"stop {row['stop_id']} is not in stops.txt"
                    if row["stop_id"]
                    else "column 'stop_id' is empty"
                )
                raise with_remedy(row.fault or row.error(cause), row["trip_id"])
        for row in stops.values():
            row.sound()
        place_of = gather(uses, stops, self._archive.label("stops.txt"), notes)
        if (count := len(set(place_of.values()))) < len(uses):
            notes.append(
                Note(
                    f"The {len(uses):,} stops where trips begin or end count as {counted(count, 'place')}: "
                    f"those of one station, or within {NEAR_METRES} m, are one.",
                    "To part them, edit from and to in the trips.csv of `runcut import`.",
                    kind="joined-stops",
                    weight=-1,
                )
            )
        return place_of

    def _runs(self, trip: str, first: Record, last: Record) -> Iterator[tuple[str, int, int]]:
        """The id, start and end of each departure of a trip, in seconds."""
        try:
            start = _time(first, "departure_time", "arrival_time")
            end = _time(last, "arrival_time", "departure_time")
            check_times(trip, start // 60, end // 60, last)
        except InputError as error:
            raise with_remedy(error, trip) from None
        if (windows := self._services.frequencies.windows.get(trip)) is None:
            yield trip, start, max(end, start)
            return
        for departure in sorted(set().union(*windows)):
            name = f"{trip}@{stamp(departure)}"
            while name in self._services.all_trips:
                name += "+"
            yield name, departure, departure + max(end - start, 0)


def _time(row: Record, column: str, fallback: str) -> int:
    return row.parse(fallback if row[fallback] and not row[column] else column, parse_seconds)

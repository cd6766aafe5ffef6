"""Which of a feed's trips are taken, on which dates they run, and which faulty rows bear on a date."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from runcut import InputError
from runcut.tables import Record
from runcut_transit.readers.choices import require_trips
from runcut_transit.readers.gtfs import routes as route_table
from runcut_transit.readers.gtfs.archive import Archive, by_id
from runcut_transit.readers.gtfs.calendar import Calendar
from runcut_transit.readers.gtfs.frequencies import Frequencies
from runcut_transit.readers.gtfs.stop_times import TripEnds


class Services:
    """The trips of the chosen routes, less those in `without`, by service and date."""

    def __init__(self, archive: Archive, routes: Sequence[str], without: Sequence[str]) -> None:
        self.path = archive.path
        self.calendar = Calendar(archive)
        self.ends = TripEnds(archive)
        self.agencies = _agencies(archive)
        route_rows = archive.rows("routes.txt", ["route_id", "route_type"], ["route_short_name", "agency_id"])
        self.routes = by_id(route_rows, "route_id")
        names = {agency: row["agency_name"] for agency, row in self.agencies.items()}
        chosen = route_table.choose(self.routes, routes, names, archive.label("routes.txt"))
        rows = archive.rows("trips.txt", ["route_id", "service_id", "trip_id"], ["block_id"])
        self.all_trips = by_id(rows, "trip_id")
        require_trips(
            [name if name in self.all_trips else name.rpartition("@")[0] or name for name in without],
            self.all_trips,
        )
        rows = [row for row in rows if row["route_id"] in chosen and row["trip_id"] not in without]
        if not rows:
            cause = "has no trips on these routes" if routes else "has no bus trips"
            raise InputError(f"{cause}. --routes takes routes of any mode", self.path)
        self.trips = {row["trip_id"]: row for row in reversed(rows)}
        self.frequencies = Frequencies(archive, self.trips)
        self.by_service = defaultdict[str, set[str]](set)
        self._faults: dict[str, InputError] = {}
        for row in rows:
            self.by_service[row["service_id"]].add(trip := row["trip_id"])
            if fault := row.fault or self.frequencies.faults.get(trip):
                self._faults.setdefault(row["service_id"], with_remedy(fault, trip))
            elif fault := self.routes[row["route_id"]].fault:
                self._faults.setdefault(row["service_id"], fault)
        self.sizes = {name: sum(map(self.frequencies.count, own)) for name, own in self.by_service.items()}

    @cached_property
    def dates(self) -> dict[datetime.date, int]:
        """The number of trips on each date that has some, in order of date."""
        return self.calendar.totals(self.sizes)

    def on(self, date: datetime.date) -> frozenset[str]:
        """The services with trips that run on a date."""
        return frozenset(self.calendar.services(date) & self.by_service.keys())

    def running(self, date: datetime.date) -> frozenset[str]:
        """The ids of the trips that run on a date."""
        trips = (trip for service in self.on(date) for trip in self.by_service[service])
        return frozenset(filter(self.frequencies.count, trips))

    def fault_on(self, date: datetime.date) -> InputError | None:
        """A fault that leaves the date's trips in doubt. Those in stop_times.txt are found later."""
        for doubt in self.calendar.doubts_on(date):
            if doubt.service in self.by_service:
                error = doubt.error
                return InputError(
                    f"{error.cause}. Correct it, or take a date other than {date}", error.file, error.row
                )
        return (
            next((self._faults[name] for name in sorted(self.on(date) & self._faults.keys())), None)
            if self._faults
            else None
        )

    def faults(self) -> list[InputError]:
        """The faults that bear on some date of the trips that are taken, or may."""
        doubts = [doubt.error for doubt in self.calendar.doubts if doubt.service in self.by_service]
        return [*doubts, *self._faults.values()]


def with_remedy(error: InputError, trip: str) -> InputError:
    """A fault of one trip, with the way to do without that trip."""
    remedy = f". To go on without the trip, give --without-trips {trip}" if trip else ""
    return InputError(error.cause + remedy, error.file, error.row)


def _agencies(archive: Archive) -> dict[str, Record]:
    """A plan can be made without the file."""
    try:
        rows = archive.rows_if_any("agency.txt", (), ["agency_id", "agency_name", "agency_timezone"])
    except InputError:
        return {}
    return {row["agency_id"]: row for row in rows}

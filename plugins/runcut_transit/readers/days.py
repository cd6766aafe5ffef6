"""Any days of one feed or table of trips, each as a whole timetable."""

import datetime
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from runcut import InputError, Source
from runcut.messages import Note, suggest
from runcut.tables import noting_unread
from runcut_transit.model.deadheads import Deadheads
from runcut_transit.model.depots import with_depots
from runcut_transit.model.timetable import Ends, Place, Timetable
from runcut_transit.readers.choices import chosen_trips, dates_near, with_whole_links
from runcut_transit.readers.gtfs import Feed, is_feed
from runcut_transit.readers.load import complete, resolve
from runcut_transit.readers.network import Network, network_beside, with_depot
from runcut_transit.readers.roads import RoadMap
from runcut_transit.readers.tables import locate, read_typed


@dataclass(frozen=True)
class Selection:
    """What a planner says beside the input.

    Attributes:
        routes: Short names or ids. By default all buses.
        without_trips: The ids of trips to leave out.
        network: A folder or workbook that goes with a feed. By default the one beside it.
        depot: A stop, or LAT,LON.
        reliefs: The only relief points.
        roads: An OpenStreetMap extract.
    """

    routes: Sequence[str] = ()
    without_trips: Sequence[str] = ()
    network: Path | None = None
    depot: str | None = None
    reliefs: Sequence[str] = ()
    roads: Path | None = None


def monday_of(date: datetime.date) -> datetime.date:
    """The Monday on or before a date."""
    return date - datetime.timedelta(date.weekday())


class Days(ABC):
    """The days of an input. `files` are those that were read beside `path`."""

    is_feed = False
    names_depots = False
    """Whether the input, or an option, says where the depots are."""

    def __init__(self, path: Path, selection: Selection) -> None:
        self.path = resolve(path)
        self.files: set[Path] = {selection.roads} if selection.roads else set()
        self._roads = RoadMap(selection.roads) if selection.roads else None

    @staticmethod
    def of(path: Path, selection: Selection) -> "Days":
        """The days of a GTFS feed, or of a table of trips."""
        place = resolve(path)
        is_table = (place.is_dir() and locate(place, "trips")) or not is_feed(place)
        return _TableDays(path, selection) if is_table else _FeedDays(path, selection)

    @abstractmethod
    def running(self, date: datetime.date) -> frozenset[str]:
        """The ids of the trips of a date."""

    @abstractmethod
    def usual_monday(self, notes: list[str]) -> datetime.date:
        """The week to take when none is named."""

    def timetables(self, dates: Mapping[datetime.date, list[str]], notes: list[str]) -> list[Timetable]:
        """The timetables of some dates, all with the same depots.

        Args:
            dates: Each date, with a list to which its own assumptions are appended.
            notes: A list for the assumptions that they share.
        """
        read = [self._read(date, own_notes) for date, own_notes in dates.items()]
        days = with_depots([day for day, _ in read], notes)
        return [
            complete(day, deadheads, own_notes, self._roads)
            for day, (_, deadheads), own_notes in zip(days, read, dates.values(), strict=True)
        ]

    @abstractmethod
    def _read(self, date: datetime.date, notes: list[str]) -> tuple[Timetable, Deadheads]:
        """A date's trips and places, and the deadheads that are given."""

    @abstractmethod
    def network_notes(self) -> list[str]:
        """After the last timetable: what was read beside the trips, and what fitted no day."""

    def timed(self, trips: Collection[str]) -> frozenset[str]:
        """Those of the trips that have times."""
        return frozenset(trips)

    def courses(self, timetable: Timetable) -> list[tuple[str, list[Place]]]:
        """For a map: each route once for each pair of terminals, with the stops that are known."""
        ways = sorted({(trip.route, trip.origin, trip.destination) for trip in timetable.trips})
        return [(route, [timetable.places[end] for end in ends]) for route, *ends in ways]

    def no_service(self, monday: datetime.date) -> InputError:
        """The error for a week with no trips."""
        return InputError(f"has no trips in the week of Monday {monday}. Give another --week", self.path)

    def time_zone(self) -> str:
        """That of the agency, if the input names one."""
        return ""

    @property
    def ends(self) -> Ends:
        """The first and last rows of a feed's trips, as far as they were read."""
        return {}


class _FeedDays(Days):
    is_feed = True

    def __init__(self, path: Path, selection: Selection) -> None:
        super().__init__(path, selection)
        self._feed = Feed(self.path, selection.routes, selection.without_trips)
        self._unread: list[str] = []
        with noting_unread(self._unread) as files:
            tables = selection.network or network_beside(path)
            self._network = Network(self._feed, tables, selection.depot, selection.reliefs, operations=True)
        self.files |= files
        self.names_depots = self._network.has_depots

    def running(self, date: datetime.date) -> frozenset[str]:
        return self._feed.running(date)

    def usual_monday(self, notes: list[str]) -> datetime.date:
        monday = self._feed.busiest(monday_of, notes)
        notes.append(
            Note("The plan begins with the feed's busiest week.", "Choose another with --week.", weight=1)
        )
        return monday

    def _read(self, date: datetime.date, notes: list[str]) -> tuple[Timetable, Deadheads]:
        return self._network.apply(self._feed.timetable(date, notes), notes)

    def network_notes(self) -> list[str]:
        return [*self._network.conclude(), *self._unread]

    def timed(self, trips: Collection[str]) -> frozenset[str]:
        return self._feed.timed(trips)

    def courses(self, timetable: Timetable) -> list[tuple[str, list[Place]]]:
        ways = {(trip.route, trip.origin, trip.destination): trip.id for trip in timetable.trips}
        routes = {timetable.feed_trips[trip].trip_id: way[0] for way, trip in ways.items()}
        return [(routes[trip], stops) for trip, stops in self._feed.calls(routes).items()]

    def no_service(self, monday: datetime.date) -> InputError:
        return self._feed.no_service(monday, week=True)

    def time_zone(self) -> str:
        return self._feed.time_zone()

    @property
    def ends(self) -> Ends:
        return self._feed.ends_read


class _TableDays(Days):
    def __init__(self, path: Path, selection: Selection) -> None:
        super().__init__(path, selection)
        if selection.network:
            raise InputError(
                "is for a feed. Put a table's places and deadheads beside its trips", "--network"
            )
        options = {"routes": ",".join(selection.routes), "without_trips": ",".join(selection.without_trips)}
        source = Source(self.path, options=options)
        with noting_unread(source.notes) as files:
            whole, self._deadheads, column = read_typed(self.path, True, source.notes, operations=True)
        self.files |= files
        self._notes = source.notes
        self._whole = _with_choices(chosen_trips(whole, source, column, one_day=False), selection)
        self.names_depots = bool(self._whole.depots)
        self._days = sorted({trip.day for trip in self._whole.trips} - {""})
        if unknown := [day for day in self._days if not dates_near(day, datetime.date.today())]:
            cause = (
                f"'{unknown[0]}' in column '{column}' is no day of the week. Write weekday, saturday, mon "
                "or a date"
            )
            raise InputError(cause, self.path)
        if not self._days:
            fact = "The trips name no day, so they run on all seven."
            self._notes.append(Note(fact, "Add a column day, with weekday, saturday or sunday.", weight=2))

    def running(self, date: datetime.date) -> frozenset[str]:
        days = {"", *(day for day in self._days if date in dates_near(day, date))}
        return frozenset(trip.id for trip in self._whole.trips if trip.day in days)

    def usual_monday(self, notes: list[str]) -> datetime.date:
        if dates := [date for day in self._days for date in dates_near(day, None)] or [
            *filter(None, [self._whole.date])
        ]:
            return monday_of(min(dates))
        notes.append(
            Note("The trips have no dates, so the plan is for next week.", "Choose another with --week.")
        )
        return monday_of(datetime.date.today() + datetime.timedelta(7))

    def _read(self, date: datetime.date, notes: list[str]) -> tuple[Timetable, Deadheads]:
        running = self.running(date)
        trips = with_whole_links(
            tuple(replace(trip, day="") for trip in self._whole.trips if trip.id in running), notes
        )
        return replace(self._whole, trips=trips, date=date), self._deadheads

    def network_notes(self) -> list[str]:
        return self._notes


def _with_choices(timetable: Timetable, selection: Selection) -> Timetable:
    """A table's timetable with the depot and the relief points of the options."""
    if selection.depot is not None:
        timetable = with_depot(timetable, selection.depot)
    places = timetable.places
    for name in (name for name in selection.reliefs if name not in places):
        raise InputError(f"there is no place '{name}'. {suggest(name, places)}", "--reliefs")
    if selection.reliefs:
        places = {
            at: replace(place, relief=at in (*selection.reliefs, *timetable.depots))
            for at, place in places.items()
        }
    return replace(timetable, places=places)

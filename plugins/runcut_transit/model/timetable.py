"""A day's trips, the places where they begin and end, and the time to run empty between those."""

import datetime
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from runcut.tables import Record

IMPOSSIBLE = -1
_CARS = {"car", "van"}
ALWAYS = -(1 << 28)
"""The `after` of an empty run that holds from the start of the day."""
Ends = dict[str, tuple["Record", "Record"]]
"""The first and last rows in stop_times.txt, by the feed's trip id."""


class Relief(NamedTuple):
    """A point in mid-trip where crews may change over."""

    time: int
    place: str


class EmptyRun(NamedTuple):
    """The time and length of an empty run that leaves at the minute `after` or later."""

    after: int
    minutes: int
    km: float


@dataclass(frozen=True, slots=True)
class Trip:
    """A bus's journey with passengers, from one terminal to another.

    Times are minutes into the service day. `route`, `block` and `day` are "" where there is none.
    """

    id: str
    route: str
    start: int
    end: int
    origin: str
    destination: str
    block: str = ""
    day: str = ""
    layover: int = 0
    """The least recovery time after it."""
    next: str = ""
    """The trip that the same bus must run next."""
    buses: tuple[str, ...] = ()
    """The bus types that may run it; if none is named, any."""
    depots: tuple[str, ...] = ()
    km: float | None = None
    reliefs: tuple[Relief, ...] = ()
    recovery: int | None = None
    """If given, it replaces the recovery time that the rules ask for. `layover` holds all the same."""
    earlier: int | None = None
    """If given, the most minutes by which it may leave early, whatever the rules allow."""
    later: int | None = None
    seconds: tuple[int, int] = (0, 0)
    """The seconds that were dropped from its start and from its end."""


@dataclass(frozen=True, slots=True)
class Place:
    """A terminal or the depot. A place that is read with no name or group has its id for these."""

    id: str
    name: str = ""
    lat: float | None = None
    lon: float | None = None
    group: str = ""
    relief: bool = True
    breaks: bool = True
    park: bool = False
    """Whether a bus may stand here with no driver."""
    break_loss: int = 0
    """The first minutes of a pause here, which do not count."""
    charger_kw: float = 0
    chargers: int | None = None
    """How many buses can charge at once; if None, any number."""
    site_kw: float | None = None
    """The most power that all its chargers may draw at once."""
    overnight: bool = True
    """Whether a depot's chargers must refill its buses at night."""
    rest_room: bool = False
    """Whether a split may be spent here in place of the depot."""


@dataclass(frozen=True, slots=True)
class BusType:
    """A row of the fleet: the buses of one type at one depot. Without a `battery_kwh` they never charge."""

    bus: str
    depot: str
    count: int | None = None
    cost: float | None = None
    km_cost: float = 0
    battery_kwh: float = 0
    reserve: float = 0
    kwh_per_km: float = 0
    idle_kw: float = 0
    charge_kw: float | None = None
    slow_above: float = 1
    slow_kw: float | None = None

    def __str__(self) -> str:
        return f"{self.bus} at {self.depot}" if self.bus else f"depot {self.depot}"

    def may_run(self, trip: Trip) -> bool:
        """Whether the trip allows this type and depot."""
        return self.bus in (trip.buses or [self.bus]) and self.depot in (trip.depots or [self.depot])


@dataclass(frozen=True, slots=True)
class FeedTrip:
    """What a trip is called in its GTFS feed, and its real first and last stops."""

    trip_id: str
    route_id: str
    service_id: str
    first_stop: str
    last_stop: str


@dataclass(frozen=True)
class Timetable:
    """Trips in order of start, end and id, and places in order of id, the depot among them.

    Read with `network=False`, it has "" for `depot` and no deadheads.
    """

    trips: tuple[Trip, ...]
    places: dict[str, Place]
    depot: str = ""
    route_groups: dict[str, str] = field(default_factory=dict)
    date: datetime.date | None = None
    feed_trips: dict[str, FeedTrip] = field(default_factory=dict)
    """By `Trip.id`. Empty unless the trips came from GTFS."""
    _minutes: tuple[tuple[int, ...], ...] = ()
    other_depots: tuple[str, ...] = ()
    fleet: tuple[BusType, ...] = ()
    """As given. See `bus_types`."""
    travel: dict[tuple[str, str], int] | None = None
    """If given, the only ways that crews can travel, in minutes."""
    travel_modes: dict[tuple[str, str], str] = field(default_factory=dict)
    """How they go, such as "walk", as far as that is given."""
    given_km: dict[tuple[str, str], float] = field(default_factory=dict)
    """The lengths of deadheads, as far as they are given."""
    relief_stops: dict[tuple[str, int], str] = field(default_factory=dict)
    """In a feed, the stop of each relief in mid-trip, by the trip and the time."""
    hourly: dict[tuple[str, str], tuple[EmptyRun, ...]] = field(default_factory=dict)
    """The deadheads whose time changes through the day, each in order from the start of time."""

    measured: dict[tuple[str, str], int] = field(default_factory=dict)
    """The minutes of the deadheads that the input gives. The others are estimates."""
    delays: tuple[dict[str, float], ...] = ()
    """For each observed day: by trip, how many minutes longer than timetabled it took."""

    def __repr__(self) -> str:
        return f"<Timetable of {len(self.trips)} trips and {len(self.places)} places>"

    @cached_property
    def _position(self) -> dict[str, int]:
        return {place: position for position, place in enumerate(self.places)}

    @property
    def depots(self) -> tuple[str, ...]:
        """Every depot. `depot` is the first."""
        return (self.depot, *self.other_depots) if self.depot else ()

    @property
    def bus_types(self) -> tuple[BusType, ...]:
        """The fleet, or else any number of one type at each depot."""
        return self.fleet or tuple(BusType("", depot) for depot in self.depots)

    @property
    def needs_km(self) -> bool:
        """Whether a battery or a cost depends on distances."""
        return any(kind.km_cost or (kind.battery_kwh and kind.kwh_per_km) for kind in self.fleet)

    def crew_travel(self, a: str, b: str) -> int | None:
        """Minutes for a crew from place `a` to place `b`, or None if that is impossible."""
        if (self.places[a].group or a) == (self.places[b].group or b):
            return 0
        return self.deadhead(a, b) if self.travel is None else self.travel.get((a, b))

    def travel_mode(self, a: str, b: str) -> str:
        """How a crew goes from place `a` to place `b`, or "" if the table of travel does not say.

        With no such table crews take a deadhead's time, as they would in a car.
        """
        if self.crew_travel(a, b) == 0:
            return self.travel_modes.get((a, b), "on foot")
        return self.travel_modes.get((a, b), "by car" if self.travel is None else "")

    def is_by_car(self, a: str, b: str) -> bool:
        """Whether a crew needs a relief car from place `a` to place `b`."""
        return not _CARS.isdisjoint(self.travel_mode(a, b).casefold().split())

    @cached_property
    def km_matrix(self) -> "NDArray[np.float64]":
        """The lengths of deadheads in the order of `places`: given, else estimated, else NaN."""
        import numpy as np

        from runcut_transit.model.geography import DETOUR, kilometres

        km = np.round(DETOUR * kilometres(list(self.places.values())), 3)
        for (a, b), length in self.given_km.items():
            km[self._position[a], self._position[b]] = length
        np.fill_diagonal(km, 0)
        return km

    def _run_at(self, a: str, b: str, time: int) -> EmptyRun:
        return next(run for run in reversed(self.hourly[a, b]) if run.after <= time)

    def deadhead_km(self, a: str, b: str, time: int | None = None) -> float:
        """The length of an empty run that leaves at some time, or NaN if it is unknown."""
        if time is not None and (a, b) in self.hourly and not math.isnan(km := self._run_at(a, b, time).km):
            return km
        return float(self.km_matrix[self._position[a], self._position[b]])

    def deadhead(self, a: str, b: str, time: int | None = None) -> int | None:
        """Minutes to run empty from place `a` to place `b`, or None if that is impossible.

        Args:
            a: Where the run begins.
            b: Where it ends.
            time: When it leaves. Without one, the longest that it takes in the day.
        """
        if a == b:
            return 0
        if time is not None and (a, b) in self.hourly:
            return self._run_at(a, b, time).minutes
        minutes = self._minutes[self._position[a]][self._position[b]] if self._minutes else IMPOSSIBLE
        return None if minutes == IMPOSSIBLE else minutes

    def deadhead_matrix(self) -> "NDArray[np.int32]":
        """A new array of the longest deadheads in the order of `places`, with -1 for impossible."""
        import numpy as np

        if not self._minutes:
            return np.eye(len(self.places), dtype=np.int32) + np.int32(IMPOSSIBLE)
        return np.array(self._minutes, dtype=np.int32)

    def with_deadheads(self, minutes: Mapping[tuple[str, str], int]) -> "Timetable":
        """A copy in which these empty runs take these minutes."""
        matrix = self.deadhead_matrix()
        for (a, b), time in minutes.items():
            matrix[self._position[a], self._position[b]] = time
        return replace(self, _minutes=tuple(map(tuple, matrix.tolist())))

    def blocks(self) -> list[list[Trip]]:
        """The input's own blocks, each in time order. A trip with no block is in none."""
        blocks: dict[tuple[str, str], list[Trip]] = {}
        for trip in self.trips:
            if trip.block:
                blocks.setdefault((trip.day, trip.block), []).append(trip)
        return list(blocks.values())

    def overlaps(self) -> list[tuple[Trip, Trip]]:
        """Successive trips of one of the input's blocks that no one bus can work."""
        return [(a, b) for block in self.blocks() for a, b in pairwise(block) if b.start < a.end]

    def most_blocks_out(self) -> int:
        """The input's fleet: one bus may work a morning block and then an afternoon one."""
        events = []
        for block in self.blocks():
            events.append((block[0].day, block[0].start, 1))
            events.append((block[0].day, max(trip.end for trip in block), -1))
        return max(accumulate((step for _, _, step in sorted(events)), initial=0))


def in_order(trips: Iterable[Trip]) -> tuple[Trip, ...]:
    """Trips by start, end and id."""
    return tuple(sorted(trips, key=lambda trip: (trip.start, trip.end, trip.id)))

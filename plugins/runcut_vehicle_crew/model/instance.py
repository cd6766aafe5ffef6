"""A timetable and its rules as the arrays that the kernels read."""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from runcut import InputError
from runcut_kernels import freeze_arrays
from runcut_transit import DAY, Place, Timetable
from runcut_vehicle_crew.model.costs import deadhead_costs, layover_costs
from runcut_vehicle_crew.model.rules import Rules

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]


class Stretches(NamedTuple):
    """The trips, cut at their relief points. Each array has a value for each stretch, trip by trip."""

    trip: Ints
    start: Ints
    end: Ints
    origin: Ints
    destination: Ints
    is_first: NDArray[np.bool_]
    is_last: NDArray[np.bool_]


class Instance:
    """A timetable and its rules, as arrays.

    Trips are numbered in the timetable's order, and a block keeps its trips in that order.

    Args:
        timetable: The day's trips, places and fleet.
        rules: The rules.
        given_blocks: Whether the timetable's own blocks stay as they are, as in `crews`.
        as_read: The timetable before it was given through-runs and recovery times, if it was.
    """

    def __init__(
        self, timetable: Timetable, rules: Rules, given_blocks: bool = False, as_read: Timetable | None = None
    ) -> None:
        self.as_read = as_read or timetable
        self.timetable = timetable
        self.rules = rules
        self.kinds = timetable.bus_types
        self.blocks_are_given = given_blocks
        self.detours = rules.detours and not given_blocks
        self.has_batteries = any(kind.battery_kwh for kind in self.kinds)
        self._number_places()
        self._number_trips()
        self.allowed = self._allowed_kinds()
        """By trip and kind."""
        self._require_depot_runs()
        self.fleet = rules.fleet or self.most_under_way
        share = rules.split_block_share
        self.depot_stay_cap = None if share is None else math.ceil(share * self.fleet - 1e-9)
        depots = self.depots[:, None]
        depot_runs = np.concatenate([self.travel[depots, self.origin], self.travel[self.destination, depots]])
        self.deadhead_costs = deadhead_costs(rules, self.travel.max(), int(depot_runs.max(initial=1)))
        self.layover_costs = layover_costs(rules)
        self.peak: Ints = np.zeros(DAY, dtype=np.int32)
        for begin, end in rules.peaks:
            self.peak[begin:end] = 1
        freeze_arrays(self)

    def _number_places(self) -> None:
        timetable = self.timetable
        places = timetable.places.values()
        self.place_ids = list(timetable.places)
        self.place_numbers = {place: number for number, place in enumerate(self.place_ids)}
        self.place_group = _numbered(place.group or place.id for place in places)
        self.relief = _ints(place.relief for place in places)
        self.breaks = _ints(place.breaks for place in places)
        self.break_loss = _ints(place.break_loss for place in places)
        self.park = _ints(place.park for place in places)
        self.depots = _ints(self.place_numbers[kind.depot] for kind in self.kinds)
        """By kind."""
        self.travel: Ints = np.ascontiguousarray(timetable.deadhead_matrix(), dtype=np.int32)
        """A bus's minutes from place to place in its slowest hour, or -1 where it cannot go."""
        self.fastest_travel = self.travel.copy()
        for (here, there), runs in timetable.hourly.items():
            fastest = min(run.minutes for run in runs)
            self.fastest_travel[self.place_numbers[here], self.place_numbers[there]] = fastest

    def _number_trips(self) -> None:
        rules = self.rules
        trips = self.timetable.trips
        self.trip_numbers = {trip.id: number for number, trip in enumerate(trips)}
        self.route_ids = sorted({trip.route for trip in trips})
        route_numbers = {route: number for number, route in enumerate(self.route_ids)}
        self.route_group = _numbered(self.timetable.route_groups.get(route) for route in self.route_ids)
        self.start = _ints(trip.start for trip in trips)
        self.end = _ints(trip.end for trip in trips)
        self.origin = _ints(self.place_numbers[trip.origin] for trip in trips)
        self.destination = _ints(self.place_numbers[trip.destination] for trip in trips)
        self.route = _ints(route_numbers[trip.route] for trip in trips)
        self.km = np.array([trip.km or 0 for trip in trips], dtype=np.float64)
        self.seconds = np.array([trip.seconds for trip in trips], dtype=np.int32).reshape(-1, 2)
        self.next = _ints(self.trip_numbers.get(trip.next, -1) for trip in trips)
        by_rules = np.ceil(rules.layover_share * (self.end - self.start) - 1e-9).clip(rules.min_layover or 0)
        given = _ints(-1 if trip.recovery is None else trip.recovery for trip in trips)
        recovery = np.maximum(np.where(given < 0, by_rules, given), _ints(trip.layover for trip in trips))
        self.recovery = np.where(self.next < 0, recovery, 0).astype(np.int32)
        may_move = not (self.blocks_are_given or rules.whole_tasks)
        self.earlier = may_move * _ints(_or(trip.earlier, rules.trip_shift) for trip in trips)
        """The most minutes by which each trip may leave early."""
        self.later = may_move * _ints(_or(trip.later, rules.trip_shift) for trip in trips)
        self.has_shifts = bool(self.earlier.any() or self.later.any())

    @property
    def has_choices(self) -> bool:
        """Whether the search for blocks is also one for charges, shifts or spare minutes."""
        return self.has_batteries or self.has_shifts or self.rules.late_price > 0

    def route_classes(self, changes: str) -> Ints:
        """By route, a number that two routes share if a setting of any, group or none allows the change."""
        routes = np.arange(len(self.route_group), dtype=np.int32)
        return {"any": 0 * routes, "group": self.route_group, "none": routes}[changes]

    def chargers_at(self, place: Place) -> float:
        """How many buses can surely charge at once at a place, within its chargers and its power."""
        count = place.chargers or math.inf
        if place.site_kw is None or not place.charger_kw:
            return count
        powers = [
            min(place.charger_kw, kind.charge_kw or math.inf) for kind in self.kinds if kind.battery_kwh
        ]
        return min(count, math.floor(place.site_kw / max(powers, default=1) + 1e-9))

    def given_blocks(self) -> list[list[int]]:
        """The input's own blocks, in start order. Raises `InputError` unless every trip has one."""
        trips = self.timetable.trips
        if loose := [trip.id for trip in trips if not trip.block]:
            which = "the trips have" if len(loose) == len(trips) else f"trip {loose[0]} has"
            others = f" (nor have {len(loose) - 1} others)" if 1 < len(loose) < len(trips) else ""
            raise InputError(
                f"{which} no block{others}, and crews are scheduled on given blocks. "
                "Solve `vehicles` to make blocks, or `vehicle-crew` to make blocks and duties together."
            )
        blocks = defaultdict(list)
        for number, trip in enumerate(trips):
            blocks[trip.block].append(number)
        return list(blocks.values())

    def _allowed_kinds(self) -> NDArray[np.bool_]:
        """Linked trips can have only what suits all of them."""
        trips = self.timetable.trips
        by_terms = {(trip.buses, trip.depots): trip for trip in trips}
        rows = {
            key: [kind.may_run(trip) and kind.count != 0 for kind in self.kinds]
            for key, trip in by_terms.items()
        }
        allowed = np.array([rows[trip.buses, trip.depots] for trip in trips], dtype=bool).reshape(
            -1, len(self.kinds)
        )
        linked = np.flatnonzero(self.next >= 0)
        for trip in [*linked, *linked[::-1]]:
            allowed[[trip, self.next[trip]]] = allowed[trip] & allowed[self.next[trip]]
            if not allowed[trip].any():
                raise InputError(
                    f"trip {trips[trip].id} goes on as {trips[trip].next}, but no bus may run both"
                )
        return allowed

    def _require_depot_runs(self) -> None:
        """A trip that is linked to another needs no run on that side."""
        depots = self.depots[None, :]
        is_led = np.isin(np.arange(len(self.next)), self.next)
        runs = [(depots, self.origin[:, None], is_led), (self.destination[:, None], depots, self.next >= 0)]
        if self.rules.report_at_depot and self.rules.whole_tasks:
            # A crew that is relieved before a trip goes back from there.
            runs.append((self.origin[:, None], depots, is_led))
        for here, there, is_spared in runs:
            (here, there), is_open = np.broadcast_arrays(here, there), self.travel[here, there] >= 0
            for trip in np.flatnonzero(~(is_open & self.allowed).any(axis=1) & ~is_spared)[:1]:
                kind = self.allowed[trip].argmax()
                raise InputError(
                    f"trip {self.timetable.trips[trip].id} is cut off from the depot: there is no deadhead "
                    f"from {self.place_ids[here[trip, kind]]} to {self.place_ids[there[trip, kind]]}. "
                    "Add it to deadheads.csv, or give both places coordinates."
                )

    @cached_property
    def stretches(self) -> Stretches:
        """Whole tasks have no reliefs in mid-trip, so each trip is then one stretch."""
        starts = []
        for number, trip in enumerate(self.timetable.trips):
            starts.append((number, trip.start, self.place_numbers[trip.origin]))
            for time, place in () if self.rules.whole_tasks else trip.reliefs:
                if starts[-1][1] < time < trip.end:
                    starts.append((number, time, self.place_numbers[place]))
        trips, start, origin = np.array(starts, dtype=np.int32).reshape(-1, 3).T
        is_last = np.diff(trips, append=-1) != 0
        end = np.where(is_last, self.end[trips], np.roll(start, -1))
        destination = np.where(is_last, self.destination[trips], np.roll(origin, -1))
        return Stretches(trips, start, end, origin, destination, np.roll(is_last, 1), is_last)

    @cached_property
    def crew_travel(self) -> Ints:
        """A crew's minutes from place to place; -1 where it cannot go."""
        minutes = self.travel.copy()
        if (given := self.timetable.travel) is not None:
            minutes[:] = -1
            for (here, there), time in given.items():
                minutes[self.place_numbers[here], self.place_numbers[there]] = time
        minutes[self.place_group[:, None] == self.place_group] = 0
        return minutes

    @cached_property
    def split_places(self) -> Ints:
        """By depot, origin and destination: where a split is best spent, at the depot or a rest room.

        The depot is kept unless a rest room leaves more time free.
        """
        travel = np.where(self.crew_travel < 0, np.inf, self.crew_travel)
        rooms = [at for at, place in enumerate(self.timetable.places.values()) if place.rest_room]
        found = []
        for depot in self.depot_places.tolist():
            places = np.array([depot, *rooms], dtype=np.int32)
            found.append(places[np.argmin([travel[:, [at]] + travel[at] for at in places], axis=0)])
        return np.array(found)

    @cached_property
    def depot_places(self) -> Ints:
        """Each depot once, in the order of `split_places`."""
        return np.unique(self.depots)

    @cached_property
    def most_under_way(self) -> int:
        """The most trips that are under way at once, as the timetable has them."""
        ended = np.searchsorted(np.sort(self.end), self.start, side="right")
        begun = np.searchsorted(self.start, self.start, side="right")
        return int((begun - ended).max(initial=0))


def _or(given: int | None, default: int) -> int:
    return default if given is None else given


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int32)


def _numbered(names: Iterable[str | None]) -> Ints:
    numbers: dict[str | None, int] = {}
    return _ints(numbers.setdefault(name, len(numbers)) for name in names)

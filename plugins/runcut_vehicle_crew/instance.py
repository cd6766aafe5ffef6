"""A timetable and its rules as the arrays that the kernels read."""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from runcut import InputError
from runcut_kernels import freeze_arrays
from runcut_transit import DAY, Timetable
from runcut_vehicle_crew.rules import Rules

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]


def is_by_tasks(timetable: Timetable, rules: Rules) -> bool:
    """Whether duties are made of whole tasks, as they are where no setting, column or table asks for
    pieces.
    """
    return not (
        rules.needs_pieces
        or timetable.other_depots
        or timetable.fleet
        or timetable.travel is not None
        or any(trip.layover or trip.next or trip.reliefs for trip in timetable.trips)
        or any(place.break_loss for place in timetable.places.values())
    )


class Instance:
    """A timetable and its rules, as arrays.

    Trips are numbered in the timetable's order, and a block or duty keeps its trips in that order.
    """

    def __init__(self, timetable: Timetable, rules: Rules, given_blocks: bool = False) -> None:
        self.timetable, self.rules, self.kinds = timetable, rules, timetable.bus_types
        self.by_tasks = is_by_tasks(timetable, rules)
        self.blocks_are_given, self.detours = given_blocks, rules.detours and not given_blocks
        self.has_batteries = any(kind.battery_kwh for kind in self.kinds)
        trips, places = timetable.trips, timetable.places.values()
        self.place_ids = list(timetable.places)
        self.route_ids = sorted({trip.route for trip in trips})
        place_number = {place: number for number, place in enumerate(self.place_ids)}
        route_number = {route: number for number, route in enumerate(self.route_ids)}

        self.start = _ints(trip.start for trip in trips)
        self.end = _ints(trip.end for trip in trips)
        self.origin = _ints(place_number[trip.origin] for trip in trips)
        self.destination = _ints(place_number[trip.destination] for trip in trips)
        self.route = _ints(route_number[trip.route] for trip in trips)

        self.place_group = _numbered(place.group or place.id for place in places)
        self.relief = _ints(place.relief for place in places)
        self.breaks = _ints(place.breaks for place in places)
        self.route_group = _numbered(timetable.route_groups.get(route) for route in self.route_ids)
        self.depot = place_number[timetable.depot]
        self.travel: Ints = np.ascontiguousarray(timetable.deadhead_matrix(), dtype=np.int32)
        """Minutes from place to place; -1 where a bus cannot go."""
        self.depots = _ints(place_number[kind.depot] for kind in self.kinds)
        """By kind."""
        numbers = {trip.id: number for number, trip in enumerate(trips)}
        self.next = _ints(numbers.get(trip.next, -1) for trip in trips)
        shares = np.ceil(rules.layover_share * (self.end - self.start) - 1e-9).clip(rules.min_layover)
        self.recovery = np.maximum(shares, _ints(trip.layover for trip in trips)).astype(np.int32) * (
            self.next < 0
        )
        self.allowed = self._allowed_kinds()
        """By trip and kind."""
        self._require_depot_runs()

        self.fleet = rules.fleet or self._most_trips_at_once()
        share = rules.split_block_share
        self.depot_stay_cap = None if share is None else math.ceil(share * self.fleet - 1e-9)
        self.deadhead_costs = self._deadhead_costs()
        self.layover_costs = self._layover_costs()
        self.peak: Ints = np.zeros(DAY, dtype=np.int32)
        for begin, end in rules.peaks:
            self.peak[begin:end] = 1
        freeze_arrays(self)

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
        depots, is_led = self.depots[None, :], np.isin(np.arange(len(self.next)), self.next)
        runs = [(depots, self.origin[:, None], is_led), (self.destination[:, None], depots, self.next >= 0)]
        if (
            self.rules.report_at_depot and self.by_tasks
        ):  # a crew that is relieved before a trip goes back from there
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
    def crew_travel(self) -> Ints:
        """A crew's minutes from place to place; -1 where it cannot go."""
        minutes = self.travel.copy()
        if (given := self.timetable.travel) is not None:
            minutes[:], number = -1, {place: at for at, place in enumerate(self.place_ids)}
            for (here, there), time in given.items():
                minutes[number[here], number[there]] = time
        minutes[self.place_group[:, None] == self.place_group] = 0
        return minutes

    def _most_trips_at_once(self) -> int:
        ended = np.searchsorted(np.sort(self.end), self.start, side="right")
        begun = np.searchsorted(self.start, self.start, side="right")
        return int((begun - ended).max(initial=0))

    def _deadhead_costs(self) -> Floats:
        rules = self.rules
        minutes = np.arange(self.travel.max() + 1, dtype=np.float64)
        if not rules.concave:
            return rules.deadhead * minutes
        depots = self.depots[:, None]
        runs = np.concatenate([self.travel[depots, self.origin], self.travel[self.destination, depots]])
        limit = rules.deadhead_limit or int(runs.max(initial=1))
        curve = _curve(2 * minutes, 2 * limit, rules.curve_top)
        return np.where(minutes > limit, rules.deadhead_over_limit * minutes, curve)

    def _layover_costs(self) -> Floats:
        rules = self.rules
        minutes = np.arange(rules.max_layover + 1, dtype=np.float64)
        if not rules.concave:
            return np.zeros_like(minutes)
        limit = rules.layover_limit or rules.max_layover
        curve = _curve(minutes, max(limit, 2), rules.curve_top)
        return np.where(minutes > limit, rules.layover_over_limit * minutes, curve)


def _curve(values: Floats, limit: int, top: float) -> Floats:
    """The power curve through (0, 0), (1, 1) and (limit, top)."""
    power = math.log(top) / math.log(limit)
    # numpy's vectorised power differs in the last bit between processors, and a seed must repeat anywhere.
    return np.array([value**power if 0 < value <= limit else 0.0 for value in values.tolist()])


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int32)


def _numbered(names: Iterable[str | None]) -> Ints:
    numbers: dict[str | None, int] = {}
    return _ints(numbers.setdefault(name, len(numbers)) for name in names)

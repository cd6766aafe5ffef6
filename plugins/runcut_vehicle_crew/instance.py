"""A timetable and its rules as the arrays that the kernels read."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from runcut import InputError
from runcut.tables import clock
from runcut_transit import DAY, Timetable
from runcut_vehicle_crew.rules import Rules

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]


class Instance:
    """A timetable and its rules, as arrays.

    Trips are numbered in the timetable's order, and a block or duty keeps its trips in that order.
    """

    def __init__(self, timetable: Timetable, rules: Rules) -> None:
        self.timetable, self.rules = timetable, rules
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
        self._require_depot_runs()

        self.fleet = rules.fleet or self._most_trips_at_once()
        share = rules.split_block_share
        self.depot_stay_cap = None if share is None else math.ceil(share * self.fleet - 1e-9)
        self.deadhead_costs = self._deadhead_costs()
        self.layover_costs = self._layover_costs()
        self.peak: Ints = np.zeros(DAY, dtype=np.int32)
        for begin, end in rules.peaks:
            self.peak[begin:end] = 1

    def given_blocks(self) -> list[list[int]]:
        """The input's own blocks, in start order. Raises `InputError` unless a bus can run each."""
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
        for name, block in blocks.items():
            for first, second in pairwise(block):
                if obstacle := self._obstacle(first, second):
                    a, b = trips[first], trips[second]
                    raise InputError(
                        f"block {name} cannot run trip {a.id} (ends {clock(a.end)} at {a.destination}) and "
                        f"then trip {b.id} (starts {clock(b.start)} at {b.origin}): {obstacle}. "
                        "Correct the input or the rules, or solve `vehicle-crew` to make new blocks."
                    )
        return list(blocks.values())

    def _obstacle(self, first: int, second: int) -> str | None:
        here, there = self.destination[first], self.origin[second]
        gap, move = self.start[second] - self.end[first], self.travel[here, there]
        if gap < 0:
            return f"they overlap by {-gap} min"
        if move < 0:
            return "no deadhead joins the two places"
        if gap - move < self.rules.min_layover:
            return f"{gap} min is too short for a deadhead of {move} and min_layover {self.rules.min_layover}"
        if gap - move > self.rules.max_layover:
            detour = self.travel[here, self.depot] + self.travel[self.depot, there]
            if detour > gap:
                return f"the wait exceeds max_layover, and the depot and back takes {detour} min of {gap}"
        return None

    def _require_depot_runs(self) -> None:
        depots = np.full_like(self.origin, self.depot)
        runs = [(depots, self.origin), (self.destination, depots)]
        if self.rules.report_at_depot:  # a crew that is relieved before a trip goes back from its origin
            runs.append((self.origin, depots))
        for here, there in runs:
            for trip in np.flatnonzero(self.travel[here, there] < 0)[:1]:
                raise InputError(
                    f"trip {self.timetable.trips[trip].id} is cut off from the depot: there is no deadhead "
                    f"from {self.place_ids[here[trip]]} to {self.place_ids[there[trip]]}. "
                    "Add it to deadheads.csv, or give both places coordinates."
                )

    def _most_trips_at_once(self) -> int:
        ended = np.searchsorted(np.sort(self.end), self.start, side="right")
        begun = np.searchsorted(self.start, self.start, side="right")
        return int((begun - ended).max(initial=0))

    def _deadhead_costs(self) -> Floats:
        rules = self.rules
        minutes = np.arange(self.travel.max() + 1, dtype=np.float64)
        if not rules.concave:
            return rules.deadhead * minutes
        runs = np.concatenate(
            [self.travel[self.depot, self.origin], self.travel[self.destination, self.depot]]
        )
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

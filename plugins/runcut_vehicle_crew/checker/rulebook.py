"""What the rules come to on one timetable: peaks, recovery times, caps and cost curves."""

import math
from functools import cached_property
from typing import Literal

from runcut import InputError
from runcut_transit import DAY, BusType, Timetable, Trip
from runcut_vehicle_crew.checker.figures import most_at_once
from runcut_vehicle_crew.model.measures import BUILT_IN, Measure
from runcut_vehicle_crew.model.rules import Rules
from runcut_vehicle_crew.model.stored import Block

Task = Literal["vehicles", "crews", "vehicle-crew"]


class Rulebook:
    """The rules applied to one timetable. Times are minutes.

    Args:
        timetable: The day's trips, places and fleet.
        rules: The rules.
        task: Which of the three problems is judged.
    """

    def __init__(self, timetable: Timetable, rules: Rules, task: Task) -> None:
        self.timetable = timetable
        self.rules = rules
        self.task = task
        self.trips = {trip.id: trip for trip in timetable.trips}
        self.places = timetable.places
        self.detours = rules.detours and task != "crews"
        self.needs_km = timetable.needs_km
        self.wages = rules.wages()
        self.measures = {
            name: Measure.known()[name]() for name in sorted(rules.measures().difference(BUILT_IN))
        }
        """The sums over spans that the rules name."""
        self._in_peak = [any(begin <= minute < end for begin, end in rules.peaks) for minute in range(DAY)]

    def at(self, time: int, off_peak_and_peak: tuple[int, int]) -> int:
        """The value of a setting at a time of day."""
        return off_peak_and_peak[self._in_peak[time % DAY]]

    def bus_type(self, name: str, block: Block) -> BusType:
        """The row of the fleet that a block names.

        Where it leaves that open, its first move may settle it.
        """
        kinds = self.timetable.bus_types
        named = [kind for kind in kinds if block.bus in ("", kind.bus) and block.depot in ("", kind.depot)]
        if len(named) > 1 and block.moves:
            named = [kind for kind in named if kind.depot == block.moves[0].origin] or named
        if len(named) != 1 and len(kinds) > 1:
            choices = ", ".join(map(str, kinds))
            raise InputError(f"block {name} needs its depot and bus, as one of: {choices}", "blocks.csv")
        return (named or kinds)[0]

    def recovery(self, trip: Trip) -> tuple[int, str]:
        """The least that a bus stands after a trip, and the setting or the column that asks for it."""
        if trip.next:
            return 0, "next"
        if trip.recovery is not None:
            return max((trip.recovery, "min_layover"), (trip.layover, "layover"))
        share = math.ceil(self.rules.layover_share * (trip.end - trip.start) - 1e-9)
        return max(
            (self.rules.min_layover or 0, "min_layover"), (share, "layover_share"), (trip.layover, "layover")
        )

    def shifts(self, trip: Trip) -> tuple[int, int]:
        """The least and the most minutes by which a trip may leave later than timetabled."""
        if self.task == "crews" or self.rules.whole_tasks:
            return 0, 0
        earlier = self.rules.trip_shift if trip.earlier is None else trip.earlier
        return -earlier, self.rules.trip_shift if trip.later is None else trip.later

    def signing(self, setting: Literal["sign_on", "sign_off"], place: str, depot: str) -> int:
        """The minutes of signing on or off, for a piece that begins or ends at a place."""
        return self.rules.signing(setting)[place == depot]

    def name_of(self, place: str) -> str:
        """What a message calls a place."""
        return self.places[place].name or place

    def same_place_group(self, here: str, there: str) -> bool:
        """Whether a crew gets from one place to the other in no time."""
        return (self.places[here].group or here) == (self.places[there].group or there)

    def may_change_route(self, route: str, other: str, changes: str) -> bool:
        """Whether a setting of any, group or none allows a change from one route to another."""
        if changes == "group":
            return self.timetable.route_groups.get(route) == self.timetable.route_groups.get(other)
        return changes == "any" or route == other

    @cached_property
    def rest_rooms(self) -> list[str]:
        """The places beside the depot at which a split may be spent."""
        return [place.id for place in self.places.values() if place.rest_room]

    @cached_property
    def fleet(self) -> int:
        """The number of buses that the caps refer to."""
        return self.rules.fleet or int(
            most_at_once((trip.start, trip.end) for trip in self.timetable.trips)[0]
        )

    @cached_property
    def _deadhead_limit(self) -> int:
        """Where the curve of deadheads ends."""
        timetable = self.timetable
        depots = {kind.depot for kind in timetable.bus_types}
        runs = {(depot, trip.origin) for trip in timetable.trips for depot in depots}
        runs |= {(trip.destination, depot) for trip in timetable.trips for depot in depots}
        return self.rules.deadhead_limit or max([1, *(timetable.deadhead(*run) or 0 for run in runs)])

    def deadhead_cost(self, minutes: int) -> float:
        """The cost of an empty run."""
        rules = self.rules
        if not rules.concave:
            return rules.deadhead * minutes
        if minutes > self._deadhead_limit:
            return rules.deadhead_over_limit * minutes
        return (2 * minutes) ** math.log(rules.curve_top, 2 * self._deadhead_limit) if minutes > 0 else 0

    def layover_cost(self, minutes: int) -> float:
        """The cost of a wait at a terminal."""
        rules = self.rules
        if not rules.concave or minutes <= 0:
            return 0
        limit = rules.layover_limit or rules.max_layover
        if minutes > limit:
            return rules.layover_over_limit * minutes
        return minutes ** math.log(rules.curve_top, max(limit, 2))

    def idle_cost(self, minutes: int) -> float:
        """The cost of a duty's paid time outside its tasks."""
        rules = self.rules
        if not rules.concave:
            return rules.idle * minutes
        if minutes > rules.idle_limit:
            return rules.idle_over_limit
        return rules.idle_factor * max(minutes, 0) ** rules.idle_power


def cap(share: float, base: int) -> int:
    """The share rounded up, where 0.1 x 30 is 3 and not a hair more."""
    return math.ceil(share * base - 1e-9)

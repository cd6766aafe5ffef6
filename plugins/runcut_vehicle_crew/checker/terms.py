"""What the rules come to on one timetable: peaks, caps and cost curves."""

import math
from functools import cache, cached_property
from itertools import accumulate

from runcut_transit import DAY, Timetable
from runcut_vehicle_crew.rules import Rules


class Terms:
    """The rules applied to one timetable. Times are minutes."""

    def __init__(self, timetable: Timetable, rules: Rules) -> None:
        self.timetable, self.rules = timetable, rules
        self.trips, self.places, self.depot = timetable.trips, timetable.places, timetable.depot
        self.deadhead = cache(timetable.deadhead)
        self._in_peak = [any(begin <= minute < end for begin, end in rules.peaks) for minute in range(DAY)]

    def at(self, time: int, off_peak_and_peak: tuple[int, int]) -> int:
        """The value of a setting at a time of day."""
        return off_peak_and_peak[self._in_peak[time % DAY]]

    def from_depot(self, place: str) -> int:
        """The minutes of a pull-out to a place. A timetable that lacks one has been refused."""
        return self.deadhead(self.depot, place) or 0

    def to_depot(self, place: str) -> int:
        """The minutes of a pull-in from a place."""
        return self.deadhead(place, self.depot) or 0

    def same_place_group(self, a: str, b: str) -> bool:
        """Whether a crew gets from one place to the other in no time."""
        return (self.places[a].group or a) == (self.places[b].group or b)

    def may_change_route(self, a: str, b: str, setting: str = "route_change") -> bool:
        """Whether a duty, or by the setting `interline` a bus, may go from one route to another."""
        if (allowed := getattr(self.rules, setting)) == "group":
            return self.timetable.route_groups.get(a) == self.timetable.route_groups.get(b)
        return bool(allowed == "any")

    @cached_property
    def fleet(self) -> int:
        """The number of buses that the caps refer to."""
        if self.rules.fleet:
            return self.rules.fleet
        steps = [0] * (max((trip.end for trip in self.trips), default=0) + 1)
        for trip in self.trips:
            steps[trip.start] += 1
            steps[trip.end] -= 1
        return max(accumulate(steps))

    @cached_property
    def deadhead_limit(self) -> int:
        """Where the curve of deadheads ends."""
        depots = {kind.depot for kind in self.timetable.bus_types}
        outs = (
            self.deadhead(at, place) or 0 for place in {trip.origin for trip in self.trips} for at in depots
        )
        backs = (
            self.deadhead(place, at) or 0
            for place in {trip.destination for trip in self.trips}
            for at in depots
        )
        return self.rules.deadhead_limit or max([1, *outs, *backs])

    def deadhead_cost(self, minutes: int) -> float:
        """The cost of an empty run."""
        rules = self.rules
        if not rules.concave:
            return rules.deadhead * minutes
        if minutes > self.deadhead_limit:
            return rules.deadhead_over_limit * minutes
        return (2 * minutes) ** math.log(rules.curve_top, 2 * self.deadhead_limit) if minutes else 0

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

    def overtime_cost(self, minutes: int) -> float:
        """The cost of a duty's overtime, on top of its pay."""
        rules = self.rules
        if not rules.concave:
            return rules.overtime * minutes
        return rules.overtime_factor * minutes**rules.overtime_power


def cap(share: float, base: int) -> int:
    """The share rounded up, where 0.1 x 30 is 3 and not a hair more."""
    return math.ceil(share * base - 1e-9)

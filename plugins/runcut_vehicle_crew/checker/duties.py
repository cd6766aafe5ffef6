"""One crew's day, from its pieces: its measures, its cost and the rules that it breaks."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

from runcut import Violation
from runcut.tables import clock
from runcut_vehicle_crew.checker.breaks import BreakJudge
from runcut_vehicle_crew.checker.buses import CheckedBus
from runcut_vehicle_crew.checker.pay import pay_of
from runcut_vehicle_crew.checker.rulebook import Rulebook
from runcut_vehicle_crew.checker.timeline import PlacedPiece, Timeline
from runcut_vehicle_crew.model.agreement import Condition, ends, meets
from runcut_vehicle_crew.model.rules import CAR_COUNT_MINUTES
from runcut_vehicle_crew.model.stored import Piece


class CheckedDuty:
    """A duty under the rules.

    Attributes:
        pieces: Its pieces with their places, in order of time.
        measures: The built-in ones, and those that the rules name.
        type: The first of `duty_types` that it meets, or None.
        costs: The parts of its cost, by name.
        figures: What it adds to the day's metrics.
        remedies: The settings, as for --set, under which it would break less.
    """

    def __init__(
        self, rulebook: Rulebook, name: str, stored: Sequence[Piece], buses: Mapping[str, CheckedBus]
    ) -> None:
        self._rulebook = rulebook
        self._rules = rules = rulebook.rules
        self.name = name
        self.stored = stored
        self.violations: list[Violation] = []
        self.remedies: dict[str, Any] = {}
        self.pieces = [own for piece in stored for own in self._placed(piece, buses[piece.block])]
        self.timeline = Timeline(rulebook, self.pieces)
        self.depot = self.timeline.depot
        for fault in self.timeline.faults:
            self._broken(*fault)
        self.measures = self._measured()
        self.type = next((name for name, own in rules.duty_types.items() if self.meets(own.when)), None)
        self._check_limits()
        self._check_breaks()
        self._add_up()

    def meets(self, condition: Condition) -> bool:
        """Whether every measure is in its range."""
        return meets(self.measures, condition)

    def _broken(self, rule: str, amount: float, message: str, time: int | None = None) -> None:
        self.violations.append(Violation(rule, f"duty {self.name}", amount, message, time))

    @cached_property
    def car_times(self) -> list[int]:
        """Of the times at which relief cars are counted, those at which it is in one."""
        is_by_car = self._rulebook.timetable.is_by_car
        return [
            time
            for start, end, here, there, kind in self.timeline.activities
            if kind == "travel" and is_by_car(here, there)
            for time in range(start + -start % CAR_COUNT_MINUTES, end, CAR_COUNT_MINUTES)
        ]

    def _placed(self, piece: Piece, bus: CheckedBus) -> Iterator[PlacedPiece]:
        """Between whole tasks, a stand that is long enough for a split is a gap."""
        start = piece.start
        if self._rules.whole_tasks:
            for at in bus.stands_within(piece.start, piece.end):
                stand = bus.stands[at]
                is_inside = piece.start < stand.start and stand.end < piece.end
                if is_inside and bus.reliefs[at] and stand.end - stand.start >= self._rules.split_gap:
                    yield self._place(start, stand.start, bus)
                    start = stand.end
        yield self._place(start, piece.end, bus)

    def _place(self, start: int, end: int, bus: CheckedBus) -> PlacedPiece:
        what = f"its piece on block {bus.name}"
        places = []
        is_padded = not any(True for _ in bus.block.moves_within(start, end)) and not self._rules.whole_tasks
        for time in (start, end):
            stands = [bus.stands[at] for at in bus.stands_within(time, time)]
            sat_in = [stand for stand in stands if min(stand.end, end) > max(stand.start, start)]
            place = bus.relief_place(time)
            if place is None:
                self._broken("relief", 1, f"{what} has no relief point at {clock(time)}", time)
            elif sat_in and self._rules.whole_tasks:
                self._broken("whole_tasks", 1, f"{what} does not begin and end with a task", time)
            is_padded |= any(bus.may_park(stand.place) for stand in sat_in) and not self._rules.whole_tasks
            later = (stand.place for stand in bus.stands if stand.end >= time)
            places.append(place or next(later))
        if is_padded:
            self._broken(
                "padded",
                1,
                f"{what} from {clock(start)} drives nothing, or begins or ends in a parked bus",
                start,
            )
        return PlacedPiece(start, end, places[0], places[1], bus)

    def _measured(self) -> dict[str, Any]:
        timeline = self.timeline
        split = timeline.split
        start = timeline.spans[0].start
        end = timeline.spans[-1].end
        self.parts = [(start, split.start), (split.end, end)] if split else [(start, end)]
        lengths = [piece.end - piece.start for piece in self.pieces]
        unpaid = split.end - split.start if split else 0
        found = {
            "sign_on": start,
            "sign_off": end,
            "spread": end - start,
            "worked": end - start - unpaid - self._meal(),
            "unpaid": unpaid,
            "meal": self._meal(),
            "driving": timeline.driving(start, end),
            "platform": sum(lengths),
            "routes": len({trip.route for trip in timeline.trips}),
            "pieces": len(lengths),
            "vehicle_changes": timeline.vehicle_changes,
            "shortest_piece": min(lengths),
            "longest_piece": max(lengths),
            "longest_part": max(last - first for first, last in self.parts),
        }
        for name, measure in self._rulebook.measures.items():
            found[name] = float(sum(measure.of(span, self._rules) for span in timeline.spans))
        return found

    def _meal(self) -> int:
        meal = self._rules.unpaid_meal
        if meal is None or self.timeline.split:
            return 0
        longest = max((pause.length for pause in self.timeline.pauses if not pause.on_bus), default=0)
        return min(longest, meal.most) if longest >= meal.least else 0

    def _add_up(self) -> None:
        rules = self._rules
        timeline = self.timeline
        measures = self.measures
        wages = self._rulebook.wages
        wage = wages[list(wages)[-1] if self.type is None else self.type]
        guaranteed = max(measures["worked"], wage.normal)
        self.overtime = max(measures["worked"] - wage.overtime_after, 0)
        overtime_cost = wage.overtime * self.overtime
        if rules.concave:
            overtime_cost = rules.overtime_factor * self.overtime**rules.overtime_power
        premiums = [premium for premium in rules.premiums if self.meets(premium.when)]
        self.pay = pay_of(wage, measures, overtime_cost, premiums).times(rules.pay_factor)
        self.costs = {
            "duties": wage.duty,
            "paid": wage.paid * guaranteed,
            "splits": rules.split * bool(timeline.split),
            "idle": self._rulebook.idle_cost(guaranteed - timeline.busy),
            "overtime": overtime_cost,
            "vehicle_changes": rules.vehicle_change * timeline.vehicle_changes,
            "place_changes": rules.place_change * timeline.place_changes,
            "duty_route_changes": rules.duty_route_change * self._route_changes(),
            "premiums": sum(own.price * max(measures[own.of] - own.above, 0) for own in premiums),
        }
        self.figures: dict[str, float] = {
            "pieces": measures["pieces"],
            "split_duties": bool(timeline.split),
            "platform": measures["platform"],
            "worked": measures["worked"],
            "paid": sum(self.pay),
            "overtime": self.overtime,
            "unpaid_travel": timeline.unpaid_travel,
        }

    def _limits(self) -> Iterator[tuple[str, str, float, float]]:
        for name in ("worked", "spread", "vehicle_changes"):
            if (most := getattr(self._rules, f"max_{name}")) is not None:
                yield f"max_{name}", name, 0, most
        for name in self._rules.require:
            yield f"require.{name}", name, *ends(self._rules.require, name)

    def _check_limits(self) -> None:
        for rule, name, low, high in self._limits():
            value = self.measures[name]
            if not low <= value <= high:
                limit, side = (low, "least") if value < low else (high, "most")
                self._broken(
                    rule, abs(value - limit), f"its {name} is {value:g}, and the {side} is {limit:g}"
                )
                self.remedies[f"{rule}.{int(value > high)}" if "." in rule else rule] = value
        if any(piece.bus.depot != self.depot for piece in self.pieces):
            self._broken("depot", 1, "drives buses of two depots")
        if self._rules.duty_types and self.type is None:
            self._broken("duty_types", 1, "meets the condition of no type")

    def _check_breaks(self) -> None:
        judge = BreakJudge(self.timeline, self.parts, self.measures)
        if most := self._rules.max_stretch:
            relieved = [pause for pause in self.timeline.pauses if pause.relieved]
            for fault in judge.clock_faults(most, "time", [[max(self._rules.break_length, 1)]], relieved):
                self._broken("max_stretch", fault.amount, fault.message, fault.time)
                self.remedies["max_stretch"] = fault.remedy
        for number, rule in enumerate(self._rules.breaks):
            for fault in judge.faults(rule):
                self._broken(f"breaks.{number}", fault.amount, fault.message, fault.time)
                self.remedies[f"breaks.{number}.{fault.key}"] = fault.remedy

    def _route_changes(self) -> int:
        changes = [
            (trip, after) for trip, after in pairwise(self.timeline.trips) if trip.route != after.route
        ]
        for trip, after in changes:
            if not self._rulebook.may_change_route(trip.route, after.route, self._rules.route_change):
                fault = (
                    f"changes from route {trip.route} to {after.route} between trips {trip.id} and {after.id}"
                )
                self._broken("route_change", 1, fault, after.start)
        return len(changes)

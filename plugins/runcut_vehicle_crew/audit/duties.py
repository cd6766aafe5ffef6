"""One crew's day, from its pieces: its measures, its cost and the rules that it breaks."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from runcut import Violation
from runcut.tables import clock
from runcut_vehicle_crew.agreement import BreakRule, Condition, ends
from runcut_vehicle_crew.audit.breaks import BreakJudge, Pause
from runcut_vehicle_crew.audit.buses import Bus
from runcut_vehicle_crew.checker.terms import Terms
from runcut_vehicle_crew.measures import BUILT_IN, Measure, Span


class Piece(NamedTuple):
    """A driver's unbroken time on one bus."""

    start: int
    end: int
    origin: str
    destination: str
    bus: Bus


class Duty:
    """Pieces in order of time. `remedies` has the settings, as for --set, under which it would break less."""

    def __init__(self, terms: Terms, name: str, pieces: Sequence[Piece]) -> None:
        self.terms, self.rules, self.name, self.pieces, self.depot = (
            terms,
            terms.rules,
            name,
            pieces,
            pieces[0].bus.depot,
        )
        self.violations: list[Violation] = []
        self.remedies: dict[str, Any] = {}
        self.spans: list[Span] = []
        self.pauses: list[Pause] = []
        self.vehicle_changes = self.place_changes = self.unpaid_travel = self._busy = 0
        gaps = [self._unpaid(a, b) for a, b in pairwise(pieces)]
        self.split = max(
            (gap for gap in gaps if gap[1] - gap[0] >= self.rules.split_gap),
            key=lambda gap: gap[1] - gap[0],
            default=None,
        )
        self._walk(gaps)
        self.measures = self._measured()
        types = self.rules.duty_types
        self.type = next((name for name, kind in types.items() if self.meets(kind.when)), None)
        own = types[self.type].model_dump(exclude_none=True) if self.type is not None else {}
        self._pay = {
            key: own.get(key, getattr(self.rules, key)) for key in ("normal", "duty", "paid", "overtime")
        }
        self.paid = max(self.measures["worked"], self._pay["normal"])
        self.overtime = self.paid - self._pay["normal"]
        self._check_limits()
        self._check_breaks()
        self.route_changes = self._check_routes()

    @property
    def costs(self) -> dict[str, float]:
        """The parts of the cost, by name."""
        terms, rules, pay = self.terms, self.rules, self._pay
        return {
            "duties": pay["duty"],
            "paid": pay["paid"] * self.paid,
            "splits": rules.split * bool(self.split),
            "idle": terms.idle_cost(self.paid - self._busy),
            "overtime": terms.overtime_cost(self.overtime)
            if rules.concave
            else pay["overtime"] * self.overtime,
            "vehicle_changes": rules.vehicle_change * self.vehicle_changes,
            "place_changes": rules.place_change * self.place_changes,
            "duty_route_changes": rules.duty_route_change * self.route_changes,
            "premiums": sum(own.price * max(self.measures[own.of] - own.above, 0) for own in rules.premiums),
        }

    def meets(self, condition: Condition) -> bool:
        """Whether every measure is in its range."""
        return all(
            ends(condition, name)[0] <= self.measures[name] <= ends(condition, name)[1] for name in condition
        )

    def driving(self, start: float, end: float) -> int:
        """The minutes that it drives between two times."""
        return int(
            sum(
                max(min(span.end, end) - max(span.start, start), 0)
                for span in self.spans
                if span.activity == "driving"
            )
        )

    def _broken(self, rule: str, amount: float, message: str) -> None:
        self.violations.append(Violation(rule, f"duty {self.name}", amount, message))

    def _travel(self, here: str, there: str, time: int) -> int:
        if (minutes := self.terms.timetable.crew_travel(here, there)) is None:
            self._broken("travel", 1, f"has no way to travel from {here} to {there} at {clock(time)}")
        return minutes or 0

    def _unpaid(self, a: Piece, b: Piece) -> tuple[int, int]:
        """The part of a gap that is unpaid if it is the split."""
        rules, travel = self.rules, self.terms.timetable.crew_travel
        if not rules.split_at_depot:
            return a.end, b.start - ((travel(a.destination, b.origin) or 0) if rules.paid_travel else 0)
        off, on = travel(a.destination, self.depot), travel(self.depot, b.origin)
        return (
            (a.end, a.end)
            if off is None or on is None
            else (a.end + off + rules.sign_off, b.start - on - rules.sign_on)
        )

    def _walk(self, gaps: Sequence[tuple[int, int]]) -> None:
        rules, first, last = self.rules, self.pieces[0], self.pieces[-1]
        out = self._travel(self.depot, first.origin, first.start) if rules.report_at_depot else 0
        self.spans += [
            Span("signing", first.start - out - rules.sign_on, first.start - out),
            Span("travel", first.start - out, first.start),
        ]
        self._on_bus(first)
        for (a, b), gap in zip(pairwise(self.pieces), gaps, strict=True):
            self._between(a, b, gap is self.split)
            self._on_bus(b)
        back = last.end + (
            self._travel(last.destination, self.depot, last.end) if rules.report_at_depot else 0
        )
        self.spans += [Span("travel", last.end, back), Span("signing", back, back + rules.sign_off)]
        driven = [span for span in self.spans if span.activity == "driving"]
        self.pauses = [
            p for p in self.pauses if driven and driven[0].start < p.start and p.end < driven[-1].end
        ]

    def _on_bus(self, piece: Piece) -> None:
        now, self._busy = piece.start, self._busy + piece.end - piece.start
        for stand in piece.bus.stands:
            if (start := int(max(stand.start, piece.start))) < (end := int(min(stand.end, piece.end))):
                self.spans += [Span("driving", now, start)] * (start > now) + [Span("standing", start, end)]
                self._rest(start, end, stand.place, on_bus=True)
                now, self._busy = end, self._busy - (end - start) * piece.bus.allows_relief(stand)
        self.spans += [Span("driving", now, piece.end)] * (piece.end > now)

    def _rest(self, start: int, end: int, at: str, on_bus: bool) -> None:
        place = self.terms.places[at]
        if place.breaks and end > start + place.break_loss:
            self.pauses.append(Pause(start + place.break_loss, end, on_bus, place.relief or not on_bus))

    def _between(self, a: Piece, b: Piece, is_split: bool) -> None:
        rules, here, there, gap = self.rules, a.destination, b.origin, b.start - a.end
        travel, changes = (
            self._travel(here, there, a.end),
            a.bus is not b.bus or a.bus.driving(a.end, b.start) > 0,
        )
        self.vehicle_changes, self.place_changes = (
            self.vehicle_changes + changes,
            self.place_changes + (here != there),
        )
        if (lack := changes * self.terms.at(b.start, rules.change) + travel - gap) > 0:
            self._broken(
                "change", lack, f"is {lack} min short of time to reach block {b.bus.name} at {clock(b.start)}"
            )
        if not rules.crew_travel and not self.terms.same_place_group(here, there) and gap < rules.split_gap:
            fault = f"travels from {here} to {there} at {clock(a.end)}, in a gap too short for a split"
            self._broken("crew_travel", rules.split_gap - gap, fault)
        if is_split and self.split:
            (start, end), signs = self.split, rules.split_at_depot
            off, on = start - signs * rules.sign_off, end + signs * rules.sign_on
            self.spans += [Span("travel", a.end, off), Span("signing", off, start), Span("split", start, end)]
            self.spans += [Span("signing", end, on), Span("travel", on, b.start)]
            self.pauses.append(Pause(start, end, False, True))
            self.unpaid_travel += 0 if signs or rules.paid_travel else travel
            return
        leaves = b.start - travel if self.terms.places[here].breaks else a.end
        self.spans += [
            Span("waiting", a.end, leaves),
            Span("travel", leaves, leaves + travel),
            Span("waiting", leaves + travel, b.start),
        ]
        if self.terms.places[here].breaks:
            self._rest(a.end, leaves, here, on_bus=False)
        else:
            self._rest(leaves + travel, b.start, there, on_bus=False)

    def _measured(self) -> dict[str, Any]:
        start, end, lengths = (
            self.spans[0].start,
            self.spans[-1].end,
            [piece.end - piece.start for piece in self.pieces],
        )
        self.parts = [(start, self.split[0]), (self.split[1], end)] if self.split else [(start, end)]
        worked = sum(last - first for first, last in self.parts)
        found = {
            "sign_on": start,
            "sign_off": end,
            "spread": end - start,
            "worked": worked,
            "unpaid": end - start - worked,
            "driving": self.driving(start, end),
            "pieces": len(lengths),
            "vehicle_changes": self.vehicle_changes,
            "shortest_piece": min(lengths),
            "longest_piece": max(lengths),
            "longest_part": max(last - first for first, last in self.parts),
        }
        for name in self.rules.measures().difference(BUILT_IN):
            measure = Measure.known()[name]()
            found[name] = float(sum(measure.of(span, self.rules) for span in self.spans))
        return found

    def _limits(self) -> Iterator[tuple[str, str, float, float]]:
        for name in ("worked", "spread", "vehicle_changes"):
            if (most := getattr(self.rules, f"max_{name}")) is not None:
                yield f"max_{name}", name, 0, most
        yield from ((f"require.{name}", name, *ends(self.rules.require, name)) for name in self.rules.require)

    def _check_limits(self) -> None:
        for rule, name, low, high in self._limits():
            if not low <= (value := self.measures[name]) <= high:
                limit, side = (low, "least") if value < low else (high, "most")
                self._broken(
                    rule, abs(value - limit), f"its {name} is {value:g}, and the {side} is {limit:g}"
                )
                self.remedies[f"{rule}.{int(value > high)}" if "." in rule else rule] = value
        if any(piece.bus.depot != self.depot for piece in self.pieces):
            self._broken("depot", 1, "drives buses of two depots")
        if self.rules.duty_types and self.type is None:
            self._broken("duty_types", 1, "meets the condition of no type")

    def _check_breaks(self) -> None:
        rules, judge = self.rules, BreakJudge(self)
        if rules.max_stretch:
            stretch = BreakRule(every=rules.max_stretch, of="time", take=((max(rules.break_length, 1),),))
            for fault in judge.clock_faults(stretch, [pause for pause in self.pauses if pause.relieved]):
                self._broken("max_stretch", fault.amount, fault.message)
                self.remedies["max_stretch"] = fault.remedy[1]
        for number, rule in enumerate(rules.breaks):
            for fault in judge.faults(rule):
                self._broken(f"breaks.{number}", fault.amount, fault.message)
                self.remedies[f"breaks.{number}.{fault.remedy[0]}"] = fault.remedy[1]

    def _check_routes(self) -> int:
        trips = [
            t
            for p in self.pieces
            for t in p.bus.trips
            if p.start <= t.start <= t.end <= p.end or (t.start < p.end and t.end > p.start)
        ]
        changes = [(a, b) for a, b in pairwise(trips) if a.route != b.route]
        for a, b in changes:
            if not self.terms.may_change_route(a.route, b.route):
                self._broken(
                    "route_change",
                    1,
                    f"changes from route {a.route} to {b.route} between trips {a.id} and {b.id}",
                )
        return len(changes)

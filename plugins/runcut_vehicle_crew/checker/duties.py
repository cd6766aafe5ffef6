"""One crew's day: its hours, its cost and the rules that it breaks."""

from collections.abc import Iterable
from itertools import pairwise
from operator import attrgetter

from runcut import Violation
from runcut.tables import clock
from runcut_vehicle_crew.checker.blocks import Task
from runcut_vehicle_crew.checker.terms import Terms


class Duty:
    """Walks through the given tasks, in the timetable order of their first trips."""

    def __init__(self, terms: Terms, name: str, tasks: Iterable[Task]) -> None:
        self.terms, self.name = terms, name
        self.tasks = sorted(tasks, key=attrgetter("rank"))
        self.violations: list[Violation] = []
        self.vehicle_changes = self.place_changes = self.route_changes = 0
        self.breaks: list[tuple[Task, Task]] = []
        self._count_hours()
        for a, b in pairwise(self.tasks):
            self._link(a, b)
        self._check_hours()
        self._check_stretches()
        self._check_routes()
        self._check_changes()

    @property
    def cost(self) -> float:
        """The sum of `costs`."""
        return sum(self.costs.values())

    @property
    def costs(self) -> dict[str, float]:
        """The parts of the cost, by name."""
        terms, rules = self.terms, self.terms.rules
        return {
            "duties": rules.duty,
            "paid": rules.paid * self.paid,
            "splits": rules.split * self.is_split,
            "idle": terms.idle_cost(self.idle),
            "overtime": terms.overtime_cost(self.overtime),
            "vehicle_changes": rules.vehicle_change * self.vehicle_changes,
            "place_changes": rules.place_change * self.place_changes,
            "duty_route_changes": rules.duty_route_change * self.route_changes,
        }

    def _count_hours(self) -> None:
        terms, rules, first, last = self.terms, self.terms.rules, self.tasks[0], self.tasks[-1]
        self.sign_on, self.sign_off = first.start - rules.sign_on, last.end + rules.sign_off
        if rules.report_at_depot:
            self.sign_on -= terms.from_depot(first.origin)
            self.sign_off += terms.to_depot(last.destination)
        longest_gap = max((b.start - a.end for a, b in pairwise(self.tasks)), default=0)
        self.is_split = longest_gap >= rules.split_gap
        self.unpaid = longest_gap if self.is_split else 0
        self.spread = self.sign_off - self.sign_on
        self.worked = self.spread - self.unpaid
        self.paid = max(self.worked, rules.normal)
        self.overtime = self.paid - rules.normal
        self.idle = self.paid - sum(task.end - task.start for task in self.tasks)

    def _link(self, a: Task, b: Task) -> None:
        terms, rules = self.terms, self.terms.rules
        rest = b.start - a.end
        if a.block != b.block or a.position + 1 != b.position:
            self.vehicle_changes += 1
            rest -= self._travel(a, b)
            if (lack := terms.at(b.start, rules.change) - rest) > 0:
                self._broken("change", lack, f"is {lack} min short of time to change bus {_between(a, b)}")
        if rest >= rules.break_length and (
            terms.places[a.destination].breaks or terms.places[b.origin].breaks
        ):
            self.breaks.append((a, b))

    def _travel(self, a: Task, b: Task) -> int:
        """The minutes that the crew needs to get from one task to the next."""
        terms, here, there = self.terms, a.destination, b.origin
        self.place_changes += here != there
        if terms.same_place_group(here, there):
            return 0
        minutes = terms.deadhead(here, there)
        if minutes is None:
            self._broken("deadhead", 1, f"cannot get from {here} to {there} {_between(a, b)}")
        elif not terms.rules.crew_travel and (lack := terms.rules.split_gap - (b.start - a.end)) > 0:
            fault = f"travels from {here} to {there} {_between(a, b)}, in a gap {lack} min short of a split"
            self._broken("crew_travel", lack, fault)
        return minutes or 0

    def _check_hours(self) -> None:
        rules = self.terms.rules
        if (excess := self.worked - rules.max_worked) > 0:
            self._broken("max_worked", excess, f"works {self.worked} min, {excess} too many")
        if (excess := self.spread - rules.max_spread) > 0:
            self._broken("max_spread", excess, f"spreads over {self.spread} min, {excess} too many")

    def _check_stretches(self) -> None:
        if (longest := self.terms.rules.max_stretch) is None:
            return
        begins = [(self.sign_on, self.tasks[0]), *((b.start, b) for _, b in self.breaks)]
        ends = [*((a.end, a) for a, _ in self.breaks), (self.sign_off, self.tasks[-1])]
        for (begin, first), (end, last) in zip(begins, ends, strict=True):
            if (excess := end - begin - longest) > 0:
                span = f"{clock(begin)} (trip {first.trips[0].id}) to {clock(end)} (trip {last.trips[-1].id})"
                self._broken("max_stretch", excess, f"has no break from {span}, {excess} min too long")

    def _check_routes(self) -> None:
        for a, b in pairwise(trip for task in self.tasks for trip in task.trips):
            if a.route != b.route:
                self.route_changes += 1
                if not self.terms.may_change_route(a.route, b.route):
                    fault = f"changes from route {a.route} to {b.route} between trips {a.id} and {b.id}"
                    self._broken("route_change", 1, fault)

    def _check_changes(self) -> None:
        most = self.terms.rules.max_vehicle_changes
        if most is not None and (excess := self.vehicle_changes - most) > 0:
            self._broken("max_vehicle_changes", excess, f"changes bus too often, by {excess}")

    def _broken(self, rule: str, amount: int, message: str) -> None:
        self.violations.append(Violation(rule, f"duty {self.name}", amount, message))


def _between(a: Task, b: Task) -> str:
    return f"between trips {a.trips[-1].id} and {b.trips[0].id}"

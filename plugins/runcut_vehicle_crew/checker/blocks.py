"""One bus's day: its cost, the rules that it breaks, and the tasks that it falls into."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from runcut import Violation
from runcut_transit import Trip
from runcut_vehicle_crew.checker.terms import Terms


@dataclass(slots=True)
class Task:
    """The work between two relief opportunities. `rank` is its first trip's place in the timetable."""

    block: str
    position: int
    rank: int
    trips: list[Trip]
    start: int
    origin: str
    end: int = 0
    destination: str = ""
    pulls_out: bool = False
    pulls_in: bool = False


class Block:
    """Walks through the trips with the given numbers, in timetable order."""

    def __init__(self, terms: Terms, name: str, numbers: Iterable[int]) -> None:
        self.terms, self.name = terms, name
        self.costs = {"vehicles": terms.rules.vehicle, "deadhead": 0, "layover": 0, "block_route_changes": 0}
        self.deadhead_minutes = self.depot_stays = 0
        self.tasks: list[Task] = []
        self.violations: list[Violation] = []
        ordered = sorted(numbers)
        self._pull_out(ordered[0])
        for before, number in pairwise(ordered):
            self._link(terms.trips[before], number)
        self._pull_in(terms.trips[ordered[-1]])

    @property
    def cost(self) -> float:
        """The sum of `costs`."""
        return sum(self.costs.values())

    def _link(self, a: Trip, number: int) -> None:
        terms, rules, b = self.terms, self.terms.rules, self.terms.trips[number]
        if a.route != b.route:
            self.costs["block_route_changes"] += rules.block_route_change
        move = terms.deadhead(a.destination, b.origin)
        if move is None:
            self._broken("deadhead", 1, f"cannot get from {a.destination} to {b.origin}", a, b)
            move = 0
        wait = b.start - a.end - move
        if (lack := rules.min_layover - wait) > 0:
            self._broken("min_layover", lack, f"is {lack} min short of time", a, b)
        if wait > rules.max_layover:
            self._visit_depot(a, number)
            return
        self._run_empty(move)
        self.costs["layover"] += terms.layover_cost(wait)
        if terms.places[b.origin].relief and wait >= terms.at(b.start, rules.relief):
            self._end_task(a.end + move, b.origin)
            self._begin_task(number, b.start, b.origin)
        else:
            self.tasks[-1].trips.append(b)

    def _visit_depot(self, a: Trip, number: int) -> None:
        self._pull_in(a)
        self._pull_out(number)
        stay = self.tasks[-1].start - self.tasks[-2].end
        if stay < 0:
            fault = f"waits too long for a terminal, yet is {-stay} min short of time for the depot"
            self._broken("max_layover", -stay, fault, a, self.terms.trips[number])
        self.depot_stays += stay >= self.terms.rules.depot_stay

    def _pull_out(self, number: int) -> None:
        trip = self.terms.trips[number]
        minutes = self.terms.from_depot(trip.origin)
        self._run_empty(minutes)
        self._begin_task(number, trip.start - minutes, self.terms.depot)
        self.tasks[-1].pulls_out = True

    def _pull_in(self, trip: Trip) -> None:
        minutes = self.terms.to_depot(trip.destination)
        self._run_empty(minutes)
        self._end_task(trip.end + minutes, self.terms.depot)
        self.tasks[-1].pulls_in = True

    def _run_empty(self, minutes: int) -> None:
        if minutes:
            self.deadhead_minutes += minutes
            self.costs["deadhead"] += self.terms.deadhead_cost(minutes)

    def _begin_task(self, number: int, time: int, place: str) -> None:
        self.tasks.append(Task(self.name, len(self.tasks), number, [self.terms.trips[number]], time, place))

    def _end_task(self, time: int, place: str) -> None:
        self.tasks[-1].end, self.tasks[-1].destination = time, place

    def _broken(self, rule: str, amount: int, fault: str, a: Trip, b: Trip) -> None:
        message = f"between trips {a.id} and {b.id} the bus {fault}"
        self.violations.append(Violation(rule, f"block {self.name}", amount, message))

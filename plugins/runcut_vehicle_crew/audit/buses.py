"""One bus's day, from its events: its cost and the rules that it breaks."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from runcut import Violation
from runcut.tables import clock
from runcut_transit import BusType, Trip
from runcut_vehicle_crew.audit.battery import Battery, Charge
from runcut_vehicle_crew.checker.terms import Terms


@dataclass(slots=True)
class Move:
    """A whole trip, or an empty run if `trip` is None."""

    start: int
    end: int
    origin: str
    destination: str
    trip: Trip | None = None


class Stand(NamedTuple):
    """The time between two moves, which may be none. The first and the last are endless."""

    start: float
    end: float
    place: str


class Bus:
    """A block's moves and charges, each in order of time. `detours` says whether those are allowed."""

    def __init__(
        self,
        terms: Terms,
        name: str,
        kind: BusType,
        moves: Sequence[Move],
        charges: Sequence[Charge],
        detours: bool,
    ) -> None:
        self.terms, self.name, self.kind, self.depot, self.moves, self.charges = (
            terms,
            name,
            kind,
            kind.depot,
            moves,
            charges,
        )
        self.violations: list[Violation] = []
        self.trips = [move.trip for move in moves if move.trip]
        between = [Stand(a.end, b.start, a.destination) for a, b in pairwise(moves)]
        self.stands = [
            Stand(-math.inf, moves[0].start, self.depot),
            *between,
            Stand(moves[-1].end, math.inf, self.depot),
        ]
        self._stand_ends = [stand.end for stand in self.stands]
        self._detours, self.depot_stays, self._layover_cost = detours, 0, 0.0
        self._check_moves()
        places = [at for at, move in enumerate(moves) if move.trip]
        for first, second in zip(places, [*places[1:], None], strict=True):
            self._check_joint(first, second)
        self.battery = Battery(
            terms, kind, [(m.start, m.end, m.destination, self.km(m)) for m in moves], charges
        )
        for rule, amount, fault in self.battery.faults:
            self.broken(rule, amount, fault)

    def broken(self, rule: str, amount: float, message: str) -> None:
        """Note a violation of this block."""
        self.violations.append(Violation(rule, f"block {self.name}", amount, message))

    def km(self, move: Move) -> float:
        """A move's length, where anything depends on it."""
        timetable = self.terms.timetable
        if not timetable.needs_km:
            return 0
        km = (move.trip.km or 0) if move.trip else timetable.deadhead_km(move.origin, move.destination)
        return 0 if math.isnan(km) else km

    @property
    def costs(self) -> dict[str, float]:
        """The parts of the cost, by name."""
        terms, rules = self.terms, self.terms.rules
        return {
            "vehicles": rules.vehicle if self.kind.cost is None else self.kind.cost,
            "deadhead": sum(
                terms.deadhead_cost(move.end - move.start) for move in self.moves if not move.trip
            ),
            "distance": self.kind.km_cost * sum(map(self.km, self.moves)),
            "layover": self._layover_cost,
            "block_route_changes": rules.block_route_change
            * sum(a.route != b.route for a, b in pairwise(self.trips)),
        }

    def driving(self, start: float, end: float) -> int:
        """The minutes in which it moves between two times."""
        return (
            int(
                sum(
                    min(move.end, end) - max(move.start, start)
                    for move in self.moves
                    if move.start < end and move.end > start
                )
            )
            if end > start
            else 0
        )

    def stands_at(self, time: int) -> list[Stand]:
        """The stands that a minute belongs to, ends included."""
        first = bisect_left(self._stand_ends, time)
        return [stand for stand in self.stands[first : first + 4] if stand.start <= time <= stand.end]

    def allows_relief(self, stand: Stand) -> bool:
        """Whether crews may change over in a stand."""
        if stand.place == self.depot:
            return True
        return self.terms.places[stand.place].relief and stand.end - stand.start >= self.terms.at(
            int(stand.end), self.terms.rules.relief
        )

    def relief_place(self, time: int) -> str | None:
        """Where a crew can take or leave the bus at a minute, if anywhere."""
        in_stands = (stand.place for stand in self.stands_at(time) if self.allows_relief(stand))
        in_trips = (point.place for trip in self.trips for point in trip.reliefs if point.time == time)
        return next(in_stands, None) or next(in_trips, None)

    def may_park(self, place: str) -> bool:
        """Whether it needs no driver at a place."""
        return place == self.depot or self.terms.places[place].park

    def _check_moves(self) -> None:
        terms, moves = self.terms, self.moves
        if moves[0].origin != self.depot or moves[-1].destination != self.depot:
            self.broken("depot", 1, f"does not both leave from its depot, {self.depot}, and return to it")
        for move in moves:
            if (trip := move.trip) is None:
                if (minutes := terms.deadhead(move.origin, move.destination)) is None:
                    self.broken(
                        "deadhead",
                        1,
                        f"cannot get from {move.origin} to {move.destination} at {clock(move.start)}",
                    )
                elif minutes != move.end - move.start:
                    self.broken(
                        "deadhead", 1, f"the empty run at {clock(move.start)} should take {minutes} min"
                    )
            elif (move.start, move.end, move.origin, move.destination) != (
                trip.start,
                trip.end,
                trip.origin,
                trip.destination,
            ):
                self.broken(
                    "timetable", 1, f"does not run trip {trip.id} whole, as and when the timetable has it"
                )
            elif not self.kind.may_run(trip):
                self.broken("buses", 1, f"{self.kind} may not run trip {trip.id}")
        for a, b in pairwise(moves):
            if a.destination != b.origin:
                self.broken(
                    "deadhead", 1, f"is at {a.destination} at {clock(a.end)}, and has no run to {b.origin}"
                )
            elif a.end > b.start:
                self.broken(
                    "min_layover",
                    a.end - b.start,
                    f"is {a.end - b.start} min late at {b.origin} at {clock(b.start)}",
                )
            elif b.origin != self.depot and (over := b.start - a.end - terms.rules.max_layover) > 0:
                self.broken(
                    "max_layover", over, f"stands at {b.origin} from {clock(a.end)}, {over} min too long"
                )
            elif not (
                a.trip
                or b.trip
                or b.origin == self.depot
                or (self._detours and terms.places[b.origin].charger_kw)
            ):
                self.broken("detours", 1, f"has no reason to call at {b.origin} at {clock(a.end)}")

    def _check_joint(self, first: int, second: int | None) -> None:
        terms, rules, a, b = (
            self.terms,
            self.terms.rules,
            self.moves[first].trip,
            None if second is None else self.moves[second].trip,
        )
        assert a
        if a.next and (b is None or b.id != a.next):
            self.broken("next", 1, f"does not go on from trip {a.id} to its next, {a.next}")
        if b is None or second is None:
            return
        stands, between = self.stands[first + 1 : second + 1], f"between trips {a.id} and {b.id} the bus"
        at_depot = [stand.end - stand.start for stand in stands if stand.place == self.depot]
        self.depot_stays += any(minutes >= rules.depot_stay for minutes in at_depot)
        self._layover_cost += sum(
            terms.layover_cost(int(s.end - s.start)) for s in stands if s.place != self.depot
        )
        if a.next:
            return
        needs = {"min_layover": rules.min_layover, "layover": a.layover}
        needs["layover_share"] = math.ceil(rules.layover_share * (a.end - a.start) - 1e-9)
        rule, stood = max(needs, key=needs.__getitem__), sum(stand.end - stand.start for stand in stands)
        if 0 <= stood < needs[rule]:
            self.broken(
                rule,
                needs[rule] - stood,
                f"{between} stands {stood:g} min, and needs {needs[rule]} to recover",
            )
        direct = terms.deadhead(a.destination, b.origin)
        if (
            len(stands) > 2
            and not self._detours
            and (direct is None or b.start - a.end - direct <= rules.max_layover)
        ):
            self.broken("detours", 1, f"{between} makes a detour")
        if a.route != b.route and not at_depot and not terms.may_change_route(a.route, b.route, "interline"):
            self.broken("interline", 1, f"{between} changes from route {a.route} to {b.route}")

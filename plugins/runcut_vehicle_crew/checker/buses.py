"""One bus's day, from its moves: its cost and the rules that it breaks."""

import math
from bisect import bisect_left
from itertools import pairwise
from typing import NamedTuple

from runcut import Violation
from runcut.tables import clock
from runcut_transit import Trip
from runcut_vehicle_crew.checker.battery import Battery
from runcut_vehicle_crew.checker.rulebook import Rulebook
from runcut_vehicle_crew.model.stored import Block, Move

NEVER = 1 << 28


class Stand(NamedTuple):
    """The time between two moves, which may be none. The first and the last reach to `NEVER`."""

    start: int
    end: int
    place: str


class CheckedBus:
    """A block under the rules.

    Attributes:
        stands: One before each move, and one after the last.
        reliefs: For each stand, whether crews may change over in it.
        trips: Those of its trips that the timetable has.
        shifts: By trip, the minutes by which it leaves later than timetabled, unless that is none.
        costs: The parts of its cost, by name.
        figures: What it adds to the day's metrics.
    """

    def __init__(self, rulebook: Rulebook, name: str, block: Block) -> None:
        self.rulebook = rulebook
        self.name = name
        self.block = block
        self.kind = rulebook.bus_type(name, block)
        self.depot = self.kind.depot
        self.moves = moves = block.moves
        self.violations: list[Violation] = []
        self.stands = [Stand(-NEVER, moves[0].start, self.depot)]
        self.stands += [Stand(move.end, after.start, move.destination) for move, after in pairwise(moves)]
        self.stands.append(Stand(moves[-1].end, NEVER, self.depot))
        self.reliefs = [self._allows_relief(stand) for stand in self.stands]
        in_service = [at for at, move in enumerate(moves) if move.trip in rulebook.trips]
        self.trips = [rulebook.trips[moves[at].trip] for at in in_service]
        self.shifts: dict[str, int] = {}
        self._depot_stays = 0
        self._layover_cost = 0.0
        self._check_moves()
        self._check_stands(in_service)
        for first, second in pairwise(in_service):
            self._check_connection(first, second)
        if self.trips and self.trips[-1].next:
            self._parts_from_next(self.trips[-1])
        self.km = [self._km(move) for move in moves] if rulebook.needs_km else [0.0] * len(moves)
        self.battery = Battery(rulebook, self.kind, block, self.km)
        for fault in self.battery.faults:
            self.broken(*fault)
        self._add_up()

    @property
    def refills_at_night(self) -> bool:
        """Whether its depot's chargers must fill its battery before the next day."""
        depot = self.rulebook.places[self.depot]
        return bool(self.kind.battery_kwh and depot.charger_kw and depot.overnight)

    def broken(self, rule: str, amount: float, message: str, time: int | None = None) -> None:
        """Note a violation of this block."""
        self.violations.append(Violation(rule, f"block {self.name}", amount, message, time))

    def driving(self, start: int, end: int) -> int:
        """The minutes in which it moves between two times."""
        within = (self.moves[at] for at in self.block.moves_within(start, end))
        return sum(min(move.end, end) - max(move.start, start) for move in within) if end > start else 0

    def stands_within(self, start: int, end: int) -> range:
        """The numbers of the stands that touch the time from `start` to `end`."""
        first = bisect_left(self.stands, start, key=lambda stand: stand.end)
        last = first
        while last < len(self.stands) and self.stands[last].start <= end:
            last += 1
        return range(first, last)

    def relief_place(self, time: int) -> str | None:
        """Where a crew can take or leave the bus at a minute, if anywhere."""
        for at in self.stands_within(time, time):
            if self.reliefs[at]:
                return self.stands[at].place
        return None if self.rulebook.rules.whole_tasks else self.place_in_trip(time)

    def place_in_trip(self, time: int) -> str | None:
        """The relief point in mid-trip that it passes at a minute, if any."""
        for at in self.block.moves_within(time, time + 1):
            if trip := self.rulebook.trips.get(self.moves[at].trip):
                timetabled = time - self.shifts.get(trip.id, 0)
                return next((point.place for point in trip.reliefs if point.time == timetabled), None)
        return None

    def may_park(self, place: str) -> bool:
        """Whether it needs no driver at a place."""
        return place == self.depot or self.rulebook.places[place].park

    def overrun(self, stand: int) -> int:
        """1 if the seconds that the timetable dropped make a stand begin in its second minute."""
        if stand == 0:
            return 0
        move = self.moves[stand - 1]
        if not move.trip and stand > 1 and self.moves[stand - 2].end == move.start:
            move = self.moves[stand - 2]
        trip = self.rulebook.trips.get(move.trip)
        return int(trip is not None and trip.seconds[1] > 0)

    def _allows_relief(self, stand: Stand) -> bool:
        """Between whole tasks, `_check_connection` finds the one stand that does."""
        rulebook = self.rulebook
        if rulebook.rules.whole_tasks:
            return stand.start == -NEVER or stand.end == NEVER
        return stand.place == self.depot or self._is_relief_stand(stand)

    def _is_relief_stand(self, stand: Stand) -> bool:
        wait = self.rulebook.at(stand.end, self.rulebook.rules.relief)
        return self.rulebook.places[stand.place].relief and stand.end - stand.start >= wait

    def _km(self, move: Move) -> float:
        if move.trip:
            trip = self.rulebook.trips.get(move.trip)
            return (trip and trip.km) or 0
        km = self.rulebook.timetable.deadhead_km(move.origin, move.destination, move.start)
        return 0 if math.isnan(km) else km

    def _add_up(self) -> None:
        rules = self.rulebook.rules
        runs = [move.end - move.start for move in self.moves if not move.trip]
        route_changes = sum(trip.route != after.route for trip, after in pairwise(self.trips))
        shifted_minutes = sum(map(abs, self.shifts.values()))
        self.costs = {
            "vehicles": rules.vehicle if self.kind.cost is None else self.kind.cost,
            "deadhead": sum(map(self.rulebook.deadhead_cost, runs)),
            "distance": self.kind.km_cost * sum(self.km),
            "layover": self._layover_cost,
            "block_route_changes": rules.block_route_change * route_changes,
            "shifts": rules.trip_shift_cost * shifted_minutes,
        }
        self.figures: dict[str, float] = {
            "depot_stays": self._depot_stays,
            "deadhead": sum(runs),
            "shifted": len(self.shifts),
            "km": sum(self.km),
            "charged_kwh": sum(self.battery.energies.values()),
        }
        at_depot = [stand for stand in self.stands if stand.place == self.depot]
        self.tours = [(stand.end, later.start) for stand, later in pairwise(at_depot)]
        """The times at which it is away from its depot."""

    def _check_moves(self) -> None:
        rulebook = self.rulebook
        if self.moves[0].origin != self.depot or self.moves[-1].destination != self.depot:
            self.broken("depot", 1, f"does not both leave from its depot, {self.depot}, and return to it")
        for move in self.moves:
            if trip := rulebook.trips.get(move.trip):
                self._check_trip(move, trip)
            elif not move.trip:
                minutes = rulebook.timetable.deadhead(move.origin, move.destination, move.start)
                if minutes is None:
                    way = f"from {rulebook.name_of(move.origin)} to {rulebook.name_of(move.destination)}"
                    self.broken("deadhead", 1, f"cannot get {way} at {clock(move.start)}", move.start)
                elif minutes != move.end - move.start:
                    fault = f"the empty run at {clock(move.start)} should take {minutes} min"
                    self.broken("deadhead", 1, fault, move.start)

    def _check_trip(self, move: Move, trip: Trip) -> None:
        shift = move.start - trip.start
        is_whole = move.end == trip.end + shift and move.origin == trip.origin
        if shift:
            self.shifts[trip.id] = shift
            least, most = self.rulebook.shifts(trip)
            is_whole &= least <= shift <= most
        if not is_whole or move.destination != trip.destination:
            fault = f"does not run trip {trip.id} whole, as and when the timetable allows"
            self.broken("timetable", 1, fault, move.start)
        if (trip.buses or trip.depots) and not self.kind.may_run(trip):
            self.broken("buses", 1, f"{self.kind} may not run trip {trip.id}", move.start)

    def _check_stands(self, in_service: list[int]) -> None:
        rules = self.rulebook.rules
        name_of = self.rulebook.name_of
        for at, (move, after) in enumerate(pairwise(self.moves)):
            place = move.destination
            wait = after.start - move.end
            name = name_of(place)
            if wait < 0:
                fault = f"is {-wait} min late at {name_of(after.origin)} at {clock(after.start)}"
                if move.trip and after.trip:
                    fault = f"runs trips {move.trip} and {after.trip} at once at {clock(after.start)}"
                self.broken("min_layover", -wait, fault, after.start)
            elif place != after.origin:
                # Moves that overlap are out of order too, which says nothing new.
                if not any(move.end >= start and move.start <= end for start, end in self.block.clashes()):
                    fault = f"is at {name} at {clock(move.end)}, and has no run to {name_of(after.origin)}"
                    self.broken("deadhead", 1, fault, move.end)
            elif wait > rules.max_layover and place != self.depot:
                over = wait - rules.max_layover
                self.broken(
                    "max_layover",
                    over,
                    f"stands at {name} from {clock(move.end)}, {over} min too long",
                    move.end,
                )
            elif not (move.trip or after.trip or place == self.depot):
                is_between_trips = bool(in_service) and in_service[0] < at < in_service[-1]
                if not (
                    self.rulebook.detours and self.rulebook.places[place].charger_kw and is_between_trips
                ):
                    self.broken(
                        "detours", 1, f"has no reason to call at {name} at {clock(move.end)}", move.end
                    )
            if (
                after.trip
                and not move.trip
                and move.origin == self.depot
                and 0 <= wait < rules.pull_out_margin
            ):
                fault = f"is at {name} only {wait} min before trip {after.trip}"
                self.broken("pull_out_margin", rules.pull_out_margin - wait, fault, move.end)

    def _parts_from_next(self, trip: Trip) -> None:
        self.broken("next", 1, f"does not go on from trip {trip.id} to its next, {trip.next}", trip.end)

    def _check_connection(self, first: int, second: int) -> None:
        """Between the moves of these numbers, which are trips."""
        rulebook = self.rulebook
        rules = rulebook.rules
        trip = rulebook.trips[self.moves[first].trip]
        after = rulebook.trips[self.moves[second].trip]
        arrives = self.moves[first].end
        stands = self.stands[first + 1 : second + 1]
        stood = sum([stand.end - stand.start for stand in stands])
        direct = rulebook.timetable.deadhead(trip.destination, after.origin, arrives)
        would_wait_too_long = (
            direct is not None and self.moves[second].start - arrives - direct > rules.max_layover
        )
        at_depot = [stand.end - stand.start for stand in stands if stand.place == self.depot]
        needed, setting = rulebook.recovery(trip)
        if rules.whole_tasks:
            self._end_task(first + 1, second, would_wait_too_long)
            pulls_in = would_wait_too_long and bool(at_depot)
            needed *= not pulls_in
        else:
            pulls_in = bool(at_depot) and (len(stands) > 2 or max(at_depot) > 0 or not stood)
        self._depot_stays += pulls_in and max(at_depot) >= rules.depot_stay
        if rules.concave and not pulls_in:
            self._layover_cost += rulebook.layover_cost(stood)

        def broken(rule: str, amount: float, fault: str) -> None:
            self.broken(rule, amount, f"between trips {trip.id} and {after.id} the bus {fault}", arrives)

        if trip.next not in ("", after.id):
            self._parts_from_next(trip)
        if 0 <= stood < needed:
            broken(setting, needed - stood, f"stands {stood} min, and needs {needed} to recover")
        each_is_short = all(stand.end - stand.start <= rules.max_layover for stand in stands)
        if len(stands) == 2 and not at_depot and stood > rules.max_layover and each_is_short:
            broken("max_layover", stood - rules.max_layover, f"stands {stood} min in all")
        if len(stands) > 2 and (trip.next or not rulebook.detours) and not would_wait_too_long:
            broken("next" if trip.next else "detours", 1, "makes a detour")
        if not (at_depot or trip.next or rulebook.may_change_route(trip.route, after.route, rules.interline)):
            broken("interline", 1, f"changes from route {trip.route} to {after.route}")

    def _end_task(self, first: int, last: int, pulls_in: bool) -> None:
        """Of the stands between two trips, a bus of whole tasks uses only that at the depot, or else the
        last.
        """
        at_depot = (at for at in range(first, last + 1) if pulls_in and self.stands[at].place == self.depot)
        used = next(at_depot, last)
        self.reliefs[used] = pulls_in or self._is_relief_stand(self.stands[used])
        for at in range(first, last + 1):
            stand = self.stands[at]
            if at != used and stand.end > stand.start and not self.rulebook.timetable.hourly:
                fault = (
                    f"waits at {self.rulebook.name_of(stand.place)} from {clock(stand.start)}, in the "
                    "middle of a task"
                )
                self.broken("whole_tasks", stand.end - stand.start, fault, stand.start)

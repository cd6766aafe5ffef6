"""Duties of legs as rows for people. Their ways and types are the search's own, not the checker's."""

from collections import namedtuple
from collections.abc import Iterator, Sequence
from typing import Any

from runcut_kernels import Chains
from runcut_vehicle_crew.events import Event, event
from runcut_vehicle_crew.labour.declaration import SPLIT, STAY, LegRules
from runcut_vehicle_crew.operation.slots import COLUMNS
from runcut_vehicle_crew.operation.tables import BusTables
from runcut_vehicle_crew.tables import Rows, clock_of, named

Leg = namedtuple("Leg", COLUMNS)  # type: ignore[misc]


class DutyTables:
    """The tables of duties on the static rules of the operation that `buses` has."""

    def __init__(self, buses: BusTables, duties: Chains, names: Sequence[str] = ()) -> None:
        assert isinstance(duties.rules, LegRules)
        self._buses, self._declared, self._instance, self._rules = (
            buses,
            duties.rules,
            buses.instance,
            buses.instance.rules,
        )
        self._rows: list[Any] = [Leg(*row) for row in duties.rules.table.astype(int).tolist()]
        layout, slots = buses.operation.layout, duties.rules.slots
        self._trips, self._slots, self._own = (
            layout.trips[slots].tolist(),
            slots.tolist(),
            layout.slots.tolist(),
        )
        self._places, self._listed = buses.instance.place_ids, list(buses.instance.timetable.places.values())
        self._stretch_origins = layout.moves[slots, 5].tolist()
        lengths = [length for rule in self._rules.break_rules() for length in _counted_lengths(rule)]
        self._shortest_break = min(
            [*lengths, *[self._rules.break_length] * (not lengths or bool(self._rules.max_stretch))]
        )
        self.duties: Rows = []
        self.tripless: Rows = []
        """The hours of duties that only hold or ferry buses, and so have no row in `duties`."""
        self.pieces: Rows = []
        self.events: list[Event] = []
        for name, legs in named(list(duties), names):
            self._add(name, legs)

    def _add(self, name: str, legs: list[int]) -> None:
        rules, ways, rows = self._rules, self._declared.ways_of(legs), [self._rows[leg] for leg in legs]
        first, last, depot = rows[0], rows[-1], self._places[rows[0].depot]
        begins, ends = (
            (depot, depot)
            if rules.report_at_depot
            else (self._places[first.origin], self._places[last.destination])
        )
        ready = first.start - self._travel(begins, self._places[first.origin])
        done = last.end + self._travel(self._places[last.destination], ends)
        events = [event("", name, "sign-on", ready - rules.sign_on, ready, begins, begins)]
        events += self._journey(name, ready, begins, self._places[first.origin])
        opens, unpaid = [at for at in range(len(legs)) if at == 0 or ways[at] != STAY], 0
        for begin, end in zip(opens, [*opens[1:], len(legs)], strict=True):
            a, b = rows[begin], rows[end - 1]
            if begin and ways[begin] == SPLIT:
                start, stop = map(int, self._declared.unpaid(rows[begin - 1], a, self._declared.travel))
                events, unpaid = [*events, *self._split(name, rows[begin - 1], a, start, stop)], stop - start
            elif begin:
                events += self._gap(name, rows[begin - 1], a)
            events += self._on_bus(name, legs[begin:end], begin == 0, end == len(legs))
            self.pieces.append(
                {
                    "duty": name,
                    "block": self._buses.block_of[self._trips[legs[begin]]],
                    "start": clock_of(a.start),
                }
                | {"end": clock_of(b.end), "from": self._places[a.origin], "to": self._places[b.destination]}
            )
        events += self._journey(name, last.end, self._places[last.destination], ends)
        events.append(event("", name, "sign-off", done, done + rules.sign_off, ends, ends))
        self.events += events
        self._add_trips(
            name,
            events,
            self._hours(legs, ready - rules.sign_on, done + rules.sign_off, unpaid) | {"depot": depot},
        )

    def _hours(self, legs: list[int], sign_on: int, sign_off: int, unpaid: int) -> dict[str, Any]:
        types = self._declared.terms.types(self._declared.ending(legs)) if self._rules.duty_types else {}
        kind = next((name for name, is_it in types.items() if is_it), "")
        own = self._rules.duty_types[kind].normal if kind else None
        worked, normal = sign_off - sign_on - unpaid, self._rules.normal if own is None else own
        moves = [self._rows[row] for leg in legs for row in self._moves(leg)]
        return {
            "sign_on": clock_of(sign_on),
            "sign_off": clock_of(sign_off),
            "worked": worked,
            "paid": max(worked, normal),
            "overtime": max(worked - normal, 0),
            "unpaid_gap": unpaid,
            "driving": sum(move.move_end - move.move_start for move in moves),
            "type": kind,
        }

    def _add_trips(self, name: str, events: Sequence[Event], hours: dict[str, Any]) -> None:
        """A trip that two crews share has a row under each."""
        row = None
        for own in events:
            if own["kind"] == "trip":
                cells = {key: own[key] for key in ("trip", "route", "start", "end", "from", "to", "block")}
                self.duties.append(row := {"duty": name, **cells, "break_after": "", **hours})
                if bus := self._instance.kinds[
                    self._buses.sequels["kind"][self._buses.blocks[own["block"]][0]]
                ].bus:
                    row["bus"] = bus
            elif own["kind"] == "break" and row:
                row["break_after"] = (row["break_after"] or 0) + own.pop("minutes")
            own.pop("minutes", None)
        self.tripless += [{"duty": name, **hours}] * (row is None)

    def _moves(self, row: int) -> Iterator[int]:
        while row >= 0:
            yield row
            row = self._rows[row].inner

    def _on_bus(self, name: str, legs: list[int], is_first: bool, is_last: bool) -> Iterator[Event]:
        """A piece's moves, with the stretches of a trip as one, and its stands that are long enough for a
        break.
        """
        moves = [row for leg in legs if not self._rows[leg].is_stand for row in self._moves(leg)]
        time, place, pending = self._rows[legs[0]].start, self._rows[legs[0]].last_place, None
        for at, row in enumerate(moves):
            move, trip, slot = self._rows[row], self._trips[row], self._slots[row]
            _, run_in, first, last, _ = self._own[trip]
            if at or (not is_first and self._rows[legs[0]].is_stand):
                yield from self._break(name, time, move.move_start, place)
            time, place = move.move_end, move.place
            if move.route < 0:
                yield from self._buses.run_events(
                    self._buses.runs_in if slot == run_in else self._buses.runs_out, trip, name
                )
                continue
            if slot == first and _is_instant(self._buses.runs_in.get(trip)):
                yield from self._buses.run_events(self._buses.runs_in, trip, name)
            own, origin = self._buses.trips[trip], self._places[self._stretch_origins[row]]
            pending = pending or (move.move_start, own.origin if slot == first else origin)
            if slot == last or at + 1 == len(moves):
                there = own.destination if slot == last else self._places[move.place]
                yield event(
                    self._buses.block_of[trip],
                    name,
                    "trip",
                    pending[0],
                    time,
                    pending[1],
                    there,
                    own.id,
                    own.route,
                )
                pending = None
            if slot == last and _is_instant(self._buses.runs_out.get(trip)):
                yield from self._buses.run_events(self._buses.runs_out, trip, name)
        if moves and not is_last:
            yield from self._break(name, time, self._rows[legs[-1]].end, place)

    def _break(self, name: str, start: int, end: int, at: int) -> list[Event]:
        place = self._listed[at]
        if not place.breaks or (minutes := end - start - place.break_loss) < max(self._shortest_break, 1):
            return []
        return [event("", name, "break", end - minutes, end, place.id, place.id) | {"minutes": minutes}]

    def _travel(self, here: str, there: str) -> int:
        return self._instance.timetable.crew_travel(here, there) or 0

    def _journey(self, name: str, start: int, here: str, there: str) -> list[Event]:
        return [event("", name, "travel", start, start + self._travel(here, there), here, there)] * (
            here != there
        )

    def _gap(self, name: str, a: Any, b: Any) -> list[Event]:
        here, there = self._places[a.destination], self._places[b.origin]
        if self._listed[a.destination].breaks:
            leaves = b.start - self._travel(here, there)
            return self._break(name, a.end, leaves, a.destination) + self._journey(name, leaves, here, there)
        return self._journey(name, a.end, here, there) + self._break(
            name, a.end + self._travel(here, there), b.start, b.origin
        )

    def _split(self, name: str, a: Any, b: Any, start: int, end: int) -> list[Event]:
        here, there, depot, rules = (
            self._places[a.destination],
            self._places[b.origin],
            self._places[a.depot],
            self._rules,
        )
        if not rules.split_at_depot:
            leaves = max(b.start - self._travel(here, there), start)
            return [
                event("", name, "split", start, leaves, here, here),
                *self._journey(name, leaves, here, there),
            ]
        steps = [
            ("sign-off", start - rules.sign_off, start),
            ("split", start, end),
            ("sign-on", end, end + rules.sign_on),
        ]
        at_depot = [event("", name, *step, depot, depot) for step in steps]
        return (
            self._journey(name, a.end, here, depot)
            + at_depot
            + self._journey(name, end + rules.sign_on, depot, there)
        )


def _counted_lengths(rule: Any) -> list[int]:
    """The lengths from which a rule counts a pause."""
    lengths = [length for pattern in rule.take for length in pattern]
    return lengths + [rule.longest] * bool(rule.longest) + [rule.parts] * bool(rule.total or rule.share)


def _is_instant(run: Any) -> bool:
    """Such a run is no move of its own, and goes with its trip."""
    return run is not None and run.start == run.end

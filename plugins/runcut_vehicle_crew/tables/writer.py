"""A checked day as rows for people. All but the buses' events and the pieces are derived."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from runcut import Tables
from runcut.tables import clock as uncached_clock
from runcut_vehicle_crew.checker import CheckedBus, CheckedDay, CheckedDuty
from runcut_vehicle_crew.checker.timeline import Pause
from runcut_vehicle_crew.model.rules import Rules
from runcut_vehicle_crew.model.stored import PINNED, Move, pinned_rows
from runcut_vehicle_crew.tables.memory import lateness_of

Cells = dict[str, Any]
clock = cache(uncached_clock)
_MOST_BREAKS = 200


def all_tables(day: CheckedDay) -> dict[str, list[Cells]]:
    """Those of `tables_of`, and `late`: the connections that break most often."""
    late = [
        own._asdict()
        | {"time": clock(own.time), "share": round(own.share, 3), "minutes": round(own.minutes, 1)}
        for own in lateness_of(day).breaks[:_MOST_BREAKS]
    ]
    return tables_of(day) | ({"late": late} if late else {})


def with_pins(tables: dict[str, list[Cells]], earlier: Tables) -> dict[str, list[Cells]]:
    """The tables, with the blocks and duties pinned that the earlier ones pin."""
    for table, column in (("blocks", "block"), ("duties", "duty")):
        rows = [*earlier.get(table, ()), *(earlier.get("pieces", ()) if column == "duty" else ())]
        if pinned := pinned_rows(rows, column):
            for row in tables.get(table, ()):
                row[PINNED] = 1 if row[column] in pinned else ""
    return tables


def tables_of(day: CheckedDay) -> dict[str, list[Cells]]:
    """The tables that define a solution or are verified with it. Those that would be empty are left out."""
    buses = day.buses.values()
    tables = {"blocks": [row for bus in buses for row in _block_rows(bus)]}
    shortest_break = _shortest_break(day.rulebook.rules)
    events: list[Cells] = []
    if day.rulebook.task != "vehicles":
        tables |= {"duties": [], "tripless_duties": [], "pieces": [], "pay": []}
    for duty in day.duties.values():
        own, trips = _duty_rows(duty, shortest_break)
        events += own
        tables["duties"] += trips
        tables["tripless_duties"] += [] if trips else [{"duty": duty.name, **_hours(duty)}]
        tables["pieces"] += _piece_rows(duty)
        tables["pay"].append(_pay_row(duty))
    for bus in buses:
        whole_day = [(bus.moves[0].start, bus.moves[-1].end)]
        manning = day.manning.get(bus.name)
        for start, end in manning.open_work if manning and manning.times else whole_day:
            events += (event for _, event in _move_events(bus, "", start, end))
    for bus in buses:
        events += (
            _event(bus.name, "", "charge", Move(*charge, charge.place)) for charge in bus.block.charges
        )
    tables["events"] = events
    tables["charges"] = [row for bus in buses for row in _charge_rows(bus)]
    tables["battery"] = [row for bus in buses for row in _battery_rows(bus)]
    tables["shifts"] = [row for bus in buses for row in _shift_rows(bus)]
    return {name: rows for name, rows in tables.items() if rows or name in ("blocks", "duties")}


def _route(bus: CheckedBus, move: Move) -> str:
    trip = bus.rulebook.trips.get(move.trip)
    return trip.route if trip else ""


def _event(block: str, duty: str, kind: str, move: Move, route: str = "") -> Cells:
    return {
        "block": block,
        "duty": duty,
        "kind": kind,
        "trip": move.trip,
        "route": route,
        "start": clock(move.start),
        "end": clock(move.end),
        "from": move.origin,
        "to": move.destination,
    }


def _block_rows(bus: CheckedBus) -> Iterator[Cells]:
    """`pull_out` and `pull_in` stand on the trips next to a visit to the depot."""
    of_bus = (
        {"depot": bus.depot, "bus": bus.kind.bus}
        if bus.kind.bus or len(bus.rulebook.timetable.bus_types) > 1
        else {}
    )
    if bus.refills_at_night or bus.block.tomorrow:
        of_bus["tomorrow"] = bus.block.tomorrow or bus.name
    for before, move, after in zip([None, *bus.moves], bus.moves, [*bus.moves[1:], None], strict=False):
        if move.trip:
            pulls_out = not before or (not before.trip and before.origin == bus.depot)
            pulls_in = not after or (not after.trip and after.destination == bus.depot)
            yield {
                "block": bus.name,
                "trip": move.trip,
                "route": _route(bus, move),
                "start": clock(move.start),
                "end": clock(move.end),
                "from": move.origin,
                "to": move.destination,
                "pull_out": clock((before or move).start) if pulls_out else "",
                "pull_in": clock((after or move).end) if pulls_in else "",
                **of_bus,
            }


def _move_events(bus: CheckedBus, duty: str, start: int, end: int) -> Iterator[tuple[int, Cells]]:
    """The bus's moves between two times, each with its start. A trip is cut where its crew changes."""
    for move in _moves_driven(bus, start, end):
        if move.start < start:
            move = move._replace(start=start, origin=bus.place_in_trip(start) or move.origin)
        if move.end > end:
            move = move._replace(end=end, destination=bus.place_in_trip(end) or move.destination)
        kind = (
            "pull-out"
            if move.origin == bus.depot
            else "pull-in"
            if move.destination == bus.depot
            else "deadhead"
        )
        yield move.start, _event(bus.name, duty, "trip" if move.trip else kind, move, _route(bus, move))


def _moves_driven(bus: CheckedBus, start: int, end: int) -> Iterator[Move]:
    """An empty run of no minutes that leads to a relief point goes with the crew that is relieved there."""
    within = set(bus.block.moves_within(start, end))
    for at in range(min(within, default=0), min(max(within, default=-2) + 2, len(bus.moves))):
        move = bus.moves[at]
        is_instant = at > 0 and not move.trip and bus.moves[at - 1].start < bus.moves[at - 1].end == move.end
        if is_instant and not bus.reliefs[at] and bus.reliefs[at + 1]:
            if start < move.end <= end:
                yield move
        elif at in within:
            yield move


def _duty_rows(duty: CheckedDuty, shortest_break: int) -> tuple[list[Cells], list[Cells]]:
    """Its events from sign-on to sign-off, and a row for each trip. Short waits have no event."""
    before: list[tuple[int, Cells]] = []  # At one minute, these come before the bus's moves.
    after: list[tuple[int, Cells]] = []
    for activity in duty.timeline.activities:
        event = _event("", duty.name, activity.kind, Move(*activity[:4]))
        leads_to_bus = any(activity.end == piece.start for piece in duty.pieces) or activity.kind == "sign-on"
        (before if leads_to_bus else after).append((activity.start, event))
    moves = [
        own for piece in duty.pieces for own in _move_events(piece.bus, duty.name, piece.start, piece.end)
    ]
    breaks = {}
    for pause in duty.timeline.pauses:
        if pause.length >= shortest_break and not pause.is_split:
            rest = _rest(duty, pause)
            breaks[rest.start] = pause.length
            after.append((rest.start, _event("", duty.name, "break", rest)))
    events = sorted([*before, *moves, *after], key=lambda own: (own[0], own[1]["start"] != own[1]["end"]))
    hours = _hours(duty)
    buses = {piece.bus.name: piece.bus.kind.bus for piece in duty.pieces}
    trips: list[Cells] = []
    for time, event in events:
        if event["kind"] == "trip":
            cells = {
                key: event[key] for key in ("duty", "trip", "route", "start", "end", "from", "to", "block")
            }
            trips.append(cells | {"break_after": ""} | hours)
            if bus := buses[event["block"]]:
                trips[-1]["bus"] = bus
        elif event["kind"] == "break" and trips:
            trips[-1]["break_after"] = (trips[-1]["break_after"] or 0) + breaks[time]
    return [event for _, event in events], trips


def _rest(duty: CheckedDuty, pause: Pause) -> Move:
    """Between whole tasks, a pause also spans the travel."""
    travels_first = any(
        own.kind == "travel" and own.destination == pause.place and pause.start <= own.end <= pause.end
        for own in duty.timeline.activities
    )
    start = max(pause.end - pause.length, pause.start) if travels_first else pause.start
    return Move(start, min(start + pause.length, pause.end), pause.place, pause.place)


def _shortest_break(rules: Rules) -> int:
    """The least length from which some rule counts a pause."""
    lengths = [rules.unpaid_meal.least] if rules.unpaid_meal else []
    for rule in rules.break_rules():
        lengths += [length for pattern in rule.take for length in pattern]
        lengths += [rule.longest] if rule.longest else []
        lengths += [rule.parts] if rule.total or rule.share else []
    if rules.max_stretch or not lengths:
        lengths.append(rules.break_length)
    return max(min(lengths), 1)


def _minutes(value: float) -> float:
    return round(value) if abs(value - round(value)) < 0.005 else round(value, 2)


def _hours(duty: CheckedDuty) -> Cells:
    measures = duty.measures
    return {
        "sign_on": clock(measures["sign_on"]),
        "sign_off": clock(measures["sign_off"]),
        "worked": measures["worked"],
        "paid": _minutes(sum(duty.pay)),
        "overtime": duty.overtime,
        "unpaid_gap": measures["unpaid"],
        "driving": measures["driving"],
        "type": duty.type or "",
        "depot": duty.depot,
    }


def _pay_row(duty: CheckedDuty) -> Cells:
    items = {name: _minutes(minutes) for name, minutes in duty.pay._asdict().items()}
    return {"duty": duty.name, **items, "paid": _minutes(sum(duty.pay))}


def _piece_rows(duty: CheckedDuty) -> Iterator[Cells]:
    for piece in duty.pieces:
        yield {
            "duty": duty.name,
            "block": piece.bus.name,
            "start": clock(piece.start),
            "end": clock(piece.end),
            "from": piece.origin,
            "to": piece.destination,
        }


def _charge_rows(bus: CheckedBus) -> Iterator[Cells]:
    for charge, kwh in bus.battery.energies.items():
        yield {
            "block": bus.name,
            "place": charge.place,
            "start": clock(charge.start),
            "end": clock(charge.end),
            "kwh": round(kwh, 2),
            "kw": round(60 * kwh / max(charge.end - charge.start, 1), 1),
        }


def _battery_rows(bus: CheckedBus) -> Iterator[Cells]:
    for time, kwh in sorted(bus.battery.levels.items()):
        percent = round(100 * kwh / bus.kind.battery_kwh, 1)
        yield {"block": bus.name, "time": clock(time), "kwh": round(kwh, 2), "percent": percent}


def _shift_rows(bus: CheckedBus) -> Iterator[Cells]:
    for trip in bus.trips:
        if shift := bus.shifts.get(trip.id):
            times = {"timetabled": clock(trip.start), "start": clock(trip.start + shift)}
            yield {"trip": trip.id, "route": trip.route, "block": bus.name, **times, "minutes": shift}

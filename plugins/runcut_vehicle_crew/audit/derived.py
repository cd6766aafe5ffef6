"""The cells that follow from the events and the pieces: trips' times, duties' hours, and the energy."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from runcut import Row, Tables, Violation, find_discrepancies
from runcut.tables import Record, clock
from runcut_vehicle_crew.audit.buses import Bus
from runcut_vehicle_crew.audit.duties import Duty

_ROUNDED = 0.011  # kWh
Cells = dict[Any, dict[str, Any]]


def wrong_cells(tables: Tables, buses: Mapping[str, Bus], duties: Sequence[Duty]) -> list[Violation]:
    """Where the tables differ from the checker's own buses and duties."""
    found = list(find_discrepancies("blocks", tables.get("blocks", ()), ["trip"], _block_cells(buses)))
    rows = [_timed(row) for row in tables.get("duties", ()) if "start" in row]
    found += find_discrepancies("duties", rows, ["trip", "start"], _duty_cells(duties), whole=bool(rows))
    pieces = {
        (d.name, clock(p.start)): {"from": p.origin, "to": p.destination} for d in duties for p in d.pieces
    }
    found += find_discrepancies("pieces", map(_timed, tables.get("pieces", ())), ["duty", "start"], pieces)
    events = defaultdict[str, list[Record]](list)
    for row in tables["events"]:
        events[row.get("duty", "")].append(Record.of(row))
    for duty in duties if len(events) > 1 or "" not in events else ():
        found += [
            Violation("table", f"events, duty {duty.name}", 1, text)
            for text in _day_faults(duty, events[duty.name])
        ]
    return found + list(_wrong_energy(tables, buses))


def _timed(row: Row) -> Row:
    return {**row, "start": clock(Record.of(row).clock("start", 0))}


def _block_cells(buses: Mapping[str, Bus]) -> Cells:
    right: Cells = {}
    for bus in buses.values():
        for before, move, after in zip([None, *bus.moves], bus.moves, [*bus.moves[1:], None], strict=False):
            if trip := move.trip:
                times = {
                    "start": clock(trip.start),
                    "end": clock(trip.end),
                    "from": trip.origin,
                    "to": trip.destination,
                }
                right[trip.id,] = {"block": bus.name, "route": trip.route, **times}
                if before and not before.trip and before.origin == bus.depot:
                    right[trip.id,]["pull_out"] = clock(before.start)
                if after and not after.trip and after.destination == bus.depot:
                    right[trip.id,]["pull_in"] = clock(after.end)
    return right


def _duty_cells(duties: Sequence[Duty]) -> Cells:
    right: Cells = {}
    for duty in duties:
        own = duty.measures
        hours = {"duty": duty.name, "sign_on": clock(own["sign_on"]), "sign_off": clock(own["sign_off"])}
        hours |= {
            "worked": own["worked"],
            "paid": duty.paid,
            "overtime": duty.overtime,
            "unpaid_gap": own["unpaid"],
        }
        hours |= {"driving": own["driving"], "type": duty.type or "", "depot": duty.depot}
        for piece in duty.pieces:
            for trip in piece.bus.trips:
                start, end = max(trip.start, piece.start), min(trip.end, piece.end)
                if start < end or (start == end and trip.start == trip.end):
                    right[trip.id, clock(start)] = hours | {
                        "block": piece.bus.name,
                        "route": trip.route,
                        "bus": piece.bus.kind.bus,
                        "end": clock(end),
                    }
    return right


def _day_faults(duty: Duty, rows: Sequence[Record]) -> Iterator[str]:
    """A crew's events must fill its day in a way that fits its hours, pieces and pauses."""
    events = [
        (row.clock("start"), row.clock("end"), row["kind"], row["from"], row["to"], row["block"])
        for row in rows
    ]
    times = duty.measures["sign_on"], duty.measures["sign_off"]
    if not events or (events[0][0], events[-1][1]) != times:
        yield f"does not sign on at {clock(times[0])} and off at {clock(times[1])}"
    if duty.violations:  # its events may then overlap
        return
    for a, b in pairwise(events):
        if a[1] > b[0]:
            yield f"the {b[2]} at {clock(b[0])} does not follow the {a[2]} at {clock(a[0])}"
    if sum(end - start for start, end, *_, block in events if block) != duty.measures["driving"]:
        yield "its moves do not add up to its driving"
    rests = [(pause.start, pause.end) for pause in duty.pauses]
    for start, end, kind, *_, block in events:
        if block and not any(p.bus.name == block and p.start <= start and end <= p.end for p in duty.pieces):
            yield f"the {kind} at {clock(start)} is in none of its pieces"
        if (kind == "break" and (start, end) not in rests) or (
            kind == "split" and not _is_within(start, end, duty.split)
        ):
            yield f"the {kind} at {clock(start)} is none"
    if duty.split and not any(event[2] == "split" for event in events):
        yield "its split is missing"


def _is_within(start: int, end: int, span: tuple[int, int] | None) -> bool:
    return span is not None and span[0] <= start <= end <= span[1]


def _wrong_energy(tables: Tables, buses: Mapping[str, Bus]) -> Iterator[Violation]:
    levels = {
        (name, time): level for name, bus in buses.items() for time, level in bus.battery.levels.items()
    }
    gains = {
        (name, charge.start): kwh
        for name, bus in buses.items()
        for charge, kwh in bus.battery.energies.items()
    }
    for table, column, right in (("battery", "time", levels), ("charges", "start", gains)):
        for row in map(Record.of, tables.get(table, ())):
            kwh = right.get((row["block"], row.clock(column)))
            if kwh is None or abs(row.number("kwh") - kwh) > _ROUNDED:
                yield Violation(
                    "table", f"{table}, block {row['block']}", 1, f"has the wrong kwh at {row[column]}"
                )

"""The cells that follow from who runs and drives what: trips' times, duties' hours, and the events."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

from runcut import Row, Tables, Violation, find_discrepancies
from runcut.tables import clock, parse_clock
from runcut_vehicle_crew.checker.blocks import Block, Task
from runcut_vehicle_crew.checker.duties import Duty
from runcut_vehicle_crew.checker.terms import Terms

_clock, _minutes = cache(clock), cache(parse_clock)
_Event = tuple[Any, ...]
"""(start, end, kind, from, to, trip, block, duty)"""


def wrong_cells(
    terms: Terms, tables: Tables, blocks: Sequence[Block], duties: Sequence[Duty]
) -> list[Violation]:
    """Where the tables differ from the checker's own blocks and duties."""
    tasks = [task for block in blocks for task in block.tasks]
    right = _trip_cells(tasks)
    found = list(find_discrepancies("blocks", tables.get("blocks", ()), ["trip"], right))
    for duty in duties:
        _add_hours(right, duty)
    found += find_discrepancies("duties", tables.get("duties", ()), ["trip"], right)
    for name, wrong in (("events", _wrong_events), ("pieces", _wrong_pieces)):
        try:
            found += (
                wrong(terms, tables[name], tasks, duties)
                if tables.get(name) and (duties or name == "events")
                else []
            )
        except (KeyError, ValueError) as error:
            found.append(Violation("table", name, 1, f"cannot be read: {error}"))
    return found


def _trip_cells(tasks: Sequence[Task]) -> dict[Any, dict[str, Any]]:
    right = {}
    for task in tasks:
        for trip in task.trips:
            right[trip.id,] = {
                "block": task.block, "route": trip.route,
                "start": _clock(trip.start), "end": _clock(trip.end),
                "from": trip.origin, "to": trip.destination, "break_after": "",
                "pull_out": _clock(task.start) if task.pulls_out and trip is task.trips[0] else "",
                "pull_in": _clock(task.end) if task.pulls_in and trip is task.trips[-1] else "",
            }  # fmt: skip
    return right


def _add_hours(right: dict[Any, dict[str, Any]], duty: Duty) -> None:
    hours = {"sign_on": _clock(duty.sign_on), "sign_off": _clock(duty.sign_off), "worked": str(duty.worked)}
    hours |= {"paid": str(duty.paid), "overtime": str(duty.overtime), "unpaid_gap": str(duty.unpaid)}
    for task in duty.tasks:
        for trip in task.trips:
            right[trip.id,].update(hours)
    for a, b in duty.breaks:
        right[a.trips[-1].id,]["break_after"] = str(b.start - a.end)


def _wrong_pieces(
    terms: Terms, rows: Sequence[Row], tasks: Sequence[Task], duties: Sequence[Duty]
) -> Iterator[Violation]:
    """A duty's pieces hold its tasks in turn, and each only tasks that follow one another on its bus."""
    left, after = (
        {duty.name: duty.tasks[::-1] for duty in duties},
        {a.rank: b for a, b in pairwise(tasks) if not a.pulls_in},
    )
    for row in rows:
        own, held = left.get(row["duty"], []), list[Task]()
        while own and (
            not held or (after.get(held[-1].rank) is own[-1] and own[-1].end <= _minutes(row["end"]))
        ):
            held.append(own.pop())
        right = (
            [held[0].block, held[0].start, held[-1].end, held[0].origin, held[-1].destination] if held else []
        )
        if right != [row["block"], _minutes(row["start"]), _minutes(row["end"]), row["from"], row["to"]]:
            yield Violation(
                "table",
                f"pieces, duty {row['duty']}",
                1,
                f"the piece at {row['start']} is not that of its tasks",
            )
    yield from (
        Violation("table", f"pieces, duty {name}", 1, "lacks a piece") for name, own in left.items() if own
    )


def _wrong_events(
    terms: Terms, rows: Sequence[Row], tasks: Sequence[Task], duties: Sequence[Duty]
) -> Iterator[Violation]:
    """A bus's events are fixed by its trips. A crew's own must fill its day in a way that fits the hours."""
    moves, by_duty = [], defaultdict(list)
    for row in rows:
        event = (
            _minutes(row["start"]),
            _minutes(row["end"]),
            row["kind"],
            row["from"],
            row["to"],
            row["trip"],
            row["block"],
            row["duty"],
        )
        if row["block"]:
            moves.append(event)
        if row["duty"]:
            by_duty[row["duty"]].append(event)
    holder = {task.rank: duty.name for duty in duties for task in duty.tasks}
    right = [event for task in tasks for event in _moves(terms, task, holder.get(task.rank, ""))]
    if sorted(moves) != sorted(right):
        for fault, odd in (("is missing", set(right) - set(moves)), ("is wrong", set(moves) - set(right))):
            yield from (
                _fault(f"block {event[6]}", f"the {_described(event)} {fault}") for event in sorted(odd)
            )
        if set(moves) == set(right):
            yield _fault("the buses", "an event is there twice")
    for duty in duties:
        yield from (
            _fault(f"duty {duty.name}", fault)
            for fault in _day_faults(terms, duty, by_duty.pop(duty.name, []))
        )
    yield from (_fault(f"duty {name}", "is not in the solution") for name in by_duty)


def _moves(terms: Terms, task: Task, duty: str) -> Iterator[_Event]:
    first, last, who = task.trips[0], task.trips[-1], (task.block, duty)
    if task.pulls_out:
        yield (task.start, first.start, "pull-out", terms.depot, first.origin, "", *who)
    for trip in task.trips:
        yield (trip.start, trip.end, "trip", trip.origin, trip.destination, trip.id, *who)
    for a, b in pairwise(task.trips):
        if a.destination != b.origin:
            minutes = terms.deadhead(a.destination, b.origin) or 0
            yield (a.end, a.end + minutes, "deadhead", a.destination, b.origin, "", *who)
    if task.pulls_in or last.destination != task.destination:
        kind = "pull-in" if task.pulls_in else "deadhead"
        yield (last.end, task.end, kind, last.destination, task.destination, "", *who)


def _day_faults(terms: Terms, duty: Duty, events: Sequence[_Event]) -> Iterator[str]:
    rules = terms.rules
    signing = [
        (duty.sign_on, duty.sign_on + rules.sign_on, "sign-on"),
        (duty.sign_off - rules.sign_off, duty.sign_off, "sign-off"),
    ]
    if [event[:3] for event in (*events[:1], *events[-1:])] != signing:
        yield f"does not sign on at {clock(duty.sign_on)} and off at {clock(duty.sign_off)}"
    if duty.violations:  # its events may then overlap
        return
    for a, b in pairwise(events):
        if a[4] != b[3] or a[1] > b[0]:
            yield f"the {_described(b)} does not follow the {_described(a)}"
    for event in events[2:-2]:
        start, end, kind, here, there = event[:5]
        if kind == "travel" and end - start != (
            0 if terms.same_place_group(here, there) else terms.deadhead(here, there)
        ):
            yield f"the {_described(event)} does not take the travel time"
    gaps = [(a.end, b.start) for a, b in pairwise(duty.tasks)]
    right = {(a.end, b.start): "break" for a, b in duty.breaks}
    right |= [(gap, "split") for gap in gaps if duty.is_split and gap[1] - gap[0] == duty.unpaid][:1]
    pauses = [event for event in events if event[2] in ("break", "split")]
    shown = [(gap, event[2]) for event in pauses for gap in right if gap[0] <= event[0] <= event[1] <= gap[1]]
    if len(pauses) != len(right) or not set(shown) >= set(right.items()):
        yield "its breaks or its split are not those of its tasks"
    yield from (
        f"the {_described(e)} is too short"
        for e in pauses
        if e[2] == "break" and e[1] - e[0] < rules.break_length
    )


def _described(event: _Event) -> str:
    return f"{event[2]} at {clock(event[0])}"


def _fault(item: str, message: str) -> Violation:
    return Violation("table", f"events, {item}", 1, message)

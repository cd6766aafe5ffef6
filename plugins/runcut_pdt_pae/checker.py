"""Judges duties from the rules alone. It shares no code with the search."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from runcut import Row, Tables, Verdict, Violation, find_discrepancies
from runcut.tables import clock
from runcut_pdt_pae.rules import Rules
from runcut_transit import DAY, Trip

Trips = Sequence[Trip]


def check(trips: Trips, rules: Rules, ended: Mapping[str, int | None] | None, rows: Sequence[Row]) -> Verdict:
    """Judge the rows of `duties`.

    `ended` has each listed driver's previous end, if there is a list.
    """
    if faults := list(_cover_faults(trips, rows)):
        return Verdict(None, faults)
    row_of = {row["trip"]: row for row in rows}
    duties: dict[str, dict[str, list[Trip]]] = defaultdict(lambda: defaultdict(list))
    for trip in trips:  # in order of time
        duties[row_of[trip.id]["duty"]][row_of[trip.id]["piece"]].append(trip)
    for name, duty in duties.items():
        for label, piece in duty.items():
            faults += _piece_faults(f"duty {name}, piece {label}", piece, rules)
        faults += _duty_faults(f"duty {name}", list(duty.values()), rules)
    pieces = [_driving(piece) for duty in duties.values() for piece in duty.values()]
    days = [sum(map(_driving, duty.values())) for duty in duties.values()]
    metrics: dict[str, float] = {
        "duties": len(days),
        "pieces": len(pieces),
        "piece_cost": sum(_price(driving, rules.ideal_piece, rules) for driving in pieces),
        "unused_minutes": sum(max(rules.ideal_duty - driving, 0) for driving in days),
        "overtime_minutes": sum(max(driving - rules.ideal_duty, 0) for driving in days),
    }
    if ended is not None:
        starts = {name: next(iter(duty.values()))[0].start for name, duty in duties.items()}
        faults += _driver_faults(starts, rows, ended, rules)
        metrics["missing_drivers"] = sum(fault.rule == "open-duty" for fault in faults)
    return Verdict(sum(_price(driving, rules.ideal_duty, rules) for driving in days), faults, metrics)


def wrong_cells(trips: Trips, tables: Tables) -> list[Violation]:
    """Where the trips' times in `duties`, or the drivers' ends in `drivers`, are not the timetable's."""
    times: dict[Any, Any] = {
        (trip.id,): {"start": clock(trip.start), "end": clock(trip.end)} for trip in trips
    }
    driver_of = {row["trip"]: row.get("driver") for row in tables["duties"]}
    ends: dict[Any, Any] = {
        (driver_of.get(trip.id),): {"previous_end": clock(trip.end)}
        for trip in sorted(trips, key=lambda trip: trip.end)
    }
    return [
        *find_discrepancies("duties", tables["duties"], ["trip"], times),
        *find_discrepancies("drivers", tables.get("drivers", ()), ["driver"], ends),
    ]


def _driving(trips: Trips) -> int:
    return sum(trip.end - trip.start for trip in trips)


def _waiting(trips: Trips) -> int:
    return sum(after.start - before.end for before, after in pairwise(trips))


def _price(driving: int, ideal: int, rules: Rules) -> float:
    return (ideal - driving) * rules.unused if driving < ideal else (driving - ideal) * rules.overtime


def _cover_faults(trips: Trips, rows: Sequence[Row]) -> Iterator[Violation]:
    times = Counter(row["trip"] for row in rows if row["duty"] and row["piece"])
    for trip in trips:
        if (count := times.pop(trip.id, 0)) != 1:
            yield Violation("cover", f"trip {trip.id}", abs(count - 1), f"is in {count} pieces, not in one")
    for name, count in times.items():
        yield Violation("cover", f"trip {name}", count, "is not in the input")


def _above(rule: str, item: str, what: str, minutes: int, limit: int) -> Iterator[Violation]:
    if minutes > limit:
        yield Violation(
            rule, item, minutes - limit, f"{what} is {minutes} minutes, over the limit of {limit}"
        )


def _link_faults(item: str, before: Trip, after: Trip, rules: Rules) -> Iterator[Violation]:
    if before.day != after.day:
        yield Violation("day", item, 1, f"trips {before.id} and {after.id} run on different days")
    if before.destination != after.origin:
        message = f"trip {before.id} ends at {before.destination}, but {after.id} starts at {after.origin}"
        yield Violation("place", item, 1, message)
    needed = 0 if before.block and before.block == after.block else rules.change_time
    if (early := before.end + needed - after.start) > 0:
        message = f"trip {after.id} starts {early} minutes too soon after {before.id}"
        yield Violation("change_time", item, early, message)


def _piece_faults(item: str, piece: Trips, rules: Rules) -> Iterator[Violation]:
    for before, after in pairwise(piece):
        yield from _link_faults(item, before, after, rules)
        yield from _above(
            "max_gap", item, f"the wait for {after.id}", after.start - before.end, rules.max_gap
        )
    what = "the driving" if piece[1:] else f"trip {piece[0].id}"
    yield from _above("max_piece", item, what, _driving(piece), rules.max_piece)
    yield from _above("max_waiting", item, "the waiting", _waiting(piece), rules.max_waiting)


def _duty_faults(item: str, pieces: Sequence[Trips], rules: Rules) -> Iterator[Violation]:
    if len(pieces) > 2:
        yield Violation("pieces", item, len(pieces) - 2, f"has {len(pieces)} pieces, and may have two")
    elif len(pieces) == 2:
        yield from _link_faults(item, pieces[0][-1], pieces[1][0], rules)
        pause = _waiting([*pieces[0], *pieces[1]])
        yield from _above("max_break", item, "the break with all waiting", pause, rules.max_break)
        if pause < rules.min_break:
            message = f"the break with all waiting is {pause} minutes, under the least of {rules.min_break}"
            yield Violation("min_break", item, rules.min_break - pause, message)


def _driver_faults(
    starts: Mapping[str, int], rows: Sequence[Row], ended: Mapping[str, int | None], rules: Rules
) -> Iterator[Violation]:
    named: dict[str, set[str]] = defaultdict(set)
    for row in rows:
        named[row["duty"]].add(row.get("driver", ""))
    duty_of: dict[str, str] = {}
    for duty, start in starts.items():
        item = f"duty {duty}"
        (driver, *others) = named[duty]
        if others:
            yield Violation("driver", item, len(others), "its rows name different drivers")
        elif not driver:
            yield Violation("open-duty", item, 1, "has no driver")
        elif driver not in ended:
            yield Violation("driver", item, 1, f"driver {driver} is not in the list of drivers")
        elif duty_of.setdefault(driver, duty) != duty:
            yield Violation("driver", item, 1, f"driver {driver} already has duty {duty_of[driver]}")
        elif (end := ended[driver]) is not None and (rest := DAY + start - end) < rules.rest:
            message = f"driver {driver} has rested {rest} minutes of {rules.rest}"
            yield Violation("rest", item, rules.rest - rest, message)

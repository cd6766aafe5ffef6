"""The tables of moves between places: a bus's deadheads, and a crew's travel."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from runcut.tables import Record, clock, parse_seconds
from runcut_transit.model.timetable import ALWAYS, EmptyRun
from runcut_transit.readers.limits import MAX_MINUTES
from runcut_transit.readers.operations import MOST_KM
from runcut_transit.readers.speeds import Journey
from runcut_transit.readers.spelling import Spelling

Move = tuple[str, str]


def runs_in(rows: Sequence[Record], spell: Spelling) -> dict[Move, tuple[EmptyRun, ...]]:
    """Each move's rows in order of `after`. The earliest holds from the start of the day."""
    found = defaultdict[Move, dict[int, EmptyRun]](dict)
    for row, origin, destination, minutes, km in journeys_in(rows, spell):
        after = row.clock("after") if row.get("after") else ALWAYS
        run = EmptyRun(after, minutes, math.nan if km is None else km)
        earlier = found[origin, destination].setdefault(after, run)
        if earlier.minutes != minutes:
            when = f" after {clock(after)}" * (after != ALWAYS)
            raise row.error(
                f"an earlier row gives {earlier.minutes} minutes from {origin} to {destination}{when}"
            )
    runs = {move: sorted(own.values()) for move, own in found.items()}
    return {move: (own[0]._replace(after=ALWAYS), *own[1:]) for move, own in runs.items()}


def moves_in(rows: Sequence[Record], spell: Spelling) -> dict[Move, int]:
    """Each move's minutes, in its slowest hour."""
    return {move: max(run.minutes for run in own) for move, own in runs_in(rows, spell).items()}


def hourly_in(rows: Sequence[Record], spell: Spelling) -> dict[Move, tuple[EmptyRun, ...]]:
    """The moves that have several rows."""
    if not any(row.get("after") for row in rows):
        return {}
    return {move: own for move, own in runs_in(rows, spell).items() if len(own) > 1 and move[0] != move[1]}


def journeys_in(rows: Sequence[Record], spell: Spelling) -> Iterator[Journey]:
    """The rows that have a time."""
    for row in (row for row in rows if row["minutes"]):
        minutes = _rounded_up(row)
        if not 0 <= minutes <= MAX_MINUTES:
            raise row.error(f"a deadhead takes from 0 to {MAX_MINUTES} minutes, not {row['minutes']}")
        km = row.number("km", low=0, high=MOST_KM) if row.get("km") else None
        yield Journey(row, row.parse("from", spell), row.parse("to", spell), minutes, km)


def modes_in(rows: Sequence[Record], spell: Spelling) -> dict[Move, str]:
    """How crews go, in a table of travel."""
    return {(row.parse("from", spell), row.parse("to", spell)): row["mode"] for row in rows if row["mode"]}


def lengths_in(rows: Sequence[Record], spell: Spelling) -> dict[Move, float]:
    """Each deadhead's kilometres, by its longest way."""
    by_hour: dict[tuple[Move, str], float] = {}
    lengths: dict[Move, float] = {}
    for row in (row for row in rows if row.get("km")):
        move = row.parse("from", spell), row.parse("to", spell)
        km = row.number("km", low=0, high=MOST_KM)
        if (earlier := by_hour.setdefault((move, row.get("after", "")), km)) != km:
            raise row.error(f"an earlier row gives {earlier:g} km from {move[0]} to {move[1]}")
        lengths[move] = max(km, lengths.get(move, 0))
    return lengths


def _rounded_up(row: Record) -> int:
    """Route planners give fractions of a minute, and a bus must not be late."""
    if row["minutes"].count(":") == 2:
        return -(-row.parse("minutes", parse_seconds) // 60)
    if "." in row["minutes"] or "," in row["minutes"]:
        return math.ceil(row.number("minutes", low=0, high=MAX_MINUTES))
    return row.minutes("minutes")

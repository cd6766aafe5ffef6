"""A stored schedule has two sides: blocks and duties by trip, and events with pieces.

Either may be edited.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from runcut import InputError, Row, Tables
from runcut.tables import Record, clock

_PINNED = "pinned"
Shares = dict[str, list[tuple[int, str]]]
"""By trip: the minute of it at which each crew takes over, and that crew's duty."""


class Wait(NamedTuple):
    """What a bus did between two trips: where it stood longest, and when it charged there."""

    block: str
    place: str
    charge: tuple[int, int]


class ByPieces:
    """What `events` and `pieces` say. `blocks` and `duties` say it by trip, with the pins of both sides."""

    def __init__(self, tables: Tables) -> None:
        self.blocks: list[Record] = []
        self.duties: list[Record] = []
        self.waits: dict[tuple[str, str], Wait] = {}
        """By the trips on either side, with "" at a block's ends."""
        self.depots: dict[str, str] = {}
        self._pieces, events = (
            defaultdict[str, list[tuple[int, int, Record]]](list),
            defaultdict[str, list[Any]](list),
        )
        for row in (Record.of(row, "pieces.csv") for row in tables.get("pieces", ())):
            self._pieces[row.text("block")].append((row.clock("start"), row.clock("end"), row))
        for row in (Record.of(row, "events.csv") for row in tables.get("events", ()) if row["block"]):
            events[row["block"]].append((row.clock("start"), row.clock("end"), row))
        listed = defaultdict[str, list[Record]](list)
        for row in map(Record.of, tables.get("blocks", ())):
            listed[row["block"]].append(row)
        for block, own in events.items():
            self._add(block, sorted(own, key=lambda event: event[:2]), listed[block])
        pins = {row["duty"]: row for row in map(Record.of, tables.get("duties", ())) if _is_pinned(row)}
        self.duties = [
            _beside(pins.get(row["duty"]), row, pinned="1") if row["duty"] in pins else row
            for row in self.duties
        ]

    def holder(self, block: str, time: float) -> str:
        """The duty that has a bus at some time, or nothing."""
        return next((row["duty"] for start, end, row in self._pieces[block] if start <= time <= end), "")

    def _add(self, block: str, events: Sequence[tuple[int, int, Record]], listed: Sequence[Record]) -> None:
        moves, spans = [event for event in events if event[2]["kind"].lower() != "charge"], dict[str, Any]()
        for at, (start, end, row) in enumerate(moves):
            if row["kind"].lower() == "trip":
                first, _, begins, _ = spans.get(row.text("trip"), (at, at, start, end))
                spans[row["trip"]] = first, at, begins, end
        pin = next(filter(_is_pinned, listed), None)
        self.depots[block] = moves[0][2]["from"] if moves else ""
        for trip, (first, _, start, end) in spans.items():
            cells = {"block": block, "trip": trip, "start": clock(start), "end": clock(end)}
            self.blocks.append(_beside(pin or moves[first][2], cells, pinned="1" * bool(pin)))
            self._share(block, trip, start, end)
        for (a, (_, last, *_)), (b, (first, *_)) in pairwise(spans.items()):
            stands = [(then[0] - now[1], now[2]["to"]) for now, then in pairwise(moves[last : first + 1])]
            charges = [
                e
                for e in events
                if e not in moves[last : first + 1] and moves[last][1] <= e[0] < e[1] <= moves[first][0]
            ]
            called = [stand for stand in stands[1:-1] if stand[1] == self.depots[block]]
            place = charges[0][2]["from"] if charges else max(called or stands or [(0, "")])[1]
            self.waits[a, b] = Wait(block, place, (charges[0][0], charges[-1][1]) if charges else (0, 0))
        for pair in [("", trip) for trip in list(spans)[:1]] + [(trip, "") for trip in list(spans)[-1:]]:
            self.waits[pair] = Wait(block, "", (0, 0))

    def _share(self, block: str, trip: str, start: int, end: int) -> None:
        pieces = sorted(self._pieces[block], key=lambda piece: piece[:2])
        own = [p for p in pieces if p[0] < end and start < p[1]] or [
            p for p in pieces if p[0] <= start == end <= p[1]
        ][:1]
        for first, last, row in own:
            cells = {"duty": row["duty"], "block": block, "trip": trip, "start": clock(max(first, start))}
            self.duties.append(_beside(row, cells, end=clock(min(last, end)), pinned="1" * _is_pinned(row)))


def _is_pinned(row: Record) -> bool:
    return any(key.lower() == _PINNED and row.flag(key, False) for key in row)


def _beside(place: Record | None, cells: Row, **more: str) -> Record:
    """A row whose errors name another's file and row."""
    return Record({**cells, **more}, *((place.file, place.row) if place else ()))


def shares(rows: Sequence[Row]) -> Shares:
    """Who drives each trip, from rows with a duty, a trip and, where crews share one, a start."""
    own = defaultdict[str, list[Record]](list)
    for row in (Record.of(row, "duties.csv") for row in rows if row.get("duty")):
        own[row["trip"]].append(row)
    found: Shares = {}
    for trip, parts in own.items():
        timed = sorted(
            (row.clock("start", 0) if len(parts) > 1 and "start" in row else 0, row["duty"]) for row in parts
        )
        kept = timed[:1] + [b for a, b in pairwise(timed) if a[1] != b[1] or a[0] == b[0]]
        found[trip] = [(time - timed[0][0], duty) for time, duty in kept]
    return found


def side_by_pieces(tables: Tables, outputs: Sequence[str], by_tasks: bool) -> bool:
    """Whether events and pieces define the solution, and not the tables by trip. Refuses edits that disagree.

    Where both say the same, pieces say more, unless duties are of whole tasks and nobody touched them.
    """
    edited = getattr(tables, "edited", None)
    if not tables.get("events") or ("duties" in outputs and not tables.get("pieces")):
        return False
    if not any(tables.get(name) for name in outputs[-1:]):
        return True
    if by_tasks and edited is not None and ("alternative" not in edited or "duties" not in outputs):
        return False
    try:
        written = ByPieces(tables)
    except InputError:
        if by_tasks and edited is None:
            return False
        raise
    if not (difference := _difference(tables, outputs, written)):
        return not by_tasks or edited is not None
    if edited is None:  # the events name their drivers, and so show which side has changed
        witness = shares([row for row in tables["events"] if row["kind"] == "trip"])
        same = [shares(rows) == witness for rows in (tables.get("duties", ()), written.duties)]
        if any(same) or not witness:
            return same == [True, False]
    elif len(edited) < 2:
        return "alternative" in edited
    raise InputError(
        f"both sides of the solution were edited, and they disagree: {difference}. To keep the edits by "
        "trip, "
        "delete pieces.csv and events.csv; to keep those of the pieces, delete duties.csv",
        Record.of(tables["events"][0]).file,
    )


def _difference(tables: Tables, outputs: Sequence[str], written: ByPieces) -> str:
    if "blocks" in outputs:
        ours, theirs = (
            {row["trip"]: row["block"] for row in rows} for rows in (tables["blocks"], written.blocks)
        )
        for trip in (trip for trip in ours | theirs if ours.get(trip) != theirs.get(trip)):
            return (
                f"blocks.csv has trip {trip} on block {ours.get(trip)}, and events.csv on {theirs.get(trip)}"
            )
        if len(ours) < len(tables["blocks"]):
            return "blocks.csv has a trip twice"
    for row in tables.get("blocks", ()):
        if row.get("depot") and row["depot"] != written.depots.get(row["block"], row["depot"]):
            return f"blocks.csv has block {row['block']} at depot {row['depot']}, and events.csv does not"
    if "duties" in outputs:
        listed, held = shares(tables["duties"]), shares(written.duties)
        for trip in (trip for trip in listed | held if listed.get(trip) != held.get(trip)):
            names = [
                " and ".join(duty for _, duty in side.get(trip, ())) or "none" for side in (listed, held)
            ]
            return f"duties.csv gives trip {trip} to duty {names[0]}, and pieces.csv to {names[1]}"
    return ""

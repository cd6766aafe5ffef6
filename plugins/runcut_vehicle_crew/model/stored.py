"""A day's one stored form: the buses' events and the drivers' pieces. Every other table follows from it."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from runcut import Row, Tables
from runcut.messages import suggest
from runcut.tables import Record

MOVE_KINDS = ("trip", "pull-out", "pull-in", "deadhead")
PINNED = "pinned"


class Move(NamedTuple):
    """A whole trip, or an empty run if `trip` is ""."""

    start: int
    end: int
    origin: str
    destination: str
    trip: str = ""


class Charge(NamedTuple):
    """A bus's time at a charger."""

    start: int
    end: int
    place: str


class Piece(NamedTuple):
    """A driver's unbroken time on one bus."""

    start: int
    end: int
    block: str

    def overlaps(self, other: "Piece") -> bool:
        """Whether both have the same bus at some time."""
        return self.block == other.block and self.start < other.end and other.start < self.end

    def without(self, start: int, end: int) -> list["Piece"]:
        """Its parts before and after a time."""
        if end <= self.start or self.end <= start:
            return [self]
        parts = self._replace(end=start), self._replace(start=end)
        return [part for part in parts if part.start < part.end]


@dataclass(frozen=True)
class Block:
    """One bus's day. Its moves and its charges are each in order of time."""

    moves: tuple[Move, ...]
    charges: tuple[Charge, ...] = ()
    depot: str = ""
    bus: str = ""
    """The bus type. Either may be "" where the fleet leaves no choice."""
    tomorrow: str = ""
    """The block that this bus runs on the next day, if that is another."""

    @property
    def trips(self) -> list[str]:
        """The ids of its trips, in order."""
        return [move.trip for move in self.moves if move.trip]

    def clashes(self) -> list[tuple[int, int]]:
        """The times of each run of moves that overlap each other. A legal block has none."""
        runs: list[list[Move]] = []
        for move in self.moves:
            if runs and move.start < max(own.end for own in runs[-1]):
                runs[-1].append(move)
            else:
                runs.append([move])
        return [(run[0].start, max(move.end for move in run)) for run in runs if len(run) > 1]

    def moves_within(self, start: int, end: int) -> Iterator[int]:
        """The numbers of the moves of which a driver has a part, who has the bus between two times."""
        moves = self.moves
        for at in range(bisect_left(moves, start, key=lambda move: move.end), len(moves)):
            move = moves[at]
            if move.start > end:
                return
            if (move.start < end and start < move.end) or self._holds_instant(at, start, end):
                yield at

    def _holds_instant(self, at: int, start: int, end: int) -> bool:
        """A move of no minutes goes with the move that starts then, or else with the one that ends then."""
        time = self.moves[at].start
        if self.moves[at].end != time:
            return False
        if any(move.start == time < move.end for move in self.moves[at + 1 : at + 4]):
            return start <= time < end
        if any(move.start < time == move.end for move in self.moves[max(at - 3, 0) : at]):
            return start < time <= end
        return start <= time <= end


@dataclass(frozen=True)
class StoredDay:
    """Blocks and duties by name. A duty is its pieces, in order of time."""

    blocks: Mapping[str, Block] = field(default_factory=dict)
    duties: Mapping[str, tuple[Piece, ...]] = field(default_factory=dict)

    def pieces_by_block(self) -> dict[str, list[tuple[Piece, str]]]:
        """Each block's pieces in order of time, each with its duty."""
        found = defaultdict[str, list[tuple[Piece, str]]](list)
        for piece, duty in sorted((piece, duty) for duty, own in self.duties.items() for piece in own):
            found[piece.block].append((piece, duty))
        return found


def read_stored(tables: Tables, places: Collection[str] | None = None) -> StoredDay:
    """The day that the tables `events` and `pieces` hold. `blocks` may add each block's depot and bus.

    Args:
        tables: The tables, with every cell as text.
        places: If given, a row that names any other place is an error.
    """
    moves = defaultdict[str, list[Move]](list)
    charges = defaultdict[str, list[Charge]](list)
    for row in (Record.of(row, "events.csv") for row in tables.get("events", ()) if row["block"]):
        kind = row["kind"].lower()
        if kind != "charge" and kind not in MOVE_KINDS:
            raise row.error(f"a bus's event is a {', '.join(MOVE_KINDS)} or charge, and not '{row['kind']}'")
        for column in ("from", "to"):
            if places is not None and row[column] not in places and (kind != "charge" or column == "from"):
                raise row.error(f"there is no place '{row[column]}'. {suggest(row[column], places)}")
        start = row.clock("start")
        end = row.clock("end")
        if kind == "charge":
            charges[row["block"]].append(Charge(start, end, row["from"]))
        else:
            trip = row.text("trip") if kind == "trip" else ""
            moves[row["block"]].append(Move(start, end, row["from"], row["to"], trip))
    listed = listed_buses(tables.get("blocks", ()))
    blocks = {}
    for name, own in moves.items():
        if joined := _joined(own):
            cells = [listed.get(name, {}).get(column, "") for column in ("depot", "bus", "tomorrow")]
            blocks[name] = Block(joined, tuple(sorted(charges[name])), *cells)
    return StoredDay(blocks, _read_pieces(tables.get("pieces", ()), blocks))


def listed_buses(rows: Iterable[Row]) -> dict[str, Row]:
    """For each block, a row with the depot and bus that most of its rows have.

    A trip that was moved by hand may still have those of its old block.
    """
    by_block = defaultdict[str, list[Row]](list)
    for row in rows:
        by_block[row["block"]].append(row)
    found = {}
    for block, own in by_block.items():
        votes = Counter(_bus_cells(row) for row in own if any(_bus_cells(row)))
        found[block] = max(own, key=lambda row: votes[_bus_cells(row)])
    return found


def pinned_rows(rows: Iterable[Row], column: str) -> dict[str, Record]:
    """The first row that pins each block or duty, by the name in `column`."""
    found: dict[str, Record] = {}
    for row in map(Record.of, rows):
        if any(key.lower() == PINNED and row.flag(key, False) for key in row):
            found.setdefault(row[column], row)
    return found


def _bus_cells(row: Row) -> tuple[str, str, str]:
    return row.get("depot", ""), row.get("bus", ""), row.get("tomorrow", "")


def _joined(moves: Iterable[Move]) -> tuple[Move, ...]:
    """In order of time, with the rows of a trip as one move, and without runs that go nowhere."""
    found: list[Move] = []
    for move in sorted(moves, key=lambda move: (move.start, move.end)):
        if move.trip and found and (found[-1].trip, found[-1].end) == (move.trip, move.start):
            found[-1] = found[-1]._replace(end=move.end, destination=move.destination)
        elif move.trip or move.origin != move.destination or move.start != move.end:
            found.append(move)
    return tuple(found)


def _read_pieces(rows: Iterable[Row], blocks: Collection[str]) -> dict[str, tuple[Piece, ...]]:
    duties = defaultdict[str, list[Piece]](list)
    for row in (Record.of(row, "pieces.csv") for row in rows):
        piece = Piece(row.clock("start"), row.clock("end"), row.text("block"))
        if piece.block not in blocks:
            raise row.error(f"events.csv has no block {piece.block}")
        if piece.end < piece.start:
            raise row.error("the piece ends before it starts")
        duties[row.text("duty")].append(piece)
    return {name: merged(own) for name, own in duties.items()}


def merged(pieces: Iterable[Piece]) -> tuple[Piece, ...]:
    """A duty's pieces in order of time. Two that meet on one bus are one piece."""
    found: list[Piece] = []
    for piece in sorted(pieces):
        if found and (found[-1].end, found[-1].block) == (piece.start, piece.block):
            found[-1] = found[-1]._replace(end=piece.end)
        else:
            found.append(piece)
    return tuple(found)

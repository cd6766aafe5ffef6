"""A stored day by trip: who drives each, and what lies between two."""

from itertools import pairwise
from typing import NamedTuple

from runcut_vehicle_crew.model.stored import Block, Charge, Move, StoredDay

Shares = dict[str, list[tuple[int, str]]]
"""By trip: the minutes into it at which each crew takes over, and that crew's duty, which is "" for none."""


def shares_of(day: StoredDay) -> Shares:
    """Who drives each trip of which anybody drives a part."""
    shares: Shares = {}
    for name, pieces in day.pieces_by_block().items():
        block = day.blocks[name]
        for piece, duty in pieces:
            for move in (block.moves[at] for at in block.moves_within(piece.start, piece.end)):
                if not move.trip or (move.start == move.end and move.trip in shares):
                    continue
                own = shares.setdefault(move.trip, [(0, "")])
                taken = max(piece.start - move.start, 0)
                if own[-1] == (taken, ""):
                    own.pop()
                own.append((taken, duty))
                if piece.end < move.end:
                    own.append((piece.end - move.start, ""))
    return shares


class Between(NamedTuple):
    """What a bus does from one trip to the next. Either is None at its day's ends."""

    block: str
    before: Move | None
    after: Move | None
    runs: tuple[Move, ...]
    charges: tuple[Charge, ...]

    @property
    def start(self) -> int:
        """When it begins."""
        return self.before.end if self.before else (self.runs or [self.after])[0].start  # type: ignore[union-attr]

    @property
    def end(self) -> int:
        """When it ends."""
        return self.after.start if self.after else (self.runs or [self.before])[-1].end  # type: ignore[union-attr]

    @property
    def trips(self) -> tuple[str, str]:
        """The ids of the two trips, with "" for none."""
        return self.before.trip if self.before else "", self.after.trip if self.after else ""


def connections_of(name: str, block: Block) -> list[Between]:
    """All that a bus does outside its trips, in order. The night's charges are in none."""
    moves = block.moves
    in_service = [at for at, move in enumerate(moves) if move.trip]
    found = []
    for first, second in pairwise([-1, *in_service, len(moves)] if in_service else []):
        before = moves[first] if first >= 0 else None
        after = moves[second] if second < len(moves) else None
        charges = [own for own in block.charges if before and after and before.end <= own.start < after.start]
        found.append(Between(name, before, after, moves[first + 1 : second], tuple(charges)))
    return found


def connections_by_trips(day: StoredDay) -> dict[tuple[str, str], Between]:
    """Those of every block, by the trips on either side."""
    return {own.trips: own for name, block in day.blocks.items() for own in connections_of(name, block)}

"""Pieces from the crews of the trips: empty runs and stands follow."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from runcut_vehicle_crew.checker import CheckedBus, Rulebook
from runcut_vehicle_crew.edits.shares import Between, Shares, connections_by_trips, connections_of, shares_of
from runcut_vehicle_crew.model.stored import Block, Piece, StoredDay, merged

Held = tuple[int, int, str]
"""A time in which a duty has a bus. The duty is "" for none."""


def following_pieces(
    rulebook: Rulebook, blocks: Mapping[str, Block], shares: Shares, earlier: StoredDay
) -> dict[str, tuple[Piece, ...]]:
    """Each duty's pieces on these blocks, if it drives the trips that `shares` gives it.

    Between two trips crews change over as they did on the `earlier` day, where that still fits.
    """
    handovers = _Handovers(shares, earlier)
    pieces = defaultdict[str, list[Piece]](list)
    for name, block in blocks.items():
        bus = CheckedBus(rulebook, name, block)
        held = [own for between in connections_of(name, block) for own in handovers.holders(bus, between)]
        for move in (move for move in block.moves if move.trip):
            own = [(min(move.start + minutes, move.end), duty) for minutes, duty in shares.get(move.trip, ())]
            held += [(start, end, duty) for (start, duty), (end, _) in pairwise([*own, (move.end, "")])]
        for start, end, duty in held:
            if duty:
                pieces[duty].append(Piece(start, end, name))
    return {duty: merged(own) for duty, own in pieces.items()}


class _Handovers:
    def __init__(self, shares: Shares, earlier: StoredDay) -> None:
        self._shares = shares
        self._earlier_shares = shares_of(earlier)
        self._connections = connections_by_trips(earlier)
        self._pieces = earlier.pieces_by_block()
        self._dissolved = _duties(self._earlier_shares) - _duties(shares)

    def holders(self, bus: CheckedBus, between: Between) -> Iterator[Held]:
        giver, taker = _crews(self._shares, between)
        old_giver, old_taker = _crews(self._earlier_shares, between)
        known = self._connections.get(between.trips)
        is_same = known and (known.start, known.end, known.runs) == (between.start, between.end, between.runs)
        if not (known and is_same and old_giver and old_taker) or (old_giver == old_taker and giver != taker):
            yield from (own for own in _usual_holders(bus, between, giver, taker) if own[0] < own[1])
            return
        names = dict.fromkeys(self._dissolved, giver) | {old_giver: giver, old_taker: taker}
        for piece, duty in self._pieces[known.block]:
            if (start := max(piece.start, between.start)) < (end := min(piece.end, between.end)):
                yield start, end, names.get(duty, duty)


def _duties(shares: Shares) -> set[str]:
    return {duty for own in shares.values() for _, duty in own}


def _crews(shares: Shares, between: Between) -> tuple[str, str]:
    """The duty that brings the bus, and the one that drives on. At a day's ends they are the same."""
    before, after = between.trips
    giver = shares[before][-1][1] if before in shares else ""
    taker = shares[after][0][1] if after in shares else ""
    return giver if before else taker, taker if after else giver


def _usual_holders(bus: CheckedBus, between: Between, giver: str, taker: str) -> list[Held]:
    """Crews change over at the longest stand that allows it. One that goes on leaves only a long stand."""
    rules = bus.rulebook.rules
    stands = [bus.stands[at] for at in bus.stands_within(between.start, between.end) if bus.reliefs[at]]
    stands = [stand for stand in stands if between.start <= stand.start and stand.end <= between.end]
    if not stands:
        return [(between.start, between.end, giver)]
    stand = max(reversed(stands), key=lambda stand: stand.end - stand.start)
    length = stand.end - stand.start
    alone = length if rules.unattended is None or bus.may_park(stand.place) else min(rules.unattended, length)
    is_worth_leaving = alone >= (rules.break_length if stand.place == bus.depot else rules.split_gap)
    if giver == taker and not is_worth_leaving:
        return [(between.start, between.end, giver)]
    return [(between.start, stand.end - alone, giver), (stand.end, between.end, taker)]

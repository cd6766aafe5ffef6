"""A solution in the stored form: the buses' moves and charges, and the drivers' pieces."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from runcut_kernels import Chains
from runcut_vehicle_crew.duties.columns import COLUMN
from runcut_vehicle_crew.duties.declaration import STAY, LegRules
from runcut_vehicle_crew.model.stored import Block, Charge, Move, Piece, StoredDay, merged
from runcut_vehicle_crew.schedule.solution import Operation

_RUNS = ["via", "arrives", "leaves", "there", "back"]


def stored_day(operation: Operation, duties: Chains | None = None) -> StoredDay:
    """Blocks and duties are numbered in start order, but given blocks keep their names.

    Args:
        operation: The buses, and the duties if it has any.
        duties: In `crews`, the chains on the operation's legs.
    """
    instance = operation.instance
    trips = instance.timetable.trips
    buses = _Buses(operation)
    openings = operation.openings[_RUNS].tolist()
    blocks = {}
    block_of = np.empty(len(trips), dtype=object)
    for number, (block, opening) in enumerate(sorted(zip(operation.blocks, openings, strict=True)), 1):
        name = trips[block[0]].block if instance.blocks_are_given else str(number)
        blocks[name] = buses.block(block, opening)
        block_of[block] = name
    duties = operation.duties if duties is None else duties
    if duties is None:
        return StoredDay(blocks)
    rules = duties.rules
    assert isinstance(rules, LegRules)
    slots = np.arange(rules.size) if duties is operation.duties else rules.slots
    spans = rules.table[:, [COLUMN["start"], COLUMN["end"]]].astype(int).tolist()
    names = block_of[operation.layout.trips[slots]].tolist()
    found = sorted(merged(_pieces(duty, rules.ways_of(duty), spans, names)) for duty in duties)
    return StoredDay(blocks, {str(number): pieces for number, pieces in enumerate(found, 1)})


def _pieces(
    legs: Sequence[int], ways: Sequence[int], spans: Sequence[Sequence[int]], blocks: Sequence[str]
) -> Iterator[Piece]:
    first = legs[0]
    for leg, way, following in zip(legs, ways[1:], [*legs[1:], None], strict=True):
        if following is None or way != STAY or blocks[following] != blocks[leg]:
            yield Piece(spans[first][0], max(spans[leg][1], spans[first][0]), blocks[first])
            first = leg if following is None else following


class _Buses:
    def __init__(self, operation: Operation) -> None:
        self._instance = operation.instance
        self._shifts = operation.shifts.tolist()
        self._sequels = operation.sequels[[*_RUNS, "charge_start", "charge_end"]].tolist()

    def block(self, numbers: Sequence[int], opening: Any) -> Block:
        """The block of these trips, which pulls out by the connection `opening`."""
        instance = self._instance
        kind = instance.kinds[getattr(numbers, "kind", 0)]
        moves = []
        charges = []
        via, _, leaves, _, back = opening
        for number in numbers:
            trip = instance.timetable.trips[number]
            shift = self._shifts[number]
            place = instance.place_ids[via]
            if place != trip.origin:
                moves.append(Move(leaves, leaves + back, place, trip.origin))
            moves.append(Move(trip.start + shift, trip.end + shift, trip.origin, trip.destination, trip.id))
            via, arrives, leaves, there, back, charge_start, charge_end = self._sequels[number]
            place = instance.place_ids[via]
            if place != trip.destination:
                moves.append(Move(arrives - there, arrives, trip.destination, place))
            if charge_end > charge_start:
                charges.append(Charge(charge_start, charge_end, place))
        return Block(tuple(moves), tuple(charges), kind.depot, kind.bus)

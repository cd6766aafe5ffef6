"""From blocks and duties by trip to an operation. What the events and pieces still fit is kept."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.labour.declaration import LegRules
from runcut_vehicle_crew.operation.slots import COLUMNS
from runcut_vehicle_crew.operation.solution import Operation
from runcut_vehicle_crew.sides import ByPieces, Shares, Wait, shares

_MOVE_START, _MOVE_END, _INNER, _START, _END = map(
    COLUMNS.index, ("move_start", "move_end", "inner", "start", "end")
)


def kept_waits(
    instance: Instance, blocks: Sequence[Sequence[int]], written: ByPieces
) -> tuple[dict[int, int], dict[int, tuple[int, int]]]:
    """The `vias` and `charges` of an operation, for trips that have the same successor as they had."""
    trips, places = instance.timetable.trips, {place: at for at, place in enumerate(instance.place_ids)}
    waits = {a: written.waits.get((trips[a].id, trips[b].id)) for block in blocks for a, b in pairwise(block)}
    kept = {trip: wait for trip, wait in waits.items() if wait and wait.place in places}
    return {trip: places[wait.place] for trip, wait in kept.items()}, {
        trip: wait.charge for trip, wait in kept.items()
    }


class Holders:
    """The duty of each leg of some static rules, or nothing. `torn` has the trips whose crew no leg allows.

    A leg with no trip stays with its earlier crew if the trips on either side do. Otherwise a run to a trip
    goes with that trip's crew, and any other with the crew that brought the bus.
    """

    def __init__(self, operation: Operation, rules: LegRules, driven: Shares, written: ByPieces) -> None:
        self._instance, self._table, self._written = operation.instance, rules.table, written
        self._driven, self._earlier, self._sequels = driven, shares(written.duties), operation.sequels
        self._slots, layout = rules.slots, operation.layout
        self._trips, self._is_stretch, self._own = (
            layout.trips[rules.slots],
            layout.is_stretch[rules.slots],
            layout.slots,
        )
        self.torn: dict[str, tuple[str, str]] = {}
        """By trip: the duty that has its leg, and the other that was to have a part."""
        self.names = [self._of_leg(leg) for leg in range(rules.size)]

    def chains(self) -> Mapping[str, list[int]]:
        """The legs of each duty."""
        found: dict[str, list[int]] = {}
        for leg in np.flatnonzero(self.names != np.array("")).tolist():
            found.setdefault(self.names[leg], []).append(leg)
        return found

    def _of_leg(self, leg: int) -> str:
        row, name = leg, None
        while row >= 0:
            if self._is_stretch[row]:
                trip = self._instance.timetable.trips[self._trips[row]]
                start, end = self._table[row, [_MOVE_START, _MOVE_END]] - trip.start
                parts = self._driven.get(trip.id) or [(0, "")]
                for duty in [
                    [d for time, d in parts if time <= start][-1],
                    *(d for time, d in parts if start < time < end),
                ]:
                    name = name or duty
                    if duty not in ("", name):
                        self.torn[trip.id] = name, duty
            row = int(self._table[row, _INNER])
        return self._of_empty(leg) if name is None else name

    def _of_empty(self, leg: int) -> str:
        trip, trips = int(self._trips[leg]), self._instance.timetable.trips
        _, run_in, _, _, run_out = self._own[trip]
        before, after = (
            (trip, self._sequels["following"][trip])
            if self._slots[leg] == run_out
            else (self._sequels["preceding"][trip], trip)
        )
        a, b = (trips[number].id if number >= 0 else "" for number in (before, after))
        now, then = (
            [side.get(own, [(0, "")])[at][1] for own, at in ((a, -1), (b, 0))]
            for side in (self._driven, self._earlier)
        )
        wait: Wait | None = self._written.waits.get((a, b))
        earlier = (
            self._written.holder(wait.block, self._table[leg, [_START, _END]].mean())
            if wait and now == then
            else ""
        )
        return earlier or now[int(self._slots[leg] == run_in)]

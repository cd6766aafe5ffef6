"""The fixed slots of each trip, as legs.pxd describes them."""

import numpy as np

from runcut_kernels import freeze_arrays
from runcut_vehicle_crew.blocks.arrays import struct
from runcut_vehicle_crew.duties.columns import COLUMN, COLUMNS
from runcut_vehicle_crew.model.instance import Instance

SLOTS = struct(("i4", "stand_in run_in stand_first first last stand_out run_out"))
SLOT = struct(("i4", "trip start end next previous after stand origin destination present cut"))
_BEFORE_TRIP = ("stand_in", "run_in", "stand_first")
_AFTER_TRIP = ("stand_out", "run_out")


class Layout:
    """The arrays that all solutions of an instance start from.

    Attributes:
        size: The number of slots.
        slots: For each trip, the fields of `Slots`.
        trips: The trip of each slot.
        is_stretch: Whether each slot is a stretch of its trip.
        moves: For each slot, the fields of a `Slot`, before any bus runs it.
        table: For each slot, the columns of a `Row`, likewise.
        relief_wait: By minute of the day, the stand that a relief needs.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.relief_wait = np.array(instance.rules.relief, dtype=np.int32)[instance.peak]
        self._lay_out_stretches(self._number_slots())
        freeze_arrays(self)

    def _number_slots(self) -> np.ndarray:
        """Slots rise with the time of their trip's start or end. Returns those of the stretches."""
        instance = self.instance
        stretches = instance.stretches
        unused = set()
        if instance.rules.unattended is None:
            unused |= {"stand_in", "stand_first", "stand_out"}
        if not (instance.has_batteries and instance.detours):
            unused.add("stand_in")
        every = np.arange(len(instance.start))
        groups: dict[str, tuple[np.ndarray, np.ndarray]] = {
            name: (every, instance.start) for name in _BEFORE_TRIP if name not in unused
        }
        groups["stretches"] = (stretches.trip, stretches.start)
        groups |= {name: (every, instance.end) for name in _AFTER_TRIP if name not in unused}
        trips, times = (np.concatenate(column) for column in zip(*groups.values(), strict=True))
        order = np.lexsort((trips, times))
        ends = np.cumsum([len(own) for own, _ in groups.values()])
        numbers = dict(zip(groups, np.split(np.argsort(order), ends[:-1]), strict=True))
        self.size = len(order)
        self.trips = trips[order].astype(np.int32)
        self.slots = np.full(len(every), -1, dtype=SLOTS)
        for name in groups.keys() - {"stretches"}:
            self.slots[name] = numbers[name]
        self.slots["first"] = numbers["stretches"][stretches.is_first]
        self.slots["last"] = numbers["stretches"][stretches.is_last]
        return numbers["stretches"]

    def _lay_out_stretches(self, slots: np.ndarray) -> None:
        instance = self.instance
        stretches = instance.stretches
        self.is_stretch = np.isin(np.arange(self.size), slots)
        self.moves = moves = np.zeros(self.size, dtype=SLOT)
        for name in ("next", "previous", "after", "stand"):
            moves[name] = -1
        moves["trip"] = self.trips
        for name in ("start", "end", "origin", "destination"):
            moves[name][slots] = getattr(stretches, name)
        moves["next"][slots] = moves["after"][slots] = np.where(stretches.is_last, -1, np.roll(slots, -1))
        moves["previous"][slots] = np.where(stretches.is_first, -1, np.roll(slots, 1))
        moves["present"][slots] = True
        moves["cut"][slots] = ~stretches.is_last
        self.table = table = np.zeros((self.size, len(COLUMNS)))
        table[:, COLUMN["move_start"]] = moves["start"]
        table[:, COLUMN["move_end"]] = moves["end"]
        table[:, COLUMN["route"]] = np.where(self.is_stretch, instance.route[self.trips], -1)
        table[:, COLUMN["place"]] = moves["destination"]
        start_seconds, end_seconds = instance.seconds.T
        table[self.slots["last"], COLUMN["extra_driving"]] = np.maximum(end_seconds - start_seconds, 0) / 60
        table[self.slots["last"], COLUMN["overrun"]] = end_seconds > 0

"""The compact model of duties, (4.17)-(4.29), mended to mean exactly the rules."""

import math
from collections.abc import Sequence

import numpy as np

from runcut_pdt_pae.instance import Duty, Instance, Piece
from runcut_pdt_pae.pairing import legal_pairs, shortage_price
from runcut_pdt_pae.paper.slots import Slots
from runcut_pdt_pae.staffing import assign


class DutyModel:
    """The dissertation's model of duties.

    A slot is a driver. Without a list, there are as many as (4.17) says, or as `first` has duties.

    `ready` lists each driver's earliest start. Those that `first` lacks are added, at a forbidding price.
    """

    def __init__(
        self,
        instance: Instance,
        pieces: Sequence[Piece],
        first: Sequence[Duty],
        ready: Sequence[int] | None,
        slack: float,
        most_entries: int,
    ) -> None:
        self._instance = instance
        self._pieces = pieces
        rules = instance.rules
        if ready is None:
            ready = [0] * max(math.ceil(slack * math.ceil(len(pieces) / 2) - 1e-9), len(first))
        self._ready = [*ready, *[0] * assign([duty[0].start for duty in first], ready).count(None)]
        self._listed = len(ready)
        slots = self._slots = Slots(len(self._ready), most_entries)
        self._first, self._second = ([slots.variable() for _ in pieces] for _ in range(2))
        self._used = slots.variable()
        self._under = slots.variable(rules.unused, rules.ideal_duty)
        self._over = slots.variable(rules.overtime, 2 * rules.max_piece)
        self._limit_driver()
        prices = slots.zeros()
        allowed = slots.zeros() + 1
        prices[self._listed :, self._used] = shortage_price(instance, pieces)
        allowed[:, self._first] = np.less_equal.outer(self._ready, [p.start for p in pieces])  # (4.29)
        self.model = slots.model(prices, allowed)
        for roles in zip(self._first, self._second, strict=True):
            self.model.add_row(slots.everywhere(roles), lower=1, upper=1)  # (4.19)

    def _limit_driver(self) -> None:
        slots = self._slots
        used = self._used
        before: list[dict[int, float]] = [{} for _ in self._pieces]
        for one, other in legal_pairs(self._instance, self._pieces):
            before[other][self._first[one]] = 1
        driving: dict[int, float] = {used: -self._instance.rules.ideal_duty, self._under: 1, self._over: -1}
        for first, second, piece, legal in zip(self._first, self._second, self._pieces, before, strict=True):
            slots.row({used: 1, first: -1, second: -1}, lower=0)  # (4.20)
            slots.row(legal | {second: -1}, lower=0)  # (4.25)-(4.28), one row for all pairs that end so
            driving[first] = driving[second] = piece.driving
        slots.row(dict.fromkeys(self._first, 1) | {used: -1}, 0, 0)
        slots.row(dict.fromkeys(self._second, 1) | {used: -1}, upper=0)  # with the row above, (4.21)
        slots.row(driving, 0, 0)  # (4.22)-(4.24)

    def values(self, duties: Sequence[Duty]) -> np.ndarray:
        """The model's variables for the duties that it was built with."""
        values = self._slots.zeros()
        ideal = self._instance.rules.ideal_duty
        position = {piece: at for at, piece in enumerate(self._pieces)}
        drivers = assign([duty[0].start for duty in duties], self._ready[: self._listed])
        added = iter(range(self._listed, len(self._ready)))
        for duty, driver in zip(duties, drivers, strict=True):
            slot = values[next(added) if driver is None else driver]
            driving = sum(p.driving for p in duty)
            for role, piece in zip((self._first, self._second), duty, strict=False):
                slot[role[position[piece]]] = 1
            slot[[self._used, self._under, self._over]] = 1, max(ideal - driving, 0), max(driving - ideal, 0)
        return values.ravel()

    def duties(self, values: np.ndarray) -> list[Duty]:
        """The duties in a solution of the model."""
        slots = values.reshape(self._slots.count, -1)
        pieces = [*self._pieces, *self._pieces]
        held = [np.flatnonzero(slot[self._first + self._second] > 0.5) for slot in slots]
        return sorted(tuple(pieces[at] for at in row) for row in held if len(row))

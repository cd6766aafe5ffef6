"""The compact model of pieces, (4.1)-(4.16), mended to mean exactly the rules."""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from runcut_pdt_pae.instance import Instance, Piece
from runcut_pdt_pae.paper.slots import Slots


class PieceModel:
    """The dissertation's model of pieces.

    A slot is a piece. There are as many as (4.1) says, and at least as many as `first` has.
    """

    def __init__(
        self,
        instance: Instance,
        tasks: Sequence[Piece],
        first: Sequence[Piece],
        slack: float,
        valid_inequalities: bool,
        most_entries: int,
    ) -> None:
        self._instance = instance
        self._tasks = tasks
        rules = instance.rules
        total = sum(task.driving for task in tasks)
        count = max(math.ceil(slack * math.ceil(total / rules.ideal_piece) - 1e-9), len(first))
        slots = self._slots = Slots(count, most_entries)
        self._horizon = max(task.end for task in tasks)
        self._has = [slots.variable() for _ in tasks]
        self._last = [slots.variable() for _ in tasks]
        self._used = slots.variable()
        self._under = slots.variable(rules.unused, rules.ideal_piece)
        self._over = slots.variable(rules.overtime, rules.max_piece)
        self._start, self._end = (slots.variable(0, self._horizon, integer=False) for _ in range(2))
        self._limit_totals()
        for at in range(len(tasks)):
            self._limit_sequence(at, valid_inequalities)
        self.model = slots.model()
        for has in self._has:
            self.model.add_row(slots.everywhere([has]), lower=1, upper=1)  # (4.5)
        spare = total % rules.ideal_piece
        least = min(spare * rules.overtime, (rules.ideal_piece - spare) * rules.unused)  # (4.2)
        prices = np.tile([rules.unused, rules.overtime], count)
        self.model.add_row(slots.everywhere([self._under, self._over]), prices, lower=least)  # (4.4)

    def _limit_totals(self) -> None:
        slots = self._slots
        rules = self._instance.rules
        horizon = self._horizon
        driving = {has: task.driving for has, task in zip(self._has, self._tasks, strict=True)}
        for has, last, task in zip(self._has, self._last, self._tasks, strict=True):
            slots.row({self._used: 1, has: -1}, lower=0)  # (4.6)
            slots.row({self._start: 1, has: horizon - task.start}, upper=horizon)  # (4.8)
            slots.row({self._end: 1, has: -task.end}, lower=0)  # (4.9)
            slots.row({has: 1, last: -1}, lower=0)
        slots.row(dict.fromkeys(self._last, 1) | {self._used: -1}, 0, 0)
        slots.row(driving, upper=rules.max_piece)  # (4.7)
        slots.row(driving | {self._end: -1, self._start: 1}, lower=-rules.max_waiting)  # (4.10)
        deviation = {self._used: -rules.ideal_piece, self._under: 1, self._over: -1}
        slots.row(driving | deviation, 0, 0)  # (4.11)-(4.13)

    def _limit_sequence(self, at: int, valid_inequalities: bool) -> None:
        """A task is its piece's last or has a legal successor there, and nothing else comes in between."""
        slots = self._slots
        has = self._has
        tasks = self._tasks
        instance = self._instance
        task = tasks[at]
        later = range(at + 1, len(tasks))
        successors = [other for other in later if instance.continues(task, tasks[other])]
        slots.row({has[at]: -1, self._last[at]: 1} | {has[other]: 1 for other in successors}, lower=0)
        longest = instance.rules.max_piece + instance.rules.max_waiting
        for other in later:
            both = {has[at]: 1, has[other]: 1}
            overlap = tasks[other].start < task.end or tasks[other].trips[0] < task.trips[-1]
            if overlap or (valid_inequalities and tasks[other].end - task.start > longest):
                slots.row(both, upper=1)  # (4.14) and (4.16)
            elif successors and other < successors[-1] and other not in successors:
                slots.row(both | {has[between]: -1 for between in successors if between < other}, upper=1)

    def values(self, pieces: Sequence[Piece]) -> np.ndarray:
        """The model's variables for pieces that are made of whole tasks."""
        values = self._slots.zeros()
        ideal = self._instance.rules.ideal_piece
        heads = {task.trips[0]: at for at, task in enumerate(self._tasks)}
        for slot, piece in zip(values, pieces, strict=False):
            members = [heads[trip] for trip in piece.trips if trip in heads]
            slot[[self._used, self._last[members[-1]], *(self._has[at] for at in members)]] = 1
            slot[[self._under, self._over]] = max(ideal - piece.driving, 0), max(piece.driving - ideal, 0)
            slot[[self._start, self._end]] = piece.start, piece.end
        return values.ravel()

    def pieces(self, values: np.ndarray) -> list[Piece]:
        """The pieces in a solution of the model."""
        held = [np.flatnonzero(slot[self._has] > 0.5) for slot in values.reshape(self._slots.count, -1)]
        return sorted(
            reduce(Piece.then, (self._tasks[at] for at in row.tolist())) for row in held if len(row)
        )

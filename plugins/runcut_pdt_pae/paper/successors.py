"""A model of pieces for constraint programming, which the dissertation leaves as future work."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from runcut.exact import IntegerModel
from runcut_pdt_pae.instance import Instance, Piece


class SuccessorModel:
    """Each task chooses its successor, and carries its piece's driving and waiting so far.

    It has no slots, and so none of their symmetry. Its rows are implications, which suit propagation.
    """

    def __init__(self, instance: Instance, tasks: Sequence[Piece]) -> None:
        self._instance = instance
        self._tasks = tasks
        rules = instance.rules
        self.model = IntegerModel()
        zeros = np.zeros(len(tasks))
        pairs = [
            (one, other)
            for one, task in enumerate(tasks)
            for other in range(one + 1, len(tasks))
            if instance.continues(task, tasks[other])
        ]
        add = self.model.add_variables
        lengths = [task.driving for task in tasks]
        self._links = dict(zip(pairs, add(np.zeros(len(pairs))), strict=True))
        self._last = add(zeros)
        self._driving = add(zeros, lower=lengths, upper=rules.max_piece)
        self._waiting = add(zeros, upper=rules.max_waiting)
        self._under = add(zeros + rules.unused, upper=rules.ideal_piece)
        self._over = add(zeros + rules.overtime, upper=rules.max_piece)
        onward, inward = ([list[int]() for _ in tasks] for _ in range(2))
        for (one, other), link in self._links.items():
            onward[one].append(link)
            inward[other].append(link)
            self._carry(one, other, link)
        for at in range(len(tasks)):
            self._place(at, onward[at], inward[at])

    def _carry(self, one: int, other: int, link: int) -> None:
        rules = self._instance.rules
        task = self._tasks[other]
        row = self.model.add_row
        driving = [self._driving[other], self._driving[one], link]
        most = rules.max_piece
        row(driving, [1, -1, -most - task.driving], lower=-most)
        row(driving, [1, -1, most - task.driving], upper=most)
        step = rules.max_waiting + task.start - self._tasks[one].end
        row([self._waiting[other], self._waiting[one], link], [1, -1, -step], lower=-rules.max_waiting)

    def _place(self, at: int, onward: list[int], inward: list[int]) -> None:
        rules = self._instance.rules
        row = self.model.add_row
        last = self._last[at]
        driving = self._driving[at]
        row([last, *onward], lower=1, upper=1)
        if inward:
            row(inward, upper=1)
        row([driving, *inward], [1, *[-rules.max_piece] * len(inward)], upper=self._tasks[at].driving)
        row([self._under[at], driving, last], [1, 1, -rules.ideal_piece], lower=0)
        row(
            [self._over[at], driving, last],
            [1, -1, -rules.max_piece],
            lower=-rules.ideal_piece - rules.max_piece,
        )

    def values(self, pieces: Sequence[Piece]) -> np.ndarray:
        """The model's variables for pieces that are made of whole tasks."""
        values = np.zeros(self.model.variables)
        ideal = self._instance.rules.ideal_piece
        heads = {task.trips[0]: at for at, task in enumerate(self._tasks)}
        for piece in pieces:
            members = [heads[trip] for trip in piece.trips if trip in heads]
            driving = 0
            for at in members:
                driving += self._tasks[at].driving
                values[[self._driving[at], self._waiting[at]]] = (
                    driving,
                    self._tasks[at].end - piece.start - driving,
                )
            values[[self._last[at], *(self._links[pair] for pair in pairwise(members))]] = 1
            values[[self._under[at], self._over[at]]] = max(ideal - driving, 0), max(driving - ideal, 0)
        return values

    def pieces(self, values: np.ndarray) -> list[Piece]:
        """The pieces in a solution of the model."""
        ending = dict(enumerate(self._tasks))
        for (one, other), link in self._links.items():
            if values[link] > 0.5:
                ending[other] = ending.pop(one).then(ending[other])
        return sorted(ending.values())

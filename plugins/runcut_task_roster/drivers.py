"""Takes drivers out of a roster, and lets another algorithm make it legal again."""

import numpy as np

from runcut import Context
from runcut.algorithms import Shrinking
from runcut_kernels import Algorithm, Random, Search
from runcut_task_roster.bounds import fewest_drivers, least_cost
from runcut_task_roster.packing import packed_needs
from runcut_task_roster.roster import Roster


class DriverRemoval(Shrinking):
    """Removes drivers until the bound is met, or `patience` attempts on one driver have failed."""

    def __init__(self, repair: Algorithm, per_task: int, patience: int, context: Context) -> None:
        super().__init__(repair)
        self._per_task = per_task
        self._patience = patience
        self._context = context
        self._data = context.data

    def run(self, roster: Roster, search: Search) -> None:
        """Prove a bound on the drivers, and bisect between it and the roster's size."""
        needs = packed_needs(self._data, search.stopped)
        fewest = low = self._context.metrics["drivers_bound"] = fewest_drivers(self._data, needs)
        search.prove(least_cost(self._data, fewest))
        failures = 0
        while failures < self._patience and not search.stopped():
            size = len(roster.drivers)
            spent = search.evaluations
            if not roster.legal:  # a minimum day or week may need fewer drivers, and the other rules more
                target = size - search.random.below(max(size - fewest, 0) + 1) * (failures % 2)
            elif size > fewest:
                target = min((low + size - 1) // 2, size - 1)
            else:
                return
            if not self.attempt(roster, size - target, 2**failures, search):
                low = target + 1 if roster.legal else fewest
                failures += target >= size - 1 or not roster.legal
            search.spend(search.evaluations == spent)  # an attempt is never free, so that the budget ends

    def without(self, start: Roster, count: int, random: Random) -> Roster:
        """A copy with `count` drivers fewer."""
        trial = start.clone()
        self._dismiss(trial, count, random)
        return trial

    def evaluations(self, trial: Roster, effort: float) -> int:
        """So many for each task."""
        return int(effort * self._per_task * len(self._data.tasks))

    def repaired(self, trial: Roster) -> float:
        """Above the cost of any roster of this size, so that the repair ends once it is legal."""
        return 2 * least_cost(self._data, len(trial.drivers)) + int(self._data.minutes.sum())

    def conclude(self, start: Roster, trial: Roster, search: Search) -> bool:
        """Take a legal trial, or a less broken one of the same size."""
        if trial.legal or (len(trial.drivers) == len(start.drivers) and search.prefers(trial, start)):
            start.assign(trial)
            search.offer(start)
        return trial.legal

    def _dismiss(self, roster: Roster, count: int, random: Random) -> None:
        """Those with least work go, give or take, and each of their tasks to whoever has least that day."""
        data = self._data
        owners = roster.owners
        work = np.bincount(owners, data.minutes)
        ranked = sorted(roster.drivers.tolist(), key=lambda driver: work[driver] * (1 + random.uniform()))
        kept = np.array(ranked[count:])
        moved = ~np.isin(owners, kept)
        load = np.zeros((data.days, len(work)))
        np.add.at(load, (data.day, owners), data.minutes)
        for task in np.flatnonzero(moved):
            day = load[data.day[task]]
            owners[task] = kept[day[kept].argmin()]
            day[owners[task]] += data.minutes[task]
        roster.give(owners)

"""The variables and rows that the models repeat for every driver. Numbers are the paper's equations."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from runcut_task_roster.bounds import cliques
from runcut_task_roster.instance import Instance
from runcut_transit import SUNDAY


class Line:
    """One driver's variables and rows.

    Variable t says whether the driver has task t. Every row is `matrix @ variables <= limits`.
    """

    def __init__(self, data: Instance) -> None:
        self._data = data
        self.width = len(data.tasks)
        self._entries: list[tuple[int, int, float]] = []
        self.limits: list[float] = []
        self._implied: list[tuple[int, list[int], int]] = []
        """A variable, those of which any forces it to 1, and one that excuses it or -1."""
        self.works = self._new(data.days)
        self.used = self._new(1)[0]
        self.unused = self._new(data.rules.weeks)
        for day in range(data.days):
            self._day(day)
            self._rest(day)
        for week in range(data.rules.weeks):
            self._week(week)
        self._days_off(self.works, data.rules.days_in_a_row)  # (3.15)
        self._days_off(self.works[SUNDAY::7], data.rules.sundays_in_a_row)  # (3.17)
        rows, columns, values = zip(*self._entries, strict=True)
        self.matrix = csr_array((values, (rows, columns)), shape=(len(self.limits), self.width))

    def values(self, held: NDArray[np.bool_]) -> NDArray[np.float64]:
        """All variables of the drivers who hold these tasks, with a row for each driver."""
        data = self._data
        values = np.zeros((len(held), self.width))
        values[:, : held.shape[1]] = held
        for variable, causes, excuse in self._implied:
            values[:, variable] = values[:, causes].any(axis=1) & (excuse < 0 or values[:, excuse] == 0)
        values[:, self.used] = held.any(axis=1)
        for week, variable in enumerate(self.unused):
            tasks = data.of_days(7 * week, 7)
            paid = data.rules.normal_week * values[:, self.used]
            values[:, variable] = np.maximum(paid - held[:, tasks] @ data.minutes[tasks], 0)
        return values

    def _new(self, count: int) -> range:
        self.width += count
        return range(self.width - count, self.width)

    def _row(self, terms: Iterable[tuple[int, float]], limit: float = 0) -> None:
        self._entries += [(len(self.limits), variable, value) for variable, value in terms if value]
        self.limits.append(limit)

    def _minutes(self, tasks: slice, sign: int = 1) -> list[tuple[int, float]]:
        return list(enumerate((sign * self._data.minutes[tasks]).tolist(), tasks.start))

    def _day(self, day: int) -> None:
        data = self._data
        works = self.works[day]
        span = self._data.of_days(day)
        tasks = list(range(span.start, span.stop))
        self._implied.append((works, tasks, -1))
        for clique in cliques(data, day):  # (3.3), and no two tasks at once
            self._row([*((task, 1) for task in clique), (works, -1)])
        self._row([(works, 1), (self.used, -1)])  # (3.4)
        self._row([*self._minutes(span), (works, -data.rules.max_day)])  # (3.11)
        if data.rules.min_day:
            self._row([*self._minutes(span, -1), (works, data.rules.min_day)])  # (3.10)
        if data.rules.one_run:  # (3.5)-(3.7), counting where runs begin, which equals where they end
            begins = self._new(len(tasks))
            for task, begin, before in zip(tasks, begins, data.before[span].tolist(), strict=True):
                self._row([(task, 1), (begin, -1), (before, -(before >= 0))])
                self._implied.append((begin, [task], before))
            self._row([*((begin, 1) for begin in begins), (works, -1)])

    def _rest(self, day: int) -> None:
        """(3.8) with a variable for "still resting" at each early start, in place of a row for each pair."""
        data = self._data
        span = self._data.of_days(day)
        rested = data.end[: span.start] + data.rules.rest
        starts = data.start[span]
        times = np.unique(starts[starts < rested.max(initial=0)])
        resting = self._new(len(times))
        reach = np.searchsorted(times, rested) - 1
        for at in reversed(range(len(times))):
            causes = [*np.flatnonzero(reach == at).tolist(), *resting[at + 1 : at + 2]]
            self._implied.append((resting[at], causes, -1))
            for cause in causes:
                self._row([(cause, 1), (resting[at], -1)])
            for task in span.start + np.flatnonzero(starts == times[at]):
                self._row([(task, 1), (resting[at], 1), (self.used, -1)])

    def _week(self, week: int) -> None:
        rules = self._data.rules
        tasks = self._data.of_days(7 * week, 7)
        self._row([*self._minutes(tasks), (self.used, -rules.max_week)])  # (3.12)-(3.14)
        self._row(
            [*self._minutes(tasks, -1), (self.used, rules.normal_week), (self.unused[week], -1)]
        )  # (3.21)

    def _days_off(self, days: Sequence[int], most: int) -> None:
        for at in range(len(days) - most):
            self._row([*((day, 1) for day in days[at : at + most + 1]), (self.used, -most)])

    def uppers(self, rested: int) -> NDArray[np.float64]:
        """The variables' upper bounds for a driver who is rested at that time (3.9)."""
        data = self._data
        uppers = np.ones(self.width)
        uppers[: len(data.tasks)] = data.start >= rested
        uppers[self.unused] = math.inf if data.rules.weekly_unused is None else data.rules.weekly_unused
        return uppers

"""The two models of Nunes, as one `Line` for each candidate driver and the rows that join them."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from runcut.exact import IntegerModel
from runcut_task_roster.bounds import fewest_drivers
from runcut_task_roster.instance import Instance
from runcut_task_roster.line import Line
from runcut_transit import SUNDAY


def candidates(data: Instance, most: int, first: list[int]) -> list[list[int]]:
    """Drivers in groups of equal history, each cut to `most` and led by those in `first`.

    Every roster of up to `most` drivers can be worked by these.
    """
    groups = defaultdict(list)
    for driver in dict.fromkeys([*first, *range(data.pool)]):
        groups[data.carried(driver)].append(driver)
    return [group[:most] for group in groups.values()]


class Model:
    """One of the two models of Nunes.

    Model 1 minimises drivers. With a number of `drivers`, it is model 2 and minimises unused minutes.
    """

    def __init__(
        self, data: Instance, groups: list[list[int]], needs: list[int], drivers: int | None = None
    ) -> None:
        self._line = line = Line(data)
        self._tasks = len(data.tasks)
        self._drivers = np.concatenate(groups)
        self.integer = model = IntegerModel()
        costs = np.zeros(line.width)
        offsets = line.width * np.arange(len(self._drivers))
        costs[line.used if drivers is None else line.unused] = 1  # (3.1) or (3.20)
        for driver in self._drivers:
            rested, days, sundays = data.carried(driver)
            at = model.add_variables(costs, upper=line.uppers(rested)).start
            for series, left in (
                (line.works, data.rules.days_in_a_row - days),  # (3.16)
                (line.works[SUNDAY::7], data.rules.sundays_in_a_row - sundays),  # (3.18)
            ):
                if left < len(series):
                    model.add_row([at + day for day in series[: left + 1]], upper=left)
        count = len(offsets)
        model.add_rows(sparse.kron(sparse.eye(count), line.matrix, "csr"), upper=np.tile(line.limits, count))
        cover = sparse.kron(np.ones((1, count)), sparse.eye(self._tasks, line.width), "csr")
        model.add_rows(cover, lower=1, upper=1)  # (3.2)
        used = offsets + line.used
        model.add_row(used, lower=drivers or fewest_drivers(data, needs), upper=drivers or np.inf)  # (3.22)
        for works, need in zip(line.works, needs, strict=True):
            model.add_row(offsets + works, lower=need)
        for group in np.split(used, np.cumsum([len(group) for group in groups])[:-1]):
            for pair in pairwise(group):  # drivers who are alike are taken on in order
                model.add_row(pair, [1, -1], lower=0)

    def warm_start(self, owners: NDArray[np.int64]) -> bool:
        """Give SCIP a roster, as each task's driver, and say whether it is feasible."""
        return self.integer.warm_start(self._line.values(self._drivers[:, None] == owners).ravel())

    def owners(self, values: NDArray[np.float64]) -> NDArray[np.int64]:
        """Each task's driver in a solution of the model."""
        return self._drivers[values.reshape(len(self._drivers), -1)[:, : self._tasks].argmax(axis=0)]

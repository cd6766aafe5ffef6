"""The paper's steps 1 to 3 on a few lines at a time, where a cover can be exact."""

import numpy as np

from runcut import Context
from runcut_kernels import Algorithm, Columns, Random, Search, Selection, cover_greedily, drop_redundant
from runcut_work_lines.instance import Instance, Numbers
from runcut_work_lines.lines import Lines
from runcut_work_lines.walk import Walker


class CoverGroups(Algorithm):
    """Frees up to `most` lines that meet, walks to a pool on their trips, and lets `cover` choose from it.

    Each line has a further price, so that a cover with no trip twice beats any other. Only those are kept.
    """

    def __init__(self, data: Instance, most: int, walks: int, cover: Algorithm, context: Context) -> None:
        self._data = data
        self._most = most
        self._walks = walks
        self._cover = cover
        self._context = context
        self._walker: Walker | None = None
        self._chosen: set[bytes] = set()

    def run(self, solution: Lines, search: Search) -> None:
        """One group."""
        data = self._data
        trips = solution.trips
        self._walker = self._walker or Walker(data.line_rules, data.usable, data.reach())
        costs = self._costs(trips, search)
        group = self._group(trips, costs, search.random)
        self._walker.keep_to(trips[group])
        pool = np.unique(np.vstack([self._walker.lines(self._walks, search.random), trips[group]]), axis=0)
        search.spend(self._walks)
        new = self._choose(pool, trips[group], costs[group].sum(), search)
        if len(new) == len(group):
            trial = solution.clone()
            trips[group] = new
            trial.replace(trips)
            if not search.prefers(solution, trial):
                self._chosen.update(line.tobytes() for line in trips[group])
                solution.assign(trial)
                search.offer(solution)
        self._context.metrics["lines_from_covers"] = sum(
            own.tobytes() in self._chosen for own in search.best.trips
        )

    def _costs(self, lines: Numbers, search: Search) -> np.ndarray:
        costs, links, length, uneven = self._data.line_rules.rate(lines)
        weights = search.penalties
        return costs + self._data.line_rules.uneven_price * uneven + weights[0] * links + weights[1] * length

    def _group(self, trips: Numbers, costs: np.ndarray, random: Random) -> list[int]:
        """A line, more likely a dear one, and others that are often in the same city on the same day."""
        cities = self._data.origin[trips]
        group = list[int]()
        odds = costs / (costs.mean() or 1) + 1
        meetings = np.zeros(len(trips))
        for _ in range(min(2 + random.below(self._most - 1), len(trips))):
            odds[group] = 0
            group.append(int(np.searchsorted(odds.cumsum(), random.uniform() * odds.sum(), "right")))
            meetings += (cities == cities[group[-1]]).sum(axis=1)
            odds = meetings + 1e-3
        return group

    def _choose(self, pool: Numbers, old: Numbers, price: float, search: Search) -> Numbers:
        costs = self._costs(pool, search)
        pool = pool[costs <= price + 1e-9]
        costs = costs[costs <= price + 1e-9]
        days = np.arange(self._data.days)
        rows = np.searchsorted(
            np.sort(old + self._data.size * days, axis=None), pool + self._data.size * days
        )
        starts = len(days) * np.arange(len(pool) + 1)
        selection = Selection(Columns(old.size, costs + price + 1e-6, starts, rows.ravel()))
        cover_greedily(selection)
        drop_redundant(selection)
        return pool[search.subsearch(self._cover, selection, workers=1).best.chosen]

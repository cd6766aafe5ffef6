"""Steps 1 to 3 of the paper: a pool of lines, a cover chosen from it, and the removal of double cover."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from runcut_kernels import Algorithm, Columns, Search, Selection, cover_greedily, drop_redundant
from runcut_work_lines.instance import IMPOSSIBLE, Instance, Numbers
from runcut_work_lines.lines import Lines
from runcut_work_lines.walk import Walker

_BATCHES = 10  # of as many walks as the pool has places
_WALKS_AT_ONCE = 2000  # between looks at the clock


class PoolAndCover(Algorithm):
    """Makes a pool of up to `size` lines, chooses among them with `cover`, and improves those with `mend`."""

    def __init__(
        self, data: Instance, size: int, cover: Algorithm, mend: Algorithm | None, metrics: dict[str, float]
    ) -> None:
        self._data = data
        self._size = size
        self._cover = cover
        self._mend = mend
        self._metrics = metrics
        self._walker: Walker | None = None

    def run(self, solution: Lines, search: Search) -> None:
        """Make new lines, and keep them if they are better."""
        pool = self.pool(solution.trips, search)
        if search.stopped():
            return
        trial = solution.clone()
        trial.replace(without_double_cover(self._data, self._chosen(pool, search)))
        if self._mend is not None:
            search.subsearch(self._mend, trial, workers=1)
        if search.prefers(trial, solution):
            solution.assign(trial)
        search.offer(solution)

    def pool(self, known: Numbers, search: Search) -> Numbers:
        """Distinct even lines; then, for trips that those leave out, uneven lines and at last known ones."""
        data = self._data
        self._walker = self._walker or Walker(data.line_rules, data.usable, data.reach())
        even: dict[bytes, Numbers] = {}
        uneven: dict[bytes, Numbers] = {}
        walks = min(self._size, _WALKS_AT_ONCE)
        halfway = (1 + search.progress) / 2  # the rest is for the cover
        for _ in range(_BATCHES * self._size // walks):
            count = len(even) + len(uneven)
            found = self._walker.lines(walks, search.random)
            for line, is_uneven in zip(found, data.line_rules.rate(found)[3].tolist(), strict=True):
                (uneven if is_uneven else even)[line.tobytes()] = line
            search.spend(walks)
            is_full = len(even) >= self._size or len(even) + len(uneven) == count
            if is_full or search.stopped() or search.progress >= halfway:
                break
        pool, others = (
            np.array(list(lines.values())[: self._size], dtype=int).reshape(-1, data.days)
            for lines in (even, uneven)
        )
        for spare in (others, known):
            bare = ~np.isin(_cells(data, spare), _cells(data, pool))
            pool = np.vstack([pool, spare[bare.any(axis=1)]])
        return pool

    def _chosen(self, pool: Numbers, search: Search) -> Numbers:
        data = self._data
        costs, _, _, uneven = data.line_rules.rate(pool)
        costs = costs + data.line_rules.uneven_price * uneven
        starts = data.days * np.arange(len(pool) + 1)
        selection = Selection(Columns(data.size * data.days, costs, starts, _cells(data, pool).ravel()))
        cover_greedily(selection)
        drop_redundant(selection)
        chosen = search.subsearch(self._cover, selection, workers=1).best.chosen
        self._metrics |= {"pool_lines": len(pool), "possible_lines": _possible_lines(data)}
        self._metrics |= {"cover_lines": len(chosen), "cover_cost": round(float(costs[chosen].sum()), 6)}
        return pool[chosen[np.argsort(costs[chosen], kind="stable")]]


def _possible_lines(data: Instance) -> float:
    """The paths through the graph of (day, trip), whatever their length and evenness. At most 1e300."""
    counts = np.ones(data.size)
    for _ in range(data.days - 1):
        counts = np.minimum((data.links != IMPOSSIBLE) @ counts, 1e296)
    return float(counts.sum())


def _cells(data: Instance, lines: Numbers) -> Numbers:
    return lines + data.size * np.arange(data.days)


def without_double_cover(data: Instance, cover: Numbers) -> Numbers:
    """Exactly one line through each trip of each day, as like those of the cover as can be.

    Day by day, an assignment extends the lines. It favours the trip that continues a line's guide, which is
    at first the earliest line of the cover through its trip, and then any other link of the cover.
    """
    size = data.size
    every = np.arange(data.size)
    trips = np.tile(every[:, None], data.days)
    guide = np.zeros(size, dtype=int)
    for day in range(1, data.days):
        last = trips[:, day - 1]
        through = np.zeros(size, dtype=int)
        covered, first = np.unique(cover[:, day - 1], return_index=True)
        through[covered] = first
        guide = np.where(cover[guide, day - 1] == last, guide, through[last])
        costs = np.full((size, size), 3.0)
        costs[cover[:, day - 1], cover[:, day]] = 2
        costs[last, cover[guide, day]] = guide / len(cover)
        costs[data.links == IMPOSSIBLE] = 4 * size
        trips[:, day] = linear_sum_assignment(costs[last])[1]
    return trips

"""The master LP for a plugin that prices its own columns, which need not be chains."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from runcut.colgen.dive import dive
from runcut_kernels import Random, Search
from runcut_kernels.lp.columns import ColumnPool
from runcut_kernels.lp.master import Master

_BIG_M = 20  # units
# The penalty on a row's shortfall is also the length of the duals' steps. All are in units.
_FIRST_PENALTY = 0.00025
_DIVING_PENALTY = 0.002
_MOST_PENALTY = 0.01
_PENALTY_RATE = 1.13
_SIDE_SCALE = 0.3  # of a counter's row, since every column is in it
_SMALL_GAIN = 0.025
_SMALL_RESIDUAL = 0.02
_SWEEPS = 32
_COLUMNS_PER_ROW = 3
_LAST_CALL = 0.93  # the progress at which a dive takes what the LP has
_NEARLY_WHOLE = 0.9


class _Pace(NamedTuple):
    """A step of a dive fixes this `share` of the open columns, and then prices for so many `rounds`."""

    share: float
    rounds: int

    def rounds_for(self, columns: float) -> float:
        """About how many rounds it takes to fix so many columns."""
        return self.rounds * min(columns, (math.log(1 + self.share * columns) + 1) / self.share)


_PACES = (_Pace(0.03, 5), _Pace(0.08, 3), _Pace(0.15, 3), _Pace(0.3, 2))
_AT_ONCE = _Pace(1, 0)


class OpenMaster:
    """Covers each row once at least cost, and keeps each counter's total within its limit.

    Args:
        duals: A first guess of each row's dual.
        limits: The most that each counter may add up to.
        prices: A first guess of each counter's price.
        unit: A typical cost of a column.
        random: Orders the solver's sweeps.
    """

    def __init__(
        self, duals: ArrayLike, limits: Sequence[float], prices: ArrayLike, unit: float, random: Random
    ) -> None:
        rows = np.size(duals)
        self._pool = ColumnPool(rows, len(limits))
        self._master = Master(self._pool, duals, _FIRST_PENALTY * unit, _BIG_M * unit, random, len(limits))
        self._master.set_sides(
            [(0, _SIDE_SCALE, _SIDE_SCALE * limit, False, at) for at, limit in enumerate(limits)]
        )
        self._master.state[1, rows : rows + len(limits)] = -np.asarray(prices) / _SIDE_SCALE
        self._master.state[0] = self._master.state[1]
        self._unit = unit
        self._taken = np.zeros(rows, dtype=bool)

    def add(self, starts: ArrayLike, rows: ArrayLike, costs: ArrayLike, counts: ArrayLike) -> None:
        """Add columns: number k covers rows[starts[k]:starts[k + 1]], and has a line of `counts`.

        One that is the same as an earlier one is left out.
        """
        self._pool.extend(starts, rows, costs, counts)

    def solve(self, gain: float) -> None:
        """Take in the new columns. `gain` is how far the best of them was below zero.

        While pricing finds much to gain, the duals take short steps, or they would run away on the rows that
        no column suits yet. A dive needs rows that are nearly met, and so a higher penalty.
        """
        master = self._master
        most = _COLUMNS_PER_ROW * self._pool.size
        if len(self._pool) > 2 * most + 1000:
            costs = master.reduced_costs()
            self._pool.keep((costs < np.partition(costs, most)[most]) | (self._pool.values > 0))
        if self._taken.any():
            least = _DIVING_PENALTY
            rate = 1.5 if master.residual >= _SMALL_RESIDUAL else 1 / 1.5
        else:
            least = _FIRST_PENALTY
            rate = _PENALTY_RATE if gain < _SMALL_GAIN * self._unit else 1 / _PENALTY_RATE
        master.penalty = min(max(master.penalty * rate, least * self._unit), _MOST_PENALTY * self._unit)
        master.solve(_SWEEPS * (2 if self._taken.any() else 1))

    def start_from(self, other: "OpenMaster") -> None:
        """Take the duals of a master with the same rows, in place of the first guess."""
        self._master.state[:2] = other._master.state[0]

    def fix(self, columns: Sequence[Sequence[int]]) -> None:
        """Take these columns whole, each given by its rows. Others with any of those rows are dropped."""
        starts, rows = self._pool.matrix()
        fresh = np.zeros_like(self._taken)
        wanted = {tuple(own) for own in columns}
        fresh[[row for own in columns for row in own]] = True
        hits = np.diff(np.r_[0, fresh[rows].cumsum()][starts])
        for number in np.flatnonzero((hits > 0) & (hits == np.diff(starts))).tolist():
            hits[number] *= tuple(self._pool.rows(number)) not in wanted
        self._pool.keep(hits == 0)
        self._taken |= fresh

    @property
    def duals(self) -> NDArray[np.float64]:
        """The dual of each row, which is minus infinity once a fixed column has the row."""
        return np.where(self._taken, -np.inf, self._master.duals)

    @property
    def prices(self) -> NDArray[np.float64]:
        """What each unit of each counter costs. None is negative."""
        return np.maximum(self._master.prices[:-1], 0)

    @property
    def objective(self) -> float:
        """About the least cost over the columns so far."""
        return self._master.objective

    @property
    def residual(self) -> float:
        """By how much the rows are off, on average."""
        return self._master.residual

    def used(self) -> list[tuple[list[int], float]]:
        """The rows of each column that the LP takes, and how much of it."""
        values = self._pool.values
        return [(self._pool.rows(at), values[at]) for at in np.flatnonzero(values > 1e-3).tolist()]

    def dive(
        self, price: Callable[[], None], is_fixable: Callable[[list[int]], bool], search: Search
    ) -> list[list[int]]:
        """Fix the LP's favourite columns until it has no others, and return the rows of each.

        Each step is as careful as the budget allows.

        Args:
            price: Makes one round of pricing and solving.
            is_fixable: Says by its rows whether a column is one of those to fix.
            search: Gives the budget.
        """
        fixed: list[list[int]] = []

        def open_columns() -> list[tuple[list[int], float]]:
            return [own for own in self.used() if not self._taken[own[0]].any() and is_fixable(own[0])]

        def step(pace: _Pace, _: bool) -> list[_Pace]:
            if not (favourites := _favourites(open_columns(), pace.share)):
                return []
            self.fix(favourites)
            fixed.extend(favourites)
            began = search.progress
            for _round in range(pace.rounds):
                price()
            if search.progress > _LAST_CALL:
                return [_AT_ONCE]
            each_round = (search.progress - began) / max(pace.rounds, 1)
            left = sum(value for _, value in open_columns())
            # Rounds get quicker as rows are taken, so a pace may seem to need twice what is left.
            most = 2 * (_LAST_CALL - search.progress) / max(each_round, 1e-12)
            return [next((own for own in _PACES if own.rounds_for(left) <= most), _PACES[-1])]

        dive(_PACES[1], step, 0, search)
        return fixed


def _favourites(columns: list[tuple[list[int], float]], share: float) -> list[list[int]]:
    """A share of the columns by value, and those that are nearly whole. No two have a row in common."""
    columns = sorted(columns, key=lambda column: -column[1])
    wanted = share * sum(value for _, value in columns)
    taken: set[int] = set()
    favourites: list[list[int]] = []
    for rows, value in columns:
        if (len(favourites) >= wanted and value < _NEARLY_WHOLE) or value < columns[0][1] / 2:
            break
        if taken.isdisjoint(rows):
            favourites.append(rows)
            taken.update(rows)
    return favourites

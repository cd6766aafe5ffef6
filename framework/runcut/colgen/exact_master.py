"""The LP over all legal chains at a node of branch and price, by the simplex method."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, vstack

from runcut.algorithms.scale import split_cost
from runcut.colgen.caps import cap_rows
from runcut.colgen.model import open_groups
from runcut.colgen.pricing import Pricing
from runcut.exact import LinearProgram, Status
from runcut_kernels import Chains, Search
from runcut_kernels.pricing.fixings import Fixings

_FIRST_WIDTH = 8
_WIDEST = 4096
_ROUNDING = 1e-5  # a chain's error in the pricer's single precision, as a share of a typical cost
_FIRST_BIG_M = 20  # typical costs, for missing a row
_LAST_BIG_M = 20_000

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Limits:
    """A node: from `least` to `most` chains, optional rows that are `taken` or `left`, and decided links."""

    least: int
    most: int
    taken: tuple[int, ...] = ()
    left: tuple[int, ...] = ()
    fixed: tuple[tuple[int, int], ...] = ()
    banned: tuple[tuple[int, int], ...] = ()


class Solved(NamedTuple):
    """An LP's outcome. A solution costs `bound`, plus what each chain's reduced cost has above `lowest`."""

    bound: float
    is_feasible: bool
    chains: list[tuple[list[int], float]]
    duals: Floats
    prices: Floats
    lowest: float


class ExactMaster:
    """Its rows are the items, the groups of optional items, the caps, and the number of chains."""

    def __init__(self, chains: Chains, pricing: Pricing, search: Search) -> None:
        self._pricing = pricing
        self._pool = pool = pricing.pool
        self._search = search
        self._unit = chains.unit or sum(split_cost(chains))
        self.tolerance = 2 * _ROUNDING * self._unit * max(len(chains), 1)
        self._groups, self._group_prices = open_groups(chains, pool)
        self._caps = cap_rows(chains, pool.size)
        self._counters = chains.rules.counters + 1
        rows = pool.size + len(self._group_prices) + len(self._caps) + 1
        self._program = LinearProgram(np.zeros(rows), np.zeros(rows))
        # Each row can be missed at a high price, and a group at its own.
        signs = np.r_[np.ones(rows - len(self._caps) - 1), -np.ones(len(self._caps)), 1]
        self._program.add_columns(np.zeros(rows), range(rows + 1), range(rows), signs)
        self._misses = rows
        for chain in chains:
            pool.add(chain)

    def lift_fixings(self) -> None:
        """Let pricing see all chains again."""
        self._pricing.restrict(Fixings(self._pool.size))

    def solve(self, limits: Limits, cutoff: float) -> Solved:
        """Price until the LP is solved, or its bound reaches the cutoff."""
        size = self._pool.size
        lower, upper = self._sides(limits)
        self._program.set_row_bounds(range(len(lower)), lower, upper)
        self._pricing.restrict(Fixings(size, limits.fixed, limits.banned))
        self._take_new_columns()
        self._program.set_bounds(
            range(self._misses, self._program.columns), 0, np.where(self._pool.allowed, math.inf, 0)
        )
        is_priced = np.r_[np.zeros(size), np.isfinite(self._group_prices), np.zeros(len(self._caps) + 1)] > 0
        best = Solved(-math.inf, False, [], np.zeros(size), np.zeros(self._counters), -math.inf)
        width = _FIRST_WIDTH
        big_m = _FIRST_BIG_M * self._unit + self._group_prices[np.isfinite(self._group_prices)].max(initial=0)
        while not self._search.stopped():
            costs = np.full(self._misses, big_m)
            costs[is_priced] = self._group_prices[np.isfinite(self._group_prices)]
            self._program.set_costs(range(self._misses), costs)
            result = self._program.solve(should_stop=self._search.stopped)
            self._search.spend(result.iterations + 1)
            if result.status is not Status.OPTIMAL:
                break
            best = max(
                best, self._price(result.duals, lower, upper, costs, limits, width), key=lambda own: own.bound
            )
            if best.bound >= cutoff:
                break
            if self._take_new_columns():
                continue
            if (
                self._pricing.lowest < min(self._pricing.found, result.duals[-1]) - _ROUNDING * self._unit
                and width < _WIDEST
            ):
                width *= 4
            elif result.values[: self._misses][~is_priced].sum() < 1e-6:
                values = result.values[self._misses :]
                chains = [
                    (self._pool.chain(number), values[number])
                    for number in np.flatnonzero(values > 1e-7).tolist()
                ]
                return best._replace(is_feasible=True, chains=chains)
            elif big_m < _LAST_BIG_M * self._unit:
                big_m *= 10
            else:
                break
        return best

    def _sides(self, limits: Limits) -> tuple[Floats, Floats]:
        lower = np.where(self._groups.sum(axis=0) > 0, 0.0, 1.0)
        upper = np.ones(self._pool.size)
        lower[list(limits.taken)] = 1
        upper[list(limits.left)] = 0
        counts = np.arange(limits.least, limits.most + 1)
        rooms = [(rooms[counts] - side.per_chain * counts).max() for side, rooms in self._caps]
        groups = len(self._group_prices)
        lower = np.r_[lower, np.ones(groups), np.full(len(rooms), -math.inf), limits.least]
        return lower, np.r_[upper, np.full(groups, math.inf), rooms, limits.most]

    def _price(
        self, duals: Floats, lower: Floats, upper: Floats, costs: Floats, limits: Limits, width: int
    ) -> Solved:
        """Lagrange's bound holds for any duals of the right signs."""
        size = self._pool.size
        first_cap = size + len(self._group_prices)
        duals = duals.copy()
        duals[size:first_cap] = np.clip(duals[size:first_cap], 0, costs[size:first_cap])
        duals[first_cap:-1] = np.minimum(duals[first_cap:-1], 0)
        of_items = duals[:size] + duals[size:first_cap] @ self._groups
        prices = np.zeros(self._counters)
        per_chain = 0.0
        for (side, _), dual in zip(self._caps, duals[first_cap:-1], strict=True):
            prices[side.counter] -= side.sign * dual
            per_chain += side.per_chain * dual
        noise = _ROUNDING * max(self._unit, 0.1 * np.abs(of_items).max())
        self._pricing.price(of_items, prices, duals[-1] - per_chain - noise, width, self._search)
        lowest = self._pricing.lowest - noise
        rows = np.flatnonzero(duals[:-1])
        bound = math.fsum(duals[rows] * np.where(duals[rows] > 0, lower[rows], upper[rows]))
        reduced = min(lowest + per_chain, duals[-1])
        bound += reduced * (limits.least if reduced > 0 else limits.most)
        return Solved(bound, False, [], of_items, prices, reduced - per_chain)

    def _take_new_columns(self) -> bool:
        known = self._program.columns - self._misses
        if known == len(self._pool):
            return False
        starts, rows = self._pool.matrix()
        holds = csc_array((np.ones(len(rows)), rows, starts), (self._pool.size, len(self._pool)))[:, known:]
        counts = self._pool.counts[known:]
        sides = [side.sign * counts[:, side.counter] - side.per_chain for side, _ in self._caps]
        matrix = vstack(
            [holds, self._groups @ holds, csc_array(np.array([*sides, np.ones(len(counts))]))], format="csc"
        )
        self._program.add_columns(self._pool.costs[known:], matrix.indptr, matrix.indices, matrix.data)
        return True

"""The LP of a partition into chains: over a pool of columns, or by pricing over all legal chains."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from runcut.algorithms.scale import split_cost
from runcut.colgen.caps import cap_rows
from runcut.colgen.pricing import Pricing
from runcut_kernels import Chains, Search
from runcut_kernels.chains.caps import TALLY
from runcut_kernels.lp.master import Master
from runcut_kernels.pricing.fixings import Fixings
from runcut_kernels.pricing.pool import Pool

Link = tuple[int, int]

# Costs are in the solution's units.
_BIG_M = 20  # a row that stays uncovered
_ROUNDING = 1e-5  # a chain's error in the pricer's single precision
_FIXED_ROUNDING = 1e-6  # the same, as a share of the fixed cost
_FIRST_PENALTY = 0.0003
_LEAST_PENALTY = 0.002  # of the master
_SMALL_GAIN = 0.02

_SETTLED = 0.02  # by how much the rows may be off, on average
_SWEEPS = 64
_COLUMNS_PER_ROW = 12


@dataclass(frozen=True)
class Line:
    """Duals, and what they prove: with n chains, the cost is `bounds[n]` plus what each has above
    `lowest`.
    """

    duals: NDArray[np.float64]
    prices: NDArray[np.float64]
    lowest: float
    bounds: NDArray[np.float64]


class Relaxation:
    """The LP over a pool of columns.

    Starts from `chains`, which hold exactly the pool's items. If a chain's cost is nearly all `fixed_cost`,
    a row for the `fewest` chains carries that, so that the items' duals need not climb to it.
    """

    def __init__(
        self, chains: Chains, pool: Pool, search: Search, fewest: Callable[[], int] | None = None
    ) -> None:
        self.chains = chains
        self.pool = pool
        self.search = search
        self.unit, self.fixed_cost = (chains.unit, 0.0) if chains.unit else split_cost(chains)
        self.caps = cap_rows(chains, pool.size)
        for chain in chains:
            pool.add(chain, 1)
        lengths = np.maximum(chains.rules.ends - chains.rules.starts, 1)[pool.items]
        duals = (chains.cost - self.fixed_cost * len(chains)) * lengths / lengths.sum()
        big_m = _BIG_M * (self.unit + self.fixed_cost)
        self.master = Master(
            pool, duals, _LEAST_PENALTY * self.unit, big_m, search.random, len(self.caps) + 1
        )
        self.fewest = 1 if not self.fixed_cost else fewest() if fewest else len(chains)
        self.set_count(None)
        self.master.state[:2, pool.size + len(self.caps)] = -self.fixed_cost

    @property
    def is_settled(self) -> bool:
        """Whether the master covers each row about once."""
        return self.master.residual < _SETTLED

    def set_count(self, count: int | None) -> None:
        """Keep to this many chains, which also makes the caps exact."""
        counts = np.arange(1, self.pool.size + 1) if count is None else np.array([count])
        self.count = count
        sides = [
            (
                -side.per_chain / side.scale,
                side.sign / side.scale,
                (rooms[counts] - side.per_chain * counts).max() / side.scale,
                False,
                side.counter,
            )
            for side, rooms in self.caps
        ]
        if count is not None or self.fixed_cost:
            sides.append((-1.0, 0.0, -(count or self.fewest), count is not None, TALLY))
        self.master.set_sides(sides)

    def settle(self, effort: int = 1, within: float = _SETTLED) -> None:
        """Solve the master. It stiffens while rows stay off, as after a fixing that costs much."""
        master = self.master
        master.solve(effort * _SWEEPS)
        if master.residual < within:
            master.penalty = max(master.penalty / 1.5, _LEAST_PENALTY * self.unit)
        else:
            master.penalty = min(master.penalty * 1.5, self.unit)


class Priced(Relaxation):
    """The LP over all legal chains, by column generation.

    `bounds[n]` is proved for solutions with n chains. `estimate` is about the LP's least cost.
    """

    def __init__(self, chains: Chains, pricing: Pricing, search: Search) -> None:
        super().__init__(chains, pricing.pool, search, pricing.fewest_chains)
        self.pricing = pricing
        self.estimate = -math.inf
        self.bounds = np.full(self.pool.size + 1, -math.inf)
        self.bounds[: self.fewest] = math.inf
        self.lines = np.full(len(self.bounds), None)
        """For each number of chains, the `Line` that proves its bound."""
        self._restricted = False
        self._gain = math.inf

    def restrict(self, fixed: Sequence[Link], banned: Sequence[Link], tighter: bool = False) -> Fixings:
        """Keep pricing and the pool to the `fixed` links and off the `banned`.

        `tighter`: they only add to the last.
        """
        fixings = Fixings(self.pool.size, fixed, banned)
        if self._restricted or fixed or banned:
            self.pricing.restrict(fixings, tighter)
        self._restricted = bool(fixed or banned)
        return fixings

    def restart(self, duals: NDArray[np.float64], count: int | None) -> None:
        """Lift all fixings, and go back to duals from `master.save`."""
        self.restrict([], [])
        self.master.restore(duals)
        self.master.penalty = _LEAST_PENALTY * self.unit
        self.set_count(count)

    def solve(
        self, width: int, rounds: int, tolerance: float, cutoff: float = math.inf, precise: bool = False
    ) -> bool:
        """Whether the LP came within `tolerance` units a chain, or above the cutoff, in so many rounds."""
        for _ in range(rounds):
            # Once pricing finds little, what is left is a slow creep of the duals, which a stiff master
            # speeds up.
            creeps = precise and self._gain < self.master.penalty / 4
            self.settle(4 if precise else 1, 10 * tolerance if creeps else _SETTLED)
            if self.search.stopped():
                return False
            gain = self._price(width, None if precise else tolerance * self.unit)
            if self.estimate > cutoff or (gain < tolerance * self.unit and self.is_settled):
                return not precise or self.master.residual < 10 * tolerance
        self.settle()
        return False

    def open(self, width: int, cutoff: float) -> None:
        """The first rounds. Duals swing most while there are few columns, so the master starts very soft."""
        penalty = _FIRST_PENALTY
        while penalty < _LEAST_PENALTY and self.estimate <= cutoff and not self.search.stopped():
            self.master.penalty = penalty * self.unit
            self.master.solve(_SWEEPS)
            penalty *= 1.1 if self._price(width, _SMALL_GAIN * self.unit) > _SMALL_GAIN * self.unit else 2
        self.master.penalty = _LEAST_PENALTY * self.unit

    def _price(self, width: int, enough: float | None) -> float:
        """One round of pricing. Returns how far the best chain that it found is below zero."""
        master = self.master
        pricing = self.pricing
        duals = master.duals
        prices = master.prices
        chain_dual = master.chain_dual
        self._prune()
        if enough is None:
            pricing.price(duals, prices, chain_dual, width, self.search)
        else:
            pricing.price_quickly(duals, prices, chain_dual, width, self.search, enough)
        self.estimate = master.dual_objective + master.chains * (pricing.found - chain_dual)
        if not self._restricted and pricing.lowest > -math.inf:
            # Lagrange's bound holds for any duals, since no chain's reduced cost is below `lowest`.
            lowest = pricing.lowest - _ROUNDING * self.unit - _FIXED_ROUNDING * self.fixed_cost
            line = Line(duals, prices, lowest, math.fsum(duals) + np.arange(len(self.bounds)) * lowest)
            for (side, rooms), dual in zip(self.caps, master.side_duals, strict=False):
                line.bounds[:] += min(dual, 0) / side.scale * rooms
            self.lines[line.bounds > self.bounds] = line
            np.maximum(self.bounds, line.bounds, out=self.bounds)
        self._gain = chain_dual - pricing.found
        return self._gain

    def _prune(self) -> None:
        most = _COLUMNS_PER_ROW * self.pool.size + 500
        if len(self.pool) > 2 * most:
            costs = self.master.reduced_costs()
            self.pool.keep((costs < np.partition(costs, most)[most]) | (self.pool.values > 0))

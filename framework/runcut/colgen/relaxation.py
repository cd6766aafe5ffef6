"""The LP of a partition into chains: over a pool of columns, or by pricing over all legal chains."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from runcut_kernels import Chains, Search
from runcut_kernels.lp.master import Master
from runcut_kernels.pricing.fixings import Fixings
from runcut_kernels.pricing.graph import Graph
from runcut_kernels.pricing.pool import Pool
from runcut_kernels.pricing.pricer import Pricer

Link = tuple[int, int]

# Costs are in the solution's units.
_BIG_M = 20  # a row that stays uncovered
_ROUNDING = 1e-5  # a chain's error in the pricer's single precision
_FIRST_PENALTY, _LEAST_PENALTY = 0.0003, 0.002  # of the master
_SMALL_GAIN = 0.02

_SETTLED = 0.02  # by how much the rows may be off, on average
_SWEEPS = 64
_COLUMNS_PER_ROW = 12


class Relaxation:
    """The LP over a pool of columns.

    Starts from `chains`, which hold exactly the pool's items.
    """

    def __init__(self, chains: Chains, pool: Pool, search: Search) -> None:
        self.chains, self.pool, self.search = chains, pool, search
        self.unit = chains.unit or max(abs(chains.cost) / len(chains), 1e-6)
        counts = np.arange(pool.size + 1) + chains.outside_count
        self._caps = [
            np.ceil(limit + per_chain * counts - 1e-9) - chains.outside_tally
            for limit, per_chain, _ in chains.rules.caps
        ]
        for chain in chains:
            pool.add(chain, 1)
        lengths = np.maximum(chains.rules.ends - chains.rules.starts, 1)[pool.items]
        duals = chains.cost * lengths / lengths.sum()
        self.master = Master(pool, duals, _LEAST_PENALTY * self.unit, _BIG_M * self.unit, search.random)
        self.set_count(None)

    @property
    def is_settled(self) -> bool:
        """Whether the master covers each row about once."""
        return self.master.residual < _SETTLED

    def set_count(self, count: int | None) -> None:
        """Keep to this many chains, which also makes the caps exact."""
        counts = np.arange(1, self.pool.size + 1) if count is None else np.array([count])
        sides = [
            (-per_chain, 1.0, (caps[counts] - per_chain * counts).max(), False)
            for (_, per_chain, _), caps in zip(self.chains.rules.caps, self._caps, strict=True)
        ]
        self.master.set_sides(sides + ([] if count is None else [(1.0, 0.0, count, True)]))

    def settle(self, effort: int = 1) -> None:
        """Solve the master. It stiffens while rows stay off, as after a fixing that costs much."""
        master = self.master
        master.solve(effort * _SWEEPS)
        if self.is_settled:
            master.penalty = max(master.penalty / 1.5, _LEAST_PENALTY * self.unit)
        else:
            master.penalty = min(master.penalty * 1.5, self.unit)


class Priced(Relaxation):
    """The LP over all legal chains, by column generation.

    `bounds[n]` is proved for solutions with n chains. `estimate` is about the LP's least cost.
    """

    def __init__(self, chains: Chains, graph: Graph, search: Search) -> None:
        super().__init__(chains, Pool(chains.rules, graph.items), search)
        self.graph, self.pricer = graph, Pricer(graph, self.pool)
        self.bounds = np.full(graph.size + 1, -math.inf)
        self.bounds[0], self.estimate = math.inf, -math.inf
        self._restricted = False

    def restrict(self, fixed: Sequence[Link], banned: Sequence[Link], tighter: bool = False) -> Fixings:
        """Keep pricing and the pool to the `fixed` links and off the `banned`.

        `tighter`: they only add to the last.
        """
        fixings = Fixings(self.graph.size, fixed, banned)
        if self._restricted or fixed or banned:
            self.graph.restrict(fixings, tighter)
            self.pool.restrict(fixings)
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
            self.settle(4 if precise else 1)
            if self.search.stopped():
                return False
            gain = self._price(width)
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
            penalty *= 1.1 if self._price(width) > _SMALL_GAIN * self.unit else 2
        self.master.penalty = _LEAST_PENALTY * self.unit

    def _price(self, width: int) -> float:
        """One round of pricing. Returns how far the best chain that it found is below zero."""
        master, pricer = self.master, self.pricer
        duals, tally_price, chain_dual = master.duals, master.tally_price, master.chain_dual
        self._prune()
        pricer.price(duals, tally_price, chain_dual, width, self.search)
        self.estimate = master.dual_objective + master.chains * (pricer.found - chain_dual)
        if not self._restricted and pricer.lowest > -math.inf and tally_price >= 0:
            # Lagrange's bound holds for any duals, since no chain's reduced cost is below `lowest`.
            line = math.fsum(duals) + np.arange(len(self.bounds)) * (pricer.lowest - _ROUNDING * self.unit)
            tallies = np.min(self._caps, axis=0) if self._caps else 0
            np.maximum(self.bounds, line - tally_price * tallies, out=self.bounds)
        return chain_dual - pricer.found

    def _prune(self) -> None:
        most = _COLUMNS_PER_ROW * self.graph.size + 500
        if len(self.pool) > 2 * most:
            costs = self.master.reduced_costs()
            self.pool.keep((costs < np.partition(costs, most)[most]) | (self.pool.values > 0))

"""The columns that subproblems liked, and their recombination in SCIP."""

import numpy as np

from runcut.colgen.model import improve_among, items_of
from runcut.colgen.relaxation import Relaxation
from runcut_kernels import Chains, Search
from runcut_kernels.pricing.pool import Pool

_MOST_STORED = 400_000
_SETTLING_ROUNDS = 12


class UsedColumns:
    """The columns that one solver's column generation has used since they were last taken."""

    def __init__(self) -> None:
        self._pools: list[Pool] = []

    def add(self, pool: Pool) -> None:
        """Keep a pool of columns."""
        self._pools.append(pool)

    def take(self) -> list[Pool]:
        """The pools so far, which are then forgotten."""
        pools = self._pools
        self._pools = []
        return pools


class Store:
    """The columns of earlier subproblems. When it is full, the older half goes."""

    def __init__(self, chains: Chains) -> None:
        self._pool = _empty_pool(chains)

    def add(self, pools: list[Pool]) -> None:
        """Keep these pools' columns."""
        for pool in pools:
            self._pool.absorb(pool)
        if len(self._pool) > _MOST_STORED:
            self._pool.keep(np.arange(len(self._pool)) >= _MOST_STORED // 2)

    def within(self, part: Chains) -> Pool:
        """The stored columns that have only the part's items."""
        pool = _empty_pool(part)
        pool.absorb(self._pool)
        return pool


def recombine(part: Chains, pool: Pool, search: Search, columns: int, seconds: float | None) -> None:
    """Improve the part with the best partition that SCIP finds among the pool's most promising columns."""
    if part.left_out is not None:  # The quick LP knows only partitions, so the latest columns stand in.
        pool.keep(np.arange(len(pool)) >= len(pool) - 3 * columns)
        improve_among(part, pool, search, seconds)
        return
    relaxation = Relaxation(part, pool, search)
    for _ in range(_SETTLING_ROUNDS):
        if search.stopped():
            return
        relaxation.settle()
    costs = relaxation.master.reduced_costs()
    room = part.cost - relaxation.master.objective if part.legal else np.inf
    wanted = costs <= min(room, np.sort(costs)[:columns].max(initial=0))
    wanted[[number for chain in part if (number := pool.add(chain)) is not None]] = True
    pool.keep(wanted)
    improve_among(part, pool, search, seconds)


def _empty_pool(chains: Chains) -> Pool:
    return Pool(chains.rules, items_of(chains))

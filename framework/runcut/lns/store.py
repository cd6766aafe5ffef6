"""The columns that subproblems liked, and their recombination in SCIP."""

import numpy as np

from runcut.colgen.relaxation import Relaxation
from runcut.colgen.model import partition_model
from runcut_kernels import Chains, Search
from runcut_kernels.pricing.pool import Pool

_MOST_STORED = 400_000
_SETTLING_ROUNDS = 12
_NODES = 200


class UsedColumns:
    """The columns that one solver's column generation has used since they were last taken."""

    def __init__(self) -> None:
        self._pools: list[Pool] = []

    def add(self, pool: Pool) -> None:
        """Keep a pool of columns."""
        self._pools.append(pool)

    def take(self) -> list[Pool]:
        """The pools so far, which are then forgotten."""
        pools, self._pools = self._pools, []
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
    relaxation = Relaxation(part, pool, search)
    for _ in range(_SETTLING_ROUNDS):
        relaxation.settle()
    costs = relaxation.master.reduced_costs()
    room = part.cost - relaxation.master.objective if part.legal else np.inf
    wanted = costs <= min(room, np.sort(costs)[:columns].max(initial=0))
    wanted[_columns_of(part, pool)] = True
    pool.keep(wanted)
    model = partition_model(part, pool)
    start = np.zeros(len(pool))
    start[_columns_of(part, pool)] = 1
    model.warm_start(start)
    nodes = None if search.evaluations_left is None else _NODES
    found = model.solve(seconds=seconds, nodes=nodes, should_stop=search.stopped)
    search.spend(len(pool))
    if found.values is not None and (not part.legal or found.objective < part.cost - 1e-7):  # type: ignore[operator]
        part.replace(part.ids, [pool.chain(number) for number in np.flatnonzero(found.values).tolist()])
        search.offer(part)


def _empty_pool(chains: Chains) -> Pool:
    return Pool(chains.rules, sorted(item for chain in chains for item in chain))


def _columns_of(chains: Chains, pool: Pool) -> list[int]:
    """An illegal chain has none."""
    return [number for chain in chains if (number := pool.add(chain)) is not None]

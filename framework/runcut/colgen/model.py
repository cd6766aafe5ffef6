"""The choice among a pool's chains, as an integer model."""

import math

import numpy as np

from runcut.algorithms.replacement import replace_if_better
from runcut.exact import IntegerModel
from runcut_kernels import Chains, Search
from runcut_kernels.pricing.pool import Pool

_NODES = 200  # under a count of evaluations


def partition_model(part: Chains, pool: Pool) -> IntegerModel:
    """The choice among the pool's columns that holds each item once and keeps the caps."""
    from scipy.sparse import csc_array

    starts, rows = pool.matrix()
    model = IntegerModel()
    taken = model.add_variables(pool.costs)
    model.add_rows(csc_array((np.ones(len(rows)), rows, starts), (pool.size, len(pool))), lower=1, upper=1)
    counts, outside = pool.counts, part.outside_counts
    for side in part.rules.sides:
        room = side.limit + side.per_chain * part.outside_count - side.sign * outside[side.counter]
        # Limits have a little slack, and one that rounds up nearly 1. SCIP's tolerance must not make that 1.
        room -= 1e-4 * (side.whole and side.limit % 1 > 0.999)
        model.add_row(taken, side.sign * counts[:, side.counter] - side.per_chain, upper=room)
    return model


def improve_among(part: Chains, pool: Pool, search: Search, seconds: float | None) -> float:
    """Make the part the best partition that SCIP finds among its own and the pool's chains.

    Returns a bound on those partitions.
    """
    own = [number for chain in part if (number := pool.add(chain)) is not None]
    model, start = partition_model(part, pool), np.zeros(len(pool))
    start[own] = 1
    model.warm_start(start)
    nodes = None if search.evaluations_left is None else _NODES
    found = model.solve(seconds=seconds, nodes=nodes, should_stop=search.stopped)
    search.spend(len(pool))
    if found.values is not None:
        chains = [pool.chain(number) for number in np.flatnonzero(found.values).tolist()]
        if replace_if_better(part, part.ids, chains, search):
            search.offer(part)
    return -math.inf if found.bound is None else found.bound

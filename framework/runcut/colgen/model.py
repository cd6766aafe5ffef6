"""The choice among a pool's chains, as an integer model."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from runcut.algorithms.replacement import replace_if_better
from runcut.exact import IntegerModel, Status
from runcut_kernels import Chains, Search
from runcut_kernels.pricing.pool import Pool

_NODES = 200  # under a count of evaluations


def items_of(chains: Chains) -> list[int]:
    """Those that are in the chains, and those that could be."""
    return sorted([*(item for chain in chains for item in chain), *(chains.left_out or ())])


def open_groups(part: Chains, pool: Pool) -> tuple[Any, NDArray[np.float64]]:
    """A sparse matrix of the groups of optional items by the pool's rows, and each group's price."""
    from scipy.sparse import csr_array

    optional = part.rules.optional_groups
    if optional is None or part.left_out is None:
        return csr_array((0, pool.size)), np.zeros(0)
    rows = np.flatnonzero(optional.groups[pool.items] >= 0)
    groups, numbers = np.unique(optional.groups[pool.items[rows]], return_inverse=True)
    matrix = csr_array((np.ones(len(rows)), (numbers, rows)), (len(groups), pool.size))
    return matrix, np.where(part.held_outside[groups] > 0, 0, optional.prices[groups])


def partition_model(part: Chains, pool: Pool) -> IntegerModel:
    """The choice among the pool's columns that holds each item once and keeps the caps.

    Behind the columns comes a variable for leaving out each group of optional items.
    """
    from scipy.sparse import csc_array, eye_array, hstack

    starts, rows = pool.matrix()
    model = IntegerModel()
    taken = model.add_variables(pool.costs)
    holds = csc_array((np.ones(len(rows)), rows, starts), (pool.size, len(pool)))
    groups, prices = open_groups(part, pool)
    model.add_rows(holds, lower=groups.sum(axis=0) == 0, upper=1)
    if len(prices):
        model.add_variables(np.where(np.isinf(prices), 0, prices), upper=np.isfinite(prices))
        model.add_rows(hstack([groups @ holds, eye_array(len(prices))]), lower=1)
    counts = pool.counts
    outside = part.outside_counts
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
    model = partition_model(part, pool)
    start = np.zeros(len(pool))
    start[own] = 1
    groups, _ = open_groups(part, pool)
    start = np.r_[start, groups @ (part.owners[pool.items] >= 0) == 0]
    model.warm_start(start)
    nodes = None if search.evaluations_left is None else _NODES
    found = model.solve(seconds=seconds, nodes=nodes, should_stop=search.stopped)
    search.spend(len(pool))
    if found.values is not None:
        chains = [pool.chain(number) for number in np.flatnonzero(found.values[: len(pool)]).tolist()]
        if replace_if_better(part, part.ids, chains, search):
            search.offer(part)
    if found.status is Status.INFEASIBLE:
        return math.inf
    return -math.inf if found.bound is None else found.bound

"""The choice among a pool's chains, as an integer model."""

import numpy as np

from runcut.exact import IntegerModel
from runcut_kernels import Chains
from runcut_kernels.pricing.pool import Pool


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

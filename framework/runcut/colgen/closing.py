"""Closing a small gap: list every chain that a better solution could have, and let SCIP choose."""

import math

import numpy as np

from runcut.colgen.model import improve_among
from runcut.colgen.relaxation import Priced
from runcut_kernels import Chains
from runcut_kernels.pricing.pool import Pool

_MOST_COUNTS = 4


def close_gap(relaxation: Priced, chains: Chains, most: int) -> float:
    """Improve legal `chains` if at most so many columns can (Baldacci et al., 2008). Returns a bound.

    No chain's reduced cost is below a line's `lowest`, so none in a better solution is above it by the gap.
    """
    pricing, search, upper = relaxation.pricing, relaxation.search, chains.cost
    counts = np.flatnonzero(relaxation.bounds < upper).tolist()
    if not 0 < len(counts) <= _MOST_COUNTS or any(relaxation.lines[count] is None for count in counts):
        return -math.inf
    relaxation.restrict([], [])
    pool = Pool(chains.rules, pricing.pool.items)
    for count in counts:
        line = relaxation.lines[count]
        threshold = line.lowest + upper - line.bounds[count] + 1e-4 * relaxation.unit
        if (listed := pricing.list(line.duals, line.prices, threshold, most - len(pool), search)) is None:
            return -math.inf
        pool.absorb(listed)
    return improve_among(chains, pool, search, None)

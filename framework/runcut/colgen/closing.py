"""Closing a small gap: list every chain that a better solution could have, and let SCIP choose."""

import math

import numpy as np

from runcut.colgen.model import improve_among
from runcut.colgen.relaxation import Line, Priced
from runcut_kernels import Chains
from runcut_kernels.pricing.pool import Pool


def close_gap(relaxation: Priced, chains: Chains, most: int) -> float | None:
    """Improve legal `chains` if at most so many columns can (Baldacci et al., 2008). Returns a bound, or None
    if more could.

    No chain's reduced cost is below a line's `lowest`, so none in a better solution is above it by the gap.
    """
    pricing = relaxation.pricing
    search = relaxation.search
    upper = chains.cost
    counts = np.flatnonzero(relaxation.bounds < upper).tolist()
    if any(relaxation.lines[count] is None for count in counts):
        return None
    thresholds: dict[int, tuple[Line, float]] = {}
    for count in counts:
        line = relaxation.lines[count]
        threshold = line.lowest + upper - line.bounds[count] + 1e-4 * relaxation.unit
        thresholds[id(line)] = line, max(threshold, thresholds.get(id(line), (line, -math.inf))[1])
    relaxation.restrict([], [])
    pool = Pool(chains.rules, pricing.pool.items)
    for line, threshold in thresholds.values():
        listed = pricing.list(line.duals, line.prices, threshold, most, search)
        if listed is not None:
            pool.absorb(listed)
        if listed is None or len(pool) > most:
            return None
    return improve_among(chains, pool, search, None)

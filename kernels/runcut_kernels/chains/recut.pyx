"""The prices behind re-cutting: what each chain would cost with each other chain's middle."""

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.chains.rules cimport Rating, rate_as
from runcut_kernels.chains.solution cimport Chain, Chains, checked_chain, position, splice
from runcut_kernels.interfaces cimport require_ready
from runcut_kernels.score cimport RULES, penalised

import numpy as np


def recut_costs(Chains chains not None, ids, int low, int high, penalties):
    """The cost matrix for dealing out a stretch of items among some chains.

    Entry (r, c): the penalised cost of chain ids[r] with the items low <= item < high of chain ids[c].
    """
    require_ready(chains)
    chosen = np.array([checked_chain(chains, chain) for chain in ids], dtype=np.int32)
    costs = np.empty((len(chosen), len(chosen)))
    cuts = np.empty((len(chosen), 2), dtype=np.int32)
    cdef int* chain_id = ints(chosen)
    cdef int* cut = ints(cuts)
    cdef double* cost = doubles(costs)
    cdef int row, column, length
    cdef int count = len(chosen)
    cdef double[RULES] weights = list(penalties)
    cdef Rating rating
    cdef Chain* donor
    with nogil:
        for row in range(count):
            cut[2 * row] = position(&chains.chain[chain_id[row]], low)
            cut[2 * row + 1] = position(&chains.chain[chain_id[row]], max(low, high))
        for row in range(count):
            for column in range(count):
                donor = &chains.chain[chain_id[column]]
                length = splice(
                    chains.buffer, &chains.chain[chain_id[row]], cut[2 * row], cut[2 * row + 1],
                    donor.items + cut[2 * column], cut[2 * column + 1] - cut[2 * column],
                )
                rate_as(
                    chains.rules, chains.buffer, length, chains.chain[chain_id[row]].rating.kind, NULL,
                    &rating
                )
                cost[<size_t>row * count + column] = penalised(&rating.score, weights)
    return costs

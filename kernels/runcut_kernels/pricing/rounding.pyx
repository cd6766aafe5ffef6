"""Which links of a fractional solution to fix next."""

from runcut_kernels.arrays cimport doubles, ints
from runcut_kernels.generator cimport Random, uniform
from runcut_kernels.pricing.fixings cimport UNFIXED, Fixings
from runcut_kernels.pricing.pool cimport Column, Pool

import numpy as np

cdef double TRACE = 0.003  # smaller values are the master's noise
cdef double SURE = 0.97

ctypedef struct Use:
    int before, after, column


def choose_links(
    Pool pool not None, Fixings fixings not None, int doubtful, double noise, Random random not None
):
    """(sure, doubtful): the unfixed links that the master takes whole, and some that it takes most of.

    The columns in use that have all of them still cover part of each, so no chain becomes impossible.
    """
    if fixings.size != pool.size:
        raise ValueError("the fixings are for another pool")
    uses = unfixed_uses(pool, fixings)
    values = pool.values
    keys, inverse = np.unique(uses[:, 0].astype(np.int64) * (pool.size + 1) + uses[:, 1], return_inverse=True)
    flows = np.bincount(inverse, values[uses[:, 2]])
    ranks = flows.astype(np.float64)
    cdef double* rank = doubles(ranks)
    cdef int at
    for at in range(len(ranks)):
        rank[at] -= (rank[at] < SURE) * noise * uniform(random)
    order = np.argsort(-ranks, kind="stable")[: pool.size + 4 * doubtful]
    cdef const Use* use = <Use*>ints(uses)
    cdef double* value = doubles(values)
    cdef int before, after
    cdef int count = len(uses)
    cdef double flow
    sure = []
    unsure = []
    cdef long long key
    for flow, key in zip(flows[order].tolist(), keys[order].tolist()):
        before = key // (pool.size + 1)
        after = key % (pool.size + 1)
        if flow < SURE and (len(unsure) >= doubtful or len(unsure) and flow < 0.5):
            break
        if flow >= SURE:
            sure.append((before, after))
        elif still_used(use, count, value, before, after) >= 0.6 * flow:
            unsure.append((before, after))
            drop_rivals(use, count, value, before, after, pool.size)
    return sure, unsure


cdef object unfixed_uses(Pool pool, Fixings fixings):
    uses = np.empty((pool.entry_count + pool.count, 3), dtype=np.int32)
    cdef Use* use = <Use*>ints(uses)
    cdef const Column* column
    cdef int index, at, before, after
    cdef int count = 0
    for index in range(pool.count):
        column = &pool.column[index]
        before = pool.size
        for at in range(column.length + 1 if column.value > TRACE else 0):
            after = pool.entries[column.first + at] if at < column.length else pool.size
            if fixings.successor[before] == UNFIXED and fixings.predecessor[after] == UNFIXED:
                use[count] = Use(before, after, index)
                count += 1
            before = after
    return uses[:count]


cdef double still_used(const Use* use, int count, const double* value, int before, int after) noexcept:
    cdef double total = 0
    cdef int at
    for at in range(count):
        if use[at].before == before and use[at].after == after:
            total += value[use[at].column]
    return total


cdef void drop_rivals(const Use* use, int count, double* value, int before, int after, int outside) noexcept:
    cdef int at
    for at in range(count):
        if use[at].before == before != outside and use[at].after != after:
            value[use[at].column] = 0
        if use[at].after == after != outside and use[at].before != before:
            value[use[at].column] = 0

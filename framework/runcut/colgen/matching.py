"""How few chains some links allow: each item that a largest matching gives no successor ends a chain."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from runcut_kernels.pricing.pool import Pool


def unmatched(links: Any) -> int:
    """The fewest chains over the links of a square matrix (Dantzig and Fulkerson, 1954)."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    graph = csr_array(links)
    graph.indices = graph.indices.astype(np.int32)
    graph.indptr = graph.indptr.astype(np.int32)  # for SciPy 1.14
    return int((maximum_bipartite_matching(graph) < 0).sum())


class PoolLinks:
    """The links of a pool's columns at one time, by rows."""

    def __init__(self, pool: Pool) -> None:
        starts, rows = pool.matrix()
        inner = np.ones(len(rows), dtype=bool)
        inner[starts[:-1]] = False
        keys = np.unique(np.roll(rows, 1)[inner].astype(np.int64) * pool.size + rows[inner])
        self._size = pool.size
        (self._before, self._after) = np.divmod(keys, pool.size)

    def fewest_chains(self, fixed: Sequence[tuple[int, int]], banned: Sequence[tuple[int, int]]) -> int:
        """With the `fixed` links and without the `banned`. Row `size` is the outside."""
        from scipy.sparse import csr_array

        size = self._size
        (sources, targets) = np.array(fixed, dtype=np.int64).reshape(-1, 2).T
        is_free = np.ones((2, size + 1), dtype=bool)
        is_free[0, sources] = is_free[1, targets] = False
        kept = is_free[0, self._before] & is_free[1, self._after]
        for before, after in banned:
            kept &= (self._before != before) | (self._after != after)
        links = csr_array(
            (np.ones(kept.sum(), dtype=bool), (self._before[kept], self._after[kept])), (size, size)
        )
        return unmatched(links) - int((np.maximum(sources, targets) < size).sum())

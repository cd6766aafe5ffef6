"""Re-cutting: one assignment problem finds the best of all ways to deal out the pieces of many chains."""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from runcut.algorithms.reassignment import best_assignment, group_size
from runcut.algorithms.replacement import replace_if_better
from runcut_kernels import Algorithm, Chains, Search
from runcut_kernels.chains.caps import with_kind_of
from runcut_kernels.chains.links import Links
from runcut_kernels.chains.recut import recut_costs

_TOLERANCE = 1e-7
_FORBIDDEN = 1e15


class RecutSearch(Algorithm):
    """Cuts up to `size` related chains at one or two items, and deals the tails or middles out again."""

    def __init__(self, size: int, middles: float, patience: int) -> None:
        self._size = size
        self._middles = middles
        self._patience = patience
        self._links: Links | None = None

    def run(self, solution: Chains, search: Search) -> None:
        """Make rounds until `patience` in a row gain nothing."""
        if not isinstance(solution, Chains):
            raise TypeError(f"recut works on Chains, not {type(solution).__name__}")
        if not solution.rules.ordered:
            raise TypeError(
                "recut needs chains whose items are in rising order, and these may have any order"
            )
        self._learn_neighbors(solution)
        failures = 0
        while failures < self._patience and not search.stopped():
            free = solution.free_ids
            size = group_size(self._size + 1, search) - 1
            if not free or size < 1:
                break
            failures = 0 if self._round(solution, search, free, size) else failures + 1
        search.offer(solution)

    def _learn_neighbors(self, chains: Chains) -> None:
        if chains.links is not self._links:
            self._links = chains.links
            size = chains.rules.size
            graph = csr_array((np.ones(self._links.count), tuple(self._links.pairs.T)), shape=(size, size))
            self._neighbors = graph + graph.T

    def _round(self, chains: Chains, search: Search, free: list[int], size: int) -> bool:
        """Items rise with time, so a cut is an item's number."""
        random = search.random
        items = chains[random.choice(free)]
        at = random.below(len(items))
        low = items[at]
        high = chains.rules.size
        if random.uniform() < self._middles:
            high = random.choice(items[at:]) + 1
        group = free if len(free) <= size else self._related(chains, search, low, size)
        group = [*group, chains.spare]  # the empty chain lets one be cut in two
        costs = recut_costs(chains, group, low, high, search.penalties)
        costs = np.minimum(costs, _FORBIDDEN) - _TOLERANCE * np.eye(len(group))  # ties change nothing
        gained = False
        # The assignment is blind to caps, so each of its cycles is priced with them before it is made.
        for cycle in _cycles(best_assignment(costs, search).tolist()):
            gained |= _deal(chains, search, [group[index] for index in cycle], low, high)
        if gained:
            search.offer(chains)
        return gained

    def _related(self, chains: Chains, search: Search, seed: int, size: int) -> list[int]:
        """The first `size` free chains that are met on spreading out from an item along the links."""
        first = self._neighbors.indptr
        neighbors = self._neighbors.indices
        group: dict[int, None] = {}
        queue = [seed]
        seen = {seed}
        for reached, item in enumerate(queue):
            chain = chains.chain_of(item)
            if chain is not None and not chains.is_pinned(chain):
                group[chain] = None
            if len(group) == size or reached > 10 * size:
                break
            if len(queue) <= 10 * size:
                new = [
                    other for other in neighbors[first[item] : first[item + 1]].tolist() if other not in seen
                ]
                seen.update(new)
                queue += search.random.shuffled(new)
        return list(group)


def _cycles(successors: list[int]) -> Iterator[list[int]]:
    seen: set[int] = set()
    for index in range(len(successors)):
        cycle = []
        while index not in seen:
            seen.add(index)
            cycle.append(index)
            index = successors[index]
        if len(cycle) > 1:
            yield cycle


def _deal(chains: Chains, search: Search, ids: list[int], low: int, high: int) -> bool:
    """Give each chain the middle of the next, if that gains."""
    old = [chains[chain] for chain in ids]
    new = [
        own[: bisect_left(own, low)]
        + [item for item in donor if low <= item < high]
        + own[bisect_left(own, high) :]
        for own, donor in zip(old, old[1:] + old[:1], strict=True)
    ]
    kept = [with_kind_of(own, items) for own, items in zip(old, new, strict=True)]
    return replace_if_better(chains, ids, kept, search) > 0

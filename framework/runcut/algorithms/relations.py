"""Choosing chains that could gain from being solved together."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from runcut_kernels import Chains, Random

_FAINT = 0.02  # the tie between chains that no link joins
_SMOOTHINGS = 60


class Relations:
    """Two chains are tied by each link of the neighbour lists that joins them."""

    def __init__(self, chains: Chains) -> None:
        self._chains = chains
        pairs = chains.rules.carriers[chains.links.pairs]
        pairs = np.concatenate([pairs, pairs[:, ::-1]])
        self._items, self._neighbors = pairs[np.argsort(pairs[:, 0], kind="stable")].T.copy()
        self._first = np.searchsorted(self._items, np.arange(chains.rules.size + 1)).tolist()

    def group(self, items: int, busy: Collection[int], random: Random) -> list[int]:
        """Free chains with about so many items. It takes `busy` ones only when no others are left."""
        chains = self._chains
        owners = self._chains.owners
        free = self._chains.free_ids
        welcome = np.zeros(max(chains.ids) + 1)
        welcome[free] = 1
        welcome[[chain for chain in busy if chain < len(welcome)]] *= 1e-9
        ties = np.full(len(welcome), _FAINT)
        odds = welcome.copy()
        if not chains.legal:
            odds[[chain for chain in free if any(chains.score_of(chain)[1])]] *= len(free)
        group: list[int] = []
        power = 1 + random.below(3)
        while items > 0 and len(group) < len(free):
            group.append(drawn(odds, random))
            members = chains[group[-1]]
            first = self._first
            near = owners[
                np.concatenate([self._neighbors[first[item] : first[item + 1]] for item in members])
            ]
            ties += np.bincount(near[near >= 0], minlength=len(ties))
            welcome[group[-1]] = 0
            items = items - len(members)
            odds = welcome * ties * (ties if power > 1 else 1) * (ties if power > 2 else 1)
        return group

    def division(self, count: int, random: Random) -> list[list[int]]:
        """All free chains in groups of about equally many items, with few ties between the groups."""
        owners = self._chains.owners
        free = np.array(self._chains.free_ids)
        one = owners[self._items]
        other = owners[self._neighbors]
        one, other = one[(one >= 0) & (other >= 0)], other[(one >= 0) & (other >= 0)]
        sizes = np.bincount(owners[owners >= 0])
        degrees = np.maximum(np.bincount(one, minlength=len(sizes)), 1)
        # Averaging random heights over the ties leaves closely tied chains at about the same height.
        heights = np.array([random.uniform() for _ in sizes])
        for _ in range(_SMOOTHINGS):
            heights += 0.8 * (np.bincount(one, heights[other], len(sizes)) / degrees - heights)
        free = free[np.argsort(heights[free], kind="stable")]
        shares = (np.cumsum(sizes[free]) - 1) * count // sizes[free].sum()
        return [free[shares == share].tolist() for share in np.unique(shares)]

    def left_out_by_group(self, groups: list[list[int]], random: Random) -> list[list[int] | None]:
        """Each item that is left out goes to its neighbours' group, and its partner with it."""
        left_out = self._chains.left_out
        if left_out is None:
            return [None] * len(groups)
        size = self._chains.rules.size
        sources = np.array([np.isin(self._chains.owners, ids) for ids in groups], dtype=np.float64)
        pull = sources + 1e-9 * np.array([[random.uniform()] for _ in groups])
        degrees = np.maximum(np.bincount(self._items, minlength=size), 1)
        for _ in range(_SMOOTHINGS // 3):
            pull = sources + [np.bincount(self._items, own[self._neighbors], size) / degrees for own in pull]
        chosen = pull.argmax(axis=0)
        for first, second in self._chains.rules.paired_items:
            chosen[second] = chosen[first]
        return [[item for item in left_out if chosen[item] == group] for group in range(len(groups))]


def drawn(odds: NDArray[np.float64], random: Random) -> int:
    """An index, in proportion to its odds."""
    totals = np.cumsum(odds)
    return int(np.searchsorted(totals, random.uniform() * totals[-1], side="right"))

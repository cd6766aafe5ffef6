"""Items that no legal chain can hold."""

from collections.abc import Iterable

import numpy as np

from runcut.colgen.pricing import has_labels, pricing_of
from runcut.colgen.replay import broken_promise
from runcut_kernels import Chains, Random, Search

_MOST_ARCS = 20_000_000
_WIDTHS = (4, 1 << 24)


def stranded_items(chains: Chains, suspects: Iterable[int], seconds: float) -> list[int] | None:
    """Those of the suspects that are proved to be in no legal chain, whatever the caps. None if time ran out.

    Each suspect gets a dual above any chain's cost, so pricing finds a chain with one for as long as there
    is any.
    """
    rules = chains.rules
    search = Search(chains, Random(1), seconds=seconds)
    if not has_labels(rules):
        return None
    items = np.flatnonzero(rules.carriers == np.arange(rules.size))
    if not (pricing := pricing_of(rules, items.tolist(), _MOST_ARCS, search)).complete or not pricing.proves:
        return None
    reward = 1000 * max(chains.unit, *(abs(chains.score_of(chain)[0]) for chain in chains.ids), 1)
    left = np.isin(items, list(suspects))
    prices = np.zeros(rules.counters + 1)
    for width in _WIDTHS:
        while left.any() and not search.stopped():
            pricing.price(np.where(left, reward, 0.0), prices, -reward / 2, width, search)
            if not left[held := pricing.pool.matrix()[1]].any():
                break
            left[held] = False
    return None if left.any() and (search.stopped() or broken_promise(chains)) else items[left].tolist()

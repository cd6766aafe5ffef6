"""Pricing over chains of every kind, by a declaration's labels or by hand-written ones."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from runcut.colgen.matching import unmatched
from runcut_kernels import ChainRules, Declaration, Labelling, Search
from runcut_kernels.pricing.enumeration import enumerate_chains
from runcut_kernels.pricing.fixings import Fixings
from runcut_kernels.pricing.graph import Graph
from runcut_kernels.pricing.pool import Pool
from runcut_kernels.pricing.pricer import Pricer
from runcut_kernels.resources.graph import StateGraph
from runcut_kernels.resources.pricer import StatePricer
from runcut_kernels.resources.rules import Workspace

Floats = NDArray[np.float64]

# Pricing on the cores may take as much work as a round on the full graphs before the next such round, and in
# a dive twice that. Work is counted in arcs of a full graph.
_DIVING = 2
_CORE_ARC = 2
_ROW_WORK = 200
_LEAST_ARCS = 300  # for each row, below which a core does not pay
_MEMORY = 5  # full rounds after which a core drops an arc that no label took
_SLACK = 0.03  # units above the threshold, within which labels still feed a core


def has_labels(rules: ChainRules) -> bool:
    """Whether column generation can work on chains of these rules."""
    return rules.ordered and not rules.paired_items and (isinstance(rules, Declaration) or _is_by_hand(rules))


def pricing_of(
    rules: ChainRules, items: Sequence[int], most_arcs: int = 1 << 30, search: Search | None = None
) -> "Pricing":
    """The pricing of chains among some items. Raises `TypeError` where the order is free."""
    if not rules.ordered:
        raise TypeError("labels need chains whose items are in rising order, and these may have any order")
    if isinstance(rules, Declaration) and not _is_by_hand(rules):
        return _Declared(rules, items, most_arcs, search)
    return _ByHand(rules, items, most_arcs)


def labellings_of(rules: ChainRules) -> Sequence[Labelling] | None:
    """The hand-written labellings, one for each kind of chain, or None if the labels are declared."""
    if not _is_by_hand(rules) and isinstance(rules, Declaration):
        return None
    given = rules.labelling()
    labellings = list(given) if isinstance(given, list | tuple) else [given]
    if not labellings or not all(isinstance(labelling, Labelling) for labelling in labellings):
        raise TypeError(f"{type(rules).__name__}.labelling must return a Labelling, or a list of them")
    return labellings


def _is_by_hand(rules: ChainRules) -> bool:
    """A declaration may have labels by hand for some of its settings, and return None for the others."""
    if type(rules).labelling is ChainRules.labelling:
        return False
    return not isinstance(rules, Declaration) or rules.labelling() is not None


def _priced_kinds(rules: ChainRules) -> int:
    return 1 if rules.kinds_are_variants else rules.kinds


class Pricing:
    """Finds chains of low reduced cost, kind by kind, and adds them to `pool`.

    After `price`, `found` is the lowest reduced cost that was found. If the pricing `proves`, no chain is
    below `lowest`. It is not `complete`, and of no use, if its graphs would have too many arcs or the search
    stopped first.
    """

    def __init__(self, rules: ChainRules, items: Sequence[int]) -> None:
        self.pool = Pool(rules, items)
        self.graphs: list[Graph | StateGraph] = []
        self.complete = True
        self.proves = False
        self.lowest = self.found = -math.inf

    def restrict(self, fixings: Fixings, tighter: bool = False) -> None:
        """Keep to chains that the fixings allow. `tighter`: they only add to the last."""
        for graph in self.graphs:
            graph.restrict(fixings, tighter)
        self.pool.restrict(fixings)

    def price(self, duals: Floats, prices: Floats, threshold: float, width: int, search: Search) -> None:
        """Look for chains whose cost, less their duals and plus their counts at `prices`, is below a
        threshold.
        """
        raise NotImplementedError

    def price_quickly(
        self, duals: Floats, prices: Floats, threshold: float, width: int, search: Search, enough: float
    ) -> None:
        """As `price`, but it may keep to the arcs that lately served, while those gain more than `enough`."""
        self.price(duals, prices, threshold, width, search)

    def list(self, duals: Floats, prices: Floats, threshold: float, most: int, search: Search) -> Pool | None:
        """A new pool of all such chains. None if there are over `most`, or the budget ran out."""
        raise NotImplementedError

    def fewest_chains(self) -> int:
        """A bound on the number of chains, from the links that they can have."""
        size = self.pool.size
        if size * size > 64 * sum(graph.arc_count for graph in self.graphs) + 1_000_000:
            return 1
        linked = np.zeros((size + 1, size + 1), dtype=np.uint8)
        for graph in self.graphs:
            graph.mark_links(linked)
        return unmatched(linked[:size, :size])

    def _take(self, graph: Graph | StateGraph) -> bool:
        self.graphs.append(graph)
        self.complete = graph.complete
        return graph.complete

    def _room(self, most_arcs: int) -> int:
        return most_arcs - sum(graph.arc_count for graph in self.graphs)


class _ByHand(Pricing):
    def __init__(self, rules: ChainRules, items: Sequence[int], most_arcs: int) -> None:
        super().__init__(rules, items)
        labellings = labellings_of(rules) or ()
        kinds = {labelling.kind for labelling in labellings}
        self.proves = len(kinds) == _priced_kinds(rules) and all(labelling.proves for labelling in labellings)
        self._pricers: list[tuple[Graph, Pricer]] = []
        for labelling in labellings:
            if not self._take(graph := Graph(labelling, items, self._room(most_arcs))):
                break
            self._pricers.append((graph, Pricer(graph, self.pool)))

        self._cores: list[tuple[Graph, Pricer]] = []
        self._fixings = Fixings(self.pool.size)
        self._tighter = False
        self._is_behind = False
        self._core_work = 0

    def restrict(self, fixings: Fixings, tighter: bool = False) -> None:
        """The full graphs follow only when they are next used."""
        self._tighter = tighter and (self._tighter or not self._is_behind)
        self._fixings = fixings
        self._is_behind = True
        for core, _ in self._cores:
            core.restrict(fixings, tighter)
        self.pool.restrict(fixings)

    def price(
        self, duals: Floats, prices: Floats, threshold: float, width: int, search: Search, slack: float = 0
    ) -> None:
        if self._is_behind:
            for graph in self.graphs:
                graph.restrict(self._fixings, self._tighter)
        self._is_behind = False
        self._core_work = 0
        for _, pricer in self._pricers:
            pricer.price(duals, prices, threshold, width, search, slack)
        self.found = min(pricer.found for _, pricer in self._pricers)
        self.lowest = min(pricer.lowest for _, pricer in self._pricers) if prices.min() >= 0 else -math.inf

    def price_quickly(
        self, duals: Floats, prices: Floats, threshold: float, width: int, search: Search, enough: float
    ) -> None:
        full = sum(graph.open_count for graph, _ in self._pricers)
        if self._cores and self._core_work < full * (1 if self._fixings.is_empty else _DIVING):
            for core, pricer in self._cores:
                pricer.price(duals, prices, threshold, width, search)
                self._core_work += _CORE_ARC * core.open_count + _ROW_WORK * core.size
            self.found = min(pricer.found for _, pricer in self._cores)
            self.lowest = -math.inf
            if self.found < threshold - enough or not self._fixings.is_empty:
                return
        feeds = bool(self._cores) or full > _LEAST_ARCS * self.pool.size
        self.price(duals, prices, threshold, width, search, _SLACK * self.pool.rules.unit * feeds)
        if feeds and self.lowest > -math.inf:
            if not self._cores:
                cores = [Graph(own.labelling, own.items, of=own) for own, _ in self._pricers]
                self._cores = [(core, Pricer(core, self.pool)) for core in cores]
            for (_, pricer), (core, _) in zip(self._pricers, self._cores, strict=True):
                pricer.feed(core, _MEMORY * self._fixings.is_empty)
                core.restrict(self._fixings)

    def list(self, duals: Floats, prices: Floats, threshold: float, most: int, search: Search) -> Pool | None:
        for graph in self.graphs:
            graph.restrict(self._fixings)
        pool = Pool(self.pool.rules, self.pool.items)
        is_whole = prices.min() >= 0 and all(
            enumerate_chains(
                graph,
                pool,
                search,
                most=most + 1,
                duals=duals,
                tally_price=prices[graph.labelling.counter],
                threshold=threshold,
            )
            for graph, _ in self._pricers
        )
        return pool if is_whole else None


class _Declared(Pricing):
    def __init__(
        self, rules: Declaration, items: Sequence[int], most_arcs: int, search: Search | None
    ) -> None:
        super().__init__(rules, items)
        self.proves = rules.only_adds or not rules.is_mixed
        self._space = Workspace(rules, 256 * len(items))
        self._pricers: list[tuple[StateGraph, StatePricer]] = []
        for kind in range(_priced_kinds(rules)):
            if not self._take(
                graph := StateGraph(
                    rules, items, kind, self._room(most_arcs), search.stopped if search else None
                )
            ):
                break
            self._pricers.append((graph, StatePricer(graph, self.pool, self._space)))
            self._pricers[-1][1].closings = 2 if _priced_kinds(rules) == 1 else 1

    def price(self, duals: Floats, prices: Floats, threshold: float, width: int, search: Search) -> None:
        for _, pricer in self._pricers:
            pricer.price(duals, prices, threshold, width, search)
        self.found = min(pricer.found for _, pricer in self._pricers)
        self.lowest = min(pricer.lowest for _, pricer in self._pricers)

    def list(self, duals: Floats, prices: Floats, threshold: float, most: int, search: Search) -> Pool | None:
        pool = Pool(self.pool.rules, self.pool.items)
        for graph, _ in self._pricers:
            lister = StatePricer(graph, pool, self._space)
            if not lister.list_all(duals, prices, threshold, most, search):
                return None
        return pool

"""Keeping the cap on depot stays: a price on each stay that makes the cheapest flow just meet it."""

from collections.abc import Callable

import numpy as np

from runcut_vehicle_crew.blocks.flow.graph import Graph
from runcut_vehicle_crew.blocks.flow.links import NONE, Links, Longs
from runcut_vehicle_crew.blocks.flow.remainder import search_remainder

_ROUNDING = 1e-11  # a gap of this share of the cost comes from prices being whole numbers


class CapSearch:
    """A Lagrangian search for the cheapest blocks with at most `cap` depot stays.

    `best` is always legal, and `bound`, once there is one, always proved.
    """

    def __init__(self, graph: Graph, cap: int, should_stop: Callable[[], bool]) -> None:
        self.graph = graph
        self.links = graph.links
        self.cap = cap
        self.should_stop = should_stop
        self.best = self.links.fixed
        self.cost = self.links.total(self.links.fixed)
        self.bound: int | None = None

    def run(self) -> None:
        """Search the price of a stay, and close what gap is left in SCIP."""
        links = self.links
        over = self._cheapest(0)
        if over is None or self._closed():
            return
        within = self.best
        tried = {0}
        while True:
            # The price at which the two solutions on either side of the cap cost the same.
            rise = links.total(within) - links.total(over)
            price = max(0, -(-rise // (len(links.stays(over)) - len(links.stays(within)))))
            if price in tried:
                break
            tried.add(price)
            found = self._cheapest(price)
            if found is None or self._closed():
                return
            if len(links.stays(found)) > self.cap:
                over = found
            else:
                within = found
            self._offer(_blended(links, within, over, self.cap))
            if self._closed():
                return
        better, bound = search_remainder(self.graph, self.cap, self.cost, self.should_stop)
        if better is not None:
            self._offer(better)
        self._raise_bound(bound)

    def _cheapest(self, price: int) -> Longs | None:
        """The cheapest blocks with no cap but this price on a stay, or None if stopped."""
        finished = self.graph.solve(price, self.should_stop)
        successors = self.graph.successors(self.graph.network.flows())
        self._offer(successors)
        if self.graph.floor is not None:
            self._raise_bound(self.graph.floor - price * self.cap)
        return successors if finished else None

    def _offer(self, successors: Longs) -> None:
        """Stays over the cap are cut, the least useful first."""
        stays = self.links.stays(successors)
        if (excess := len(stays) - self.cap) > 0:
            stays = stays[self.links.gives[stays]]
            successors = successors.copy()
            order = np.argsort(self.links.savings(stays, successors[stays]), kind="stable")
            successors[stays[order[:excess]]] = NONE
        if (cost := self.links.total(successors)) < self.cost:
            self.best = successors
            self.cost = cost

    def _raise_bound(self, bound: int) -> None:
        bound = min(self.links.rounded_up(bound), self.cost)
        self.bound = bound if self.bound is None else max(bound, self.bound)

    def _closed(self) -> bool:
        return self.bound is not None and self.cost - self.bound <= _ROUNDING * abs(self.cost)


def _blended(links: Links, within: Longs, over: Longs, cap: int) -> Longs:
    """The two differ by exchanges that are independent: take from `over` those that save most a stay."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count = links.count
    trips = np.arange(links.count)
    first = np.tile(trips, 2)
    second = np.concatenate([within, over])
    ends = first[second != NONE], count + second[second != NONE]
    exchange = connected_components(coo_array((np.ones(len(ends[0])), ends), (2 * count, 2 * count)))[1][
        :count
    ]
    gains, stays = np.zeros((2, 2 * count), dtype=np.int64)
    for sign, successors in ((-1, within), (1, over)):
        linked = trips[successors != NONE]
        np.add.at(gains, exchange[linked], sign * links.savings(linked, successors[linked]))
        np.add.at(stays, exchange[links.stays(successors)], sign)
    taken = (gains >= 0) & (stays <= 0)
    room = cap - len(links.stays(within)) - stays[taken].sum()
    useful = np.flatnonzero((gains > 0) & (stays > 0))
    for number in useful[np.lexsort((-stays[useful], -gains[useful] // stays[useful]))]:
        if stays[number] <= room:
            taken[number] = True
            room = room - stays[number]
    return np.where(taken[exchange], over, within)

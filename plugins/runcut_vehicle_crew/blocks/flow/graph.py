"""Blocks as a flow of buses, on a graph that holds only the links that have been worth having."""

from collections.abc import Callable

import numpy as np

from runcut_kernels import Network
from runcut_vehicle_crew.blocks.flow.links import NONE, Departures, Links, Longs
from runcut_vehicle_crew.blocks.flow.pricing import Pricer

_LINKS_PER_ROUND = 3
_FIRST_LINKS = 3


class Graph:
    """The network whose flows are blocks.

    With n trips, node i gives the bus that ends trip i, and node n + j takes the bus for trip j.

    The root buys and retires buses. The other nodes form timelines at the depot, one node for each pull-out,
    and carry all the long visits there: one timeline for any bus and, if changing route costs, one a route.
    """

    def __init__(self, links: Links) -> None:
        self.links = links
        instance = links.instance
        capped = instance.depot_stay_cap is not None
        self._ready = links.depot_ready(instance.rules.depot_stay if capped else 0)
        self.pricer = Pricer(links, self._ready)
        timelines = []
        if links.vehicle > links.route_change:
            timelines.append((np.zeros_like(instance.route), links.route_change))
        if links.vehicle and links.route_change:
            timelines.append((instance.route, 0))
        unused = np.full(len(timelines) * links.count, links.vehicle + 1)
        self.supplies = np.concatenate([1 * links.gives, -1 * links.takes, np.zeros_like(unused)])
        self.network = Network(self.supplies, np.concatenate([links.back_cost, links.opening, unused]))
        self.is_stay = np.zeros(len(self.supplies), dtype=bool)
        """For each arc."""
        self.stay_cost = 0
        self.floor: int | None = None
        """Proved for the last solve: no blocks cost less, with `stay_cost` added for each stay."""
        for number, (keys, fee) in enumerate(timelines):
            self._add_timelines((2 + number) * links.count, keys, fee)
        self._add_likely_links()
        self.add_links(*np.divmod(links.preferred, links.count))
        self._offset = links.total(links.fixed) - int(self.network.costs @ self.network.flows())
        self._fixed_stays = len(links.stays(links.fixed))

    def solve(self, stay_cost: int, should_stop: Callable[[], bool]) -> bool:
        """Whether the flow became optimal over all links, each depot stay costing `stay_cost` more."""
        self.network.set_costs(self.network.costs + (stay_cost - self.stay_cost) * self.is_stay)
        self.stay_cost = stay_cost
        self.floor = None
        while self.network.solve(should_stop):
            first, second = self.links_below(0, _LINKS_PER_ROUND)
            # Each trip has one link at most, so it can gain no more than its lowest reduced cost.
            floor = int(self.network.costs @ self.network.flows()) + sum(self.pricer.lowest.tolist())
            floor += self._offset + stay_cost * self._fixed_stays
            self.floor = floor if self.floor is None else max(floor, self.floor)
            if not first.size:
                return True
            self.add_links(first, second)
        return False

    def links_below(self, threshold: int, width: int, for_crews: bool = False) -> tuple[Longs, Longs]:
        """Up to `width` links from each trip whose reduced cost is below the threshold, as two
        arrays of trips.
        """
        potentials = self.links.hiding_fixed(self.network.potentials)
        return self.pricer.below(threshold, potentials, self.stay_cost, width, for_crews)

    def add_links(self, first: Longs, second: Longs) -> None:
        """Add an arc for each of these pairs of trips that a bus can run."""
        legal, cost, stay = self.links.price(first, second)
        legal &= self.links.gives[first] & self.links.takes[second]
        self._add(first[legal], self.links.count + second[legal], cost[legal], stay[legal])

    def reduced_costs(self) -> Longs:
        """The reduced cost of each arc."""
        network = self.network
        return network.costs + network.potentials[network.tails] - network.potentials[network.heads]

    def successors(self, flows: Longs) -> Longs:
        """Each trip's next trip under these flows, or NONE."""
        count = self.links.count
        root = len(self.supplies)
        tails = self.network.tails[flows > 0]
        heads = self.network.heads[flows > 0]
        amounts = flows[flows > 0]
        successors = np.append(self.links.fixed, NONE)  # the spare cell takes buses that come from the root
        takes = (count <= heads) & (heads < 2 * count)
        direct = takes & (tails < count)
        successors[tails[direct]] = heads[direct] - count
        # At the depot, the first bus in is the first out.
        enters = np.flatnonzero(((tails < count) | (tails == root)) & (2 * count <= heads) & (heads < root))
        enters = np.repeat(enters, amounts[enters])
        leaves = np.flatnonzero(takes & (2 * count <= tails) & (tails < root))
        buses = np.minimum(tails[enters[np.argsort(heads[enters], kind="stable")]], count)
        successors[buses] = heads[leaves[np.argsort(tails[leaves], kind="stable")]] - count
        return successors[:count]

    def _add(self, tails: Longs, heads: Longs, costs: Longs | int, stay: np.ndarray | bool) -> None:
        self.network.add_arcs(tails, heads, costs + self.stay_cost * stay)
        self.is_stay = np.concatenate([self.is_stay, np.broadcast_to(stay, len(tails))])

    def _add_timelines(self, base: int, keys: np.ndarray, fee: int) -> None:
        links = self.links
        pull_outs = Departures(keys, links.out_time)
        trips = pull_outs.trips
        nodes = base + np.arange(links.count)
        waits = nodes[:-1][np.diff(pull_outs.keys) == 0]
        self._add(waits, waits + 1, 0, False)
        free = links.takes[trips]
        self._add(nodes[free], links.count + trips[free], links.out_cost[trips[free]], False)
        buses, position = pull_outs.find(keys, self._ready)
        buses, position = buses[links.gives[buses]], position[links.gives[buses]]
        self._add(buses, base + position, links.back_cost[buses] + fee, True)

    def _add_likely_links(self) -> None:
        """From each trip to the next few that leave where it ends, on any route and on its own."""
        instance = self.links.instance
        count = self.links.count
        free = instance.end + instance.recovery
        pairs = []
        for route in (0, instance.route.astype(np.int64) * len(instance.travel)):
            departures = Departures(route + instance.origin, instance.start)
            for skip in range(_FIRST_LINKS):
                first, position = departures.find(route + instance.destination, free, skip)
                pairs.append(first * count + departures.trips[position])
        self.add_links(*np.divmod(np.unique(np.concatenate(pairs)), count))

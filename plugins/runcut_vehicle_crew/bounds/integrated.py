"""The LP over relaxed duties with the blocks still open."""

import math
from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

from runcut_kernels import Random
from runcut_vehicle_crew.bounds.model import Model, Size
from runcut_vehicle_crew.bounds.network import NEVER, Floats, Ints
from runcut_vehicle_crew.bounds.open_blocks import BusLinks, DepotNetwork, Rows
from runcut_vehicle_crew.bounds.pricing import RelaxedPricing
from runcut_vehicle_crew.bounds.relaxation import kept_breaks
from runcut_vehicle_crew.model.floor import surely_under_way
from runcut_vehicle_crew.model.instance import Instance

_BUSY = 0.85  # of the most trips under way: the times at which buses are counted
_COUNT_EVERY = 20  # minutes
_MOST_COUNTS = 16
_LINKS_PER_TRIP = 3

Link = tuple[int, int]


class Integrated(Model):
    """Buses and duties together, after Freling, Huisman and Wagelmans (2003).

    A duty covers a trip's first row with a pull-out, its last with a pull-in, and both of two trips if it
    stays on the bus between them. Otherwise a column of its own links the two trips. So the duals of those
    rows are the prices of the links that both halves share. The buses that are out at the busiest times are
    at most those paid for.

    Args:
        instance: The timetable and its rules. No trip may shift.
        crew_cost: A guess of what all duties cost, with their weight.
        fewest_buses: A number of buses that no schedule is below.
        step: The minutes of a cell.
        random: Orders the solver's sweeps.
        cautious: Whether it leaves out what it cannot judge, so that nearly all its duties are legal. Its
            `bound` then proves nothing.
    """

    def __init__(
        self,
        instance: Instance,
        crew_cost: float,
        fewest_buses: int,
        step: int,
        random: Random,
        cautious: bool = False,
    ) -> None:
        rules = instance.rules
        self._instance = instance
        self.rows = rows = Rows(instance)
        self._links = BusLinks(instance)
        self._longest_gaps = self._links.longest_free_gaps(cautious)
        self._departures = [
            np.flatnonzero(self._links.start_class == own) for own in range(len(self._links.there))
        ]
        self._vehicle = rules.vehicle_weight * min(
            rules.vehicle if kind.cost is None else kind.cost for kind in instance.kinds
        )
        km_costs = np.where(instance.allowed, [kind.km_cost for kind in instance.kinds], np.inf).min(axis=1)
        self._fixed = self._vehicle * fewest_buses + rules.vehicle_weight * float(km_costs @ instance.km)
        breaks = kept_breaks(rules, cautious)
        if breaks.on_bus and not cautious:  # A break may begin before the recovery ends.
            breaks = breaks._replace(stretch=breaks.stretch + int(instance.recovery.max()))
        times = _busiest(instance)
        pricings = []
        self._out: list[Any] = []
        for depot in instance.depot_places.tolist():
            own = DepotNetwork(instance, depot, self._links, breaks, step, cautious)
            out = np.zeros((len(own.nodes), len(times)), dtype=np.float32)
            out[own.numbers("pull-outs")] = own.nodes["start"][own.numbers("pull-outs"), None] <= times
            out[own.numbers("pull-ins")] = -1.0 * (own.nodes["end"][own.numbers("pull-ins"), None] <= times)
            self._out.append(out)
            pricings.append(
                RelaxedPricing(instance, own.network(), breaks, rules.crew_weight, step, cautious)
            )
        prices = np.zeros(len(times))
        prices[0] = self._vehicle
        duals = np.zeros(rows.count + 1)
        duals[own.nodes["row"][out.any(axis=1)]] = (out @ prices)[out.any(axis=1)]
        lengths = np.maximum(instance.stretches.end - instance.stretches.start, 1)
        duals[rows.driven] = crew_cost * lengths / lengths.sum()
        super().__init__(
            instance,
            pricings,
            duals[:-1],
            np.full(len(times), fewest_buses),
            prices,
            rules.crew_weight,
            random,
        )
        self.master.add(
            [0, 0], [], [self._vehicle], np.r_[np.zeros(self._own_counters), -np.ones(len(times))]
        )

    @staticmethod
    def size(instance: Instance, cautious: bool = False) -> Size:
        """Its size."""
        rows = len(instance.stretches.trip) + 2 * len(instance.start)
        nodes = (rows + len(instance.start) * (2 + (instance.rules.unattended == 0))) * len(
            instance.depot_places
        )
        return Size.of(instance, rows, nodes, len(instance.travel), cautious)

    @property
    def objective(self) -> float:
        """About the least cost over the columns so far."""
        return self.master.objective + self._fixed

    def round(self) -> None:
        """Price once, and solve the master."""
        duals = self.master.duals
        duals[self.rows.goes] += np.minimum(self._add_links(duals), 0)  # Then no link is below zero.
        self._add_duties(duals, self._out, 3 * len(self.rows.driven) // 2 + 200)
        more_buses = min(self._vehicle - self.master.prices[self._own_counters :].sum(), 0) * len(
            self.rows.goes
        )
        self._prove(math.fsum(duals) + self._fixed + more_buses, self._fixed)
        self.master.solve(self.gain)

    def links(self) -> dict[Link, float]:
        """How much of each link between two trips the LP takes."""
        flows = defaultdict[Link, float](float)
        for rows, value in self.master.used():
            for link in self.links_of(rows):
                flows[link] += value
        return flows

    def links_of(self, rows: list[int]) -> list[Link]:
        """The pairs of trips that a column gives one bus, be it by way of the depot."""
        trips = self.rows.trip[rows].tolist()
        pairs = zip(pairwise(rows), pairwise(trips), strict=True)
        return [
            link
            for (one, other), link in pairs
            if (one, other) == (self.rows.goes[link[0]], self.rows.comes[link[1]])
        ]

    def _add_links(self, duals: Floats) -> Floats:
        """Add the best links with no crew from each trip, and return the lowest reduced cost among them."""
        instance = self._instance
        links = self._links
        trips = np.arange(len(instance.start))
        found = []
        for start_class, own in enumerate(self._departures):
            minutes = links.minutes[links.end_class, start_class]
            starts = instance.start[own]
            first = np.searchsorted(starts, instance.end + minutes + instance.recovery)
            end = np.searchsorted(
                starts, instance.end + self._longest_gaps[links.end_class, start_class], "right"
            )
            worth = np.r_[duals[self.rows.comes[own]], -np.inf]
            best = _highest(worth, np.maximum(first, np.searchsorted(own, trips, "right")), end)
            cost = np.where(minutes < NEVER, links.costs[links.end_class, start_class], np.inf)
            found.append((cost - worth[best] - duals[self.rows.goes], np.r_[own, 0][best], cost))
        reduced, after, cost = (np.array(own) for own in zip(*found, strict=True))
        line = np.argsort(reduced, axis=0, kind="stable")[:_LINKS_PER_TRIP]
        wanted = reduced[line, trips] < 0
        line = line[wanted]
        before = np.broadcast_to(trips, wanted.shape)[wanted]
        rows = np.column_stack([self.rows.goes[before], self.rows.comes[after[line, before]]])
        self.master.add(
            2 * np.arange(len(rows) + 1), rows, cost[line, before], np.zeros((len(rows), len(self._limits)))
        )
        return reduced.min(axis=0)


def _busiest(instance: Instance) -> Ints:
    """Some times at which nearly the most trips are under way."""
    starts, trips = surely_under_way(instance)
    times: list[int] = []
    for at in np.argsort(-trips, kind="stable").tolist():
        if trips[at] < _BUSY * trips.max() or len(times) == _MOST_COUNTS:
            break
        if all(abs(starts[at] - time) >= _COUNT_EVERY for time in times):
            times.append(int(starts[at]))
    return np.array(times)


def _highest(values: Floats, firsts: Ints, ends: Ints) -> Ints:
    """For each range of the values, the place of its highest. An empty one gets the last place of all."""
    found = np.full(len(firsts), len(values) - 1)
    best = np.arange(len(values))
    span = 1
    while (wide := np.flatnonzero(ends - firsts >= span)).size:
        left = best[firsts[wide]]
        right = best[ends[wide] - span]
        found[wide] = np.where(values[left] >= values[right], left, right)
        best = np.where(values[best[:-span]] >= values[best[span:]], best[:-span], best[span:])
        span *= 2
    return found

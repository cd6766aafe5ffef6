"""The LP over relaxed duties with the blocks still open."""

import math
from collections import defaultdict
from itertools import pairwise

import numpy as np

from runcut_kernels import Random
from runcut_vehicle_crew.floor import under_way
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.relaxed.model import Model, Size, handovers, hours_costs
from runcut_vehicle_crew.relaxed.pricing import NEVER, Floats, Ints, Network, RelaxedPricing, ways

_CHANGE, _STAY = 0, 1  # families of links: the crew changes bus, or stays on it
_COMES, _DRIVEN, _GOES = 0, 1, 2  # a trip's three rows, and its nodes: pull-out, itself and pull-in
_BUSY = 0.85  # of the most trips under way: the times at which buses are counted
_COUNT_EVERY = 20  # minutes
_MOST_COUNTS = 16
_PLACES_PER_TRIP = 3

Link = tuple[int, int]


class Integrated(Model):
    """Buses and duties together, after Freling, Huisman and Wagelmans (2003).

    A trip has three rows: a bus must come to it, a crew must drive it, and the bus must go on. A duty covers
    the first with a pull-out, the last with a pull-in, and both of two trips if it stays on the bus between
    them. Otherwise a column of its own links the two trips. So the duals of those rows are the prices of the
    links that both halves share. The buses that are out at the busiest times are at most those paid for.

    A `cautious` model leaves out what it cannot judge, so that nearly all its duties are legal. Its `bound`
    proves nothing.
    """

    def __init__(
        self, instance: Instance, crew_cost: float, grain: int, random: Random, cautious: bool = False
    ) -> None:
        rules, count = instance.rules, len(instance.start)
        self._instance, self._vehicle = instance, rules.vehicle_weight * rules.vehicle
        # With no crew on board, an empty run would make some task longer than the model knows.
        usable = instance.travel == 0 if cautious else instance.travel >= 0
        self._link_costs = np.where(usable, _run_costs(instance), np.inf)
        network = _network(instance, cautious)
        times, (starts, ends) = _busiest(instance), network.nodes[:, :2].T
        self._out = np.zeros((3 * count, len(times)))
        self._out[_COMES::3] = starts[_COMES::3, None] <= times
        self._out[_GOES::3] = -1.0 * (ends[_GOES::3, None] <= times)
        lengths, prices = np.maximum(instance.end - instance.start, 1), np.zeros(len(times))
        prices[0] = self._vehicle
        duals = self._out @ prices
        duals[_DRIVEN::3] = crew_cost * lengths / lengths.sum()
        pricing = RelaxedPricing(instance, network, grain, cautious)
        super().__init__(instance, pricing, duals, prices, rules.crew_weight, random)
        self.master.add([0, 0], [], [self._vehicle], np.r_[np.zeros(len(self._caps)), -np.ones(len(times))])
        self._departures = [np.flatnonzero(instance.origin == place) for place in np.unique(instance.origin)]

    @staticmethod
    def size(instance: Instance) -> Size:
        """Its size."""
        return Size(len(instance.start), 3 * len(instance.start), 2 * (len(instance.travel) + 1))

    def round(self, upper: float) -> None:
        """Price once, and solve the master."""
        duals, prices = self.master.duals, self.master.prices[len(self._caps) :]
        duals[_GOES::3] += np.minimum(self._price_links(duals), 0)  # so that no link is below zero
        leaving, entering = np.zeros((2, 2, len(duals)))
        leaving[_STAY, _DRIVEN::3], entering[_STAY, _DRIVEN::3] = -duals[_GOES::3], -duals[_COMES::3]
        duties, counts = self._price(self._out @ prices - duals, leaving, entering, len(duals) // 3 + 200)
        buses = min(upper / self._vehicle if self._vehicle else math.inf, len(duals) // 3)
        self._prove(math.fsum(duals) + buses * min(self._vehicle - prices.sum(), 0), duties.lowest, upper)
        stays = duties.families == _STAY
        steps = np.column_stack([np.roll(duties.nodes, 1) + 1, duties.nodes - 1, duties.nodes])
        kept = np.column_stack([stays, stays, np.ones_like(stays)])
        starts = np.r_[0, kept.sum(axis=1).cumsum()][duties.starts]
        out = np.add.reduceat(self._out[duties.nodes], duties.starts[:-1]) if len(steps) else self._out[:0]
        self.master.add(starts, steps[kept], duties.costs, np.column_stack([counts, out]))
        self.master.solve(self.gain)

    def duties(self) -> list[tuple[list[int], float]]:
        """The rows of each duty that the LP takes, and how much of it."""
        return [(rows, value) for rows, value in self.master.used() if trips_of(rows)]

    def links(self) -> dict[Link, float]:
        """How much of each link between two trips the LP takes."""
        flows = defaultdict[Link, float](float)
        for rows, value in self.master.used():
            for link in links_of(rows):
                flows[link] += value
        return flows

    def _price_links(self, duals: Floats) -> Floats:
        """Add the best links from each trip, and return the lowest reduced cost among them."""
        instance, trips, found = self._instance, np.arange(len(duals) // 3), []
        for own in self._departures:
            place, worth = instance.origin[own[0]], np.r_[duals[3 * own + _COMES], -np.inf]
            there, starts = instance.end + instance.travel[instance.destination, place], instance.start[own]
            first = np.searchsorted(starts, there + instance.rules.min_layover)
            end = np.searchsorted(starts, there + instance.rules.max_layover, "right")
            best = _highest(worth, np.maximum(first, np.searchsorted(own, trips, "right")), end)
            cost = self._link_costs[instance.destination, place]
            found.append((cost - worth[best] - duals[_GOES::3], np.r_[own, 0][best], cost))
        reduced, after, cost = (np.array(own) for own in zip(*found, strict=True))
        line = np.argsort(reduced, axis=0, kind="stable")[:_PLACES_PER_TRIP]
        wanted = reduced[line, trips] < 0
        line, before = line[wanted], np.broadcast_to(trips, wanted.shape)[wanted]
        rows = np.column_stack([3 * before + _GOES, 3 * after[line, before] + _COMES])
        counts = np.zeros((len(rows), len(self._limits)))
        self.master.add(2 * np.arange(len(rows) + 1), rows, cost[line, before], counts)
        return reduced.min(axis=0)


def trips_of(rows: list[int]) -> list[int]:
    """The trips that a column drives."""
    return [row // 3 for row in rows if row % 3 == _DRIVEN]


def links_of(rows: list[int]) -> list[Link]:
    """The pairs of trips that a column gives one bus, be it by way of the depot."""
    return [
        (one // 3, other // 3) for one, other in pairwise(rows) if (one % 3, other % 3) == (_GOES, _COMES)
    ]


def _network(instance: Instance, cautious: bool) -> Network:
    rules, weight, count = instance.rules, instance.rules.crew_weight, len(instance.start)
    nodes, idle = _nodes(instance), rules.idle if cautious else 0
    own = np.zeros((count, 3))
    own[:, _COMES] = _run_costs(instance)[instance.depot, instance.origin]
    own[:, _GOES] = _run_costs(instance)[instance.destination, instance.depot]
    # A split is charged a change of bus, unless a bus could wait so long in the street. A crew that pulls
    # in gets that back, since it may take the same bus out.
    rejoin = weight * rules.vehicle_change * (rules.max_layover < rules.split_gap)
    relief = np.where(instance.relief[instance.origin] > 0, 0, np.inf)

    def each(pull_out: float, trip: float | Floats, pull_in: float) -> Floats:
        return np.column_stack([np.broadcast_to(own, count) for own in (pull_out, trip, pull_in)]).ravel()

    return Network(
        nodes=nodes,
        ways=_ways(instance, cautious),
        own=own.ravel() - weight * idle * (nodes[:, 1] - nodes[:, 0]),
        opening=each(0, relief, np.inf),
        closing=each(np.inf, 0, 0 if cautious else -rejoin),
        leaving=np.array([each(np.inf, 0, 0), each(np.inf, 0, np.inf)]),
        entering=np.array([each(0, relief, np.inf), each(np.inf, 0, np.inf)]),
        hours=weight * hours_costs(instance, idle),
        split=weight * rules.split + rejoin,
    )


def _nodes(instance: Instance) -> Ints:
    """The depot of pull-outs and pull-ins is a place of its own, the last."""
    start, end, origin, destination = instance.start, instance.end, instance.origin, instance.destination
    out, back = instance.travel[instance.depot, origin], instance.travel[destination, instance.depot]
    yard, number = np.full(len(start), len(instance.travel)), 3 * np.arange(len(start))
    nodes = [
        [start - out, start, yard, origin, np.full(len(start), -1)],
        [start, end, origin, destination, number + _COMES],
        [end, end + back, destination, yard, number + _DRIVEN],
    ]
    return np.array(nodes).transpose(2, 0, 1).reshape(-1, 5)


def _ways(instance: Instance, cautious: bool) -> Ints:
    rules, yard = instance.rules, len(instance.travel)
    walks, drives = handovers(instance), np.where(instance.travel >= 0, instance.travel, NEVER)
    places = [*range(yard), instance.depot]
    minutes = walks[places][:, places]
    change = np.full(minutes.shape, rules.vehicle_change, dtype=float)
    rests = np.pad(drives, (0, 1)) + rules.break_length
    if cautious:
        waits, may_break = (
            minutes + max(rules.change),
            (instance.breaks[:, None] | instance.breaks)[places][:, places],
        )
        change += rules.place_change * np.not_equal.outer(places, places)
        change_rests = np.where(may_break, minutes + rules.break_length, NEVER)
        rests[(rests > rules.break_length) | ~may_break] = NEVER
    else:
        for place in range(yard):  # a crew may drive its bus's empty run before it changes
            minutes[place] = np.minimum(minutes[place], (drives[place, :, None] + walks).min(axis=0)[places])
        waits, change_rests = minutes + min(rules.change), minutes + rules.break_length
        change[yard, yard] = waits[yard, yard] = 0  # it may be the same bus
    stays = np.pad(drives + rules.min_layover, (0, 1), constant_values=NEVER)
    return np.array(
        [
            ways(waits, change_rests, rules.crew_weight * change),
            ways(stays, rests, np.pad(_run_costs(instance), (0, 1))),
        ]
    )


def _run_costs(instance: Instance) -> Floats:
    """Of an empty run from place to place."""
    return instance.rules.vehicle_weight * instance.deadhead_costs[instance.travel.clip(0)]


def _busiest(instance: Instance) -> Ints:
    """Some times at which nearly the most trips are under way."""
    starts, trips = under_way(instance)
    times: list[int] = []
    for at in np.argsort(-trips, kind="stable").tolist():
        if trips[at] < _BUSY * trips.max() or len(times) == _MOST_COUNTS:
            break
        if all(abs(starts[at] - time) >= _COUNT_EVERY for time in times):
            times.append(int(starts[at]))
    return np.array(times)


def _highest(values: Floats, firsts: Ints, ends: Ints) -> Ints:
    """For each range of the values, the place of its highest. An empty one gets the last place of all."""
    found, best, span = np.full(len(firsts), len(values) - 1), np.arange(len(values)), 1
    while (wide := np.flatnonzero(ends - firsts >= span)).size:
        left, right = best[firsts[wide]], best[ends[wide] - span]
        found[wide] = np.where(values[left] >= values[right], left, right)
        best = np.where(values[best[:-span]] >= values[best[span:]], best[:-span], best[span:])
        span *= 2
    return found

"""A flow in which a bus may change its kind at each trip, at a price (after Kokott and Löbel, 1996).

Buses that keep their kind pay no multipliers in all, so any multipliers give a bound. The volume algorithm
(Barahona and Anbil, 2000) raises it. The depot stays are not capped.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from runcut_kernels import Network
from runcut_vehicle_crew.blocks.flow.links import Departures, Links, Longs

_MOST_PAIRS = 100_000_000
_MOST_LINKS = 3_000_000
_CHUNK = 500_000
_BARRED = 2**46
_MEMORY = 0.96
_CLIMBS = 8
_STEPS = 50
_ENOUGH = 1e-6  # a gap, as a share
Floats = NDArray[np.float64]


def lagrangian_bound(links: Links, cost: float, should_stop: Callable[[], bool]) -> float:
    """A bound on the blocks of the links' scope, lengths of trips included.

    Some legal ones have this `cost`.
    """
    if (direct := direct_links(links, should_stop)) is None:
        return -np.inf
    counts = [links.instance.kinds[kind].count for kind in links.scope.kinds]
    multipliers = Multipliers(links, direct, [np.inf if count is None else count for count in counts])
    for _ in range(_CLIMBS):
        if not should_stop() and multipliers.bound < (1 - _ENOUGH) * cost * links.scale:
            multipliers.climb(_STEPS, cost * links.scale, should_stop)
    return multipliers.bound / links.scale


def direct_links(links: Links, should_stop: Callable[[], bool]) -> tuple[Longs, Longs, Longs] | None:
    """Every link by no depot: its two trips, and its cost for each kind. None if there are too many."""
    instance = links.instance
    trips = np.flatnonzero(links.active)
    kinds = links.scope.kinds
    moves, slack = links.shortest_runs()
    latest = instance.end + moves.max(axis=1)[instance.destination] + instance.rules.max_layover + slack
    lows = np.maximum(np.searchsorted(instance.start[trips], instance.end[trips]), np.arange(len(trips)) + 1)
    counts = np.maximum(np.searchsorted(instance.start[trips], latest[trips], side="right") - lows, 0)
    if counts.sum() > _MOST_PAIRS:
        return None
    found = []
    total = 0
    for own in np.array_split(np.arange(len(trips)), 1 + counts.sum() // _CHUNK):
        at = np.repeat(own, counts[own])
        first = trips[at]
        second = trips[lows[at] + np.arange(len(at)) - np.searchsorted(at, at)]
        move = moves[instance.destination[first], instance.origin[second]]
        wait = instance.start[second] - instance.end[first] - move
        near = (move >= 0) & (wait >= 0) & (wait <= instance.rules.max_layover + slack)
        connections = np.column_stack(
            [links.rules.connections(first[near], second[near], kind) for kind in kinds]
        )
        is_open = (
            (connections["lack"] == 0)
            & (connections["pulls_in"] == 0)
            & instance.allowed[first[near]][:, kinds]
        )
        kept = is_open.any(axis=1)
        found.append(
            (
                first[near][kept],
                second[near][kept],
                np.where(is_open, connections["cost"], _BARRED)[kept].astype(np.int64),
            )
        )
        if (total := total + kept.sum()) > _MOST_LINKS or should_stop():
            return None
    first, second, costs = map(np.concatenate, zip(*found, strict=True))
    return first, second, costs


class Multipliers:
    """Node i gives the bus that ends trip i, node n + j takes one for trip j, and each kind has its depot's
    day.

    `bound` is proved, in the links' units.
    """

    def __init__(self, links: Links, direct: tuple[Longs, Longs, Longs], spare: Sequence[float]) -> None:
        instance = links.instance
        count = links.count
        kinds = list(links.scope.kinds)
        self._links = links
        self._direct = direct
        self._spare = np.array(spare)
        trips = np.arange(count)
        out = np.column_stack([links.rules.connections(-1, trips, kind) for kind in kinds])
        back = np.column_stack([links.rules.connections(trips, -1, kind) for kind in kinds])
        lengths = np.array([trip.km or 0 for trip in instance.timetable.trips])
        self._running = np.floor(
            links.scale * np.outer(lengths, [instance.kinds[kind].km_cost for kind in kinds])
        ).astype(np.int64)
        self._vehicles = np.array(links.vehicles)
        allowed = instance.allowed[:, kinds]
        self._out = np.where((out["lack"] == 0) & allowed, out["cost"] - self._vehicles, _BARRED).astype(
            np.int64
        )
        self._back = np.where((back["lack"] == 0) & allowed, back["cost"], _BARRED).astype(np.int64)
        supplies = np.r_[1 * links.active, -1 * links.active, np.zeros(len(kinds) * count, dtype=np.int64)]
        self._network = Network(supplies, np.full(len(supplies), _BARRED))
        self._roots = len(supplies)
        self._ends: list[tuple[Longs, Longs]] = []
        """For the arcs into and out of each depot: their numbers and their trips."""
        recovery = np.maximum(instance.recovery - instance.rules.pull_out_margin, 0)
        for at in range(len(kinds)):
            ready = np.maximum(back["arrives"][:, at] + recovery, instance.start + 1)
            self._add_depot(at, out["leaves"][:, at], ready)
        self._first_link = len(self._network.costs)
        self._held = np.zeros(0, dtype=np.int64)
        self._multipliers = np.zeros((count, len(kinds)))
        self._rents = np.zeros(len(kinds))
        self._value = -np.inf
        self._step = 0.1
        self.bound = -np.inf
        self._slope = np.zeros_like(self._multipliers)
        self._overuse = np.zeros(len(kinds))
        self._memory = 0.0

    def _add_depot(self, at: int, leaves: Longs, ready: Longs) -> None:
        count = self._links.count
        active = self._links.active
        network = self._network
        departures = Departures(np.zeros(count), leaves)
        base = (2 + at) * count
        network.add_arcs(
            base + np.arange(count - 1), base + 1 + np.arange(count - 1), np.zeros(count - 1, dtype=np.int64)
        )
        buses, places = departures.find(np.zeros(count), ready)
        enters = active[buses] & (self._back[buses, at] < _BARRED)
        leaving = np.flatnonzero(active[departures.trips] & (self._out[departures.trips, at] < _BARRED))
        for tails, heads, trips in (
            (buses[enters], base + places[enters], buses[enters]),
            (base + leaving, count + departures.trips[leaving], departures.trips[leaving]),
        ):
            self._ends.append((len(network.costs) + np.arange(len(trips)), trips))
            network.add_arcs(tails, heads, np.zeros(len(trips), dtype=np.int64))

    def climb(self, steps: int, target: float, should_stop: Callable[[], bool]) -> None:
        """Raise the multipliers' value towards the cost of some blocks, and then prove it over all links."""
        self._prove(should_stop)
        for _ in range(steps):
            overuse = np.where((self._rents > 0) | (self._overuse > 0), self._overuse, 0)
            if (norm := (self._slope**2).sum() + (overuse**2).sum()) < 1e-9 or should_stop():
                break
            length = self._step * max(target - self._value, 1e-4 * target) / norm
            multipliers = self._multipliers + length * self._slope
            rents = np.maximum(self._rents + length * overuse, 0)
            value = self._solve(multipliers, rents, should_stop)
            self._step = min(self._step * (1.1 if value > self._value else 0.97), 2)
            if value > self._value:
                self._multipliers = multipliers
                self._rents = rents
                self._value = value
        self._prove(should_stop)

    def _prove(self, should_stop: Callable[[], bool]) -> None:
        (first, second, costs) = self._direct
        count = self._links.count
        multipliers = np.rint(self._multipliers).astype(np.int64)
        priced = (costs + (multipliers + self._running)[first] - multipliers[second]).min(axis=1)
        while (value := self._solve(self._multipliers, self._rents, should_stop)) > -np.inf:
            potentials = self._network.potentials
            reduced = priced + potentials[first] - potentials[count + second]
            wanted = np.flatnonzero(reduced < 0)
            if not wanted.size:
                self._value = value
                self.bound = max(self.bound, value)
                return
            wanted = wanted[np.lexsort((second[wanted], reduced[wanted], first[wanted]))]
            wanted = wanted[np.arange(len(wanted)) - np.searchsorted(first[wanted], first[wanted]) < 4]
            self._network.add_arcs(first[wanted], count + second[wanted], priced[wanted])
            self._held = np.r_[self._held, wanted]

    def _solve(
        self, exact_multipliers: Floats, exact_rents: Floats, should_stop: Callable[[], bool]
    ) -> float:
        """The value of these multipliers and rents on buses over the links so far.

        Its flow joins the means.
        """
        count, multipliers, rents = (
            self._links.count,
            *(np.rint(own).astype(np.int64) for own in (exact_multipliers, exact_rents)),
        )
        first, second, costs = (column[self._held] for column in self._direct)
        leaving = multipliers + self._running
        prices = np.zeros(len(self._network.costs), dtype=np.int64)
        ends = self._back + leaving, self._out - multipliers
        options = [ends[0], ends[1] + self._vehicles + rents, costs + leaving[first] - multipliers[second]]
        prices[: self._roots] = _BARRED
        for own, begin in zip(options, (0, count, self._first_link), strict=True):
            prices[begin : begin + len(own)] = own.min(axis=1)
        for at, (arcs, trips) in enumerate(self._ends):
            prices[arcs] = ends[at % 2][trips, at // 2]
        self._network.set_costs(prices)
        if not self._network.solve(should_stop):
            return -np.inf
        flows = self._network.flows()
        used = np.zeros((2, *multipliers.shape))
        for side in range(2):
            trips = np.flatnonzero(flows[side * count : (side + 1) * count])
            used[side, trips, options[side][trips].argmin(axis=1)] = 1
        overuse = np.where(np.isfinite(self._spare), used[1].sum(axis=0) - self._spare, 0)
        for at, (arcs, trips) in enumerate(self._ends):
            used[at % 2, trips[flows[arcs] > 0], at // 2] = 1
        kinds = options[2][taken := np.flatnonzero(flows[self._first_link :])].argmin(axis=1)
        used[0, first[taken], kinds] = used[1, second[taken], kinds] = 1
        for mean, new in ((self._slope, used[0] - used[1]), (self._overuse, overuse)):
            mean += (1 - self._memory) * (new - mean)
        self._memory = _MEMORY
        return float(int(prices @ flows) - rents @ np.nan_to_num(self._spare, posinf=0))

"""The two LPs over relaxed duties: on given blocks, and with the blocks still open."""

import math
from collections import defaultdict

import numpy as np

from runcut.colgen import OpenMaster
from runcut_kernels import Chains, Random
from runcut_vehicle_crew.duties import lookups
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.penalties import duty_unit
from runcut_vehicle_crew.relaxed.pricing import NEVER, Duties, Floats, Ints, Network, RelaxedPricing, ways

_CHANGE, _STAY = 0, 1  # families of links: the crew changes bus, or stays on it
_BUSY = 0.85  # of the most trips under way: the times at which buses are counted
_COUNT_EVERY = 20  # minutes
_MOST_COUNTS = 16
_PLACES_PER_TRIP = 3


class Model:
    """An LP by column generation. After each `round`, `bound` is proved for solutions below `upper`."""

    def __init__(
        self, instance: Instance, network: Network, duals: Floats, grain: int, weight: float, random: Random, more: Floats = np.zeros(0)
    ) -> None:
        self.unit, self._caps = weight * duty_unit(instance.rules), np.reshape(lookups.caps(instance), (-1, 2))
        self._pricing, self._cheapest = RelaxedPricing(instance, network, grain), weight * _hours(instance).min()
        self._limits = np.r_[self._caps[:, 0] + 1, np.zeros(len(more))]
        prices = np.r_[np.zeros(len(self._caps)), more]
        self.master = OpenMaster(duals, self._limits.tolist(), prices, self.unit, random)
        self.bound, self.gain = -math.inf, math.inf

    def round(self, upper: float) -> None:
        """Price once, and solve the master."""
        raise NotImplementedError

    def _price(self, own: Floats, leaving: Floats, entering: Floats, most: int) -> tuple[Duties, Floats]:
        """The duties, and what each counts towards the caps on splits."""
        prices, shares = self.master.prices[: len(self._caps)], self._caps[:, 1]
        duties = self._pricing.price(own, leaving, entering, -prices @ shares, prices.sum(), most)
        return duties, duties.splits[:, None] - shares

    def _prove(self, base: float, lowest: float, upper: float) -> None:
        """Lagrange's bound. No duty's reduced cost is below `lowest`, which is in single precision."""
        most = upper / self._cheapest if self._cheapest > 0 and upper < math.inf else len(self.master.duals)
        base -= self.master.prices @ self._limits
        self.bound = max(self.bound, base + most * min(lowest - 1e-4 * self.unit, 0))


class OnBlocks(Model):
    """The duties of `crews`. A row is a task."""

    def __init__(self, instance: Instance, duties: Chains, grain: int, random: Random) -> None:
        rules, tasks = instance.rules, duties.rules.task_table  # type: ignore[attr-defined]
        heads = np.array(duties.rules.tasks)  # type: ignore[attr-defined]
        start, end, origin, destination, follower = tasks[heads, :5].T
        previous, linked = np.full(len(heads), -1), follower >= 0
        previous[np.searchsorted(heads, follower[linked])] = np.flatnonzero(linked)
        slope, zeros = 0 if rules.concave else rules.idle, np.zeros(len(heads))
        hours = _hours(instance) + slope * np.maximum(np.arange(len(_hours(instance))), rules.normal)
        moved = rules.vehicle_change + rules.place_change * ~np.eye(len(instance.travel), dtype=bool)
        minutes = _handovers(instance)
        rests = np.where(instance.breaks[:, None] | instance.breaks, minutes + rules.break_length, NEVER)
        # A split is charged a change of bus, which a crew gets back if its bus waits that long.
        waits = linked & (tasks[follower, 0] - end >= rules.split_gap)
        network = Network(
            np.column_stack([start, end, origin, destination, previous]),
            ways(minutes + min(rules.change), rests, moved)[None],
            -slope * (end - start), zeros, -rules.vehicle_change * waits, zeros[None], zeros[None],
            hours, rules.split + rules.vehicle_change,
        )  # fmt: skip
        lengths = np.maximum(end - start, 1)
        super().__init__(instance, network, duties.cost * lengths / lengths.sum(), grain, 1, random)

    def round(self, upper: float) -> None:
        """Price once, and solve the master."""
        duals = self.master.duals
        duties, counts = self._price(-duals, np.zeros(1), np.zeros(1), len(duals) // 2 + 200)
        self._prove(math.fsum(duals), duties.lowest, upper)
        self.master.add(duties.starts, duties.nodes, duties.costs, counts)
        self.gain = -duties.lowest
        self.master.solve(self.gain)


class Integrated(Model):
    """Buses and duties together, after Freling, Huisman and Wagelmans (2003).

    A trip has three rows: a bus must come to it, a crew must drive it, and the bus must go on. A duty covers
    the first with a pull-out, the last with a pull-in, and both of two trips if it stays on the bus between
    them. Otherwise a column of its own links the two trips. So the duals of those rows are the prices of the
    links that both halves share. The buses that are out at the busiest times are at most those paid for.
    """

    def __init__(self, instance: Instance, crew_cost: float, grain: int, random: Random) -> None:
        rules, count = instance.rules, len(instance.start)
        self._instance, self._vehicle = instance, rules.vehicle_weight * rules.vehicle
        reachable = instance.travel >= 0
        self._minutes = np.where(reachable, instance.travel + rules.min_layover, NEVER)
        self._link_costs = rules.vehicle_weight * np.where(reachable, instance.deadhead_costs[instance.travel], np.inf)
        network = self._network()
        times, (starts, ends) = _busiest(instance), network.nodes[:, :2].T
        self._out = np.zeros((3 * count, len(times)))
        self._out[0::3], self._out[2::3] = starts[0::3, None] <= times, -1.0 * (ends[2::3, None] <= times)
        lengths, duals = np.maximum(instance.end - instance.start, 1), np.zeros(3 * count)
        duals[1::3] = crew_cost * lengths / lengths.sum()
        prices = self._vehicle * (np.arange(len(times)) == 0)
        super().__init__(instance, network, duals + self._out @ prices, grain, rules.crew_weight, random, prices)
        self.master.add([0, 0], [], [self._vehicle], np.r_[np.zeros(len(self._caps)), -np.ones(len(times))])
        self._departures = [np.flatnonzero(instance.origin == place) for place in np.unique(instance.origin)]

    def round(self, upper: float) -> None:
        """Price once, and solve the master."""
        duals, caps, prices = self.master.duals, len(self._caps), self.master.prices[len(self._caps) :]
        lowest_link = self._price_links(duals)
        duals[2::3] += np.minimum(lowest_link, 0)  # so that no link is below zero
        leaving, entering = np.zeros((2, 2, len(duals)))
        leaving[_STAY, 1::3], entering[_STAY, 1::3] = -duals[2::3], -duals[0::3]
        duties, counts = self._price(self._out @ prices - duals, leaving, entering, len(duals) // 3 + 200)
        buses = min(upper / self._vehicle if self._vehicle else math.inf, len(duals) // 3)
        self._prove(math.fsum(duals) + buses * min(self._vehicle - prices.sum(), 0), duties.lowest, upper)
        stays = duties.families == _STAY
        steps = np.column_stack([np.roll(duties.nodes, 1) + 1, duties.nodes - 1, duties.nodes])
        kept = np.column_stack([stays, stays, np.ones_like(stays)])
        starts = np.r_[0, kept.sum(axis=1).cumsum()][duties.starts]
        out = np.add.reduceat(self._out[duties.nodes], duties.starts[:-1]) if len(steps) else self._out[:0]
        self.master.add(starts, steps[kept], duties.costs, np.column_stack([counts[:, :caps], out]))
        self.gain = -duties.lowest
        self.master.solve(self.gain)

    def links(self) -> dict[tuple[int, int], float]:
        """How much of each link between two trips the LP takes."""
        flows = defaultdict[tuple[int, int], float](float)
        for rows, value in self.master.used():
            for before, after in zip(rows, rows[1:], strict=False):
                if before % 3 == 2 and after % 3 == 0:
                    flows[before // 3, after // 3] += value
        return flows

    def _price_links(self, duals: Floats) -> Floats:
        """Add the best links from each trip, and return the lowest reduced cost among them."""
        instance, trips, found = self._instance, np.arange(len(duals) // 3), []
        for own in self._departures:
            place, worth = instance.origin[own[0]], np.r_[duals[3 * own], -np.inf]
            ready = instance.end + self._minutes[instance.destination, place]
            first = np.maximum(np.searchsorted(instance.start[own], ready), np.searchsorted(own, trips, "right"))
            best = np.maximum.accumulate(worth[::-1])[::-1]
            records = np.flatnonzero(worth == best)
            after = np.r_[own, 0][records[np.searchsorted(records, first)]]
            cost = self._link_costs[instance.destination, place]
            found.append((cost - best[first] - duals[2::3], after, cost))
        reduced, after, cost = (np.array(own) for own in zip(*found, strict=True))
        line = np.argsort(reduced, axis=0, kind="stable")[:_PLACES_PER_TRIP]
        line, before = line[wanted := reduced[line, trips] < 0], np.broadcast_to(trips, line.shape)[wanted]
        rows = np.column_stack([3 * before + 2, 3 * after[line, before]])
        self.master.add(2 * np.arange(len(rows) + 1), rows, cost[line, before], np.zeros((len(rows), len(self._limits))))
        return reduced.min(axis=0)

    def _network(self) -> Network:
        """Each trip has a node for its pull-out, itself and its pull-in. Their depot is a place of its own."""
        instance, rules, count = self._instance, self._instance.rules, len(self._instance.start)
        yard, weight = len(instance.travel), rules.crew_weight
        out, back = instance.travel[instance.depot, instance.origin], instance.travel[instance.destination, instance.depot]
        start, end, origin, destination, number = instance.start, instance.end, instance.origin, instance.destination, 3 * np.arange(count)
        yards = np.full(count, yard)
        nodes = np.stack(
            [
                [start - out, start, yards, origin, np.full(count, -1)],
                [start, end, origin, destination, number],
                [end, end + back, destination, yards, number + 1],
            ]
        ).transpose(2, 0, 1).reshape(-1, 5)
        # A crew may drive its bus's empty run before it changes, and so get anywhere that the bus could.
        walks, drives = _handovers(instance), np.where(instance.travel >= 0, instance.travel, NEVER)
        either = np.array([np.minimum(own, (run[:, None] + walks).min(axis=0)) for own, run in zip(walks, drives, strict=True)])
        places = [*range(yard), instance.depot]
        minutes = np.vstack([either, walks[instance.depot]])[:, places]
        change, waits = np.full(minutes.shape, weight * rules.vehicle_change), minutes + min(rules.change)
        change[yard, yard] = waits[yard, yard] = 0  # it may be the same bus
        stay = np.pad(self._minutes, (0, 1), constant_values=NEVER)
        rests = np.pad(drives, (0, 1)) + rules.break_length
        families = [ways(waits, minutes + rules.break_length, change), ways(stay, rests, np.pad(self._link_costs, (0, 1)))]
        own = np.zeros((count, 3))
        own[:, 0], own[:, 2] = (rules.vehicle_weight * instance.deadhead_costs[run] for run in (out, back))
        rejoin = weight * rules.vehicle_change * (rules.max_layover < rules.split_gap)

        def each(*costs: float) -> Floats:
            return np.tile(costs, count)

        return Network(
            nodes, np.array(families), own.ravel(), each(0, 0, np.inf), each(np.inf, 0, -rejoin),
            np.array([each(np.inf, 0, 0), each(np.inf, 0, np.inf)]),
            np.array([each(0, 0, np.inf), each(np.inf, 0, np.inf)]),
            weight * _hours(instance), weight * rules.split + rejoin,
        )  # fmt: skip


def _hours(instance: Instance) -> Floats:
    return lookups.hours_costs(instance.rules, min(instance.rules.max_worked, instance.rules.max_spread))


def _handovers(instance: Instance) -> Ints:
    """The minutes that a crew needs from place to place."""
    far = instance.place_group[:, None] != instance.place_group
    return np.where(far, np.where(instance.travel < 0, NEVER, instance.travel), 0)


def _busiest(instance: Instance) -> Ints:
    """Some times at which nearly the most trips are under way."""
    starts, ends = np.sort(instance.start), np.sort(instance.end)
    under_way = np.searchsorted(starts, starts, "right") - np.searchsorted(ends, starts, "right")
    times: list[int] = []
    for at in np.argsort(-under_way, kind="stable").tolist():
        if under_way[at] < _BUSY * under_way.max() or len(times) == _MOST_COUNTS:
            break
        if all(abs(starts[at] - time) >= _COUNT_EVERY for time in times):
            times.append(int(starts[at]))
    return np.array(times)

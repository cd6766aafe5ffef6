"""Pricing relaxed duties. Every legal duty is one of them, at no more than its cost.

They keep the limits on worked time and spread, and on the first and the last stretch of each part. They may
leave a long gap paid, drive any mix of routes, and go anywhere during the unpaid gap.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from runcut_vehicle_crew.duties import lookups
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.relaxed.joining import SPLITS, Joining
from runcut_vehicle_crew.relaxed.sweep import WAY, Sweep

Floats = NDArray[np.float64]
Ints = NDArray[Any]
NEVER = 1 << 28


class Network(NamedTuple):
    """Pieces of driving, and the families of links between them. An infinite cost forbids."""

    nodes: Ints
    """A row for each: start, end, origin, destination, and the node that it may follow for nothing, or -1."""
    ways: Ints
    """By family, origin and destination, each a `WAY`."""
    own: Floats
    """By node: the cost of having it, of opening a part with it, and of closing a part with it."""
    opening: Floats
    closing: Floats
    leaving: Floats
    """By family and node: the cost of a link from it, and of one to it."""
    entering: Floats
    hours: Floats
    """The cost of a duty by its worked minutes."""
    split: float


class Duties(NamedTuple):
    """Some relaxed duties. Duty k has the steps from starts[k] up to starts[k + 1]."""

    lowest: float
    starts: Ints
    nodes: Ints
    families: Ints
    costs: Floats
    splits: Floats


def ways(minutes: Ints, rests: Ints, costs: Floats) -> Ints:
    """One family of links. A gap of `rests` minutes is a break."""
    found = np.zeros(minutes.shape, dtype=WAY)
    found["minutes"], found["cost"] = minutes.clip(max=NEVER), costs
    found["break_minutes"] = np.maximum(rests, minutes).clip(max=NEVER)
    return found


class RelaxedPricing:
    """Times count in cells of `grain` minutes, in the duty's favour or, if `cautious`, against it."""

    def __init__(self, instance: Instance, network: Network, grain: int, cautious: bool = False) -> None:
        rules, (lead_in, lead_out) = instance.rules, lookups.leads(instance)
        self._network, self._leads = network, int(lead_in.min() + lead_out.min())
        most = max(min(rules.max_worked, rules.max_spread) - self._leads, 0)
        most = min(most, int(np.ptp(network.nodes[:, :2])))
        slack = 1 - grain if cautious else grain - 1
        unbroken = (rules.max_stretch or NEVER) - cautious * int(max(lead_in.max(), lead_out.max()))
        stretch, spread = (
            max(own + slack, 0) // grain for own in (min(unbroken, most), rules.max_spread - self._leads)
        )
        longest = max(most + slack + max(slack, 0), 0) // grain  # each of two parts is rounded
        nodes = network.nodes.copy()
        nodes[:, :2] += grain * longest - nodes[:, 0].min()
        cells = int(nodes[:, 1].max()) // grain + 1 + longest
        self._order = np.lexsort((nodes[:, 1], nodes[:, 0]))
        self._back = np.lexsort((-np.arange(len(nodes)), -nodes[:, 0], -nodes[:, 1]))
        turned, following = nodes[:, [1, 0, 3, 2, 4]], np.flatnonzero(nodes[:, 4] >= 0)
        turned[:, :2], turned[:, 4] = cells * grain - 1 - turned[:, :2], -1
        turned[nodes[following, 4], 4] = following
        limits = rules.break_length
        self._forward = Sweep(_sorted(nodes, self._order), network.ways, grain, stretch, longest, limits)
        backwards = network.ways.transpose(0, 2, 1)
        self._backward = Sweep(_sorted(turned, self._back), backwards, grain, stretch, stretch, limits)
        gap = (rules.split_gap + cautious * 2 * (grain - 1)) // grain
        mirrored = np.argsort(self._order)[self._back]
        self._joining = Joining(self._forward, self._backward, mirrored, cells, gap, spread)
        self._hours = np.minimum.accumulate(network.hours[::-1])[::-1]
        self._by_cells = [
            self._cost_of((grain * np.arange(longest + 1) - parts * (grain - 1)).clip(0), most)
            for parts in (1, 2)
        ]
        self._grain, self._cells, self._most = grain, nodes[:, :2] // grain, most

    def price(
        self, own: Floats, leaving: Floats, entering: Floats, each: float, split: float, most: int
    ) -> Duties:
        """Duties below zero, with these further costs by node and link, for each duty and for a split."""
        network = self._network
        own, leaving, entering = network.own + own, network.leaving + leaving, network.entering + entering
        order, back = self._order, self._back
        self._forward.price(own[order], network.opening[order], leaving[:, order], entering[:, order])
        self._backward.price(own[back], network.closing[back], entering[:, back], leaving[:, back])
        hours = self._by_cells[0] + each, self._by_cells[1] + each + split + network.split
        lowest, starts, steps = self._joining.duties(*hours, 0, most)
        nodes, families = order[steps[:, 0]], steps[:, 1]
        return Duties(lowest, starts, nodes, families, *self._costs(starts, nodes, families))

    def _cost_of(self, minutes: Ints, most: int) -> Floats:
        worked = (minutes + self._leads).clip(max=len(self._hours) - 1)
        return np.where(minutes <= most, self._hours[worked], np.inf)

    def _costs(self, starts: Ints, nodes: Ints, families: Ints) -> tuple[Floats, Floats]:
        """Each duty's own cost, and whether it is split."""
        network, before, duty = (
            self._network,
            np.roll(nodes, 1),
            np.repeat(np.arange(len(starts) - 1), np.diff(starts)),
        )
        opens, linked, family = families < -1, families >= 0, families.clip(0)
        closes = np.roll(opens, -1)
        link = network.ways["cost"][family, network.nodes[before, 3], network.nodes[nodes, 2]]
        link = link + network.leaving[family, before] + network.entering[family, nodes]
        steps = network.own[nodes] + np.where(linked, link, 0) + np.where(opens, network.opening[nodes], 0)
        steps += np.where(closes, network.closing[nodes], 0)
        cells = closes * self._cells[nodes, 1] - opens * self._cells[nodes, 0]
        costs, length, splits = (
            np.bincount(duty, own, len(starts) - 1) for own in (steps, cells, families == SPLITS)
        )
        hours = np.array(self._by_cells)[splits.astype(int), length.astype(int)]
        return costs + hours + network.split * splits, splits.astype(float)


def _sorted(nodes: Ints, order: Ints) -> Ints:
    found = nodes[order]
    found[:, 4] = np.where(found[:, 4] < 0, -1, np.argsort(order)[found[:, 4]])
    return found

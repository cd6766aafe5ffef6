"""Pricing the relaxed duties of a network."""

from typing import NamedTuple

import numpy as np

from runcut_vehicle_crew.bounds.joining import Joining, Parts
from runcut_vehicle_crew.bounds.network import NEVER, Floats, Ints, Network
from runcut_vehicle_crew.bounds.relaxation import Breaks, kept_limits
from runcut_vehicle_crew.bounds.sweep import NODE, Graph, Rests, Stretches
from runcut_vehicle_crew.model.agreement import ends
from runcut_vehicle_crew.model.costs import legal_hours_costs
from runcut_vehicle_crew.model.instance import Instance

_DRIVING_UNIT = 60  # the minutes of driving that count as one in the rows of the bands


class Duties(NamedTuple):
    """Some relaxed duties. Duty k has the nodes from starts[k] up to starts[k + 1]."""

    lowest: float
    """The lowest reduced cost of any duty."""
    starts: Ints
    nodes: Ints
    costs: Floats
    counts: Floats
    """What each adds to the rows of `RelaxedPricing.limits`."""


class _End(NamedTuple):
    """The stretches at one end of a part. `lead` is the worked time that all of them leave out."""

    stretches: Stretches
    rests: Rests | None
    lead: int


class RelaxedPricing:
    """Times count in cells of `step` minutes, in the duty's favour or, if `cautious`, against it.

    Attributes:
        limits: The most that each of the duties' counts may add up to.
    """

    def __init__(
        self, instance: Instance, network: Network, breaks: Breaks, weight: float, step: int, cautious: bool
    ) -> None:
        rules = instance.rules
        self.network = network
        self._breaks = breaks
        self._step = step
        self._slack = 1 - step if cautious else step - 1
        self._limits = kept_limits(instance)
        self.limits = [limit.most for limit in self._limits] + [0.0] * (len(breaks.bands) - 1)
        nodes = network.nodes
        leads = [np.minimum(own, rules.max_spread + 1) for own in (*network.leads, *network.split_leads)]
        spread = min(rules.max_spread, ends(rules.require, "spread")[1])
        self._most = int(min(rules.max_worked, ends(rules.require, "worked")[1], spread))
        outer_lead = int(leads[0].min() + leads[1].min())
        span = int(nodes["end"].max() - nodes["start"].min() + max(map(np.max, leads)) * 2)
        longest = min(self._most + rules.longest_meal, span + outer_lead) - outer_lead
        self._longest = (
            max(longest + self._slack + max(self._slack, 0), 0) // step
        )  # Each of two parts is rounded.
        self._draw_graphs(int(max(map(np.max, leads))))
        self._ends: dict[tuple[bool, bytes, bytes], _End] = {}
        self._parts: dict[tuple[int, int, int], Parts] = {}
        refund = -network.rejoining * nodes["may_rejoin"]
        shares_ends = all(
            (own - own.min() == other - other.min()).all()
            for own, other in zip(leads[:2], leads[2:], strict=True)
        )
        sign_on = self._end(False, leads[0], 0, leads[2].min() if shares_ends else NEVER)
        sign_off = self._end(
            True, leads[1], refund * (shares_ends and not cautious), leads[3].min() if shares_ends else NEVER
        )
        resuming = self._end(False, leads[2], 0, NEVER)
        pausing = self._end(True, leads[3], refund * (not cautious), NEVER)
        inner_lead = resuming.lead + pausing.lead
        self._joining = Joining(
            self._parts_between(sign_on, sign_off, breaks.unbroken_whole, shares_ends),
            self._parts_between(sign_on, pausing, breaks.unbroken_part, shares_ends),
            self._parts_between(resuming, sign_off, breaks.unbroken_part, shares_ends),
            gap=(rules.split_gap + inner_lead + cautious * 2 * (step - 1)) // step,
            spread=max(int(spread) - outer_lead + self._slack, 0) // step,
        )
        rounded = step * np.arange(self._longest + 1) - (not cautious) * (step - 1) * np.array([[1], [2]])
        worked = rounded.clip(0) + np.array([[outer_lead - rules.longest_meal], [outer_lead + inner_lead]])
        self._worked = worked.clip(0)
        costs = weight * legal_hours_costs(rules, self._most, network.idle)
        self._hours = np.where(worked <= self._most, costs[worked.clip(0, self._most)], np.inf)
        self._hours[1] += weight * rules.split + network.rejoining

    def _draw_graphs(self, most_lead: int) -> None:
        """One graph forwards in time, and its mirror image."""
        nodes = self.network.nodes
        margin = self._step * self._longest + most_lead
        starts = nodes["start"] + margin - nodes["start"].min()
        finishes = nodes["end"] + margin - nodes["start"].min()
        self._cells = int(finishes.max() + margin) // self._step + 1
        last_minute = self._cells * self._step - 1
        forward = np.lexsort((nodes["rank"], finishes, starts))
        backward = np.lexsort((-np.argsort(forward), -starts, -finishes))
        self._orders = forward, backward
        self._starts = starts[forward], last_minute - finishes[backward]
        later, side = np.nonzero(nodes["previous"] >= 0)
        earlier = nodes["previous"][later, side]
        rests = nodes["rests"][later, side]
        families = self.network.families
        self._graphs = (
            Graph(
                self._sorted(forward, starts, finishes, earlier, later, rests),
                [own.among(forward) for own in families],
                self._step,
            ),
            Graph(
                self._sorted(backward, last_minute - finishes, last_minute - starts, later, earlier, rests),
                [own.mirrored().among(backward) for own in families],
                self._step,
            ),
        )

    def _sorted(
        self, order: Ints, starts: Ints, finishes: Ints, sources: Ints, targets: Ints, rests: Ints
    ) -> Ints:
        found = np.zeros(len(order), dtype=NODE)
        found["start"] = starts
        found["end"] = finishes
        found["driving"] = self.network.nodes["driving"]
        found["previous"] = -1
        side = np.ones(len(targets), dtype=int)
        side[np.unique(targets, return_index=True)[1]] = 0
        found["previous"][targets, side] = np.argsort(order)[sources]
        found["rests"][targets, side] = rests
        return found[order]

    def _end(self, is_last: bool, leads: Ints, costs: Floats | float, other_lead: int) -> _End:
        """Two ends that differ only by a constant lead share their sweeps, under the limits of the shorter
        lead.
        """
        lead = int(leads.min())
        order = self._orders[is_last]
        opening = np.where(self.network.nodes["may_leave" if is_last else "may_take"], costs, np.inf) + 0.0
        key = is_last, (leads - lead).tobytes(), opening.tobytes()
        if key not in self._ends:
            begins = (self._starts[is_last] - (leads - lead)[order]) // self._step
            bands = self._breaks.bands
            widths = [min(self._cells_of(band - min(lead, other_lead)), self._longest) for band in bands]
            widths = [min(width, self._longest - (len(bands) - 1 - at)) for at, width in enumerate(widths)]
            widths = [max(width, at) for at, width in enumerate(widths)]
            stretches = Stretches(self._graphs[is_last], begins, opening[order], widths)
            has_breaks = not is_last and self._breaks.pause < NEVER
            self._ends[key] = _End(stretches, Rests(stretches, self._longest) if has_breaks else None, lead)
        return self._ends[key]._replace(lead=lead)

    def _cells_of(self, minutes: float) -> int:
        return int(max(min(minutes, NEVER) + self._slack, 0) // self._step)

    def _parts_between(self, first: _End, last: _End, unbroken: float, shares_ends: bool) -> Parts:
        both = zip(self.network.leads, self.network.split_leads, strict=True)
        lead = sum(int(min(outer.min(), inner.min())) for outer, inner in both)
        cells = min(
            self._cells_of(unbroken - (lead if shares_ends else first.lead + last.lead)), self._longest
        )
        key = id(first.stretches), id(last.stretches), cells
        if key not in self._parts:
            mirrored = np.argsort(self._orders[0])[self._orders[1]]
            self._parts[key] = Parts(
                first.stretches, first.rests, last.stretches, mirrored, self._cells, self._longest, cells
            )
        return self._parts[key]

    def price(self, own: Floats, prices: Floats, most: int) -> Duties:
        """Up to `most` duties below zero, with a further cost for each node and a price on the `limits`."""
        own = self.network.nodes["cost"] + own
        band_prices = np.r_[0, prices[len(self._limits) :] / _DRIVING_UNIT]
        for (is_last, _, _), end in self._ends.items():
            end.stretches.price(own[self._orders[is_last]], band_prices, self._breaks.driving)
            if end.rests:
                end.rests.price()
        lengths = np.arange(self._longest + 1)
        hours = [
            self._hours[kind] + self._counts(kind + 0 * lengths, lengths) @ prices[: len(self._limits)]
            for kind in (0, 1)
        ]
        lowest, starts, nodes, found = self._joining.duties(hours[0], hours[1], 0, most)
        nodes = self._orders[0][nodes]
        kinds = found["is_split"].astype(int)
        lengths = found["cells"].astype(int)
        node_costs = np.diff(np.r_[0, self.network.nodes["cost"][nodes].cumsum()][starts])
        excess = (found["driving"] - self._breaks.driving * found["stretches"])[:, 1 : len(band_prices)]
        counts = np.column_stack([self._counts(kinds, lengths), excess / _DRIVING_UNIT])
        return Duties(lowest, starts, nodes, found["cost"] + node_costs + self._hours[kinds, lengths], counts)

    def _counts(self, is_split: Ints, lengths: Ints) -> Floats:
        counts = np.zeros((len(lengths), len(self._limits)))
        for at, limit in enumerate(self._limits):
            counts[:, at] = (is_split >= limit.only_split) & (
                self._worked[is_split, lengths] >= limit.least_worked
            )
            counts[:, at] -= limit.share
        return counts

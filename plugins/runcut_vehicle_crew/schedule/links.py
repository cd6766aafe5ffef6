"""Blocks as declared chains, so that column generation can choose depots, types and shifts together."""

import numpy as np

from runcut_kernels import (
    Algorithm,
    Cap,
    Chains,
    Declaration,
    Ending,
    Expression,
    Resource,
    Search,
    Solution,
    Step,
    Table,
    maximum,
)
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.schedule.exact import adopt, adopt_chains, blocks_of, frozen_blocks
from runcut_vehicle_crew.schedule.solution import Operation

_MOST_LINKS = 30_000_000  # pairs of trips, for all kinds of bus together


class LinkRules(Declaration):
    """A block costs its links, each at the shifts that suit it best.

    It leaves out batteries, headways, the price of shifts and the cap on depot stays, so it is a relaxation.
    """

    checks_order = False

    def __init__(self, instance: Instance, crew_minute: float) -> None:
        rules = BlockRules(instance, crew_minute=crew_minute)
        trips = np.arange(rules.size)
        self._size = rules.size
        costs = np.empty((rules.kinds, rules.size + 1, rules.size + 1))
        needs = np.zeros_like(costs)
        for kind, bus in enumerate(instance.kinds):
            costs[kind, :-1, :-1], needs[kind, :-1, :-1] = rules.shifted_links(kind)
            pull_outs = rules.connections(-1, trips, kind)
            pull_ins = rules.connections(trips, -1, kind)
            costs[kind, -1, :-1] = np.where(pull_outs["lack"] > 0, -1, pull_outs["cost"])
            costs[kind, :-1, -1] = np.where(pull_ins["lack"] > 0, -1, pull_ins["cost"])
            costs[kind, -1, -1] = 0
            costs[kind, :-1] += (costs[kind, :-1] >= 0) * bus.km_cost * instance.km[:, None]
        self.cost_step = int((costs == costs.round()).all())
        self._costs = Table(np.vstack(list(costs)))
        self._needs = Table(np.vstack(list(needs))) if instance.has_shifts else None
        self._earliest = Table(-instance.earlier)
        self._latest = Table(instance.later)
        self._shift = Resource("shift")
        self._counted = [kind for kind, bus in enumerate(instance.kinds) if bus.count is not None]
        super().__init__(
            rules.size,
            starts=instance.start + instance.later,
            ends=instance.end - instance.earlier,
            kinds=rules.kinds,
            caps=[Cap(f"kind {kind}", most=instance.kinds[kind].count) for kind in self._counted],
        )

    def link(self, step: Step, before: Expression | None, after: Expression | None) -> None:
        """Go on to the next trip, which leaves as early as it can."""
        row = step.kind * (self._size + 1) + (self._size if before is None else before)
        cost = self._costs[row, self._size if after is None else after]
        step.allow(cost >= 0)
        step.pay(maximum(cost, 0))
        if self._needs is None or after is None:
            return
        if before is None:
            step.reset(self._shift, self._earliest[after])
        else:
            step.add(self._shift, self._needs[row, after])
            step.wait(self._shift, self._earliest[after])
            step.check(self._shift, self._latest[after])

    def finish(self, chain: Ending) -> None:
        """Count the bus."""
        for kind in self._counted:
            chain.count(f"kind {kind}", chain.kind == kind)


class OnLinks(Algorithm):
    """Runs an algorithm on `LinkRules`, and takes its blocks if they are better."""

    def __init__(self, algorithm: Algorithm) -> None:
        self._algorithm = algorithm

    def run(self, solution: Solution, search: Search) -> None:
        """Also prove what it proves, where each link's cost is exact or lower."""
        blocks, rules = blocks_of(solution, "on-links")
        instance = rules.instance
        is_flow = rules.kinds == 1 and not instance.has_shifts
        is_too_large = rules.kinds * rules.size**2 > _MOST_LINKS
        if is_flow or is_too_large or rules.anchors or frozen_blocks(solution, blocks) or search.stopped():
            return
        found = search.subsearch(
            self._algorithm, Chains(LinkRules(instance, rules.crew_minute), list(blocks))
        )
        best = found.best
        assert isinstance(best, Chains)
        is_whole_cost = getattr(solution, "duties", None) is None and not rules.crew_minute
        if is_whole_cost and not (instance.timetable.hourly and instance.has_shifts):
            search.prove(rules.weight * found.bound)
        if isinstance(solution, Operation):
            adopt(solution, best, search, resumed=True)
        else:
            adopt_chains(blocks, Chains(rules, list(best)), search, resumed=True)
        search.offer(solution)

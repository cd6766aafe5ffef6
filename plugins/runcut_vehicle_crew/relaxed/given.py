"""The LP over relaxed duties on given blocks."""

import math

import numpy as np

from runcut_kernels import Chains, Random
from runcut_vehicle_crew.duties.rules import DutyRules
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.relaxed.model import Model, Size, handovers, hours_costs
from runcut_vehicle_crew.relaxed.pricing import NEVER, Network, RelaxedPricing, ways


class OnBlocks(Model):
    """The duties of `crews`. A row is a task."""

    def __init__(self, instance: Instance, duties: Chains, grain: int, random: Random) -> None:
        assert isinstance(duties.rules, DutyRules)
        network = _network(instance, duties.rules)
        lengths = np.maximum(network.nodes[:, 1] - network.nodes[:, 0], 1)
        pricing = RelaxedPricing(instance, network, grain)
        super().__init__(instance, pricing, duties.cost * lengths / lengths.sum(), np.zeros(0), 1, random)

    @staticmethod
    def size(instance: Instance, duties: Chains) -> Size:
        """Its size."""
        return Size(duties.size, duties.size, len(instance.travel))

    def round(self, upper: float) -> None:
        """Price once, and solve the master."""
        duals = self.master.duals
        duties, counts = self._price(-duals, np.zeros(1), np.zeros(1), len(duals) // 2 + 200)
        self._prove(math.fsum(duals), duties.lowest, upper)
        self.master.add(duties.starts, duties.nodes, duties.costs, counts)
        self.master.solve(self.gain)


def _network(instance: Instance, duty_rules: DutyRules) -> Network:
    rules, tasks, heads = instance.rules, duty_rules.task_table, np.array(duty_rules.tasks)
    start, end, origin, destination, follower = tasks[heads].T
    previous, linked = np.full(len(heads), -1), follower >= 0
    previous[np.searchsorted(heads, follower[linked])] = np.flatnonzero(linked)
    idle, zeros = 0 if rules.concave else rules.idle, np.zeros(len(heads))
    moved = rules.vehicle_change + rules.place_change * ~np.eye(len(instance.travel), dtype=bool)
    minutes = handovers(instance)
    rests = np.where(instance.breaks[:, None] | instance.breaks, minutes + rules.break_length, NEVER)
    # A split is charged a change of bus, which a crew gets back if its bus waits that long.
    waits = linked & (tasks[follower, 0] - end >= rules.split_gap)
    return Network(
        nodes=np.column_stack([start, end, origin, destination, previous]),
        ways=ways(minutes + min(rules.change), rests, moved)[None],
        own=-idle * (end - start),
        opening=zeros,
        closing=-rules.vehicle_change * waits,
        leaving=zeros[None],
        entering=zeros[None],
        hours=hours_costs(instance, idle),
        split=rules.split + rules.vehicle_change,
    )

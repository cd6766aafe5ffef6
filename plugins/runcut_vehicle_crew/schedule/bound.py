"""A bound on the cost of buses and crews together."""

import math

from runcut_kernels import Algorithm, Search, Solution
from runcut_vehicle_crew.floor import prove_floor
from runcut_vehicle_crew.flow import FleetFlows
from runcut_vehicle_crew.relaxed.integrated import Integrated
from runcut_vehicle_crew.relaxed.model import solved
from runcut_vehicle_crew.schedule.subproblems import as_schedule


class WholeBound(Algorithm):
    """Proves the quick bound of `floor`, and where duties are of tasks, that of the LP of both halves.

    Pins and prices on departures only raise the cost, so it holds under those too.
    """

    def run(self, solution: Solution, search: Search) -> None:
        """Prove the bound, and change nothing."""
        schedule = as_schedule(solution, "whole-bound")
        instance, upper = schedule.instance, schedule.cost if schedule.legal else math.inf
        if search.bound == -math.inf:
            buses = FleetFlows(instance, search.stopped).bound if instance.rules.vehicle_weight else 0
            prove_floor(instance, buses, search)
        if not (instance.by_tasks and instance.rules.crew_weight):
            return

        def make(grain: int) -> Integrated:
            return Integrated(instance, schedule.duties.cost, grain, search.random)

        if (found := solved(make, Integrated.size(instance), upper, search)) and found[0].bound > 0:
            search.prove(min(found[0].bound, upper))

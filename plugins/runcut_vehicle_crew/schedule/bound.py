"""A bound on the whole cost: the cheapest blocks, and the least that crews cost on any blocks."""

import numpy as np

from runcut_kernels import Algorithm, Search, Solution
from runcut_vehicle_crew.duties.lookups import hours_costs
from runcut_vehicle_crew.flow import FleetFlows
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.schedule.subproblems import as_schedule


class WholeBound(Algorithm):
    """Proves a bound on the cost of buses and crews together.

    Pins and prices on departures only raise the cost, so it holds under those too.
    """

    def run(self, solution: Solution, search: Search) -> None:
        """Prove the bound, and change nothing."""
        instance = as_schedule(solution, "whole-bound").instance
        rules, buses = instance.rules, None
        if rules.vehicle_weight:
            buses = max(FleetFlows(instance, search.stopped).bound, 0)
        bound = rules.vehicle_weight * (buses or 0) + rules.crew_weight * crew_floor(instance)
        if bound > 0:
            search.prove(bound)


def crew_floor(instance: Instance) -> float:
    """A lower bound on the crew cost on any blocks.

    Duties hold every minute of every trip, and are no fewer than the trips under way at once.

    Put a price on a minute of a trip. Every duty costs the price of its minutes plus some surplus, so if the
    least surplus is not negative, all cost at least the price of all minutes plus that for the fewest duties.
    """
    rules, signing = instance.rules, instance.rules.sign_on + instance.rules.sign_off
    pays = [
        rules.model_copy(update=own.model_dump(exclude_none=True, exclude={"when"}))
        for own in rules.duty_types.values()
    ]
    costs = np.min(
        [hours_costs(own, min(rules.max_worked, rules.max_spread)) for own in pays or [rules]], axis=0
    )[signing:]
    if len(costs) < 2:
        return 0.0
    minutes = np.arange(len(costs))
    prices = np.linspace(0, (costs[1:] / minutes[1:]).min(), 101)
    surplus = (costs - prices[:, None] * minutes).min(axis=1)
    starts, ends = np.sort(instance.start), np.sort(instance.end)
    under_way = np.searchsorted(starts, starts, "right") - np.searchsorted(ends, starts, "right")
    return float((prices * int((ends - starts).sum()) + surplus * under_way.max(initial=0)).max())

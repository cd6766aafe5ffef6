"""A quick bound on the whole cost: the cheapest blocks, and the least that crews cost on any blocks."""

import numpy as np

from runcut_vehicle_crew.model.costs import least_hours_costs
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.model.rules import Rules


def whole_floor(instance: Instance, buses: float) -> float:
    """The bound, given one on the unweighted cost of the buses. That may be minus infinity."""
    rules = instance.rules
    return rules.vehicle_weight * max(buses, bus_floor(instance)) + rules.crew_weight * crew_floor(instance)


def surely_under_way(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    """Some times in rising order, and how many trips are under way at each, however they are shifted."""
    starts = instance.start + instance.later
    ends = np.sort(np.maximum(instance.end - instance.earlier, starts))
    starts = np.sort(starts)
    return starts, np.searchsorted(starts, starts, "right") - np.searchsorted(ends, starts, "right")


def bus_floor(instance: Instance) -> float:
    """The cheapest bus for each trip that is under way at the peak."""
    cheapest = min(instance.rules.vehicle if kind.cost is None else kind.cost for kind in instance.kinds)
    return cheapest * int(surely_under_way(instance)[1].max(initial=0))


def crew_floor(instance: Instance) -> float:
    """A lower bound on the crew cost on any blocks.

    Duties hold every minute of every trip, and are no fewer than the trips under way at once.
    Put a price on a minute of a trip. Every duty costs the price of its minutes plus some surplus, so if the
    least surplus is not negative, all cost at least the price of all minutes plus that for the fewest duties.
    """
    costs = _platform_costs(instance.rules)
    prices = np.linspace(0, least_minute_cost(instance.rules), 101)
    surplus = (costs - prices[:, None] * np.arange(len(costs))).min(axis=1)
    driving = int((instance.end - instance.start).sum())
    return float((prices * driving + surplus * surely_under_way(instance)[1].max(initial=0)).max())


def least_minute_cost(rules: Rules) -> float:
    """The least that any duty costs for each of its minutes in charge of a bus."""
    costs = _platform_costs(rules)
    return float((costs[1:] / np.arange(1, len(costs))).min()) if len(costs) > 1 else 0


def _platform_costs(rules: Rules) -> np.ndarray:
    """The least that a duty costs, by its minutes in charge of a bus."""
    longest = max(min(rules.max_worked, rules.max_spread), rules.least_signing)
    return least_hours_costs(rules, longest)[rules.least_signing :]

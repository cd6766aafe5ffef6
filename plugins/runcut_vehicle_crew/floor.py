"""A quick bound on the whole cost: the cheapest blocks, and the least that crews cost on any blocks."""

import numpy as np

from runcut_kernels import Search
from runcut_vehicle_crew.duties.lookups import hours_costs
from runcut_vehicle_crew.instance import Instance


def prove_floor(instance: Instance, buses: float, search: Search) -> None:
    """Prove the bound, given one on the unweighted cost of the buses. That may be minus infinity."""
    rules = instance.rules
    cheapest = min(rules.vehicle if kind.cost is None else kind.cost for kind in instance.kinds)
    buses = max(buses, cheapest * most_under_way(instance))
    if (bound := rules.vehicle_weight * buses + rules.crew_weight * crew_floor(instance)) > 0:
        search.prove(bound)


def most_under_way(instance: Instance) -> int:
    """The most trips that are under way at once."""
    return int(under_way(instance)[1].max(initial=0))


def under_way(instance: Instance) -> tuple[np.ndarray, np.ndarray]:
    """The trips' starts in order, and how many trips are under way at each."""
    starts, ends = np.sort(instance.start), np.sort(instance.end)
    return starts, np.searchsorted(starts, starts, "right") - np.searchsorted(ends, starts, "right")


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
    driving = int((instance.end - instance.start).sum())
    return float((prices * driving + surplus * most_under_way(instance)).max())

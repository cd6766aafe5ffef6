"""A duty's pay, itemised in minutes at the rate of a paid minute."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from runcut_vehicle_crew.model.agreement import Premium
from runcut_vehicle_crew.model.rules import Wage

_COMPONENTS = {"spread": "spread", "unpaid": "spread", "night": "night"}


class Pay(NamedTuple):
    """The pay time of each component. Prices that only steer the search are in none."""

    worked: float
    guarantee: float
    """What brings a short duty up to `normal`."""
    overtime: float
    """The further pay for overtime, whose minutes are worked time too."""
    spread: float
    """The premiums on the spread and on the unpaid gap."""
    night: float
    allowances: float
    """All other premiums that are pay, and what the day's `pay_factor` adds."""

    def times(self, factor: float) -> "Pay":
        """The pay on a day that pays a multiple."""
        return self._replace(allowances=self.allowances + (factor - 1) * sum(self))


def pay_of(
    wage: Wage, measures: Mapping[str, float], overtime_cost: float, premiums: Iterable[Premium]
) -> Pay:
    """A duty's pay, given the cost of its overtime and the premiums whose conditions it meets."""
    worked = measures["worked"]
    minutes_per_cost = 1 / wage.paid if wage.paid else 0
    extras = dict.fromkeys(("spread", "night", "allowances"), 0.0)
    for premium in premiums:
        if premium.is_pay:
            cost = premium.price * max(measures[premium.of] - premium.above, 0)
            extras[_COMPONENTS.get(premium.of, "allowances")] += minutes_per_cost * cost
    return Pay(worked, max(wage.normal - worked, 0), minutes_per_cost * overtime_cost, **extras)

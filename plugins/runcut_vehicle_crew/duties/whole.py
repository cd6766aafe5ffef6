"""A whole duty under the agreement: its measures, conditions, type, pay and what it counts towards quotas."""

import math
from collections.abc import Callable
from typing import Any

from runcut_kernels import Cap, Ending, Expression, Table, maximum, minimum, where
from runcut_vehicle_crew.duties.meters import (
    COUNTED,
    Count,
    Gauge,
    Longest,
    Meal,
    Moment,
    Routes,
    Shortest,
    Spread,
    Sum,
    Worked,
)
from runcut_vehicle_crew.model.agreement import Condition, ends
from runcut_vehicle_crew.model.costs import idle_curve, overtime_curve
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.model.measures import Measure
from runcut_vehicle_crew.model.rules import Rules, Wage

_MOMENTS = ("sign_on", "sign_off", "unpaid")


class WholeDuty:
    """The gauges that the rules need, and what a duty comes to by them. `weight` scales every cost."""

    def __init__(
        self, instance: Instance, rules: Rules, weight: float, is_split: Callable[[Any], Expression]
    ) -> None:
        self.rules = rules
        self._instance = instance
        self._weight = weight
        self._is_split = is_split
        self._ranges = self._allowed_ranges()
        meal = Meal(rules.unpaid_meal, is_split)
        self.worked = Worked(self._ranges["worked"][1], self._is_read("worked"), meal)
        self.gauges: dict[str, Gauge] = {"worked": self.worked, "meal": meal}
        for name in sorted((rules.measures() | self._ranges.keys()) - self.gauges.keys()):
            self.gauges[name] = self._gauge(name)

    def _allowed_ranges(self) -> dict[str, tuple[float, float]]:
        """From `require` and the settings that begin with `max_`."""
        rules = self.rules
        ranges = {name: ends(rules.require, name) for name in rules.require}
        most_spread = min(rules.max_spread, ends(rules.require, "spread")[1])
        limits = {
            "worked": min(rules.max_worked, most_spread),
            "spread": most_spread,
            "vehicle_changes": rules.max_vehicle_changes,
        }
        for name, most in limits.items():
            if most is not None:
                low, high = ends(rules.require, name)
                ranges[name] = low, min(high, most)
        return ranges

    def _is_read(self, name: str) -> bool:
        """Whether anything needs the measure's value at the end, and not only its upper limit."""
        rules = self.rules
        return (
            any(premium.of == name for premium in rules.premiums)
            or any(name in condition for condition in rules.conditions())
            or any(quota.mean == name for quota in rules.quotas)
            or (name != "shortest_piece" and ends(rules.require, name)[0] > -math.inf)
        )

    def _gauge(self, name: str) -> Gauge:
        low, high = self._ranges.get(name, (-math.inf, math.inf))
        most = None if math.isinf(high) else high
        is_read = self._is_read(name)
        match name:
            case "sign_on" | "sign_off" | "unpaid":
                return self._moment(name, low, high)
            case "shortest_piece":
                return Shortest(max(low, 0), is_read or most is not None)
            case "spread":
                return Spread(high, is_read, self._ranges["worked"][1] + self.rules.longest_meal)
            case "pieces" | "vehicle_changes":
                return Count(name, most, is_read)
            case "longest_piece" | "longest_part":
                return Longest(name, most, is_read)
            case "driving":
                return Sum(name, most, is_read)
            case "routes":
                return Routes(len(self._instance.route_ids))
        # A plugin's measure might fall again, so only its end counts.
        return Sum(name, None, True, Measure.known()[name](), self.rules)

    def _moment(self, name: str, low: float, high: float) -> Moment:
        rules = self.rules
        own = [premium for premium in rules.premiums if premium.of == name]
        at_once = [p.model_copy(update={"price": self._weight * p.price}) for p in own if not p.when]
        ranges = [ends(condition, name) for condition in rules.conditions() if name in condition]
        is_read = len(at_once) < len(own) or any(quota.mean == name for quota in rules.quotas)
        return Moment(name, [*ranges, (low, high)], at_once, is_read)

    def meets(self, chain: Ending, condition: Condition) -> Any:
        """Whether a duty meets a condition."""
        return minimum(1, *(self.gauges[name].meets(chain, *ends(condition, name)) for name in condition))

    def misses(self, chain: Ending, condition: Condition) -> Any:
        """By how much it does not."""
        return sum(self.gauges[name].misses(chain, *ends(condition, name)) for name in condition)

    def types(self, chain: Ending) -> dict[str, Any]:
        """For each type, whether the duty is of it."""
        found = {}
        is_earlier = maximum(0)
        for name, duty_type in self.rules.duty_types.items():
            meets = self.meets(chain, duty_type.when)
            found[name] = meets & ~is_earlier
            is_earlier |= meets
        return found

    def finish(self, chain: Ending, busy: Expression) -> None:
        """Hold a duty to `require` and its types, pay it and count it. `busy` is for a curve of idle time."""
        rules = self.rules
        for name, (low, high) in self._ranges.items():
            gauge = self.gauges[name]
            if gauge.is_read or name in _MOMENTS:
                chain.forbid(name, gauge.misses(chain, low, math.inf if gauge.keeps_most else high))
        if rules.duty_types:
            has_type = maximum(*(self.meets(chain, own.when) for own in rules.duty_types.values()))
            chain.forbid("duty_types", where(has_type, 0, COUNTED))
        chain.pay(self._weight * (self._wage_cost(chain, busy) + self._premiums(chain)))
        self._count(chain)

    def _wage_cost(self, chain: Ending, busy: Expression) -> Any:
        """A duty of no type is priced as one of the last."""
        *wages, (_, last) = self.rules.wages().items()
        cost = self._cost_under(last, chain, busy)
        for name, wage in reversed(wages):
            is_of_type = self.meets(chain, self.rules.duty_types[name].when)
            cost = where(is_of_type, self._cost_under(wage, chain, busy), cost)
        return cost

    def _cost_under(self, wage: Wage, chain: Ending, busy: Expression) -> Any:
        rules = self.rules
        worked = self.worked.value(chain)
        paid = maximum(worked, wage.normal)
        over = maximum(worked - wage.overtime_after, 0)
        if not rules.concave:
            return wage.duty + (wage.paid + rules.idle) * paid + wage.overtime * over
        curves = Table(overtime_curve(rules))[over] + Table(idle_curve(rules))[paid - busy]
        return wage.duty + wage.paid * paid + curves

    def _premiums(self, chain: Ending) -> Any:
        """Those that no `Moment` has paid already."""
        cost: Any = 0
        for premium in self.rules.premiums:
            if premium.when or premium.of not in _MOMENTS:
                above = maximum(self.gauges[premium.of].value(chain) - premium.above, 0)
                cost += premium.price * where(self.meets(chain, premium.when), above)
        return cost

    def _count(self, chain: Ending) -> None:
        rules = self.rules
        if rules.split_duty_share is not None or rules.split_duties_per_vehicle is not None:
            chain.count("split duties", self._is_split(chain))
        for number, quota in enumerate(rules.quotas, 1):
            if quota.mean:
                amount = self.gauges[quota.mean].value(chain)
            else:
                is_of_type = True if quota.type is None else self.types(chain)[quota.type]
                amount = self.meets(chain, quota.when) & is_of_type
            chain.count(f"quota {number}", amount)

    def caps(self) -> list[Cap]:
        """The quotas, and the caps on split duties."""
        rules = self.rules
        caps = []
        if rules.split_duty_share is not None:
            caps.append(Cap("split duties", most_share=rules.split_duty_share, round_up=True))
        if rules.split_duties_per_vehicle is not None:
            most = math.ceil(rules.split_duties_per_vehicle * self._instance.fleet - 1e-9)
            caps.append(Cap("split duties", most=most))
        for number, quota in enumerate(rules.quotas, 1):
            name = f"quota {number}"
            if quota.mean:
                caps.append(
                    Cap(name, least_share=quota.least, most_share=quota.most, whole=False, scale=COUNTED)
                )
            else:
                caps.append(Cap(name, quota.least, quota.most, quota.least_share, quota.most_share))
        return caps

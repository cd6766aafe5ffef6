"""A whole duty under the agreement: its measures, conditions, type, pay and what it counts towards quotas."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from runcut_kernels import Cap, Ending, Expression, Table, maximum, minimum, where
from runcut_vehicle_crew.agreement import Condition, ends
from runcut_vehicle_crew.duties.lookups import idle_costs
from runcut_vehicle_crew.labour.meters import COUNTED, Count, Gauge, Longest, Moment, Shortest, Spread, Sum
from runcut_vehicle_crew.measures import Measure
from runcut_vehicle_crew.rules import Rules

_MOMENTS = ("sign_on", "sign_off", "unpaid")


class Terms:
    """The gauges that the rules need, and what a duty comes to by them. `weight` scales every cost."""

    def __init__(self, rules: Rules, weight: float, is_split: Callable[[Any], Expression]) -> None:
        self.rules, self._weight, self._is_split = rules, weight, is_split
        self._ranges = {name: list(ends(rules.require, name)) for name in rules.require}
        for name, most in {
            "worked": rules.max_worked,
            "spread": rules.max_spread,
            "vehicle_changes": rules.max_vehicle_changes,
        }.items():
            if most is not None:
                own = self._ranges.setdefault(name, [-math.inf, math.inf])
                own[1] = min(own[1], most)
        self._ranges["worked"][1] = min(self._ranges["worked"][1], self._ranges["spread"][1])
        names = dict.fromkeys(["worked", *sorted(rules.measures() | self._ranges.keys())])
        self.gauges = {name: self._gauge(name) for name in names}
        self.worked = self.gauges["worked"]

    def _gauge(self, name: str) -> Gauge:
        rules, (low, high) = self.rules, self._ranges.get(name, (-math.inf, math.inf))
        premiums = [
            p.model_copy(update={"price": self._weight * p.price}) for p in rules.premiums if p.of == name
        ]
        ranges = [ends(condition, name) for condition in rules.conditions() if name in condition]
        has_mean = any(quota.mean == name for quota in rules.quotas)
        if name in _MOMENTS:
            return Moment(name, [*ranges, (low, high)], premiums, has_mean)
        is_read, most = bool(premiums or ranges or has_mean), None if math.isinf(high) else high
        if name == "shortest_piece":
            return Shortest(max(low, 0), is_read or most is not None)
        is_read |= low > -math.inf
        if name == "spread":
            return Spread(high, is_read, self._ranges["worked"][1])
        if name in ("pieces", "vehicle_changes"):
            return Count(name, most, is_read)
        if name in ("longest_piece", "longest_part"):
            return Longest(name, most, is_read)
        if name in ("worked", "driving"):
            return Sum(name, most, is_read)
        return Sum(
            name, None, True, Measure.known()[name](), rules
        )  # it might fall again, so only its end counts

    def meets(self, chain: Ending, condition: Condition) -> Any:
        """Whether a duty meets a condition."""
        return minimum(1, *(self.gauges[name].meets(chain, *ends(condition, name)) for name in condition))

    def misses(self, chain: Ending, condition: Condition) -> Any:
        """By how much it does not."""
        return sum(self.gauges[name].misses(chain, *ends(condition, name)) for name in condition)

    def types(self, chain: Ending) -> dict[str, Any]:
        """For each type, whether the duty is of it."""
        found, earlier = {}, maximum(0)
        for name, kind in self.rules.duty_types.items():
            meets = self.meets(chain, kind.when)
            found[name], earlier = meets & ~earlier, earlier | meets
        return found

    def finish(self, chain: Ending, busy: Expression) -> None:
        """Pay the duty, hold it to `require` and its types, and count it.

        `busy` is for a curve of idle time.
        """
        rules = self.rules
        for name, (low, high) in self._ranges.items():
            gauge = self.gauges[name]
            is_kept = gauge.most is not None and not (isinstance(gauge, Longest) and gauge.is_read)
            if gauge.is_read or name in _MOMENTS:
                chain.forbid(name, gauge.misses(chain, low, math.inf if is_kept else high))
        cost = self._pay(chain, {}, busy)
        for kind in reversed(rules.duty_types.values()):
            cost = where(
                self.meets(chain, kind.when), self._pay(chain, kind.model_dump(exclude_none=True), busy), cost
            )
        for premium in (premium for premium in rules.premiums if premium.of not in _MOMENTS):
            cost += premium.price * maximum(self.gauges[premium.of].value(chain) - premium.above, 0)
        chain.pay(self._weight * cost)
        if rules.duty_types:
            met = maximum(*(self.meets(chain, kind.when) for kind in rules.duty_types.values()))
            chain.forbid("duty_types", where(met, 0, COUNTED))
        if rules.split_duty_share is not None or rules.split_duties_per_vehicle is not None:
            chain.count("split duties", self._is_split(chain))
        for number, quota in enumerate(rules.quotas, 1):
            counts = self.meets(chain, quota.when) & (
                True if quota.type is None else self.types(chain)[quota.type]
            )
            chain.count(f"quota {number}", self.gauges[quota.mean].value(chain) if quota.mean else counts)

    def _pay(self, chain: Ending, own: dict[str, Any], busy: Expression) -> Any:
        rules = self.rules
        normal, duty, paid, overtime = (
            own.get(key, getattr(rules, key)) for key in ("normal", "duty", "paid", "overtime")
        )
        over = maximum(self.worked.value(chain) - normal, 0)
        if not rules.concave:
            return duty + (paid + rules.idle) * normal + (paid + rules.idle + overtime) * over
        curve = rules.overtime_factor * np.array(
            [minutes**rules.overtime_power for minutes in range(2 * rules.max_spread)]
        )
        idle = Table(idle_costs(rules, rules.idle_limit + 1))[normal + over - busy]
        return duty + paid * (normal + over) + Table(curve)[over] + idle

    def caps(self, fleet: int) -> list[Cap]:
        """The quotas, and the caps on split duties."""
        rules, caps, scale = self.rules, [], 1 / COUNTED
        if rules.split_duty_share is not None:
            caps.append(Cap("split duties", most_share=rules.split_duty_share, round_up=True))
        if rules.split_duties_per_vehicle is not None:
            caps.append(Cap("split duties", most=math.ceil(rules.split_duties_per_vehicle * fleet - 1e-9)))
        for number, quota in enumerate(rules.quotas, 1):
            if quota.mean:
                caps.append(
                    Cap(
                        f"quota {number}",
                        least_share=quota.least,
                        most_share=quota.most,
                        whole=False,
                        scale=1 / scale,
                    )
                )
            else:
                caps.append(
                    Cap(f"quota {number}", quota.least, quota.most, quota.least_share, quota.most_share)
                )
        return caps

"""The search's tables of costs by minutes, with the papers' curves."""

import math

import numpy as np
from numpy.typing import NDArray

from runcut_vehicle_crew.model.agreement import ends
from runcut_vehicle_crew.model.rules import Rules, Wage

Floats = NDArray[np.float64]


def deadhead_costs(rules: Rules, longest: int, longest_depot_run: int) -> Floats:
    """The cost of an empty run, by its minutes up to `longest`."""
    minutes = np.arange(longest + 1.0)
    if not rules.concave:
        return rules.deadhead * minutes
    limit = rules.deadhead_limit or max(longest_depot_run, 1)
    curve = _curve(2 * minutes, 2 * limit, rules.curve_top)
    return np.where(minutes > limit, rules.deadhead_over_limit * minutes, curve)


def layover_costs(rules: Rules) -> Floats:
    """The cost of a wait at a terminal, by its minutes up to `max_layover`."""
    minutes = np.arange(rules.max_layover + 1.0)
    if not rules.concave:
        return np.zeros_like(minutes)
    limit = rules.layover_limit or rules.max_layover
    curve = _curve(minutes, max(limit, 2), rules.curve_top)
    return np.where(minutes > limit, rules.layover_over_limit * minutes, curve)


def idle_curve(rules: Rules) -> Floats:
    """The cost of idle time under `concave`, by its minutes. The last entry holds for any more."""
    curve = [rules.idle_factor * minutes**rules.idle_power for minutes in range(rules.idle_limit + 1)]
    return np.array([*curve, rules.idle_over_limit])


def overtime_curve(rules: Rules) -> Floats:
    """The cost of overtime under `concave`, by its minutes. The last entry holds for any more."""
    minutes = range(2 * rules.max_spread)
    return rules.overtime_factor * np.array([over**rules.overtime_power for over in minutes])


def least_hours_costs(rules: Rules, longest: int, with_idle: bool = False) -> Floats:
    """The least that a duty of any type costs, by its worked minutes up to `longest`. It never falls.

    Args:
        rules: The rules.
        longest: The most worked minutes that are asked for.
        with_idle: Whether each paid minute also has the linear price of idle time.
    """
    idle = rules.idle if with_idle and not rules.concave else 0
    return np.min(
        [_hours_costs(rules, wage, np.arange(longest + 1), idle) for wage in rules.wages().values()], axis=0
    )


def legal_hours_costs(rules: Rules, longest: int, idle: float = 0) -> Floats:
    """The least that a legal duty costs that works at least so many minutes, with `idle` on each paid one."""
    worked = np.arange(longest + 1)
    costs = []
    for name, wage in rules.wages().items():
        low, high = ends(rules.duty_types[name].when if rules.duty_types else {}, "worked")
        least = int(min(max(low, ends(rules.require, "worked")[0], 0), longest))
        costs.append(
            np.where(worked <= high, _hours_costs(rules, wage, np.maximum(worked, least), idle), np.inf)
        )
    return np.min(costs, axis=0)


def _hours_costs(rules: Rules, wage: Wage, worked: NDArray[np.int_], idle: float) -> Floats:
    over = np.maximum(worked - wage.overtime_after, 0)
    overtime = overtime_curve(rules).take(over, mode="clip") if rules.concave else wage.overtime * over
    on_worked = [own for own in rules.premiums if own.of == "worked" and not own.when]
    premiums = sum(own.price * np.maximum(worked - own.above, 0) for own in on_worked)
    return wage.duty + (wage.paid + idle) * np.maximum(worked, wage.normal) + overtime + premiums


def _curve(values: Floats, limit: int, top: float) -> Floats:
    """The power curve through (0, 0), (1, 1) and (limit, top)."""
    power = math.log(top) / math.log(limit)
    # numpy's vectorised power differs in the last bit between processors, and a seed must repeat anywhere.
    return np.array([value**power if 0 < value <= limit else 0.0 for value in values.tolist()])

"""The tables that the kernel looks duties' costs and times up in."""

import numpy as np
from numpy.typing import NDArray

from runcut_transit import DAY
from runcut_vehicle_crew.blocks.arrays import route_classes
from runcut_vehicle_crew.instance import Floats, Instance, Ints
from runcut_vehicle_crew.rules import Rules


def handovers(instance: Instance) -> NDArray[np.int32]:
    """For each pair of places, a `Handover` of duties/rules.pxd."""
    far = instance.place_group[:, None] != instance.place_group[None, :]
    layout = np.dtype([("minutes", "h"), ("impossible", "b"), ("far", "b"), ("may_break", "b")], align=True)
    table = np.zeros(far.shape, dtype=layout)
    table["minutes"] = far * instance.travel.clip(0, np.iinfo(np.int16).max)
    table["impossible"], table["far"] = far & (instance.travel < 0), far
    table["may_break"] = instance.breaks[:, None] | instance.breaks[None, :]
    return np.frombuffer(table.tobytes() + bytes(-table.nbytes % 4), dtype=np.int32)


def route_groups(instance: Instance) -> Ints:
    """By route, a number that two routes share if a duty may have both."""
    return route_classes(instance, instance.rules.route_change)


def change_times(instance: Instance, first: int, last: int) -> Ints:
    """The time to change bus, at each minute from `first` to `last`."""
    return np.array(instance.rules.change, dtype=np.int32)[instance.peak[np.arange(first, last + 1) % DAY]]


def leads(instance: Instance) -> tuple[Ints, Ints]:
    """The worked minutes before a first task at each place, and after a last."""
    rules, travel = instance.rules, instance.travel
    out, back = travel[instance.depot].clip(0), travel[:, instance.depot].clip(0)
    return rules.sign_on + rules.report_at_depot * out, rules.sign_off + rules.report_at_depot * back


def idle_costs(rules: Rules, longest: int) -> Floats:
    """The cost of idle time, by minutes up to `longest`."""
    if not rules.concave:
        return rules.idle * np.arange(longest + 1.0)
    curve = [rules.idle_factor * minutes**rules.idle_power for minutes in range(rules.idle_limit + 1)]
    return np.array((curve + [rules.idle_over_limit] * longest)[: longest + 1])


def hours_costs(rules: Rules, longest: int) -> Floats:
    """The cost of a duty with its paid time and overtime, by worked minutes."""
    factor, power = (rules.overtime_factor, rules.overtime_power) if rules.concave else (rules.overtime, 1)
    overtimes = (max(worked - rules.normal, 0) for worked in range(longest + 1))
    return np.array(
        [rules.duty + rules.paid * (rules.normal + over) + factor * over**power for over in overtimes]
    )


def caps(instance: Instance) -> list[tuple[float, float]]:
    """On split duties, as (limit, per duty)."""
    share, per_vehicle = instance.rules.split_duty_share, instance.rules.split_duties_per_vehicle
    return [
        *([] if share is None else [(0.0, share)]),
        *([] if per_vehicle is None else [(per_vehicle * instance.fleet, 0.0)]),
    ]

"""The rules that a score counts, and their first weights: the vehicle-crew paper's, scaled."""

from runcut_vehicle_crew.model.rules import Rules

TRIP_OVERLAP, DEPOT_STAYS, CHANGE_TIME, EXCESS_TIME, QUOTAS, FORBIDDEN, BATTERY = range(7)

_FOR_A_DUTY_OF_100 = {
    TRIP_OVERLAP: 80,
    DEPOT_STAYS: 80,
    CHANGE_TIME: 40,
    EXCESS_TIME: 40,
    QUOTAS: 45,
    FORBIDDEN: 35,
    BATTERY: 40,
}


def duty_unit(rules: Rules) -> float:
    """What a duty with no work in it costs: the scale of crew costs."""
    idle = 0 if rules.concave else rules.idle
    return max(rules.duty + (rules.paid + idle) * rules.normal, rules.overtime, 1)


def penalties(rules: Rules) -> tuple[float, ...]:
    """The first weight of each rule."""
    return tuple(weight * duty_unit(rules) / 100 for weight in _FOR_A_DUTY_OF_100.values())

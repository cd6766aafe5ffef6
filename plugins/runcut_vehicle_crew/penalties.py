"""The search's first penalties: the vehicle-crew paper's, scaled with the cost of a duty."""

from runcut_vehicle_crew.rules import Rules

_PAPER = (
    80,
    80,
    40,
    40,
    45,
    35,
    40,
)  # in the order of the rules in violations.pxd, for a duty that costs 100


def duty_unit(rules: Rules) -> float:
    """What a duty with no work in it costs: the scale of crew costs."""
    idle = 0 if rules.concave else rules.idle
    return max(rules.duty + (rules.paid + idle) * rules.normal, rules.overtime, 1)


def penalties(rules: Rules) -> tuple[float, ...]:
    """The first weight of each rule."""
    return tuple(weight * duty_unit(rules) / 100 for weight in _PAPER)

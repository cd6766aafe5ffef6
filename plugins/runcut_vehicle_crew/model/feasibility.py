"""Conditions that no duty can meet, found from the rules alone."""

import math
from collections.abc import Iterator
from typing import Any

from runcut_vehicle_crew.model.agreement import Condition, ends

# In each pair, the first measure is never above the second.
_ORDERED = [
    *(("shortest_piece", "longest_piece"), ("longest_piece", "longest_part"), ("longest_part", "spread")),
    *(("driving", "worked"), ("worked", "spread"), ("unpaid", "spread"), ("sign_on", "sign_off")),
]


def contradictions(rules: Any) -> Iterator[str]:
    """A sentence for each condition that no duty can meet, where some duty would have to."""
    if why := _why_empty(rules, {}):
        yield f"no duty can meet `require`: {why}"
    earlier: dict[str, Condition] = {}
    for name, kind in rules.duty_types.items():
        if why := _why_empty(rules, kind.when):
            yield f"in duty_types, no duty can be of the type '{name}': {why}"
        ranges = _ranges(rules, kind.when)
        for other, when in earlier.items():
            if (
                all(
                    ends(when, m)[0] <= ranges[m][0] and ranges[m][1] <= ends(when, m)[1]
                    for m in when
                    if m in ranges
                )
                and when.keys() <= ranges.keys()
            ):
                yield (
                    f"in duty_types, no duty can be of the type '{name}': any that is, is of "
                    f"'{other}' first. "
                    "Put it before that"
                )
        earlier[name] = kind.when
    for quota in rules.quotas:
        if (quota.least or quota.least_share) and (why := _why_empty(rules, quota.when)):
            yield f"in quotas, one asks for duties that cannot be: {why}"


def _ranges(rules: Any, condition: Condition) -> dict[str, list[float]]:
    """What the condition, `require` and the other limits leave of each measure."""
    ranges = {name: [0, math.inf] for pair in _ORDERED for name in pair} | {"pieces": [1, math.inf]}
    ranges |= {"sign_on": [-math.inf, math.inf], "sign_off": [-math.inf, math.inf]}
    ranges["worked"] = [rules.least_signing, rules.max_worked]
    ranges["spread"] = [0, rules.max_spread]
    for given in (rules.require, condition):
        for name in given:
            low, high = ranges.get(name, [-math.inf, math.inf])
            ranges[name] = [max(low, ends(given, name)[0]), min(high, ends(given, name)[1])]
    return ranges


def _why_empty(rules: Any, condition: Condition) -> str:
    if not (rules.require or condition):
        return ""
    ranges = _ranges(rules, condition)
    if ranges["unpaid"][0] > 0:
        ranges["unpaid"][0] = max(ranges["unpaid"][0], rules.split_gap)
        ranges["pieces"][0] = max(ranges["pieces"][0], 2)
    for name, (low, high) in ranges.items():
        if low > high:
            return f"its {name} would be at least {low:g} and at most {high:g}"
    cause = {name: name for name in ranges}
    for less, more in _ORDERED if rules.unpaid_meal else [*_ORDERED, ("longest_part", "worked")]:
        if ranges[less][0] > ranges[more][1]:
            return (
                f"its {cause[less]} would be at least {ranges[less][0]:g}, and its {more} at most "
                f"{ranges[more][1]:g}"
            )
        if ranges[less][0] > ranges[more][0]:
            ranges[more][0] = ranges[less][0]
            cause[more] = cause[less]
    if (least := ranges["sign_off"][0] - ranges["sign_on"][1]) > ranges["spread"][1]:
        return f"its spread would be at least {least:g} and at most {ranges['spread'][1]:g}"
    if (least := ranges["spread"][0] - ranges["unpaid"][1] - rules.longest_meal) > ranges["worked"][1]:
        return f"it would work at least {least:g} and at most {ranges['worked'][1]:g}"
    return ""

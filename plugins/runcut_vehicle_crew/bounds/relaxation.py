"""The rules that relaxed duties keep. Every legal duty is one of them, at no more than its cost.

They keep the limits on worked time and spread, the caps on split and on long duties, and one break rule on
the first and the last stretch of each part. They may leave a long gap paid, have any pieces, and go anywhere
during the unpaid gap.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from runcut_vehicle_crew.model.agreement import BreakRule, Condition, ends
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.model.rules import Rules

_BANDS = (1.1, 1.3, 1.55)  # of the most driving: where the bands of stretches end
_USUAL_STRETCH = 1.1  # of the most driving: the longest stretch that a cautious model trusts


class Breaks(NamedTuple):
    """The one break rule that is kept. Times are minutes."""

    pause: float = math.inf
    """The shortest that counts."""
    on_bus: bool = True
    stretch: float = math.inf
    """The longest first and last stretch of a part."""
    unbroken_whole: float = math.inf
    """The longest duty with no break and no split."""
    unbroken_part: float = math.inf
    driving: float = 0
    """The most driving in a stretch. That holds only in the mean over the stretches of each band."""

    @property
    def bands(self) -> list[float]:
        """The longest stretch of each band. The first has no limit on its driving."""
        return [*(share * self.driving for share in _BANDS if self.driving), self.stretch]


def kept_breaks(rules: Rules, cautious: bool) -> Breaks:
    """The rule that asks for most.

    A `cautious` one asks for more, so that nearly all its duties keep the rule.
    """
    found = [Breaks(max(rules.break_length, 1), True, *[rules.max_stretch] * 3)] if rules.max_stretch else []
    found += [own for rule in rules.breaks for own in _relaxed(rule, rules, cautious)]
    binding = [
        own for own in found if (own.driving or own.unbroken_whole) < rules.max_worked + rules.longest_meal
    ]
    return max(
        binding, key=lambda own: (own.pause * (1 if own.on_bus else 3), -own.stretch), default=Breaks()
    )


def _relaxed(rule: BreakRule, rules: Rules, cautious: bool) -> Iterator[Breaks]:
    if rule.every and not rule.when:
        pause = min(sum(pattern) if cautious else pattern[-1] for pattern in rule.take)
        if rule.of == "driving" and not cautious:
            yield Breaks(pause, rule.on_bus, driving=rule.every)
        else:
            yield Breaks(
                pause, rule.on_bus, *[rule.every * (_USUAL_STRETCH if rule.of == "driving" else 1)] * 3
            )
    low, high = ends(rule.when, "unpaid")
    if rule.longest and set(rule.when) <= {"unpaid"} and low <= 0 <= high:
        holds_after_split = math.isinf(high) and not rule.after_sign_on
        stretch = ends(rules.require, "longest_piece")[1] if cautious else math.inf
        yield Breaks(
            rule.longest,
            rule.on_bus,
            stretch,
            rule.over,
            min(rule.over if holds_after_split else math.inf, stretch),
        )


class Limit(NamedTuple):
    """The duties that are split if `only_split`, and work `least_worked`, are at most `most` + `share` of
    all.
    """

    only_split: bool
    least_worked: float
    most: float
    share: float


def kept_limits(instance: Instance) -> list[Limit]:
    """The caps and quotas that a duty with less work in it would keep as well."""
    rules = instance.rules
    limits = []
    if rules.split_duty_share is not None:
        limits.append(Limit(True, 0, 1 - 1e-9, rules.split_duty_share))  # It is rounded up.
    if rules.split_duties_per_vehicle is not None:
        limits.append(Limit(True, 0, math.ceil(rules.split_duties_per_vehicle * instance.fleet - 1e-9), 0))
    for quota in rules.quotas:
        if quota.mean is None and quota.type is None and _is_kept(quota.when, rules):
            counted = ends(quota.when, "unpaid")[0] > 0, max(ends(quota.when, "worked")[0], 0)
            limits += [] if quota.most is None else [Limit(*counted, quota.most, 0)]
            limits += [] if quota.most_share is None else [Limit(*counted, 0, quota.most_share)]
    return limits


def _is_kept(condition: Condition, rules: Rules) -> bool:
    has_no_upper_limit = all(math.isinf(ends(condition, name)[1]) for name in condition)
    return (
        set(condition) <= {"unpaid", "worked"}
        and has_no_upper_limit
        and ends(condition, "unpaid")[0] <= rules.split_gap
    )

"""Which of the rules the outline of a duty follows, as the figures and tables of outline.pxd."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from runcut_vehicle_crew.model.agreement import BreakRule, ends
from runcut_vehicle_crew.model.costs import idle_curve, least_hours_costs
from runcut_vehicle_crew.model.instance import Instance, Ints
from runcut_vehicle_crew.model.rules import Rules

_RESETS = 128
_WITHOUT_PIECES = {
    "sign_on",
    "sign_off",
    "unpaid",
    "spread",
    "worked",
    "driving",
    "longest_part",
    "vehicle_changes",
    "routes",
}


class Limits(NamedTuple):
    """The most that a duty may have of each measure, and the least of its shortest piece."""

    worked: float
    spread: float
    driving: float
    vehicle_changes: float
    pieces: float
    longest_piece: float
    shortest_piece: int

    @classmethod
    def of(cls, rules: Rules) -> "Limits":
        """From `require` and the settings that begin with `max_`."""
        most = {name: ends(rules.require, name)[1] for name in cls._fields[:-1]}
        most["spread"] = min(most["spread"], rules.max_spread)
        most["worked"] = min(most["worked"], rules.max_worked, most["spread"])
        if rules.max_vehicle_changes is not None:
            most["vehicle_changes"] = min(most["vehicle_changes"], rules.max_vehicle_changes)
        return cls(**most, shortest_piece=int(max(ends(rules.require, "shortest_piece")[0], 0)))


class ClockRule(NamedTuple):
    """A break rule with `every`. `transitions` has the state after a pause, by state and length."""

    every: float
    by_time: bool
    split_anywhere: bool
    on_bus: bool
    least_pause: float
    """The shortest pause that counts for anything."""
    full_pause: float
    """The shortest that resets the clock by itself."""
    transitions: Ints

    @classmethod
    def of(cls, rule: BreakRule | None) -> "ClockRule":
        """The last state is for a duty whose pauses are not known for sure."""
        if rule is None:
            return cls(math.inf, True, False, True, math.inf, math.inf, np.zeros((1, 1), dtype=np.int32))
        lengths = np.arange(max(map(max, rule.take)) + 1)
        states = list(itertools.product(*(range(len(pattern)) for pattern in rule.take)))
        states = states if 1 < len(states) < _RESETS else []
        rows: list = [
            [_after_pause(rule, states, state, int(length)) for length in lengths] for state in states
        ]
        could_reset = lengths >= min(pattern[-1] for pattern in rule.take)
        rows.append(len(states) + _RESETS * could_reset)
        singles = [pattern[0] for pattern in rule.take if len(pattern) == 1]
        return cls(
            every=rule.every or 0,
            by_time=rule.of == "time",
            split_anywhere=rule.split_anywhere,
            on_bus=rule.on_bus,
            least_pause=min(map(min, rule.take)),
            full_pause=min(singles, default=math.inf),
            transitions=np.array(rows, dtype=np.int32),
        )


def _after_pause(rule: BreakRule, states: list[tuple[int, ...]], state: tuple[int, ...], length: int) -> int:
    after = tuple(done + (length >= pattern[done]) for done, pattern in zip(state, rule.take, strict=True))
    return states.index(after) if after in states else _RESETS


class PartRule(NamedTuple):
    """A part of a duty that lasts `over` so long has a `pause` of some length."""

    over: int = 0
    pause: int = 0
    on_bus: bool = True
    after_split: bool = False
    """Whether the rule holds for split duties too."""


class OutlineSettings:
    """What `OutlinedRules.draw_outline` reads. `weight` scales the costs."""

    def __init__(self, instance: Instance, rules: Rules, weight: float) -> None:
        self.rules = rules
        self.weight = weight
        self.limits = Limits.of(rules)
        self.may_leave_bus = heeds_pieces(rules)
        clocks = [rule for rule in rules.breaks if rule.every and not rule.when]
        parts = [rule for rule in rules.breaks if _is_part_rule(rule, rules)]
        self._clock_rule = min(clocks, key=lambda rule: rule.every or 0, default=stretch_rule(rules))
        self._part_rule = max(parts, key=lambda rule: (not rule.on_bus, rule.longest), default=None)
        self.clock = ClockRule.of(self._clock_rule)
        self.part = PartRule()
        if part := self._part_rule:
            self.part = PartRule(part.over, max(part.longest, part.parts), part.on_bus, not part.when)
            self.part = self.part if part.parts <= part.longest else PartRule()
        self._tabulate_places(instance)
        self._tabulate_costs()

    def _tabulate_places(self, instance: Instance) -> None:
        rules = self.rules
        self.travel = instance.crew_travel
        self.leads = instance.travel if rules.whole_tasks else instance.crew_travel
        self.breaks = instance.breaks
        self.break_loss = instance.break_loss
        self.inner_breaks = instance.breaks * (not rules.whole_tasks)
        if not rules.breaks:  # `max_stretch` counts no stand at a place without reliefs.
            self.inner_breaks = self.inner_breaks * instance.relief
        self.group = instance.place_group
        self.split_place = instance.split_places if rules.split_at_depot else np.zeros(0)
        self.split_row = split_rows(instance)
        self.change = np.array(rules.change)[instance.peak]
        self.route_group = instance.route_classes(rules.route_change)

    def _tabulate_costs(self) -> None:
        rules = self.rules
        minutes = np.arange(2 * rules.max_spread + 1)
        self.hours_cost = self.weight * least_hours_costs(rules, minutes[-1], with_idle=True)
        curve = np.minimum.accumulate(idle_curve(rules)[::-1])[::-1] if rules.concave else np.zeros(1)
        self.idle_cost = self.weight * curve.take(minutes, mode="clip")
        on_unpaid = [own for own in rules.premiums if own.of == "unpaid" and not own.when]
        premiums = sum(own.price * np.maximum(minutes - max(own.above, 0), 0) for own in on_unpaid)
        self.split_cost = self.weight * (rules.split + premiums + 0 * minutes)

    @property
    def is_whole(self) -> bool:
        """Whether the outline has all the rules, so that its labels seldom find an illegal duty."""
        rules = self.rules
        if rules.duty_types or rules.quotas or rules.premiums or rules.unpaid_meal:
            return False
        if rules.late_price or rules.relief_cars is not None:
            return False
        if rules.overtime_after is not None or (rules.max_stretch and rules.breaks):
            return False
        for name in rules.require:
            low, high = ends(rules.require, name)
            is_most = name in Limits._fields[:-1] and low <= (name == "pieces")
            if not (is_most or (name == "shortest_piece" and math.isinf(high))):
                return False
        return all(self._is_followed(rule) for rule in rules.breaks)

    def _is_followed(self, rule: BreakRule) -> bool:
        if rule.any_of or rule.require or (rule.every and rule is not self._clock_rule):
            return False
        if not rule.has_totals:
            return True
        return rule is self._part_rule and self.part.pause > 0 and not (rule.total or rule.share)


def stretch_rule(rules: Rules) -> BreakRule | None:
    """`max_stretch` as a break rule."""
    if not rules.max_stretch:
        return None
    return BreakRule(every=rules.max_stretch, of="time", take=((max(rules.break_length, 1),),))


def heeds_pieces(rules: Rules) -> bool:
    """Whether leaving a bus and taking it again differs from staying in it."""
    if rules.unpaid_meal or rules.measures() - _WITHOUT_PIECES:
        return True
    return not all(rule.on_bus for rule in rules.break_rules())


def split_rows(instance: Instance) -> Ints:
    """By a depot's place, its first row in `split_places` with the depots' tables below each other."""
    rows = np.zeros(len(instance.travel), dtype=np.int32)
    rows[instance.depot_places] = len(instance.travel) * np.arange(len(instance.depot_places))
    return rows


def _is_part_rule(rule: BreakRule, rules: Rules) -> bool:
    """It asks for one pause of each part, or of each duty that is not split."""
    if not rule.longest or rule.between or rule.after_sign_on:
        return False
    low, high = ends(rule.when, "unpaid")
    return not rule.when or (list(rule.when) == ["unpaid"] and low <= 0 <= high < rules.split_gap)

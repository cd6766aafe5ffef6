"""Whether a duty's pauses keep a break rule."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from runcut.tables import clock
from runcut_vehicle_crew.agreement import BreakRule, ends


class Pause(NamedTuple):
    """A rest that counts. `relieved`: the crew could have left the bus there."""

    start: int
    end: int
    on_bus: bool
    relieved: bool


class Fault(NamedTuple):
    """What is wrong. `remedy` is a key of the rule, and the value that would mend it."""

    amount: float
    message: str
    remedy: tuple[str, Any]


class BreakJudge:
    """Judges one duty, which has `pauses`, `parts`, `measures`, `meets` and `driving`."""

    def __init__(self, duty: Any) -> None:
        self._duty = duty

    def faults(self, rule: BreakRule) -> list[Fault]:
        """Nothing if the rule holds."""
        duty = self._duty
        if not duty.meets(rule.when):
            return []
        pauses, found = [pause for pause in duty.pauses if rule.on_bus or not pause.on_bus], []
        for name in rule.require:
            (low, high), value = ends(rule.require, name), duty.measures[name]
            if not low <= value <= high:
                remedy = f"require.{name}.{int(value > high)}", value
                found.append(
                    Fault(
                        max(low - value, value - high),
                        f"its {name} of {value:g} is not as the rule requires",
                        remedy,
                    )
                )
        found += self.clock_faults(rule, pauses) if rule.every else []
        found += [
            fault
            for part in duty.parts
            if part[1] - part[0] > rule.over
            for fault in self._part_faults(rule, pauses, *part)
        ]
        if rule.any_of and all(options := [self.faults(inner) for inner in rule.any_of]):
            at = min(range(len(options)), key=lambda at: sum(fault.amount for fault in options[at]))
            found += [
                Fault(
                    amount,
                    f"keeps none of any_of; in the nearest, it {message}",
                    (f"any_of.{at}.{key}", value),
                )
                for amount, message, (key, value) in options[at]
            ]
        return found

    def clock_faults(self, rule: BreakRule, pauses: Sequence[Pause]) -> list[Fault]:
        """The worst stretch, if it is too long."""
        duty, progress = self._duty, [0] * len(rule.take)
        begins, stops = [duty.measures["sign_on"]], list[int]()
        for pause in pauses:
            progress = [
                done + (pause.end - pause.start >= pattern[done])
                for done, pattern in zip(progress, rule.take, strict=True)
            ]
            if any(done == len(pattern) for done, pattern in zip(progress, rule.take, strict=True)):
                begins, stops, progress = [*begins, pause.end], [*stops, pause.start], [0] * len(rule.take)
        stretches = zip(begins, [*stops, duty.measures["sign_off"]], strict=True)
        length, start, end = max(
            (duty.driving(a, b) if rule.of == "driving" else b - a, a, b) for a, b in stretches
        )
        if (over := length - (rule.every or 0)) <= 0:
            return []
        what = "drives" if rule.of == "driving" else "works"
        return [
            Fault(
                over,
                f"{what} {length} min from {clock(start)} to {clock(end)} without its break, {over} too many",
                ("every", length),
            )
        ]

    def _part_faults(self, rule: BreakRule, pauses: Sequence[Pause], start: int, end: int) -> Iterator[Fault]:
        early, late = (
            (max(start, rule.between[0]), min(end, rule.between[1])) if rule.between else (start, end)
        )
        lengths = [
            length
            for pause in pauses
            if (length := min(pause.end, late) - max(pause.start, early)) >= rule.parts
        ]
        total, driven, when = (
            sum(lengths),
            self._duty.driving(start, end),
            f"from {clock(early)} to {clock(max(late, early))}",
        )
        if (lack := max(rule.total, rule.share * driven) - total) > 1e-6:
            remedy = (
                ("total", total) if total < rule.total else ("share", math.floor(1e4 * total / driven) / 1e4)
            )
            yield Fault(lack, f"has {total} min of pauses {when}, {math.ceil(lack)} too few", remedy)
        if (longest := max(lengths, default=0)) < rule.longest:
            remedy = ("longest", longest) if longest else ("over", end - start)
            yield Fault(rule.longest - longest, f"has no pause of {rule.longest} min {when}", remedy)

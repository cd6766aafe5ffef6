"""Whether a duty's pauses keep a break rule."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from runcut.tables import clock
from runcut_vehicle_crew.checker.timeline import Pause, Timeline
from runcut_vehicle_crew.model.agreement import BreakRule, ends, meets


class BreakFault(NamedTuple):
    """What is wrong, and the value of the rule's `key` that would mend it."""

    amount: float
    message: str
    key: str
    remedy: float
    time: int | None = None


class BreakJudge:
    """Judges one duty. `parts` are its times on either side of a split, or its whole time."""

    def __init__(
        self, timeline: Timeline, parts: Sequence[tuple[int, int]], measures: Mapping[str, float]
    ) -> None:
        self._timeline = timeline
        self._parts = parts
        self._measures = measures
        self._sign_on = parts[0][0]
        self._sign_off = parts[-1][1]

    def faults(self, rule: BreakRule) -> list[BreakFault]:
        """Nothing if the rule holds."""
        if not meets(self._measures, rule.when):
            return []
        pauses = [pause for pause in self._timeline.pauses if rule.on_bus or not pause.on_bus]
        found = list(self._requirement_faults(rule))
        if rule.every and rule.of:
            overruns = self.clock_faults(rule.every, rule.of, rule.take, pauses)
            found += overruns or self._faults_if_away(rule, pauses)
        if rule.after_sign_on:
            found += self._part_faults(rule, pauses, self._sign_on, self._sign_off)
        elif rule.has_totals:
            for start, end in self._parts:
                found += self._part_faults(
                    rule, [pause for pause in pauses if not pause.is_split], start, end
                )
        options = [self.faults(inner) for inner in rule.any_of]
        if options and all(options):
            nearest = min(range(len(options)), key=lambda at: sum(fault.amount for fault in options[at]))
            for fault in options[nearest]:
                message = f"keeps none of any_of; in the nearest, it {fault.message}"
                found.append(fault._replace(message=message, key=f"any_of.{nearest}.{fault.key}"))
        return found

    def _faults_if_away(self, rule: BreakRule, pauses: Sequence[Pause]) -> list[BreakFault]:
        """The faults that `split_anywhere` adds."""
        if not (rule.split_anywhere and rule.every):
            return []
        shorter = [
            pause if pause.direct_end is None else pause._replace(end=min(pause.end, pause.direct_end))
            for pause in pauses
        ]
        return [
            fault._replace(message=f"{fault.message}, if it spends the split where its first part ends")
            for fault in self.clock_faults(rule.every, "time", rule.take, shorter)
        ]

    def _requirement_faults(self, rule: BreakRule) -> Iterator[BreakFault]:
        for name in rule.require:
            low, high = ends(rule.require, name)
            value = self._measures[name]
            if not low <= value <= high:
                message = f"its {name} of {value:g} is not as the rule requires"
                yield BreakFault(
                    max(low - value, value - high), message, f"require.{name}.{int(value > high)}", value
                )

    def clock_faults(
        self, every: int, of: str, patterns: Sequence[Sequence[int]], pauses: Sequence[Pause]
    ) -> list[BreakFault]:
        """The worst stretch, if over `every` minutes `of` driving or time pass without a whole pattern."""
        taken = [0] * len(patterns)
        since = self._sign_on
        stretches = []
        for pause in pauses:
            taken = [
                done + (pause.length >= pattern[done]) for done, pattern in zip(taken, patterns, strict=True)
            ]
            if any(done == len(pattern) for done, pattern in zip(taken, patterns, strict=True)):
                stretches.append((since, pause.start))
                since = pause.end
                taken = [0] * len(patterns)
        stretches.append((since, self._sign_off))
        length, start, end = max((self._counted(of, start, end), start, end) for start, end in stretches)
        if length <= every + 1e-9:
            return []
        what = (
            f"{'drives' if of == 'driving' else 'works'} {length:.5g} min from {clock(start)} to {clock(end)}"
        )
        message = f"{what} without its break, {length - every:.3g} too many"
        return [BreakFault(length - every, message, "every", math.ceil(length), start)]

    def _counted(self, of: str, start: int, end: int) -> float:
        if of == "time":
            return end - start
        seconds = sum(extra for time, extra in self._timeline.extra_driving if start < time <= end)
        return self._timeline.driving(start, end) + seconds

    def _part_faults(
        self, rule: BreakRule, pauses: Sequence[Pause], start: int, end: int
    ) -> Iterator[BreakFault]:
        if end - start <= rule.over:
            return
        early = start
        late = end
        for window, origin in ((rule.between, 0), (rule.after_sign_on, self._sign_on)):
            if window:
                early = max(early, origin + window[0])
                late = min(late, origin + window[1])
        lengths = [min(pause.length, min(pause.end, late) - max(pause.start, early)) for pause in pauses]
        lengths = [length for length in lengths if length >= rule.parts]
        total = sum(lengths)
        driven = self._timeline.driving(start, end)
        when = f"from {clock(early)} to {clock(max(late, early))}"
        if (lack := max(rule.total, rule.share * driven) - total) > 1e-6:
            key, remedy = (
                ("total", total) if total < rule.total else ("share", math.floor(1e4 * total / driven) / 1e4)
            )
            yield BreakFault(
                lack, f"has {total} min of pauses {when}, {math.ceil(lack)} too few", key, remedy, early
            )
        if (longest := max(lengths, default=0)) < rule.longest:
            key, remedy = ("longest", longest) if longest else ("over", end - start)
            yield BreakFault(
                rule.longest - longest, f"has no pause of {rule.longest} min {when}", key, remedy, early
            )

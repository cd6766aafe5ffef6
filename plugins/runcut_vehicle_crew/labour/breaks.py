"""Break rules as meters."""

from collections.abc import Callable, Sequence
from typing import Any

from runcut_kernels import Automaton, Ending, Expression, Resource, Step, Table, maximum, minimum, where
from runcut_vehicle_crew.agreement import BreakRule, ends
from runcut_vehicle_crew.labour.meters import NEVER, Meter, Pause, driving
from runcut_vehicle_crew.measures import Span


class Clock(Meter):
    """At most `every` minutes until the pauses hold a pattern. An automaton counts through each pattern.

    The resource is the driving since the last reset, or minus the time of that.
    """

    def __init__(self, name: str, rule: BreakRule, hard: bool, only_relieved: bool = False) -> None:
        self._rule, self._every, self._only_relieved = rule, rule.every or 0, only_relieved
        self._by_time = rule.of == "time"
        self._since = Resource(name, limit=None if self._by_time else self._every, hard=hard)
        self._patterns = [(Automaton(name, len(pattern)), Table(pattern)) for pattern in rule.take]

    def sign_on(self, step: Step, time: Expression) -> None:
        """The check makes all duties within the limit count alike."""
        if self._by_time:
            step.reset(self._since, -time)
        if not self._since.hard:
            step.check(self._since, -time if self._by_time else 0)

    def spend(self, step: Step, spans: Sequence[Span]) -> None:
        """Count the driving."""
        if not self._by_time and spans[0].activity == "driving":
            step.add(self._since, driving(spans))

    def driven(self, step: Step, time: Expression, when: Any = True) -> None:
        """Check the time."""
        if self._by_time:
            step.check(self._since, self._every - time, when)

    sign_off = driven

    def pause(self, step: Step, pause: Pause) -> None:
        """Advance each pattern, and reset all if one is whole."""
        if pause.on_bus and not self._rule.on_bus:
            return
        length = where(pause.relieved, pause.length) if self._only_relieved else pause.length
        taken = [
            step.state(state) + (length >= wanted[step.state(state)]) for state, wanted in self._patterns
        ]
        rested = maximum(
            *(count >= state.states for count, (state, _) in zip(taken, self._patterns, strict=True))
        )
        self.driven(step, pause.start, rested)
        step.reset(self._since, -pause.end if self._by_time else 0, rested)
        for count, (state, _) in zip(taken, self._patterns, strict=True):
            step.go(state, where(rested, 0, count))

    def lack(self, chain: Ending) -> Any:
        """By how many minutes a duty breaks it, unless that is a violation by itself."""
        return 0 if self._since.hard else maximum(chain.excess(self._since), 0)


class Parts(Meter):
    """The lengths of the two parts of a split duty. Those up to `short` count alike."""

    def __init__(self, short: float, is_split: Callable[[Any], Expression]) -> None:
        self.lengths, self._short, self.is_split = (
            (Resource("first part"), Resource("second part")),
            short,
            is_split,
        )

    def spend(self, step: Step, spans: Sequence[Span]) -> None:
        """Add to the present part."""
        add_to_part(step, self.lengths, spans[-1].end - spans[0].start, self.is_split(step))

    def split(self, step: Step, start: Expression, end: Expression) -> None:
        """The first part is over."""
        step.wait(self.lengths[0], self._short)


class Totals(Meter):
    """What a rule asks of the pauses in each part. Resources are negative totals, so that less is better.

    `parts` is None if the rule is only for duties that are not split.
    """

    def __init__(
        self, name: str, rule: BreakRule, parts: Parts | None, is_split: Callable[[Any], Expression]
    ) -> None:
        self._rule, self._parts, self._is_split = rule, parts, is_split
        self._totals = [Resource(name, floor=-rule.total) for _ in range(2 if parts else 1)]
        self._shares = [Resource(name) for _ in range(2 if parts else 1)]
        self._has_longest, self._first_part = Automaton(name, 2), Resource(name)

    def spend(self, step: Step, spans: Sequence[Span]) -> None:
        """Driving asks for pauses. `_first_part` is that part's length, unless it has its long pause."""
        if self._rule.share and spans[0].activity == "driving":
            add_to_part(step, self._shares, self._rule.share * driving(spans), self._is_split(step))
        if self._rule.longest and self._parts:
            step.add(self._first_part, where(self._is_split(step), 0, spans[-1].end - spans[0].start))

    def pause(self, step: Step, pause: Pause) -> None:
        """Count it, as far as it lies between the rule's times."""
        rule, length, is_split = self._rule, pause.length, self._is_split(step)
        if (pause.on_bus and not rule.on_bus) or pause.is_split:
            return
        if rule.between:
            length = minimum(
                length, minimum(pause.end, rule.between[1]) - maximum(pause.start, rule.between[0])
            )
        length = where(length >= rule.parts, maximum(length, 0))
        for resources in [self._totals] * bool(rule.total) + [self._shares] * bool(rule.share):
            add_to_part(step, resources, -length, is_split)
        if rule.longest:
            step.go(self._has_longest, 1, (length >= rule.longest) & (self._parts is not None or ~is_split))

    def split(self, step: Step, start: Expression, end: Expression) -> None:
        """Close the first part. All that keep the rule count alike."""
        if self._rule.longest:
            if self._parts:
                step.reset(self._first_part, 0, step.state(self._has_longest))
                step.wait(self._first_part, self._rule.over)
            step.go(self._has_longest, 0)
        for first, least in [(self._shares[0], 0)] * bool(self._rule.share):
            step.wait(first, least)

    def lack(self, chain: Ending, worked: Expression) -> Any:
        """By how many minutes a duty breaks it. One that is not split has `worked` for its only part."""
        rule, is_split = self._rule, self._is_split(chain)
        lengths = [worked]
        if self._parts:
            first, second = map(chain.value, self._parts.lengths)
            lengths = [where(is_split, first, worked), where(is_split, second, -NEVER)]
        lacks = []
        for length, total, share in zip(lengths, self._totals, self._shares, strict=True):
            lack = maximum(chain.value(total) + rule.total, chain.value(share) - 1e-6)
            lacks.append(minimum(length - rule.over, lack))
        if rule.longest:
            last = where(is_split, lengths[-1], worked)
            lacks.append(where(chain.state(self._has_longest), 0, minimum(last - rule.over, rule.longest)))
            lacks.append(where(is_split, minimum(chain.value(self._first_part) - rule.over, rule.longest)))
        return sum(maximum(lack, 0) for lack in lacks)


class Breaks:
    """The meters of all break rules. `misses` says by how much a duty is outside a condition."""

    def __init__(self, rules: Any, is_split: Callable[[Any], Expression], stretch_is_any: bool) -> None:
        self._rules, self._clocks, self._totals = rules, dict[int, Clock](), dict[int, Totals]()
        self.meters: list[Meter] = []
        if rules.max_stretch:
            stretch = BreakRule(every=rules.max_stretch, of="time", take=((max(rules.break_length, 1),),))
            self.meters.append(Clock("max_stretch", stretch, True, not stretch_is_any))
        split_too = [
            rule
            for rule in rules.break_rules()
            if rule.has_totals and ends(rule.when, "unpaid")[1] >= rules.split_gap
        ]
        parts = Parts(min(rule.over for rule in split_too), is_split) if split_too else None
        for number, top in enumerate(rules.breaks, 1):
            for rule in top.with_inner():
                if rule.every:
                    self._clocks[id(rule)] = Clock(
                        f"break rule {number}", rule, rule is top and not rule.when
                    )
                if rule.has_totals:
                    self._totals[id(rule)] = Totals(
                        f"break rule {number}", rule, parts if rule in split_too else None, is_split
                    )
        self.meters += [*self._clocks.values(), *self._totals.values(), *[parts] * bool(parts)]  # type: ignore[list-item]

    def finish(self, chain: Ending, duty: Any) -> None:
        """Name each rule that is broken. `duty` has `meets`, `misses` and `worked`."""

        def lack(rule: BreakRule) -> Any:
            found = duty.misses(chain, rule.require)
            found += self._clocks[id(rule)].lack(chain) if rule.every else 0
            found += self._totals[id(rule)].lack(chain, duty.worked.value(chain)) if rule.has_totals else 0
            found += minimum(*map(lack, rule.any_of)) if rule.any_of else 0
            return where(duty.meets(chain, rule.when), maximum(found, 0))

        for number, rule in enumerate(self._rules.breaks, 1):
            chain.forbid(f"break rule {number}", lack(rule))


def add_to_part(step: Step, resources: Sequence[Resource], amount: Any, is_split: Expression) -> None:
    """Add to the first resource before the split, and to any second one after it."""
    for resource, applies in zip(resources, (~is_split, is_split), strict=False):
        step.add(resource, where(applies, amount))

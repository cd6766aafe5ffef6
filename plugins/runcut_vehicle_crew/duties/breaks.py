"""Break rules as meters."""

from collections.abc import Callable, Sequence
from typing import Any

from runcut_kernels import Automaton, Ending, Expression, Resource, Step, Table, maximum, minimum, where
from runcut_vehicle_crew.duties.meters import NEVER, Meter, Pause, driving
from runcut_vehicle_crew.duties.outlining import stretch_rule
from runcut_vehicle_crew.model.agreement import BreakRule, ends
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.model.measures import Span
from runcut_vehicle_crew.model.rules import Rules


class Clock(Meter):
    """At most `every` minutes until the pauses hold a pattern. An automaton counts through each pattern.

    The resource is the driving since the last reset, or minus the time of that.
    """

    def __init__(
        self, name: str, rule: BreakRule, hard: bool, has_seconds: bool, only_relieved: bool = False
    ) -> None:
        self._has_seconds = has_seconds
        self._rule = rule
        self._every = rule.every or 0
        self._only_relieved = only_relieved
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

    def drive(self, step: Step, move: Any) -> None:
        """Count the seconds too."""
        if self._has_seconds and not self._by_time:
            step.add(self._since, move.extra_driving)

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
        end = pause.end
        if self._rule.split_anywhere and pause.direct_end is not None:
            end = minimum(end, pause.direct_end)
        step.reset(self._since, -end if self._by_time else 0, rested)
        for count, (state, _) in zip(taken, self._patterns, strict=True):
            step.go(state, where(rested, 0, count))

    def lack(self, chain: Ending) -> Any:
        """By how many minutes a duty breaks it, unless that is a violation by itself."""
        return 0 if self._since.hard else maximum(chain.excess(self._since), 0)


class Parts(Meter):
    """The lengths of the two parts of a split duty. Those up to `short` count alike."""

    def __init__(self, short: float, is_split: Callable[[Any], Expression]) -> None:
        self.lengths = (Resource("first part"), Resource("second part"))
        self._short = short
        self.is_split = is_split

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
        self._rule = rule
        self._parts = parts
        self._is_split = is_split
        self._totals = [Resource(name, floor=-rule.total) for _ in range(2 if parts else 1)]
        self._shares = [Resource(name) for _ in range(2 if parts else 1)]
        self._has_longest = Automaton(name, 2)
        self._first_part = Resource(name)

    def spend(self, step: Step, spans: Sequence[Span]) -> None:
        """Driving asks for pauses. `_first_part` is that part's length, unless it has its long pause."""
        if self._rule.share and spans[0].activity == "driving":
            add_to_part(step, self._shares, self._rule.share * driving(spans), self._is_split(step))
        if self._rule.longest and self._parts:
            step.add(self._first_part, where(self._is_split(step), 0, spans[-1].end - spans[0].start))

    def pause(self, step: Step, pause: Pause) -> None:
        """Count it, as far as it lies between the rule's times."""
        rule = self._rule
        length = pause.length
        is_split = self._is_split(step)
        if (pause.on_bus and not rule.on_bus) or pause.is_split:
            return
        length = _within(pause, -NEVER, NEVER, rule) if rule.between else where(length >= rule.parts, length)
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
        rule = self._rule
        is_split = self._is_split(chain)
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


class SignOn(Meter):
    """Remembers the minute of signing on, which rules with `after_sign_on` count from."""

    def __init__(self, instance: Instance, rules: Rules) -> None:
        reach = 2 * int(instance.travel.max()) + int(instance.crew_travel.max()) + rules.pull_out_margin + 120
        self._earliest = int(instance.start.min()) - reach - max(rules.signing("sign_on"))
        self._minute = Automaton("sign-on", int(instance.end.max()) + reach - self._earliest)

    def sign_on(self, step: Step, time: Expression) -> None:
        """Note it."""
        step.go(self._minute, time - self._earliest)

    def time(self, step: Step) -> Expression:
        """The minute."""
        return step.state(self._minute) + self._earliest


class SinceSignOn(Meter):
    """What a rule with `after_sign_on` asks of the pauses of the whole duty."""

    def __init__(self, name: str, rule: BreakRule, sign_on: SignOn) -> None:
        self._rule = rule
        self._sign_on = sign_on
        self._spread = Resource(name)
        self._total = Resource(name, floor=-rule.total)
        self._share = Resource(name)
        self._longest = Resource(name)

    def spend(self, step: Step, spans: Sequence[Span]) -> None:
        """Driving asks for pauses."""
        step.add(self._spread, spans[-1].end - spans[0].start)
        if self._rule.share:
            step.add(self._share, self._rule.share * driving(spans))

    def split(self, step: Step, start: Expression, end: Expression) -> None:
        """It counts towards `over`."""
        step.add(self._spread, end - start)

    def pause(self, step: Step, pause: Pause) -> None:
        """Count it, as far as it lies between the rule's times."""
        rule = self._rule
        assert rule.after_sign_on
        if pause.on_bus and not rule.on_bus:
            return
        signed_on = self._sign_on.time(step)
        length = _within(pause, signed_on + rule.after_sign_on[0], signed_on + rule.after_sign_on[1], rule)
        if rule.total:
            step.add(self._total, -length)
        if rule.share:
            step.add(self._share, -length)
        if rule.longest:
            step.wait(self._longest, minimum(length, rule.longest))

    def lack(self, chain: Ending, _: Expression) -> Any:
        """By how many minutes a duty breaks it."""
        rule = self._rule
        totals = maximum(chain.value(self._total) + rule.total, chain.value(self._share) - 1e-6, 0)
        longest = rule.longest - chain.value(self._longest)
        return maximum(minimum(chain.value(self._spread) - rule.over, totals + longest), 0)


def _within(pause: Pause, early: Any, late: Any, rule: BreakRule) -> Any:
    """The minutes of a pause that a rule counts between two times, and between its own."""
    if rule.between:
        early = maximum(early, rule.between[0])
        late = minimum(late, rule.between[1])
    length = minimum(pause.length, minimum(pause.end, late) - maximum(pause.start, early))
    return where(length >= rule.parts, length)


class Breaks:
    """The meters of all break rules. `names` are those of their violations."""

    def __init__(self, instance: Instance, rules: Rules, is_split: Callable[[Any], Expression]) -> None:
        self._rules = rules
        self._clocks: dict[int, Clock] = {}
        self._totals: dict[int, Totals | SinceSignOn] = {}
        self.names = ["max_stretch", *(f"break rule {number + 1}" for number in range(len(rules.breaks)))]
        self.meters: list[Meter] = []
        has_seconds = bool(instance.seconds.any())
        if stretch := stretch_rule(rules):
            self.meters.append(Clock("max_stretch", stretch, True, has_seconds, only_relieved=True))
        by_part = [rule for rule in rules.break_rules() if rule.has_totals and not rule.after_sign_on]
        split_too = [rule for rule in by_part if ends(rule.when, "unpaid")[1] >= rules.split_gap]
        parts = Parts(min(rule.over for rule in split_too), is_split) if split_too else None
        sign_on = SignOn(instance, rules)
        for name, top in zip(self.names[1:], rules.breaks, strict=True):
            for rule in top.with_inner():
                if rule.every:
                    self._clocks[id(rule)] = Clock(name, rule, rule is top and not rule.when, has_seconds)
                if rule.after_sign_on:
                    self._totals[id(rule)] = SinceSignOn(name, rule, sign_on)
                elif rule.has_totals:
                    self._totals[id(rule)] = Totals(
                        name, rule, parts if rule in split_too else None, is_split
                    )
        self.meters += [*self._clocks.values(), *self._totals.values()]
        if parts:
            self.meters.append(parts)
        if any(rule.after_sign_on for rule in rules.break_rules()):
            self.meters.append(sign_on)

    def finish(self, chain: Ending, duty: Any) -> None:
        """Name each rule that is broken. `duty` has `meets`, `misses` and `worked`."""

        def lack(rule: BreakRule) -> Any:
            found = duty.misses(chain, rule.require)
            found += self._clocks[id(rule)].lack(chain) if rule.every else 0
            found += (
                self._totals[id(rule)].lack(chain, chain.value(duty.worked.resource))
                if rule.has_totals
                else 0
            )
            found += minimum(*map(lack, rule.any_of)) if rule.any_of else 0
            return where(duty.meets(chain, rule.when), maximum(found, 0))

        for number, rule in enumerate(self._rules.breaks, 1):
            chain.forbid(f"break rule {number}", lack(rule))


def add_to_part(step: Step, resources: Sequence[Resource], amount: Any, is_split: Expression) -> None:
    """Add to the first resource before the split, and to any second one after it."""
    for resource, applies in zip(resources, (~is_split, is_split), strict=False):
        step.add(resource, where(applies, amount))

"""Each measure of a duty as resources and automata. A meter hears of all that happens, in order of time."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from runcut_kernels import Automaton, Distinct, Ending, Expression, Resource, Step, maximum, minimum, where
from runcut_vehicle_crew.model.agreement import UnpaidMeal
from runcut_vehicle_crew.model.measures import Measure, Span

NEVER = 1e6
"""Minutes beyond any day."""
COUNTED = 30
"""The minutes of violation that one piece too many, or anything else that is only counted, stands for."""


class Pause(NamedTuple):
    """`length` is 0 where there is none. `relieved`: the crew could have left the bus there."""

    start: Any
    end: Any
    length: Any
    on_bus: bool
    relieved: Any = True
    is_split: bool = False
    direct_end: Any = None
    """When a split would end for a crew that stayed where its first part ended."""


class Meter:
    """Hears of a duty's events.

    The split is a pause too, and its span comes between those of the two parts.
    """

    def sign_on(self, step: Step, time: Expression) -> None:
        """The duty begins."""

    def spend(self, step: Step, spans: Sequence[Span]) -> None:
        """Worked spans pass, one right behind another."""

    def pause(self, step: Step, pause: Pause) -> None:
        """A pause within the spans that follow."""

    def split(self, step: Step, start: Expression, end: Expression) -> None:
        """The unpaid gap passes."""

    def take_bus(self, step: Step, time: Expression, changes: Any) -> None:
        """A piece begins, on another bus if it `changes`."""

    def drive(self, step: Step, move: Any) -> None:
        """A move is driven. It is a row of the table of legs."""

    def driven(self, step: Step, time: Expression) -> None:
        """A move has ended."""

    def leave_bus(self, step: Step, time: Expression) -> None:
        """A piece ends."""

    def sign_off(self, step: Step, time: Expression) -> None:
        """The duty ends."""


class Gauge(Meter):
    """The meter of a measure.

    It keeps to `most` as it goes, and has a `value` at the end if that `is_read`.
    """

    def __init__(self, name: str, most: float | None, is_read: bool) -> None:
        self.name = name
        self.most = most
        self.is_read = is_read

    @property
    def keeps_most(self) -> bool:
        """Whether going above `most` is a violation already, before the end."""
        return self.most is not None

    def value(self, chain: Ending) -> Any:
        """The measure of a whole duty."""
        raise NotImplementedError

    def meets(self, chain: Ending, low: float, high: float) -> Any:
        """Whether it is in a range."""
        return (low < -NEVER or self.value(chain) >= low) & (high > NEVER or self.value(chain) <= high)

    def misses(self, chain: Ending, low: float, high: float) -> Any:
        """By how much it is outside a range."""
        return maximum(
            0, *[low - self.value(chain)] * (low > -NEVER), *[self.value(chain) - high] * (high < NEVER)
        )


class Sum(Gauge):
    """A sum over spans."""

    def __init__(
        self, name: str, most: float | None, is_read: bool, measure: Measure | None = None, rules: Any = None
    ) -> None:
        super().__init__(name, most, is_read)
        self.resource = Resource(name, limit=most)
        self._measure = measure
        self._rules = rules

    def spend(self, step: Step, spans: Sequence[Span]) -> None:
        """Add what the spans come to."""
        if self._measure:
            step.add(self.resource, sum(self._measure.of(span, self._rules) for span in spans))
        elif self.name == "driving":
            step.add(self.resource, driving(spans))
        else:
            step.add(self.resource, spans[-1].end - spans[0].start)

    def split(self, step: Step, start: Expression, end: Expression) -> None:
        """Only a plugin's measure may count it."""
        if self._measure:
            self.spend(step, [Span("split", start, end)])

    def value(self, chain: Ending) -> Any:
        """The total."""
        return chain.value(self.resource)


class Meal(Gauge):
    """The unpaid meal: the longest pause off the bus, in a duty that is not split."""

    def __init__(self, meal: UnpaidMeal | None, is_split: Callable[[Any], Expression]) -> None:
        super().__init__("meal", None, True)
        self.longest = meal.most if meal else 0
        self._meal = meal
        self._is_split = is_split
        self._resource = Resource("meal")

    def pause(self, step: Step, pause: Pause) -> None:
        """Keep it if it is the longest so far."""
        if self._meal and not (pause.on_bus or pause.is_split):
            length = where(pause.length >= self._meal.least, minimum(pause.length, self._meal.most))
            step.wait(self._resource, length)

    def value(self, chain: Ending) -> Any:
        """The minutes that are not worked."""
        return where(self._is_split(chain), 0, chain.value(self._resource)) if self._meal else 0


class Worked(Sum):
    """The resource is the spread less the split. An unpaid meal is taken off only at the end."""

    def __init__(self, most: float, is_read: bool, meal: Meal) -> None:
        super().__init__("worked", most + meal.longest, is_read or meal.longest > 0)
        self._meal = meal

    @property
    def keeps_most(self) -> bool:
        """Not with a meal."""
        return not self._meal.longest

    def value(self, chain: Ending) -> Any:
        """The worked minutes."""
        return chain.value(self.resource) - self._meal.value(chain)


class Routes(Gauge):
    """The number of different routes, of the `count` that there are."""

    def __init__(self, count: int) -> None:
        super().__init__("routes", None, True)
        self._driven = Distinct("routes", count)

    def drive(self, step: Step, move: Any) -> None:
        """An empty run has no route."""
        step.mark(self._driven, move.route)

    def value(self, chain: Ending) -> Any:
        """The count."""
        return chain.distinct(self._driven)

    def misses(self, chain: Ending, low: float, high: float) -> Any:
        """In minutes of violation."""
        return COUNTED * super().misses(chain, low, high)


class Spread(Sum):
    """Where nothing reads it, all splits too short to let it bind count alike, so that more labels
    dominate.
    """

    def __init__(self, most: float, is_read: bool, most_worked: float) -> None:
        super().__init__("spread", most, is_read)
        self._harmless = 0 if is_read else most - most_worked

    def split(self, step: Step, start: Expression, end: Expression) -> None:
        """Add the gap."""
        step.add(self.resource, maximum(end - start, self._harmless))


class Count(Gauge):
    """Pieces, or changes of bus. A few pieces are an automaton, which completion bounds can see."""

    def __init__(self, name: str, most: float | None, is_read: bool) -> None:
        super().__init__(name, most, is_read)
        self._states = (
            Automaton(name, int(most) + 1) if name == "pieces" and most is not None and most <= 4 else None
        )
        self._resource = Resource(name, limit=None if most is None else COUNTED * most)

    def take_bus(self, step: Step, time: Expression, changes: Any) -> None:
        """Count it."""
        if self._states is None:
            step.add(self._resource, COUNTED * (1 if self.name == "pieces" else changes))
        else:
            step.forbid(self.name, COUNTED * (step.state(self._states) == self._states.states - 1))
            step.go(self._states, step.state(self._states) + 1)

    def value(self, chain: Ending) -> Any:
        """The count."""
        return chain.value(self._resource) / COUNTED if self._states is None else chain.state(self._states)

    def misses(self, chain: Ending, low: float, high: float) -> Any:
        """In minutes of violation."""
        return COUNTED * super().misses(chain, low, high)


class Longest(Gauge):
    """The longest piece or part. The resource is minus the time at which the present one began."""

    def __init__(self, name: str, most: float | None, is_read: bool) -> None:
        super().__init__(name, most, is_read)
        self._since = Resource(name, hard=not is_read)
        self._of_pieces = name == "longest_piece"
        self._allowed = 0 if is_read or most is None else most

    @property
    def keeps_most(self) -> bool:
        """Only if nothing reads it."""
        return self.most is not None and not self.is_read

    def _begin(self, step: Step, time: Expression, applies: bool) -> None:
        if applies:
            step.reset(self._since, -time)

    def _reach(self, step: Step, time: Expression, applies: bool) -> None:
        if applies:
            step.check(self._since, self._allowed - time)

    def sign_on(self, step: Step, time: Expression) -> None:
        """A part begins."""
        self._begin(step, time, not self._of_pieces)

    def split(self, step: Step, start: Expression, end: Expression) -> None:
        """One part ends and another begins."""
        self._reach(step, start, not self._of_pieces)
        self._begin(step, end, not self._of_pieces)

    def take_bus(self, step: Step, time: Expression, changes: Any) -> None:
        """A piece begins."""
        self._begin(step, time, self._of_pieces)

    def driven(self, step: Step, time: Expression) -> None:
        """It is at least this long."""
        self._reach(step, time, True)

    def leave_bus(self, step: Step, time: Expression) -> None:
        """A piece ends."""
        self._reach(step, time, self._of_pieces)

    def sign_off(self, step: Step, time: Expression) -> None:
        """A part ends."""
        self._reach(step, time, not self._of_pieces)

    def value(self, chain: Ending) -> Any:
        """The greatest length."""
        return chain.excess(self._since)


class Shortest(Gauge):
    """The shortest piece. The resource is the time at which the present one began."""

    def __init__(self, least: float, is_read: bool) -> None:
        super().__init__("shortest_piece", None, is_read)
        self._since = Resource(self.name, hard=not is_read)
        self._least = 0 if is_read else least

    def take_bus(self, step: Step, time: Expression, changes: Any) -> None:
        """A piece begins."""
        step.reset(self._since, time)

    def driven(self, step: Step, time: Expression) -> None:
        """All pieces that are long enough count alike."""
        if not self.is_read:
            step.wait(self._since, time - self._least)

    def leave_bus(self, step: Step, time: Expression) -> None:
        """A piece ends."""
        step.check(self._since, time - self._least)

    def value(self, chain: Ending) -> Any:
        """The least length."""
        return -chain.excess(self._since)


class Moment(Gauge):
    """The sign-on, the sign-off or the unpaid gap, each of which is known at one step.

    Its premiums are paid there, and an automaton remembers between which of the `ranges`' ends it fell.
    """

    def __init__(
        self, name: str, ranges: Sequence[tuple[float, float]], premiums: Sequence[Any], is_read: bool
    ) -> None:
        super().__init__(name, None, is_read)
        cuts = {cut for low, high in ranges for cut in (low, high + 1) if abs(cut) < NEVER}
        self._cuts = sorted(cut for cut in cuts if cut > 0 or name != "unpaid")
        self._between = Automaton(name, len(self._cuts) + 1)
        self._resource = Resource(name)
        self._premiums = premiums

    def _set(self, step: Step, value: Any, name: str) -> None:
        if name != self.name:
            return
        if self._cuts:
            step.go(self._between, sum(value >= cut for cut in self._cuts))
        if self.is_read:
            step.reset(self._resource, value)
        for premium in self._premiums:
            step.pay(
                premium.price
                * (maximum(value - premium.above, 0) - (name == "unpaid") * max(-premium.above, 0))
            )

    def sign_on(self, step: Step, time: Expression) -> None:
        """Note it."""
        self._set(step, time, "sign_on")
        for premium in self._premiums if self.name == "unpaid" else ():
            step.pay(premium.price * max(-premium.above, 0))

    def split(self, step: Step, start: Expression, end: Expression) -> None:
        """Note it."""
        self._set(step, end - start, "unpaid")

    def sign_off(self, step: Step, time: Expression) -> None:
        """Note it."""
        self._set(step, time, "sign_off")

    def value(self, chain: Ending) -> Any:
        """The figure itself."""
        return chain.value(self._resource)

    def meets(self, chain: Ending, low: float, high: float) -> Any:
        """By the automaton."""
        first, last = (sum(cut <= end for cut in self._cuts) for end in (low, high))
        between = chain.state(self._between)
        return (between >= first) & (between <= last) & (high >= 0 or self.name != "unpaid")

    def misses(self, chain: Ending, low: float, high: float) -> Any:
        """It is only counted."""
        return where(self.meets(chain, low, high), 0, COUNTED)


def driving(spans: Sequence[Span]) -> Any:
    """The minutes of driving among some spans."""
    return sum(span.end - span.start for span in spans if span.activity == "driving")

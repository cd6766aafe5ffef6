"""The clauses of a labour agreement: conditions, duty types, premiums, quotas and breaks."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, model_validator

from runcut import Settings
from runcut.messages import suggest
from runcut.tables import Minutes, Usually
from runcut_transit import WEEK, InWeek, PositiveInWeek
from runcut_vehicle_crew.model.measures import BUILT_IN, COUNTS, Measure

Cost = Annotated[float, Field(ge=0, le=1e9)]
Figure = Annotated[Minutes, Field(ge=-WEEK, le=WEEK)]
Portion = Annotated[float, Field(ge=0, le=1)]


def _known_measure(name: str, info: ValidationInfo) -> str:
    if name not in (known := [*BUILT_IN, *Measure.known(info.context)]):
        raise ValueError(f"there is no measure '{name}'. {suggest(name, known)}")
    return name


def _as_pair(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


def _rising(pair: tuple[int | None, int | None]) -> tuple[int | None, int | None]:
    if None not in pair and pair[0] > pair[1]:  # type: ignore[operator]
        raise ValueError("the range is empty. Write the lower end first, and a time after midnight as 25:00")
    return pair


MeasureName = Annotated[str, AfterValidator(_known_measure)]
Range = Annotated[tuple[Figure | None, Figure | None], BeforeValidator(_as_pair), AfterValidator(_rising)]
Condition = dict[MeasureName, Range]
"""For some measures a range, ends included. Either end may be null."""


def ends(condition: Condition, measure: str) -> tuple[float, float]:
    """The range that a condition gives a measure, with infinity for an open end."""
    low, high = condition.get(measure, (None, None))
    return -math.inf if low is None else low, math.inf if high is None else high


def meets(measures: Mapping[str, float], condition: Condition) -> bool:
    """Whether each of a duty's measures is in the range that the condition gives it."""
    return all(ends(condition, name)[0] <= measures[name] <= ends(condition, name)[1] for name in condition)


class DutyType(Settings):
    """A kind of duty, with its own pay where that is set."""

    when: Condition = Field(default_factory=dict)
    """A duty is of the first type whose condition it meets."""
    normal: Annotated[InWeek, Usually(300)] | None = None
    """The time that it is paid for at least."""
    duty: Cost | None = None
    """The cost of such a duty."""
    paid: Cost | None = None
    """The cost of a paid minute."""
    overtime: Cost | None = None
    """The further cost of a minute of overtime."""
    overtime_after: Annotated[InWeek, Usually(480)] | None = None
    """The worked time above which its overtime begins."""


class Premium(Settings):
    """A price on each unit by which a measure of a duty is above a threshold."""

    of: MeasureName
    """The measure."""
    above: Annotated[Figure, Usually(None)] = 0
    """The threshold."""
    price: Cost
    """The cost of each unit."""
    when: Condition = Field(default_factory=dict)
    """Only duties that meet this condition get it."""
    pay: bool | None = None
    """Whether the crew is paid it. By default, unless the measure is a count, whose price only steers."""

    @property
    def is_pay(self) -> bool:
        """Whether it is part of a duty's pay time."""
        return self.of not in COUNTS if self.pay is None else self.pay


class Allowance(Settings):
    """The minutes of signing on or off, by where the piece begins or ends."""

    depot: InWeek
    """At the crew's own depot."""
    street: InWeek
    """Anywhere else."""


class UnpaidMeal(Settings):
    """In a duty with no split, the longest pause off the bus is not worked time."""

    least: PositiveInWeek
    """The shortest pause that is a meal."""
    most: PositiveInWeek
    """The most that is taken off the worked time."""


class Quota(Settings):
    """A limit on how many duties are of some kind, or on the mean of a measure."""

    type: str | None = None
    """Counts the duties of this type."""
    when: Condition = Field(default_factory=dict)
    """Counts the duties that meet this condition."""
    mean: MeasureName | None = None
    """Limits the mean of this measure instead."""
    least: Figure | None = None
    """The lowest number, or mean."""
    most: Figure | None = None
    """The highest number, or mean."""
    least_share: Portion | None = None
    """The lowest share of all duties."""
    most_share: Portion | None = None
    """The highest share of all duties."""

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        shares = self.least_share, self.most_share
        if all(limit is None for limit in (self.least, self.most, *shares)):
            raise ValueError("a quota needs least, most, least_share or most_share")
        if self.mean and (self.type is not None or self.when or shares != (None, None)):
            raise ValueError("a mean is over all duties, and takes only least and most")
        for low, high in ((self.least, self.most), shares):
            if low is not None and high is not None and low > high:
                raise ValueError(f"its least ({low}) exceeds its most ({high})")
        return self


class BreakRule(Settings):
    """A rule on a duty's pauses. All that it says must hold."""

    every: Annotated[PositiveInWeek, Usually(270)] | None = None
    """At most so many minutes pass before the pauses hold one of the patterns in `take`."""
    of: Literal["driving", "time"] | None = None
    """What `every` counts."""
    take: Annotated[
        tuple[Annotated[tuple[PositiveInWeek, ...], Field(min_length=1, max_length=6)], ...],
        Field(max_length=6),
    ] = ()
    """Patterns of pauses, each in order, as [[45], [15, 30]]. A whole pattern resets the count."""
    split_anywhere: bool = False
    """Whether `every` of time also holds for a crew that spends its split where the first part ends, and
    then travels straight to the second. It does not apply to whole tasks.
    """
    total: InWeek = 0
    """In each part of the duty, the pauses add up to this."""
    share: Portion = 0
    """And to this share of the part's driving."""
    longest: InWeek = 0
    """And one of them lasts this long."""
    over: Annotated[InWeek, Usually(360)] = 0
    """Those three hold only in parts longer than this."""
    parts: PositiveInWeek = 1
    """They count only pauses of at least this length."""
    between: Annotated[tuple[Figure, Figure], AfterValidator(_rising)] | None = None
    """They count only the pauses' time between these two times of day."""
    after_sign_on: Annotated[tuple[InWeek, InWeek], AfterValidator(_rising)] | None = None
    """As `between`, but counted from signing on. The whole duty is then one part, and its split a pause."""
    on_bus: bool = True
    """Whether stands within a piece count as pauses."""
    when: Condition = Field(default_factory=dict)
    """The rule applies only to duties that meet this condition."""
    require: Condition = Field(default_factory=dict)
    """Such a duty meets this condition."""
    any_of: tuple["BreakRule", ...] = ()
    """One of these rules holds. Each stands alone, and holds if its own `when` is not met."""

    @property
    def has_totals(self) -> bool:
        """Whether it says anything of each part's pauses."""
        return bool(self.total or self.share or self.longest)

    def with_inner(self) -> Iterator["BreakRule"]:
        """Itself and every rule within it."""
        yield self
        for rule in self.any_of:
            yield from rule.with_inner()

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if len({self.every is None, self.of is None, not self.take}) > 1:
            raise ValueError("every, of and take go together, as in {every: 4:30, of: driving, take: [[45]]}")
        if self.split_anywhere and self.of != "time":
            raise ValueError("split_anywhere needs a rule with every and `of: time`")
        if not self.has_totals and (self.over or self.parts > 1 or self.between or self.after_sign_on):
            raise ValueError(
                "over, parts, between and after_sign_on need total, share or longest beside them"
            )
        for name, window in (("between", self.between), ("after_sign_on", self.after_sign_on)):
            if window and window[1] - window[0] < max(self.longest, self.total):
                raise ValueError(
                    f"{name} leaves only {window[1] - window[0]} minutes, which cannot hold the pause"
                )
        if not self.on_bus and not (self.every or self.has_totals):
            raise ValueError(
                "on_bus applies to the rule's own pauses, and the rules of any_of inherit nothing"
            )
        if not (self.every or self.has_totals or self.require or self.any_of):
            raise ValueError("it asks for nothing. Give every, total, share, longest, require or any_of")
        return self

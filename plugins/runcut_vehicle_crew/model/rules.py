"""The rules and costs of blocks and duties. The defaults are the rule set `city`."""

import datetime
from collections.abc import Iterator
from string import Formatter
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from runcut import InputError, Settings
from runcut.config import Cumulative, changed_rules, validate
from runcut.messages import suggest
from runcut.tables import Usually, fold, parse_date
from runcut_transit import DAY_TYPES, InDay, InWeek, PositiveInWeek
from runcut_vehicle_crew.model.agreement import (
    Allowance,
    BreakRule,
    Condition,
    Cost,
    DutyType,
    Premium,
    Quota,
    UnpaidMeal,
)
from runcut_vehicle_crew.model.feasibility import contradictions


def _both_if_single(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value, value)


def _known_fields(pattern: str) -> str:
    fields = {field for _, field, _, _ in Formatter().parse(pattern) if field is not None}
    if unknown := sorted(fields - _NAME_FIELDS):
        raise ValueError(f"there is no field {{{unknown[0]}}}. {suggest(unknown[0], _NAME_FIELDS)}")
    if fields.isdisjoint(["n", "period"]):
        raise ValueError("it needs {n} or {period}, or else two would have one name")
    if len(pattern.format(n=1, period=1, route="", depot="", type="")) > _LONGEST_NAME:
        raise ValueError(f"its names would have over {_LONGEST_NAME} characters")
    return pattern


def _day_name(name: str) -> str:
    if fold(name).removesuffix("s") in (*DAY_TYPES, _HOLIDAY):
        return fold(name).removesuffix("s")
    try:
        return str(parse_date(name))
    except ValueError:
        raise ValueError(f"'{name}' is no day. Write one as sunday, weekend, holiday or 2026-12-25") from None


def _no_percentage(share: float) -> float:
    if share > 1:
        raise ValueError(f"a share is at most 1. Write {share / 100:g} for {share:g}%")
    return share


CAR_COUNT_MINUTES = 5
_DEAREST_CURVE = 1e13
_NAME_FIELDS = {"n", "period", "route", "depot", "type"}
_LONGEST_NAME = 40
_HOLIDAY = "holiday"
_ONLY_FOR_PIECES = {
    "detours": False,
    "unattended": None,
    "pull_out_margin": 0,
    "trip_shift": 0,
}
_MEAL = BreakRule(every=330, of="time", take=((30,),), split_anywhere=True, on_bus=False)
ByPeak = Annotated[tuple[InWeek, InWeek], BeforeValidator(_both_if_single)]
Share = Annotated[float, Field(ge=0), AfterValidator(_no_percentage)]
DayName = Annotated[str, BeforeValidator(str), AfterValidator(_day_name)]
Pattern = Annotated[str, Field(max_length=100), AfterValidator(_known_fields)]
Power = Annotated[float, Field(gt=0, le=4)]


class Wage(NamedTuple):
    """The settings of the same names, as they hold for one type of duty."""

    normal: int
    duty: float
    paid: float
    overtime: float
    overtime_after: int


class Rules(Settings):
    """What makes blocks and duties legal, and what they cost. Times are minutes or H:MM."""

    min_layover: Annotated[InWeek, Usually(0)] | None = None
    """The least recovery time between two trips. null: 2 minutes or a twentieth of the trip, but no more than
    the timetable's own blocks give at that terminal.
    """
    through_runs: bool = True
    """Whether a bus runs on with no recovery where the timetable's blocks or times show that it does."""
    max_layover: InWeek = 119
    """The longest wait at a terminal. A bus with longer to wait goes to the depot and back."""
    layover_share: Share = 0
    """A trip's recovery time is at least this share of its length, rounded up."""
    interline: Literal["any", "group", "none"] = "any"
    """The changes of route that a bus may make with no visit to the depot: any, within a group, or none."""
    detours: bool = True
    """Whether a bus may go by its depot or a charger between two trips even if it could wait."""
    pull_out_margin: InDay = 2
    """The minutes by which a run from the depot arrives before its trip leaves."""
    trip_shift: Annotated[InDay, Field(le=60)] = 0
    """The most minutes by which a trip may leave early or late. Nothing moves in `crews`."""
    trip_shift_cost: Cost = 0
    """The cost of each minute by which a trip is moved."""
    headway_change: InDay | None = None
    """The most by which shifts may change the gap between two departures of a route from one place."""
    min_charge: PositiveInWeek = 5
    """The shortest charge."""
    unattended: InWeek | None = 0
    """The longest that a bus may stand with no driver, away from its depot and from places to park."""
    depot_stay: InWeek = 120
    """A visit to the depot between two trips counts as a stay if it lasts this long."""
    split_block_share: Annotated[float, Field(ge=0, le=5)] | None = None
    """The cap on depot stays, as a share of `fleet`, rounded up."""
    fleet: Annotated[int, Field(gt=0, le=1_000_000)] | None = None
    """The number of buses that the caps refer to. By default, the most trips under way at once."""

    vehicle: Cost = 1000
    """The cost of a bus."""
    deadhead: Cost = 2
    """The cost of a minute of empty running, unless `concave`."""
    block_route_change: Cost = 4
    """The cost of a bus changing route between two trips."""
    vehicle_weight: Cost = 1
    """The weight of the bus cost in `vehicle-crew`."""

    whole_tasks: bool = False
    """Whether duties are made of whole tasks, as in the papers. A break then follows the travel."""
    peaks: tuple[tuple[InDay, InDay], ...] = ((300, 480), (960, 1140))
    """The peak hours, each from its first minute up to but not including its second."""
    relief: ByPeak = (0, 0)
    """The wait of a bus that lets crews change over: off-peak and peak, or one number for both."""
    change: ByPeak = (5, 5)
    """The time a crew needs to change bus, net of travel: off-peak and peak, or one number for both."""
    change_is_work: bool = True
    """Whether the time to change bus is taken off the pause before it."""
    crew_travel: bool = True
    """Whether a crew may travel between place groups in any gap, or only in one of `split_gap`."""
    route_change: Literal["any", "group", "none"] = "any"
    """The changes of route allowed in a duty: any, within a route group, or none."""
    report_at_depot: bool = True
    """Whether travel from the depot to the first task, and back from the last, is worked time."""
    paid_travel: bool = True
    """Whether travel is never part of the unpaid gap."""
    split_at_depot: bool = True
    """Whether a split is spent at the depot or a rest room. The travel and the signing are then worked."""
    sign_on: InWeek | Allowance = 10
    """Worked time before the first piece: one number, or as {depot: 15, street: 5}."""
    sign_off: InWeek | Allowance = 5
    """Worked time after the last piece, in the same way."""
    normal: InWeek = 440
    """The time that every duty is paid for."""
    overtime_after: Annotated[InWeek, Usually(480)] | None = None
    """The worked time above which overtime begins. By default, `normal`."""
    unpaid_meal: UnpaidMeal | None = None
    """Makes the longest pause off the bus unpaid in a duty with no split. Give its `least` and `most`."""
    max_worked: PositiveInWeek = 560
    """The most worked time: the spread less the unpaid gap."""
    max_spread: PositiveInWeek = 780
    """The longest time from sign-on to sign-off."""
    split_gap: PositiveInWeek = 120
    """A duty's longest gap is unpaid, and the duty split, if that gap lasts this long."""
    break_length: InWeek = 30
    """The shortest gap, net of travel, that counts as a break."""
    max_stretch: Annotated[PositiveInWeek, Usually(330)] | None = None
    """The longest time without a break."""
    max_vehicle_changes: Annotated[int, Field(ge=0, le=1000)] | None = None
    """The most changes of bus in a duty."""
    split_duty_share: Share | None = 0.5
    """The cap on split duties, as a share of all duties, rounded up."""
    split_duties_per_vehicle: Annotated[float, Field(ge=0, le=10)] | None = None
    """The cap on split duties, as a share of `fleet`, rounded up."""

    relief_cars: Annotated[int, Field(ge=0, le=10_000)] | None = None
    """The most crews that travel by car at once. They are counted every five minutes."""
    require: Condition = Field(default_factory=dict)
    """What every duty meets: ranges of measures, as {driving: [null, 9:00], pieces: [1, 3]}."""
    breaks: Annotated[tuple[BreakRule, ...], Cumulative()] = (_MEAL,)
    """Rules on pauses, which all hold, as [{every: 4:30, of: driving, take: [[45], [15, 30]]}]."""
    duty_types: dict[str, DutyType] = Field(default_factory=dict)
    """Kinds of duty by name, each with a condition `when` and its own pay. A duty must be of one."""
    quotas: Annotated[tuple[Quota, ...], Cumulative()] = ()
    """Limits on the numbers of some duties, as [{type: part-time, most_share: 0.15}]."""
    premiums: tuple[Premium, ...] = ()
    """Further costs by measure, as [{of: spread, above: 11:00, price: 0.5}]."""
    night: tuple[InDay, InDay] = (1320, 360)
    """The hours that the measure `night` counts."""
    roster: str | dict[str, Any] | None = None
    """The roster rules that `runcut plan` takes: a rule set of `rostering`, a file beside this one, or the
    settings. Those change the roster rules of the agreement that this one extends.
    """
    by_day: dict[DayName, dict[str, Any]] = Field(default_factory=dict)
    """Changes for some days, as {sunday: {split_duty_share: 0}, holiday: {pay_factor: 1.5}}. A day is a day
    of the week, weekday, weekend, a date, or in a plan a holiday. Later entries take precedence.
    """
    pay_factor: Annotated[float, Field(ge=1, le=10)] = 1
    """The multiple of its usual pay that a duty earns."""
    duty_names: Pattern = "{n}"
    """How duties are named, from {n}, {route}, {depot}, {type} and {period}, as "{depot}-{route}-{n}".
    {period} is 100 for early duties, 200 for those of the day, 300 for late and 400 for split ones, plus
    their number.
    """
    block_names: Pattern = "{n}"
    """The same for blocks, whose {type} is their bus type."""
    duty: Cost = 300
    """The cost of a duty."""
    paid: Cost = 1
    """The cost of a paid minute."""
    idle: Cost = 0
    """The further cost of a paid minute outside tasks, unless `concave`."""
    overtime: Cost = 0.5
    """The further cost of a minute of overtime, unless `concave`."""
    split: Cost = 30
    """The cost of a split duty."""
    vehicle_change: Cost = 20
    """The cost of a crew changing bus."""
    duty_route_change: Cost = 4
    """The cost of a crew changing route between two trips."""
    place_change: Cost = 10
    """The cost of a crew changing place between two tasks."""
    crew_weight: Cost = 1
    """The weight of the crew cost in `vehicle-crew`."""

    departure: Cost = 0
    """What the search pays for each departure from `--start`. It is no part of the reported cost."""

    late_price: Cost = 0
    """What the search pays for each minute by which a trip leaves late.

    It is no part of the reported cost.
    """

    concave: bool = False
    """Whether deadheads, layovers, idle time and overtime are priced by the curves below."""
    curve_top: Annotated[float, Field(ge=1, le=1e9)] = 16
    """The cost of a deadhead, and of a layover, at its limit."""
    deadhead_limit: PositiveInWeek | None = None
    """Where the curve of deadheads ends. By default, the longest pull-out or pull-in."""
    deadhead_over_limit: Cost = 50
    """The cost of each minute of a deadhead that exceeds its limit."""
    layover_limit: PositiveInWeek | None = None
    """Where the curve of layovers ends. By default, `max_layover`."""
    layover_over_limit: Cost = 40
    """The cost of each minute of a layover that exceeds its limit."""
    idle_limit: InWeek = 120
    """Where the curve of idle time ends."""
    idle_over_limit: Cost = 18
    """The cost of a duty's idle time, in all, when it exceeds its limit."""
    idle_factor: Cost = 0.347
    """Idle time costs `idle_factor` x minutes ^ `idle_power`."""
    idle_power: Power = 0.8
    """See `idle_factor`."""
    overtime_factor: Cost = 1.357
    """Overtime costs `overtime_factor` x minutes ^ `overtime_power`."""
    overtime_power: Power = 0.6
    """See `overtime_factor`."""

    def on(self, date: datetime.date | None, is_holiday: bool = False) -> Self:
        """The rules of one date, with the changes of `by_day` made."""
        if not self.by_day:
            return self
        if date is None:
            raise InputError("the rules differ by_day, and the timetable has no date. Give one with --date")
        names = [
            name for name in self.by_day if name == str(date) or date.weekday() in DAY_TYPES.get(name, ())
        ]
        return self._changed(
            [self.by_day[name] for name in self.by_day if name in names or (is_holiday and name == _HOLIDAY)]
        )

    def with_pay_factor(self) -> Self:
        """The rules with the prices of paid time multiplied, as the search and the checker take them."""
        factor = self.pay_factor
        if factor == 1:
            return self

        def scaled(settings: Settings, *names: str) -> Any:
            given = {name: getattr(settings, name) for name in names}
            return settings.model_copy(
                update={name: factor * own for name, own in given.items() if own is not None}
            )

        types = {name: scaled(own, "paid", "overtime") for name, own in self.duty_types.items()}
        premiums = tuple(scaled(own, "price") if own.is_pay else own for own in self.premiums)
        paid = scaled(self, "paid", "overtime", "overtime_factor")
        return paid.model_copy(update={"duty_types": types, "premiums": premiums})

    def _changed(self, changes: list[dict[str, Any]]) -> Self:
        settings: dict[str, Any] = self.model_dump(mode="json") | {"by_day": {}}
        for own in changes:
            settings = changed_rules(type(self), settings, own)
        return validate(type(self), settings, "by_day")

    def signing(self, setting: Literal["sign_on", "sign_off"]) -> tuple[int, int]:
        """The minutes of signing on or off: in the street, and at the depot."""
        given = getattr(self, setting)
        return (given.street, given.depot) if isinstance(given, Allowance) else (given, given)

    @property
    def least_signing(self) -> int:
        """The fewest minutes of signing on and off in a duty."""
        return min(self.signing("sign_on")) + min(self.signing("sign_off"))

    @property
    def longest_meal(self) -> int:
        """The most that an unpaid meal takes off the worked time."""
        return self.unpaid_meal.most if self.unpaid_meal else 0

    @property
    def meal_length(self) -> int:
        """The length that the rules ask of a duty's longest pause, in the easiest way to keep each."""
        lengths = [
            self.break_length if self.max_stretch else 0,
            self.unpaid_meal.least if self.unpaid_meal else 0,
        ]
        for rule in self.breaks:
            lengths += [rule.longest, min(map(max, rule.take), default=0)]
        return max(lengths)

    def wages(self) -> dict[str, Wage]:
        """By duty type. Without types there is one, under the name ""."""
        found = {}
        for name, duty_type in (self.duty_types or {"": DutyType()}).items():
            own = {key: getattr(duty_type, key) for key in Wage._fields}
            own = {key: getattr(self, key) if value is None else value for key, value in own.items()}
            if own["overtime_after"] is None:
                own["overtime_after"] = own["normal"]
            found[name] = Wage(**own)
        return found

    def break_rules(self) -> Iterator[BreakRule]:
        """Each of `breaks`, and each rule within those."""
        for rule in self.breaks:
            yield from rule.with_inner()

    def conditions(self) -> Iterator[Condition]:
        """Every condition but `require`."""
        yield from (own.when for own in self.duty_types.values())
        yield from (own.when for own in self.quotas)
        yield from (own.when for own in self.premiums)
        yield from (condition for rule in self.break_rules() for condition in (rule.when, rule.require))

    def measures(self) -> set[str]:
        """The measures that any rule names."""
        named = {premium.of for premium in self.premiums} | {
            quota.mean for quota in self.quotas if quota.mean
        }
        return named.union(self.require, *self.conditions())

    def counting_buses(self) -> Self:
        """The same rules, under which the cost of `vehicles` is the number of buses."""
        return self.model_copy(
            update={"vehicle": 1, "deadhead": 0, "block_route_change": 0, "concave": False}
        )

    @field_validator("peaks")
    @classmethod
    def _peaks_run_forwards(cls, peaks: tuple[tuple[int, int], ...]) -> tuple[tuple[int, int], ...]:
        if any(begin >= end for begin, end in peaks):
            raise ValueError("a peak must end after it begins; write one that spans midnight as two")
        return peaks

    @model_validator(mode="after")
    def _curves_stay_finite(self) -> Self:
        curves = {
            "overtime": self.overtime_factor * max(self.max_worked - self.normal, 0) ** self.overtime_power,
            "idle": self.idle_factor * self.idle_limit**self.idle_power,
        }
        for name, top in curves.items():
            if self.concave and top > _DEAREST_CURVE:
                raise ValueError(
                    f"{name}_factor and {name}_power make a duty cost up to {top:.3g}, and the most is "
                    f"{_DEAREST_CURVE:.0e}"
                )
        return self

    @model_validator(mode="after")
    def _agreement_makes_sense(self) -> Self:
        for quota in self.quotas:
            if quota.type is not None and quota.type not in self.duty_types:
                raise ValueError(
                    f"a quota names the type '{quota.type}', which duty_types lacks. "
                    f"{suggest(quota.type, self.duty_types)}"
                )
        for name, kind in self.duty_types.items():
            if self.concave and kind.overtime is not None:
                raise ValueError(
                    f"the type '{name}' has its own overtime, but with `concave` a curve prices overtime"
                )
        if contradiction := next(contradictions(self), None):
            raise ValueError(contradiction)
        return self

    @model_validator(mode="before")
    @classmethod
    def _tasks_bring_their_defaults(cls, given: Any) -> Any:
        if (
            isinstance(given, dict)
            and given.get("whole_tasks")
            and str(given["whole_tasks"]).lower() == "true"
        ):
            return _ONLY_FOR_PIECES | given
        return given

    @model_validator(mode="after")
    def _tasks_can_be_whole(self) -> Self:
        for name, off in _ONLY_FOR_PIECES.items():
            if self.whole_tasks and getattr(self, name) != off:
                raise ValueError(f"{name} needs duties of pieces. Set whole_tasks to false")
        return self

    @model_validator(mode="after")
    def _days_make_sense(self) -> Self:
        for day, changes in self.by_day.items():
            if "by_day" in changes or "roster" in changes:
                raise ValueError(f"by_day.{day} cannot change by_day or roster")
            try:
                self._changed([changes])
            except InputError as error:
                raise ValueError(f"by_day.{day}.{error.cause}") from None
        return self

    @model_validator(mode="after")
    def _layovers_are_possible(self) -> Self:
        for name in ("min_layover", "pull_out_margin"):
            if (getattr(self, name) or 0) > self.max_layover:
                raise ValueError(f"{name} ({getattr(self, name)}) exceeds max_layover ({self.max_layover})")
        return self

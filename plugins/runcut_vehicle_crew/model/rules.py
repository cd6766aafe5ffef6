"""The rules and costs of blocks and duties. The defaults are the rule set `standard`."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from runcut import Settings
from runcut.messages import suggest
from runcut_transit import InDay, InWeek, PositiveInWeek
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


_DEAREST_CURVE = 1e13
_ONLY_FOR_PIECES = {
    "detours": False,
    "unattended": None,
    "pull_out_margin": 0,
    "trip_shift": 0,
}
ByPeak = Annotated[tuple[InWeek, InWeek], BeforeValidator(_both_if_single)]
Share = Annotated[float, Field(ge=0, le=1000)]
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

    min_layover: InWeek = 0
    """The shortest wait of a bus before a trip."""
    max_layover: InWeek = 119
    """The longest wait at a terminal. A bus with longer to wait goes to the depot and back."""
    layover_share: Annotated[float, Field(ge=0, le=10)] = 0
    """A trip's recovery time is at least this share of its length, rounded up."""
    interline: Literal["any", "group", "none"] = "any"
    """The changes of route that a bus may make with no visit to the depot: any, within a group, or none."""
    detours: bool = False
    """Whether a bus may go by its depot or a charger between two trips even if it could wait."""
    pull_out_margin: InDay = 0
    """The minutes by which a run from the depot arrives before its trip leaves."""
    trip_shift: Annotated[InDay, Field(le=60)] = 0
    """The most minutes by which a trip may leave early or late. Nothing moves in `crews`."""
    trip_shift_cost: Cost = 0
    """The cost of each minute by which a trip is moved."""
    headway_change: InDay | None = None
    """The most by which shifts may change the gap between two departures of a route from one place."""
    min_charge: PositiveInWeek = 5
    """The shortest charge."""
    unattended: InWeek | None = None
    """The longest that a bus may stand with no driver, away from its depot and from places to park."""
    depot_stay: InWeek = 120
    """A visit to the depot between two trips counts as a stay if it lasts this long."""
    split_block_share: Share | None = None
    """The cap on depot stays, as a share of `fleet`, rounded up."""
    fleet: Annotated[int, Field(gt=0, le=1_000_000)] | None = None
    """The number of buses that the caps refer to. By default, the most trips under way at once."""

    vehicle: Cost = 1000
    """The cost of a bus."""
    deadhead: Cost = 2
    """The cost of a minute of empty running, unless `concave`."""
    block_route_change: Cost = 0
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
    change_is_work: bool = False
    """Whether the time to change bus is taken off the pause before it."""
    crew_travel: bool = True
    """Whether a crew may travel between place groups in any gap, or only in one of `split_gap`."""
    route_change: Literal["any", "group", "none"] = "any"
    """The changes of route allowed in a duty: any, within a route group, or none."""
    report_at_depot: bool = False
    """Whether travel from the depot to the first task, and back from the last, is worked time."""
    paid_travel: bool = False
    """Whether travel is never part of the unpaid gap."""
    split_at_depot: bool = False
    """Whether a split is spent at the depot or a rest room. The travel and the signing are then worked."""
    sign_on: InWeek | Allowance = 10
    """Worked time before the first piece: one number, or as {depot: 15, street: 5}."""
    sign_off: InWeek | Allowance = 5
    """Worked time after the last piece, in the same way."""
    normal: InWeek = 440
    """The time that every duty is paid for."""
    overtime_after: InWeek | None = None
    """The worked time above which overtime begins. By default, `normal`."""
    unpaid_meal: UnpaidMeal | None = None
    """Makes the longest pause off the bus unpaid in a duty with no split, as {least: 30, most: 60}."""
    max_worked: PositiveInWeek = 560
    """The most worked time: the spread less the unpaid gap."""
    max_spread: PositiveInWeek = 780
    """The longest time from sign-on to sign-off."""
    split_gap: PositiveInWeek = 120
    """A duty's longest gap is unpaid, and the duty split, if that gap lasts this long."""
    break_length: InWeek = 30
    """The shortest gap, net of travel, that counts as a break."""
    max_stretch: PositiveInWeek | None = 330
    """The longest time without a break."""
    max_vehicle_changes: Annotated[int, Field(ge=0, le=1000)] | None = None
    """The most changes of bus in a duty."""
    split_duty_share: Share | None = 0.5
    """The cap on split duties, as a share of all duties, rounded up."""
    split_duties_per_vehicle: Share | None = None
    """The cap on split duties, as a share of `fleet`, rounded up."""

    require: Condition = Field(default_factory=dict)
    """What every duty meets: ranges of measures, as {driving: [null, 9:00], pieces: [1, 3]}."""
    breaks: tuple[BreakRule, ...] = ()
    """Rules on pauses, which all hold, as [{every: 4:30, of: driving, take: [[45], [15, 30]]}]."""
    duty_types: dict[str, DutyType] = Field(default_factory=dict)
    """Kinds of duty by name, each with a condition `when` and its own pay. A duty must be of one."""
    quotas: tuple[Quota, ...] = ()
    """Limits on the numbers of some duties, as [{type: part-time, most_share: 0.15}]."""
    premiums: tuple[Premium, ...] = ()
    """Further costs by measure, as [{of: spread, above: 11:00, price: 0.5}]."""
    night: tuple[InDay, InDay] = (1320, 360)
    """The hours that the measure `night` counts."""
    roster: str | dict[str, Any] | None = None
    """The roster rules that `runcut plan` takes: a rule set of `rostering`, a file beside this one, or the
    settings. Those change the roster rules of the agreement that this one extends.
    """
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
    vehicle_change: Cost = 10
    """The cost of a crew changing bus."""
    duty_route_change: Cost = 0
    """The cost of a crew changing route between two trips."""
    place_change: Cost = 10
    """The cost of a crew changing place between two tasks."""
    crew_weight: Cost = 1
    """The weight of the crew cost in `vehicle-crew`."""

    departure: Cost = 0
    """What the search pays for each departure from `--start`. It is no part of the reported cost."""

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

    @model_validator(mode="after")
    def _tasks_can_be_whole(self) -> Self:
        for name, off in _ONLY_FOR_PIECES.items():
            if self.whole_tasks and getattr(self, name) != off:
                raise ValueError(f"{name} needs duties of pieces. Set whole_tasks to false")
        return self

    @model_validator(mode="after")
    def _layovers_are_possible(self) -> Self:
        for name in ("min_layover", "pull_out_margin"):
            if getattr(self, name) > self.max_layover:
                raise ValueError(f"{name} ({getattr(self, name)}) exceeds max_layover ({self.max_layover})")
        return self

"""The rules of a roster. The defaults are the rule set `city`."""

from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import BeforeValidator, Field, field_validator, model_validator

from runcut import Settings
from runcut.tables import Minutes, Usually
from runcut_transit import DAY, WEEK, InDay, InWeek

MOST_DAYS = 371
KINDS = ("straight", "night", "split")

TimeOfDay = Annotated[Minutes, Field(ge=0, lt=DAY)]
Days = Annotated[int, Field(ge=1, le=MOST_DAYS)]

Weekly = Annotated[Minutes, Field(gt=0, le=WEEK), Usually(2400)]
Lines = Annotated[int, Field(ge=1, le=10_000)]


class Rules(Settings):
    """What makes a roster legal. Times are minutes or H:MM."""

    days: Days = 7
    """The length of the roster. Day 1 is --date, or else a Monday."""
    week: Annotated[tuple[str | None, ...], Field(min_length=7, max_length=7)] = (
        *["weekday"] * 5,
        "saturday",
        "sunday",
    )
    """The day type of each day from Monday to Sunday. null: no duties."""
    holidays: dict[Annotated[str, BeforeValidator(str)], str | None] = Field(default_factory=dict)
    """Dates or day numbers that take another day type. null: no duties."""
    normal_day: InDay = 400
    """A crew's balance is its worked time less this for each duty."""
    split_gap: InWeek | None = 120
    """A duty with this much unpaid time is split. null: none is."""
    night_from: TimeOfDay = 1320
    """Any other duty that starts from this time, and before `night_until`, is a night duty."""
    night_until: TimeOfDay = 300
    """The end of the night. Equal to `night_from`: there are no night duties."""
    first_shift: TimeOfDay = 240
    """When shift 1 begins. A duty belongs to the shift in which it starts."""
    shift_length: Annotated[Minutes, Field(ge=60, le=DAY)] = 360
    """The length of each shift."""
    rest: Annotated[InWeek, Usually(660)] | None = 600
    """The least time between two duties. null: they only may not overlap."""
    days_in_a_row: Days | None = 6
    """The most days between two days off. null: no limit."""
    sundays_in_a_row: Annotated[int, Field(ge=1, le=100)] | None = None
    """The most Sundays between two Sundays off, so 6 frees one in seven weeks. null: no limit."""
    same_shift: Literal["horizon", "week"] | None = None
    """Over what time a crew's weekday duties share shift and kind. null: they need not."""
    sunday_off_after_split: bool = False
    """Whether a split duty on a weekday frees that week's Sunday."""
    cycle: Literal["auto", "repeat", "rotate"] | None = "auto"
    """repeat: each crew works its week again and again. rotate: each week it takes its rota's next line.
    null: the roster is dated. auto: one week from a Monday with no history repeats, or rotates if weekends go
    by turns.
    """
    days_a_week: Annotated[int, Field(ge=1, le=7)] | None = 5
    """The most duties from Monday to Sunday."""
    long_day: Annotated[InDay, Usually(540)] | None = None
    """A week that has a duty of more worked time than this has at most `long_days_a_week` duties."""
    long_days_a_week: Annotated[int, Field(ge=1, le=7)] = 4
    """See `long_day`."""
    weekends_in_a_row: Annotated[int, Field(ge=1, le=20)] | None = None
    """The most weekends with work between two that are wholly off, so 1 frees every other one."""
    night_rest: Annotated[InWeek, Usually(840)] | None = None
    """The least rest after a duty that starts at night, or works past midnight."""
    max_spread: Annotated[InWeek, Usually(780)] | None = None
    """The longest that a duty may last."""
    max_driving: Annotated[InDay, Usually(540)] | None = None
    """The most driving in a duty."""
    max_day: Annotated[InDay, Usually(600)] | None = None
    """The most worked time in the 24 hours from a sign-on. The next duty is taken to begin with its work."""
    max_day_driving: Annotated[InDay, Usually(540)] | None = None
    """The most driving in those 24 hours."""
    calendar_weeks: bool = False
    """Whether what a Sunday's duty works after midnight also counts towards the next week's limits."""
    time_zone: str | None = None
    """As Europe/Berlin. With --date, a night in which the clocks go forward is then an hour shorter."""
    max_week: Weekly | None = 2880
    """The most worked time from Monday to Sunday."""
    max_week_driving: Weekly | None = None
    """The most driving from Monday to Sunday."""
    max_fortnight_driving: Annotated[Minutes, Field(gt=0, le=2 * WEEK), Usually(5400)] | None = None
    """The most driving in two such weeks in a row."""
    days_off_together: Annotated[int, Field(ge=1, le=6)] | None = 2
    """Days off come in runs of at least this many."""
    weekly_rest: Annotated[Minutes, Field(gt=0, le=4 * DAY), Usually(2100)] | None = None
    """A rest this long begins within six times 24 hours of the end of the last one."""
    start_drift: Annotated[InDay, Usually(120)] | None = None
    """The most by which a crew's start may move from one day to the next."""
    normal_week: Weekly | None = 2400
    """If set, the cost is how far each crew's weeks are from it, in place of the balances."""
    duty_change: Annotated[int, Field(ge=0, le=100_000)] = 10
    """The cost of working different duties on two weekdays in a row."""
    start_change: Annotated[int, Field(ge=0, le=10_000)] = 30
    """The cost of each hour by which a crew's start moves from one day to the next."""
    rota_lines: tuple[Lines, Lines | None] = (1, None)
    """The least and the most lines of a rota."""
    late_from: TimeOfDay | None = None
    """If set, split duties, others that start from this time, and earlier ones each have lines and rotas of
    their own.
    """
    part_time_day: Annotated[InDay, Usually(270)] | None = None
    """Duties of at most this worked time are part-time. A line has only such duties, or none."""
    part_time_types: tuple[str, ...] = ()
    """Duties of these types are part-time too."""
    part_time_week: Annotated[InWeek, Usually(1200)] | None = None
    """The `normal_week` of part-time lines. null: their hours cost nothing."""
    spare_share: Annotated[float, Field(ge=0, le=1)] = 0
    """Each day has spare crews on stand-by: this share of its duties, rounded up."""
    use_all_crews: bool = False
    """Whether to share the work among all named crews, and not among the fewest."""

    @property
    def shifts(self) -> int:
        """The number of shifts in a day."""
        return -(-DAY // self.shift_length)

    def is_night(self, time: int) -> bool:
        """Whether a duty that starts then, and is not split, is a night duty."""
        return (time - self.night_from) % DAY < (self.night_until - self.night_from) % DAY

    def rest_after(self, is_night_work: bool) -> int:
        """The least rest after a duty."""
        return (self.night_rest if is_night_work and self.night_rest else self.rest) or 0

    def for_calendar(self, starts_on_monday: bool, has_history: bool) -> Self:
        """The same rules, with `cycle: auto` settled."""
        if self.cycle != "auto":
            return self
        cycle = (
            "rotate"
            if self.weekends_in_a_row or self.sundays_in_a_row or self.rota_lines != (1, None)
            else "repeat"
        )
        is_one_week = self.days == 7 and starts_on_monday and not has_history
        return self.model_copy(update={"cycle": cycle if is_one_week else None})

    @field_validator("time_zone")
    @classmethod
    def _is_a_time_zone(cls, name: str | None) -> str | None:
        try:
            return name and ZoneInfo(name).key
        except (LookupError, ValueError, OSError):
            raise ValueError(f"there is no time zone '{name}'. Write one such as Europe/Berlin") from None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        least, most = self.rota_lines
        has_part_time = self.part_time_day or self.part_time_types
        if self.cycle in ("repeat", "rotate") and self.days != 7:
            raise ValueError("cycle needs days: 7")
        for name in ("sundays_in_a_row", "weekends_in_a_row"):
            if self.cycle == "repeat" and getattr(self, name):
                raise ValueError(
                    f"with cycle: repeat, a crew works every weekend or none. Write {name}: null"
                )
        if (least, most) != (1, None) and (self.cycle not in ("rotate", "auto") or self.days != 7):
            raise ValueError("rota_lines needs cycle: rotate")
        if least > (most or least):
            raise ValueError("rota_lines has the least number first")
        if self.part_time_week is not None and not (self.normal_week and has_part_time):
            raise ValueError("part_time_week needs normal_week, and part_time_day or part_time_types")
        if self.night_rest is not None and self.night_rest < (self.rest or 0):
            raise ValueError("night_rest is shorter than rest, which holds after every duty")
        return self

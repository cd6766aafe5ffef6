"""The rules of a roster."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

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

    days: Days = 49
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
    rest: InWeek | None = 660
    """The least time between two duties. null: they only may not overlap."""
    days_in_a_row: Days | None = 6
    """The most days between two days off. null: no limit."""
    sundays_in_a_row: Annotated[int, Field(ge=1, le=100)] | None = 6
    """The most Sundays between two Sundays off, so 6 frees one in seven weeks. null: no limit."""
    same_shift: Literal["horizon", "week"] | None = "horizon"
    """Over what time a crew's weekday duties share shift and kind. null: they need not."""
    sunday_off_after_split: bool = True
    """Whether a split duty on a weekday frees that week's Sunday."""
    cycle: Literal["repeat", "rotate"] | None = None
    """repeat: each crew works its week again and again. rotate: each week it takes its rota's next line."""
    days_a_week: Annotated[int, Field(ge=1, le=7)] | None = None
    """The most duties from Monday to Sunday."""
    max_week: Weekly | None = None
    """The most worked time from Monday to Sunday."""
    max_week_driving: Weekly | None = None
    """The most driving from Monday to Sunday."""
    max_fortnight_driving: Annotated[Minutes, Field(gt=0, le=2 * WEEK), Usually(5400)] | None = None
    """The most driving in two such weeks in a row."""
    days_off_together: Annotated[int, Field(ge=1, le=6)] | None = None
    """Days off come in runs of at least this many."""
    weekly_rest: Annotated[Minutes, Field(gt=0, le=4 * DAY), Usually(2100)] | None = None
    """A rest this long begins within six times 24 hours of the end of the last one."""
    start_drift: Annotated[InDay, Usually(120)] | None = None
    """The most by which a crew's start may move from one day to the next."""
    normal_week: Weekly | None = None
    """If set, the cost is how far each crew's weeks are from it, in place of the balances."""
    duty_change: Annotated[int, Field(ge=0, le=100_000)] = 0
    """The cost of working different duties on two weekdays in a row."""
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

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        least, most = self.rota_lines
        faults = {
            "cycle needs days: 7": self.cycle and self.days != 7,
            "with cycle: repeat, a crew works every Sunday or none. Write sundays_in_a_row: null": self.cycle
            == "repeat"
            and self.sundays_in_a_row,
            "rota_lines needs cycle: rotate": self.cycle != "rotate" and (least, most) != (1, None),
            "rota_lines has the least number first": least > (most or least),
            "part_time_week needs normal_week, and part_time_day or part_time_types": self.part_time_week
            is not None
            and not (self.normal_week and (self.part_time_day or self.part_time_types)),
        }
        for fault in filter(faults.get, faults):
            raise ValueError(fault)
        return self

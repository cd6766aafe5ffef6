"""The rules of a roster."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from runcut import Settings
from runcut.tables import Minutes
from runcut_transit import DAY, InDay, InWeek

MOST_DAYS = 371
KINDS = ("straight", "night", "split")

TimeOfDay = Annotated[Minutes, Field(ge=0, lt=DAY)]
Days = Annotated[int, Field(ge=1, le=MOST_DAYS)]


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
    use_all_crews: bool = False
    """Whether to share the work among all named crews, and not among the fewest."""

    @property
    def shifts(self) -> int:
        """The number of shifts in a day."""
        return -(-DAY // self.shift_length)

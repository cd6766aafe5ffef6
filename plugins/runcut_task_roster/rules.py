"""The rules of `task-roster`."""

from typing import Annotated

from pydantic import Field, model_validator

from runcut import Settings
from runcut.tables import Usually
from runcut_transit import InDay, InWeek, PositiveInWeek

DRIVER_COST = 1_000_000
"""A minute that is paid but unused costs 1, so drivers come first."""


class Rules(Settings):
    """What makes a roster of tasks legal. Times are minutes or H:MM."""

    weeks: Annotated[int, Field(ge=1, le=53)] = 4
    """The length of the roster. Day 1 is a Monday."""
    normal_day: InDay = 440
    """A day's work without overtime."""
    daily_overtime: InDay = 120
    """The most work in a day beyond `normal_day`."""
    min_day: Annotated[InDay, Usually(240)] = 0
    """The least work on a day that is worked."""
    normal_week: PositiveInWeek = 2640
    """What each driver in the roster is paid for every week."""
    weekly_overtime: InWeek = 720
    """The most work of a driver in a week beyond `normal_week`."""
    weekly_unused: Annotated[InWeek | None, Usually(720)] = None
    """The most by which a driver's week may fall short of `normal_week`."""
    rest: InDay = 660
    """The least time between the work of two days."""
    days_in_a_row: Annotated[int, Field(ge=1, le=1000)] = 6
    """The most days between two days off."""
    sundays_in_a_row: Annotated[int, Field(ge=1, le=1000)] = 3
    """The most Sundays between two Sundays off."""
    one_run: bool = False
    """Whether a driver's day must be one unbroken run of tasks on one block."""

    @property
    def max_day(self) -> int:
        """The most minutes of work in a day."""
        return self.normal_day + self.daily_overtime

    @property
    def max_week(self) -> int:
        """The most minutes of work in a week."""
        return self.normal_week + self.weekly_overtime

    @property
    def min_week(self) -> int:
        """The fewest minutes of work in a week."""
        return 0 if self.weekly_unused is None else max(self.normal_week - self.weekly_unused, 0)

    @model_validator(mode="after")
    def _a_day_is_possible(self) -> "Rules":
        if self.min_day > self.max_day:
            raise ValueError("min_day is more than normal_day and daily_overtime together")
        return self

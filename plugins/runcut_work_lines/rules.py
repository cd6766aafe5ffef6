"""The rules of work lines and of their roster."""

from typing import Annotated

from pydantic import Field

from runcut import Settings
from runcut.tables import Minutes, Usually
from runcut_transit import InWeek

Days = Annotated[int, Field(ge=1, le=100)]
Share = Annotated[float, Field(ge=0, le=1)]


class Rules(Settings):
    """What makes lines and their roster legal. Times are minutes or H:MM."""

    days: Days = 10
    """The days of a line. Every trip runs on each of them."""
    rest: InWeek = 660
    """The least time between the end of a trip and the start of the next."""
    ideal: Annotated[Minutes, Field(gt=0, le=1_000_000), Usually(4800)] | None = None
    """The ideal total time of a line. Unset, it is `days` x the mean trip time."""
    tolerance: Annotated[float, Field(gt=0, le=1000)] = 0.25
    """A line's total time differs from the ideal by less than this share of it."""
    even_share: Share = 0.7
    """A line is even if this share of its trips lie within one standard deviation of its mean."""
    max_days_in_a_row: Days = 6
    """The most days that a driver works without a day off."""
    max_days_off: Annotated[int, Field(ge=0, le=100)] | None = None
    """The most days off of one driver."""
    empty_runs: bool = False
    """Whether a driver may travel to another city between two days of work, before resting."""
    empty_run_cost: Annotated[float, Field(ge=0, le=1e6)] = 100
    """The cost of each such run in a line."""
    empty_speed: Annotated[float, Field(ge=1)] = 60
    """Its speed in km/h, along the straight line."""
    empty_minutes: InWeek = 240
    """Its time where a city has no coordinates."""

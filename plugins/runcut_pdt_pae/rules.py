"""The rules and costs of pieces and duties. The defaults are the rule set `standard`."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from runcut import Settings
from runcut_transit import InDay, PositiveInDay

Cost = Annotated[float, Field(ge=0, le=1e6)]


class Rules(Settings):
    """What makes pieces and duties legal, and what they cost. Times are minutes or H:MM."""

    max_gap: InDay = 15
    """The longest wait between two trips of a piece."""
    change_time: InDay = 1
    """The shortest wait before a trip on another block."""
    max_piece: PositiveInDay = 340
    """The most driving in a piece."""
    max_waiting: InDay = 60
    """The most waiting in a piece."""
    ideal_piece: PositiveInDay = 220
    """The driving at which a piece costs nothing."""
    min_break: InDay = 30
    """The least that the gap between two pieces and the waiting in both add up to."""
    max_break: InDay = 120
    """The most that they add up to."""
    ideal_duty: PositiveInDay = 440
    """The driving at which a duty costs nothing."""
    rest: InDay = 660
    """The least time from a driver's `previous_end` to the next duty."""
    unused: Cost = 10
    """The price of a minute under the ideal."""
    overtime: Cost = 15
    """The price of a minute over it."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min_break > self.max_break:
            raise ValueError(f"min_break, {self.min_break}, is above max_break, {self.max_break}")
        return self

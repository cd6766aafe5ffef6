"""The day and the week, and the settings that are measured in them."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from runcut.tables import Minutes

DAY = 1440
"""The minutes of a day."""
WEEK = 7 * DAY
"""The minutes of a week."""

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
"""The names of the days, from Monday."""
SUNDAY = WEEKDAYS.index("sunday")
"""Sunday's place in `WEEKDAYS`."""
DAY_TYPES: dict[str, Sequence[int]] = {
    **{name: [day] for day, full in enumerate(WEEKDAYS) for name in (full, full[:3])},
    **dict.fromkeys(["weekday", "weekdays", "util"], range(5)),
    "sabado": [5],
    "domingo": [6],
    "weekend": [5, 6],
    "daily": range(7),
}
"""The days of the week, from Monday as 0, that each folded name of a day type stands for."""

InDay = Annotated[Minutes, Field(ge=0, le=DAY)]
"""A setting of up to a day, in minutes or H:MM."""
InWeek = Annotated[Minutes, Field(ge=0, le=WEEK)]
"""A setting of up to a week, in minutes or H:MM."""
PositiveInDay = Annotated[Minutes, Field(gt=0, le=DAY)]
"""An `InDay` above 0."""
PositiveInWeek = Annotated[Minutes, Field(gt=0, le=WEEK)]
"""An `InWeek` above 0."""

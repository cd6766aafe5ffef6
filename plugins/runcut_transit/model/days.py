"""The day and the week, and the settings that are measured in them."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from runcut.tables import Minutes

DAY = 1440
WEEK = 7 * DAY

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
SUNDAY = WEEKDAYS.index("sunday")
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
InWeek = Annotated[Minutes, Field(ge=0, le=WEEK)]
PositiveInDay = Annotated[Minutes, Field(gt=0, le=DAY)]
PositiveInWeek = Annotated[Minutes, Field(gt=0, le=WEEK)]

"""The day and the week, and the settings that are measured in them."""

from typing import Annotated

from pydantic import Field

from runcut.tables import Minutes

DAY = 1440
WEEK = 7 * DAY

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
SUNDAY = WEEKDAYS.index("sunday")

InDay = Annotated[Minutes, Field(ge=0, le=DAY)]
InWeek = Annotated[Minutes, Field(ge=0, le=WEEK)]
PositiveInDay = Annotated[Minutes, Field(gt=0, le=DAY)]
PositiveInWeek = Annotated[Minutes, Field(gt=0, le=WEEK)]

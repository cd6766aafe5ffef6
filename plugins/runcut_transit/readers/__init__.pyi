from .aliases import ALIASES
from .choices import listed
from .days import Days, Selection, monday_of
from .drivers import Driver, driver_rows, read_drivers
from .leave import refuse_leave_columns, refuse_unread_leave
from .limits import MAX_MINUTES, check_times
from .load import resolve
from .spelling import Spelling, by_name
from .tables import locate

__all__ = [
    "ALIASES",
    "Driver",
    "Days",
    "Selection",
    "monday_of",
    "MAX_MINUTES",
    "Spelling",
    "by_name",
    "check_times",
    "driver_rows",
    "listed",
    "locate",
    "read_drivers",
    "refuse_leave_columns",
    "refuse_unread_leave",
    "resolve",
]

"""Reading timetables from tables and from GTFS, and the pieces that other readers of such files need."""

from typing import TYPE_CHECKING

from runcut.exports import lazy_exports

if TYPE_CHECKING:
    from runcut_transit.readers.aliases import ALIASES
    from runcut_transit.readers.choices import listed
    from runcut_transit.readers.drivers import Driver, driver_rows, read_drivers
    from runcut_transit.readers.feed_days import FeedDays
    from runcut_transit.readers.leave import refuse_leave_columns, refuse_unread_leave
    from runcut_transit.readers.limits import MAX_MINUTES, check_times
    from runcut_transit.readers.load import resolve
    from runcut_transit.readers.spelling import Spelling, by_name
    from runcut_transit.readers.tables import locate

__all__ = [
    "ALIASES",
    "MAX_MINUTES",
    "Driver",
    "FeedDays",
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
__getattr__ = lazy_exports(__name__)

"""Reading GTFS feeds."""

from runcut_transit.readers.gtfs.archive import is_feed
from runcut_transit.readers.gtfs.calendar import Calendar
from runcut_transit.readers.gtfs.feed import Feed

__all__ = ["Calendar", "Feed", "is_feed"]

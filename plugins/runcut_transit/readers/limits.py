"""The largest input that is read, and the checks that every trip passes."""

from os import PathLike

from runcut import InputError
from runcut.tables import Record, clock
from runcut_transit.model.days import DAY, WEEK

MAX_TRIPS = 500_000
MAX_PLACES = 2_000
MAX_TERMINAL_STOPS = 5_000
MAX_MINUTES = WEEK
"""The latest time of a service day."""
MAX_STOP_TIMES_BYTES = 4_000_000_000
MAX_TABLE_BYTES = 200_000_000


def check_count(count: int, limit: int, things: str, file: str | PathLike[str] | None) -> None:
    """Raise `InputError` if a file has more `things` than the limit."""
    if count > limit:
        cause = (
            f"has {count:,} {things}, and the limit is {limit:,}. "
            "Work on some routes at a time: for a feed, use `runcut import --routes`"
        )
        raise InputError(cause, file)


def check_times(trip: str, start: int, end: int, record: Record, earliest: int = 0) -> None:
    """Raises an error at `record` unless the trip runs forwards within a service day."""
    if start < earliest or max(start, end) > MAX_MINUTES:
        raise record.error(
            f"the times of trip {trip} must lie between {clock(earliest)} and {clock(MAX_MINUTES)}"
        )
    if end < start:
        raise record.error(
            f"trip {trip} ends at {clock(end)}, before it starts at {clock(start)}. "
            f"If it runs past midnight, write {clock(end + DAY)}"
        )

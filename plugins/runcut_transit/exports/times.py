"""Times as GTFS writes them."""

from functools import cache, lru_cache

from runcut import InputError
from runcut.tables import parse_seconds


@cache
def gtfs_time(seconds: int) -> str:
    """Seconds as HH:MM:SS."""
    return f"{seconds // 3600:02d}:{seconds // 60 % 60:02d}:{seconds % 60:02d}"


@lru_cache(maxsize=1 << 16)
def shifted_time(time: str, seconds: int) -> str:
    """A cell of stop_times.txt, so many seconds later. An empty one stays so."""
    try:
        return time and gtfs_time(max(parse_seconds(time) + seconds, 0))
    except ValueError as error:
        raise InputError(f"the time {time[:60]!r} {error}", "stop_times.txt") from None

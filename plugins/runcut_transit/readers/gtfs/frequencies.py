"""Trips that a feed gives as a headway."""

from collections.abc import Container

from runcut.tables import clock, parse_seconds
from runcut_transit.readers.gtfs.archive import Archive
from runcut_transit.readers.limits import MAX_MINUTES


def read_windows(archive: Archive, trips: Container[str]) -> dict[str, set[range]]:
    """For each of `trips` that repeats, its departures in seconds, not yet expanded."""
    windows: dict[str, set[range]] = {}
    for row in archive.rows_if_any("frequencies.txt", ["trip_id", "start_time", "end_time", "headway_secs"]):
        if row["trip_id"] not in trips:
            continue
        start, end = row.parse("start_time", parse_seconds), row.parse("end_time", parse_seconds)
        if start < 0 or end > MAX_MINUTES * 60:
            raise row.error(f"times must lie between 0:00 and {clock(MAX_MINUTES)}")
        if end < start:
            raise row.error(
                f"the period ends at {row['end_time']}, before it starts at {row['start_time']}. "
                f"If it runs past midnight, write {stamp(end + 86400)}"
            )
        departures = range(start, end, row.integer("headway_secs", low=1))
        windows.setdefault(row["trip_id"], set()).add(departures)
    return windows


def stamp(seconds: int) -> str:
    """H:MM, with the seconds if there are any."""
    return clock(seconds // 60) + (f":{seconds % 60:02d}" if seconds % 60 else "")

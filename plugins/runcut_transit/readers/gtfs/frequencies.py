"""Trips that a feed gives as a headway."""

from collections.abc import Container

from runcut import InputError
from runcut.tables import Record, clock, parse_seconds
from runcut_transit.readers.gtfs.archive import Archive
from runcut_transit.readers.limits import MAX_MINUTES


class Frequencies:
    """The departures in seconds of each of `trips` that repeats, as `windows` that are not yet expanded."""

    def __init__(self, archive: Archive, trips: Container[str]) -> None:
        self.windows: dict[str, set[range]] = {}
        self.faults: dict[str, InputError] = {}
        self.instants: set[str] = set()
        """The trips with a period that ends as it starts. It is taken for one departure."""
        for row in archive.rows_if_any(
            "frequencies.txt", ["trip_id", "start_time", "end_time", "headway_secs"]
        ):
            if (trip := row["trip_id"]) not in trips:
                continue
            try:
                window = _window(row.sound())
            except InputError as error:
                self.faults.setdefault(trip, error)
                continue
            if not window:
                window = range(window.start, window.start + 1)
                self.instants.add(trip)
            self.windows.setdefault(trip, set()).add(window)

    def count(self, trip: str) -> int:
        """A trip's number of departures."""
        return sum(map(len, self.windows[trip])) if trip in self.windows else 1


def _window(row: Record) -> range:
    start = row.parse("start_time", parse_seconds)
    end = row.parse("end_time", parse_seconds)
    if start < 0 or end > MAX_MINUTES * 60:
        raise row.error(f"times must lie between 0:00 and {clock(MAX_MINUTES)}")
    if end < start:
        raise row.error(
            f"the period ends at {row['end_time']}, before it starts at {row['start_time']}. "
            f"If it runs past midnight, write {stamp(end + 86400)}"
        )
    return range(start, end, 1 if start == end else row.integer("headway_secs", low=1))


def stamp(seconds: int) -> str:
    """H:MM, with the seconds if there are any."""
    return clock(seconds // 60) + (f":{seconds % 60:02d}" if seconds % 60 else "")

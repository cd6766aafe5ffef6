"""The table `layovers`: recovery times by route, place and hour."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from runcut.tables import Record, clock
from runcut_transit.model.timetable import ALWAYS, Trip
from runcut_transit.readers.operations import minutes_in

Names = Callable[[Record], Sequence[str]]
"""What a row's cell refers to in today's timetable. It raises `InputError` if that is nothing on any day."""


def with_layovers(
    trips: Iterable[Trip], rows: Sequence[Record], routes: Names, places: Names
) -> tuple[Trip, ...]:
    """The trips, each with the `recovery` of the most particular row that holds when it ends."""
    tables = defaultdict[tuple[str, str], dict[int, int]](dict)
    typed: dict[tuple[str, str, int], Record] = {}
    for row in rows:
        after = row.clock("after", ALWAYS)
        row.text("minutes")
        minutes = minutes_in(row, "minutes", 0)
        earlier = typed.setdefault((row["route"], row["place"], after), row)
        if minutes_in(earlier, "minutes", 0) != minutes:
            raise row.error(f"row {earlier.row} gives another layover for the same route, place and hour")
        for route in routes(row) if row["route"] else [""]:
            for place in places(row) if row["place"] else [""]:
                tables[route, place][after] = max(minutes, tables[route, place].get(after, 0))
    hours = {key: sorted(own) for key, own in tables.items()}

    def recovery(trip: Trip) -> int | None:
        for key in ((trip.route, trip.destination), ("", trip.destination), (trip.route, ""), ("", "")):
            if at := bisect_right(hours.get(key, ()), trip.end):
                return tables[key][hours[key][at - 1]]
        return None

    return tuple(replace(trip, recovery=recovery(trip)) for trip in trips) if rows else tuple(trips)


def layover_rows(trips: Iterable[Trip]) -> Iterator[dict[str, Any]]:
    """Rows from which `with_layovers` gives the trips their recovery again."""
    current: dict[tuple[str, str], int] = {}
    for trip in sorted(trips, key=lambda trip: (trip.route, trip.destination, trip.end)):
        if trip.recovery is not None and current.get((trip.route, trip.destination)) != trip.recovery:
            current[trip.route, trip.destination] = trip.recovery
            yield {
                "route": trip.route,
                "place": trip.destination,
                "after": clock(trip.end),
                "minutes": trip.recovery,
            }

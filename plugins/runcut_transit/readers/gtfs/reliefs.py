"""Where a feed's trips call at relief points in mid-trip."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from runcut.messages import Note, counted
from runcut.tables import parse_seconds
from runcut_transit.model.timetable import Ends, Place, Relief, Timetable
from runcut_transit.readers.gtfs.archive import Archive
from runcut_transit.readers.gtfs.stop_times import calls_of, span_seconds

ReliefStops = Mapping[str, tuple[Place, set[str]]]
"""By stop id: its place, and the routes that may change over there, with "" for all."""


def with_reliefs(
    timetable: Timetable, archive: Archive, ends: Ends, stops: ReliefStops, notes: list[str]
) -> Timetable:
    """The timetable with a relief wherever a trip calls at one of the stops, and with those places."""
    ids = {own.trip_id for own in timetable.feed_trips.values()}
    calls = defaultdict[str, list[tuple[int, str]]](list)
    untimed = 0
    for trip, arrival, departure, stop, number, _ in calls_of(archive, ids, stops).iter_rows():
        (start, end) = span_seconds(*ends[trip])
        (low, high) = (row.integer("stop_sequence") for row in ends[trip])
        try:
            seconds = parse_seconds(arrival or departure)
        except ValueError:
            seconds = start + (end - start) * (number - low) // (high - low)
            untimed = untimed + 1
        calls[trip] += [(seconds // 60 - start // 60, stop)] * (low < number < high)
    trips = []
    places = dict(timetable.places)
    at_stops = dict[tuple[str, int], str]()
    for trip in timetable.trips:
        own = timetable.feed_trips[trip.id]
        found = dict[int, str]()
        for after, stop in calls[own.trip_id]:
            place, routes = stops[stop]
            if 0 < after < trip.end - trip.start and routes & {"", trip.route, own.route_id}:
                found.setdefault(trip.start + after, places.setdefault(place.id, place).id)
                at_stops.setdefault((trip.id, trip.start + after), stop)
        trips.append(
            replace(trip, reliefs=tuple(Relief(*point) for point in sorted(found.items()))) if found else trip
        )
    if count := sum(len(trip.reliefs) for trip in trips):
        guessed = f" The feed has no time for {untimed:,} calls, which were interpolated." if untimed else ""
        notes.append(
            Note(
                f"Crews can change over in mid-trip at {counted(count, 'call')}.{guessed}",
                kind="reliefs",
                weight=-1,
            )
        )
    return replace(timetable, trips=tuple(trips), places=dict(sorted(places.items())), relief_stops=at_stops)

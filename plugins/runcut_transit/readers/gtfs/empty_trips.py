"""The trips of a feed that carry nobody, such as its own pull-outs and pull-ins."""

from collections import Counter
from dataclasses import replace

from runcut.messages import Note, counted, some
from runcut_transit.model.timetable import Ends, Timetable
from runcut_transit.readers.gtfs.archive import Archive
from runcut_transit.readers.gtfs.stop_times import PICKUP, calls_of

_NOBODY = "1"


def without_empty_trips(timetable: Timetable, archive: Archive, ends: Ends, notes: list[str]) -> Timetable:
    """The timetable less the trips on which nobody may board.

    Their times become deadheads, and the place that only they use most becomes the depot.
    """
    suspects = {trip for trip, (first, _) in ends.items() if first[PICKUP] == _NOBODY}
    if not suspects:
        return timetable
    calls = calls_of(archive, suspects, optional=(PICKUP,)).select("trip_id", "stop_sequence", PICKUP)
    last_calls = {trip: ends[trip][1].integer("stop_sequence") for trip in suspects}
    suspects -= {
        trip for trip, number, pickup in calls.iter_rows() if pickup != _NOBODY and number < last_calls[trip]
    }
    empty = [trip for trip in timetable.trips if timetable.feed_trips[trip.id].trip_id in suspects]
    trips = tuple(trip for trip in timetable.trips if timetable.feed_trips[trip.id].trip_id not in suspects)
    if not empty or not trips:
        return timetable
    terminals = {place for trip in trips for place in (trip.origin, trip.destination)}
    yards = Counter(
        place for trip in empty for place in (trip.origin, trip.destination) if place not in terminals
    )
    depot = max(sorted(yards), key=yards.__getitem__, default="")
    places = {at: place for at, place in timetable.places.items() if at in terminals or at == depot}
    measured: dict[tuple[str, str], int] = {}
    for trip in empty:
        if (move := (trip.origin, trip.destination)) and places.keys() >= set(move):
            measured[move] = max(trip.end - trip.start, measured.get(move, 0))
    fact = (
        f"Nobody may board {counted(len(empty), 'trip')}, so they are empty runs: "
        f"{some(trip.id for trip in empty)}."
    )
    if depot:
        fact += (
            f" Unless another is given, the depot is where they begin or end, at {places[depot].name} "
            f"({depot})."
        )
    notes.append(Note(fact, kind="empty-trips"))
    feed_trips = {trip.id: timetable.feed_trips[trip.id] for trip in trips}
    return replace(
        timetable, trips=trips, places=places, depot=depot, measured=measured, feed_trips=feed_trips
    )

"""Coordinates that the timetable itself refutes, which would make empty runs take days."""

from dataclasses import replace

from runcut.messages import some
from runcut_transit import Timetable, kilometres

_FASTEST = 300  # km/h


def without_wrong_coordinates(timetable: Timetable, notes: list[str]) -> Timetable:
    """Forget the position of each city whose every trip to or from another would be impossibly fast."""
    distance = kilometres(list(timetable.places.values()))
    number = {place: at for at, place in enumerate(timetable.places)}
    suspects: set[str] = set()
    cleared: set[str] = set()
    for trip in timetable.trips:
        if trip.origin != trip.destination:
            speed = (
                60 * distance[number[trip.origin], number[trip.destination]] / max(trip.end - trip.start, 1)
            )
            (suspects if speed > _FASTEST else cleared).update((trip.origin, trip.destination))
    wrong = {
        place: replace(timetable.places[place], lat=None, lon=None) for place in sorted(suspects - cleared)
    }
    if wrong:
        names = some(place.name for place in wrong.values())
        notes.append(f"The coordinates of {names} are ignored: trips would run at over {_FASTEST} km/h.")
    return replace(timetable, places=timetable.places | wrong)

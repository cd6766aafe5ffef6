"""Completes the lengths of trips, where a battery or a cost needs them."""

import math
from dataclasses import replace

import numpy as np

from runcut import InputError
from runcut.messages import Note, counted
from runcut_transit.model.geography import DETOUR, SPEED_KMH
from runcut_transit.model.timetable import Timetable, Trip


def with_distances(timetable: Timetable, notes: list[str]) -> Timetable:
    """The timetable with a length for every trip. Raises `InputError` if a length cannot be estimated."""
    if not timetable.needs_km:
        return timetable
    ids = list(timetable.places)
    remedy = "Give its km, or lat and lon for both places in places.csv"
    is_used = np.isin(ids, [*timetable.depots, *(p.id for p in timetable.places.values() if p.charger_kw)])
    is_used |= np.isin(ids, [end for trip in timetable.trips for end in (trip.origin, trip.destination)])
    moves = (timetable.deadhead_matrix() >= 0) & is_used & is_used[:, None] & ~np.eye(len(ids), dtype=bool)
    for a, b in np.argwhere(moves & np.isnan(timetable.km_matrix))[:1]:
        raise InputError(f"the fleet needs the length of the deadhead from {ids[a]} to {ids[b]}. {remedy}")
    for trip in timetable.trips:
        if trip.km is None and math.isnan(_estimate(trip, timetable)):
            raise InputError(f"the fleet needs the length of trip {trip.id}. {remedy}")
    blank = sum(trip.km is None for trip in timetable.trips)
    runs = sum((ids[a], ids[b]) not in timetable.given_km for a, b in np.argwhere(moves).tolist())
    if blank or runs:
        counts = [counted(count, noun) for count, noun in ((blank, "trip"), (runs, "deadhead")) if count]
        fact = f"Estimated the lengths of {' and '.join(counts)}"
        how = f"straight line x {DETOUR}, and {SPEED_KMH} km/h on a loop"
        notes.append(Note(f"{fact} ({how}).", "Give them under km.", kind="estimated-km", weight=1))
    trips = (replace(t, km=_estimate(t, timetable)) if t.km is None else t for t in timetable.trips)
    return replace(timetable, trips=tuple(trips))


def _estimate(trip: Trip, timetable: Timetable) -> float:
    if trip.origin == trip.destination and timetable.places[trip.origin].lat is not None:
        return round(SPEED_KMH * (trip.end - trip.start) / 60, 3)
    return timetable.deadhead_km(trip.origin, trip.destination) or math.nan

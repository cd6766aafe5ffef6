"""The depots of timetables that name none."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from runcut.messages import Note, counted, some
from runcut_transit.model.estimate import usual_pace
from runcut_transit.model.geography import centre, kilometres
from runcut_transit.model.running import RunningTimes
from runcut_transit.model.timetable import Place, Timetable

ASSUMED_DEPOT = "Depot (assumed)"
"""The name of the first assumed depot. A terminal that has no position lies beside it."""
_REACH_MINUTES = 120
"""A depot serves a trip if the empty runs to its start and from its end add up to no more."""
_MOST_DEPOTS = 24


def with_depots(days: Sequence[Timetable], notes: list[str]) -> list[Timetable]:
    """The days, all with the same depots: those of the largest day that has any, or else assumed ones."""
    largest = max(days, key=lambda day: (bool(day.depot), len(day.trips)))
    depots = [largest.places[depot] for depot in largest.depots] or _assumed(days, notes)
    first, *others = (depot.id for depot in depots)
    found = []
    for day in days:
        places = dict(sorted(({depot.id: depot for depot in depots} | day.places).items()))
        found.append(replace(day, depot=first, other_depots=tuple(others), places=places))
    return found


def _assumed(days: Sequence[Timetable], notes: list[str]) -> list[Place]:
    """One amid the terminals, and further ones wherever trips are out of its reach."""
    strays = {place for day in days for place in RunningTimes(day).unreachable()}
    ends = [(day.places[trip.origin], day.places[trip.destination]) for day in days for trip in day.trips]
    terminals = [place for pair in ends for place in pair]
    lat, lon = centre([place for place in terminals if place.id not in strays] or terminals)
    ids = (f"DEPOT-{number}" if number > 1 else "DEPOT" for number in count(1))
    free_ids = (own for own in ids if not any(own in day.places for day in days))
    depots = [Place(first := next(free_ids), ASSUMED_DEPOT, lat, lon, first)]
    sites = list(_outstations(depots[0], Counter(ends), _REACH_MINUTES / usual_pace(days)))
    for site, own in zip(sites, free_ids, strict=False):
        depots.append(Place(own, f"Depot at {site.name} (assumed)", site.lat, site.lon, own))

    where = "at no distance from any terminal" if lat is None else f"amid the terminals, at {lat}, {lon}"
    if lat is not None and any(place.lat is None for place in terminals):
        where += ", and at no distance from those without coordinates"
    fact = f"No depot is given, so one is assumed {where}."
    if sites:
        names = some(site.name for site in sites)
        fact += f" For trips that are far from there, it assumes {counted(len(sites), 'other')}, at {names}."
    remedy = "To set yours, give it a row in places.csv with 1 under depot."
    notes.append(Note(fact, remedy, kind="assumed-depot", weight=2))
    return depots


def _outstations(depot: Place, trips: Counter[tuple[Place, Place]], reach_km: float) -> Iterator[Place]:
    """In turn, the terminal that serves the most trips that no depot serves yet.

    A trip that is longer than the reach is served from either of its own ends, and no nearer.
    """
    places = [depot, *sorted({place for pair in trips for place in pair}, key=lambda place: place.id)]
    numbers = {place: number for number, place in enumerate(places)}
    origins, destinations = np.array([[numbers[place] for place in pair] for pair in trips]).T
    distance = kilometres(places)
    empty_km = distance[:, origins] + distance[:, destinations]
    serves = ~(empty_km > distance[origins, destinations] + reach_km / 2) | (empty_km <= reach_km)
    serves[np.isnan(distance.diagonal())] = False
    unserved = np.array(list(trips.values())) * ~serves[0] * (depot.lat is not None)
    for _ in range(_MOST_DEPOTS - 1):
        if not unserved.any():
            return
        served = serves @ unserved
        best = min(
            np.flatnonzero(served == served.max()),
            key=lambda at: np.nansum(empty_km[at] * serves[at] * unserved),
        )
        unserved *= ~serves[best]
        yield places[best]

"""Gathers the stops where trips begin and end into places."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from runcut.messages import Note, counted
from runcut.tables import Record
from runcut_transit.model.geography import coordinates, kilometres
from runcut_transit.model.timetable import Place
from runcut_transit.readers.limits import MAX_PLACES, MAX_TERMINAL_STOPS, check_count

NEAR_METRES = 300
STATION_KM = 1


def gather(uses: Counter[str], stops: Mapping[str, Record], file: str, notes: list[str]) -> dict[str, Place]:
    """The place of each stop in `uses`. A place has the id, name and position of its busiest stop."""
    stations: dict[str, list[str]] = {}
    parted = []
    for stop in sorted(uses, key=lambda stop: (-uses[stop], stop)):
        station = stops[stop]["parent_station"] or stop
        if station != stop and not _belongs(stop, stations.get(station, [stop])[0], stops):
            parted.append(station := stop)
        stations.setdefault(station, []).append(stop)
    if parted:
        notes.append(
            Note(
                f"The parent_station of {counted(len(parted), 'stop')} joins nothing, since it is not in "
                "stops.txt "
                f"or its stops lie over {STATION_KM} km apart: stop {parted[0]} has "
                f"{stops[parted[0]]['parent_station']}.",
                kind="false-stations",
                weight=-1,
            )
        )
    check_count(len(stations), MAX_TERMINAL_STOPS, "terminal stops", file)
    bays = list(stations.values())
    places = [_place(stops[own[0]], stops.get(station)) for station, own in stations.items()]
    groups = _groups(places)
    check_count(len(groups) + 1, MAX_PLACES, "places", file)
    return {stop: places[group[0]] for group in groups for member in group for stop in bays[member]}


def _belongs(stop: str, busiest: str, stops: Mapping[str, Record]) -> bool:
    """Whether the stop's station exists, and the station's busiest stop is not far from it."""
    if stops[stop]["parent_station"] not in stops:
        return False
    both = [_place(stops[one], None) for one in (stop, busiest)]
    return stop == busiest or not kilometres(both)[0, 1] > STATION_KM


def _place(stop: Record, station: Record | None) -> Place:
    name = (station or stop)["stop_name"] or stop["stop_name"] or stop["stop_id"]
    lat, lon = coordinates(stop, "stop_lat", "stop_lon")
    if lat is None and station:
        lat, lon = coordinates(station, "stop_lat", "stop_lon")
    return Place(stop["stop_id"], name, lat, lon, group=stop["stop_id"])


def _groups(places: list[Place]) -> list[list[int]]:
    """Joins the nearest first, while all in a group stay near each other: nearness does not chain."""
    distance = kilometres(places)
    near = distance <= NEAR_METRES / 1000
    pairs = np.argwhere(np.triu(near, 1))
    pairs = pairs[np.argsort(distance[pairs[:, 0], pairs[:, 1]].round(6), kind="stable")]
    leader = list(range(len(places)))
    groups = {place: [place] for place in leader}
    for first, second in pairs.tolist():
        a, b = sorted((leader[first], leader[second]))
        if a != b and near[a, b]:
            near[a] = near[:, a] = near[a] & near[b]
            for member in groups[b]:
                leader[member] = a
            groups[a] += groups.pop(b)
    return list(groups.values())

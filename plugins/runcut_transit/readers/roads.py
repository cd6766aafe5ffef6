"""Free-flow times and lengths between places, from an OpenStreetMap extract."""

import re
from array import array
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from runcut import InputError
from runcut.messages import Note, counted, some
from runcut_transit.model.geography import EARTH_RADIUS_KM, along
from runcut_transit.model.timetable import Place, Timetable

Floats = NDArray[np.float64]

_SPEEDS_KMH = {
    "motorway": 80,
    "trunk": 65,
    "primary": 50,
    "secondary": 42,
    "tertiary": 34,
    "busway": 40,
    "unclassified": 24,
    "residential": 22,
    "service": 14,
    "living_street": 9,
}
_LINK_SHARE = 0.6  # of its road's speed
_LIMIT_SHARE = 0.8  # of a posted limit
_NEAREST_ROAD_KM = 0.5
_APPROACH_KMH = 14
_TIE_BREAK = 1e-6  # The minutes that a kilometre adds in the second search, which thereby tells the lengths.
_SOURCES_AT_ONCE = 16


class _Streets(NamedTuple):
    """A directed graph in which every junction can reach every other."""

    minutes: Any
    minutes_and_km: Any
    nearest: Any
    """A k-d tree of the junctions."""


class RoadMap:
    """An extract, which is read when it is first asked.

    Calling it gives what `with_network` wants of roads.
    """

    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise InputError("there is no such file. Give --roads an extract such as town.osm.pbf", path)
        self.path = path

    def __call__(self, timetable: Timetable, notes: list[str]) -> tuple[Floats, Floats]:
        """The minutes and the kilometres from place to place, with NaN for a place outside the extract."""
        places = list(timetable.places.values())
        minutes, km = self.between(places)
        outside = [place.id for place, own in zip(places, minutes.diagonal(), strict=True) if np.isnan(own)]
        if len(places) - len(outside) < max(2, len(places) / 10):
            cause = (
                "has no roads near the timetable's places. It may be of another town, or they may lack "
                "positions"
            )
            raise InputError(cause, self.path)
        fact = f"Empty runs follow the roads of {self.path.name}, at the pace of the trips."
        if outside:
            fact += (
                f" {counted(len(outside), 'place')} outside it went by the straight line: {some(outside)}."
            )
        notes.append(Note(fact, kind="roads"))
        return minutes, km

    def between(self, places: Sequence[Place]) -> tuple[Floats, Floats]:
        """The same for any places."""
        from scipy.sparse.csgraph import dijkstra

        streets = self._streets
        located = np.array([at for at, place in enumerate(places) if place.lat is not None], dtype=int)
        positions = np.array([(places[at].lat, places[at].lon) for at in located]).reshape(-1, 2)
        offsets, junctions = streets.nearest.query(_in_space(*positions.T))
        is_near = offsets <= _NEAREST_ROAD_KM
        inside = located[is_near]
        junctions = junctions[is_near]
        approach = offsets[is_near, None] + offsets[is_near]
        minutes = np.full((len(places), len(places)), np.nan)
        km = minutes.copy()
        for first in range(0, len(inside), _SOURCES_AT_ONCE):
            batch = slice(first, first + _SOURCES_AT_ONCE)
            times = dijkstra(streets.minutes, indices=junctions[batch])[:, junctions]
            with_km = dijkstra(streets.minutes_and_km, indices=junctions[batch])[:, junctions]
            cells = np.ix_(inside[batch], inside)
            minutes[cells] = times + 60 * approach[batch] / _APPROACH_KMH
            km[cells] = (with_km - times) / _TIE_BREAK + approach[batch]
        minutes[inside, inside] = km[inside, inside] = 0
        return minutes, km

    @cached_property
    def _streets(self) -> _Streets:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components
        from scipy.spatial import KDTree

        ids, lats, lons, forwards, backwards = _way_points(self.path)
        if not (forwards + backwards).any():
            raise InputError("has no roads on which a bus may drive", self.path)
        _, first_seen, points = np.unique(ids, return_index=True, return_inverse=True)
        steps = along(lats, lons) + 1e-6
        tails = np.r_[points[:-1], points[1:]]
        heads = np.r_[points[1:], points[:-1]]
        speeds = np.r_[forwards[1:], backwards[1:]]
        arcs = np.flatnonzero(speeds > 0)
        arcs = arcs[np.argsort(-speeds[arcs], kind="stable")]
        arcs = arcs[np.unique(tails[arcs] * len(first_seen) + heads[arcs], return_index=True)[1]]
        km = np.r_[steps, steps][arcs]
        minutes = 60 * km / speeds[arcs]
        ends = tails[arcs].astype(np.int32), heads[arcs].astype(np.int32)
        graphs = [
            csr_array((own, ends), (len(first_seen),) * 2) for own in (minutes, minutes + _TIE_BREAK * km)
        ]
        parts = connected_components(graphs[0], connection="strong")[1]
        kept = np.flatnonzero(parts == np.bincount(parts).argmax())
        tree = KDTree(_in_space(lats[first_seen[kept]], lons[first_seen[kept]]), balanced_tree=False)
        return _Streets(graphs[0][kept][:, kept], graphs[1][kept][:, kept], tree)


def _way_points(path: Path) -> tuple[NDArray[Any], ...]:
    """Each point of each road: its id and position, and the speeds from and to the point before it."""
    try:
        import osmium
    except ModuleNotFoundError:
        raise InputError("--roads needs osmium: install runcut with its extra `roads`") from None
    ids = array("q")
    figures = array("d")
    try:
        roads = osmium.FileProcessor(str(path)).with_locations()
        for way in roads.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)):
            if not isinstance(way, osmium.osm.Way) or not any(speeds := _speeds(dict(way.tags))):
                continue
            from_last: tuple[float, float] = (0, 0)
            for point in way.nodes:
                is_there = point.location.valid()
                if is_there:
                    ids.append(point.ref)
                    figures.extend((point.lat, point.lon, *from_last))
                from_last = speeds if is_there else (0, 0)
    except (RuntimeError, ValueError) as error:
        raise InputError(f"is damaged, or is no OpenStreetMap extract: {error}", path) from None
    return np.array(ids), *np.array(figures).reshape(-1, 4).T


def _speeds(tags: Mapping[str, str]) -> tuple[float, float]:
    """A bus's km/h along a way and against it, or 0 where it may not go."""
    kind = tags.get("highway", "")
    speed: float = _SPEEDS_KMH.get(kind.removesuffix("_link"), 0) * (
        _LINK_SHARE if kind.endswith("_link") else 1
    )
    access = next((tags[key] for key in ("bus", "psv", "motor_vehicle", "access") if key in tags), "yes")
    if not speed or access == "no":
        return 0, 0
    if limit := re.fullmatch(r"([1-9]\d*) ?(mph)?", tags.get("maxspeed", "")):
        speed = min(_LIMIT_SHARE * int(limit[1]) * (1.609 if limit[2] else 1), 1.25 * speed)
    implied = "yes" if kind == "motorway" or tags.get("junction") in ("roundabout", "circular") else "no"
    one_way = next((tags[key] for key in ("oneway:bus", "oneway:psv", "oneway") if key in tags), implied)
    return speed * (one_way != "-1"), speed * (one_way not in ("yes", "true", "1"))


def _in_space(lats: Floats, lons: Floats) -> Floats:
    lat = np.radians(lats)
    lon = np.radians(lons)
    return EARTH_RADIUS_KM * np.column_stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    )

"""Distances between places."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from runcut.tables import Record

EARTH_RADIUS_KM = 6371.0
DETOUR = 1.3
"""A road's length over the straight line, where nothing better is known."""
SPEED_KMH = 25
Position = tuple[float, float] | tuple[None, None]


class Located(Protocol):
    """Anything that may have a position, in degrees."""

    @property
    def lat(self) -> float | None:
        """North of the equator."""

    @property
    def lon(self) -> float | None:
        """East of Greenwich."""


def coordinates(record: Record, lat: str, lon: str) -> Position:
    """A record's position. Exports write 0, 0 for one that they do not know."""
    if not record[lat] and not record[lon]:
        return None, None
    position = record.number(lat, low=-90, high=90), record.number(lon, low=-180, high=180)
    return position if any(position) else (None, None)


def kilometres(places: Sequence[Located]) -> NDArray[np.float64]:
    """The great-circle distance of each pair, NaN where one has no coordinates."""
    lat = np.radians(np.array([place.lat for place in places], dtype=float))
    lon = np.radians(np.array([place.lon for place in places], dtype=float))
    return _arcs(lat[:, None], lon[:, None], lat, lon)


def distance(one: Located, other: Located) -> float:
    """The great-circle kilometres between two places, or NaN if one has no coordinates."""
    if one.lat is None or one.lon is None or other.lat is None or other.lon is None:
        return math.nan
    across = math.cos(math.radians(one.lat)) * math.cos(math.radians(other.lat))
    haversine = math.sin(math.radians(one.lat - other.lat) / 2) ** 2
    haversine += across * math.sin(math.radians(one.lon - other.lon) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(haversine, 1)))


def along(lats: NDArray[np.float64], lons: NDArray[np.float64]) -> NDArray[np.float64]:
    """The kilometres from each point of a line to the next."""
    lat = np.radians(lats)
    lon = np.radians(lons)
    return _arcs(lat[:-1], lon[:-1], lat[1:], lon[1:])


def _arcs(lat: Any, lon: Any, other_lat: Any, other_lon: Any) -> NDArray[np.float64]:
    across = np.cos(lat) * np.cos(other_lat) * np.sin((lon - other_lon) / 2) ** 2
    haversine = np.sin((lat - other_lat) / 2) ** 2 + across
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def centre(places: Sequence[Located], middle: Callable[..., Any] = np.median) -> Position:
    """The middle of those that have a position. The median is the default, since no one place can drag it."""
    known = np.array([(place.lat, place.lon) for place in places if place.lat is not None], dtype=float)
    if not len(known):
        return None, None
    if np.ptp(known[:, 1]) > 180:  # astride the date line
        known[:, 1] %= 360
    lat, lon = middle(known, axis=0).tolist()
    return round(lat, 6), round(lon - 360 if lon > 180 else lon, 6)

"""The rows whose times, lengths and positions agree on no possible speed."""

from collections.abc import Iterable, Mapping, Sequence
from statistics import median
from typing import NamedTuple

from runcut.tables import Record
from runcut_transit.model.geography import distance
from runcut_transit.model.running import TOP_SPEED_KMH
from runcut_transit.model.timetable import Place

_BLUR_KM = 1  # by which joined stops and rough positions may be off
_LEAST_KM = 2
_SLOWEST_KMH = 1.5


class Journey(NamedTuple):
    """A trip or an empty run, as a row gives it."""

    row: Record
    origin: str
    destination: str
    minutes: int
    km: float | None = None


def require_possible_speeds(
    journeys: Iterable[Journey], places: Mapping[str, Place], by_position: bool
) -> None:
    """Raise `InputError` at the first row that no bus could keep.

    Args:
        journeys: The rows of one table.
        places: Their ends. Rows about others are passed over.
        by_position: Whether times are held against positions too, and not only against given lengths.
    """
    paced = []
    for row, origin, destination, minutes, km in journeys:
        if origin not in places or destination not in places:
            continue
        straight = distance(places[origin], places[destination])
        way = f"from {origin} to {destination}"
        if km is not None and km < 0.9 * straight - _BLUR_KM:
            raise row.error(
                f"{km:g} km is less than the {straight:.1f} km in a straight line {way}. Correct it"
            )
        length = max(km or 0, straight if by_position and straight > 0 else 0)
        if length - _BLUR_KM > TOP_SPEED_KMH * (minutes + 1) / 60:
            raise row.error(
                f"no bus covers the {length:.1f} km {way} in {minutes} min. Correct the time, the length or "
                "the positions, or leave out what is not known"
            )
        if by_position and length >= _LEAST_KM and minutes:
            paced.append((60 * length / minutes, row))
    _refuse_seconds(paced)


def _refuse_seconds(paced: Sequence[tuple[float, Record]]) -> None:
    if paced and (speed := median(own for own, _ in paced)) < _SLOWEST_KMH:
        raise paced[0][1].error(
            f"the table's runs go at about {speed:.1g} km/h. Give minutes, and not seconds"
        )

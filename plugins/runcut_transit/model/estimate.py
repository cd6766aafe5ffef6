"""The estimate of an empty run's time, where none is given. It errs on the long side."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from runcut_transit.model.running import RunningTimes
from runcut_transit.model.timetable import Timetable

Floats = NDArray[np.float64]

ALLOWANCE = 3
"""The minutes of getting out of a terminal and into another. Under half a kilometre it is less."""
_TOWN_PACE = 3.1  # minutes for a kilometre of the straight line, where the trips show no pace
_SHARE_OF_A_TRIP = 0.6  # An empty bus makes no stops, and takes the shortest way.
_OPEN_ROAD_PACE = 1.5  # On trips that are faster than this, an empty bus gains nothing.
_SAFE_SHARE = 0.65  # of the measured times, for which the scaled estimate is long enough
_LEAST_MEASURED = 5
_LONG_RUN_KM = 15


def estimated_minutes(
    running: RunningTimes, distance: Floats, measured: Mapping[tuple[int, int], int]
) -> Floats:
    """Whole minutes from place to place, or NaN without a distance.

    Args:
        running: The timetable's trips, which give the pace.
        distance: Straight kilometres, or what the roads make of them.
        measured: The times that the user gave, by the places' positions. They stand for the way back too, and
            scale all others.
    """
    pace = _empty_pace(running.pace(distance))
    minutes = np.minimum(ALLOWANCE, 2 * ALLOWANCE * distance) + distance * np.nan_to_num(pace, nan=_TOWN_PACE)
    ratios = [time / minutes[move] for move, time in measured.items() if minutes[move] > 2 * ALLOWANCE]
    if ratios:
        scale = float(np.quantile(ratios, _SAFE_SHARE))
        minutes *= scale ** min(len(ratios) / _LEAST_MEASURED, 1) if scale > 0 else 1
    for (origin, destination), time in measured.items():
        if not np.isnan(minutes[destination, origin]):
            minutes[destination, origin] = time
    # A depot may lie on a terminal. With no minute between them, a bus would be at both at once.
    return running.limited(np.maximum(np.ceil(minutes - 1e-9), 1))


def usual_pace(days: Sequence[Timetable]) -> float:
    """An empty bus's minutes for a kilometre of the straight line, on a long run."""
    running = RunningTimes(max(days, key=lambda day: len(day.trips)))
    paces = _empty_pace(running.pace(running.distance))[running.distance > _LONG_RUN_KM]
    paces = paces[np.isfinite(paces)]
    return float(np.median(paces)) if len(paces) else _OPEN_ROAD_PACE


def _empty_pace(of_trips: Floats) -> Floats:
    return np.maximum(_SHARE_OF_A_TRIP * of_trips, np.minimum(of_trips, _OPEN_ROAD_PACE))

"""How much longer than timetabled the trips take, day by day."""

import numpy as np
from numpy.typing import NDArray

from runcut_transit import Timetable

ASSUMED_SPREAD = 0.08
"""With no table `delays`: the standard deviation of a trip's running time, as a share of it."""
_ASSUMED_DAYS = 24


def delays_of(timetable: Timetable) -> NDArray[np.float64]:
    """The extra minutes, by trip and day. Without observed days they are drawn, the same each time."""
    trips = timetable.trips
    if timetable.delays:
        return np.array([[day.get(trip.id, 0.0) for day in timetable.delays] for trip in trips])
    lengths = np.array([trip.end - trip.start for trip in trips])
    return (
        ASSUMED_SPREAD
        * lengths[:, None]
        * np.random.default_rng(1).standard_normal((len(trips), _ASSUMED_DAYS))
    )

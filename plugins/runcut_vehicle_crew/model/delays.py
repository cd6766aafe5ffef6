"""How much longer than timetabled the trips take, day by day."""

import numpy as np
from numpy.typing import NDArray

from runcut_transit import Timetable
from runcut_vehicle_crew.model.rules import Rules

ASSUMED_SPREAD = 0.08
"""With no table `delays`: the standard deviation of a trip's running time, as a share of it."""
_ASSUMED_DAYS = 24
_MOST_SPARE = 40  # minutes, beyond which more are worth nothing
_DAYS_OF_TRUST = 10  # With so many observed days, a trip's own spread counts as much as that of all trips.
_KNOCK_ON = 2  # Up to half of a further late minute is passed on again, trip after trip.
_QUANTILES = (np.arange(100) + 0.5) / 100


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


def late_costs(timetable: Timetable, rules: Rules) -> NDArray[np.float64]:
    """By trip and spare minutes after it, the price of the lateness that it passes on.

    A few observed days show a trip's worst only by chance. So each trip has its own mean, a spread between
    its own and the usual one for its length, and the shape of all trips together.
    """
    delays = delays_of(timetable)
    days = delays.shape[1]
    lengths = np.array([max(trip.end - trip.start, 1) for trip in timetable.trips])
    means = delays.mean(axis=1) if timetable.delays else np.zeros(len(lengths))
    own_spreads = delays.std(axis=1)
    usual_spreads = lengths * own_spreads.sum() / lengths.sum()
    trust = days / (days + _DAYS_OF_TRUST) if timetable.delays else 0
    spreads = trust * own_spreads + (1 - trust) * usual_spreads
    shape = np.quantile((delays - means[:, None]) / np.maximum(spreads, 1e-9)[:, None], _QUANTILES)
    likely = means[:, None] + spreads[:, None] * shape
    passed_on = [np.maximum(likely - spare, 0).mean(axis=1) for spare in range(_MOST_SPARE + 1)]
    return rules.late_price * _KNOCK_ON * np.column_stack(passed_on)


def pooled_late_costs(timetable: Timetable, rules: Rules) -> NDArray[np.float64]:
    """The same for the mean trip, as a driver passes it on to another bus."""
    costs = late_costs(timetable, rules).mean(axis=0)
    return costs - costs[-1]

"""How fast a timetable's trips run, which limits the estimates of empty runs and shows up wrong positions."""

from collections import defaultdict
from statistics import median

import numpy as np
from numpy.typing import NDArray

from runcut_transit.model.geography import kilometres
from runcut_transit.model.timetable import Timetable

TOP_SPEED_KMH = 130
"""No bus averages this along the straight line."""
_LEAST_KM = 3  # over less, whole minutes and joined stops blur a speed
_ALIKE = 6  # A trip of over so many times a run's length says nothing of its pace.


class RunningTimes:
    """The trips' times between places, which go by their position in the timetable."""

    def __init__(self, timetable: Timetable) -> None:
        self.ids = list(timetable.places)
        self.distance = kilometres(list(timetable.places.values()))
        position = {place: at for at, place in enumerate(self.ids)}
        times = defaultdict(list)
        for trip in timetable.trips:
            if trip.origin != trip.destination and trip.end > trip.start:
                a = position[trip.origin]
                b = position[trip.destination]
                times[min(a, b), max(a, b)].append(trip.end - trip.start)
        self.speed = {pair: 60 * float(self.distance[pair]) / median(own) for pair, own in times.items()}
        """The median speed between two places in km/h, in either direction and along the straight line."""
        self._usual = {pair: int(median(own)) for pair, own in times.items()}

    def unreachable(self) -> dict[str, float]:
        """The places that are too far for their trips, with the speed that those would need.

        Of two that only reach each other, the one farther from the rest is taken, or else both.
        """
        fast = {pair: speed for pair, speed in self.speed.items() if self._is_too_fast(pair, speed)}
        sound = {at for pair in self.speed if pair not in fast and self.speed[pair] >= 0 for at in pair}
        found: dict[str, float] = {}
        for pair, speed in fast.items():
            away = {at: float(self.distance[at, list(sound)].min()) if sound else 0.0 for at in pair}
            uses = {at: sum(at in other for other in fast) for at in pair}
            rank = {at: (at not in sound, away[at], uses[at]) for at in pair}
            found |= {self.ids[at]: speed for at in pair if rank[at] == max(rank.values())}
        return found

    def limited(self, estimate: NDArray[np.float64]) -> NDArray[np.float64]:
        """Estimates of empty runs, lowered where a bus could follow trips in less time. NaN stays NaN."""
        minutes = np.nan_to_num(estimate, nan=np.inf, posinf=np.inf)
        np.fill_diagonal(minutes, 0)
        while True:
            before = minutes.copy()
            for (a, b), time in self._usual.items():
                for here, there in ((a, b), (b, a)):
                    np.minimum(minutes[here], time + minutes[there], out=minutes[here])
                    np.minimum(minutes[:, there], minutes[:, here] + time, out=minutes[:, there])
            if np.array_equal(minutes, before):
                return np.where(np.isnan(estimate), np.nan, minutes)

    def pace(self, distance: NDArray[np.float64]) -> NDArray[np.float64]:
        """The trips' usual minutes for a kilometre, over about each distance. NaN where no trip compares.

        Args:
            distance: From place to place, by the measure in which the pace is wanted.
        """
        known = [
            (distance[pair], self._usual[pair])
            for pair, speed in self.speed.items()
            if speed <= TOP_SPEED_KMH
        ]
        lengths, minutes = np.array(sorted(row for row in known if row[0] >= _LEAST_KM)).reshape(-1, 2).T
        if not len(lengths):
            return np.full(distance.shape, np.nan)
        paces = minutes / lengths
        usual = np.array([np.median(paces[(lengths >= km / 3) & (lengths <= 3 * km)]) for km in lengths])
        nearest = np.minimum(np.searchsorted(lengths, distance), len(lengths) - 1)
        return np.where(lengths[0] > _ALIKE * np.maximum(distance, _LEAST_KM), np.nan, usual[nearest])

    def _is_too_fast(self, pair: tuple[int, int], speed: float) -> bool:
        return bool(speed > TOP_SPEED_KMH and self.distance[pair] >= _LEAST_KM)

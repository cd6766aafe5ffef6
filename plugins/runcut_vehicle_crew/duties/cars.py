"""The cap on relief cars, as counters of a duty."""

from typing import Any

import numpy as np

from runcut import InputError
from runcut_kernels import Cap, Ending, Resource, Step, Table
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.model.rules import CAR_COUNT_MINUTES

_COUNTS_PER_RESOURCE = 50  # A number holds so many bits exactly.


class ReliefCars:
    """Has a counter for each time at which cars are counted. A duty adds 1 if it is in a car then.

    A resource notes several of those times, as the bits of one number.
    """

    def __init__(self, instance: Instance, most: int) -> None:
        timetable = instance.timetable
        by_car = np.array([[timetable.is_by_car(a, b) for b in timetable.places] for a in timetable.places])
        if timetable.travel is not None and not by_car.any():
            raise InputError("relief_cars is set, but no row of travel.csv has car in its column mode")
        margin = int(instance.travel.max() + instance.crew_travel.max()) + instance.rules.pull_out_margin
        first = int((instance.start - instance.earlier).min()) - margin
        last = int((instance.end + instance.later).max()) + margin
        times = np.arange(first - first % CAR_COUNT_MINUTES, last + 1, CAR_COUNT_MINUTES)
        self._most = most
        self._by_car = Table(by_car)
        self._first_minute = first
        self._times = np.array_split(times, -(-len(times) // _COUNTS_PER_RESOURCE))
        self._resources = [Resource(f"cars from {own[0]}", relaxed=True) for own in self._times]
        minutes = np.arange(first, last + 2)
        self._bits_before = [Table(2.0 ** np.searchsorted(own, minutes)) for own in self._times]
        """By minute, one more than the bits of all earlier times."""

    def travel(self, step: Step, here: Any, there: Any, start: Any, end: Any) -> None:
        """A crew goes from one place to another."""
        for resource, before in zip(self._resources, self._bits_before, strict=True):
            bits = before[end - self._first_minute] - before[start - self._first_minute]
            step.add(resource, self._by_car[here, there] * bits)

    def finish(self, chain: Ending) -> None:
        """Count the duty at each time at which it is in a car."""
        for resource, times in zip(self._resources, self._times, strict=True):
            bits = chain.value(resource)
            for bit, time in enumerate(times.tolist()):
                chain.count(f"cars at {time}", bits // 2**bit - 2 * (bits // 2 ** (bit + 1)))

    def caps(self) -> list[Cap]:
        """One for each counter."""
        return [Cap(f"cars at {time}", most=self._most) for times in self._times for time in times.tolist()]

"""Blocks and duties: the problems `vehicles`, `crews` and `vehicle-crew`."""

from typing import TYPE_CHECKING

from runcut.exports import lazy_exports

if TYPE_CHECKING:
    from runcut_vehicle_crew.explain.obstacles import LongTrips, distant_trips, longest_task, overlong_trips
    from runcut_vehicle_crew.model.measures import Measure, Span
    from runcut_vehicle_crew.model.rules import Rules
    from runcut_vehicle_crew.problems import VehicleCrew, Vehicles
    from runcut_vehicle_crew.schedule.solution import Operation, Schedule

__all__ = [
    "LongTrips",
    "Measure",
    "Operation",
    "Rules",
    "Schedule",
    "Span",
    "VehicleCrew",
    "Vehicles",
    "distant_trips",
    "longest_task",
    "overlong_trips",
]

__getattr__ = lazy_exports(__name__)

"""Blocks and duties: the problems `vehicles`, `crews` and `vehicle-crew`."""

from typing import TYPE_CHECKING

from runcut.exports import lazy_exports

if TYPE_CHECKING:
    from runcut_vehicle_crew.blocks.problem import Vehicles
    from runcut_vehicle_crew.measures import Measure, Span
    from runcut_vehicle_crew.obstacles import LongTrips, distant_trips, longest_task, overlong_trips
    from runcut_vehicle_crew.operation.solution import Operation
    from runcut_vehicle_crew.rules import Rules
    from runcut_vehicle_crew.schedule.problem import VehicleCrew
    from runcut_vehicle_crew.schedule.solution import Schedule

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

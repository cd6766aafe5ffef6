"""Judges a stored day from the rules alone. It shares no code with the search."""

from runcut_vehicle_crew.checker.buses import CheckedBus
from runcut_vehicle_crew.checker.day import CheckedDay
from runcut_vehicle_crew.checker.duties import CheckedDuty
from runcut_vehicle_crew.checker.rulebook import Rulebook

__all__ = ["CheckedBus", "CheckedDay", "CheckedDuty", "Rulebook"]

from .model.days import DAY, DAY_TYPES, SUNDAY, WEEK, WEEKDAYS, InDay, InWeek, PositiveInDay, PositiveInWeek
from .model.depots import ASSUMED_DEPOT
from .model.geography import kilometres
from .model.plan import Plan, ServiceDay
from .model.sense import slip_warning, slips
from .model.timetable import BusType, FeedTrip, Place, Relief, Timetable, Trip, in_order
from .readers.load import load_timetable
from .rendering import BusProblem

__all__ = [
    "ASSUMED_DEPOT",
    "BusProblem",
    "BusType",
    "DAY",
    "DAY_TYPES",
    "FeedTrip",
    "InDay",
    "InWeek",
    "Place",
    "Plan",
    "PositiveInDay",
    "PositiveInWeek",
    "Relief",
    "SUNDAY",
    "ServiceDay",
    "Timetable",
    "Trip",
    "WEEK",
    "WEEKDAYS",
    "in_order",
    "kilometres",
    "load_timetable",
    "slip_warning",
    "slips",
]

"""What the bus plugins share: timetables and their readers, reports and exports."""

from typing import TYPE_CHECKING

from runcut.exports import lazy_exports

if TYPE_CHECKING:
    from runcut_transit.model.days import (
        DAY,
        DAY_TYPES,
        SUNDAY,
        WEEK,
        WEEKDAYS,
        InDay,
        InWeek,
        PositiveInDay,
        PositiveInWeek,
    )
    from runcut_transit.model.geography import kilometres
    from runcut_transit.model.plan import Plan, ServiceDay
    from runcut_transit.model.sense import slip_warning, slips
    from runcut_transit.model.timetable import BusType, FeedTrip, Place, Relief, Timetable, Trip, in_order
    from runcut_transit.readers.load import load_timetable
    from runcut_transit.rendering import BusProblem

__all__ = [
    "DAY",
    "DAY_TYPES",
    "SUNDAY",
    "WEEK",
    "WEEKDAYS",
    "BusProblem",
    "BusType",
    "FeedTrip",
    "InDay",
    "InWeek",
    "Place",
    "Plan",
    "PositiveInDay",
    "PositiveInWeek",
    "Relief",
    "ServiceDay",
    "Timetable",
    "Trip",
    "in_order",
    "kilometres",
    "load_timetable",
    "slip_warning",
    "slips",
]
__getattr__ = lazy_exports(__name__)

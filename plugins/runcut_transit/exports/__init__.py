"""A plan for other programs: a workbook, the GTFS feed with its blocks, and TODS."""

from runcut_transit.exports.files import plan_files
from runcut_transit.exports.timetable import named_routes, timetable_files

__all__ = ["named_routes", "plan_files", "timetable_files"]

from .checker.day import CheckedDay
from .checker.rulebook import Rulebook
from .checker.week import fleet_faults
from .edits.week import fleet_tables
from .explain.obstacles import LongTrips, distant_trips, longest_task, overlong_trips
from .model.instance import Instance
from .model.measures import Measure, Span
from .model.rules import Rules
from .model.stored import Block, Charge, Move, Piece, StoredDay, pinned_rows
from .problems import Crews, VehicleCrew, Vehicles
from .schedule.solution import Operation, Schedule
from .tables.comparison import Comparison, compare_days
from .tables.importer import judged_day
from .tables.memory import lateness_of
from .tables.writer import tables_of

__all__ = [
    "Block",
    "Charge",
    "CheckedDay",
    "Move",
    "Piece",
    "Rulebook",
    "StoredDay",
    "lateness_of",
    "pinned_rows",
    "tables_of",
    "Comparison",
    "Crews",
    "compare_days",
    "fleet_faults",
    "fleet_tables",
    "judged_day",
    "Instance",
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

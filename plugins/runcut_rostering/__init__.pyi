from .checker import check_lines, check_roster
from .instance import RosterInput, named_crews
from .native.roster import Roster
from .problem import Rostering
from .readers.crews import crew_tables
from .readers.duties import DayDuty
from .rules import Rules

__all__ = [
    "DayDuty",
    "Roster",
    "RosterInput",
    "Rostering",
    "Rules",
    "check_lines",
    "check_roster",
    "crew_tables",
    "named_crews",
]

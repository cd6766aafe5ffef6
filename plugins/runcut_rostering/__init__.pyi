from .instance import RosterInput, named_crews
from .native.roster import Roster
from .problem import Rostering
from .readers.duties import DayDuty
from .rules import Rules

__all__ = [
    "DayDuty",
    "Roster",
    "RosterInput",
    "Rostering",
    "Rules",
    "named_crews",
]

from .editor import Editor
from .model.crews import enter_leave, move_days, pin_crews, places_for_days, remove_leave
from .model.days import DayDraft
from .model.draft import Draft
from .model.optimising import optimise_day, optimise_roster
from .model.roster import Line, RosterDraft
from .model.settings import change_rules
from .model.trips import add_trip, copy_trip, delete_trips, retime_trip, shift_trips

__all__ = [
    "Editor",
    "Draft",
    "DayDraft",
    "RosterDraft",
    "Line",
    "add_trip",
    "copy_trip",
    "delete_trips",
    "retime_trip",
    "shift_trips",
    "move_days",
    "places_for_days",
    "enter_leave",
    "remove_leave",
    "pin_crews",
    "change_rules",
    "optimise_day",
    "optimise_roster",
]

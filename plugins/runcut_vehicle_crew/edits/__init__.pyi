from .buses import follow_timetable, move_trips, set_bus, shift_trips
from .change import Change, Effect, Exchange
from .pieces import cut_piece, join_pieces, move_pieces, move_relief, relief_points
from .places import places_for_pieces, places_for_trips

__all__ = [
    "Change",
    "Effect",
    "Exchange",
    "cut_piece",
    "follow_timetable",
    "join_pieces",
    "move_pieces",
    "move_relief",
    "move_trips",
    "places_for_pieces",
    "places_for_trips",
    "relief_points",
    "set_bus",
    "shift_trips",
]

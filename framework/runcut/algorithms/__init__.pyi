from .reassignment import best_assignment, group_size
from .shrinking import Shrinking
from .threads import run_side_by_side

__all__ = [
    "Shrinking",
    "best_assignment",
    "group_size",
    "run_side_by_side",
]

from .reassignment import best_assignment, group_size
from .shrinking import Shrinking

__all__ = [
    "Shrinking",
    "best_assignment",
    "group_size",
]

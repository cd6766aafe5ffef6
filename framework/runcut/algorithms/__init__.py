"""The algorithms that are written in Python. Plugins may build on those named here."""

from runcut.algorithms.reassignment import best_assignment, group_size
from runcut.algorithms.shrinking import Shrinking

__all__ = ["Shrinking", "best_assignment", "group_size"]

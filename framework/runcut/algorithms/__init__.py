"""The algorithms that are written in Python. Plugins may build on those named here."""

from typing import TYPE_CHECKING

from runcut.exports import lazy_exports

if TYPE_CHECKING:
    from runcut.algorithms.reassignment import best_assignment, group_size
    from runcut.algorithms.shrinking import Shrinking

__all__ = ["Shrinking", "best_assignment", "group_size"]

__getattr__ = lazy_exports(__name__)  # SciPy's solvers take 0.3 s to import, and most searches need none

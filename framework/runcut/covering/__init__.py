"""Covers and partitions, however many columns they have: bounds, heuristics and exact solving."""

from runcut.covering.exact import Covering, solve_columns
from runcut.covering.relaxation import Relaxation
from runcut.covering.rounding import cost_step_of

grain_of = cost_step_of
"""Another name for `cost_step_of`."""

__all__ = ["Covering", "Relaxation", "cost_step_of", "grain_of", "solve_columns"]

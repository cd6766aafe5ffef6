"""Covers and partitions, however many columns they have: bounds, heuristics and exact solving."""

from runcut.covering.exact import solve_columns
from runcut.covering.rounding import cost_step_of

__all__ = ["cost_step_of", "solve_columns"]

"""Two plans or solutions side by side."""

from runcut_plan.compare.page import write_page
from runcut_plan.compare.sides import Conditions, compare_places
from runcut_plan.compare.tables import comparison_lines

__all__ = ["Conditions", "compare_places", "comparison_lines", "write_page"]

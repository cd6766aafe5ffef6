from .checking import check_plan, judged_days, judged_fleet, roster_instance
from .stored import StoredPlan, is_plan

__all__ = ["StoredPlan", "check_plan", "is_plan", "judged_days", "judged_fleet", "roster_instance"]

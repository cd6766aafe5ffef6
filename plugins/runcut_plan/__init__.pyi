from .budget import Pace
from .checking import check_plan, judged_days, judged_fleet, roster_instance
from .folder import timetable_copy
from .planner import make_plan
from .request import Request
from .roster import day_duties
from .saving import save_plan
from .stored import StoredPlan, is_plan
from .week import dates_from, holidays, service_days

__all__ = [
    "Pace",
    "Request",
    "StoredPlan",
    "dates_from",
    "day_duties",
    "holidays",
    "make_plan",
    "save_plan",
    "service_days",
    "timetable_copy",
    "check_plan",
    "is_plan",
    "judged_days",
    "judged_fleet",
    "roster_instance",
]

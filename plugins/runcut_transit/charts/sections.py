"""What the page shows of one result. Users' names are values and never keys, which mean things to scripts."""

import datetime
import math
from typing import Any

from runcut import Result
from runcut_transit.charts.grids import grids

# The metrics that head the page, with their labels and whether they are minutes.
_HEADLINES = {
    "vehicles": ("Buses", False),
    "duties": ("Duties", False),
    "crews": ("Crews", False),
    "drivers": ("Drivers", False),
    "lines": ("Lines", False),
    "pieces": ("Pieces", False),
    "split_duties": ("Split duties", False),
    "open_duties": ("Open duties", False),
    "uneven_lines": ("Uneven lines", False),
    "line_changes": ("Line changes", False),
    "empty_runs": ("Empty runs", False),
    "paid": ("Paid hours", True),
    "overtime": ("Overtime hours", True),
    "overtime_minutes": ("Overtime hours", True),
    "idle": ("Idle hours", True),
    "unused_minutes": ("Unused hours", True),
    "deadhead": ("Deadhead hours", True),
    "worst_balance": ("Worst balance, hours", True),
}
_COST_LABELS = {"vehicles": "buses", "paid": "paid time", "vehicle changes": "bus changes"}
_DUTY_FACTS = ("driver", "day", "worked", "paid", "overtime")


def section(result: Result, name: str, dates: str, first_day: datetime.date | None = None) -> dict[str, Any]:
    """One tab of the page, as plain data. `first_day` dates a roster."""
    metrics, problem, data = result.metrics, result.instance.problem, result.instance.data
    parts = {}
    if hasattr(problem, "cost_parts") and result.cost is not None:
        parts = problem.cost_parts(data, metrics | {"cost": result.cost})
    timetable = getattr(data, "timetable", None)
    places = timetable.places.values() if timetable else ()
    return {
        "name": name,
        "dates": dates,
        "cost": _finite(result.cost),
        "bound": _finite(result.bound),
        "gap": _finite(result.gap),
        "costs": [[_COST_LABELS.get(part, part), cost] for part, cost in parts.items() if _finite(cost)],
        "headlines": [[*shown, _finite(metrics[key])] for key, shown in _HEADLINES.items() if key in metrics],
        "violations": [[fault.item, fault.message, fault.rule] for fault in result.violations],
        "places": [[place.id, place.name] for place in places if place.name not in ("", place.id)],
        "events": result.csv.get("events.csv")
        or result.csv.get("duties.csv")
        or result.csv.get("blocks.csv"),
        "hasBlocks": "events" in result.tables or "blocks" in result.tables,
        "duties": _duty_facts(result),
        "grids": grids(result, first_day),
    }


def _duty_facts(result: Result) -> list[dict[str, Any]]:
    last_rows = {row["duty"]: row for row in result.tables.get("duties", ())}
    return [
        {"name": str(duty), **{fact: row[fact] for fact in _DUTY_FACTS if row.get(fact, "") != ""}}
        for duty, row in last_rows.items()
    ]


def _finite(number: float | None) -> float | None:
    return number if number is not None and math.isfinite(number) else None

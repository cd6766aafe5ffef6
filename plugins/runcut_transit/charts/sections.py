"""What the page shows of one result. Users' names are values and never keys, which mean things to scripts."""

import datetime
import math
from collections.abc import Mapping
from typing import Any

from runcut import Result
from runcut_transit.charts.grids import grids, pay_by
from runcut_transit.model.timetable import Timetable
from runcut_transit.readers.gtfs.timing import Timing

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
    "driverless": ("Hours of buses with no driver", True),
    "unpaid_travel": ("Unpaid travel hours", True),
    "six_day_weeks": ("Weeks of six days or more", False),
    "charged_kwh": ("kWh charged by day", False),
    "deadhead": ("Deadhead hours", True),
    "late_minutes": ("Minutes late in a day", False),
    "shifted": ("Minutes of shifts", False),
    "relief_cars": ("Relief cars", False),
    "worst_balance": ("Worst balance, hours", True),
}
_COST_LABELS = {"vehicles": "buses", "paid": "paid time", "vehicle changes": "bus changes"}
_DUTY_FACTS = ("driver", "day", "worked", "paid", "overtime", "type", "depot")


def section(
    result: Result,
    name: str,
    dates: str,
    first_day: datetime.date | None = None,
    timings: Mapping[str, Timing] = {},
) -> dict[str, Any]:
    """One tab of the page, as plain data.

    `first_day` dates a roster, and `timings` go by the feed's trip ids.
    """
    metrics = result.metrics
    problem = result.instance.problem
    data = result.instance.data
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
        **{table: result.csv.get(f"{table}.csv") for table in ("pieces", "battery", "charges", "late")},
        **(_operations(result, timetable, timings) if timetable and "events" in result.tables else {}),
    }


def _operations(result: Result, timetable: Timetable, timings: Mapping[str, Timing]) -> dict[str, Any]:
    """Trips with the same headsign and timing points share a pattern."""
    patterns = dict[Timing, int]()
    trips = []
    places = timetable.places
    for trip in timetable.trips:
        own = timings.get(timetable.feed_trips[trip.id].trip_id) if trip.id in timetable.feed_trips else None
        own = own or Timing("", tuple((time - trip.start, places[at].name) for time, at in trip.reliefs))
        trips += [[trip.id, trip.start, patterns.setdefault(own, len(patterns))]] * any(own)
    buses = {row["block"]: row for row in result.tables.get("blocks", ()) if "depot" in row}
    reserves = {(kind.bus, kind.depot): 100 * kind.reserve for kind in timetable.bus_types}
    ways = {(row["from"], row["to"]) for row in result.tables["events"] if row["kind"] == "travel"}
    return {
        "delays": "observed" if timetable.delays else "assumed",
        "patterns": list(patterns),
        "timings": trips,
        "buses": [
            {
                "name": str(name),
                "bus": row["bus"],
                "depot": places[row["depot"]].name,
                "reserve": reserves[row["bus"], row["depot"]],
            }
            for name, row in buses.items()
        ],
        "depots": [[at, places[at].name] for at in timetable.depots],
        "chargers": [[place.id, place.chargers] for place in places.values() if place.charger_kw],
        "modes": [[a, b, timetable.travel_mode(a, b)] for a, b in sorted(ways)],
    }


def _duty_facts(result: Result) -> list[dict[str, Any]]:
    last_rows = {
        row["duty"]: row for table in ("duties", "tripless_duties") for row in result.tables.get(table, ())
    }
    pay = pay_by(result, "duty")
    return [
        {
            "name": str(duty),
            **pay.get(str(duty), {}),
            **{fact: row[fact] for fact in _DUTY_FACTS if row.get(fact, "") != ""},
        }
        for duty, row in last_rows.items()
    ]


def _finite(number: float | None) -> float | None:
    return number if number is not None and math.isfinite(number) else None

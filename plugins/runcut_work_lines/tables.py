"""Lines and rosters as people read them."""

from typing import Any

import numpy as np

from runcut import Tables
from runcut.tables import clock
from runcut_work_lines.instance import Instance, Numbers


def tabulate(data: Instance, trips: Numbers, drivers: Numbers) -> Tables:
    """The tables `lines`, `roster` and `grid`, from the trips and drivers by line and day."""
    order = np.argsort(trips[:, 0])
    trips = trips[order]
    drivers = drivers[order]
    crews = {driver: crew for crew, driver in enumerate(dict.fromkeys(drivers.T.ravel().tolist()), 1)}
    described = [
        {
            "trip": trip.id,
            "route": trip.route,
            "start": clock(trip.start),
            "end": clock(trip.end),
            "from": data.city(trip.origin),
            "to": data.city(trip.destination),
            "minutes": trip.end - trip.start,
        }
        for trip in data.trips
    ]
    cells = [
        (line + 1, day + 1, crews[int(drivers[line, day])], described[trips[line, day]])
        for line, day in np.ndindex(trips.shape)
    ]
    roster = [{"crew": crew, "day": day, **trip, "line": line} for line, day, crew, trip in cells]
    roster.sort(key=lambda row: (row["crew"], row["day"]))
    return {
        "lines": [{"line": line, "day": day, **trip, "crew": crew} for line, day, crew, trip in cells],
        "roster": roster,
        "grid": _grid(roster, data.days),
    }


def _grid(roster: list[dict[str, Any]], days: int) -> list[dict[str, Any]]:
    """A row for each driver and a column for each day. A move shows on the day before its trip, if free."""
    grid: dict[int, dict[str, Any]] = {}
    blank = {f"day {day}": "off" for day in range(1, days + 1)} | {"days worked": 0, "minutes": 0}
    for before, row in zip([None, *roster], roster, strict=False):
        own = grid.setdefault(row["crew"], {"crew": row["crew"], **blank})
        text = f"{row['start']} {row['from']} > {row['end']} {row['to']} ({row['trip']})"
        if before and before["crew"] == row["crew"] and before["to"] != row["from"]:
            if before["day"] + 1 < row["day"]:
                own[f"day {row['day'] - 1}"] = f"off, travel to {row['from']}"
            else:
                text = f"empty from {before['to']}; {text}"
        own[f"day {row['day']}"] = text
        own["days worked"] += 1
        own["minutes"] += row["minutes"]
    return list(grid.values())

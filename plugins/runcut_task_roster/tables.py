"""A roster as tables, with the history that the next roster starts from."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from runcut import Row, Tables
from runcut.tables import clock
from runcut_task_roster.instance import Instance
from runcut_transit import DAY, SUNDAY, WEEKDAYS


def roster_tables(data: Instance, owners: NDArray[np.int64]) -> Tables:
    """The tables `roster`, `weeks` and `drivers`, from each task's driver."""
    if data.listed is None:
        owners = np.unique(owners, return_inverse=True)[1]
    count = len(data.listed) if data.listed else int(owners.max()) + 1
    minutes = np.zeros((count, data.days), dtype=int)
    ends = np.full((count, data.days), -1)
    np.add.at(minutes, (owners, data.day), data.minutes)
    np.maximum.at(ends, (owners, data.day), data.end)
    return {
        "roster": _trips(data, owners),
        "weeks": [row for driver in np.unique(owners) for row in _weeks(data, driver, minutes, ends)],
        "drivers": [_history(data, driver, ends[driver].tolist()) for driver in range(count)],
    }


def _trips(data: Instance, owners: NDArray[np.int64]) -> list[Row]:
    drivers = owners.tolist()
    days = data.day.tolist()
    return [
        {
            "crew": data.name(drivers[task]),
            "day": days[task] + 1,
            "trip": trip.id,
            "weekday": WEEKDAYS[days[task] % 7],
            "task": data.tasks[task].name,
            "route": trip.route,
            "block": trip.block,
            "start": clock(trip.start),
            "end": clock(trip.end),
            "from": trip.origin,
            "to": trip.destination,
        }
        for task in np.argsort(owners, kind="stable").tolist()
        for trip in data.tasks[task].trips
    ]


def _weeks(data: Instance, driver: int, minutes: NDArray[np.int64], ends: NDArray[np.int64]) -> list[Row]:
    worked = minutes[driver].reshape(-1, 7).sum(axis=1).tolist()
    days = (ends[driver] >= 0).reshape(-1, 7).sum(axis=1).tolist()
    return [
        {
            "crew": data.name(driver),
            "week": week + 1,
            "days": days[week],
            "worked": total,
            "overtime": max(total - data.rules.normal_week, 0),
            "unused": max(data.rules.normal_week - total, 0),
        }
        for week, total in enumerate(worked)
    ]


def _history(data: Instance, driver: int, ends: list[int]) -> Row:
    earlier = data.history(driver)
    end = max(ends) - (data.days - 1) * DAY
    return {
        "driver": data.name(driver),
        "previous_end": clock(end) if end > 0 else "",
        "days_since_off": _streak(ends, earlier.days_since_off),
        "weeks_since_sunday_off": _streak(ends[SUNDAY::7], earlier.weeks_since_sunday_off),
    }


def _streak(ends: Sequence[int], streak: int) -> int:
    for end in ends:
        streak = streak + 1 if end >= 0 else 0
    return streak

"""A first roster, built task by task or taken from an earlier one."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from runcut import Row
from runcut.tables import Record
from runcut_task_roster.instance import Instance
from runcut_transit import SUNDAY

_TIER = 10**6  # more than any gap or week in minutes


def first_owners(data: Instance) -> NDArray[np.int64]:
    """A first driver for each task.

    Each task goes to a driver who is at work that day, or else to one in the roster, or to a new one.

    It keeps every rule except `min_day` and `weekly_unused`, as long as there are drivers left.
    """
    rules = data.rules
    owners = np.empty(len(data.tasks), dtype=np.int64)
    order = np.array(sorted(range(data.pool), key=lambda driver: data.carried(driver)[::-1]))
    rested, days, sundays = np.array([data.carried(driver) for driver in order]).T
    used = np.zeros(data.pool, dtype=bool)
    week = np.zeros(data.pool, dtype=np.int64)
    reach = 1 if data.listed is None else data.pool  # unlisted drivers are alike: one spare will do
    for day in range(data.days):
        if day % 7 == 0:
            week[:] = 0
        barred = (days >= rules.days_in_a_row) | ((sundays >= rules.sundays_in_a_row) & (day % 7 == SUNDAY))
        worked = np.zeros_like(week)
        free = rested.copy()
        last = np.full(data.pool, -1)
        for task in range(data.first[day], data.first[day + 1]):
            start = int(data.start[task])
            minutes = int(data.minutes[task])
            near = slice(reach)
            at_work = last[near] >= 0
            unfit = barred[near] | (free[near] > start) | (worked[near] > rules.max_day - minutes)
            unfit |= week[near] > rules.max_week - minutes
            if rules.one_run:
                unfit |= at_work & (last[near] != data.before[task])
            rank = np.where(at_work, start - free[near], week[near] + _TIER * (2 - used[near]))
            driver = int(np.argmin(np.where(unfit, 3 * _TIER + worked[near], rank)))
            owners[task] = order[driver]
            used[driver] = True
            last[driver] = task
            free[driver] = max(free[driver], data.end[task])
            worked[driver] += minutes
            week[driver] += minutes
            reach = min(max(reach, driver + 2), data.pool)
        rested = np.where(last >= 0, free + rules.rest, rested)
        days = np.where(last >= 0, days + 1, 0)
        if day % 7 == SUNDAY:
            sundays = np.where(last >= 0, sundays + 1, 0)
    return owners


def resumed_owners(data: Instance, rows: Sequence[Row], notes: list[str]) -> NDArray[np.int64]:
    """Each task keeps the driver that its first trip had. Any other gets that of a first roster."""
    numbers = {data.name(driver): driver for driver in range(data.pool)} if data.listed else {}
    earlier = {}
    for record in (Record.of(row, "roster.csv") for row in rows):
        if data.listed is None and len(numbers) < data.pool:
            numbers.setdefault(record.text("crew"), len(numbers))
        earlier[record.integer("day") - 1, record.text("trip")] = numbers.get(record["crew"], -1)
    keys = [(day, task.trips[0].id) for day, task in zip(data.day.tolist(), data.tasks, strict=True)]
    owners = np.array([earlier.get(key, -1) for key in keys])
    notes.append(f"The start keeps the drivers of {(owners >= 0).sum():,} of the {len(owners):,} tasks.")
    return owners if owners.min() >= 0 else np.where(owners < 0, first_owners(data), owners)

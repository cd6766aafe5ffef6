"""Lower bounds that come from counting."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from runcut_task_roster.instance import Instance
from runcut_task_roster.rules import DRIVER_COST
from runcut_transit import SUNDAY


def cliques(data: Instance, day: int) -> Iterator[list[int]]:
    """The largest sets of the day's tasks that are all under way at once. Every task is in one."""
    running: list[int] = []
    span = data.of_days(day)
    ends = dict(enumerate(data.end[span].tolist(), span.start))
    for task, start in enumerate(data.start[span].tolist(), span.start):
        still = [other for other in running if ends[other] > start]
        if len(still) < len(running):
            yield running
        running = [*still, task]
    if running:
        yield running


def daily_needs(data: Instance) -> list[int]:
    """The fewest drivers at work on each day of the roster."""
    needs = []
    for day in range(7):
        tasks = data.of_days(day)
        need = max(map(len, cliques(data, day)), default=0)
        need = max(need, _bins(data.minutes[tasks], data.rules.max_day))
        needs.append(max(need, _runs(data, tasks)) if data.rules.one_run else need)
    return needs * data.rules.weeks


def fewest_drivers(data: Instance, needs: list[int] | None = None) -> int:
    """A lower bound on the drivers.

    By the busiest day, by the week's hours, and by the days and Sundays off that the needs force.
    """
    rules = data.rules
    needs = needs or daily_needs(data)
    fewest = max(*needs, _bins(data.minutes[data.of_days(0, 7)], rules.max_week))
    for series, most in ((needs, rules.days_in_a_row), (needs[SUNDAY::7], rules.sundays_in_a_row)):
        for at in range(len(series) - most):
            fewest = max(fewest, -(-sum(series[at : at + most + 1]) // most))
    return fewest


def least_cost(data: Instance, drivers: int) -> int:
    """A lower bound on the cost of a roster with this many drivers, or more."""
    unused = drivers * data.rules.normal_week * data.rules.weeks - int(data.minutes.sum())
    return DRIVER_COST * drivers + max(unused, 0)


def _bins(minutes: NDArray[np.int32], room: int) -> int:
    """By the total, and by how many of the k longest tasks fit in one driver's `room`, for each k."""
    if not len(minutes):
        return 0
    sums = np.cumsum([0, *np.sort(minutes)])
    shortest = np.arange(len(minutes))
    fit = np.maximum(np.searchsorted(sums, sums[:-1] + room, side="right") - 1 - shortest, 1)
    return int(max(-(-sums[-1] // max(room, 1)), (-(-(len(minutes) - shortest) // fit)).max()))


def _runs(data: Instance, tasks: slice) -> int:
    """Cutting each block as late as the day's limit allows gives the fewest runs."""
    runs = 0
    worked = dict[int, int]()
    for task in range(tasks.start, tasks.stop):
        minutes = int(data.minutes[task])
        before = int(data.before[task])
        continues = before >= 0 and worked[before] + minutes <= data.rules.max_day
        worked[task] = minutes + (worked[before] if continues else 0)
        runs += not continues
    return runs

"""From lines to drivers."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from runcut_kernels import Algorithm, Search
from runcut_transit import DAY
from runcut_work_lines.instance import Instance, Numbers
from runcut_work_lines.lines import Lines
from runcut_work_lines.roster import Roster


def rotation(data: Instance) -> NDArray[np.bool_]:
    """Who works on which day, for the fewest drivers. They take their days off in turn.

    With at most k days in a row, any k + 1 days hold (k + 1) N trips and at most k of each driver's.
    """
    longest = data.rules.max_days_in_a_row
    spare = -(-data.size // longest) if data.days > longest else 0
    count = data.size + spare
    return (np.arange(count)[:, None] - spare * np.arange(data.days)) % count >= spare


def attach(data: Instance, trips: Numbers, available: NDArray[np.bool_]) -> Numbers:
    """The driver of each line on each day. Drivers keep a line until their day off.

    Those who return take the lines left free, by an assignment with the fewest repositionings.
    """
    drivers = np.full(trips.shape, -1)
    count = len(available)
    city = np.full(count, -1)
    rested = np.full(count, -DAY)
    worked = np.zeros(count)
    for day in range(data.days):
        today = drivers[:, day]
        if day:
            today[:] = np.where(available[drivers[:, day - 1], day], drivers[:, day - 1], -1)
        free = np.flatnonzero(today < 0)
        idle = np.setdiff1d(np.flatnonzero(available[:, day]), today)
        next_trips = trips[free, day, None]
        moves = (city[idle] >= 0) & (city[idle] != data.origin[next_trips])
        tired = rested[idle] > day * DAY + data.start[next_trips]
        # Where more are available than needed, those who have worked least go first.
        costs = (count + 1) * tired + moves + worked[idle] / (data.days * count)
        today[free] = idle[linear_sum_assignment(costs)[1]]
        city[today] = data.destination[trips[:, day]]
        rested[today] = day * DAY + data.end[trips[:, day]] + data.rules.rest
        worked[today] += 1
    return drivers


def drivers_of(data: Instance, lines: Lines) -> Numbers:
    """The roster that the search left, or else a quick one with the fewest drivers."""
    drivers = lines.drivers
    return attach(data, lines.trips, rotation(data)) if drivers is None else drivers


def roster_of(data: Instance, trips: Numbers, drivers: Numbers) -> Roster:
    """The roster of these drivers on these lines, to search on."""
    rules = data.rules
    cells = np.column_stack([data.start, data.end, data.origin, data.destination])[trips]
    most_off = data.days if rules.max_days_off is None else rules.max_days_off
    return Roster(cells, drivers, rules.rest, rules.max_days_in_a_row, most_off)


class RosterSearch(Algorithm):
    """Runs an algorithm on the roster of fixed lines."""

    def __init__(self, data: Instance, algorithm: Algorithm) -> None:
        self._data = data
        self._algorithm = algorithm

    def run(self, solution: Lines, search: Search) -> None:
        """Give the lines the best roster that it finds."""
        roster = roster_of(self._data, solution.trips, drivers_of(self._data, solution))
        keep_roster(solution, search.subsearch(self._algorithm, roster, bound=0).best.drivers, search)


def keep_roster(lines: Lines, drivers: Numbers, search: Search) -> None:
    """Scores do not tell one roster from another, so a later one must displace the incumbent's."""
    lines.staff(drivers)
    if not search.offer(lines) and not search.prefers(search.best, lines):
        search.best.assign(lines)

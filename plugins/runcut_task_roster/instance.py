"""The tasks of a week, laid out over the roster's days, and the drivers who may work them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from runcut_kernels import freeze_arrays
from runcut_task_roster.rules import Rules
from runcut_transit import DAY, Trip


@dataclass(frozen=True)
class Task:
    """A trip, or a piece of several. With "" for `block`, it is on a block of its own."""

    name: str
    start: int
    end: int
    trips: tuple[Trip, ...]
    block: str = ""


@dataclass(frozen=True)
class History:
    """What a driver brings into the roster. `previous_end` is a time on the day before day 1."""

    previous_end: int | None = None
    days_since_off: int = 0
    weeks_since_sunday_off: int = 0


class Instance:
    """The tasks of all days, and the drivers.

    Arrays have an entry for each task on each day, by day and start, with times from day 1's 0:00.

    Drivers are numbered as in `listed`. Without that list there are as many as needed, all rested.
    """

    def __init__(
        self, week: Sequence[Sequence[Task]], listed: dict[str, History] | None, rules: Rules
    ) -> None:
        self.week = [sorted(tasks, key=lambda task: (task.start, task.end, task.name)) for tasks in week]
        self.listed = listed
        self.rules = rules
        self.days = 7 * rules.weeks
        self._names = list(listed or {})
        self._histories = list((listed or {}).values())
        by_day = self.week * rules.weeks
        self.tasks = [task for tasks in by_day for task in tasks]
        self.pool = len(self.tasks) if listed is None else len(listed)
        self.first = np.cumsum([0, *map(len, by_day)], dtype=np.int32)
        self.day = np.repeat(np.arange(self.days, dtype=np.int32), np.diff(self.first))
        self.start = np.array([task.start for task in self.tasks], dtype=np.int32) + DAY * self.day
        self.end = np.array([task.end for task in self.tasks], dtype=np.int32) + DAY * self.day
        self.minutes = self.end - self.start
        self.before = np.full(len(self.tasks), -1, dtype=np.int32)
        """The task before each on its block that day, or -1."""
        last: dict[tuple[int, str], int] = {}
        for number, (task, day) in enumerate(zip(self.tasks, self.day.tolist(), strict=True)):
            if task.block:
                self.before[number] = last.get((day, task.block), -1)
                last[day, task.block] = number
        freeze_arrays(self)

    def of_days(self, day: int, count: int = 1) -> slice:
        """The numbers of the tasks on `count` days from this one."""
        return slice(int(self.first[day]), int(self.first[day + count]))

    def name(self, driver: int) -> str:
        """A driver's name in the list, or D1, D2 and so on."""
        return self._names[driver] if self._names else f"D{driver + 1}"

    def history(self, driver: int) -> History:
        """What a driver brings into the roster."""
        return self._histories[driver] if self._histories else History()

    def carried(self, driver: int) -> tuple[int, int, int]:
        """When the driver is rested, and the days and Sundays in a row that count against the limits."""
        history = self.history(driver)
        rules = self.rules
        rested = 0 if history.previous_end is None else history.previous_end - DAY + rules.rest
        days = min(history.days_since_off, rules.days_in_a_row)
        return max(rested, 0), days, min(history.weeks_since_sunday_off, rules.sundays_in_a_row)

"""The instance as numbers. The named crews come first, and one more profile stands for all others."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from runcut_rostering.arrays import DutyArrays, group_number
from runcut_rostering.arrays import Ints as Ints
from runcut_rostering.bounds import bounds_of, team
from runcut_rostering.instance import Instance
from runcut_rostering.native.terms import RowRules
from runcut_rostering.readers.crews import Crew
from runcut_rostering.rules import KINDS
from runcut_rostering.weekly import weekly_terms
from runcut_transit import DAY

OFF = -1
ANY = -2
_LONG_AGO = -100 * DAY
_NO_LIMIT = 1 << 20
_FAR = 10  # days


class Encoding(DutyArrays):
    """An instance with its bounds and the kernel's `terms`."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self._instance = instance
        rules = instance.rules
        days = instance.horizon.days
        self.named = len(instance.crews)
        self.use_all = rules.use_all_crews
        self.weekends_by_turns = rules.weekends_in_a_row if rules.cycle == "rotate" else None
        crews = [*instance.crews.values(), Crew("")]
        self.needs = np.full((len(crews), len(days)), ANY, dtype=np.int32)
        for needs, crew in zip(self.needs, crews, strict=True):
            needs[list(crew.away)] = OFF
            needs[list(crew.pins)] = [self.numbers[duty] for duty in crew.pins.values()]
        self.bounds = bounds_of(self, instance)
        week = weekly_terms(instance, self, crews)
        self.fewest = max(self.bounds.crews, self.named if self.use_all else 0)
        """No search goes below this many crews."""
        self.row_rules = RowRules(
            self.table.astype(np.int32),
            self._days(),
            np.array([self._profile(crew) for crew in crews], dtype=np.int32),
            self.needs,
            np.array([_hours_free(crew, len(days)) for crew in crews], dtype=np.int32),
            rest=rules.rest or 0,
            longest=rules.days_in_a_row or _NO_LIMIT,
            sundays=rules.sundays_in_a_row or _NO_LIMIT,
            groups=rules.shifts * len(KINDS) if rules.same_shift else 0,
            split_frees_sunday=rules.sunday_off_after_split,
            use_all=rules.use_all_crews,
            swing=int(sum(abs(self.balance[own]).sum() for own in self.on_day) + abs(self.carried).sum())
            + week.pop("swing"),
            cells=sum(map(len, self.on_day)),
            fewest=self.fewest,
            **week,
        )

    def groups_of(self, grid: Ints, days: NDArray[np.bool_] | bool = True) -> Ints:
        """The group of each row's weekday duties on these days, or -1 if it has none."""
        return np.where(self.weekday & days & (grid != OFF), self.group[grid], -1).max(axis=1)

    def teams_of(self, grid: Ints) -> Ints:
        """Each row's key in the bounds' `by_team`: its family, and its group if it keeps one throughout."""
        groups = self.groups_of(grid) if self._instance.rules.same_shift == "horizon" else -1
        return team(np.where(grid != OFF, self.family[grid], -1).max(axis=1), groups)

    def _days(self) -> Ints:
        first, stop = (np.searchsorted(self.period, self.period, side) for side in ("left", "right"))
        horizon = self._instance.horizon
        before = np.cumsum(self.weekday) - self.weekday
        follows = self.weekday & np.r_[self._instance.horizon.offset > 0, self.weekday[:-1]]
        table = np.column_stack(
            [
                self.weekday,
                self.sunday,
                first,
                stop,
                before,
                self.week,
                np.r_[self.sunday[:-1], True],
                follows,
                [horizon.midnight(day) for day in range(len(horizon.days))],
                [day.of_week >= 5 for day in horizon.days],
            ]
        )
        return np.vstack([table, [0, 0, 0, 0, self.weekday.sum(), 0, 0, 0, 0, 0]]).astype(np.int32)

    def _profile(self, crew: Crew) -> tuple[int, ...]:
        past = crew.history
        offset = self._instance.horizon.offset
        ended = _LONG_AGO if past.last_day is None else past.last_day * DAY + past.last_end
        sundays = 0 if past.last_sunday_off is None else (-1 - past.last_sunday_off) // 7
        split = past.last_split is not None and past.last_split >= -offset
        group = group_number(*past.week_group) if past.week_group else -1
        if not offset or self._instance.rules.same_shift != "week":
            group = -1
        shifts = -1 if crew.shifts is None else sum(1 << shift for shift in crew.shifts)
        is_missing = self._instance.fixed and not crew.name
        rules = self._instance.rules
        balance = 0 if rules.normal_week else past.balance
        most = crew.max_hours or rules.max_week or _NO_LIMIT
        return ended, past.days_in_a_row, balance, sundays, split, group, shifts, is_missing, most


def _hours_free(crew: Crew, days: int) -> NDArray[np.int64]:
    """For each day, on its own clock: when the crew's last leave ended, and when its next begins."""
    leave = np.array([-_FAR, *sorted(crew.leave), days + _FAR])
    day = np.arange(days)
    before = leave[np.searchsorted(leave, day) - 1]
    after = leave[np.searchsorted(leave, day, "right")]
    return DAY * np.column_stack([before + 1 - day, after - day])


class EncodedInstance(Instance):
    """An instance with its `encoding`, which is made on first use. It is the `data` of `rostering`."""

    @cached_property
    def encoding(self) -> Encoding:
        """The instance as numbers."""
        return Encoding(self)

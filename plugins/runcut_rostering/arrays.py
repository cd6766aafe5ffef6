"""The duties and days of an instance as arrays."""

import numpy as np
from numpy.typing import NDArray

from runcut_rostering.instance import Instance
from runcut_rostering.rules import KINDS

Ints = NDArray[np.int32]


def group_number(shift: int, kind: str) -> int:
    """One number for a shift, from 1, and a kind of duty."""
    return (shift - 1) * len(KINDS) + KINDS.index(kind)


class DutyArrays:
    """Duties are numbered in order of start, and `on_day` lists each day's."""

    def __init__(self, instance: Instance) -> None:
        rules, days = instance.rules, instance.horizon.days
        by_type = {day.type: own for day, own in zip(days, instance.duties, strict=True)}
        # Placing duties in order of start leaves the crews who need a late one for last.
        self.duties = sorted((d for own in by_type.values() for d in own.values()), key=lambda d: d.start)
        self.numbers = {duty: number for number, duty in enumerate(self.duties)}
        numbered = {
            name: sorted(map(self.numbers.__getitem__, own.values())) for name, own in by_type.items()
        }
        self.on_day = [np.array(numbered[day.type], dtype=np.int32) for day in days]
        self.families = sorted({duty.family for duty in self.duties})
        self.models = list({(duty.depot, duty.buses): duty for duty in self.duties}.values())
        """A duty for each depot and set of bus types."""
        self.names = {
            name: number for number, name in enumerate(dict.fromkeys(duty.name for duty in self.duties))
        }
        access = {(duty.depot, duty.buses): number for number, duty in enumerate(self.models)}
        self.table = np.array(
            [
                (
                    *(
                        d.start,
                        d.end,
                        0 if rules.normal_week else d.worked - rules.normal_day,
                        group_number(d.shift, d.kind),
                        d.shift,
                    ),
                    *(d.kind == "split", d.worked, d.driving, self.families.index(d.family), d.part_time),
                    *(access[d.depot, d.buses], self.names[d.name]),
                )
                for d in self.duties
            ]
        )
        (
            self.start,
            self.end,
            self.balance,
            self.group,
            _,
            self.split,
            self.worked,
            self.driving,
            self.family,
        ) = self.table.T[:9]
        self.weekday = np.array([day.is_weekday for day in days])
        self.sunday = np.array([day.is_sunday for day in days])
        self.week = np.array([day.week for day in days])
        self.period = self.week if rules.same_shift == "week" else np.zeros_like(self.week)
        """A crew keeps its shift and kind for a period."""
        self.carried = np.array([*(crew.history.balance for crew in instance.crews.values()), 0]) * (
            not rules.normal_week
        )

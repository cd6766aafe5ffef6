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
        rules = instance.rules
        days = instance.horizon.days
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
        columns = {
            "start": [duty.start for duty in self.duties],
            "end": [duty.end for duty in self.duties],
            "balance": [0 if rules.normal_week else duty.worked - rules.normal_day for duty in self.duties],
            "group": [group_number(duty.shift, duty.kind) for duty in self.duties],
            "shift": [duty.shift for duty in self.duties],
            "split": [duty.kind == "split" for duty in self.duties],
            "worked": [duty.worked for duty in self.duties],
            "driving": [duty.driving for duty in self.duties],
            "family": [self.families.index(duty.family) for duty in self.duties],
            "part_time": [duty.part_time for duty in self.duties],
            "access": [access[duty.depot, duty.buses] for duty in self.duties],
            "name": [self.names[duty.name] for duty in self.duties],
            "rest": [rules.rest_after(duty.is_night_work) for duty in self.duties],
        }
        self.table = np.column_stack([np.asarray(column) for column in columns.values()])
        """A row for each `Duty` of terms.pxd."""
        self.start = np.array(columns["start"])
        self.end = np.array(columns["end"])
        self.balance = np.array(columns["balance"])
        self.group = np.array(columns["group"])
        self.split = np.array(columns["split"])
        self.worked = np.array(columns["worked"])
        self.driving = np.array(columns["driving"])
        self.family = np.array(columns["family"])
        self.weekday = np.array([day.is_weekday for day in days])
        self.sunday = np.array([day.is_sunday for day in days])
        self.week = np.array([day.week for day in days])
        self.period = self.week if rules.same_shift == "week" else np.zeros_like(self.week)
        """A crew keeps its shift and kind for a period."""
        self.carried = np.array([*(crew.history.balance for crew in instance.crews.values()), 0]) * (
            not rules.normal_week
        )

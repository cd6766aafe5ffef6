"""One service day, as it is being edited."""

import datetime
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import runcut
from runcut import Instance, Settings, Tables
from runcut_transit import Timetable
from runcut_vehicle_crew import CheckedDay, Rulebook, judged_day, pinned_rows, tables_of


@dataclass(frozen=True, eq=False)
class DayDraft:
    """A day's timetable and rules, with its blocks and duties.

    Attributes:
        instance: The timetable and the rules, as `runcut.load` gives them.
        checked: The blocks and duties, with their cost and the rules that they break.
        dates: Those on which it runs. A solution of a table of trips may have none.
        pinned_blocks: The blocks that a search leaves as they are.
        pinned_duties: The same for duties.
    """

    instance: Instance
    checked: CheckedDay
    dates: tuple[datetime.date, ...]
    pinned_blocks: frozenset[str] = frozenset()
    pinned_duties: frozenset[str] = frozenset()

    @classmethod
    def of(cls, instance: Instance, tables: Tables, dates: tuple[datetime.date, ...]) -> Self:
        """From the tables of a solution, with the pins that they have."""
        task: Any = instance.problem.name
        checked = judged_day(instance.data, tables, task)
        blocks = pinned_rows(tables.get("blocks", ()), "block")
        duties = pinned_rows([*tables.get("pieces", ()), *tables.get("duties", ())], "duty")
        return cls(instance, checked, dates, frozenset(blocks), frozenset(duties)).with_schedule(checked)

    @property
    def timetable(self) -> Timetable:
        """Its trips and places."""
        return self.instance.data.as_read

    @cached_property
    def tables(self) -> Tables:
        """Its tables, as a solution folder has them."""
        tables = tables_of(self.checked)
        pins = [("blocks", "block", self.pinned_blocks), ("pieces", "duty", self.pinned_duties)]
        for table, column, pinned in (own for own in pins if own[2]):
            for row in tables[table]:
                row["pinned"] = 1 if row[column] in pinned else ""
        return tables

    def with_schedule(self, checked: CheckedDay) -> Self:
        """With other blocks and duties. The pins of those that are gone go too."""
        return replace(
            self,
            checked=checked,
            pinned_blocks=self.pinned_blocks.intersection(checked.buses),
            pinned_duties=self.pinned_duties.intersection(checked.duties),
        )

    def reloaded(self, timetable: Timetable, rules: Settings) -> tuple[Instance, Rulebook]:
        """Its instance and its rulebook under another timetable or other rules."""
        old = self.instance
        given = runcut.InMemory(timetable, old.input, old.sha256)
        instance = runcut.load(old.problem, given, rules=rules, date=old.date, options=old.options)
        instance = replace(instance, rules_name=old.rules_name, notes=old.notes, files=old.files)
        return instance, Rulebook(instance.data.timetable, instance.data.rules, self.checked.rulebook.task)

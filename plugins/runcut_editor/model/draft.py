"""A whole plan or solution, as it is being edited."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import runcut_rostering
from runcut import InputError, Instance, Verdict, Violation
from runcut.messages import suggest
from runcut_editor.model.days import DayDraft
from runcut_editor.model.roster import RosterDraft
from runcut_plan import day_duties, judged_fleet
from runcut_rostering import DayDuty
from runcut_vehicle_crew import Rules
from runcut_vehicle_crew.edits import Change


@dataclass(frozen=True, eq=False)
class Draft:
    """A plan or a solution in memory. It never changes: an edit returns another.

    Attributes:
        days: The service days, by name. A solution of blocks or duties has one, called "day".
        roster: Its roster, if it has one.
        rules: The agreement, with its changes by day.
        roster_rules: The rules of the roster, before they were fitted to a plan's calendar.
        calendar: Every date of a plan. A solution has none.
        deleted_trips: The feed's ids of the trips that were taken out of some day.
    """

    days: Mapping[str, DayDraft]
    roster: RosterDraft | None
    rules: Rules | None
    roster_rules: runcut_rostering.Rules | None
    calendar: tuple[datetime.date, ...] = ()
    deleted_trips: frozenset[str] = frozenset()

    def day(self, name: str) -> DayDraft:
        """A service day. An unknown name is an `InputError`."""
        if name not in self.days:
            raise InputError(f"there is no service day '{name}'. {suggest(name, self.days)}")
        return self.days[name]

    def edit(self, day: str, edit: Callable[..., Change], /, *arguments: Any, **named: Any) -> Self:
        """The draft after an edit of one day's blocks or duties.

        Args:
            day: The service day.
            edit: A function of `runcut_vehicle_crew.edits`, such as `move_trips`.
            arguments: Its arguments after the day.
            named: The same, by name.
        """
        old = self.day(day)
        change = edit(old.checked, *arguments, **named)
        return self.with_day(day, old.with_schedule(change.applied(old.checked)))

    def pin(self, day: str, blocks: Sequence[str] = (), duties: Sequence[str] = (), on: bool = True) -> Self:
        """With some blocks and duties pinned, or no longer so. A search leaves a pinned one as it is."""
        old = self.day(day)
        for noun, names, known in (
            ("block", blocks, old.checked.buses),
            ("duty", duties, old.checked.duties),
        ):
            for name in (name for name in names if name not in known):
                raise InputError(f"there is no {noun} '{name}'. {suggest(name, known)}")
        combine = frozenset.union if on else frozenset.difference
        pinned_blocks = combine(old.pinned_blocks, blocks)
        pinned_duties = combine(old.pinned_duties, duties)
        return self.with_day(day, replace(old, pinned_blocks=pinned_blocks, pinned_duties=pinned_duties))

    def with_day(self, name: str, day: DayDraft) -> Self:
        """With a service day replaced. Crews are off where their duty is gone, and a new duty is open."""
        roster = self.roster
        if roster and (gone := self.days[name].checked.duties.keys() - day.checked.duties.keys()):
            roster = roster.without_duties(name, gone)
        return replace(self, days={**self.days, name: day}, roster=roster)

    @property
    def cost(self) -> float:
        """That of the buses and duties on all dates, or else that of a roster on its own.

        Work that nobody has costs nothing here, where `runcut check` then gives no cost.
        """
        if not self.days:
            return self.roster_verdict.cost or 0
        return sum(day.checked.cost * max(len(day.dates), 1) for day in self.days.values())

    @property
    def violations(self) -> list[Violation]:
        """Every broken rule: those of the days, of the buses from day to day, and of the roster."""
        of_days = [fault for day in self.days.values() for fault in day.checked.violations]
        return [*of_days, *self.fleet_violations, *self.roster_verdict.violations]

    @cached_property
    def fleet_violations(self) -> list[Violation]:
        """The rules that a plan's buses break from one day to the next."""
        if not self.calendar:
            return []
        checked = {name: day.checked for name, day in self.days.items()}
        dates = {name: list(day.dates) for name, day in self.days.items()}
        return judged_fleet(checked, dates, list(self.calendar))[1]

    @cached_property
    def duties(self) -> list[DayDuty]:
        """The duties of all days, as a roster takes them."""
        return [duty for name, day in self.days.items() for duty in day_duties(name, day.checked).values()]

    @cached_property
    def roster_input(self) -> tuple[Instance, dict[str, str]]:
        """The roster's instance with the days' present duties, and the files of a plan's copy of that."""
        if self.roster is None:
            raise InputError("there is no roster")
        return (self.roster.opened, {}) if self.roster.people is None else self.roster.loaded(self.duties)

    @cached_property
    def roster_verdict(self) -> Verdict:
        """The checker's findings on the roster."""
        if self.roster is None:
            lacking = Violation("cover", "the duties", 1, "have no crews, since the plan was cut short")
            return Verdict(None, [lacking] if self.calendar else [])
        return runcut_rostering.check_roster(self.roster_input[0].data, {"roster": self.roster.rows()})

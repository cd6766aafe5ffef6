"""Reading a draft from a plan's or a solution's folder, and writing it back."""

import os
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import runcut
from runcut import InputError, Instance, Result
from runcut.io import OutputFolder, fingerprint
from runcut.workflows import StoredSolution, load_for, open_solution, read_record, result_of
from runcut_editor.model.days import DayDraft
from runcut_editor.model.draft import Draft
from runcut_editor.model.roster import RosterDraft
from runcut_plan import StoredPlan, dates_from, is_plan, roster_instance, save_plan, timetable_copy
from runcut_rostering import Rostering, crew_tables
from runcut_vehicle_crew import Crews, VehicleCrew, Vehicles

ONLY_DAY = "day"
_PROBLEMS: dict[str, Any] = {own.name: own for own in (Vehicles, Crews, VehicleCrew, Rostering)}
_READ = (".csv", ".json", ".xlsx")
_NOT_READ = ("replaced", "unfinished", "not-legal")


def home_of(place: Path) -> Path:
    """The folder to edit. For a day or the roster of a plan, that is the plan's."""
    place = place.resolve()
    if place.parent.name == "days" and is_plan(place.parent.parent):
        return place.parent.parent
    if place.name == "roster" and is_plan(place.parent):
        return place.parent
    if not place.is_dir() or not (is_plan(place) or read_record(place)):
        raise InputError("is not the folder of a plan or a solution", place)
    return place


def open_folder(folder: Path) -> "PlanFiles | SolutionFiles":
    """What a folder holds now."""
    return PlanFiles(folder) if is_plan(folder) else SolutionFiles(folder)


def digest(folder: Path) -> dict[str, str | None]:
    """The hash of each file that a draft is read from, by its path in the folder."""
    found: dict[str, str | None] = {}
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if name not in _NOT_READ and name[0] != "."]
        files = [Path(parent, name) for name in names if name.endswith(_READ) and name[0] not in ".~"]
        found |= {file.relative_to(folder).as_posix(): fingerprint(file) for file in files}
    return found


class PlanFiles:
    """A plan's folder, with the `draft` that it holds and `notes` on how it was read."""

    def __init__(self, folder: Path) -> None:
        self._stored = stored = StoredPlan(folder)
        days = {
            name: _day(stored.instances[name], solution, tuple(stored.dates[name]))
            for name, solution in stored.days.items()
        }
        roster = None
        if stored.roster:
            instance = roster_instance(stored, {name: day.checked for name, day in days.items()})
            people = crew_tables(stored.crews, may_pin=True) if stored.crews else {}
            roster = RosterDraft.of(instance, stored.roster.tables["roster"], people)
        self.draft = Draft(
            days=days,
            roster=roster,
            rules=stored.rules,
            roster_rules=stored.roster_rules,
            calendar=tuple(dates_from(stored.monday, stored.weeks)),
            deleted_trips=frozenset(stored.record.get("deleted_trips", ())),
        )
        self.notes = list(dict.fromkeys(note for day in stored.days.values() for note in day.notes))
        if stored.edited_fleet:
            self.notes.append(
                "Saving gives the buses their blocks anew, and keeps the edited table in replaced/."
            )

    def save(self, draft: Draft) -> list[str]:
        """Write the plan, its paperwork and its exports. Returns what those had to leave out."""
        _require_readable(draft, self.draft)
        days = {name: _result(day.instance, day.tables) for name, day in draft.days.items()}
        roster = None
        if draft.roster:
            instance, files = draft.roster_input
            roster = _result(instance, {"roster": draft.roster.rows()}), files
        assert draft.rules
        return save_plan(self._stored, days, roster, (draft.rules, draft.roster_rules), draft.deleted_trips)


class SolutionFiles:
    """A solution's folder, with the `draft` that it holds and `notes` on how it was read."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        name = read_record(folder).get("problem")
        if name not in _PROBLEMS:
            raise InputError(
                f"holds a solution of {name}. The editor takes those of {', '.join(_PROBLEMS)}", folder
            )
        stored = open_solution(_PROBLEMS[name](), folder)
        instance = load_for(stored)
        rules: Any = instance.rules
        self.notes = stored.notes
        self._has_own_timetable = bool(stored.as_made) or stored.input == folder / "timetable"
        if name == Rostering.name:
            self.draft = Draft({}, RosterDraft.of(instance, stored.tables["roster"], None), None, rules)
        else:
            day = _day(instance, stored, (instance.date,) if instance.date else ())
            self.draft = Draft({ONLY_DAY: day}, None, rules, None)

    def save(self, draft: Draft) -> list[str]:
        """Write the solution. With edited trips it gets a copy of its timetable, and its input stays."""
        _require_readable(draft, self.draft)
        folders: dict[str, Any] = {}
        notes = []
        if draft.roster:
            result = _result(draft.roster.opened, {"roster": draft.roster.rows()})
        else:
            day = draft.days[ONLY_DAY]
            result = _result(day.instance, day.tables)
            has_other_trips = day.timetable.trips != self.draft.days[ONLY_DAY].timetable.trips
            if self._has_own_timetable or has_other_trips:
                folders["timetable"] = timetable_copy(day.timetable, result.tables)
                notes.append(
                    "The solution has its own timetable, in the folder timetable. The input is as it was."
                )
        folders["."] = result.files(workbook=(self._folder / "solution.xlsx").exists())
        OutputFolder(self._folder, takes_over=True).write_tree(lambda: folders)
        return notes


def _day(instance: Instance, stored: StoredSolution, dates: Any) -> DayDraft:
    """A migrated solution may be of whole tasks, which its rules must then say."""
    day = DayDraft.of(instance, stored.tables, dates)
    if not stored.as_made:
        return day
    rules = instance.rules.model_copy(update={"whole_tasks": instance.data.rules.whole_tasks})
    return replace(day, instance=replace(instance, rules=rules))


def _result(instance: Instance, tables: runcut.Tables) -> Result:
    as_text = {
        name: [{key: str(cell) for key, cell in row.items()} for row in rows] for name, rows in tables.items()
    }
    return result_of(instance, as_text)


def _require_readable(draft: Draft, opened: Draft) -> None:
    """A timetable that its reader would refuse, such as for an impossible speed, must not replace the old."""
    for name, day in draft.days.items():
        if day.timetable.trips == opened.days[name].timetable.trips:
            continue
        with TemporaryDirectory(prefix="runcut-") as folder:
            OutputFolder(folder).write(timetable_copy(day.timetable, day.tables))
            try:
                runcut.load(day.instance.problem, folder, rules=day.instance.rules, date=day.instance.date)
            except InputError as error:
                raise InputError(f"nothing was saved, since in the trips of {name}, {error.cause}") from None

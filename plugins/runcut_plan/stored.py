"""A plan as its folder holds it, with whatever a planner has edited in its tables or its workbook."""

import datetime
import json
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import runcut_rostering
from runcut import InputError, Instance, Row, Tables
from runcut.config import validate
from runcut.io import OutputFolder
from runcut.tables import Record, is_workbook, read_named
from runcut.workflows import StoredSolution, load_for, open_solution, read_record
from runcut_plan.week import Dates, dates_from
from runcut_rostering import Rostering
from runcut_vehicle_crew import Rules, VehicleCrew

RECORD = "plan.json"
WORKBOOK = "plan.xlsx"
ROSTER_INPUT = "roster/input"
FLEET_TABLES = {"buses": ("date", "block", "bus"), "nights": ("date", "bus", "start", "end")}


def is_plan(place: Path) -> bool:
    """Whether it is a plan's folder, or a workbook in one."""
    return ((place.parent if place.is_file() else place) / "days").is_dir()


class StoredPlan:
    """A plan's folder. Its parts are read when they are first asked for.

    Args:
        place: The folder, or a workbook in it.

    Attributes:
        record: What `plan.json` says. Without that file, it is what the days and the roster say of
            themselves.
        dates: Those of each service day, by its name.
        notes: What the user should know of how it was read.
    """

    def __init__(self, place: Path) -> None:
        if not is_plan(place) or (place.is_file() and not is_workbook(place)):
            raise InputError(
                "holds no plan. Name the folder that `runcut plan` wrote, or a workbook in it", place
            )
        self.folder = place.parent if place.is_file() else place
        self.workbook = place if place.is_file() else place / WORKBOOK
        self.notes: list[str] = []
        self._top = OutputFolder(self.folder)
        file = self.folder / RECORD
        try:
            self.record: dict[str, Any] = (
                json.loads(file.read_bytes()) if file.exists() else self._pieced_together()
            )
            self.request: Mapping[str, Any] = dict(self.record["request"])
            self.monday = datetime.date.fromisoformat(self.request["week"])
            self.weeks = int(self.request["weeks"])
            self.dates = {
                name: [*map(datetime.date.fromisoformat, own)] for name, own in self.record["days"].items()
            }
            if not self.dates or any(Path(name).name != name or not own for name, own in self.dates.items()):
                raise ValueError
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            cause = (
                "is damaged. Move it away"
                if file.exists()
                else "is missing, and the days do not say what it would"
            )
            raise InputError(cause, file) from None

    @cached_property
    def days(self) -> dict[str, StoredSolution]:
        """The solution of each service day."""
        return {
            name: open_solution(VehicleCrew(), self.folder / "days" / name, dates[0], workbook=self.workbook)
            for name, dates in self.dates.items()
        }

    @cached_property
    def instances(self) -> dict[str, Instance]:
        """The timetable and the rules of each service day."""
        return {
            name: load_for(day, self.folder / "days" / name / "timetable") for name, day in self.days.items()
        }

    @cached_property
    def roster(self) -> StoredSolution | None:
        """Its roster, unless it was cut short."""
        if not (self.folder / "roster").is_dir():
            return None
        return open_solution(Rostering(), self.folder / "roster", workbook=self.workbook)

    @property
    def rules(self) -> Rules:
        """The agreement, with its changes by day."""
        if self.record.get("rules") is None:
            return Rules.model_validate(next(iter(self.days.values())).rules or {})
        return validate(Rules, self.record["rules"], self.folder / RECORD)

    @property
    def roster_rules(self) -> runcut_rostering.Rules | None:
        """The rules of its roster, as they were before they were fitted to its calendar."""
        if self.record.get("roster_rules") is None:
            return runcut_rostering.Rules.model_validate(self.roster.rules or {}) if self.roster else None
        return validate(runcut_rostering.Rules, self.record["roster_rules"], self.folder / RECORD)

    @property
    def crews(self) -> Path | None:
        """Its own copy of the tables about crews, if there are any."""
        folder = self.folder / ROSTER_INPUT
        return folder if any(file.name != "duties.csv" for file in folder.glob("*.csv")) else None

    @cached_property
    def edited_fleet(self) -> Tables | None:
        """The tables `buses` and `nights`, if a planner has changed either."""
        in_files = self._fleet_in(self.folder)
        is_edited = any(self._top.was_edited(f"{name}.csv") for name in FLEET_TABLES)
        if not self.workbook.exists() or (
            self._top.wrote(self.workbook.name) and not self._top.was_edited(self.workbook.name)
        ):
            return in_files if is_edited else None
        in_sheets = self._fleet_in(self.workbook)
        if is_edited or not in_sheets["buses"] or _fleet_cells(in_sheets) == _fleet_cells(in_files):
            return in_files if is_edited else None
        return in_sheets

    def _fleet_in(self, place: Path) -> Tables:
        return {
            name: read_named(place, name, columns, others=True) or []
            for name, columns in FLEET_TABLES.items()
        }

    def _pieced_together(self) -> dict[str, Any]:
        days = {
            own.parent.name: read_record(own.parent) for own in sorted(self.folder.glob("days/*/timetable"))
        }
        dates: dict[str, Dates] = {
            name: [datetime.date.fromisoformat(own["date"])] for name, own in days.items()
        }
        first = min(min(own) for own in dates.values())
        monday = first - datetime.timedelta(first.weekday())
        weeks = (max(max(own) for own in dates.values()) - monday).days // 7 + 1
        if roster := read_record(self.folder / "roster"):
            calendar = roster["settings"]["rules"]
            monday = datetime.date.fromisoformat(roster["date"])
            weeks = calendar["days"] // 7
            names = {
                own: calendar["holidays"].get(str(own), calendar["week"][own.weekday()])
                for own in dates_from(monday, weeks)
            }
            dates = {name: [date for date in names if names[date] == name] for name in days}
        name, day = next(iter(days.items()))
        request = {"feed": day["input"]["path"], "week": str(monday), "weeks": weeks, "rules": day["rules"]}
        request |= day["input"].get("options", {})
        places = read_named(self.folder / "days" / name / "timetable", "places", ["place"], others=True) or []
        depots = [row for row in places if row.flag("depot", False)]
        if (
            len(depots) == 1
            and depots[0]["lat"]
            and not Path(request["feed"]).with_suffix(".network").exists()
        ):
            request["depot"] = f"{depots[0]['lat']},{depots[0]['lon']}"
        if any((self.folder / ROSTER_INPUT / f"{table}.csv").exists() for table in ("crews", "history")):
            request["crews"] = str(self.folder / ROSTER_INPUT)
        return {
            "request": request,
            "days": {name: [*map(str, own)] for name, own in sorted(dates.items(), key=lambda day: day[1])},
        }


def _fleet_cells(tables: Tables) -> set[tuple[Any, ...]]:
    def cells(row: Row, columns: tuple[str, ...]) -> tuple[Any, ...]:
        record = Record.of(row)
        return record.date("date"), *(
            record.clock(own) if own in ("start", "end") else row[own] for own in columns[1:]
        )

    return {cells(row, columns) for name, columns in FLEET_TABLES.items() for row in tables[name]}

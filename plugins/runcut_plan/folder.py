"""A plan's folder: claimed before the searches, and written after them."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path

import runcut
from runcut import InputError
from runcut.io import OutputFolder
from runcut_plan.roster import INPUT
from runcut_rostering import Rostering
from runcut_transit import Plan, ServiceDay
from runcut_transit.charts import plan_report
from runcut_transit.exports import plan_files
from runcut_vehicle_crew import VehicleCrew

_UNFINISHED = "unfinished"
_TOP = ["report.html", "plan.xlsx", "gtfs.zip"]
_DAY = ["blocks", "duties", "events", "pieces", "tripless_duties", "charges", "battery"]
_TIMETABLE = ["trips", "places", "deadheads", "routes", "fleet", "reliefs", "travel"]
_ROSTER = ["roster", "grid", "next_history", "open"]
_ROSTER_INPUT = ["duties", "crews", "leave", "history", "wishes", "pins"]

Files = Mapping[str, str | bytes]


class PlanFolder:
    """The output folder. Making one refuses if a file of the user's is in the way."""

    def __init__(self, out: Path, feed: Path) -> None:
        if feed.resolve() == (out / "gtfs.zip").resolve():
            raise InputError("is where the plan's own feed would go. Choose another --out", feed)
        tods = [f"tods/{file.name}" for file in (out / "tods").glob("*.txt")]
        self._out, self._top = out, OutputFolder(out, [*_TOP, *tods])
        OutputFolder(out / "tods")
        for place in self._earlier("."):
            OutputFolder(out / place).require_closed()
        self._kept: dict[str, Files] = {}

    def claim(self, days: Iterable[str]) -> None:
        """Refuse now if a file of the user's is where these days or the roster would go."""
        for name in days:
            self._claim(f"days/{name}", _DAY, "result.json", *VehicleCrew.extra_files)
            self._claim(f"days/{name}/timetable", _TIMETABLE)
        self._claim("roster", _ROSTER, "result.json", *Rostering.extra_files)
        self._claim(INPUT, _ROSTER_INPUT)

    def keep_day(self, day: ServiceDay, timetable: Files) -> None:
        """Hold a day's files until `write`."""
        self._kept |= {f"days/{day.name}/timetable": timetable, f"days/{day.name}": day.result.files()}

    def keep_roster(self, roster: runcut.Result, input: Files) -> None:
        """Hold the roster's files until `write`."""
        self._kept |= {INPUT: input, "roster": roster.files()}

    def write(self, plan: Plan, finished: bool) -> Path:
        """Write the whole plan in place of an earlier one, all or not at all. Returns its folder.

        Edited files of the earlier one stay. So does all of it, if it was finished and this one is not.
        """
        files = plan_files(plan)  # first, since it notes what it has to leave out
        files["report.html"] = plan_report(plan)
        home = "." if finished or not self._holds_finished_plan() else _UNFINISHED
        folders: dict[str, Files] = {
            place: {} for place in [*self._earlier(home), *self._earlier(_UNFINISHED)]
        }
        folders |= {Path(home, place).as_posix(): own for place, own in {**self._kept, ".": files}.items()}
        self._top.write_tree(folders)
        return self._out / home

    def _earlier(self, home: str) -> list[str]:
        """The folders that an earlier plan may have in `home`."""
        top = self._out / home
        places = [*top.glob("days/*/timetable"), *top.glob("days/*"), top / INPUT, top / "roster", top]
        return [place.relative_to(self._out).as_posix() for place in places if place.is_dir()]

    def _holds_finished_plan(self) -> bool:
        try:
            return json.loads((self._out / "roster" / "result.json").read_bytes())["stopped"] != "interrupted"
        except (OSError, ValueError, LookupError, TypeError):
            return False

    def _claim(self, folder: str, tables: Iterable[str], *files: str) -> None:
        OutputFolder(self._out / folder, [*(f"{table}.csv" for table in tables), *files])

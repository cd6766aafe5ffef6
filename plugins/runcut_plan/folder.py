"""A plan's folder: claimed before the searches, and written after them."""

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

_TOP = ["report.html", "plan.xlsx", "gtfs.zip"]
_DAY = ["blocks", "duties", "events"]
_TIMETABLE = ["trips", "places", "deadheads", "routes"]
_ROSTER = ["roster", "grid", "next_history", "open"]
_ROSTER_INPUT = ["duties", "crews", "leave", "history"]

Files = Mapping[str, str | bytes]


class PlanFolder:
    """The output folder. Making one refuses if a file of the user's is in the way."""

    def __init__(self, out: Path, feed: Path) -> None:
        if feed.resolve() == (out / "gtfs.zip").resolve():
            raise InputError("is where the plan's own feed would go. Choose another --out", feed)
        tods = [f"tods/{file.name}" for file in (out / "tods").glob("*.txt")]
        self._out, self._top = out, OutputFolder(out, [*_TOP, *tods])
        OutputFolder(out / "tods")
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

    def write(self, plan: Plan) -> None:
        """Write the whole plan.

        Also removes what an earlier plan wrote and this one has not, unless it was edited.
        """
        files = plan_files(plan)  # first, since it notes what it has to leave out
        files["report.html"] = plan_report(plan)
        folders = [(OutputFolder(self._out / name, kept), kept) for name, kept in self._kept.items()]
        OutputFolder(self._out, files)
        for folder, kept in [*folders, (self._top, files)]:
            folder.write(kept, drop_others=True)
        earlier = [*self._out.glob("days/*/timetable"), *self._out.glob("days/*"), self._out / INPUT]
        for place in [*earlier, self._out / "roster"]:
            if place.is_dir() and place.relative_to(self._out).as_posix() not in self._kept:
                OutputFolder(place).discard()

    def _claim(self, folder: str, tables: Iterable[str], *files: str) -> None:
        OutputFolder(self._out / folder, [*(f"{table}.csv" for table in tables), *files])

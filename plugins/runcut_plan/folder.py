"""A plan's folder: claimed before the searches, and written after them."""

import json
from collections.abc import Iterable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

import runcut
from runcut import InputError
from runcut.io import OutputFolder
from runcut.messages import Note
from runcut.tables import csv_text
from runcut.workflows import read_record
from runcut_plan.stored import FLEET_TABLES, RECORD, ROSTER_INPUT, WORKBOOK
from runcut_rostering import Rostering
from runcut_transit import Plan, ServiceDay, Timetable
from runcut_transit.charts import plan_report
from runcut_transit.exports import plan_files, timetable_files
from runcut_vehicle_crew import VehicleCrew

_UNFINISHED = "unfinished"
_NOT_LEGAL = "not-legal"
_TOP = ["report.html", WORKBOOK, "gtfs.zip", RECORD, *(f"{name}.csv" for name in FLEET_TABLES)]
_DAY = [*VehicleCrew.derived, "duties", "late"]
_TIMETABLE = ["trips", "places", "deadheads", "routes", "fleet", "reliefs", "travel", "layovers", "delays"]
_ROSTER = ["roster", "grid", "next_history", "open", "pay", "picks"]
_ROSTER_INPUT = ["duties", "crews", "leave", "history", "wishes", "pins", "picks", "lines"]

Files = Mapping[str, str | bytes]


class PlanFolder:
    """The output folder.

    Making one refuses if it cannot be written, or a file of the user's is in the way. With `is_edited`, the
    plan that is written is the one in the folder after an edit, and takes its place whatever it is like.
    """

    def __init__(self, out: Path, feed: Path, is_edited: bool = False) -> None:
        self._is_edited = is_edited
        if feed.resolve() == (out / "gtfs.zip").resolve():
            raise InputError("is where the plan's own feed would go. Choose another --out", feed)
        tods = [f"tods/{file.name}" for file in (out / "tods").glob("*.txt")]
        self._out = out
        self._top = OutputFolder(out, [*_TOP, *tods], takes_over=is_edited)
        self._top.require_closed()
        if self._top.wrote("result.json"):
            raise InputError("holds a solution of `runcut solve`. Choose another --out", out)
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
        self._claim(ROSTER_INPUT, _ROSTER_INPUT)

    def keep_day(self, day: ServiceDay) -> None:
        """Hold a day's files until `write`."""
        self._kept |= {
            f"days/{day.name}/timetable": timetable_copy(day.timetable, day.result.tables),
            f"days/{day.name}": day.result.files(),
        }

    def keep_roster(self, roster: runcut.Result, input: Files) -> None:
        """Hold the roster's files until `write`."""
        self._kept |= {ROSTER_INPUT: input, "roster": roster.files()}

    def write(self, plan: Plan, record: Mapping[str, Any], finished: bool) -> Path:
        """Write the whole plan in place of an earlier one, all or not at all.

        Edited files of the earlier one stay. So does all of it, if it is finished or legal and this one is
        not.

        Args:
            plan: The plan.
            record: How it was made, for plan.json.
            finished: Whether every stage had its time.

        Returns:
            The folder that holds it.
        """
        files = plan_files(plan)  # This comes first, since it notes what it has to leave out.
        files["report.html"] = plan_report(plan)
        files |= {f"{name}.csv": csv_text(rows) for name, rows in plan.fleet.items()}
        notes = [note for note in plan.notes if Note.kind_of(note) != "export"]
        days = {day.name: [*map(str, day.dates)] for day in plan.days}
        files[RECORD] = (
            json.dumps(
                {"legal": plan.legal, "finished": finished, "days": days, "notes": notes, **record}, indent=1
            )
            + "\n"
        )
        home = "."

        def folders() -> dict[str, Files]:
            nonlocal home
            home = "." if self._is_edited else self._home(finished, plan.legal)
            homes = {home} if home != "." else {home, _UNFINISHED, _NOT_LEGAL}
            emptied: dict[str, Files] = {place: {} for own in sorted(homes) for place in self._earlier(own)}
            return emptied | {
                Path(home, place).as_posix(): own for place, own in {**self._kept, ".": files}.items()
            }

        self._top.write_tree(folders)
        return self._out / home

    def _home(self, finished: bool, legal: bool) -> str:
        try:
            roster = read_record(self._out / "roster")
            parts = [roster, *map(read_record, self._out.glob("days/*/"))]
            file = self._out / RECORD
            whole = json.loads(file.read_bytes()) if file.exists() else {}
            was_finished = bool(roster) and whole.get("finished", roster.get("stopped") != "interrupted")
            was_legal = bool(roster) and whole.get("legal", all(part.get("legal", True) for part in parts))
        except (InputError, OSError, ValueError, AttributeError):
            return "."
        if was_finished and not finished:
            return _UNFINISHED
        return _NOT_LEGAL if was_legal and not legal else "."

    def _earlier(self, home: str) -> list[str]:
        """The folders that an earlier plan may have in `home`."""
        top = self._out / home
        places = [*top.glob("days/*/timetable"), *top.glob("days/*"), top / ROSTER_INPUT, top / "roster", top]
        return [place.relative_to(self._out).as_posix() for place in places if place.is_dir()]

    def _claim(self, folder: str, tables: Iterable[str], *files: str) -> None:
        OutputFolder(self._out / folder, [*(f"{table}.csv" for table in tables), *files])


def timetable_copy(timetable: Timetable, tables: runcut.Tables) -> dict[str, str]:
    """The files of a solution's own copy of its timetable.

    They have the deadheads that were given, those of the depots, and those that the solution rests on.
    """
    moves = {(row["from"], row["to"]) for row in tables["events"] if not row["trip"]}
    for table, chain in (("blocks", "block"), ("duties", "duty"), ("pieces", "duty")):
        moves |= {(a["to"], b["from"]) for a, b in pairwise(tables.get(table, ())) if a[chain] == b[chain]}
    moves |= {(a.destination, b.origin) for block in timetable.blocks() for a, b in pairwise(block)}
    homes = [
        *timetable.depots,
        *(place.id for place in timetable.places.values() if place.rest_room or place.charger_kw),
    ]
    moves |= {move for home in homes for place in timetable.places for move in ((home, place), (place, home))}
    return timetable_files(timetable, sorted({*moves, *timetable.measured}))

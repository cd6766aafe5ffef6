"""An earlier plan as the start of a new one, so that the work changes as little as the timetable."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

import runcut
from runcut import InputError, Row, Tables
from runcut.messages import counted
from runcut.tables import Record, clock, read_table
from runcut_rostering import Rostering
from runcut_transit import Plan, Timetable
from runcut_vehicle_crew import VehicleCrew

_KEEPING = 120
"""What it costs to change a crew's day, in minutes of balance."""

_Run = tuple[str, str, str, str]


class EarlierPlan:
    """The service days and the roster in a plan's folder, with the planner's edits and pins."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._trips = {
            file.parents[1].name: _runs(file) for file in sorted(folder.glob("days/*/timetable/trips.csv"))
        }
        if not self._trips:
            raise InputError(
                "holds no plan. Give --start the folder that an earlier `runcut plan` wrote", folder
            )
        has_roster = (folder / "roster").is_dir()
        self._roster = (
            list(map(Record.of, runcut.read_start(Rostering(), folder / "roster")["roster"]))
            if has_roster
            else []
        )
        self._days = 7 * -(-max((row.integer("day", low=1) for row in self._roster), default=1) // 7)
        self._starts: dict[str, Tables] = {}
        self._sources: dict[str, str] = {}

    def day(self, name: str, timetable: Timetable) -> Tables | None:
        """The earlier day that shares most trips, with the ids that those have now.

        None if none shares any.
        """
        renamed = {old: _renaming(runs, timetable) for old, runs in self._trips.items()}
        best = max(renamed, key=lambda old: (len(renamed[old]) ** 2 / len(self._trips[old]), old == name))
        if not renamed[best]:
            return None
        tables, taken = (
            runcut.read_start(VehicleCrew(), self._folder / "days" / best),
            set(renamed[best].values()),
        )
        for row in (
            row for rows in tables.values() for row in rows if isinstance(row, Record) and row.get("trip")
        ):
            row["trip"] = renamed[best].get(row["trip"], row["trip"] + " (earlier)" * (row["trip"] in taken))
        self._starts[name], self._sources[name] = tables, best
        return tables

    def roster(
        self, duties: list[Collection[str]], crews: Collection[str] | None
    ) -> tuple[list[Row], list[Row], list[Row]]:
        """The rows, wishes and pins that keep the crews' work, for days that have these duties.

        A longer plan repeats the earlier one. `crews` are the only ones there, if there is a list.
        """
        lines = defaultdict[str, dict[int, Record]](dict)
        for held in (row for row in self._roster if row["crew"] and (crews is None or row["crew"] in crews)):
            lines[held["crew"]][held.integer("day") - 1] = held
        rows, wishes, pins = list[Row](), list[Row](), list[Row]()
        for crew, line in lines.items():
            for day, names in enumerate(duties):
                cell, row = {"crew": crew, "day": day + 1}, line.get(day % self._days)
                if row is None:
                    wishes.append(cell | {"wish": "off", "price": _KEEPING})
                    continue
                if row["duty"] in names:
                    rows.append({key: row[key] for key in ("duty", "rota", "line") if key in row} | cell)
                    wishes.append(cell | {"wish": f"duty {row['duty']}", "price": _KEEPING})
                if any(key.lower() == "pinned" and row.flag(key, False) for key in row) and day < self._days:
                    if row["duty"] not in names:
                        raise row.error(
                            f"duty '{row['duty']}' is pinned, but is gone. Pin it in its day's duties.csv too"
                        )
                    pins.append(cell | {"duty": row["duty"]})
        return rows, wishes, pins

    def changes(self, plan: Plan) -> list[str]:
        """How much of the work stays as it was."""
        same = total = 0
        for day in plan.days:
            before, now = (
                _work(self._starts.get(day.name, {}).get("duties", ())),
                _work(day.result.tables["duties"]),
            )
            same, total = same + sum(before.get(duty) == own for duty, own in now.items()), total + len(now)
        line = (
            f"Against the earlier plan, {same:,} of the {counted(total, 'duty', 'duties')} have the same "
            "trips"
        )
        if plan.roster and self._roster:
            held = {(row["crew"], row.integer("day") - 1, row["duty"]) for row in self._roster}
            rows = plan.roster.tables["roster"]
            kept = sum((row["crew"], (row["day"] - 1) % self._days, row["duty"]) in held for row in rows)
            line += f", and {kept:,} of the roster's {len(rows):,} days of work have the same crew and duty"
        unused = sorted(self._trips.keys() - self._sources.values())
        return [f"{line}."] + [
            f"No day starts from the earlier {name}, so none has its pins." for name in unused
        ]


def _runs(file: Path) -> dict[str, _Run]:
    rows = read_table(file, ["trip", "route", "start", "from", "to"], others=True)
    return {row["trip"]: (row["route"], clock(row.clock("start")), row["from"], row["to"]) for row in rows}


def _renaming(earlier: Mapping[str, _Run], timetable: Timetable) -> dict[str, str]:
    """A new feed often has new ids, so a trip is known by its route, start and ends first, and then by its
    id.
    """
    now = {
        trip.id: (trip.route, clock(trip.start), trip.origin, trip.destination) for trip in timetable.trips
    }
    found, alike = (
        {trip: trip for trip, run in earlier.items() if now.get(trip) == run},
        defaultdict[_Run, list[str]](list),
    )
    for trip in (trip for trip in now if trip not in found):
        alike[now[trip]].append(trip)
    for trip, run in earlier.items():
        if trip not in found and alike[run]:
            found[trip] = alike[run].pop(0)
    free = now.keys() - found.values()
    return found | {
        trip: trip
        for trip, run in earlier.items()
        if trip not in found and trip in free and now[trip][0] == run[0]
    }


def _work(duties: Iterable[Row]) -> dict[str, set[str]]:
    trips = defaultdict[str, set[str]](set)
    for row in duties:
        trips[row["duty"]].add(row["trip"])
    return trips

"""An earlier plan as the start of a new one, so that the work changes as little as the timetable."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from pathlib import Path
from typing import Any

from runcut import Row, Tables
from runcut.messages import counted
from runcut.tables import Record, clock, read_table
from runcut_plan.stored import StoredPlan
from runcut_transit import Plan, Timetable

# What it costs to change a crew's day, in minutes of balance.
_OTHER_DUTY = 120
_LOST_DAY_OFF = 20_000

_Run = tuple[str, str, str, str]


class EarlierPlan:
    """The service days and the roster of a stored plan, with the planner's edits and pins."""

    def __init__(self, stored: StoredPlan) -> None:
        self._stored = stored
        self._trips = {
            name: _runs(stored.folder / "days" / name / "timetable" / "trips.csv") for name in stored.dates
        }
        self._roster = [*map(Record.of, stored.roster.tables["roster"])] if stored.roster else []
        self._days = 7 * stored.weeks
        self._starts: dict[str, Tables] = {}
        self._sources: dict[str, str] = {}

    @property
    def notes(self) -> list[str]:
        """What was taken from it, and what was not."""
        parts = [*self._stored.days.values(), *filter(None, [self._stored.roster])]
        notes = [note for part in parts for note in part.notes]
        if self._stored.edited_fleet:
            notes.append(
                "The buses were given their blocks anew, without the edits to the table buses or nights."
            )
        return list(dict.fromkeys(notes))

    def day(self, name: str, timetable: Timetable) -> Tables | None:
        """The earlier day that shares most trips, with the ids that those have now.

        None if none shares any.
        """
        renamed = {old: _renaming(runs, timetable) for old, runs in self._trips.items()}
        best = max(renamed, key=lambda old: (len(renamed[old]) ** 2 / len(self._trips[old]), old == name))
        if not renamed[best]:
            return None
        tables: Any = copy(self._stored.days[best].tables)
        taken = set(renamed[best].values())
        for table, rows in tables.items():
            tables[table] = [copy(row) for row in rows]
            for row in (row for row in tables[table] if row.get("trip")):
                row["trip"] = renamed[best].get(
                    row["trip"], row["trip"] + " (earlier)" * (row["trip"] in taken)
                )
        self._starts[name] = tables
        self._sources[name] = best
        return tables

    def roster(
        self, duties: Sequence[Collection[str]], crews: Collection[str] | None
    ) -> tuple[list[Row], list[Row], list[Row]]:
        """The rows, wishes and pins that keep the crews' work, for days that have these duties.

        A longer plan repeats the earlier one. `crews` are the only ones there, if there is a list.
        """
        lines = defaultdict[str, dict[int, Record]](dict)
        for held in (row for row in self._roster if row["crew"] and (crews is None or row["crew"] in crews)):
            lines[held["crew"]][held.integer("day") - 1] = held
        rows = list[Row]()
        wishes = list[Row]()
        pins = list[Row]()
        for crew, line in lines.items():
            for day, names in enumerate(duties):
                cell = {"crew": crew, "day": day + 1}
                row = line.get(day % self._days)
                if row is None:
                    wishes.append(cell | {"wish": "off", "price": _LOST_DAY_OFF})
                    continue
                if row["duty"] in names:
                    rows.append({key: row[key] for key in ("duty", "rota", "line") if key in row} | cell)
                    wishes.append(cell | {"wish": f"duty {row['duty']}", "price": _OTHER_DUTY})
                if any(key.lower() == "pinned" and row.flag(key, False) for key in row) and day < self._days:
                    if row["duty"] not in names:
                        raise row.error(
                            f"duty '{row['duty']}' is pinned, but is gone. Pin it in its day's duties.csv too"
                        )
                    pins.append(cell | {"duty": row["duty"]})
        return rows, wishes, pins

    def changes(self, plan: Plan) -> list[str]:
        """How much of the work stays as it was."""
        unchanged = set()
        total = 0
        for day in plan.days:
            before = _work(self._starts.get(day.name, {}).get("duties", ()))
            now = _work(day.result.tables["duties"])
            unchanged |= {(day.name, duty) for duty, own in now.items() if before.get(duty) == own}
            total += len(now)
        line = (
            f"Against the earlier plan, {len(unchanged):,} of the {counted(total, 'duty', 'duties')} have "
            "the same trips"
        )
        if plan.roster and self._roster:
            held = {(row["crew"], row.integer("day") - 1): row["duty"] for row in self._roster}
            rows = plan.roster.tables["roster"]
            before_each = [held.get((row["crew"], (row["day"] - 1) % self._days)) for row in rows]
            kept = sum(
                was == row["duty"] and (row["day_type"], was) in unchanged
                for row, was in zip(rows, before_each, strict=True)
            )
            known = {crew for crew, _ in held}
            moved = {
                row["crew"]
                for row, was in zip(rows, before_each, strict=True)
                if was is None and row["crew"] in known
            }
            line += (
                f", and {kept:,} of the roster's {len(rows):,} days of work have the same crew and trips. "
            )
            line += (
                f"{counted(len(moved), 'crew')} must work on a former day off"
                if moved
                else "Every crew keeps its days off"
            )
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
    found = {trip: trip for trip, run in earlier.items() if now.get(trip) == run}
    alike = defaultdict[_Run, list[str]](list)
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

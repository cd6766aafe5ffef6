"""Tasks from a timetable or from the pieces of `pdt-pae`, and history from `drivers.csv`."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from runcut import InputError, Source
from runcut.io import is_solution
from runcut.messages import counted, some
from runcut.tables import Record, clock, find_table, fold, keyed, read_named
from runcut_task_roster.instance import History, Instance, Task
from runcut_task_roster.rules import Rules
from runcut_transit import DAY_TYPES, WEEKDAYS, Trip, in_order, load_timetable
from runcut_transit.readers import ALIASES, MAX_MINUTES, by_name, check_times, driver_rows, locate, resolve

MAX_TASKS = 20_000
INSTEAD = "Make duties first, with `pdt-pae` or `crews`, and give those to the problem `rostering`"


def read_instance(source: Source, rules: Rules) -> Instance:
    """Read the tasks and drivers, and lay the week out over the roster's length."""
    path = source.path = resolve(Path(source.path))
    week: list[list[Task]] = [[] for _ in WEEKDAYS]
    tasks = _tasks(source)
    if source.options and not (locate(path, "trips") or not find_table(path, "duties")):
        raise InputError("holds pieces of work, and --day and --without-trips are for trips", path)
    for task in tasks:
        for day in _days(task.trips[0], path):
            week[day].append(task)
    if undated := sum(not task.trips[0].day for task in tasks):
        source.notes.append(f"With no `day`, {counted(undated, 'task')} will run on all seven days.")
    for name, running in zip(WEEKDAYS, week, strict=True):
        counts = Counter(trip.id for task in running for trip in task.trips)
        if twice := [trip for trip, count in counts.items() if count > 1]:
            raise InputError(f"trip {twice[0]} is given twice for {name.title()}. Give it once", path)
    if idle := [name.title() for name, running in zip(WEEKDAYS, week, strict=True) if not running]:
        source.notes.append(f"There are no tasks on {some(idle, 7)}.")
    if (count := rules.weeks * sum(map(len, week))) > MAX_TASKS:
        size = f"{count:,} tasks in {counted(rules.weeks, 'week')}"
        raise InputError(f"has {size}, and task-roster takes {MAX_TASKS:,}. {INSTEAD}", path)
    return Instance(week, _drivers(source), rules)


def _tasks(source: Source) -> list[Task]:
    path = source.path
    if find_table(path, "duties"):
        if not locate(path, "trips"):
            return _pieces(path)
        source.notes.append("The input has both trips and duties. The trips are the tasks.")
    elif path.is_dir() and not locate(path, "trips"):
        folders = [folder for folder in sorted(path.iterdir()) if find_table(folder, "duties")]
        if folders:
            return [task for folder in folders for task in _pieces(folder, _day_of_folder(folder))]
    trips = load_timetable(source, network=False).trips
    return [Task(trip.id, trip.start, trip.end, (trip,), trip.block) for trip in trips]


def _day_of_folder(folder: Path) -> str:
    name = folder.name if folder.is_dir() else folder.stem
    if fold(name) not in DAY_TYPES:
        raise InputError("has duties, so name it for its days: weekday, saturday, monday and so on", folder)
    return name


def _days(trip: Trip, file: str | PathLike[str] | None, row: int | None = None) -> Sequence[int]:
    if (days := DAY_TYPES.get(fold(trip.day or "daily"))) is None:
        known = "weekday, weekend, daily, or one of monday to sunday"
        raise InputError(f"the day of trip {trip.id} is {trip.day[:60]!r}. Write {known}", file, row)
    return days


def _pieces(place: Path, day: str = "") -> list[Task]:
    required = ["duty", "piece", "trip", "start", "end"]
    optional = ["from", "to", "route", "block", "day"]
    rows = read_named(place, "duties", required, optional, ALIASES, others=is_solution(place))
    if not rows:
        raise InputError("has no pieces in its duties", place)
    pieces: dict[tuple[str, str, str], list[Trip]] = defaultdict(list)
    for row in rows:
        start = row.clock("start")
        end = row.clock("end")
        check_times(row.text("trip"), start, end, row)
        trip = Trip(row["trip"], row["route"], start, end, row["from"], row["to"], row["block"], row["day"])
        trip = replace(trip, day=day or trip.day)
        _days(trip, row.file, row.row)
        pieces[fold(trip.day), row.text("duty"), row.text("piece")].append(trip)
    uses = Counter((day, piece) for day, _, piece in pieces)
    tasks = []
    for (day, duty, piece), trips in pieces.items():
        name = piece if uses[day, piece] == 1 else f"{duty}/{piece}"
        tasks.append(Task(name, min(t.start for t in trips), max(t.end for t in trips), in_order(trips)))
    return tasks


def _drivers(source: Source) -> dict[str, History] | None:
    path = source.path
    notes = source.notes
    columns = ["previous_end", "days_since_off", "weeks_since_sunday_off"]
    rows = driver_rows(source, ["driver"], columns)
    if rows is None:
        notes.append("There is no drivers.csv, so drivers are taken on as needed and start rested.")
        return None
    if not rows:
        raise InputError("lists no drivers. Add them, or remove the table to take on any number", path)
    listed = keyed(rows, "driver")
    if blank := [column for column in columns if not any(row[column] for row in rows)]:
        notes.append(f"{rows[0].file} gives no {some(blank)}, so no driver carries any over.")
    return {name: _history(row) for name, row in by_name(listed).items()}


def _history(row: Record) -> History:
    end = row.clock("previous_end") if row["previous_end"] else None
    if end is not None and not 0 <= end <= MAX_MINUTES:
        raise row.error(f"previous_end must lie between 0:00 and {clock(MAX_MINUTES)}")
    days = row.integer("days_since_off", 0, low=0, high=100_000)
    return History(end, days, row.integer("weeks_since_sunday_off", 0, low=0, high=100_000))

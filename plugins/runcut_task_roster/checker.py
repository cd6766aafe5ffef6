"""Judges a roster from the tasks and the rules alone. It shares no logic with the search or the models."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import Any

from runcut import Row, Tables, Verdict, Violation, find_discrepancies
from runcut.tables import Record, clock
from runcut_task_roster.instance import History, Instance, Task
from runcut_task_roster.rules import DRIVER_COST, Rules
from runcut_transit import DAY

Line = dict[int, list[Task]]
"""A driver's tasks on each day worked, counted from 1."""


def check_roster(data: Instance, rows: Sequence[Row], derived: Tables | None = None) -> Verdict:
    """Judge the rows of `roster`, and verify the tables `weeks` and `drivers` among `derived`."""
    rules = data.rules
    violations = list[Violation]()
    lines = _lines(data, rows, violations)
    unused = overtime = 0
    for crew, line in lines.items():
        who = f"crew {crew}"
        history = (data.listed or {}).get(crew, History())
        if data.listed is not None and crew not in data.listed:
            violations.append(Violation("unknown_driver", who, 1, "is not in drivers.csv"))
        for day, tasks in line.items():
            violations += _day(f"{who}, day {day}", tasks, data.week[(day - 1) % 7], rules)
        for week in range(rules.weeks):
            worked = sum(t.end - t.start for day in range(1, 8) for t in line.get(7 * week + day, []))
            violations += _week(f"{who}, week {week + 1}", worked, rules)
            unused += max(rules.normal_week - worked, 0)
            overtime += max(worked - rules.normal_week, 0)
        violations += _rests(who, line, history, rules)
        violations += _days_off(who, line, history, rules)
    metrics = {"drivers": len(lines), "unused_minutes": unused, "overtime_minutes": overtime}
    return Verdict(
        DRIVER_COST * len(lines) + unused,
        violations,
        metrics,
        list(_wrong_cells(data, lines, rows, derived or {})),
    )


def _wrong_cells(
    data: Instance, lines: dict[str, Line], rows: Sequence[Row], derived: Tables
) -> Iterator[Violation]:
    times: dict[Any, Any] = {
        (str(day), trip.id): {"start": clock(trip.start), "end": clock(trip.end)}
        for day in range(1, data.days + 1)
        for task in data.week[(day - 1) % 7]
        for trip in task.trips
    }
    yield from find_discrepancies("roster", rows, ["day", "trip"], times)
    weeks: dict[Any, Any] = {}
    histories: dict[Any, Any] = {}
    for crew, line in {**{name: Line() for name in data.listed or ()}, **lines}.items():
        for week in range(data.rules.weeks if line else 0):
            days = [line[day] for day in range(7 * week + 1, 7 * week + 8) if day in line]
            worked = sum(task.end - task.start for tasks in days for task in tasks)
            over = worked - data.rules.normal_week
            weeks[crew, str(week + 1)] = {
                "days": len(days),
                "worked": worked,
                "overtime": max(over, 0),
                "unused": max(-over, 0),
            }
        history = (data.listed or {}).get(crew, History())
        ends = [task.end + (day - data.days) * DAY for day, tasks in line.items() for task in tasks]
        end = max(ends, default=0)
        histories[crew,] = {
            "previous_end": clock(end) if end > 0 else "",
            "days_since_off": _last_streak(line, range(data.days, 0, -1), history.days_since_off),
            "weeks_since_sunday_off": _last_streak(
                line, range(data.days, 0, -7), history.weeks_since_sunday_off
            ),
        }
    if "weeks" in derived:
        yield from find_discrepancies("weeks", derived["weeks"], ["crew", "week"], weeks, whole=True)
    yield from find_discrepancies("drivers", derived.get("drivers", ()), ["driver"], histories)


def _last_streak(line: Line, backwards: range, carried: int) -> int:
    return next((count for count, day in enumerate(backwards) if day not in line), len(backwards) + carried)


def _lines(data: Instance, rows: Sequence[Row], violations: list[Violation]) -> dict[str, Line]:
    crews: dict[tuple[int, str], list[str]] = defaultdict(list)
    for row in rows:
        record = Record.of(row)
        crews[record.integer("day"), record.text("trip")].append(record.text("crew"))
    lines: dict[str, Line] = defaultdict(lambda: defaultdict(list))
    for day in range(1, data.days + 1):
        for task in data.week[(day - 1) % 7]:
            sharing: list[str] = []
            for trip in task.trips:
                given = crews.pop((day, trip.id), [])
                sharing += given
                if len(given) != 1:
                    item = f"trip {trip.id}, day {day}"
                    said = f"has {len(given)} drivers, and needs one"
                    violations.append(Violation("cover", item, abs(len(given) - 1), said))
            if len(task.trips) > 1 and (count := len(set(sharing))) > 1:
                item = f"piece {task.name}, day {day}"
                violations.append(Violation("whole_piece", item, count - 1, f"is shared by {count} drivers"))
            for crew in dict.fromkeys(sharing):
                lines[crew][day].append(task)
    for day, name in crews:
        violations.append(Violation("unknown_trip", f"trip {name}, day {day}", 1, "does not run that day"))
    return lines


def _day(item: str, tasks: list[Task], running: list[Task], rules: Rules) -> Iterator[Violation]:
    for a, b in combinations(tasks, 2):
        if a.start < b.end and b.start < a.end:
            both = max(min(a.end, b.end) - max(a.start, b.start), 1)
            yield Violation("overlap", item, both, f"has tasks {a.name} and {b.name} at once")
    worked = sum(task.end - task.start for task in tasks)
    most = rules.normal_day + rules.daily_overtime
    if worked > most:
        yield Violation("daily_overtime", item, worked - most, f"works {worked} minutes, over {most}")
    if worked < rules.min_day:
        said = f"works {worked} minutes, under {rules.min_day}"
        yield Violation("min_day", item, rules.min_day - worked, said)
    if rules.one_run and len(tasks) > 1:
        block = [task for task in running if task.block and task.block == tasks[0].block]
        neighbours = list(pairwise(block))
        if cuts := sum(pair not in neighbours for pair in pairwise(tasks)):
            yield Violation("one_run", item, cuts, "is not one unbroken run on one block")


def _week(item: str, worked: int, rules: Rules) -> Iterator[Violation]:
    over = worked - rules.normal_week
    if over > rules.weekly_overtime:
        said = f"has {over} minutes of overtime, over {rules.weekly_overtime}"
        yield Violation("weekly_overtime", item, over - rules.weekly_overtime, said)
    if rules.weekly_unused is not None and -over > rules.weekly_unused:
        said = f"has {-over} unused minutes, over {rules.weekly_unused}"
        yield Violation("weekly_unused", item, -over - rules.weekly_unused, said)


def _rests(who: str, line: Line, history: History, rules: Rules) -> Iterator[Violation]:
    ends = [] if history.previous_end is None else [history.previous_end]
    for day, tasks in sorted(line.items()):
        start = day * DAY + min(task.start for task in tasks)
        if ends and (rest := start - max(ends)) < rules.rest:
            said = f"starts after {rest} minutes of rest, under {rules.rest}"
            yield Violation("rest", f"{who}, day {day}", rules.rest - rest, said)
        ends.append(day * DAY + max(task.end for task in tasks))


def _days_off(who: str, line: Line, history: History, rules: Rules) -> Iterator[Violation]:
    for rule, noun, step, streak, most in (
        ("days_in_a_row", "days", 1, history.days_since_off, rules.days_in_a_row),
        ("sundays_in_a_row", "Sundays", 7, history.weeks_since_sunday_off, rules.sundays_in_a_row),
    ):
        for day in range(step, 7 * rules.weeks + 1, step):
            streak = streak + 1 if day in line else 0
            if streak > most:
                said = f"makes {streak} {noun} in a row, over {most}"
                yield Violation(rule, f"{who}, day {day}", streak - most, said)

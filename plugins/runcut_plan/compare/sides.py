"""Opening the two sides. What one does not record, such as its input, it takes from the other."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from runcut import InputError
from runcut.messages import counted
from runcut.tables import Record, clock, parse_date
from runcut.workflows import StoredSolution, load_for, open_solution, read_record
from runcut_plan.checking import check_plan
from runcut_plan.stored import StoredPlan, is_plan
from runcut_plan.week import day_name
from runcut_transit import WEEKDAYS
from runcut_vehicle_crew import CheckedDay, Comparison, Crews, VehicleCrew, Vehicles, compare_days, judged_day

_PROBLEMS: dict[str, Any] = {own.name: own for own in (Vehicles, Crews, VehicleCrew)}
_PEAKS = ("buses at the peak", "blocks", "relief cars")

Work = tuple[str, int, int, tuple[Any, ...]]
"""A crew's day: the duty's name, its sign-on and sign-off, and its trips."""


class Conditions(NamedTuple):
    """The options of `runcut compare`, which replace what the sides record."""

    problem: str | None = None
    input: Path | None = None
    rules: str | None = None
    changes: Mapping[str, str] = {}
    date: str | None = None
    encoding: str | None = None


def compare_places(a: Path, b: Path, conditions: Conditions) -> Comparison:
    """Two whole plans, or else two days. Against a single day, a plan gives that of the same date."""
    if is_plan(a) and is_plan(b) and not conditions.date:
        return _compare_plans([StoredPlan(a), StoredPlan(b)], conditions)
    recorded = [{} if is_plan(place) else read_record(place) for place in (a, b)]
    named = conditions.problem or min(
        (own["problem"] for own in recorded if own.get("problem") in _PROBLEMS),
        default=None,
        key=list(_PROBLEMS).index,
    )
    if named not in (None, *_PROBLEMS) or any(
        own.get("problem") not in (None, *_PROBLEMS) for own in recorded
    ):
        raise InputError(f"compare is for plans, and for solutions of {', '.join(_PROBLEMS)}")
    date = conditions.date or next((own["date"] for own in recorded if own.get("date")), None)
    one = _open(a, named or "vehicle-crew", date)
    other = _open(b, named or "vehicle-crew", date)
    notes = _of_rules([one.rules, other.rules], conditions)
    comparison = compare_days(_judged(one, other, conditions), _judged(other, one, conditions))
    return comparison._replace(changes=comparison.changes + notes)


def _open(place: Path, problem: str, date: str | None) -> StoredSolution:
    try:
        day = parse_date(date) if date else None
    except ValueError as error:
        raise InputError(f"the date '{date}' {error}") from None
    if not is_plan(place):
        return open_solution(_PROBLEMS[problem](), place, day)
    plan = StoredPlan(place)
    if day is None:
        raise InputError("is a plan of several days. Choose one with --date", place)
    alike = [
        (abs(own - day), name)
        for name, dates in plan.dates.items()
        for own in dates
        if own.weekday() == day.weekday()
    ]
    if not alike:
        raise InputError(f"has no service on {day:%A}", place)
    name = min(alike)[1]
    return open_solution(
        _PROBLEMS[problem](), plan.folder / "days" / name, plan.dates[name][0], workbook=plan.workbook
    )


def _judged(side: StoredSolution, other: StoredSolution, conditions: Conditions) -> CheckedDay:
    source = side if side.input or not other.input else other
    if not (conditions.input or source.input):
        raise InputError("does not say which timetable it is for. Name that with --input", side.place)
    instance = load_for(
        source,
        conditions.input,
        rules=conditions.rules or side.rules or other.rules,
        date=None if source.place and is_plan(source.place.parent.parent) else conditions.date,
        set=conditions.changes,
        options={"encoding": conditions.encoding} if conditions.encoding else None,
    )
    task: Any = side.problem.name
    return judged_day(instance.data, side.tables, task)


def _of_rules(rules: Sequence[Any], conditions: Conditions) -> list[str]:
    steering = {"departure", "late_price"}
    if (
        conditions.rules
        or None in rules
        or rules[0].model_dump(exclude=steering) == rules[1].model_dump(exclude=steering)
    ):
        return []
    return ["Each is judged by its own rules, which differ. --rules judges both alike."]


def _compare_plans(plans: Sequence[StoredPlan], conditions: Conditions) -> Comparison:
    """The figures add up over the dates, but for the fleet's, which are those of the busiest."""
    calendars = []
    for plan in plans:
        days = {name: _judged(day, day, conditions) for name, day in plan.days.items()}
        calendars.append(
            {(date - plan.monday).days: days[name] for name, own in plan.dates.items() for date in own}
        )
    whole = Comparison([], [], [])
    for plan, calendar in zip(plans, calendars, strict=True):
        figures: dict[str, float] = {}
        spreads: dict[str, Any] = {}
        for day, times in Counter(calendar.values()).items():
            own = compare_days(day, day)
            for name, value in own.figures[0].items():
                is_peak = name in _PEAKS or name.strip() in {
                    str(kind) for kind in day.rulebook.timetable.bus_types
                }
                figures[name] = (
                    max(figures.get(name, 0), value) if is_peak else figures.get(name, 0) + times * value
                )
            for name, spread in own.spreads[0].items():
                earlier = spreads[name].values if name in spreads else ()
                spreads[name] = spread._replace(values=[*earlier, *[*spread.values] * times])
        if figures.get("platform hours"):
            figures["paid to platform"] = figures["paid hours"] / figures["platform hours"]
        verdict = check_plan(plan.workbook if plan.workbook.exists() else plan.folder)
        if not (conditions.rules or conditions.changes):
            figures["violations"] = len(verdict.violations)
        whole.figures.append({"buses": verdict.metrics["buses"], "crews": verdict.metrics["crews"]} | figures)
        whole.spreads.append(spreads)
    pairs: dict[tuple[CheckedDay, CheckedDay], list[Any]] = {}
    for dates in plans[0].dates.values():
        for date in dates:
            number = (date - plans[0].monday).days
            if number in calendars[1]:
                pairs.setdefault((calendars[0][number], calendars[1][number]), []).append(date)
    for pair, dates in pairs.items():
        whole.changes.extend(
            f"{day_name(dates).capitalize()}: {line}" for line in compare_days(*pair).changes
        )
    old, new = map(_weeks, plans, calendars)
    whole.changes.extend(_crew_changes(old, new, 7 * min(plan.weeks for plan in plans)))
    whole.changes.extend(_of_rules([plan.rules for plan in plans], conditions))
    return whole


def _weeks(plan: StoredPlan, calendar: Mapping[int, CheckedDay]) -> dict[str, dict[int, Work]]:
    found: dict[str, dict[int, Work]] = {}
    for row in map(Record.of, plan.roster.tables["roster"] if plan.roster else ()):
        number = row.integer("day") - 1
        if row["crew"] and number in calendar and (duty := calendar[number].duties.get(row["duty"])):
            trips = tuple((trip.route, trip.start, trip.origin) for trip in duty.timeline.trips)
            found.setdefault(row["crew"], {})[number] = (
                duty.name,
                duty.measures["sign_on"],
                duty.measures["sign_off"],
                trips,
            )
    return found


def _crew_changes(
    old: Mapping[str, Mapping[int, Work]], new: Mapping[str, Mapping[int, Work]], days: int
) -> Iterator[str]:
    lines = []
    for crew in {**old, **new}:
        if crew not in old or crew not in new:
            lines.append(f"Crew {crew} works only in {'A' if crew in old else 'B'}.")
            continue
        changes = [_change(day, days, old[crew].get(day), new[crew].get(day)) for day in range(days)]
        if any(changes):
            lines.append(f"Crew {crew}: {'; '.join(filter(None, changes))}.")
    moved = sum(
        any((day in own) != (day in new[crew]) for day in range(days))
        for crew, own in old.items()
        if crew in new
    )
    yield (
        f"The week changes for {len(lines):,} of {counted(len({**old, **new}), 'crew')}, and the days off "
        f"for {moved:,}."
    )
    yield from lines


def _change(day: int, days: int, old: Work | None, new: Work | None) -> str:
    if (old and old[1:]) == (new and new[1:]):
        return ""
    name = WEEKDAYS[day % 7][:3].title() + (f" of week {day // 7 + 1}" if days > 7 else "")
    before, after = (
        f"duty {own[0]} ({clock(own[1])}-{clock(own[2])})" if own else "off" for own in (old, new)
    )
    return f"{name} {before} has other trips" if before == after else f"{name} {before} becomes {after}"

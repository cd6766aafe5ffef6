"""Judging a plan whole: its days, its buses from one day to the next, and its roster on the days' duties."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

import runcut
from runcut import InputError, Instance, Tables, Verdict, Violation
from runcut.io import OutputFolder
from runcut.messages import Note
from runcut.tables import read_named
from runcut_plan.roster import day_duties
from runcut_plan.stored import ROSTER_INPUT, StoredPlan
from runcut_plan.week import Dates, dates_from
from runcut_rostering import DayDuty, Rostering, RosterInput
from runcut_vehicle_crew import CheckedDay, fleet_faults, fleet_tables, judged_day


def check_plan(place: str | PathLike[str], notes: list[str] | None = None) -> Verdict:
    """Judge a plan whole, under the rules that it was made with.

    Args:
        place: The plan's folder, or a workbook in it.
        notes: A list to which remarks are appended.

    Returns:
        Each violation of a day, of the fleet and of the roster. The cost is that of the buses and duties of
        all dates.
    """
    plan = StoredPlan(Path(place))
    notes = [] if notes is None else notes
    verdicts = {}
    for name, day in plan.days.items():
        own: list[str] = []
        verdicts[name] = runcut.check(plan.instances[name], solution=day, notes=own)
        notes += _remarks(name, own, day.notes)
    days = judged_days(plan)
    fleet, faults = judged_fleet(days, plan.dates, dates_from(plan.monday, plan.weeks), plan.edited_fleet)
    roster = check_roster(plan, notes, days)
    for name, verdict in [*verdicts.items(), ("roster", roster)]:
        faults += [replace(fault, item=f"{name}, {fault.item}") for fault in verdict.violations]

    def weekly(metric: str) -> float:
        return sum(
            verdict.metrics.get(metric, 0) * len(plan.dates[name]) for name, verdict in verdicts.items()
        )

    metrics = {
        "buses": len({row["bus"] for row in fleet["buses"]}),
        "crews": roster.metrics.get("crews", 0),
        "duties": weekly("duties"),
        "paid_hours": round(weekly("paid") / 60),
    }
    is_priced = all(verdict.cost is not None for verdict in verdicts.values())
    cost = sum((verdict.cost or 0) * len(plan.dates[name]) for name, verdict in verdicts.items())
    return Verdict(cost if is_priced else None, faults, metrics)


def judged_days(plan: StoredPlan) -> dict[str, CheckedDay]:
    """Each service day as its tables stand now."""
    return {name: judged_day(plan.instances[name].data, day.tables) for name, day in plan.days.items()}


def judged_fleet(
    days: Mapping[str, CheckedDay], dates: Mapping[str, Dates], calendar: Dates, given: Tables | None = None
) -> tuple[Tables, list[Violation]]:
    """The tables of which bus runs each block on each date of the calendar, made if not `given`, and their
    faults.
    """
    by_date = dict.fromkeys(calendar) | {date: day for name, day in days.items() for date in dates[name]}
    tables = given or fleet_tables(by_date)
    return tables, fleet_faults(by_date, tables)


def check_roster(plan: StoredPlan, notes: list[str], days: Mapping[str, CheckedDay] | None = None) -> Verdict:
    """The verdict on a plan's roster, against the duties that its days have now."""
    if plan.roster is None:
        return Verdict(
            None, [Violation("cover", "the duties", 1, "have no crews, since the plan was cut short")]
        )
    own: list[str] = []
    verdict = runcut.check(roster_instance(plan, days or judged_days(plan)), solution=plan.roster, notes=own)
    notes += _remarks("roster", own, plan.roster.notes)
    return verdict


def roster_instance(plan: StoredPlan, days: Mapping[str, CheckedDay]) -> Instance:
    """The input of a plan's roster, with the duties of these days."""
    assert plan.roster is not None
    folder = plan.folder / ROSTER_INPUT
    copies = OutputFolder(folder)
    if copies.was_edited("duties.csv"):
        raise InputError(
            "is a copy of the days' duties. Undo its edit, and change those", folder / "duties.csv"
        )
    duties = [duty for name, day in days.items() for duty in day_duties(name, day).values()]
    is_as_made = _hours(duties) == _copied_hours(folder) and all(
        copies.wrote(file.name) and not copies.was_edited(file.name) for file in folder.glob("*.csv")
    )
    digest = (plan.roster.record.get("input") or {}).get("sha256") if is_as_made else "changed"
    given = runcut.InMemory(RosterInput(duties, plan.crews), str(folder), digest)
    return runcut.load(Rostering(), given, rules=plan.roster.rules, date=plan.monday)


def _hours(duties: Iterable[DayDuty]) -> set[tuple[str, str, int, int, int]]:
    return {(duty.duty, duty.day, duty.start, duty.end, duty.worked) for duty in duties}


def _copied_hours(folder: Path) -> set[tuple[str, str, int, int, int]]:
    rows = read_named(folder, "duties", ["duty", "day", "start", "end", "worked"], others=True) or []
    return {
        (row["duty"], row["day"], row.clock("start"), row.clock("end"), row.minutes("worked")) for row in rows
    }


def _remarks(name: str, notes: Iterable[str], of_opening: Iterable[str]) -> list[str]:
    """The assumptions of the input were told when the plan was made."""
    kept = [note for note in notes if Note.kind_of(note) in ("stale", "other-input") or note in of_opening]
    return [f"For {name}: {note}" for note in dict.fromkeys(kept)]

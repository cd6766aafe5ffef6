"""Writing a plan back into its folder after an edit, with all its paperwork and exports."""

from collections.abc import Collection, Mapping
from pathlib import Path

import runcut_rostering
from runcut import InputError, Result
from runcut.config import validate
from runcut.messages import Note
from runcut.tables import other_encoding
from runcut_plan.checking import judged_fleet
from runcut_plan.folder import Files, PlanFolder
from runcut_plan.request import Request
from runcut_plan.stored import RECORD, StoredPlan
from runcut_plan.summary import outcome
from runcut_plan.week import dates_from
from runcut_transit import Plan, ServiceDay
from runcut_transit.readers import resolve
from runcut_vehicle_crew import Rules, judged_day


def save_plan(
    stored: StoredPlan,
    days: Mapping[str, Result],
    roster: tuple[Result, Files] | None,
    rules: tuple[Rules, runcut_rostering.Rules | None],
    deleted_trips: Collection[str] = (),
) -> list[str]:
    """Replace a stored plan, all or not at all. Files that were edited by hand are kept in `replaced`.

    Args:
        stored: The plan as it was opened.
        days: The result of each service day.
        roster: Its result, and the files of its input.
        rules: The agreement, and the rules of the roster.
        deleted_trips: The feed's ids of the trips that were taken out of any day, in this edit or earlier.

    Returns:
        What the exports had to leave out.
    """
    request = validate(Request, {**stored.request, "out": stored.folder}, stored.folder / RECORD)
    service_days = [
        ServiceDay(name, stored.dates[name], result.instance.data.as_read, result)
        for name, result in days.items()
    ]
    plan = Plan(request.feed, stored.monday, service_days, weeks=stored.weeks, folders=request.folders)
    plan.is_edited = True
    plan.deleted_trips = set(deleted_trips)
    plan.notes = [str(note) for note in stored.record.get("notes", ())]
    _find_feed(plan)
    folder = PlanFolder(stored.folder, plan.feed, is_edited=True)
    for day in service_days:
        folder.keep_day(day)
    if roster:
        plan.roster = roster[0]
        folder.keep_roster(*roster)
    judged = {name: judged_day(result.instance.data, result.stored_tables) for name, result in days.items()}
    plan.fleet, plan.fleet_violations = judged_fleet(
        judged, stored.dates, dates_from(stored.monday, stored.weeks)
    )
    plan.summary = outcome(plan, request)
    record = {
        "request": stored.request,
        "rules": rules[0].model_dump(mode="json", by_alias=True),
        "roster_rules": rules[1] and rules[1].model_dump(mode="json", by_alias=True),
        "deleted_trips": sorted(deleted_trips),
    }
    with other_encoding(request.encoding):
        folder.write(plan, record, finished=bool(roster))
    return [note for note in plan.notes if isinstance(note, Note) and note.weight >= 0]


def _find_feed(plan: Plan) -> None:
    """Without its feed, a plan is saved as one from a table of trips is."""
    plan.is_from_feed = all(day.timetable.feed_trips for day in plan.days)
    try:
        plan.feed = resolve(Path(plan.feed))
    except InputError:
        if plan.is_from_feed:
            plan.notes.append(
                Note(f"There is no gtfs.zip or tods/, since {plan.feed.name} is gone.", kind="export")
            )
        plan.is_from_feed = False
    plan.is_from_feed &= not (plan.feed / "trips.csv").exists() and plan.feed.suffix.lower() not in (
        ".csv",
        ".xlsx",
    )

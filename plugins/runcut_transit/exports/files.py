"""All the exports of a plan, and what they could not say exactly."""

from runcut import InputError
from runcut.messages import Note
from runcut.tables import Sheet
from runcut.workflows import WorkbookEntry, results_workbook
from runcut_transit.exports.blocks import FeedBlocks
from runcut_transit.exports.edited import with_edited_trips
from runcut_transit.exports.feed import feed_with_blocks
from runcut_transit.exports.tods import tods_files, tods_notes
from runcut_transit.model.plan import Plan
from runcut_transit.privacy import without_paths
from runcut_transit.readers.gtfs.archive import Archive

_FLEET_TIMES = ("date", "leaves", "back", "start", "end")


def plan_files(plan: Plan) -> dict[str, str | bytes]:
    """The workbook, the feed with its blocks, and TODS.

    By path in the plan's folder. Adds to `plan.notes` where they depart from the plan or the feed.

    What a damaged feed prevents is left out.
    """
    files: dict[str, str | bytes] = {}
    if plan.is_from_feed and plan.is_edited:
        with with_edited_trips(plan) as edited:
            files = _feed_files(edited)
    elif plan.is_from_feed:
        files = _feed_files(plan)
    return {"plan.xlsx": _workbook(plan)} | files


def _feed_files(plan: Plan) -> dict[str, str | bytes]:
    files: dict[str, str | bytes] = {}
    blocks = FeedBlocks(plan, Archive(plan.feed))
    plan.notes += [Note(note, kind="export", weight=-2) for note in blocks.notes() + tods_notes(plan)]
    try:
        files["gtfs.zip"] = feed_with_blocks(blocks.archive, blocks.by_trip, blocks.shifts)
    except InputError as error:
        plan.notes.append(f"There is no gtfs.zip, because {error}")
    try:
        files |= {f"tods/{name}": text for name, text in tods_files(plan, blocks).items()}
    except InputError as error:
        plan.notes.append(f"There is no tods/, because {error}")
    return files


def _workbook(plan: Plan) -> bytes:
    named = [(day.name, day.result.violations) for day in plan.days]
    named += [("roster", plan.roster.violations)] if plan.roster else []
    entries = [
        WorkbookEntry(day.result.instance, day.result.tables, day.name, day.dates) for day in plan.days
    ]
    entries += [WorkbookEntry(plan.roster.instance, plan.roster.tables)] if plan.roster else []
    faults = [
        {"where": name, "item": fault.item, "rule": fault.rule, "violation": fault.message}
        for name, violations in [*named, ("buses", plan.fleet_violations)]
        for fault in violations
    ]
    front = {"violations": Sheet(faults)} if faults else {}
    front["summary"] = Sheet(
        [{"summary": line} for line in without_paths([*plan.summary, "", *plan.notes], plan.folders)]
    )
    front |= {name: Sheet(rows, time_columns=_FLEET_TIMES) for name, rows in plan.fleet.items()}
    return results_workbook(entries, front)

"""All the exports of a plan, and what they could not say exactly."""

from runcut import InputError, WorkbookEntry, results_workbook
from runcut.tables import Sheet
from runcut_transit.exports.blocks import FeedBlocks
from runcut_transit.exports.feed import feed_with_blocks
from runcut_transit.exports.tods import tods_files, tods_notes
from runcut_transit.model.plan import Plan
from runcut_transit.readers.gtfs.archive import Archive


def plan_files(plan: Plan) -> dict[str, str | bytes]:
    """The workbook, the feed with its blocks, and TODS.

    By path in the plan's folder. Adds to `plan.notes` where they depart from the plan or the feed.

    What a damaged feed prevents is left out.
    """
    files: dict[str, str | bytes] = {}
    blocks = FeedBlocks(plan, Archive(plan.feed))
    plan.notes += blocks.notes() + tods_notes(plan)
    try:
        files["gtfs.zip"] = feed_with_blocks(blocks.archive, blocks.published)
    except InputError as error:
        plan.notes.append(f"There is no gtfs.zip, because {error}")
    try:
        files |= {f"tods/{name}": text for name, text in tods_files(plan, blocks).items()}
    except InputError as error:
        plan.notes.append(f"There is no tods/, because {error}")
    return {"plan.xlsx": _workbook(plan)} | files


def _workbook(plan: Plan) -> bytes:
    named = [(day.name, day.result) for day in plan.days] + ([("roster", plan.roster)] if plan.roster else [])
    entries = [
        WorkbookEntry(day.result.instance, day.result.tables, day.name, day.dates) for day in plan.days
    ]
    entries += [WorkbookEntry(plan.roster.instance, plan.roster.tables)] if plan.roster else []
    faults = [
        {"where": name, "item": fault.item, "rule": fault.rule, "violation": fault.message}
        for name, result in named
        for fault in result.violations
    ]
    front = {"violations": Sheet(faults)} if faults else {}
    front["summary"] = Sheet([{"summary": line} for line in [*plan.summary, "", *plan.notes]])
    return results_workbook(entries, front)

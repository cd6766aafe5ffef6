"""The page: its words as HTML, and its tables as compressed CSV that its scripts draw on demand."""

import base64
import datetime
import json
import re
import zlib
from collections.abc import Iterable
from contextlib import suppress
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import TYPE_CHECKING, Any

from runcut import InputError, Result
from runcut.messages import by_weight, some
from runcut_transit.charts.sections import section
from runcut_transit.privacy import without_paths
from runcut_transit.readers.gtfs.archive import Archive
from runcut_transit.readers.gtfs.timing import timings

if TYPE_CHECKING:
    from runcut_transit.model.plan import Plan

_SCRIPTS = (
    "painting",
    "basics",
    "model",
    "lanes",
    "gantt",
    "grid",
    "overview",
    "energy",
    "cards",
    "paperwork",
    "report",
)


def solution_report(result: Result) -> str:
    """The page of one solution of a bus problem."""
    instance = result.instance
    about = [instance.problem.name, _long_date(instance.date) if instance.date else None]
    about += [instance.rules_name and f"rules {Path(instance.rules_name).name}"]
    about += [f"method {Path(result.method.name).name}", f"seed {result.budget.seed}"]
    notes = without_paths(by_weight(result.notes), [Path(instance.input), *instance.files])
    shown = section(result, "", str(instance.date or ""))
    return _page(Path(instance.input), " · ".join(filter(None, about)), [shown], [], notes)


def plan_report(plan: "Plan") -> str:
    """The page of a week's plan, with a tab for each service day and one for the roster."""
    points = {}
    if plan.is_from_feed:
        with suppress(InputError):  # The exports say what is damaged, and cards can do without.
            trips = {trip.trip_id for day in plan.days for trip in day.timetable.feed_trips.values()}
            points = timings(Archive(plan.feed), trips)
    sections = [
        section(
            day.result,
            day.name,
            some([f"{date:%a} {date.day} {date:%b}" for date in day.dates], 7),
            timings=points,
        )
        for day in plan.days
    ]
    if plan.roster:
        sections.append(section(plan.roster, "roster", "", plan.monday))
    span = "The week of" if plan.weeks == 1 else f"{plan.weeks} weeks from"
    sections[0]["violations"] += [[fault.item, fault.message, fault.rule] for fault in plan.fleet_violations]
    summary, notes = (without_paths(own, plan.folders) for own in (plan.summary, plan.notes))
    return _page(plan.feed, f"{span} {_long_date(plan.monday)}", sections, summary, notes)


def _page(
    source: Path, about: str, sections: list[dict[str, Any]], summary: Iterable[str], notes: Iterable[str]
) -> str:
    # In base 64, no name can end the script element that holds it.
    packed = zlib.compress(json.dumps(sections, separators=(",", ":"), default=float).encode(), 1)
    page = Template(_template("report.html")).substitute(
        title=escape(source.resolve().name),
        about=escape(about),
        summary=_items(summary),
        notes=_items(notes),
        data=base64.b64encode(packed).decode(),
        style=_template("report.css"),
        script=re.sub("(?m)^export ", "", "\n".join(_template(f"{name}.js") for name in _SCRIPTS)),
    )
    return page.encode(errors="replace").decode()  # a file's name need not be UTF-8


def _template(name: str) -> str:
    return (files(__package__) / "templates" / name).read_text(encoding="utf-8")


def _items(sentences: Iterable[str]) -> str:
    marked = (
        re.sub("`((?:runcut |--)[^`]*)`", r"<code>\1</code>", escape(sentence)) for sentence in sentences
    )
    return "".join(f"<li>{sentence}</li>" for sentence in marked)


def _long_date(date: datetime.date) -> str:
    return f"{date:%A} {date.day} {date:%B %Y}"

"""What the page shows of a draft: its figures, its broken rules, and how it differs from another."""

import re
from collections.abc import Iterable
from typing import Any

from runcut import Violation
from runcut.messages import some
from runcut_editor.model.days import DayDraft
from runcut_editor.model.draft import Draft
from runcut_editor.web.rows import block_row, day_rows, duty_row, roster_rows
from runcut_transit import DAY
from runcut_vehicle_crew import lateness_of

View = dict[str, Any]
ROSTER = "roster"
_MOST_COMPARED_ROWS = 150


def tabs_of(draft: Draft) -> list[View]:
    """One for each service day, and one for the roster."""
    tabs = [
        {"name": name, "dates": some([f"{date:%a} {date.day} {date:%b}" for date in day.dates], 7)}
        for name, day in draft.days.items()
    ]
    return tabs + ([{"name": ROSTER, "dates": ""}] if draft.roster else [])


def tab_view(draft: Draft, tab: str, known: Draft | None) -> View:
    """All that is quick to say of a tab. Rows that the page has from the `known` draft are left out."""
    faults = [own for name, day in draft.days.items() for own in _faults(name, day.checked.violations)]
    view: View = {"tab": tab, "tabs": tabs_of(draft), "faults": faults, "cost": draft.cost}
    view["weeks"] = len(draft.calendar) // 7
    if tab == ROSTER:
        data = draft.roster_input[0].data
        rows = roster_rows(draft)
        view["days"] = [data.horizon.heading(day) for day in range(data.rules.days)]
        return view | {"keys": [row["key"] for row in rows], "rows": rows, "figures": roster_figures(draft)}
    day = draft.day(tab)
    view["keys"], view["rows"] = day_rows(day, known.days[tab] if known else None)
    timetable = day.timetable
    return view | {
        "figures": day_figures(day),
        "task": day.checked.rulebook.task,
        "places": {name: place.name or name for name, place in timetable.places.items()},
        "routes": sorted({trip.route for trip in timetable.trips}),
        "fleet": [(kind.depot, kind.bus) for kind in timetable.bus_types],
    }


def slow_view(draft: Draft, tab: str) -> View:
    """What takes longer: the day's lateness, and the rules that reach from one day to the next."""
    faults = [*_faults("", draft.fleet_violations), *_faults(ROSTER, draft.roster_verdict.violations)]
    return {"faults": faults, "figures": {} if tab == ROSTER else _lateness(draft.day(tab))}


def day_figures(day: DayDraft) -> dict[str, float]:
    """The few that a scheduler watches."""
    metrics = day.checked.metrics
    figures = {"Buses": metrics["vehicles"]}
    if "duties" in metrics:
        figures |= {"Duties": metrics["duties"], "Paid hours": round(metrics.get("paid", 0) / 60, 1)}
    return figures | {"Cost": day.checked.cost}


def roster_figures(draft: Draft) -> dict[str, float]:
    """The same for the roster."""
    metrics = draft.roster_verdict.metrics
    assert draft.roster
    return {
        "Crews": sum(any(line.duties) for line in draft.roster.lines.values()),
        "Open duties": metrics.get("open_duties", 0),
        "Hours over": round(metrics["overtime"] / 60, 1),
        "Hours under": round(metrics["idle"] / 60, 1),
    }


def comparison(first: Draft, second: Draft) -> list[View]:
    """For each tab: the figures of both, and the rows that differ, in pairs."""
    parts: list[View] = []
    for name, day in first.days.items():
        pair = day, second.days[name]
        blocks = _differing(*(own.checked.stored.blocks for own in pair))
        duties = _differing(*(own.checked.stored.duties for own in pair))
        rows = [
            [make(own, row) if row in getattr(own.checked, rows_of) else None for own in pair]
            for make, rows_of, names in ((block_row, "buses", blocks), (duty_row, "duties", duties))
            for row in names[:_MOST_COMPARED_ROWS]
        ]
        figures = [_all_figures(own) for own in pair] if rows or pair[0] is not pair[1] else []
        parts.append({"tab": name, "figures": figures, "rows": rows, "differing": len(blocks) + len(duties)})
    if first.roster and second.roster:
        drafts = first, second
        crews = _differing(
            *(
                {name: line.duties for name, line in own.lines.items()}
                for own in (first.roster, second.roster)
            )
        )
        by_name = [{row["name"]: row for row in roster_rows(own)} for own in drafts]
        rows = [[own.get(crew) for own in by_name] for crew in crews[:_MOST_COMPARED_ROWS]]
        figures = [
            roster_figures(own) | {"Broken rules": len(own.roster_verdict.violations)} for own in drafts
        ]
        parts.append({"tab": ROSTER, "figures": figures, "rows": rows, "differing": len(crews)})
    return [part for part in parts if part["rows"] or part["figures"][:1] != part["figures"][1:]]


def _differing(first: Any, second: Any) -> list[str]:
    return [name for name in {**first, **second} if first.get(name) != second.get(name)]


def _all_figures(day: DayDraft) -> dict[str, float]:
    metrics = day.checked.metrics
    more = {"Empty hours": round(metrics["deadhead"] / 60, 1)}
    more |= {"Split duties": metrics["split_duties"]} if "duties" in metrics else {}
    return day_figures(day) | more | _lateness(day) | {"Broken rules": len(day.checked.violations)}


def _lateness(day: DayDraft) -> dict[str, float]:
    """It needs a driver for every trip."""
    if day.checked.verdict().cost is None:
        return {}
    return {"Late minutes": round(lateness_of(day.checked).figures["late_minutes"])}


def _faults(tab: str, violations: Iterable[Violation]) -> list[View]:
    found = []
    for fault in violations:
        row = fault.item
        time = fault.time
        if tab == ROSTER and (day := re.search(r"\bday (\d+)", f"{fault.item} {fault.message}")):
            time = (int(day[1]) - 1) * DAY + DAY // 2
        if fault.rule == "open_duty":
            row = "open 0"
        found.append(
            {
                "tab": tab,
                "row": row,
                "time": time,
                "item": fault.item,
                "message": fault.message,
                "rule": fault.rule,
            }
        )
    return found

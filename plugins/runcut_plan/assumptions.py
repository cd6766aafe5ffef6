"""What a plan took for granted, each with the way to replace it."""

import datetime
from typing import Any

from runcut.messages import Note
from runcut.tables import clock
from runcut_plan.days import DayStage
from runcut_transit import Plan

_IN_THE_SUMMARY = ("unholdable", "hopeless", "overlapping-blocks", "too-few-crews", "forced-crews")
_WARNING = "Warning: "
_OWN_REMEDIES = {"assumed-depot": "To set yours, use --depot LAT,LON."}


def assumptions(plan: Plan, days: DayStage) -> list[str]:
    """The plan's notes: on its week, network and rules, and those of its stages. Warnings come first."""
    notes = [
        *_of_the_week(plan, days),
        *_of_the_network(plan, days),
        *_of_the_rules(plan, days),
        *_of_stages(plan),
    ]
    return sorted(notes, key=lambda note: not note.startswith(_WARNING))


def _of_the_week(plan: Plan, days: DayStage) -> list[str]:
    notes = list(days.week_notes)
    if not days.request.week:
        notes.append(
            f"This {'is' if plan.weeks == 1 else 'starts with'} the feed's busiest week. Choose another with "
            "--week."
        )
    by_date = {date: day.timetable.trips for day in plan.days for date in day.dates}
    for date, trips in sorted(by_date.items()):
        after = by_date.get(date + datetime.timedelta(1))
        if after and (end := max(trip.end for trip in trips) - 1440) > after[0].start:
            notes.append(
                f"Each day's buses are counted alone, though {date:%A}'s run until {clock(end)} and the next "
                f"day's begin at {clock(after[0].start)}. Check that the fleet covers both."
            )
            break
    return notes


def _of_the_network(plan: Plan, days: DayStage) -> list[str]:
    largest = max(plan.days, key=lambda day: len(day.timetable.trips))
    notes = days.network_notes or [
        "A feed has no deadhead times. To give yours, copy places.csv and deadheads.csv from "
        f"days/{largest.name}/timetable to a folder, edit them, and name it as --network."
    ]
    if all(place.relief for day in plan.days for place in day.timetable.places.values()):
        notes = [*notes, "Crews may change over at every terminal. Name your relief points with --reliefs."]
    return notes


def _of_the_rules(plan: Plan, days: DayStage) -> list[str]:
    request, rules, notes = days.request, days.rules, []
    if request.rules == "standard":
        layover = f"{rules.min_layover} min of" if rules.min_layover else "no"
        notes.append(
            f"The standard rules apply: {clock(rules.normal)} paid a duty, at most "
            f"{clock(rules.max_worked)} worked, and {layover} recovery time between trips. "
            "`runcut rules vehicle-crew --out mine.yaml` "
            "writes them out, to edit and give as --rules."
        )
    if plan.roster and not plan.roster.instance.rules_name:
        roster: Any = plan.roster.instance.rules
        notes.append(
            f"The roster follows the standard rules, with {clock(roster.rest or 0)} of rest. "
            "`runcut rules rostering --out crews.yaml` writes them out, for --roster-rules."
        )
    if plan.roster and not request.crews and not getattr(plan.roster.instance.rules, "spare_share", 0):
        notes.append(
            "Crews start the week rested, and none is on leave or in reserve. Give a list, leave or last "
            "week's history with --crews."
        )
    return notes


def _of_stages(plan: Plan) -> list[str]:
    """Of the notes of one kind, that of the largest day stands for all."""
    stages = [(day.name, day.result) for day in sorted(plan.days, key=lambda day: -len(day.timetable.trips))]
    stages += [("the roster", plan.roster)] if plan.roster else []
    alike: dict[str, dict[str, str]] = {}
    for name, result in stages:
        for note in result.notes:
            if Note.kind_of(note) not in _IN_THE_SUMMARY:
                alike.setdefault(Note.kind_of(note) or note, {})[name] = note
    notes = []
    for by_stage in alike.values():
        name, note = next(iter(by_stage.items()))
        if Note.kind_of(note) == "no-time":
            notes.append(f"No time was left to improve {', '.join(by_stage)}. Give a longer --time-limit.")
            continue
        everywhere = list(by_stage.values()).count(note) >= len(plan.days)
        if isinstance(note, Note) and note.kind in _OWN_REMEDIES:
            note = f"{note.fact} {_OWN_REMEDIES[note.kind]}"
        if everywhere:
            notes.append(note)
        elif note.startswith(_WARNING):
            notes.append(f"{_WARNING}for {name}, {note.removeprefix(_WARNING)}")
        else:
            notes.append(f"For {name}: {note[0].lower()}{note[1:]}")
    return notes

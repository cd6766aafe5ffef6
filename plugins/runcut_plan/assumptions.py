"""What a plan took for granted, each with the way to replace it."""

from typing import Any

from runcut.messages import Note
from runcut.tables import clock
from runcut_plan.days import DayStage
from runcut_transit import Plan

_IN_THE_SUMMARY = ("unholdable", "hopeless", "overlapping-blocks", "too-few-crews", "forced-crews")
_DEPOT_REMEDY = "To set yours, use --depot LAT,LON, or for several --network."


def assumptions(plan: Plan, days: DayStage) -> list[str]:
    """The plan's notes: on its week, network and rules, and those of its stages."""
    of_week = [
        Note(note.fact, _DEPOT_REMEDY, kind=note.kind, weight=note.weight)
        if isinstance(note, Note) and note.kind == "assumed-depot"
        else note
        for note in days.week_notes
    ]
    return [*of_week, *_of_the_rules(plan, days), *_of_the_network(plan, days), *_of_stages(plan)]


def _of_the_network(plan: Plan, days: DayStage) -> list[str]:
    notes = list(days.network_notes)
    if all(place.relief for day in plan.days for place in day.timetable.places.values()):
        notes.append(
            Note(
                "Crews may change over at every terminal.",
                "Name your relief points with --reliefs.",
                weight=1,
            )
        )
    if plan.is_from_feed and not days.network_notes:
        remedy = "`runcut network FEED` writes tables for your own empty runs, depots and fleet."
        notes.append(Note("The fleet is of one type, and as large as needed.", remedy, weight=-1))
    return notes


def _of_the_rules(plan: Plan, days: DayStage) -> list[str]:
    request = days.request
    rules = days.rules
    notes: list[str] = []
    if request.start:
        notes.append(
            Note(
                "Rules, depot, network, week and crews are those of the start, unless given again.", weight=2
            )
        )
    elif days.rules_name in ("city", "standard"):
        fact = (
            f"The rules are those of `{days.rules_name}`: a duty is paid {clock(rules.normal)} at "
            "least, and works "
            f"{clock(rules.max_worked)} at most."
        )
        notes.append(
            Note(fact, "`runcut rules vehicle-crew --out mine.yaml` writes them out, for --rules.", weight=2)
        )
    if plan.roster and not request.crews:
        roster: Any = plan.roster.instance.rules
        spare = "" if roster.spare_share else " or in reserve"
        notes.append(
            Note(f"No crew is on leave{spare}.", "Give a list, leave or last week's history with --crews.")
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
    notes: list[str] = []
    for kind, by_stage in alike.items():
        name, first = next(iter(by_stage.items()))
        note = first if isinstance(first, Note) else Note(first)
        fact = note.fact
        remedy = note.remedy
        if kind == "no-time":
            fact = f"No time was left to improve {', '.join(by_stage)}."
            remedy = "Give a longer --time-limit."
        elif list(by_stage.values()).count(note) < len(plan.days) or name == "the roster":
            fact = f"For {name}: {fact[0].lower()}{fact[1:]}"
        notes.append(Note(fact, remedy, kind=note.kind, weight=note.weight))
    return notes

"""Changing the rules of a draft."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from runcut import InputError
from runcut.config import load_rules
from runcut_editor.model.days import DayDraft
from runcut_editor.model.draft import Draft
from runcut_plan import holidays
from runcut_rostering import Rostering
from runcut_vehicle_crew import CheckedDay, Rules, VehicleCrew

ROSTER = "roster."
FIXED = ("roster", "roster.days", "roster.week", "roster.holidays", "roster.cycle")
"""These settle what the draft is made of, so only a new plan can change them."""


def change_rules(draft: Draft, changes: Mapping[str, Any]) -> Draft:
    """Judge the same blocks, duties and roster under other rules.

    Args:
        draft: The draft.
        changes: New values by setting, as for `runcut plan --set`. Those of the roster begin with "roster.".
    """
    of_roster = {key.removeprefix(ROSTER): own for key, own in changes.items() if key.startswith(ROSTER)}
    of_days = {key: own for key, own in changes.items() if not key.startswith(ROSTER)}
    for key in (key for key in changes if ".".join(key.split(".")[:2]) in FIXED or key.startswith("search")):
        raise InputError(f"{key} cannot be changed in a plan that is made. Make a new one with it")
    if of_days:
        if draft.rules is None:
            raise InputError(f"there are no blocks or duties, so write {ROSTER}{next(iter(of_days))}")
        rules = load_rules(VehicleCrew(), draft.rules, of_days)
        days = {name: _under(draft, name, rules, "whole_tasks" in of_days) for name in draft.days}
        draft = replace(draft, rules=rules, days=days)
    if of_roster:
        if draft.roster is None or draft.roster.people is None:
            raise InputError("only a plan's roster can be given other rules here. Solve again with --set")
        roster = replace(draft.roster, rules=load_rules(Rostering(), draft.roster.rules, of_roster))
        roster.loaded(draft.duties)
        draft = replace(
            draft, roster=roster, roster_rules=load_rules(Rostering(), draft.roster_rules, of_roster)
        )
    return draft


def _under(draft: Draft, name: str, agreement: Rules, sets_whole_tasks: bool) -> DayDraft:
    day = draft.days[name]
    rules = agreement
    if draft.calendar:
        odd = holidays({own: list(each.dates) for own, each in draft.days.items()})
        rules, *others = (agreement.on(date, date in odd) for date in day.dates)
        if any(other != rules for other in others):
            raise InputError(f"by_day gives the dates of {name} different rules. Make a new plan with them")
    if not sets_whole_tasks:
        rules = rules.model_copy(update={"whole_tasks": day.checked.rulebook.rules.whole_tasks})
    instance, rulebook = day.reloaded(day.timetable, rules)
    return replace(day, instance=instance, checked=CheckedDay(rulebook, day.checked.stored))

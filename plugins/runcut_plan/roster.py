"""The plan's last stage: the days' duties as an input of `rostering`."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import mode
from typing import Any

import runcut
import runcut_vehicle_crew
from runcut import InputError, Tables
from runcut.config import is_method_key, load_method, load_rules
from runcut.io import fingerprint_files
from runcut.tables import parse_clock
from runcut_plan.days import DayStage
from runcut_plan.earlier import EarlierPlan
from runcut_plan.request import Request
from runcut_plan.week import Dates, dates_from, holidays
from runcut_rostering import DayDuty, Rostering, RosterInput, Rules, named_crews
from runcut_transit import ServiceDay

INPUT = "roster/input"
_CALENDAR = ("days", "week", "holidays")


class RosterStage:
    """The plan's roster. Making one refuses bad rules and crews at once, before the days are searched."""

    def __init__(self, request: Request, days: DayStage) -> None:
        self._request, self._monday, changes = request, days.monday, request.roster_changes
        if fixed := [key for key in changes if key.split(".")[0] in _CALENDAR]:
            raise InputError(f"roster.{fixed[0]} cannot be set, since a plan takes the feed's week", "--set")
        self.method = {key: value for key, value in changes.items() if is_method_key(key)}
        load_method(Rostering(), "best", self.method)
        self.rules_name, rules = _agreed(request, days.rules)
        self._rules = load_rules(Rostering(), rules, changes).model_copy(
            update=_calendar(days.monday, request.weeks, days.dates)
        )
        dated = self._rules.model_copy(update={"cycle": None, "rota_lines": (1, None)})
        self._named = (
            named_crews(request.crews, dated, days.monday, bool(request.start)) if request.crews else None
        )
        self.notes: list[str] = []
        if self._rules.cycle and (request.weeks > 1 or (self._named and self._named.have_history)):
            self._rules, why = (
                dated,
                "covers several weeks" if request.weeks > 1 else "follows the crews' history",
            )
            self.notes.append(
                f"The roster {why}, so it is dated: its lines keep the rules from day to day, and need not "
                "repeat."
            )
        elif request.crews:
            named_crews(request.crews, self._rules, days.monday, bool(request.start))
        self.files: dict[str, str] = {}
        """The input of the last `instance`, as a folder's files."""

    def instance(
        self, days: Sequence[ServiceDay], earlier: EarlierPlan | None
    ) -> tuple[runcut.Instance, Tables | None]:
        """These days' duties as an instance of `rostering`, and its start."""
        by_day = {day.name: _duties(day) for day in days}
        given = RosterInput([duty for own in by_day.values() for duty in own.values()], self._request.crews)
        rows: list[runcut.Row] = []
        if earlier:
            types = {date: by_day[day.name] for day in days for date in day.dates}
            named, dates = self._named, dates_from(self._monday, self._request.weeks)
            rows, wishes, pins = earlier.roster(
                [types.get(date, ()) for date in dates], named.crews if named and named.fixed else None
            )
            given = replace(
                given,
                wishes=[
                    wish for wish in wishes if not (named and named.has_plans(wish["crew"], wish["day"] - 1))
                ],
                pins=pins,
            )
        self.files = given.files()
        input = runcut.InMemory(given, str(self._request.out / INPUT), fingerprint_files(self.files))
        instance = runcut.load(Rostering(), input, rules=self._rules, date=self._monday)
        return replace(instance, rules_name=self.rules_name), {"roster": rows} if rows else None


def _agreed(request: Request, day_rules: runcut_vehicle_crew.Rules) -> tuple[str | None, Rules]:
    """The roster's rules, with their name. Unless they say otherwise, they measure a duty as the days do."""
    if request.roster_rules:
        return request.roster_rules, load_rules(Rostering(), request.roster_rules)
    matching = {"normal_day": day_rules.normal, "split_gap": day_rules.split_gap}
    named = day_rules.roster
    own = {"extends": named} if isinstance(named, str) else {"extends": "standard", **(named or {})}
    base, agreement = own["extends"], Path(request.rules)
    if isinstance(base, str) and agreement.is_file() and (beside := agreement.parent / base).is_file():
        own["extends"] = base = str(beside)
    try:
        rules = load_rules(Rostering(), own)
    except InputError as error:
        raise (error if error.file else InputError(f"roster: {error.cause}", agreement)) from None
    stated = own.keys() if base == "standard" else rules.model_fields_set
    name = base if isinstance(named, str) else request.rules if named else None
    return name, rules.model_copy(update={key: value for key, value in matching.items() if key not in stated})


def _duties(day: ServiceDay) -> dict[str, DayDuty]:
    tables, buses = day.result.tables, defaultdict[str, set[str]](set)
    types = {row["block"]: row.get("bus", "") for row in tables["blocks"]}
    for row in tables.get("pieces", ()):
        buses[row["duty"]].add(types.get(row["block"], ""))
    return {
        row["duty"]: DayDuty(
            row["duty"],
            day.name,
            parse_clock(row["sign_on"]),
            parse_clock(row["sign_off"]),
            row["worked"],
            row["unpaid_gap"],
            row.get("driving"),
            row.get("type", ""),
            row.get("depot", "") if len(day.timetable.depots) > 1 else "",
            " ".join(sorted(buses[row["duty"]] - {""})),
        )
        for row in (*tables["duties"], *tables.get("tripless_duties", ()))
        if row["sign_on"]
    }


def _calendar(monday: datetime.date, weeks: int, days: dict[str, Dates]) -> dict[str, Any]:
    """A holiday is kept out of `week`, so that crews of any shift may work it."""
    names, odd = {date: name for name, dates in days.items() for date in dates}, holidays(days)
    dates = dates_from(monday, weeks)
    usual = [mode([names.get(date) for date in dates[at::7] if date not in odd] or [None]) for at in range(7)]
    others = {date.isoformat(): names.get(date) for date in dates if names.get(date) != usual[date.weekday()]}
    return {"days": len(dates), "week": tuple(usual), "holidays": others}

"""The plan's last stage: the days' duties as an input of `rostering`."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from statistics import mode
from typing import Any

import runcut
import runcut_vehicle_crew
from runcut import InputError, Tables
from runcut.config import is_method_key, load_method, load_rules
from runcut.io import fingerprint_files
from runcut_plan.days import DayStage
from runcut_plan.earlier import EarlierPlan
from runcut_plan.stored import ROSTER_INPUT, StoredPlan
from runcut_plan.week import Dates, dates_from, holidays
from runcut_rostering import DayDuty, Rostering, RosterInput, Rules, named_crews
from runcut_vehicle_crew import CheckedDay

_CALENDAR = ("days", "week", "holidays")


class RosterStage:
    """The plan's roster. Making one refuses bad rules and crews at once, before the days are searched.

    Attributes:
        agreed: Its rules, before they are fitted to the plan's calendar.
        files: The input of the last `instance`, as a folder's files.
    """

    def __init__(self, days: DayStage, start: StoredPlan | None, has_own_rules: bool) -> None:
        self._days = days
        request = days.request
        changes = request.roster_changes
        if fixed := [key for key in changes if key.split(".")[0] in _CALENDAR]:
            raise InputError(f"roster.{fixed[0]} cannot be set, since a plan takes the feed's week", "--set")
        self.method = {key: value for key, value in changes.items() if is_method_key(key)}
        load_method(Rostering(), "best", self.method)
        inherits = (
            start and not request.roster_rules and (not has_own_rules or start.request.get("roster_rules"))
        )
        if start and inherits and (rules := start.roster_rules):
            self.rules_name = start.roster.record.get("rules") if start.roster else None
        else:
            self.rules_name, rules = _agreed(request.roster_rules, days.rules, days.rules_name)
        self.agreed: Rules = load_rules(Rostering(), rules, changes)
        self.notes: list[str] = []
        self.files: dict[str, str] = {}
        self._rules = self.agreed.model_copy(update=_calendar(days.monday, days.weeks, days.dates))
        if not self._rules.time_zone and (zone := days.input.time_zone()):
            self._in_zone(zone)
        dated = self._rules.model_copy(update={"cycle": None, "rota_lines": (1, None)})
        self._named = named_crews(request.crews, dated, days.monday, bool(start)) if request.crews else None
        if self._rules.cycle and (days.weeks > 1 or (self._named and self._named.have_history)):
            why = "covers several weeks" if days.weeks > 1 else "follows the crews' history"
            self.notes.append(
                f"The roster {why}, so it is dated: its lines keep the rules from day to day, and "
                "need not repeat."
            )
            self._rules = dated
        elif request.crews:
            named_crews(request.crews, self._rules, days.monday, bool(start))

    def instance(
        self, days: Mapping[str, CheckedDay], earlier: EarlierPlan | None
    ) -> tuple[runcut.Instance, Tables | None]:
        """These days' duties as an instance of `rostering`, and its start."""
        stage = self._days
        by_day = {name: day_duties(name, day) for name, day in days.items()}
        given = RosterInput([duty for own in by_day.values() for duty in own.values()], stage.request.crews)
        rows: list[runcut.Row] = []
        if earlier:
            named = self._named
            by_date = {date: by_day[name] for name in days for date in stage.dates[name]}
            duties = [by_date.get(date, {}).keys() for date in dates_from(stage.monday, stage.weeks)]
            rows, wishes, pins = earlier.roster(duties, named.crews if named and named.fixed else None)
            wishes = [
                wish for wish in wishes if not (named and named.has_plans(wish["crew"], wish["day"] - 1))
            ]
            given = replace(given, wishes=wishes, pins=pins)
        self.files = given.files()
        input = runcut.InMemory(given, str(stage.request.out / ROSTER_INPUT), fingerprint_files(self.files))
        instance = runcut.load(Rostering(), input, rules=self._rules, date=stage.monday)
        return replace(instance, rules_name=self.rules_name), {"roster": rows} if rows else None

    def _in_zone(self, zone: str) -> None:
        try:
            load_rules(Rostering(), {"time_zone": zone})
        except InputError:
            self.notes.append(
                f"The feed's time zone '{zone}' is not known, so the clocks are taken never to change. "
                "Give it with --set roster.time_zone=NAME."
            )
        else:
            self._rules = self._rules.model_copy(update={"time_zone": zone})


def day_duties(name: str, day: CheckedDay) -> dict[str, DayDuty]:
    """A service day's duties as a roster takes them, by name."""
    has_depots = len(day.rulebook.timetable.depots) > 1
    return {
        duty.name: DayDuty(
            duty=duty.name,
            day=name,
            start=duty.measures["sign_on"],
            end=duty.measures["sign_off"],
            worked=duty.measures["worked"],
            unpaid_gap=duty.measures["unpaid"],
            driving=min(duty.measures["driving"], duty.measures["worked"]),
            type=duty.type or "",
            depot=duty.depot if has_depots else "",
            buses=" ".join(sorted({piece.bus.kind.bus for piece in duty.pieces} - {""})),
            pay=tuple((item, round(minutes, 2)) for item, minutes in duty.pay._asdict().items()),
        )
        for duty in day.duties.values()
    }


def _agreed(
    own_name: str | None, day_rules: runcut_vehicle_crew.Rules, day_name: str | None
) -> tuple[str | None, Rules]:
    """The roster's rules, with their name. Unless they say otherwise, they measure a duty as the days do."""
    if own_name:
        return own_name, load_rules(Rostering(), own_name)
    named = day_rules.roster
    own = (
        {"extends": named}
        if isinstance(named, str)
        else {"extends": Rostering.default_rules, **(named or {})}
    )
    base = own["extends"]
    agreement = Path(day_name or "")
    if isinstance(base, str) and agreement.is_file() and (beside := agreement.parent / base).is_file():
        own["extends"] = base = str(beside)
    try:
        rules = load_rules(Rostering(), own)
    except InputError as error:
        raise (error if error.file else InputError(f"roster: {error.cause}", agreement)) from None
    matching = {"normal_day": day_rules.normal, "split_gap": day_rules.split_gap}
    unstated = {key: value for key, value in matching.items() if key not in rules.model_fields_set}
    return day_name if isinstance(named, dict) else base, rules.model_copy(update=unstated)


def _calendar(monday: datetime.date, weeks: int, days: dict[str, Dates]) -> dict[str, Any]:
    """A holiday is kept out of `week`, so that crews of any shift may work it."""
    names = {date: name for name, dates in days.items() for date in dates}
    odd = holidays(days)
    dates = dates_from(monday, weeks)
    usual = [mode([names.get(date) for date in dates[at::7] if date not in odd] or [None]) for at in range(7)]
    others = {date.isoformat(): names.get(date) for date in dates if names.get(date) != usual[date.weekday()]}
    return {"days": len(dates), "week": tuple(usual), "holidays": others}

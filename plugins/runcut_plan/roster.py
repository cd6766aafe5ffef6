"""The plan's last stage: the days' duties as an input of `rostering`."""

import datetime
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import runcut
import runcut_vehicle_crew
from runcut import InputError
from runcut.config import is_method_key, load_method, load_rules
from runcut.io import fingerprint_files
from runcut.tables import parse_clock
from runcut_plan.request import Request
from runcut_plan.week import Dates, dates_from, holidays
from runcut_rostering import DayDuty, Rostering, RosterInput, check_crews
from runcut_transit import ServiceDay

INPUT = "roster/input"
_CALENDAR = ("days", "week", "holidays")


class RosterStage:
    """The week's roster. Making one refuses bad rules and crews at once, before the days are searched."""

    def __init__(
        self,
        request: Request,
        day_rules: runcut_vehicle_crew.Rules,
        monday: datetime.date,
        days: dict[str, Dates],
    ) -> None:
        self._request, self._monday, changes = request, monday, request.roster_changes
        if fixed := [key for key in changes if key.split(".")[0] in _CALENDAR]:
            raise InputError(f"roster.{fixed[0]} cannot be set, since a plan takes the feed's week", "--set")
        self.method = {key: value for key, value in changes.items() if is_method_key(key)}
        load_method(Rostering(), "best", self.method)
        matching = {"extends": "standard", "normal_day": day_rules.normal, "split_gap": day_rules.split_gap}
        rules = load_rules(Rostering(), request.roster_rules or matching, changes)
        self._rules = rules.model_copy(update=_calendar(monday, days))
        self.files: dict[str, str] = {}
        """The input of the last `instance`, as a folder's files."""
        if request.crews:
            check_crews(request.crews, self._rules, monday)

    def instance(self, days: Iterable[ServiceDay]) -> runcut.Instance:
        """These days' duties as an instance of `rostering`."""
        duties = [
            DayDuty(
                name,
                day.name,
                parse_clock(row["sign_on"]),
                parse_clock(row["sign_off"]),
                row["worked"],
                row["unpaid_gap"],
            )
            for day in days
            for name, row in {
                row["duty"]: row for row in day.result.tables["duties"] if row["sign_on"]
            }.items()
        ]
        given = RosterInput(duties, self._request.crews)
        self.files = given.files()
        input = runcut.InMemory(given, str(self._request.out / INPUT), fingerprint_files(self.files))
        instance = runcut.load(Rostering(), input, rules=self._rules, date=self._monday)
        return replace(instance, rules_name=self._request.roster_rules)


def _calendar(monday: datetime.date, days: dict[str, Dates]) -> dict[str, Any]:
    """A holiday is kept out of `week`, so that crews of any shift may work it."""
    names = {date: name for name, dates in days.items() for date in dates}
    odd = holidays(days)
    return {
        "days": 7,
        "week": tuple(None if date in odd else names.get(date) for date in dates_from(monday)),
        "holidays": {date.isoformat(): name for date, name in odd.items()},
    }

"""The plan's first stage: each service day as an instance of `vehicle-crew`."""

import datetime
import time
from dataclasses import replace
from typing import Any

import runcut
from runcut.config import is_method_key, load_method, load_rules
from runcut.io import fingerprint, further_files
from runcut.messages import Note
from runcut_plan.request import Request
from runcut_plan.stored import StoredPlan
from runcut_plan.week import dates_from, service_days, split_by_rules
from runcut_transit import ASSUMED_DEPOT, Timetable
from runcut_transit.readers import Days, monday_of
from runcut_vehicle_crew import Rules, VehicleCrew, Vehicles

_DEPARTURE_MINUTES = 60  # of pay, which a change to an earlier plan must save


class DayStage:
    """The week's service days. Making one reads the input and refuses bad options. Dicts go by day's name.

    Args:
        asked: The options as the planner gave them.
        request: The same, with those that they leave open taken from the start.
        start: The earlier plan, if there is one.
    """

    def __init__(self, asked: Request, request: Request, start: StoredPlan | None) -> None:
        changes = request.day_changes
        self.rules: Rules = load_rules(
            VehicleCrew(), request.rules or (start.rules if start else None), changes
        )
        self.rules_name = request.rules or (
            start.request.get("rules") if start else VehicleCrew.default_rules
        )
        self.method = {key: value for key, value in changes.items() if is_method_key(key)}
        load_method(VehicleCrew(), "best", self.method)
        began = time.monotonic()
        self.input = Days.of(request.feed, request.selection)
        self.week_notes: list[str] = []
        self.weeks = request.weeks or 1
        self.monday = self._first_monday(request.date, is_inherited=asked.week is None)
        self.request = request.model_copy(
            update={"week": str(self.monday), "weeks": self.weeks, "rules": self.rules_name}
        )
        searched = self.rules
        if start and not searched.departure and "departure" not in changes:
            searched = searched.model_copy(update={"departure": _DEPARTURE_MINUTES * searched.paid})
        by_trips = service_days(self.input, self.monday, self.weeks, self.week_notes)
        by_rules = split_by_rules(by_trips, searched, self.weeks)
        self.dates = {name: dates for name, (dates, _) in by_rules.items()}
        self._rules = {name: rules for name, (_, rules) in by_rules.items()}
        self._notes: dict[str, list[str]] = {name: [] for name in self.dates}
        first_dates = {dates[0]: self._notes[name] for name, dates in self.dates.items()}
        timetables = self.input.timetables(first_dates, self.week_notes)
        self.timetables = dict(zip(self.dates, timetables, strict=True))
        self.network_notes = self.input.network_notes()
        self.reading_seconds = time.monotonic() - began
        self._digest = fingerprint(self.input.path, further_files(self.input.path, self.input.files))

    def instance(self, name: str) -> runcut.Instance:
        """The day as an instance of `vehicle-crew`."""
        instance = self._load(VehicleCrew(), name, self.timetables[name], self._rules[name])
        return replace(instance, rules_name=self.rules_name)

    def fleet_instance(self, name: str) -> runcut.Instance:
        """The day as an instance of `vehicles` whose cost is its number of buses."""
        day = self.timetables[name]
        alike = tuple(replace(kind, cost=None, km_cost=0) for kind in day.fleet)
        rules = self._rules[name].counting_buses().model_copy(update={"trip_shift_cost": 0, "late_price": 0})
        return self._load(Vehicles(), name, replace(day, fleet=alike), rules)

    def _first_monday(self, date: datetime.date | None, is_inherited: bool) -> datetime.date:
        if date is None:
            return self.input.usual_monday(self.week_notes)
        monday = monday_of(date)
        if is_inherited and not any(map(self.input.running, dates_from(monday, self.weeks))):
            self.week_notes.append(Note(f"Nothing runs in the start's week of {monday}.", weight=1))
            return self.input.usual_monday(self.week_notes)
        return monday

    def _depot_option(self, timetable: Timetable) -> str | None:
        """With this, the feed and a date give the day's timetable again, for checking a workbook."""
        depot = timetable.places[timetable.depot]
        if self.request.depot or timetable.other_depots or self.input.names_depots:
            return self.request.depot
        if depot.name != ASSUMED_DEPOT:
            return depot.id
        return None if depot.lat is None else f"{depot.lat},{depot.lon}"

    def _load(
        self, problem: runcut.Problem[Any], name: str, timetable: Timetable, rules: Rules
    ) -> runcut.Instance:
        day = runcut.InMemory(timetable, str(self.request.feed), self._digest, self._notes[name])
        options = self.request.model_dump(include={"routes", "without_trips"}, exclude_none=True)
        options |= {"depot": depot} if (depot := self._depot_option(timetable)) else {}
        return runcut.load(problem, day, rules=rules, date=self.dates[name][0], options=options)

"""The plan's first stage: each service day as an instance of `vehicle-crew`."""

import time
from dataclasses import replace
from itertools import pairwise
from typing import Any

import runcut
from runcut import InputError
from runcut.config import is_method_key, load_method, load_rules
from runcut.io import fingerprint, further_files
from runcut_plan.request import Request
from runcut_plan.week import monday_of, service_days
from runcut_transit import ServiceDay, Timetable, kilometres
from runcut_transit.exports import named_routes, timetable_files
from runcut_transit.readers import FeedDays, listed
from runcut_vehicle_crew import Rules, VehicleCrew, Vehicles

_FARTHEST_DEPOT_KM = 200
_DEPARTURE_MINUTES = 60  # of pay, which a change to an earlier plan must save


class DayStage:
    """The week's service days. Making one reads the feed and refuses bad options. Dicts go by day's name."""

    def __init__(self, request: Request) -> None:
        self.request, changes = request, request.day_changes
        self.rules: Rules = load_rules(VehicleCrew(), request.rules, changes)
        if request.start and not self.rules.departure and "departure" not in changes:
            self.rules = self.rules.model_copy(update={"departure": _DEPARTURE_MINUTES * self.rules.paid})
        self.method = {key: value for key, value in changes.items() if is_method_key(key)}
        load_method(VehicleCrew(), "best", self.method)
        asked, began = request.date, time.monotonic()
        self._days = FeedDays(
            request.feed,
            routes=named_routes(request.routes),
            network=request.network,
            depot=request.depot,
            reliefs=request.relief_points,
            without_trips=listed(request.without_trips),
        )
        self.path, self.feed = self._days.path, self._days.feed
        self.week_notes: list[str] = []
        self.monday = monday_of(asked) if asked else self.feed.busiest(monday_of, self.week_notes)
        self.dates = service_days(self._days, self.monday, request.weeks, self.week_notes)
        self.notes: dict[str, list[str]] = {name: [] for name in self.dates}
        self.timetables = {
            name: self._days.timetable(dates[0], self.notes[name]) for name, dates in self.dates.items()
        }
        self.network_notes = self._days.network_notes()
        self.reading_seconds = time.monotonic() - began
        if request.depot:
            _require_near(max(self.timetables.values(), key=lambda day: len(day.places)))
        self._digest = fingerprint(self.path, further_files(self.path, self._days.files))

    def instance(self, name: str) -> runcut.Instance:
        """The day as an instance of `vehicle-crew`."""
        return replace(
            self._load(VehicleCrew(), name, self.timetables[name], self.rules), rules_name=self.request.rules
        )

    def fleet_instance(self, name: str) -> runcut.Instance:
        """The day as an instance of `vehicles` whose cost is its number of buses."""
        day = self.timetables[name]
        alike = tuple(replace(kind, cost=None, km_cost=0) for kind in day.fleet)
        return self._load(Vehicles(), name, replace(day, fleet=alike), self.rules.counting_buses())

    def files(self, day: ServiceDay) -> dict[str, str]:
        """The day as a timetable folder, with every deadhead that was given or that its solution rests on."""
        tables = day.result.tables
        moves = {(row["from"], row["to"]) for row in tables["events"] if not row["trip"]}
        for table, chain in (("blocks", "block"), ("duties", "duty"), ("pieces", "duty")):
            moves |= {
                (a["to"], b["from"]) for a, b in pairwise(tables.get(table, ())) if a[chain] == b[chain]
            }
        return timetable_files(day.timetable, sorted({*moves, *self._days.known_moves(day.timetable)}))

    def _load(
        self, problem: runcut.Problem[Any], name: str, timetable: Timetable, rules: Rules
    ) -> runcut.Instance:
        day = runcut.InMemory(timetable, str(self.request.feed), self._digest, self.notes[name])
        options = self.request.model_dump(include={"routes", "without_trips"}, exclude_none=True)
        return runcut.load(problem, day, rules=rules, date=self.dates[name][0], options=options)


def _require_near(timetable: Timetable) -> None:
    """Catches swapped coordinates and a lost minus sign."""
    depot = timetable.places[timetable.depot]
    others = [p for p in timetable.places.values() if p is not depot and p.lat is not None]
    if others and (nearest := kilometres([depot, *others])[0, 1:].min()) > _FARTHEST_DEPOT_KM:
        raise InputError(
            f"the depot is {nearest:,.0f} km from the nearest terminal. Check the signs, and give the "
            f"latitude first: {others[0].name} is at {others[0].lat},{others[0].lon}",
            "--depot",
        )

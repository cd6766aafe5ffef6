"""The stages of a plan: read the week, schedule each service day, roster the crews, write."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

import runcut
from runcut.messages import Note, by_weight
from runcut.tables import other_encoding
from runcut_plan import workload
from runcut_plan.assumptions import assumptions
from runcut_plan.budget import Pace, Work
from runcut_plan.checking import judged_fleet
from runcut_plan.days import DayStage
from runcut_plan.earlier import EarlierPlan
from runcut_plan.folder import PlanFolder
from runcut_plan.request import Request
from runcut_plan.roster import RosterStage
from runcut_plan.stored import RECORD, StoredPlan
from runcut_plan.summary import outcome
from runcut_plan.week import dates_from
from runcut_transit import Plan, ServiceDay
from runcut_vehicle_crew import CheckedDay, judged_day

_AFTER_THE_DAYS = 0.15
"""The weight of the fleet's bound and the roster, where all the days together weigh 1."""
_LEAST_SIZE = 0.25  # of the largest day, since any search takes time to start
_FLEET_SHARE = 0.25


def make_plan(asked: Request, pace: Pace) -> tuple[Plan, Path]:
    """Make a plan and write it.

    After Ctrl-C it holds the days that were searched, and `pace` says so.

    Returns:
        The plan and its folder.
    """
    folder = PlanFolder(asked.out, asked.feed)
    start = StoredPlan(asked.start) if asked.start else None
    request = asked.or_else(start.request, start.folder / RECORD) if start else asked
    with other_encoding(request.encoding):
        return _Planner(asked, request, start, folder, pace).run()


class _Planner:
    def __init__(
        self, asked: Request, request: Request, start: StoredPlan | None, folder: PlanFolder, pace: Pace
    ) -> None:
        self._folder = folder
        self._pace = pace
        self._earlier = EarlierPlan(start) if start else None
        self._days = days = DayStage(asked, request, start)
        folder.claim(days.dates)
        self._roster = RosterStage(days, start, has_own_rules=bool(asked.rules))
        self._instances = {name: days.instance(name) for name in days.dates}
        self._starts = {
            name: self._earlier.day(name, day) if self._earlier else None
            for name, day in days.timetables.items()
        }
        self._plan = Plan(days.input.path, days.monday, [], ends=days.input.ends, weeks=days.weeks)
        self._plan.is_from_feed = days.input.is_feed
        self._plan.folders = request.folders

    def run(self) -> tuple[Plan, Path]:
        days = self._days
        pace = self._pace
        plan = self._plan
        timetables = days.timetables.values()
        writing = workload.writing(timetables)
        rostering = workload.rostering(days.weeks * sum(len(day.trips) for day in timetables))
        pace.held_back = days.reading_seconds * workload.feed_passes(timetables) * plan.is_from_feed
        pace.reserve.time_sample({"trips": [asdict(trip) for day in timetables for trip in day.trips[:1000]]})
        no_roster = ""
        with pace.running():
            judged = self._schedule(rostering + writing)
            calendar = dates_from(days.monday, days.weeks)
            plan.fleet, plan.fleet_violations = judged_fleet(judged, days.dates, calendar)
            if not pace.interrupted:
                self._bound_fleet(rostering + writing)
            if not pace.interrupted:
                no_roster = self._make_roster(judged, Work(rostering, writing))
            pace.announce("writing")
            missing = [name for name in days.dates if name not in judged]
            plan.summary = outcome(plan, days.request, missing, no_roster)
            notes = assumptions(plan, days) + self._roster.notes + pace.overrun_notes(writing)
            if self._earlier:
                plan.summary += self._earlier.changes(plan)
                notes += self._earlier.notes
            plan.notes = by_weight(notes)
            record = {
                "request": days.request.record(),
                "rules": days.rules.model_dump(mode="json", by_alias=True),
                "roster_rules": self._roster.agreed.model_dump(mode="json", by_alias=True),
            }
            return plan, self._folder.write(plan, record, finished=bool(plan.roster) and not pace.interrupted)

    def _schedule(self, reserve: float) -> dict[str, CheckedDay]:
        """A day gets time by its trips, and more if it runs on many dates, since each of them gains.

        The smallest day goes first, so that what it spares goes to larger ones.
        """
        days = self._days
        trips = {name: len(day.trips) for name, day in days.timetables.items()}
        worth = {name: count * math.sqrt(len(days.dates[name])) for name, count in trips.items()}
        sizes = {name: max(own, _LEAST_SIZE * max(worth.values())) for name, own in worth.items()}
        reserve += sum(workload.solving(count) + workload.keeping(count) for count in trips.values())
        waiting = (1 + _AFTER_THE_DAYS) * sum(sizes.values())
        judged = {}
        for number, name in enumerate(sorted(sizes, key=sizes.__getitem__), 1):
            self._pace.announce(f"buses and duties, {name} ({number} of {len(sizes)})")
            own = workload.solving(trips[name])
            result = self._solve_day(
                name, sizes[name] / waiting, Work(own, reserve - own, workload.checking(trips[name]))
            )
            day = ServiceDay(name, days.dates[name], days.timetables[name], result)
            self._plan.days = sorted([*self._plan.days, day], key=lambda day: day.dates)
            self._folder.keep_day(day)
            judged[name] = judged_day(result.instance.data, result.stored_tables)
            waiting -= sizes[name]
            reserve -= own + workload.keeping(trips[name])
            if self._pace.interrupted:
                break
        return {day.name: judged[day.name] for day in self._plan.days}

    def _solve_day(self, name: str, share: float, work: Work) -> runcut.Result:
        """A day that ends illegal searches on, since the later stages' polish is worth less."""
        pace = self._pace
        result = pace.solve(self._instances[name], self._days.method, share, work, self._starts[name])
        is_hopeless = any(Note.kind_of(note) == "hopeless" for note in result.notes)
        if result.legal or is_hopeless or pace.interrupted or self._starts[name] or not pace.budget.seconds:
            return result
        if pace.spare(work.own + work.later) <= 0:
            return result
        again = pace.solve(self._instances[name], self._days.method, min(share, 0.5), work, result.tables)
        return min(again, result, key=lambda own: len(own.violations))

    def _make_roster(self, days: Mapping[str, CheckedDay], work: Work) -> str:
        """Returns the reason if the duties cannot be rostered, which must not lose the days' work."""
        self._pace.announce("roster")
        try:
            instance, start = self._roster.instance(days, self._earlier)
        except runcut.InputError as error:
            return error.cause
        self._plan.roster = self._pace.solve(instance, self._roster.method, 1, work, start)
        self._folder.keep_roster(self._plan.roster, self._roster.files)
        return ""

    def _bound_fleet(self, reserve: float) -> None:
        """No week needs fewer buses than one of its days does, whatever the duties and the costs."""
        pace = self._pace
        peak = max(self._plan.days, key=lambda day: day.result.metrics["vehicles"])
        work = Work(workload.solving(len(peak.timetable.trips)), reserve)
        if pace.spare(reserve) * _FLEET_SHARE > pace.reserve.seconds(work.own):
            pace.announce("the fewest buses")
            fewest = pace.solve(self._days.fleet_instance(peak.name), {}, _FLEET_SHARE, work)
            if fewest.bound and not fewest.bound_covers[1]:
                self._plan.fleet_bound = math.ceil(fewest.bound - 1e-6)

"""The stages of a plan: read the week, schedule each service day, roster the crews, write."""

import math
from dataclasses import asdict
from pathlib import Path

import runcut
from runcut_plan import workload
from runcut_plan.assumptions import assumptions
from runcut_plan.budget import Pace, Work
from runcut_plan.clocks import shortened_rests
from runcut_plan.days import DayStage
from runcut_plan.earlier import EarlierPlan
from runcut_plan.folder import PlanFolder
from runcut_plan.request import Request
from runcut_plan.roster import RosterStage
from runcut_plan.summary import outcome
from runcut_transit import Plan, ServiceDay

_AFTER_THE_DAYS = 0.18
"""The weight of the fleet's bound and the roster, where all the days together weigh 1."""
_LEAST_SIZE = 0.25  # of the largest day, since any search takes time to start
_FLEET_SHARE = 0.25


def make_plan(request: Request, pace: Pace) -> tuple[Plan, Path]:
    """Make a plan and write it. Returns it with its folder.

    After Ctrl-C it holds the days that were searched, and `pace` says so.
    """
    folder = PlanFolder(request.out, request.feed)
    earlier = EarlierPlan(request.start) if request.start else None
    days = DayStage(request)
    folder.claim(days.dates)
    roster = RosterStage(request, days)
    instances = {
        name: (days.instance(name), earlier.day(name, day) if earlier else None)
        for name, day in days.timetables.items()
    }
    plan = Plan(days.path, days.monday, [], ends=days.feed.ends_read, weeks=request.weeks)
    no_roster, writing = "", workload.writing(days.timetables.values())
    pace.held_back = days.reading_seconds * workload.feed_passes(days.timetables.values())
    pace.reserve.time_sample(
        {"trips": [asdict(trip) for day in days.timetables.values() for trip in day.trips[:1000]]}
    )
    rostering = workload.rostering(request.weeks * sum(len(day.trips) for day in days.timetables.values()))
    with pace.running():
        _schedule(plan, days, instances, pace, folder, rostering + writing)
        if not pace.interrupted:
            _bound_fleet(plan, days, pace, rostering + writing)
        if not pace.interrupted:
            no_roster = _roster(plan, roster, earlier, pace, folder, Work(rostering, writing))
        pace.announce("writing")
        plan.summary = outcome(plan, days, no_roster) + shortened_rests(plan, days.feed.time_zone())
        plan.summary += earlier.changes(plan) if earlier else []
        plan.notes = assumptions(plan, days) + roster.notes + pace.overrun_notes(writing)
        return plan, folder.write(plan, finished=bool(plan.roster) and not pace.interrupted)


def _schedule(
    plan: Plan,
    days: DayStage,
    instances: dict[str, tuple[runcut.Instance, runcut.Tables | None]],
    pace: Pace,
    folder: PlanFolder,
    reserve: float,
) -> None:
    """The smallest day goes first, so that what it spares goes to larger ones."""
    trips = {name: len(day.trips) for name, day in days.timetables.items()}
    sizes = {name: max(count, _LEAST_SIZE * max(trips.values())) for name, count in trips.items()}
    reserve += sum(workload.solving(count) + workload.keeping(count) for count in trips.values())
    waiting, later = sum(sizes.values()), _AFTER_THE_DAYS * sum(sizes.values())
    for number, name in enumerate(sorted(sizes, key=sizes.__getitem__), 1):
        pace.announce(f"buses and duties, {name} ({number} of {len(sizes)})")
        share = sizes[name] / (waiting + later)
        own = workload.solving(trips[name])
        work = Work(own, reserve - own, workload.checking(trips[name]))
        instance, start = instances[name]
        result = pace.solve(instance, days.method, share, work, start)
        day = ServiceDay(name, days.dates[name], days.timetables[name], result)
        plan.days = sorted([*plan.days, day], key=lambda day: day.dates)
        folder.keep_day(day, days.files(day))
        waiting -= sizes[name]
        reserve -= own + workload.keeping(trips[name])
        if pace.interrupted:
            return


def _roster(
    plan: Plan, stage: RosterStage, earlier: EarlierPlan | None, pace: Pace, folder: PlanFolder, work: Work
) -> str:
    """Returns the reason if the duties cannot be rostered, which must not lose the days' work."""
    pace.announce("roster")
    try:
        instance, start = stage.instance(plan.days, earlier)
    except runcut.InputError as error:
        return error.cause
    plan.roster = pace.solve(instance, stage.method, 1, work, start)
    folder.keep_roster(plan.roster, stage.files)
    return ""


def _bound_fleet(plan: Plan, days: DayStage, pace: Pace, reserve: float) -> None:
    """No week needs fewer buses than one of its days does, whatever the duties and the costs."""
    peak = max(plan.days, key=lambda day: day.result.metrics["vehicles"])
    work = Work(workload.solving(len(peak.timetable.trips)), reserve)
    if pace.spare(reserve) * _FLEET_SHARE > pace.reserve.seconds(work.own):
        pace.announce("the fewest buses")
        bound = pace.solve(days.fleet_instance(peak.name), {}, _FLEET_SHARE, work).bound
        plan.fleet_bound = math.ceil(bound - 1e-6) if bound else None

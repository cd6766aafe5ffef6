"""The outcome in a planner's words."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from runcut import Result
from runcut.messages import Note, counted, some
from runcut.tables import clock
from runcut_plan.obstacles import obstacles
from runcut_plan.request import Request
from runcut_plan.week import dates_from, holidays
from runcut_transit import Plan, ServiceDay
from runcut_vehicle_crew import Rules

_PLURALS = {"bus": "buses", "duty": "duties"}


def outcome(plan: Plan, request: Request, missing: Sequence[str] = (), no_roster: str = "") -> list[str]:
    """A paragraph for each item.

    Args:
        plan: The plan.
        request: What was asked for.
        missing: The service days that have no schedule.
        no_roster: Why the duties could not be rostered, if so.
    """
    rules: Any = max(plan.days, key=lambda day: len(day.timetable.trips)).result.instance.rules
    lines = [_headline(plan, missing, no_roster), *obstacles(plan, rules)]
    lines += [*map(_day, plan.days), *([] if missing else _odd_dates(plan))]
    if plan.roster:
        lines += [_roster(plan.roster), *_forced(plan.roster), *_shortcomings(plan, rules)]
    return lines + _bounds(plan) + _comparison(plan, some_routes=bool(request.routes))


def closing_lines(plan: Plan, out: Path, interrupted: bool) -> list[str]:
    """What the command prints at its end. The report also has the notes that matter least."""
    shown = [note for note in plan.notes if getattr(note, "weight", 0) >= 0]
    notes = [f"  - {note}" for note in shown]
    if others := len(plan.notes) - len(shown):
        notes.append(f"  The report has {counted(others, 'lesser note')}.")
    wrote = "Interrupted. Wrote what there is" if interrupted else "Wrote the plan"
    return [
        *plan.summary,
        "",
        "Assumptions and advice",
        *notes,
        "",
        f"{wrote} to {out}. Open {out / 'report.html'}",
    ]


def _count(number: float, noun: str) -> str:
    return counted(number, noun, _PLURALS.get(noun, ""))


def _headline(plan: Plan, missing: Sequence[str], no_roster: str) -> str:
    week = f"The {'week of' if plan.weeks == 1 else f'plan for {plan.weeks} weeks from'} Monday {plan.monday}"
    if no_roster:
        return f"{week} is NOT COMPLETE. It has no roster, because {no_roster}."
    if plan.roster is None:
        lacking = [f"no schedule for {name}" for name in missing]
        return f"{week} is NOT COMPLETE. It was interrupted, and has {', '.join([*lacking, 'no roster'])}."
    duties, paid = (
        sum(d.result.metrics[key] * len(d.dates) for d in plan.days) for key in ("duties", "paid")
    )
    needs = (
        f"{_count(plan.buses, 'bus')} and {_count(plan.roster.metrics['crews'], 'crew')} for "
        f"{_count(duties, 'duty')} and {_count(paid / 60, 'paid hour')}"
    )
    return (
        f"{week} takes {needs}. It keeps every rule."
        if plan.legal
        else f"{week} is NOT LEGAL. It has {needs}."
    )


def _day(day: ServiceDay) -> str:
    metrics = day.result.metrics
    return (
        f"{day.name} ({counted(len(day.dates), 'day')}): {counted(len(day.timetable.trips), 'trip')}, "
        f"{_count(metrics['vehicles'], 'bus')}, {_count(metrics['duties'], 'duty')} "
        f"({metrics['split_duties']:,.0f} split), {_count(metrics['paid'] / 60, 'paid hour')}."
    )


def _odd_dates(plan: Plan) -> list[str]:
    by_day = {day.name: day.dates for day in plan.days}
    lines = [
        f"{date:%A} {date} runs a weekend's trips, and is taken for a holiday." for date in holidays(by_day)
    ]
    served = {date for dates in by_day.values() for date in dates}
    form = "%A" if plan.weeks == 1 else "%A %Y-%m-%d"
    if idle := [f"{date:{form}}" for date in dates_from(plan.monday, plan.weeks) if date not in served]:
        lines.append(f"There is no service on {some(idle, 6)}.")
    return lines


def _roster(roster: Result) -> str:
    metrics = roster.metrics
    rules: Any = roster.instance.rules
    over = _count(metrics["overtime"] / 60, "hour")
    under = metrics["idle"] / 60
    depots = Counter({row["crew"]: row.get("depot") for row in roster.tables["roster"]}.values())
    where = ", ".join(f"{count:,} at {depot}" for depot, count in sorted(depots.items()) if depot)
    normal = (
        f"{clock(rules.normal_week)} a week" if rules.normal_week else f"{clock(rules.normal_day)} a duty"
    )
    return (
        f"Roster: {_count(metrics['crews'], 'crew')}{where and f' ({where})'}. Against {normal}, their "
        f"weeks add up to {over} over and {under:,.0f} under."
    )


def _forced(roster: Result) -> list[str]:
    return [note for note in roster.notes if Note.kind_of(note) == "forced-crews"]


def _shortcomings(plan: Plan, rules: Rules) -> list[str]:
    """What rules allow that say nothing of it, and that few depots could run."""
    driverless, travel = (
        sum(day.result.metrics.get(key, 0) * len(day.dates) for day in plan.days) / 60
        for key in ("driverless", "unpaid_travel")
    )
    long_weeks = plan.roster.metrics["six_day_weeks"] if plan.roster else 0
    facts = [f"buses stand with no driver for {_count(driverless, 'hour')}"] * (rules.unattended is None)
    facts += [f"crews travel unpaid for {_count(travel, 'hour')}"] * (not rules.paid_travel)
    facts += [
        f"{_count(long_weeks, 'week')} of the roster {'has' if long_weeks == 1 else 'have'} six working days "
        "or more"
    ] * bool(facts or long_weeks)
    if not facts or (rules.unattended is not None and rules.paid_travel):
        return []
    listed = " and ".join(filter(None, [", ".join(facts[:-1]), facts[-1]]))
    return [
        f"Under these rules, {listed}. The default rules keep buses attended, pay travel, and give five-day "
        "weeks."
    ]


def _bounds(plan: Plan) -> list[str]:
    facts = []
    if plan.fleet_bound:
        facts.append(f"No plan can do with {_fewer(plan.fleet_bound, plan.buses, 'bus')}.")
    if plan.roster and plan.roster.legal:
        fewer = _fewer(plan.roster.metrics["crews_bound"], plan.roster.metrics["crews"], "crew")
        facts.append(f"No roster of these duties can do with {fewer}.")
    if plan.roster and all(day.result.gap is not None for day in plan.days):
        cost = sum((day.result.cost or 0) * len(day.dates) for day in plan.days)
        bound = sum((day.result.bound or 0) * len(day.dates) for day in plan.days)
        left_out = next(filter(None, (day.result.bound_covers[1] for day in plan.days)), "")
        caveat = f", leaving aside {left_out}" if left_out else ""
        least = "less" if bound >= cost else f"under {bound:,.0f}, which is {1 - bound / cost:.1%} less"
        facts.append(f"Buses and duties cost {cost:,.0f}. None cost {least}{caveat}.")
    return [f"Proved, under the assumptions: {facts[0][0].lower()}{' '.join(facts)[1:]}"] if facts else []


def _fewer(bound: float, found: float, noun: str) -> str:
    return (
        f"fewer {_PLURALS.get(noun, noun + 's')}" if bound >= found else f"fewer than {_count(bound, noun)}"
    )


def _comparison(plan: Plan, some_routes: bool) -> list[str]:
    """The feed's fleet is its most blocks out at once, since one bus may work two."""
    if not any(day.timetable.blocks() for day in plan.days):
        return []
    if some_routes:
        return []  # The feed's blocks may also serve routes that are left out.
    fair = []
    unfair = []
    for day in plan.days:
        timetable = day.timetable
        trips = len(day.timetable.trips)
        covered = sum(map(len, timetable.blocks()))
        if clashes := timetable.overlaps():
            a, b = clashes[0]
            unfair.append(
                f"{day.name}, where the feed's block {a.block} runs trips {a.id} and {b.id} at once"
            )
        elif not covered or not day.result.legal:
            unfair.append(
                f"{day.name}, which " + ("is not legal" if covered else "has no blocks in the feed")
            )
        else:
            share = "all trips" if covered == trips else f"only {covered:,} of the {trips:,} trips"
            ours = day.result.metrics["vehicles"]
            fair.append(f"{day.name} {timetable.most_blocks_out():,} for {share}, against {ours:,.0f} here")
    lines = [f"There is no comparison for {'; nor for '.join(unfair)}."] if unfair else []
    if fair:
        caveat = "The operator may keep rules and depots that this plan does not know."
        lines.insert(0, f"The feed's own fleet, as its most blocks out at once: {'; '.join(fair)}. {caveat}")
    return lines

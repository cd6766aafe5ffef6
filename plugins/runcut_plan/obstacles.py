"""What makes a plan illegal, and what to do about it."""

from collections import Counter

from runcut import Result
from runcut.messages import Note, counted, some
from runcut.tables import clock
from runcut_transit import Plan
from runcut_vehicle_crew import LongTrips, Rules, distant_trips, overlong_trips


def obstacles(plan: Plan, rules: Rules) -> list[str]:
    """A paragraph for each reason why the plan is illegal, with its remedy."""
    impossible = overlong_trips([day.timetable for day in plan.days], rules)
    distant = distant_trips([(day.timetable, day.result.violations) for day in plan.days], rules)
    lines = ([_too_long(impossible)] if impossible else []) + ([_too_far(distant)] if distant else [])
    illegal = [day for day in plan.days if not day.result.legal]
    if lines and illegal:
        broken = sorted({violation.rule for day in illegal for violation in day.result.violations})
        lines.append(
            f"Broken on {', '.join(day.name for day in illegal)}: {', '.join(broken)}. The report lists how."
            + ("" if impossible else " A longer --time-limit may mend some.")
        )
    else:
        lines += [f"{day.name} {_broken(day.result)} {_advice(day.result)}" for day in illegal]
    if plan.roster and not plan.roster.legal:
        short = [note for note in plan.roster.notes if Note.kind_of(note) == "too-few-crews"]
        advice = (
            f"{short[0]} Add crews to --crews." if short else "Ease the rule with --set roster.KEY=VALUE."
        )
        lines.append(f"The roster {_broken(plan.roster)} {advice}")
    return lines


def _advice(result: Result) -> str:
    causes = (note for note in result.notes if Note.kind_of(note) == "unholdable")
    return next(
        causes,
        "The search found no legal schedule in its time: give it a longer --time-limit, "
        "or ease the rule with --set.",
    )


def _broken(result: Result) -> str:
    rules = Counter(violation.rule for violation in result.violations)
    tally = ", ".join(f"{rule} {counted(count, 'time')}" for rule, count in rules.most_common())
    first = result.violations[0]
    return f"breaks {tally}. For example, {first.item}: {first.message}."


def _too_long(found: LongTrips) -> str:
    longest = max(found.trips, key=lambda trip: trip.end - trip.start)
    routes = some(sorted({trip.route for trip in found.trips}), 8)
    return (
        f"No duty can hold {counted(len(found.trips), 'trip')} of over {clock(found.limit)}, since crews "
        f"change only between trips. The longest is {longest.id} of route {longest.route}, at "
        f"{clock(longest.end - longest.start)}. Name other routes than {routes} with "
        f"--routes.{_raised(found)} `runcut solve work-lines` is made for intercity coaches."
    )


def _too_far(found: LongTrips) -> str:
    place = found.farthest
    return (
        f"The depot may be too far for {counted(len(found.trips), 'trip')}: with the runs from and to it "
        f"they take over {clock(found.limit)}, and no crew can be relieved on the way. The farthest terminal "
        f"is {place.name} (stop {place.id}, at {place.lat},{place.lon}), {clock(found.distance)} away. Plan "
        "each depot alone with --depot and --routes, or correct positions and deadheads with --network."
        f"{_raised(found)}"
    )


def _raised(found: LongTrips) -> str:
    options = " ".join(f"--set {rule}={minutes}" for rule, minutes in (found.settings or {}).items())
    return f" Or allow such duties with {options}." if options else ""

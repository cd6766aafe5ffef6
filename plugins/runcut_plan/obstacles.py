"""What makes a plan illegal, and what to do about it."""

import shlex
from collections import Counter

import numpy as np

from runcut import Result
from runcut.messages import Note, counted, some
from runcut.tables import clock
from runcut_transit import Plan, Trip, slip_warning, slips
from runcut_vehicle_crew import LongTrips, Rules, distant_trips, longest_task, overlong_trips

_FEW = 10
_MARGIN = 1.25  # on depot runs, since they are estimated anew from fewer trips


def obstacles(plan: Plan, rules: Rules) -> list[str]:
    """A paragraph for each reason why the plan is illegal, with its remedy."""
    impossible = overlong_trips([day.timetable for day in plan.days], rules)
    distant = distant_trips([(day.timetable, day.result.violations) for day in plan.days], rules)
    slipped = {trip: usual for day in plan.days for trip, usual in slips(day.timetable).items()}
    lines = (_too_long(impossible, slipped) if impossible else []) + ([_too_far(distant)] if distant else [])
    if any(found and len(set(found.trips) - slipped.keys()) > _FEW for found in (impossible, distant)):
        lines += _part_that_fits(plan, rules)
    illegal = [day for day in plan.days if not day.result.legal]
    if lines and illegal:
        broken = sorted({violation.rule for day in illegal for violation in day.result.violations})
        lines.append(
            f"Broken on {', '.join(day.name for day in illegal)}: {', '.join(broken)}. The report lists how."
            + ("" if impossible else " A longer --time-limit may mend some.")
        )
    else:
        lines += [f"{day.name} {_broken(day.result)} {_advice(day.result)}" for day in illegal]
    if plan.fleet_violations:
        first = plan.fleet_violations[0]
        count = counted(len(plan.fleet_violations), "time")
        lines.append(
            f"From one day to the next, the fleet falls short {count}. For example, {first.item} "
            f"{first.message}. "
            "More buses or chargers would mend that."
        )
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


def _too_long(found: LongTrips, slipped: dict[Trip, int]) -> list[str]:
    """A slip is no reason to loosen a rule."""
    cause = f"No duty can hold {counted(len(found.trips), 'trip')} of over {clock(found.limit)}"
    if wrong := {trip: slipped[trip] for trip in found.trips if trip in slipped}:
        return [f"{cause}: {slip_warning(wrong)}"]
    longest = max(found.trips, key=lambda trip: trip.end - trip.start)
    routes = some(sorted({trip.route for trip in found.trips}), 8)
    return [
        f"{cause}, since crews change only between trips. The longest is {longest.id} of route "
        f"{longest.route}, from {clock(longest.start)} to {clock(longest.end)}, lasting "
        f"{clock(longest.end - longest.start)}. Name other routes than {routes} with "
        f"--routes.{_left_out(found)}{_raised(found)} "
        "`runcut solve work-lines` is made for intercity coaches."
    ]


def _too_far(found: LongTrips) -> str:
    place = found.farthest
    return (
        f"The depot may be too far for {counted(len(found.trips), 'trip')}: with the runs from and to it "
        f"they take over {clock(found.limit)}, and no crew can be relieved on the way. The farthest terminal "
        f"is {place.name} (stop {place.id}, at {place.lat},{place.lon}), {clock(found.distance)} away. Plan "
        "each depot alone with --depot and --routes, or correct positions and deadheads with --network."
        f"{_left_out(found)}{_raised(found)}"
    )


def _part_that_fits(plan: Plan, rules: Rules) -> list[str]:
    """The terminal from which most trips are on routes whose every trip fits a duty with its depot runs."""
    days = [day.timetable for day in plan.days]
    trips = Counter(trip.route for day in days for trip in day.trips)
    known = [
        p for p in days[0].places.values() if p.lat is not None and all(p.id in day.places for day in days)
    ]
    fits = {route: np.ones(len(known), dtype=bool) for route in trips}
    for day in days:
        minutes = day.deadhead_matrix()
        position = {place: at for at, place in enumerate(day.places)}
        depots = [position[place.id] for place in known]
        for route, a, b, length in {(t.route, t.origin, t.destination, t.end - t.start) for t in day.trips}:
            runs = minutes[depots, position[a]] + minutes[position[b], depots]
            fits[route] &= length + _MARGIN * runs <= longest_task(rules)
    served = np.sum([trips[route] * fits[route] for route in trips], axis=0)
    if not served.any():
        return []
    best = known[served.argmax()]
    routes = sorted(route for route in trips if fits[route][served.argmax()])
    return [
        f"From {best.name}, {counted(len(routes), 'route')} of {len(trips):,} can be worked under these "
        f"rules: --week {plan.monday} --depot {best.lat},{best.lon} --routes {shlex.quote(','.join(routes))}"
    ]


def _left_out(found: LongTrips) -> str:
    ids = shlex.quote(",".join(trip.id for trip in found.trips))
    return f" Or leave them out with --without-trips {ids}." if len(found.trips) <= _FEW else ""


def _raised(found: LongTrips) -> str:
    options = " ".join(f"--set {rule}={minutes}" for rule, minutes in (found.settings or {}).items())
    return f" Or allow such duties with {options}." if options else ""

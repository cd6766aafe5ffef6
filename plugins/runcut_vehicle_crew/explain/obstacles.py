"""Trips that are too long for any duty, or too far from the depot."""

from collections.abc import Iterable
from typing import NamedTuple

from runcut import Violation
from runcut_transit import DAY, Place, Timetable, Trip
from runcut_vehicle_crew.model.rules import Rules

_LENGTHS = ("max_stretch", "max_worked", "max_spread")


class LongTrips(NamedTuple):
    """Trips that take over `limit` minutes, and the `settings` that would let a duty hold them.

    `settings` is None if no duty of up to a day could. `farthest` is the terminal of these trips that is
    farthest from the depot, at `distance` minutes.
    """

    trips: list[Trip]
    limit: int
    settings: dict[str, int] | None
    farthest: Place
    distance: int


def longest_task(rules: Rules) -> int:
    """The most minutes on one bus, with no relief, that a duty can hold."""
    signing = rules.least_signing
    return min(rules.max_worked - signing, rules.max_spread - signing, rules.max_stretch or rules.max_worked)


def overlong_trips(timetables: Iterable[Timetable], rules: Rules) -> LongTrips | None:
    """The trips that no duty can hold, if there are any. They prove that no schedule is legal."""
    room = longest_task(rules)
    return _described(
        [(t, day) for day in timetables for t in day.trips if t.end - t.start > room], room, rules
    )


def distant_trips(days: Iterable[tuple[Timetable, Iterable[Violation]]], rules: Rules) -> LongTrips | None:
    """On days whose duties are too long: the trips that are too long together with their depot runs.

    They are a likely cause, and no proof.
    """
    room = min(rules.max_stretch or rules.max_worked, rules.max_worked)
    broken = [day for day, violations in days if any(fault.rule in _LENGTHS for fault in violations)]
    found = [(t, day) for day in broken for t in day.trips if t.end - t.start <= room < _length(t, day)]
    return _described(found, room, rules)


def _described(found: list[tuple[Trip, Timetable]], limit: int, rules: Rules) -> LongTrips | None:
    if not found:
        return None
    needed = max(_length(trip, day) for trip, day in found) + rules.least_signing
    settings = {rule: needed for rule in _LENGTHS if (getattr(rules, rule) or needed) < needed}
    trip, day = max(found, key=lambda pair: max(_depot_runs(*pair)))
    out, back = _depot_runs(trip, day)
    farthest = day.places[trip.origin if out > back else trip.destination]
    trips = list({trip.id: trip for trip, _ in found}.values())
    return LongTrips(trips, limit, settings if needed <= DAY else None, farthest, max(out, back))


def _depot_runs(trip: Trip, day: Timetable) -> tuple[int, int]:
    return day.deadhead(day.depot, trip.origin) or 0, day.deadhead(trip.destination, day.depot) or 0


def _length(trip: Trip, day: Timetable) -> int:
    return trip.end - trip.start + sum(_depot_runs(trip, day))

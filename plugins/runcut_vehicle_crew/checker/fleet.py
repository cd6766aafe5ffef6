"""The limits on all buses together: their numbers, the chargers and the headways."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise

from runcut import Violation
from runcut.tables import clock
from runcut_transit import DAY, Trip
from runcut_vehicle_crew.checker.battery import charging_power
from runcut_vehicle_crew.checker.buses import CheckedBus
from runcut_vehicle_crew.checker.figures import highest_load
from runcut_vehicle_crew.checker.rulebook import Rulebook


def cover_faults(rulebook: Rulebook, buses: Collection[CheckedBus]) -> Iterator[Violation]:
    """Every trip of the timetable is run once, and no other."""
    runs = Counter(move.trip for bus in buses for move in bus.moves if move.trip)
    for name in (name for name in runs if name not in rulebook.trips):
        yield Violation("cover", f"trip {name}", 1, "is in a block but not in the timetable")
    for name, trip in rulebook.trips.items():
        if (count := runs.get(name, 0)) != 1:
            fault = f"is given a block {count} times" if count else "is in no block"
            yield Violation("cover", f"trip {name}", abs(count - 1), fault, trip.start)


def given_block_faults(rulebook: Rulebook, buses: Collection[CheckedBus]) -> Iterator[Violation]:
    """In `crews`, each block has the trips that the timetable gives it."""
    given = {own[0].block: own for own in rulebook.timetable.blocks()}
    for bus in buses:
        if bus.trips != given.get(bus.name):
            yield Violation(
                "blocks", f"block {bus.name}", 1, "does not have the trips that the timetable gives it"
            )


def count_faults(buses: Collection[CheckedBus]) -> Iterator[Violation]:
    """No more buses of a type are out than the fleet has."""
    for kind, used in Counter(bus.kind for bus in buses).items():
        if kind.count is not None and used > kind.count:
            yield Violation(
                "count",
                f"the fleet of {kind}",
                used - kind.count,
                f"needs {used} buses, and has {kind.count}",
            )


def charger_faults(rulebook: Rulebook, buses: Collection[CheckedBus]) -> Iterator[Violation]:
    """A day repeats, so chargers and power are counted around the clock."""
    loads = defaultdict[str, list[tuple[int, int, float]]](list)
    for bus in buses:
        for start, end, name in bus.block.charges:
            power = charging_power(bus.kind, rulebook.places[name])
            loads[name] += [(start + day, end + day, power) for day in (-DAY, 0, DAY)]
    for name, own in loads.items():
        place = rulebook.places[name]
        used, time = highest_load((start, end, 1) for start, end, _ in own)
        if place.chargers and used > place.chargers:
            fault = f"{used} buses charge at {clock(int(time) % DAY)}, and it has {place.chargers} chargers"
            yield Violation("chargers", f"place {name}", used - place.chargers, fault, int(time) % DAY)
        power, time = highest_load(own)
        if place.site_kw is not None and power > place.site_kw + 1e-6:
            fault = f"buses draw {power:g} kW at {clock(int(time) % DAY)}, and it has {place.site_kw:g}"
            yield Violation("site_kw", f"place {name}", power - place.site_kw, fault, int(time) % DAY)


def headway_faults(rulebook: Rulebook, buses: Collection[CheckedBus]) -> Iterator[Violation]:
    """Successive departures of a route from one place keep their order, and nearly their gap."""
    most = rulebook.rules.headway_change
    shifts = {trip: shift for bus in buses for trip, shift in bus.shifts.items()}
    if most is None or not shifts:
        return
    departures = defaultdict[tuple[str, str], list[Trip]](list)
    for trip in rulebook.timetable.trips:
        departures[trip.route, trip.origin].append(trip)
    for trip, after in (pair for own in departures.values() for pair in pairwise(own)):
        change = shifts.get(after.id, 0) - shifts.get(trip.id, 0)
        if (over := max(abs(change) - most, trip.start - after.start - change)) > 0:
            fault = f"its gap behind trip {trip.id} changes by {change:+} min"
            yield Violation("headway_change", f"trip {after.id}", over, fault, after.start)

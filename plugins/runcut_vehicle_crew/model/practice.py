"""What an operator's own timetable shows: where buses run straight through, and how long they recover."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from statistics import median_low

from runcut.messages import Note, counted, some
from runcut_transit import Timetable, Trip
from runcut_vehicle_crew.model.rules import Rules

USUAL_MINUTES = 2
USUAL_SHARE = 0.05
_NEARLY_ALL = 0.8
_LEAST_ARRIVALS = 2


def with_practice(timetable: Timetable, rules: Rules, notes: list[str]) -> Timetable:
    """The timetable with a `next` for each through-run, and a `recovery` where the rules leave that open."""
    trips = {trip.id: trip for trip in timetable.trips}
    if rules.through_runs:
        links = _through_runs(timetable, rules)
        trips |= {trip: replace(trips[trip], next=after) for trip, after in links.items()}
        if links:
            places = Counter(timetable.places[trips[trip].destination].name for trip in links)
            fact = (
                f"Buses run straight through after {counted(len(links), 'trip')}, as the timetable shows, at "
                f"{some(name for name, _ in places.most_common())}."
            )
            notes.append(Note(fact, "--set through_runs=false lets them stand.", kind="through-runs"))
    if rules.min_layover is None:
        trips = _with_usual_recovery(trips, timetable, rules, notes)
    return replace(timetable, trips=tuple(trips.values()))


def _through_runs(timetable: Timetable, rules: Rules) -> dict[str, str]:
    """A trip that has a layover, or a link of its own, stays as it is."""
    order = {trip.id: at for at, trip in enumerate(timetable.trips)}
    led = {trip.next for trip in timetable.trips}
    links = {}
    for trip, after in [
        *(pair for block in timetable.blocks() for pair in pairwise(block)),
        *_by_times(timetable),
    ]:
        is_free = not (trip.next or trip.recovery or trip.layover or after.id in led)
        is_straight = trip.destination == after.origin != timetable.depot and trip.end == after.start
        shares_a_bus = any(kind.may_run(trip) and kind.may_run(after) for kind in timetable.bus_types)
        may_follow = trip.route == after.route or rules.interline == "any"
        if is_free and is_straight and shares_a_bus and may_follow and order[trip.id] < order[after.id]:
            links[trip.id] = after.id
            led.add(after.id)
    return links


def _by_times(timetable: Timetable) -> Iterator[tuple[Trip, Trip]]:
    """Among trips with no block: the terminals from which a route nearly always leaves just as it arrives.

    An even headway can make that so by chance at every end of a route, which then recovers at its busiest.
    """
    loose = [trip for trip in timetable.trips if not trip.block]
    departures = {(trip.route, trip.origin, trip.start): trip for trip in loose}
    arrivals = defaultdict[str, dict[str, list[Trip]]](lambda: defaultdict(list))
    for trip in loose:
        arrivals[trip.route][trip.destination].append(trip)
    traffic = Counter(trip.destination for trip in timetable.trips)
    for route, by_place in arrivals.items():
        pairs = {
            place: [(trip, after) for trip in own if (after := departures.get((route, place, trip.end)))]
            for place, own in by_place.items()
        }
        straight = [
            place
            for place, own in pairs.items()
            if len(own) >= max(_NEARLY_ALL * len(by_place[place]), _LEAST_ARRIVALS)
        ]
        if len(straight) == len(by_place):
            straight.remove(max(straight, key=lambda place: (traffic[place], place == loose[0].origin)))
        for place in straight:
            yield from pairs[place]


def _with_usual_recovery(
    trips: Mapping[str, Trip], timetable: Timetable, rules: Rules, notes: list[str]
) -> dict[str, Trip]:
    """A through-run recovers at its end, for its whole length. The operator's own blocks stay possible."""
    stands = {}
    at_terminal = defaultdict[str, list[int]](list)
    for block in timetable.blocks():
        for trip, after in pairwise(block):
            stand = (
                after.start - trip.end - (timetable.deadhead(trip.destination, after.origin, trip.end) or 0)
            )
            if stand >= 0 and not trips[trip.id].next:
                stands[trip.id] = stand
                at_terminal[trip.destination].append(stand)
    usual = {place: median_low(own) for place, own in at_terminal.items()}
    began: dict[str, int] = {}
    found = dict(trips)
    shortened = 0
    for trip in trips.values():
        began[trip.next] = start = began.get(trip.id, trip.start)
        if trip.recovery is None:
            wanted = max(USUAL_MINUTES, math.ceil(USUAL_SHARE * (trip.end - start) - 1e-9))
            minutes = min(wanted, usual.get(trip.destination, wanted), stands.get(trip.id, wanted))
            shortened += minutes < wanted and not trip.next
            by_share = math.ceil(rules.layover_share * (trip.end - trip.start) - 1e-9)
            found[trip.id] = replace(
                trip, recovery=min(max(minutes, by_share), max(rules.max_layover, by_share))
            )
    if all(trip.recovery is not None for trip in trips.values()):
        return found
    fact = f"A bus recovers for {USUAL_MINUTES} minutes after a trip, or {USUAL_SHARE:.0%} of its length"
    if shortened:
        fact += f", but for less after {counted(shortened, 'trip')}, as in the timetable's own blocks"
    notes.append(
        Note(f"{fact}.", "Give yours as min_layover, or in layovers.csv.", kind="usual-recovery", weight=1)
    )
    return found

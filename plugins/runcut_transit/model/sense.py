"""Holding a timetable's times, lengths and positions against each other."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from runcut import InputError
from runcut.messages import Note, counted, some
from runcut.tables import clock
from runcut_transit.model.days import DAY
from runcut_transit.model.geography import kilometres
from runcut_transit.model.running import RunningTimes
from runcut_transit.model.timetable import Timetable, Trip

_SLIP_FACTOR = 2
_SLIP_MINUTES = 180
_FARTHEST_DEPOT_KM = 200
_LONGEST_NIGHT_STAND = 180


def remarks_on(timetable: Timetable) -> Iterator[str]:
    """Assumptions on trips that take very long, and on trips that repeat each other."""
    if found := slips(timetable):
        yield slip_warning(found)
    if repeated := _repeats(timetable):
        yield _repeat_warning(timetable, repeated)


def require_possible_positions(timetable: Timetable) -> None:
    """Raise `InputError` for a place that its trips could not reach in time, or a depot far from all."""
    for at, speed in list(RunningTimes(timetable).unreachable().items())[:1]:
        place = timetable.places[at]
        trips = some([trip.id for trip in timetable.trips if at in (trip.origin, trip.destination)], 3)
        raise InputError(
            f"the trips of stop {at} ({place.name}, at {place.lat},{place.lon}), such as {trips}, would need "
            f"{speed:,.0f} km/h in a straight line. Correct their times, or give the right position "
            "in a row of "
            "places.csv"
        )
    used = {place for trip in timetable.trips for place in (trip.origin, trip.destination)}
    terminals = [place for place in timetable.places.values() if place.id in used and place.lat is not None]
    for depot in (timetable.places[at] for at in timetable.depots if terminals):
        if (nearest := np.min(kilometres([depot, *terminals])[0, 1:])) > _FARTHEST_DEPOT_KM:
            raise InputError(
                f"the depot {depot.id} is {nearest:,.0f} km from the nearest terminal. Check the "
                "signs in --depot "
                f"or places.csv, and give the latitude first: {terminals[0].name} is at "
                f"{terminals[0].lat},{terminals[0].lon}"
            )


def trip_of_the_next_day(timetable: Timetable) -> Trip | None:
    """A trip that opens its block at night, though it would follow the block's last one after midnight."""
    for block in timetable.blocks():
        has_a_day_between = any(after.start - trip.end > 2 * DAY // 3 for trip, after in pairwise(block))
        if has_a_day_between and 0 <= block[0].start + DAY - block[-1].end <= _LONGEST_NIGHT_STAND:
            return block[0]
    return None


def slips(timetable: Timetable) -> dict[Trip, int]:
    """The trips that take far longer than the others of their route, each with the others' usual minutes.

    A trip that is alone on its route is set beside the longest of the other routes.
    """
    by_route = defaultdict(list)
    for trip in timetable.trips:
        by_route[trip.route].append(trip.end - trip.start)
    lower = {route: sorted(own)[: -(-len(own) // 2)] for route, own in by_route.items() if len(own) > 1}
    usual = {route: own[-1] for route, own in lower.items()}
    others = max(usual.values(), default=None) or int(median(map(min, by_route.values())))
    alike = defaultdict(list)
    for trip in timetable.trips:
        alike[trip.route, frozenset((trip.origin, trip.destination))].append(trip.end - trip.start)
    found = {}
    for trip in timetable.trips:
        own = alike[trip.route, frozenset((trip.origin, trip.destination))]
        if trip.end - trip.start > _SLIP_MINUTES:
            minutes = sorted(own)[(len(own) - 1) // 2] if len(own) > 1 else usual.get(trip.route, others)
            if (
                trip.end - trip.start
                > (_SLIP_FACTOR if len(own) > 1 else 2 * _SLIP_FACTOR) * minutes + _SLIP_MINUTES
            ):
                found[trip] = minutes
    return found


def slip_warning(found: dict[Trip, int]) -> Note:
    """The sentence about the result of `slips`, with the trips' ids as the detail `trips`."""
    trip = max(found, key=lambda trip: trip.end - trip.start)
    ids = [trip.id for trip in found]
    more = f" So do {counted(len(ids) - 1, 'other')}." if len(ids) > 1 else ""
    return Note(
        f"Trip {trip.id} runs {span(trip)}, where trips like it take {clock(found[trip])}. It looks "
        f"like a slip, but is taken as it is.{more}",
        f"Correct the time, or leave it out with --without-trips {','.join(ids[:20])}.",
        kind="slips",
        weight=2,
        trips=ids,
    )


def span(trip: Trip) -> str:
    """A trip's times and length, as "17:00 to 35:07, lasting 18:07"."""
    return f"{clock(trip.start)} to {clock(trip.end)}, lasting {clock(trip.end - trip.start)}"


def _repeats(timetable: Timetable) -> list[tuple[Trip, Trip]]:
    """Two blocks of one service show that the operator means two buses."""
    first: dict[tuple[object, ...], Trip] = {}
    pairs = []
    for trip in timetable.trips:
        own = timetable.feed_trips.get(trip.id)
        ends = (own.first_stop, own.last_stop) if own else (trip.origin, trip.destination)
        earlier = first.setdefault((trip.day, trip.route, trip.start, trip.end, ends), trip)
        crossed = own and own.service_id != timetable.feed_trips.get(earlier.id, own).service_id
        if earlier is not trip and (crossed or not trip.block or earlier.block in ("", trip.block)):
            pairs.append((earlier, trip))
    return pairs


def _repeat_warning(timetable: Timetable, pairs: Sequence[tuple[Trip, Trip]]) -> Note:
    feed = timetable.feed_trips
    services = [{feed[trip.id].service_id for trip in pair if trip.id in feed} for pair in pairs]
    crossed = sorted({service for own in services if len(own) > 1 for service in own})
    fact = (
        f"{counted(len(pairs), 'trip')} "
        f"{'repeats another' if len(pairs) == 1 else 'repeat others'}, "
        f"with the same route, times and stops, as {pairs[0][1].id} does {pairs[0][0].id}."
    )
    if crossed:
        remedy = (
            f"The services {some(crossed)} overlap. Choose another --week or --date, or use --without-trips."
        )
    else:
        remedy = "Each gets a bus. If they are copies, leave them out with --without-trips."
    return Note(fact, remedy, kind="repeated-trips", weight=2)

"""Trips and places that are valid but probably not meant."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median

from runcut.messages import Note, counted, some
from runcut.tables import clock
from runcut_transit.model.running import RunningTimes
from runcut_transit.model.timetable import Timetable, Trip

_SLIP_FACTOR, _SLIP_MINUTES = 2, 180


def warnings_on(timetable: Timetable) -> Iterator[str]:
    """Warnings on slips in times, trips that repeat each other, and positions that cannot be right."""
    if found := slips(timetable):
        yield slip_warning(found)
    if repeated := _repeats(timetable):
        yield _repeat_warning(timetable, repeated)
    for at, speed in list(RunningTimes(timetable).unreachable().items())[:5]:
        place = timetable.places[at]
        yield Note(
            f"Warning: the trips of stop {at} ({place.name}, at {place.lat},{place.lon}) would need "
            f"{speed:,.0f} km/h in a straight line.",
            "Check its position and their times. A row in places.csv replaces the position.",
            kind=f"unreachable-{at}",
        )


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
        f"Warning: trip {trip.id} runs {span(trip)}, where trips like it take {clock(found[trip])}. It looks "
        f"like a slip.{more}",
        f"Correct the time, or leave it out with --without-trips {','.join(ids[:20])}.",
        kind="slips",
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
        f"Warning: {counted(len(pairs), 'trip')} "
        f"{'repeats another' if len(pairs) == 1 else 'repeat others'}, "
        f"with the same route, times and stops, as {pairs[0][1].id} does {pairs[0][0].id}."
    )
    if crossed:
        remedy = (
            f"The services {some(crossed)} overlap. Choose another --week or --date, or use --without-trips."
        )
    else:
        remedy = "Each gets a bus. If they are copies, leave them out with --without-trips."
    return Note(fact, remedy, kind="repeated-trips")

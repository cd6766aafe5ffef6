"""The date or week to take when none is named: the busiest that is not spoilt by the feed's own faults."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

from runcut import InputError
from runcut_transit.readers.gtfs.services import Services

_REPEATED_SHARE = 0.2  # of a service's trips, from which it counts as another edition of the other
_ENOUGH = 0.8  # of the busiest period's own trips, for a sound one to stand in for it
_MOST_TRIES = 4

Date = datetime.date


def busiest(services: Services, period_of: Callable[[Date], Date], notes: list[str]) -> Date:
    """The earliest period with the most trips. `period_of` gives a date's, by its first day.

    One in which two services repeat each other, or on which a faulty row bears, gives way to a sound one.
    """
    if not services.dates:
        raise next(
            iter(services.faults()),
            InputError("has no date on which its trips run. Check its calendar", services.path),
        )
    dates = defaultdict[Date, list[Date]](list)
    trips = Counter[Date]()
    for date, count in services.dates.items():
        dates[period_of(date)].append(date)
        trips[period_of(date)] += count
    ranked = [period for period, _ in trips.most_common()]
    overlaps: set[frozenset[str]] = set()
    least = 0.0
    tries = 0
    for period in ranked:
        if trips[period] < least or tries == _MOST_TRIES:
            break
        if _lacks_times(services, dates[period]) and period != ranked[-1]:
            continue
        if not _repeated(services, dates[period], overlaps) and not any(
            map(services.fault_on, dates[period])
        ):
            tries += 1
            overlaps |= _overlaps(services, dates[period])
        repeated = _repeated(services, dates[period], overlaps)
        if not repeated and not any(map(services.fault_on, dates[period])):
            if period != ranked[0]:
                notes.append(
                    f"Passed over {ranked[0]}, where trips repeat each other, lack times or have a fault."
                )
            return period
        least = least or _ENOUGH * (trips[period] - repeated)
    return ranked[0]


def _lacks_times(services: Services, dates: Sequence[Date]) -> bool:
    """Whether none of the trips of these dates has timed stops."""
    trips = frozenset().union(*map(services.running, dates))
    services.ends.read(trips)
    return trips.isdisjoint(services.ends.rows) and trips.isdisjoint(services.ends.faults)


def _overlaps(services: Services, dates: Sequence[Date]) -> set[frozenset[str]]:
    """The pairs of services that run together on some date, and have many trips in common."""
    together = {running for running in map(services.on, dates) if len(running) > 1}
    if not together:
        return set()
    services.ends.read(frozenset().union(*map(services.running, dates)))
    sharing = defaultdict(set)
    for trip, (first, last) in services.ends.rows.items():
        if trip not in services.frequencies.windows or services.frequencies.windows[trip]:
            row = services.trips[trip]
            windows = frozenset(services.frequencies.windows.get(trip, ()))
            times = (first["departure_time"].zfill(8), last["arrival_time"].zfill(8), windows)
            sharing[row["route_id"], first["stop_id"], last["stop_id"], times].add(row["service_id"])
    shared = Counter(frozenset(pair) for own in sharing.values() for pair in combinations(own, 2))
    return {
        pair
        for pair, count in shared.items()
        if any(pair <= running for running in together)
        and count >= _REPEATED_SHARE * min(len(services.by_service[one]) for one in pair)
    }


def _repeated(services: Services, dates: Iterable[Date], overlaps: set[frozenset[str]]) -> int:
    """The trips on these dates of the smaller of each two services that repeat each other."""
    return sum(
        min(services.sizes[one] for one in pair)
        for running in (map(services.on, dates) if overlaps else ())
        for pair in overlaps
        if pair <= running
    )

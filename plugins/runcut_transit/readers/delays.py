"""The table `delays`: how much longer than timetabled the trips took on some observed days."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from statistics import median

from runcut.tables import Record, parse_seconds
from runcut_transit.model.timetable import Trip

DELAY_COLUMNS = ["day", "trip", "minutes", "start", "end", "route", "hour"]
_LONGEST = 1440


def read_delays(
    rows: Sequence[Record],
    trips: Mapping[str, Trip],
    known: Collection[str],
    routes: Callable[[Record], Sequence[str]],
) -> tuple[dict[str, float], ...]:
    """For each day, the minutes by trip.

    Args:
        rows: Each has a trip with its `minutes` or its real `start` and `end`, or a route with its `minutes`
            and perhaps the `hour` in which its trips leave. A trip's own row comes first.
        trips: Today's trips, by id.
        known: The ids of the trips of other days too.
        routes: What a row's route refers to today.
    """
    by_route = defaultdict[str, list[Trip]](list)
    for trip in trips.values():
        by_route[trip.route].append(trip)
    days = defaultdict[str, dict[str, float]](dict)
    for row in sorted(rows, key=lambda row: (bool(row["trip"]), bool(row["hour"]))):
        day = days[row["day"]]
        if not row["trip"]:
            row.text("route")
            hour = (
                row.integer("hour", low=0, high=47)
                if row["hour"].isdecimal()
                else row.clock("hour", -60) // 60
            )
            alike = (trip for route in routes(row) for trip in by_route[route])
            minutes = row.number("minutes", low=-_LONGEST, high=100 * _LONGEST)
            day.update(
                (trip.id, minutes) for trip in alike if hour in (-1, trip.start // 60, trip.start // 60 % 24)
            )
        elif row["trip"] in trips:
            day[row["trip"]] = _minutes(row, trips[row["trip"]])
        elif row["trip"] not in known:
            raise row.error(f"there is no trip {row['trip']}")
    _refuse_repeats(rows)
    _refuse_seconds(rows, days.values(), trips)
    return tuple(day for day in days.values() if day)


def _minutes(row: Record, trip: Trip) -> float:
    if row["minutes"] or not (row["start"] or row["end"]):
        return row.number("minutes", low=-100 * _LONGEST, high=100 * _LONGEST)
    taken = (row.parse("end", parse_seconds) - row.parse("start", parse_seconds)) % (60 * _LONGEST)
    return taken / 60 - (trip.end - trip.start)


def _refuse_repeats(rows: Sequence[Record]) -> None:
    first: dict[tuple[str, ...], Record] = {}
    for row in rows:
        earlier = first.setdefault(
            (row["day"], row["trip"], *(() if row["trip"] else (row["route"], row["hour"]))), row
        )
        if earlier != row:
            raise row.error(
                f"row {earlier.row} is about the same trips on that day. Give each day its own name"
            )


def _refuse_seconds(
    rows: Sequence[Record], days: Collection[Mapping[str, float]], trips: Mapping[str, Trip]
) -> None:
    """Delays in minutes are a small share of a trip's length."""
    shares = [
        abs(minutes) / max(trips[trip].end - trips[trip].start, 10)
        for day in days
        for trip, minutes in day.items()
        if minutes
    ]
    if shares and median(shares) > 1:
        raise rows[0].error(
            "most of the table's delays are longer than their trips. Give minutes, and not seconds"
        )

"""A day's duties as runs, with a trip of the supplement for each move of an empty bus."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count, groupby
from operator import itemgetter

from runcut import Row
from runcut.tables import parse_clock
from runcut_transit.exports.blocks import FeedBlocks
from runcut_transit.exports.times import gtfs_time
from runcut_transit.exports.tods.supplement import STOP_TIME, Supplement
from runcut_transit.exports.tods.trips import Worked
from runcut_transit.model.plan import ServiceDay
from runcut_transit.model.timetable import Timetable

DEADHEAD_ROUTE = "deadheads"
_MID_TRIP = "1"
_NOT_MID_TRIP = "2"
_NO_PASSENGERS = ("1", "1")


@cache
def _seconds(time: str) -> int:
    return max(parse_clock(time), 0) * 60


@dataclass(slots=True)
class _Step:
    kind: str
    block: str
    trip_id: str
    start: int
    end: int
    origin: str
    destination: str
    mid_trip: tuple[bool, bool] = (False, False)


def add_runs(
    out: Supplement,
    day: ServiceDay,
    blocks: FeedBlocks,
    trips: Mapping[str, Worked],
    stops: Mapping[str, str],
) -> None:
    """Add a day's duties as runs.

    `stops` has the stop_id of each place that is not a stop of the feed.
    """
    service = out.prefix + day.name
    numbers = count(1)
    begins = defaultdict[str, list[int]](list)
    for row in day.result.tables["pieces"]:
        begins[row["duty"]].append(_seconds(row["start"]))
    for duty, events in groupby(day.result.tables["events"], itemgetter("duty")):
        for sequence, step in enumerate(_steps(list(events), day.timetable, trips, stops) if duty else (), 1):
            block = step.block and blocks.block_id(day, step.block)
            piece = bisect_right(begins[duty], step.start)
            if block and not step.trip_id and step.kind != "layover":
                step.trip_id = f"{service}-{step.kind}-{next(numbers)}"
                _add_empty_trip(out, service, block, step)
            mid_trip = [
                (_MID_TRIP if is_mid else _NOT_MID_TRIP) if step.trip_id else "" for is_mid in step.mid_trip
            ]
            run = (service, duty, str(10 * sequence), block and f"{duty}-{piece}", block, "Operator")
            start = (step.origin, gtfs_time(step.start), mid_trip[0])
            end = (step.destination, gtfs_time(step.end), mid_trip[1])
            out.add_run_event((*run, step.kind, step.trip_id, *start, *end))
    back = {row["block"]: row["pull_in"] for row in day.result.tables["blocks"]}
    for row in day.result.tables.get(
        "charges", ()
    ):  # A charge has no driver, so it is a trip of its block alone.
        if _seconds(row["start"]) < _seconds(back[row["block"]] or row["end"]):  # The nights differ by date.
            at = stops.get(row["place"], row["place"])
            name = f"{service}-charge-{next(numbers)}"
            step = _Step("charge", "", name, _seconds(row["start"]), _seconds(row["end"]), at, at)
            _add_empty_trip(out, service, blocks.block_id(day, row["block"]), step)


def add_stand_by(out: Supplement, service: str, duty: Row, stop: str) -> None:
    """Add a run for a spare duty of the roster."""
    start, end = ((stop, gtfs_time(_seconds(duty[time])), "") for time in ("start", "end"))
    out.add_run_event((service, duty["duty"], "10", "", "", "Operator", "stand-by", "", *start, *end))


def _trip_step(event: Row, timetable: Timetable, worked: Worked) -> _Step:
    """The part of a trip that one crew drives."""
    step = _Step(event["kind"], event["block"], *worked)
    first, last = (
        timetable.relief_stops.get((event["trip"], parse_clock(event[end]))) for end in ("start", "end")
    )
    if first:
        step.start = _seconds(event["start"])
        step.origin = first
    if last:
        step.end = _seconds(event["end"])
        step.destination = last
    step.mid_trip = bool(first), bool(last)
    return step


def _steps(
    events: Sequence[Row], timetable: Timetable, trips: Mapping[str, Worked], stops: Mapping[str, str]
) -> Iterator[_Step]:
    """The plan has places and minutes. A run has stops and seconds, which it takes from the trips."""
    last = None
    for event, after in zip(events, [*events[1:], None], strict=True):
        if event["trip"]:
            step = _trip_step(event, timetable, trips[event["trip"]])
        else:
            start = _seconds(event["start"])
            end = _seconds(event["end"])
            origin = last.destination if last else stops.get(event["from"], event["from"])
            if after and after["trip"]:
                destination = _trip_step(after, timetable, trips[after["trip"]]).origin
            else:
                destination = origin if event["to"] == event["from"] else stops.get(event["to"], event["to"])
            step = _Step(event["kind"], event["block"], "", start, end, origin, destination)
        if last and 0 < last.end - step.start < 60:
            step.start = last.end
        step.end = max(step.start, step.end)
        if last and last.destination != step.origin:
            block = step.block if step.block == last.block else ""
            yield _Step(
                "layover", block, "", min(last.end, step.start), step.start, last.destination, step.origin
            )
        yield (last := step)


def _add_empty_trip(out: Supplement, service: str, block: str, step: _Step) -> None:
    trip = {"trip_id": step.trip_id, "route_id": out.prefix + DEADHEAD_ROUTE, "service_id": service}
    out.add("trips_supplement", **trip, block_id=block, TODS_trip_type=step.kind)
    calls = [(gtfs_time(step.start), step.origin, "1"), (gtfs_time(step.end), step.destination, "2")]
    rest = (*_NO_PASSENGERS, *[""] * (len(out.stop_time_columns) - len(STOP_TIME)))
    out.add_stop_times(step.trip_id, [(at, at, (stop, order, *rest)) for at, stop, order in calls])

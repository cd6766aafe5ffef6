"""Edits of a day's timetable. Times are minutes into the service day."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

from runcut import InputError
from runcut.messages import suggest
from runcut.tables import clock
from runcut_editor.model.days import DayDraft
from runcut_editor.model.draft import Draft
from runcut_transit import FeedTrip, Relief, Timetable, Trip, in_order
from runcut_transit.readers import MAX_MINUTES
from runcut_vehicle_crew import edits


def add_trip(
    draft: Draft, day: str, route: str, start: int, end: int, origin: str, destination: str
) -> Draft:
    """Add a trip, with a bus and a duty of its own.

    It takes its length, its relief points and its bus types from the nearest trip that runs the same way.

    Args:
        draft: The draft.
        day: The service day.
        route: One of the day's routes.
        start: When it leaves.
        end: When it arrives.
        origin: The id of a place where some trip begins or ends.
        destination: The same.
    """
    timetable = draft.day(day).timetable
    terminals = {place for trip in timetable.trips for place in (trip.origin, trip.destination)}
    routes = {trip.route for trip in timetable.trips}
    for noun, name, known in [
        ("route", route, routes),
        *(("terminal", own, terminals) for own in (origin, destination)),
    ]:
        if name not in known:
            raise InputError(f"there is no {noun} '{name}'. {suggest(name, known)}")
    on_route = sorted(
        (own for own in timetable.trips if own.route == route), key=lambda own: abs(own.start - start)
    )
    for alike in (own for own in on_route if (own.origin, own.destination) == (origin, destination)):
        return _with_new_trip(draft, day, _retimed(alike, start, end), timetable.feed_trips.get(alike.id))
    model = on_route[0]
    at_its_pace = (model.km or 0) * (end - start) / max(model.end - model.start, 1)
    # A way of unknown length is NaN, which `max` passes over as its second argument.
    km = model.km and round(max(at_its_pace, timetable.deadhead_km(origin, destination)), 3)
    trip = replace(_retimed(model, start, end), origin=origin, destination=destination, km=km, reliefs=())
    in_feed = timetable.feed_trips.get(trip.id)
    if in_feed:
        in_feed = replace(
            in_feed, first_stop=_stop_at(timetable, origin), last_stop=_stop_at(timetable, destination)
        )
    return _with_new_trip(draft, day, trip, in_feed)


def copy_trip(draft: Draft, day: str, trip: str, start: int) -> Draft:
    """Add a trip like another, which leaves at `start`. It gets a bus and a duty of its own."""
    timetable = draft.day(day).timetable
    (model,) = _trips(timetable, [trip])
    copy = _retimed(model, start, start + model.end - model.start)
    return _with_new_trip(draft, day, copy, timetable.feed_trips.get(trip))


def delete_trips(draft: Draft, day: str, trips: Sequence[str]) -> Draft:
    """Take trips out of a day. Their buses and drivers go on with the rest of their work."""
    timetable = draft.day(day).timetable
    gone = {trip.id for trip in _trips(timetable, trips)}
    kept = [
        replace(own, next="") if own.next in gone else own for own in timetable.trips if own.id not in gone
    ]
    if not kept:
        raise InputError("a day keeps at least one trip")
    in_feed = {name: own for name, own in timetable.feed_trips.items() if name not in gone}
    deleted = {own.trip_id for name, own in timetable.feed_trips.items() if name in gone and own.service_id}
    draft = replace(draft, deleted_trips=draft.deleted_trips | deleted)
    return _with_timetable(draft, day, replace(timetable, trips=tuple(kept), feed_trips=in_feed))


def retime_trip(draft: Draft, day: str, trip: str, start: int, end: int) -> Draft:
    """Give a trip other times in the timetable. It stays on its bus."""
    (old,) = _trips(draft.day(day).timetable, [trip])
    return _with_trips(draft, day, [_retimed(old, start, end)])


def shift_trips(draft: Draft, day: str, trips: Sequence[str], minutes: int) -> Draft:
    """Let trips leave so many minutes later, or earlier if that is below 0.

    The timetable stays as it is if the rules allow every trip its shift, and else the trips are retimed.
    """
    own_day = draft.day(day)
    checked = own_day.checked
    chosen = _trips(own_day.timetable, trips)
    shifts = {name: shift for bus in checked.buses.values() for name, shift in bus.shifts.items()}
    later = {trip: shifts.get(trip.id, 0) + minutes for trip in chosen}
    windows = {trip: checked.rulebook.shifts(trip) for trip in chosen}
    if all(least <= later[trip] <= most for trip, (least, most) in windows.items()):
        return draft.edit(day, edits.shift_trips, trips, minutes)
    return _with_trips(
        draft, day, [_retimed(own, own.start + later[own], own.end + later[own]) for own in chosen]
    )


def _trips(timetable: Timetable, names: Sequence[str]) -> list[Trip]:
    known = {trip.id: trip for trip in timetable.trips}
    for name in (name for name in names if name not in known):
        raise InputError(f"there is no trip '{name}'. {suggest(name, known)}")
    return [known[name] for name in names]


def _retimed(trip: Trip, start: int, end: int) -> Trip:
    """Its relief points keep their share of the way."""
    if end <= start and (end - start != trip.end - trip.start):
        raise InputError(f"a trip that leaves at {clock(start)} cannot arrive at {clock(end)}")
    if start < min(trip.start, 0) or end > MAX_MINUTES:
        raise InputError(f"a trip must run between 0:00 and {clock(MAX_MINUTES)}")
    stretch = (end - start) / max(trip.end - trip.start, 1)
    points = {start + round((time - trip.start) * stretch): place for time, place in trip.reliefs}
    reliefs = tuple(Relief(time, place) for time, place in points.items() if start < time < end)
    return replace(trip, start=start, end=end, reliefs=reliefs)


def _stop_at(timetable: Timetable, place: str) -> str:
    trip = next(own for own in timetable.trips if place in (own.origin, own.destination))
    in_feed = timetable.feed_trips[trip.id]
    return in_feed.first_stop if trip.origin == place else in_feed.last_stop


def _with_new_trip(draft: Draft, day: str, trip: Trip, in_feed: FeedTrip | None) -> Draft:
    own_day = draft.day(day)
    taken = {own.id for each in draft.days.values() for own in each.timetable.trips} | draft.deleted_trips
    name = next(name for number in count(1) if (name := f"new-{number}") not in taken)
    block = name if own_day.checked.rulebook.task == "crews" else ""
    timetable = own_day.timetable
    trips = in_order([*timetable.trips, replace(trip, id=name, block=block, next="")])
    feed_trips = timetable.feed_trips | (
        {name: replace(in_feed, trip_id=name, service_id="")} if in_feed else {}
    )
    return _with_timetable(draft, day, replace(timetable, trips=trips, feed_trips=feed_trips))


def _with_trips(draft: Draft, day: str, changed: Iterable[Trip]) -> Draft:
    timetable = draft.day(day).timetable
    trips = {trip.id: trip for trip in (*timetable.trips, *changed)}
    return _with_timetable(draft, day, replace(timetable, trips=in_order(trips.values())))


def _with_timetable(draft: Draft, name: str, timetable: Timetable) -> Draft:
    day: DayDraft = draft.day(name)
    instance, rulebook = day.reloaded(timetable, day.instance.rules)
    checked = edits.follow_timetable(day.checked, rulebook)
    return draft.with_day(name, replace(day, instance=instance).with_schedule(checked))

"""The work of `runcut import`: one day of a feed, written as a timetable folder."""

from collections.abc import Iterable
from itertools import product
from operator import attrgetter
from pathlib import Path
from typing import Any

from runcut import InputError
from runcut.io import OutputFolder
from runcut.messages import counted
from runcut.tables import clock, csv_text, parse_date
from runcut_transit.model.timetable import FeedTrip, Place, Timetable, Trip
from runcut_transit.readers.aliases import FEED_COLUMNS
from runcut_transit.readers.choices import listed
from runcut_transit.readers.gtfs import Feed
from runcut_transit.readers.load import complete, resolve

_feed_fields = attrgetter(*FeedTrip.__match_args__)


def import_day(
    feed: Path, out: Path, date: str | None, routes: str | None, without: str | None = None
) -> list[str]:
    """Writes the folder, and returns the lines to print."""
    try:
        day = None if date is None else parse_date(date)
    except ValueError as error:
        raise InputError(f"--date '{date}' {error}") from None
    wanted = named_routes(routes)
    folder = OutputFolder(out, ["trips.csv", "places.csv", "deadheads.csv"])
    notes: list[str] = []
    timetable = complete(Feed(resolve(feed), wanted, listed(without)).timetable(day, notes), {}, notes)
    folder.write(timetable_files(timetable))
    return [*_summary(timetable, out), *(f"- {note}" for note in notes)]


def named_routes(routes: str | None) -> list[str]:
    """The routes of `--routes`. None stands for all buses, and gives an empty list."""
    wanted = listed(routes)
    if routes is not None and not wanted:
        raise InputError("--routes names no route. Leave it out to take all buses")
    return wanted


def timetable_files(timetable: Timetable, moves: Iterable[tuple[str, str]] | None = None) -> dict[str, str]:
    """The tables of a timetable that came from a feed, by file name, with all deadheads or these `moves`."""
    deadheads = [
        {"from": a, "to": b, "minutes": minutes}
        for a, b in (product(timetable.places, repeat=2) if moves is None else moves)
        if a != b and (minutes := timetable.deadhead(a, b)) is not None
    ]
    groups = [{"route": route, "group": group} for route, group in timetable.route_groups.items()]
    return ({"routes.csv": csv_text(groups)} if groups else {}) | {
        "trips.csv": csv_text([_trip_row(trip, timetable) for trip in timetable.trips]),
        "places.csv": csv_text([_place_row(place, timetable) for place in timetable.places.values()]),
        "deadheads.csv": csv_text(deadheads, ["from", "to", "minutes"]),
    }


def _trip_row(trip: Trip, timetable: Timetable) -> dict[str, Any]:
    return {
        "trip": trip.id,
        "route": trip.route,
        "start": clock(trip.start),
        "end": clock(trip.end),
        "from": trip.origin,
        "to": trip.destination,
        "block": trip.block,
        "gtfs_date": timetable.date,
        **dict(zip(FEED_COLUMNS, _feed_fields(timetable.feed_trips[trip.id]), strict=True)),
    }


def _place_row(place: Place, timetable: Timetable) -> dict[str, Any]:
    return {
        "place": place.id,
        "name": place.name,
        "lat": place.lat,
        "lon": place.lon,
        "group": "" if place.group == place.id else place.group,
        "relief": place.relief,
        "break": place.breaks,
        "depot": place.id == timetable.depot,
    }


def _summary(timetable: Timetable, out: Path) -> list[str]:
    trips, blocks = timetable.trips, timetable.blocks()
    routes = counted(len({trip.route for trip in trips}), "route")
    terminals = counted(len(timetable.places) - 1, "terminal")
    wrote = f"Wrote {counted(len(trips), 'trip')} of {timetable.date}, on {routes} with {terminals}, to {out}"
    if not blocks:
        return [wrote, "The feed has no blocks. `runcut solve vehicles` makes them."]
    covered = sum(map(len, blocks))
    return [
        wrote,
        f"The feed has {counted(len(blocks), 'block')}, at most {timetable.most_blocks_out():,} out at once, "
        f"for {'all' if covered == len(trips) else f'{covered:,}'} of these trips.",
    ]

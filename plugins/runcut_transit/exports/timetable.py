"""The work of `runcut import`: one day of a feed, written as a timetable folder."""

import math
from collections.abc import Iterable
from dataclasses import asdict
from itertools import product
from operator import attrgetter
from pathlib import Path
from typing import Any

from runcut import InputError
from runcut.io import OutputFolder
from runcut.messages import counted
from runcut.tables import clock, csv_text, parse_date
from runcut_transit.model.timetable import ALWAYS, BusType, EmptyRun, FeedTrip, Place, Timetable, Trip
from runcut_transit.readers.aliases import FEED_COLUMNS
from runcut_transit.readers.choices import listed
from runcut_transit.readers.gtfs import Feed
from runcut_transit.readers.layovers import layover_rows
from runcut_transit.readers.load import complete, resolve
from runcut_transit.readers.network import Network, network_beside
from runcut_transit.readers.operations import PLACE_COLUMNS, TRIP_COLUMNS

_feed_fields = attrgetter(*FeedTrip.__match_args__)


def import_day(
    feed: Path,
    out: Path,
    date: str | None,
    routes: str | None,
    without: str | None = None,
    reliefs: str | None = None,
    km: bool = False,
) -> list[str]:
    """Writes the folder, and returns the lines to print."""
    try:
        day = None if date is None else parse_date(date)
    except ValueError as error:
        raise InputError(f"--date '{date}' {error}") from None
    wanted = named_routes(routes)
    folder = OutputFolder(out, ["trips.csv", "places.csv", "deadheads.csv"])
    notes: list[str] = []
    source = Feed(resolve(feed), wanted, listed(without))
    network = Network(source, network_beside(feed), None, listed(reliefs), operations=True)
    timetable, deadheads = network.apply(source.timetable(day, notes), notes)
    timetable = source.with_lengths(timetable, notes) if km and not timetable.needs_km else timetable
    timetable = complete(timetable, deadheads, notes)
    notes += network.conclude()
    folder.write(timetable_files(timetable))
    return [*_summary(timetable, out), *(f"- {note}" for note in notes)]


def named_routes(routes: str | None) -> list[str]:
    """The routes of `--routes`. None stands for all buses, and gives an empty list."""
    wanted = listed(routes)
    if routes is not None and not wanted:
        raise InputError("--routes names no route. Leave it out to take all buses")
    return wanted


def timetable_files(timetable: Timetable, moves: Iterable[tuple[str, str]] | None = None) -> dict[str, str]:
    """The tables of a timetable, by file name, with all deadheads or these `moves`."""
    has_km = any(trip.km is not None for trip in timetable.trips)
    trip_ids = {trip.id for trip in timetable.trips}
    deadheads = []
    for a, b in product(timetable.places, repeat=2) if moves is None else moves:
        if a == b or (minutes := timetable.deadhead(a, b)) is None:
            continue
        for run in timetable.hourly.get((a, b), [EmptyRun(ALWAYS, minutes, math.nan)]):
            row = {"from": a, "to": b, "minutes": run.minutes}
            if has_km:
                row["km"] = _known(timetable.deadhead_km(a, b, run.after))
            if timetable.hourly:
                row["after"] = "" if run.after == ALWAYS else clock(run.after)
            deadheads.append(row)
    groups = [{"route": route, "group": group} for route, group in timetable.route_groups.items()]
    optional: dict[str, list[dict[str, Any]]] = {
        "routes.csv": groups,
        "reliefs.csv": [
            {"trip": trip.id, "place": place, "time": clock(time)}
            for trip in timetable.trips
            for time, place in trip.reliefs
        ],
        "travel.csv": [
            {"from": a, "to": b, "minutes": time, "mode": timetable.travel_modes.get((a, b), "")}
            for (a, b), time in (timetable.travel or {}).items()
        ],
        "layovers.csv": list(layover_rows(timetable.trips)),
        "delays.csv": [
            {"day": number, "trip": trip, "minutes": minutes}
            for number, day in enumerate(timetable.delays, 1)
            for trip, minutes in day.items()
            if trip in trip_ids
        ],
        "fleet.csv": [fleet_row(kind) for kind in timetable.fleet],
    }
    return {name: csv_text(rows) for name, rows in optional.items() if rows} | {
        "trips.csv": csv_text(
            _less_blank([_trip_row(trip, timetable) for trip in timetable.trips], TRIP_COLUMNS)
        ),
        "places.csv": csv_text(
            _less_blank([place_row(p, timetable) for p in timetable.places.values()], PLACE_COLUMNS)
        ),
        "deadheads.csv": csv_text(deadheads, ["from", "to", "minutes", *["km"] * has_km]),
    }


def fleet_row(kind: BusType) -> dict[str, Any]:
    """A row of fleet.csv. What is as by default stays blank."""
    plain = asdict(BusType("", ""))
    row = {name: "" if value == plain[name] else value for name, value in asdict(kind).items()}
    return (
        row
        | ({"kwh_per_km": kind.kwh_per_km} if kind.battery_kwh else {})
        | ({} if kind.slow_kw is None else {"slow_above": kind.slow_above})
    )


def _known(km: float) -> float | str:
    return "" if math.isnan(km) else km


def _less_blank(rows: list[dict[str, Any]], columns: Iterable[str]) -> list[dict[str, Any]]:
    blank = {column for column in columns if all(row[column] == "" for row in rows)}
    return [{column: cell for column, cell in row.items() if column not in blank} for row in rows]


def _trip_row(trip: Trip, timetable: Timetable) -> dict[str, Any]:
    return {
        "trip": trip.id,
        "route": trip.route,
        "start": _with_seconds(trip.start, trip.seconds[0]),
        "end": _with_seconds(trip.end, trip.seconds[1]),
        "from": trip.origin,
        "to": trip.destination,
        "block": trip.block,
        "layover": trip.layover or "",
        "next": trip.next,
        "buses": " ".join(trip.buses),
        "depots": " ".join(trip.depots),
        "km": "" if trip.km is None else trip.km,
        "earlier": "" if trip.earlier is None else trip.earlier,
        "later": "" if trip.later is None else trip.later,
    } | _feed_cells(trip, timetable)


def _feed_cells(trip: Trip, timetable: Timetable) -> dict[str, Any]:
    if trip.id not in timetable.feed_trips:
        return {}
    cells = dict(zip(FEED_COLUMNS, _feed_fields(timetable.feed_trips[trip.id]), strict=True))
    return {"gtfs_date": timetable.date} | cells


def _with_seconds(minutes: int, seconds: int) -> str:
    if not seconds:
        return clock(minutes)
    whole, rest = divmod(abs(60 * minutes + seconds), 60)
    return f"{'-' * (minutes < 0)}{clock(whole)}:{rest:02d}"


def place_row(place: Place, timetable: Timetable) -> dict[str, Any]:
    """A row of places.csv."""
    return {
        "place": place.id,
        "name": place.name,
        "lat": place.lat,
        "lon": place.lon,
        "group": "" if place.group == place.id else place.group,
        "relief": place.relief,
        "break": place.breaks,
        "depot": place.id in timetable.depots,
        "park": place.park or "",
        "break_loss": place.break_loss or "",
        "charger_kw": place.charger_kw or "",
        "chargers": place.chargers or "",
        "site_kw": place.site_kw or "",
        "overnight": "" if place.overnight else 0,
        "rest_room": place.rest_room or "",
    }


def _summary(timetable: Timetable, out: Path) -> list[str]:
    trips = timetable.trips
    blocks = timetable.blocks()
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

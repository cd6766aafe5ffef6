"""The notes on what a feed has for a date that its timetable leaves out or reads in its own way."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence

from runcut.messages import Note, counted, some
from runcut_transit.readers.gtfs import routes as route_table
from runcut_transit.readers.gtfs.services import Services


def remarks(services: Services, date: datetime.date, without: Sequence[str], by_name: bool) -> Iterator[str]:
    """The notes for a date whose trips' ends were read. `by_name`: the routes were chosen by the user."""
    running = services.running(date)
    known = services.calendar.known()
    if without:
        yield f"Left out as asked: {some(without, 12)}."
    if undated := sorted(trip for trip, row in services.trips.items() if row["service_id"] not in known):
        yield f"Left out trips whose service_id is in no calendar: {some(undated)}."
    if not by_name:
        yield from _other_routes(services, date, without)
    if untimed := sorted(running - services.ends.rows.keys()):
        yield Note(
            f"Left out {counted(len(untimed), 'trip')} on demand or with fewer than two rows in "
            f"stop_times.txt: {some(untimed)}.",
            kind="untimed-trips",
        )
    if faults := services.faults():
        yield (
            f"Passed over {counted(len(faults), 'faulty row')} that the days taken do not need: {faults[0]}."
        )
    if instants := sorted(running & services.frequencies.instants):
        yield f"A period in frequencies.txt that ends as it starts is one departure: {some(instants)}."
    if doubled := sorted(running & services.ends.doubled):
        yield f"Where an end's stop_sequence is on two rows, the one with times counts: {some(doubled)}."
    routes = {services.trips[trip]["route_id"] for trip in running}
    yield from _agencies(services, routes)
    yield from _trolleybuses(services, routes)


def _other_routes(services: Services, date: datetime.date, without: Sequence[str]) -> Iterator[str]:
    running = services.calendar.services(date)
    others = [
        row
        for trip, row in services.all_trips.items()
        if trip not in services.trips and trip not in without and row["service_id"] in running
    ]
    if strays := sorted(row["trip_id"] for row in others if row["route_id"] not in services.routes):
        yield f"Left out trips whose route is not in routes.txt: {some(strays)}."
    routes = {row["route_id"] for row in others} & services.routes.keys()
    if modes := Counter(route_table.mode(services.routes[route]) for route in routes):
        listed = ", ".join(counted(count, f"{mode} route") for mode, count in sorted(modes.items()))
        remedy = "--routes takes any."
        yield Note(f"Took the buses and left out {listed}.", remedy, kind="other-modes")


def _agencies(services: Services, routes: set[str]) -> Iterator[str]:
    ids = sorted({services.routes[route]["agency_id"] for route in routes} - {""})
    if len(ids) > 1:
        names = {agency: row["agency_name"] for agency, row in services.agencies.items()}
        shown = some(f"{agency} ({names[agency]})" if names.get(agency) else agency for agency in ids)
        yield Note(
            f"The trips belong to {len(ids)} agencies, which are planned as one fleet: {shown}.",
            f"--routes takes one agency by its id, as in --routes {ids[0]}.",
            kind="several-agencies",
            weight=1,
        )


def _trolleybuses(services: Services, routes: set[str]) -> Iterator[str]:
    wired = [route for route in routes if route_table.is_trolleybus(services.routes[route])]
    if 0 < len(wired) < len(routes):
        yield Note(
            f"One fleet runs the {counted(len(wired), 'trolleybus route')} and the other routes alike.",
            "To keep trolleybuses to their wires, plan their routes apart with --routes.",
            kind="trolleybuses",
            weight=1,
        )

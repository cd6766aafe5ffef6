"""The files of a plan's TODS folder."""

import datetime
from collections import defaultdict
from collections.abc import Container, Mapping

from runcut.messages import counted, some
from runcut_transit.exports.blocks import FeedBlocks, unused_prefix
from runcut_transit.exports.tods.runs import DEADHEAD_ROUTE, add_runs, add_stand_by
from runcut_transit.exports.tods.supplement import Supplement
from runcut_transit.exports.tods.trips import add_trips
from runcut_transit.model.days import DAY
from runcut_transit.model.plan import Plan, ServiceDay
from runcut_transit.model.timetable import Place, Timetable
from runcut_transit.readers.gtfs.calendar import Calendar

_BUS = 3


def tods_files(plan: Plan, blocks: FeedBlocks) -> dict[str, str]:
    """The text of each TODS file, by name. They fit the feed as it was given, and as it is in gtfs.zip."""
    if not plan.days:
        return {}
    archive = blocks.archive
    routes = {
        row["route_id"]: row["agency_id"] for row in archive.rows("routes.txt", ["route_id"], ["agency_id"])
    }
    stops = {
        row["stop_id"]: row["location_type"]
        for row in archive.rows("stops.txt", ["stop_id"], ["location_type"])
    }
    platforms = {stop for stop, kind in stops.items() if kind in ("", "0")}
    out = Supplement(unused_prefix("runcut", [*blocks.trip_ids, *routes, *stops, *Calendar(archive).known()]))
    out.add(
        "routes_supplement",
        route_id=out.prefix + DEADHEAD_ROUTE,
        agency_id=routes[next(iter(plan.days[0].timetable.feed_trips.values())).route_id],
        route_long_name="Not in service",
        route_type=_BUS,
    )
    trips = add_trips(out, plan, blocks)
    depots = dict[Place, str]()
    for day in plan.days:
        for date in day.dates:
            service = {"service_id": out.prefix + day.name, "date": f"{date:%Y%m%d}", "exception_type": 1}
            out.add("calendar_dates_supplement", **service)
        sites = _add_sites(out, day, depots, platforms)
        add_runs(out, day, blocks, trips[day.name], sites)
        _add_spares(out, plan, day, sites)
    _add_vehicles(out, plan, blocks)
    _add_roster(out, plan)
    return out.files()


def tods_notes(plan: Plan) -> list[str]:
    """Where TODS cannot show the plan as it is."""
    notes = []
    places = {place.id: place for day in plan.days for place in day.timetable.places.values()}
    depots = {depot for day in plan.days for depot in day.timetable.depots}
    if unplaced := sorted(
        at for at, own in places.items() if own.lat is None and (at in depots or own.charger_kw)
    ):
        notes.append(f"A stop needs a position, so tods/ puts {some(unplaced)} at the nearest terminal.")
    events = (event for day in plan.days for event in day.result.tables["events"])
    if early := sum(event["kind"] == "sign-on" and event["start"].startswith("-") for event in events):
        notes.append(f"TODS has no time before 0:00, so tods/ starts {counted(early, 'run')} later, at 0:00.")
    return notes


def _add_sites(
    out: Supplement, day: ServiceDay, added: dict[Place, str], stops: Container[str]
) -> dict[str, str]:
    """Depots and chargers, unless trips begin or end there. An assumed depot may differ from day to day."""
    timetable = day.timetable
    terminals = {place for trip in timetable.trips for place in (trip.origin, trip.destination)}
    sites = [
        p
        for p in timetable.places.values()
        if p.id not in terminals and (p.id in timetable.depots or p.id not in stops)
    ]
    for site in (site for site in sites if site not in added):
        kind = "garage" if site.id in timetable.depots else "charger"
        added[site] = f"{out.prefix}{kind.replace('garage', 'depot')}-{len(added) + 1}"
        near = site if site.lat is not None else _nearest_terminal(timetable, site)
        position = {"stop_lat": near.lat, "stop_lon": near.lon}
        out.add(
            "stops_supplement", stop_id=added[site], stop_name=site.name, **position, TODS_location_type=kind
        )
    return {site.id: added[site] for site in sites}


def _nearest_terminal(timetable: Timetable, site: Place) -> Place:
    located = [place for place in timetable.places.values() if place.lat is not None]
    return min(located, key=lambda place: timetable.deadhead(site.id, place.id) or DAY, default=site)


def _add_spares(out: Supplement, plan: Plan, day: ServiceDay, sites: Mapping[str, str]) -> None:
    runs = {row["duty"] for row in day.result.tables["pieces"]}
    rows = plan.roster.tables["roster"] if plan.roster else ()
    for duty in {
        row["duty"]: row for row in rows if row["day_type"] == day.name and row["duty"] not in runs
    }.values():
        depot = duty.get("depot") or day.timetable.depot
        add_stand_by(out, out.prefix + day.name, duty, sites.get(depot, depot))


def _add_vehicles(out: Supplement, plan: Plan, blocks: FeedBlocks) -> None:
    """A block's trips and empty runs can be of several services, and TODS assigns the bus in each."""
    services = defaultdict[str, set[str]](set)
    for trip in out.rows("trips_supplement"):
        services[trip["block_id"]].add(trip["service_id"] or blocks.originals[trip["trip_id"]]["service_id"])
    days = {str(date): day for day in plan.days for date in day.dates}
    for row in plan.fleet.get("buses", ()):
        block_id = blocks.block_id(days[row["date"]], row["block"])
        for service in sorted(services[block_id]):
            cells = {"service_id": service, "block_id": block_id, "vehicle_id": row["bus"]}
            out.add("vehicle_assignments", date=row["date"].replace("-", ""), **cells)
    for name in dict.fromkeys(row["bus"] for row in plan.fleet.get("buses", ())):
        out.add("vehicles", vehicle_id=name, vehicle_label=name)


def _add_roster(out: Supplement, plan: Plan) -> None:
    for row in sorted(plan.roster.tables["roster"] if plan.roster else [], key=lambda row: row["day"]):
        out.add(
            "employee_run_dates",
            date=f"{plan.monday + datetime.timedelta(row['day'] - 1):%Y%m%d}",
            service_id=out.prefix + row["day_type"],
            run_id=row["duty"],
            employee_id=row["crew"],
        )

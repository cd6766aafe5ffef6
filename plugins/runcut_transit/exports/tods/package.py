"""The files of a plan's TODS folder."""

import datetime

from runcut.messages import counted
from runcut_transit.exports.blocks import FeedBlocks, unused_prefix
from runcut_transit.exports.tods.runs import DEADHEAD_ROUTE, add_runs
from runcut_transit.exports.tods.supplement import Supplement
from runcut_transit.exports.tods.trips import add_trips
from runcut_transit.model.plan import Plan, ServiceDay
from runcut_transit.model.timetable import Place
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
    stops = {row["stop_id"] for row in archive.rows("stops.txt", ["stop_id"])}
    out = Supplement(unused_prefix("runcut", [*blocks.trip_ids, *routes, *stops, *Calendar(archive).known()]))
    out.add(
        "routes_supplement",
        route_id=out.prefix + DEADHEAD_ROUTE,
        agency_id=routes[next(iter(plan.days[0].timetable.feed_trips.values())).route_id],
        route_long_name="Not in service",
        route_type=_BUS,
    )
    trips, depots = add_trips(out, plan, blocks), dict[Place, str]()
    for day in plan.days:
        for date in day.dates:
            service = {"service_id": out.prefix + day.name, "date": f"{date:%Y%m%d}", "exception_type": 1}
            out.add("calendar_dates_supplement", **service)
        add_runs(out, day, blocks, trips[day.name], _add_depot(out, day, depots))
    _add_roster(out, plan)
    return out.files()


def tods_notes(plan: Plan) -> list[str]:
    """Where TODS cannot show the plan as it is."""
    events = (event for day in plan.days for event in day.result.tables["events"])
    if early := sum(event["kind"] == "sign-on" and event["start"].startswith("-") for event in events):
        return [f"TODS has no time before 0:00, so tods/ starts {counted(early, 'run')} later, at 0:00."]
    return []


def _add_depot(out: Supplement, day: ServiceDay, added: dict[Place, str]) -> dict[str, str]:
    """A depot at which trips begin or end is a stop already. An assumed one may differ from day to day."""
    timetable = day.timetable
    if any(timetable.depot in (trip.origin, trip.destination) for trip in timetable.trips):
        return {}
    depot = timetable.places[timetable.depot]
    if depot not in added:
        added[depot] = f"{out.prefix}depot-{len(added) + 1}"
        position = {"stop_lat": depot.lat, "stop_lon": depot.lon}
        out.add(
            "stops_supplement",
            stop_id=added[depot],
            stop_name=depot.name,
            **position,
            TODS_location_type="garage",
        )
    return {depot.id: added[depot]}


def _add_roster(out: Supplement, plan: Plan) -> None:
    for row in sorted(plan.roster.tables["roster"] if plan.roster else [], key=lambda row: row["day"]):
        out.add(
            "employee_run_dates",
            date=f"{plan.monday + datetime.timedelta(row['day'] - 1):%Y%m%d}",
            service_id=out.prefix + row["day_type"],
            run_id=row["duty"],
            employee_id=row["crew"],
        )

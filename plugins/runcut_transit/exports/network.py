"""The work of `runcut network`: the tables that go beside a feed, ready to fill in."""

import datetime
from pathlib import Path

from runcut import InputError
from runcut.io import OutputFolder
from runcut.messages import counted
from runcut.tables import csv_text
from runcut_transit.exports.timetable import fleet_row, named_routes, place_row
from runcut_transit.model.timetable import BusType
from runcut_transit.readers.gtfs.feed import Feed
from runcut_transit.readers.load import complete, resolve
from runcut_transit.readers.network import network_folder

_HELP = """\
  places.csv   Move the depot to its real position, and add any others. Give chargers their charger_kw.
  fleet.csv    One row for each bus type at each depot. An electric one needs battery_kwh and kwh_per_km.
  routes.csv   Which bus types and depots may run a route, with spaces between. Blank: any.
  reliefs.csv  Stops where crews may change over in mid-trip, for all routes or for some."""


def write_network(feed: Path, out: Path | None, routes: str | None) -> list[str]:
    """Writes the folder for the feed's busiest week, and returns the lines to print."""
    if out is None and resolve(feed) != feed:
        raise InputError("is a sample, so its tables need a place of their own. Name one with --out", feed)
    out = out or network_folder(feed)
    source = Feed(resolve(feed), named_routes(routes))
    folder = OutputFolder(out, ["places.csv", "fleet.csv", "routes.csv", "reliefs.csv"])
    monday = source.busiest(lambda date: date - datetime.timedelta(date.weekday()), [])
    dates = {source.running(date): date for date in (monday + datetime.timedelta(day) for day in range(7))}
    days = sorted(
        (source.timetable(date, []) for trips, date in dates.items() if source.timed(trips)),
        key=lambda day: -len(day.trips),
    )
    busiest = complete(days[0], {}, [])
    places = {
        place.id: place_row(place, busiest)
        for day in [*days[:0:-1], busiest]
        for place in day.places.values()
    }
    names = sorted({trip.route for day in days for trip in day.trips})
    folder.write(
        {
            "places.csv": csv_text(sorted(places.values(), key=lambda row: (not row["depot"], row["name"]))),
            "fleet.csv": csv_text([fleet_row(BusType("standard", depot)) for depot in busiest.depots]),
            "routes.csv": csv_text(
                [{"route": name, "group": "", "buses": "", "depots": "", "layover": ""} for name in names]
            ),
            "reliefs.csv": csv_text([], ["place", "route"]),
        }
    )
    return [
        f"Wrote {counted(len(places) - 1, 'terminal')} and {counted(len(names), 'route')} to {out}. Fill in:",
        _HELP,
    ]

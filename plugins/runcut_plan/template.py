"""The work of `runcut new-plan`: a commented plan.yaml for a feed."""

import os
from pathlib import Path

from runcut import InputError
from runcut.config import commented
from runcut.io import write_text
from runcut.messages import some
from runcut.tables import other_encoding
from runcut_plan.budget import DEFAULT_SECONDS
from runcut_plan.request import Request
from runcut_plan.week import service_days
from runcut_transit.readers import Days, Selection

_TRIPS_A_SECOND = 15


def write_template(feed: Path, file: Path, encoding: str | None) -> list[str]:
    """Writes the file for the feed's busiest week, and returns the lines to print."""
    if file.exists() or file.is_symlink():
        raise InputError("is there already, so it stays. Move it, or choose another --out", file)
    if file.suffix.lower() not in (".yaml", ".yml"):
        raise InputError("must end in .yaml, by which `runcut plan` knows it", file)
    with other_encoding(encoding):
        days = Days.of(feed, Selection())
        monday = days.usual_monday([])
        timetables = days.timetables(
            {dates[0]: [] for dates in service_days(days, monday, 1, []).values()}, []
        )
    largest = max(timetables, key=lambda day: len(day.trips))
    request = Request(
        feed=feed if str(feed).startswith("sample:") else Path(os.path.relpath(feed, file.parent)),
        out=Path(file.stem),
        week=str(monday),
        encoding=encoding,
        time_limit=max(
            DEFAULT_SECONDS, 60 * round(sum(len(day.trips) for day in timetables) / _TRIPS_A_SECOND / 60)
        ),
    )
    routes = sorted({trip.route for day in timetables for trip in day.trips})
    depots = [
        f"{place.name} at {place.lat},{place.lon}"
        for place in map(largest.places.get, largest.depots)
        if place
    ]
    about = [
        f"Run this with: runcut plan {file.name}",
        f"The feed's busiest week has up to {len(largest.trips):,} trips a day. Routes: {some(routes, 60)}.",
        f"As it stands, the buses are kept in: {some(depots)}.",
    ]
    write_text(file, commented(request, *about))
    return [f"Wrote {file}. Edit it, and run: runcut plan {file}"]

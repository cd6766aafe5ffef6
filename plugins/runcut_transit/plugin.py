"""Registers the `import` command. Nothing heavy is imported until it runs."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from runcut import hookimpl
from runcut.cli import Encoding, say


def import_feed(
    feed: Annotated[Path, typer.Argument(metavar="FEED", help="A GTFS zip or folder, or sample:town.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write.")],
    date: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="The day to take; by default the busiest.")
    ] = None,
    routes: Annotated[
        str | None, typer.Option(metavar="A,B", help="Routes by short name or id; by default all buses.")
    ] = None,
    without_trips: Annotated[str | None, typer.Option(metavar="A,B", help="Leave these trips out.")] = None,
    reliefs: Annotated[
        str | None,
        typer.Option(
            metavar="A,B@1+2", help="The only stops where crews change over, for all routes or some."
        ),
    ] = None,
    km: Annotated[bool, typer.Option("--km", help="Write distances too, as batteries need.")] = False,
    encoding: Encoding = None,
) -> None:
    """Turn one day of a GTFS feed into tables that you can edit."""
    from runcut.tables import other_encoding
    from runcut_transit.exports.timetable import import_day

    with other_encoding(encoding):
        say(*import_day(feed, out, date, routes, without_trips, reliefs, km))


def network(
    feed: Annotated[Path, typer.Argument(metavar="FEED", help="A GTFS zip or folder.")],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="By default city.network beside city.zip, where it is found by itself."
        ),
    ] = None,
    routes: Annotated[
        str | None, typer.Option(metavar="A,B", help="Routes by short name or id; by default all buses.")
    ] = None,
    encoding: Encoding = None,
) -> None:
    """Write out a feed's depots, fleet, chargers and relief points, ready to fill in."""
    from runcut.tables import other_encoding
    from runcut_transit.exports.network import write_network

    with other_encoding(encoding):
        say(*write_network(feed, out, routes))


@hookimpl
def runcut_commands() -> dict[str, Callable[..., None]]:
    """The commands of this plugin."""
    return {"import": import_feed, "network": network}


@hookimpl
def runcut_options() -> dict[str, tuple[str, str]]:
    """The flags that choose a part of a timetable."""
    return {
        "without_trips": ("A,B", "Leave these trips of a timetable or feed out."),
        "routes": ("A,B", "Take only these routes of a timetable or feed."),
        "day": ("NAME", "Take the trips of this day, from a table that has several."),
        "depot": ("LAT,LON|STOP", "Where the depot is, if the input does not say."),
        "roads": ("FILE.osm.pbf", "Estimate empty runs on the roads of this OpenStreetMap extract."),
    }

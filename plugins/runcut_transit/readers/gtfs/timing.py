"""What a driver's card says of each trip: its headsign and its timing points."""

from collections.abc import Collection
from typing import NamedTuple

from runcut_transit.readers.gtfs.archive import Archive
from runcut_transit.readers.gtfs.stop_times import calls_of

_MOST_POINTS = 8


class Timing(NamedTuple):
    """The points are in mid-trip, each as the minutes since the start and the stop's name."""

    headsign: str
    points: tuple[tuple[int, str], ...]


def timings(archive: Archive, trips: Collection[str]) -> dict[str, Timing]:
    """By the feed's trip id.

    Where a trip has over eight timing points, a few at even intervals stand for them.
    """
    import polars as pl

    names = {
        row["stop_id"]: row["stop_name"] or row["stop_id"]
        for row in archive.rows("stops.txt", ["stop_id"], ["stop_name"])
    }
    time = (
        pl.when(pl.col("departure_time") != "")
        .then("departure_time")
        .otherwise("arrival_time")
        .str.split_exact(":", 1)
    )
    hours, minutes = (time.struct[at].cast(pl.Int64, strict=False) for at in range(2))
    calls = (
        calls_of(archive, trips, optional=["timepoint"])
        .with_columns(minute=60 * hours + minutes)
        .drop_nulls("minute")
    )
    calls = calls.with_columns(pl.col("minute") - pl.col("minute").first().over("trip_id"))
    calls = calls.with_columns(length=pl.col("minute").last().over("trip_id"))
    calls = calls.filter(
        pl.col("minute").is_between(0, pl.col("length"), closed="none"), pl.col("timepoint") != "0"
    )
    spell = (
        pl.when(pl.len().over("trip_id") > _MOST_POINTS)
        .then(pl.col("minute") // (pl.col("length") // _MOST_POINTS).clip(8))
        .otherwise("minute")
    )
    calls = (
        calls.with_columns(spell=spell)
        .filter(pl.col("spell") > 0)
        .unique(["trip_id", "spell"], keep="first", maintain_order=True)
    )
    lists = calls.group_by("trip_id", maintain_order=True).agg("minute", "stop_id").iter_rows()
    points = {
        trip: tuple(zip(times, (names.get(stop, stop) for stop in stops), strict=True))
        for trip, times, stops in lists
    }
    rows = archive.rows("trips.txt", ["trip_id"], ["trip_headsign"])
    return {
        row["trip_id"]: Timing(row["trip_headsign"], points.get(row["trip_id"], ()))
        for row in rows
        if row["trip_id"] in trips
    }

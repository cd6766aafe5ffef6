"""The lengths of a feed's trips: by `shape_dist_traveled`, else by their shapes, else from stop to stop."""

from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np

from runcut.messages import Note, counted
from runcut_transit.model.geography import along
from runcut_transit.readers.gtfs.archive import Archive
from runcut_transit.readers.gtfs.stop_times import DISTANCE, calls_of

if TYPE_CHECKING:
    import polars as pl

_UNITS = {"metres": 0.001, "feet": 0.0003048, "kilometres": 1.0, "miles": 1.609344}
_WINDING = 1.1  # a road's length over the straight lines between its stops
_SANE = 0.95, 3.0  # the range of that ratio in which a length is believed


def trip_lengths(archive: Archive, trips: Collection[str], notes: list[str]) -> dict[str, float]:
    """Kilometres by the feed's trip id, for those that have any. A note says where they came from."""
    import polars as pl

    stops = _points(archive, "stops.txt", "stop_id", "stop_lat", "stop_lon").unique("stop_id", keep="first")
    calls = calls_of(archive, trips).join(stops, on="stop_id", how="left").sort("trip_id", "stop_sequence")
    by_stops = _lengths(calls.drop_nulls(["lat", "lon"]), "trip_id")
    run = pl.col(DISTANCE).cast(pl.Float64, strict=False)
    stated = dict(
        calls.group_by("trip_id").agg(run.last() - run.first().fill_null(0)).drop_nulls().iter_rows()
    )
    ratios = [
        by_stops[trip] * _WINDING / length
        for trip, length in stated.items()
        if length > 0 < by_stops.get(trip, 0)
    ]
    unit = (
        min(_UNITS, key=lambda name: abs(np.log(_UNITS[name] / np.median(ratios))))
        if ratios
        else "kilometres"
    )

    def believed(lengths: dict[str, float]) -> dict[str, float]:
        return {
            t: km
            for t, km in lengths.items()
            if t not in found and _SANE[0] <= km / (by_stops.get(t) or -1) <= _SANE[1]
        }

    found: dict[str, float] = {}
    found |= (first := believed({trip: length * _UNITS[unit] for trip, length in stated.items()}))
    found |= (second := believed(_by_shapes(archive, set(trips) - found.keys())))
    found |= (third := believed({trip: km * _WINDING for trip, km in by_stops.items()}))
    sources = {
        f"{DISTANCE}, whose unit looks like {unit}": first,
        "shapes.txt": second,
        f"the straight lines between their stops, x {_WINDING}": third,
    }
    if said := [f"{counted(len(own), 'trip')} from {source}" for source, own in sources.items() if own]:
        notes.append(Note(f"Took the lengths of {'; and of '.join(said)}.", kind="trip-km"))
    return {trip: round(km, 3) for trip, km in found.items()}


def _by_shapes(archive: Archive, trips: Collection[str]) -> dict[str, float]:
    if not trips or not archive.has("shapes.txt"):
        return {}
    points = _points(archive, "shapes.txt", "shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence")
    lengths = _lengths(points.sort("shape_id", "shape_pt_sequence"), "shape_id")
    rows = archive.rows("trips.txt", ["trip_id"], ["shape_id"])
    return {
        r["trip_id"]: lengths[r["shape_id"]]
        for r in rows
        if r["trip_id"] in trips and r["shape_id"] in lengths
    }


def _points(archive: Archive, file: str, key: str, *numbers: str) -> "pl.DataFrame":
    """A file's rows that have all these numbers. The first two become `lat` and `lon`."""
    import polars as pl

    from runcut_transit.readers.limits import MAX_STOP_TIMES_BYTES

    columns, size = [key, *numbers], archive.size(file, MAX_STOP_TIMES_BYTES)
    try:
        with archive.open(file) as stream:
            frame = pl.read_csv(stream.read(size), columns=columns, infer_schema=False)
    except pl.exceptions.PolarsError:
        rows = archive.rows(file, [], columns)
        frame = pl.DataFrame(
            {c: [row[c] for row in rows] for c in columns}, dict.fromkeys(columns, pl.String)
        )
    cells = [
        pl.col(c).str.strip_chars().str.replace(",", ".").cast(pl.Float64, strict=False) for c in numbers
    ]
    frame = frame.select(pl.col(key).str.strip_chars(), *cells).drop_nulls()
    return frame.rename({numbers[0]: "lat", numbers[1]: "lon"})


def _lengths(points: "pl.DataFrame", key: str) -> dict[str, float]:
    """The length of each run of rows with one key."""
    import polars as pl

    if points.height < 2:
        return {}
    steps = points.select(key, km=np.r_[0, along(points["lat"].to_numpy(), points["lon"].to_numpy())])
    return dict(
        steps.filter(pl.col(key) == pl.col(key).shift()).group_by(key).agg(pl.col("km").sum()).iter_rows()
    )

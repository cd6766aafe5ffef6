"""The lengths of a feed's trips: by `shape_dist_traveled`, else by their shapes, else from stop to stop."""

from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from runcut.messages import Note, counted, some
from runcut_transit.model.geography import EARTH_RADIUS_KM, along
from runcut_transit.model.running import TOP_SPEED_KMH
from runcut_transit.readers.gtfs.archive import Archive
from runcut_transit.readers.gtfs.stop_times import DISTANCE, calls_of

if TYPE_CHECKING:
    import polars as pl

_UNITS = {"metres": 0.001, "feet": 0.0003048, "kilometres": 1.0, "miles": 1.609344}
_WINDING = 1.1  # a road's length over the straight lines between its stops
_LEAST_SHARE = 0.95  # of those lines, below which no length is believed
_USUAL_WINDING = 3  # A length beyond this many times those lines needs a running time that supports it.
_USUAL_KMH = (8, 80)
_ON_THE_SHAPE_KM = 0.15


def trip_lengths(archive: Archive, minutes: Mapping[str, int], notes: list[str]) -> dict[str, float]:
    """Kilometres by the feed's trip id, for those that have any. A note says where they came from.

    Args:
        archive: The feed.
        minutes: The running time of each trip that is wanted.
        notes: Gets the assumptions.
    """
    import polars as pl

    stops = _points(archive, "stops.txt", "stop_id", "stop_lat", "stop_lon").unique("stop_id", keep="first")
    calls = calls_of(archive, minutes).join(stops, on="stop_id", how="left").sort("trip_id", "stop_sequence")
    located = calls.drop_nulls(["lat", "lon"])
    if unknown := sorted(set(calls.filter(pl.col("lat").is_null())["stop_id"])):
        notes.append(f"Lengths pass over the stops that have no position, or 0,0: {some(unknown)}.")
    by_stops = _lengths(located, "trip_id")
    by_shapes = _by_shapes(archive, located)
    run = pl.col(DISTANCE).cast(pl.Float64, strict=False)
    stated = dict(
        calls.group_by("trip_id").agg(run.last() - run.first().fill_null(0)).drop_nulls().iter_rows()
    )
    guessed = {trip: km * _WINDING for trip, km in by_stops.items()}
    ratios = [km / stated[trip] for trip, km in (guessed | by_shapes).items() if km > 0 < stated.get(trip, 0)]
    unit = min(_UNITS, key=lambda name: abs(np.log(_UNITS[name] / np.median(ratios or [1]))))

    def is_possible(trip: str, km: float) -> bool:
        straight = by_stops.get(trip, 0)
        speed = 60 * km / max(minutes[trip], 1)
        if km <= 0 or km < _LEAST_SHARE * straight or 60 * km / (minutes[trip] + 2) > TOP_SPEED_KMH:
            return False
        return km <= _USUAL_WINDING * straight or _USUAL_KMH[0] <= speed <= _USUAL_KMH[1]

    sources = {
        f"{DISTANCE}, whose unit looks like {unit}": {
            trip: own * _UNITS[unit] for trip, own in stated.items()
        },
        "shapes.txt": by_shapes,
        f"the straight lines between their stops, x {_WINDING}": {
            trip: km for trip, km in guessed.items() if 60 * km > _USUAL_KMH[0] / 4 * minutes[trip]
        },
    }
    found: dict[str, float] = {}
    said = []
    for source, lengths in sources.items():
        believed = {trip: km for trip, km in lengths.items() if trip not in found and is_possible(trip, km)}
        found |= believed
        if believed:
            said.append(f"{counted(len(believed), 'trip')} from {source}")
    if said:
        notes.append(Note(f"Took the lengths of {'; and of '.join(said)}.", kind="trip-km", weight=-1))
    return {trip: round(km, 3) for trip, km in found.items()}


def _by_shapes(archive: Archive, calls: "pl.DataFrame") -> dict[str, float]:
    """Each trip's length along its shape, from its first stop to its last."""
    if not archive.has("shapes.txt"):
        return {}
    points = _points(archive, "shapes.txt", "shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence")
    lines = points.sort("shape_pt_sequence").group_by("shape_id").agg("lat", "lon")
    shapes = {shape: np.array([lats, lons]) for shape, lats, lons in lines.iter_rows() if len(lats) > 1}
    shape_of = {
        row["trip_id"]: row["shape_id"] for row in archive.rows("trips.txt", ["trip_id"], ["shape_id"])
    }

    @cache
    def length(shape: str, lats: tuple[float, ...], lons: tuple[float, ...]) -> float:
        return _cut_length(shapes[shape], np.array([lats, lons]))

    patterns = calls.group_by("trip_id", maintain_order=True).agg("lat", "lon").iter_rows()
    return {
        trip: length(shape_of[trip], tuple(lats), tuple(lons))
        for trip, lats, lons in patterns
        if shape_of.get(trip) in shapes and len(lats) > 1
    }


def _cut_length(shape: NDArray[np.float64], stops: NDArray[np.float64]) -> float:
    """The kilometres of a line from where it first passes the first stop to where it then passes the last.

    Both arguments have a row of latitudes and a row of longitudes.
    """
    steps = along(*shape)
    km_per_degree = np.radians(EARTH_RADIUS_KM) * np.array([[1], [np.cos(np.radians(shape[0, 0]))]])
    spans = np.diff(shape) * km_per_degree

    def passings(stop: NDArray[np.float64]) -> NDArray[np.float64]:
        offsets = (stop[:, None] - shape[:, :-1]) * km_per_degree
        shares = ((offsets * spans).sum(axis=0) / np.maximum((spans**2).sum(axis=0), 1e-12)).clip(0, 1)
        away = np.hypot(*(offsets - shares * spans))
        is_nearest = (away <= np.r_[np.inf, away[:-1]]) & (away <= np.r_[away[1:], np.inf])
        return (np.cumsum(steps) - (1 - shares) * steps)[is_nearest & (away <= away.min() + _ON_THE_SHAPE_KM)]

    begins = passings(stops[:, 0])[0]
    ends = passings(stops[:, -1])
    # A shape that goes out and back passes the last stop twice, and the trip may end at the first time.
    least = max(_LEAST_SHARE * along(*stops).sum(), 4 * _ON_THE_SHAPE_KM)
    return float(next(iter(ends[ends - begins >= least]), ends[-1]) - begins)


def _points(archive: Archive, file: str, key: str, *numbers: str) -> "pl.DataFrame":
    """A file's rows that have all these numbers. The first two become `lat` and `lon`."""
    import polars as pl

    from runcut_transit.readers.limits import MAX_STOP_TIMES_BYTES

    columns = [key, *numbers]
    size = archive.size(file, MAX_STOP_TIMES_BYTES)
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
    frame = frame.rename({numbers[0]: "lat", numbers[1]: "lon"})
    return frame.filter((pl.col("lat") != 0) | (pl.col("lon") != 0))


def _lengths(points: "pl.DataFrame", key: str) -> dict[str, float]:
    """The length of each run of rows with one key."""
    import polars as pl

    if points.height < 2:
        return {}
    steps = points.select(key, km=np.r_[0, along(points["lat"].to_numpy(), points["lon"].to_numpy())])
    return dict(
        steps.filter(pl.col(key) == pl.col(key).shift()).group_by(key).agg(pl.col("km").sum()).iter_rows()
    )

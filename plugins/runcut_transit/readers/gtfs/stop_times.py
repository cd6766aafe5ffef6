"""The first and last stop of each trip, out of a file that may have many millions of rows."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import IO, TYPE_CHECKING

from runcut import InputError
from runcut.tables import Record, decode, parse_seconds
from runcut_transit.model.timetable import Ends
from runcut_transit.readers.gtfs.archive import Archive
from runcut_transit.readers.limits import MAX_STOP_TIMES_BYTES

if TYPE_CHECKING:
    import polars as pl

_FILE = "stop_times.txt"
_REQUIRED = ["trip_id", "arrival_time", "departure_time", "stop_id", "stop_sequence"]
ON_DEMAND = "start_pickup_drop_off_window"

PICKUP = "pickup_type"
DISTANCE = "shape_dist_traveled"
SMALL_BYTES = 1_000_000
"""Up to this size, the general reader is done before Polars is imported."""
CHUNK_BYTES = 16_000_000


class TripEnds:
    """The rows with the least and greatest `stop_sequence` of the trips that were asked for so far."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._asked = set[str]()
        self.rows: Ends = {}
        """Of each trip that has two timed stops."""
        self.faults: dict[str, InputError] = {}
        self.doubled: set[str] = set()
        """The trips that have an end's number on several rows."""

    def read(self, trips: Collection[str]) -> None:
        """Pass over the file once, unless all these trips are known."""
        if not (trips := set(trips) - self._asked):
            return
        archive = self._archive
        calls = dict[str, list[Record]]()
        rows = _sifted(archive, trips) if is_large(archive) else None
        for row in archive.rows(_FILE, _REQUIRED, [ON_DEMAND, PICKUP]) if rows is None else rows:
            if row["trip_id"] in trips:
                calls.setdefault(row["trip_id"], []).append(row)
        for trip, own in calls.items():
            try:
                numbers = [row.integer("stop_sequence") for row in own]
                first, last = (self._call(own, numbers, end(numbers)) for end in (min, max))
            except InputError as error:
                self.faults[trip] = error
                continue
            if first is not last and not (first[ON_DEMAND] or last[ON_DEMAND]):
                self.rows[trip] = first, last
        self._asked |= trips

    def _call(self, calls: list[Record], numbers: list[int], wanted: int) -> Record:
        """Of several rows with the number, those that have times count."""
        rows = [row for row, number in zip(calls, numbers, strict=True) if number == wanted]
        first, *repeats = [row for row in rows if row["arrival_time"] or row["departure_time"]] or rows
        for row in repeats:
            if row != first:
                raise row.error(f"trip {row['trip_id']} has stop_sequence {wanted} on row {first.row} too")
        if any(row != first for row in rows):
            self.doubled.add(first["trip_id"])
        return first


def span_seconds(first: Record, last: Record) -> tuple[int, int]:
    """When a trip with these sound ends leaves and arrives."""
    start = parse_seconds(first["departure_time"] or first["arrival_time"])
    return start, max(start, parse_seconds(last["arrival_time"] or last["departure_time"]))


def is_large(archive: Archive) -> bool:
    """Whether the file is worth reading with Polars."""
    return archive.size(_FILE, MAX_STOP_TIMES_BYTES) > SMALL_BYTES


def _sifted(archive: Archive, trips: Collection[str]) -> list[Record] | None:
    """Only the rows that may be a trip's ends, or None if the file is not plain CSV."""
    if (frame := sift(archive, trips, (ON_DEMAND, PICKUP), _ends)) is None:
        return None
    ends = _ends(frame).sort("row")
    label = archive.label(_FILE)
    return [Record(zip(ends.columns[1:], cells, strict=True), label, row) for row, *cells in ends.iter_rows()]


def sift(
    archive: Archive,
    trips: Collection[str],
    optional: Sequence[str],
    keep: "Callable[[pl.DataFrame], pl.DataFrame]",
) -> "pl.DataFrame | None":
    """The trips' rows that `keep` leaves of each chunk, as text after their `row`.

    None unless it is plain CSV.
    """
    import polars as pl

    label = archive.label(_FILE)
    wanted = pl.DataFrame({"trip_id": list(trips)}, schema={"trip_id": pl.String})
    kept = []
    row = 2
    with archive.open(_FILE) as file:
        line = file.readline(10_000).removeprefix(b"\xef\xbb\xbf")
        header = [name.strip().strip('"').strip().lower() for name in line.decode("latin-1").split(",")]
        columns = [*_REQUIRED, *(column for column in optional if column in header)]
        if not line.endswith(b"\n") or any(header.count(column) != 1 for column in columns):
            return None
        positions = {column: header.index(column) for column in columns}
        for chunk in _chunks(file):
            frame = _parse(chunk, len(header), positions, label)
            lines = chunk.count(b"\n") + (not chunk.endswith(b"\n"))
            if frame is None or frame.height != lines:  # a stray quotation mark can swallow rows
                return None
            kept.append(keep(frame.with_row_index("row", row).join(wanted, on="trip_id", how="semi")))
            row += lines
    if not kept:
        return None
    frame = pl.concat(kept).with_columns(pl.col(columns).str.strip_chars().fill_null(""))
    return frame.with_columns(pl.lit("").alias(column) for column in optional if column not in columns)


def calls_of(
    archive: Archive,
    trips: Collection[str],
    stops: Collection[str] | None = None,
    optional: Sequence[str] = (DISTANCE,),
) -> "pl.DataFrame":
    """The trips' calls in order, or only those at `stops`. `stop_sequence` is a number, and the rest text."""
    import polars as pl

    def keep(frame: pl.DataFrame) -> pl.DataFrame:
        return (
            frame if stops is None else frame.filter(pl.col("stop_id").str.strip_chars().is_in(list(stops)))
        )

    columns = [*_REQUIRED, *optional]
    if (frame := sift(archive, trips, optional, keep) if is_large(archive) else None) is None:
        rows = [row for row in archive.rows(_FILE, _REQUIRED, optional) if row["trip_id"] in trips]
        frame = keep(
            pl.DataFrame({c: [row[c] for row in rows] for c in columns}, dict.fromkeys(columns, pl.String))
        )
    numbered = frame.select(columns).with_columns(pl.col("stop_sequence").cast(pl.Int64, strict=False))
    return numbered.drop_nulls("stop_sequence").sort("trip_id", "stop_sequence")


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    """Pieces that end where a line ends."""
    while chunk := file.read(CHUNK_BYTES):
        yield chunk + file.readline(CHUNK_BYTES)


def _parse(chunk: bytes, width: int, positions: dict[str, int], label: str) -> "pl.DataFrame | None":
    import polars as pl

    header = ",".join(map(str, range(width))).encode() + b"\n"
    try:
        frame = pl.read_csv(
            header + (chunk if chunk.isascii() else decode(chunk, label).encode()),
            columns=[str(position) for position in positions.values()],
            infer_schema=False,
            truncate_ragged_lines=True,
        )
    except (pl.exceptions.PolarsError, InputError):
        return None  # the general reader copes, or names the row
    frame = frame.select(pl.col(str(position)).alias(name) for name, position in positions.items())
    if frame.select(pl.any_horizontal(pl.all().str.starts_with(' "')).any()).item():
        return None
    return frame.with_columns(pl.col("trip_id").str.strip_chars())


def _ends(frame: "pl.DataFrame") -> "pl.DataFrame":
    """Rows with an odd number are kept too, for the caller to read or refuse."""
    import polars as pl

    number = pl.col("number")
    ends = (
        number.is_null() | (number == number.min().over("trip_id")) | (number == number.max().over("trip_id"))
    )
    numbered = frame.with_columns(
        number=pl.col("stop_sequence").str.strip_chars().cast(pl.Int64, strict=False)
    )
    return numbered.filter(ends).drop("number")

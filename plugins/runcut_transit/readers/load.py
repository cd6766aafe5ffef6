"""From any input that holds a timetable to a `Timetable`."""

from dataclasses import replace
from pathlib import Path

from runcut import InputError, Source
from runcut.messages import Note, counted, suggest, unreadable
from runcut.tables import clock, nearest, noting_unread, tables_in
from runcut_transit.model.deadheads import Deadheads, Roads, with_network
from runcut_transit.model.distances import with_distances
from runcut_transit.model.sense import remarks_on
from runcut_transit.model.timetable import Timetable
from runcut_transit.readers.choices import chosen_trips, listed
from runcut_transit.readers.gtfs import Feed, is_feed
from runcut_transit.readers.network import SAMPLES, Network, network_beside, with_depot
from runcut_transit.readers.roads import RoadMap
from runcut_transit.readers.tables import locate, read_typed

_VARIANTS = {"sample:electric-town": SAMPLES / "town"}  # each has a network of its own


def load_timetable(
    source: Source, *, network: bool = True, one_day: bool = False, operations: bool = False
) -> Timetable:
    """Read a folder of tables, a workbook, a lone trips file, a GTFS feed or `sample:town`.

    Appends each assumption to `source.notes`, and sets `source.date` to the date taken from a feed.
    `network=False` is for problems that have no depot and no deadheads. With `one_day`, trips of several
    days are refused, unless the date or the option `day` chooses one. `operations` also reads what only
    blocks and duties need, such as reliefs, several depots and the fleet.
    """
    if isinstance(source.content, Timetable):
        return source.content
    with noting_unread(source.notes):
        return _read(source, network, one_day, operations)


def _read(source: Source, network: bool, one_day: bool, operations: bool) -> Timetable:
    beside = network_beside(Path(source.path))
    path = source.path = resolve(Path(source.path))
    if not (path.is_dir() and locate(path, "trips")) and is_feed(path):
        return _from_feed(source, beside, network, operations)
    if path.is_dir() and not locate(path, "trips"):
        raise InputError(
            f"has neither trips.csv (a timetable) nor trips.txt (a GTFS feed){_near(path)}", path
        )
    timetable, deadheads, day_column = read_typed(path, network, source.notes, operations)
    timetable = chosen_trips(timetable, source, day_column, one_day)
    source.date = source.date or timetable.date
    if "depot" in source.options:
        timetable = with_depot(timetable, source.options["depot"])
    return complete(timetable, deadheads if network else None, source.notes, _roads(source))


def _near(folder: Path) -> str:
    near = [table.path.name for table in tables_in(folder) if nearest(table.name, ["trips"])]
    return f". Should {near[0]} be trips.csv?" if near else ""


def _from_feed(source: Source, tables: Path | None, network: bool, operations: bool) -> Timetable:
    if "day" in source.options:
        raise InputError("is for a table of trips. Choose a feed's day with --date", "--day")
    routes, without = (listed(source.options.get(name)) for name in ("routes", "without_trips"))
    feed = Feed(source.path, routes, without)
    timetable = feed.timetable(source.date, source.notes)
    source.date = timetable.date
    if not network:
        return complete(timetable, None, source.notes)
    beside = Network(feed, tables, source.options.get("depot"), operations=operations)
    timetable, deadheads = beside.apply(timetable, source.notes)
    source.notes += beside.conclude() or [
        "A feed has no depot or deadhead times. To give yours, put places.csv and deadheads.csv in a "
        "folder beside it, named city.network for city.zip. `runcut network` writes tables to start from."
    ]
    return complete(timetable, deadheads, source.notes, _roads(source))


def _roads(source: Source) -> Roads | None:
    if "roads" not in source.options:
        return None
    source.files.append(Path(source.options["roads"]))
    return RoadMap(source.files[-1])


def resolve(path: Path) -> Path:
    """The real place of an input, which may be `sample:NAME`."""
    try:
        if path.exists():
            return path
    except OSError as error:
        raise unreadable(path, error) from error
    if not path.name.startswith("sample:"):
        raise InputError("there is no such file or folder", path)
    samples = {
        f"sample:{folder.name}": folder
        for folder in SAMPLES.iterdir()
        if folder.is_dir() and not folder.suffix
    } | _VARIANTS
    if path.name not in samples:
        raise InputError(f"there is no such sample. {suggest(path.name, samples)}", path.name)
    return samples[path.name]


def complete(
    timetable: Timetable, deadheads: Deadheads | None, notes: list[str], roads: Roads | None = None
) -> Timetable:
    """The timetable with its network, unless `deadheads` is None, and notes on what looks wrong in it."""
    notes += remarks_on(timetable)
    if deadheads is None:
        return timetable
    if overlaps := timetable.overlaps():
        first, second = overlaps[0]
        blocks = counted(len({(trip.day, trip.block) for trip, _ in overlaps}), "block")
        notes.append(
            Note(
                f"Trips overlap in {blocks} of the input. In block {first.block}, trip {second.id} starts at "
                f"{clock(second.start)}, before trip {first.id} ends at {clock(first.end)}.",
                kind="overlapping-blocks",
                weight=-1,
            )
        )
    return with_distances(with_network(_with_room_for_seconds(timetable), deadheads, notes, roads), notes)


def _with_room_for_seconds(timetable: Timetable) -> Timetable:
    """Schedules are in whole minutes.

    A trip that ends seconds after another leaves from there stands for one.
    """
    earliest: dict[tuple[str, int], int] = {}
    for trip in timetable.trips:
        departure = trip.origin, trip.start
        earliest[departure] = min(trip.seconds[0], earliest.get(departure, 60))
    trips = (
        replace(trip, layover=max(trip.layover, 1))
        if trip.seconds[1] > earliest.get((trip.destination, trip.end), 60)
        else trip
        for trip in timetable.trips
    )
    return replace(timetable, trips=tuple(trips))

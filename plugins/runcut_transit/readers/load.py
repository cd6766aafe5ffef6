"""From any input that holds a timetable to a `Timetable`."""

from pathlib import Path

from runcut import InputError, Source
from runcut.messages import Note, counted, suggest, unreadable
from runcut.tables import clock
from runcut_transit.model.deadheads import Deadheads, with_network
from runcut_transit.model.timetable import Timetable
from runcut_transit.readers.gtfs import Feed, is_feed
from runcut_transit.readers.network import Network, network_beside
from runcut_transit.readers.tables import locate, read_typed

_SAMPLES = Path(__file__).parents[1] / "samples"


def load_timetable(source: Source, *, network: bool = True) -> Timetable:
    """Read a folder of tables, a workbook, a lone trips file, a GTFS feed or `sample:town`.

    Appends each assumption to `source.notes`, and sets `source.date` to the date taken from a feed.
    `network=False` is for problems that have no depot and no deadheads.
    """
    if isinstance(source.content, Timetable):
        return source.content
    path = source.path = resolve(Path(source.path))
    if not (path.is_dir() and locate(path, "trips")) and is_feed(path):
        return _from_feed(source, network)
    if path.is_dir() and not locate(path, "trips"):
        raise InputError("has neither trips.csv (a timetable) nor trips.txt (a GTFS feed)", path)
    timetable, deadheads = read_typed(path, network, source.notes)
    if source.date and source.date != timetable.date:
        source.notes.append(
            f"Only a GTFS feed has a calendar: all trips are used, not those of {source.date}."
        )
    source.date = source.date or timetable.date
    return complete(timetable, deadheads, source.notes) if network else timetable


def _from_feed(source: Source, network: bool) -> Timetable:
    feed = Feed(source.path)
    timetable = feed.timetable(source.date, source.notes)
    source.date = timetable.date
    if not network:
        return timetable
    beside = Network(feed, network_beside(source.path))
    timetable, deadheads = beside.apply(timetable)
    source.notes += beside.conclude() or [
        "A feed has no depot or deadhead times. To give yours, put places.csv and deadheads.csv in a "
        "folder beside it, named city.network for city.zip. `runcut import` writes both, to start from."
    ]
    return complete(timetable, deadheads, source.notes)


def resolve(path: Path) -> Path:
    """The real place of an input, which may be `sample:NAME`."""
    try:
        if path.exists():
            return path
    except OSError as error:
        raise unreadable(path, error) from error
    if not path.name.startswith("sample:"):
        raise InputError("there is no such file or folder", path)
    samples = {f"sample:{folder.name}": folder for folder in _SAMPLES.iterdir() if folder.is_dir()}
    if path.name not in samples:
        raise InputError(f"there is no such sample. {suggest(path.name, samples)}", path.name)
    return samples[path.name]


def complete(timetable: Timetable, deadheads: Deadheads, notes: list[str]) -> Timetable:
    """The timetable with its network, and a note if its own blocks cannot be worked."""
    if overlaps := timetable.overlaps():
        first, second = overlaps[0]
        blocks = counted(len({(trip.day, trip.block) for trip, _ in overlaps}), "block")
        notes.append(
            Note(
                f"Trips overlap in {blocks} of the input. In block {first.block}, trip {second.id} starts at "
                f"{clock(second.start)}, before trip {first.id} ends at {clock(first.end)}.",
                kind="overlapping-blocks",
            )
        )
    return with_network(timetable, deadheads, notes)

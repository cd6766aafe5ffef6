"""In-seat transfers: the pairs of trips in transfers.txt that one bus must run."""

from collections import defaultdict
from dataclasses import replace

from runcut.messages import Note, counted, some
from runcut_transit.model.timetable import Timetable
from runcut_transit.readers.gtfs.archive import Archive


def linked_pairs(archive: Archive) -> list[tuple[str, str]]:
    """The feed's trip ids of each transfer of type 4 or 5."""
    rows = archive.rows_if_any("transfers.txt", (), ["from_trip_id", "to_trip_id", "transfer_type"])
    return [(row["from_trip_id"], row["to_trip_id"]) for row in rows if row["transfer_type"] in ("4", "5")]


def with_links(timetable: Timetable, archive: Archive, notes: list[str]) -> Timetable:
    """The timetable with a `next` for each such pair that runs on its day.

    A trip gets one link on each side.
    """
    runs = defaultdict(list)
    place = {trip.id: at for at, trip in enumerate(timetable.trips)}
    for trip in timetable.trips:
        runs[timetable.feed_trips[trip.id].trip_id].append(trip)
    links = dict[str, str]()
    led = set[str]()
    left = []
    pairs = {
        (trip, second)
        for first, second in linked_pairs(archive)
        if second in runs
        for trip in runs.get(first, ())
    }
    for trip, second in sorted(pairs, key=lambda pair: (place[pair[0].id], runs[pair[1]][0].start, pair[1])):
        later = (run for run in runs[second] if run.start >= trip.end and place[run.id] > place[trip.id])
        after = next((run for run in later if run.id not in led), None)
        if after is None or trip.id in links:
            left.append(f"{trip.id} to {second}")
        else:
            links[trip.id] = after.id
            led.add(after.id)
    if links:
        notes.append(
            Note(
                f"Kept {counted(len(links), 'linked pair')} of transfers.txt on one bus.",
                kind="linked-trips",
                weight=-1,
            )
        )
    if left:
        fact = (
            f"One bus cannot run {counted(len(left), 'linked pair')} of transfers.txt, such as "
            f"{some(left, 2)}"
        )
        notes.append(
            Note(f"{fact}: the second trip starts first, or a trip has several links.", kind="broken-links")
        )
    return replace(
        timetable, trips=tuple(replace(t, next=links[t.id]) if t.id in links else t for t in timetable.trips)
    )

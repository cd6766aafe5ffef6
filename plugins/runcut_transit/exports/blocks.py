"""The plan's blocks in the feed's terms, where a trip has one block_id whatever the date."""

from collections.abc import Collection
from itertools import count

from runcut.messages import counted, some
from runcut_transit.model.plan import Plan, ServiceDay
from runcut_transit.readers.gtfs.archive import Archive
from runcut_transit.readers.gtfs.transfers import linked_pairs


def unused_prefix(word: str, ids: Collection[str]) -> str:
    """A prefix for new ids.

    `word-`, or else `word2-` and so on: the first with which none of `ids` begins.
    """
    prefixes = (f"{word}{number if number > 1 else ''}-" for number in count(1))
    return next(prefix for prefix in prefixes if not any(name.startswith(prefix) for name in ids))


class FeedBlocks:
    """The block_id of each planned trip.

    A trip of several planned days belongs to the day with most dates, and takes its block there.

    Each block_id thus holds trips of one planned block only, so its trips overlap on no date.
    """

    def __init__(self, plan: Plan, archive: Archive) -> None:
        self.archive = archive
        self._days = plan.days
        rows = archive.rows("trips.txt", ["trip_id", "route_id", "service_id"], ["block_id"], others=True)
        self._old = {row["trip_id"]: row.pop("block_id") for row in rows}
        self.originals = {row["trip_id"]: row for row in rows}
        """The cells that a copy of each trip takes over."""
        self.home: dict[str, str] = {}
        """The day of each trip that is not given as a frequency."""
        ranked = sorted(plan.days, key=lambda day: (-len(day.dates), -len(day.timetable.trips)))
        for day in ranked:
            for name, trip in day.timetable.feed_trips.items():
                if name == trip.trip_id:
                    self.home.setdefault(name, day.name)
        kept = {block for trip, block in self._old.items() if trip not in self.home}
        self._prefixes = {day.name: unused_prefix(day.name, kept) for day in plan.days}
        self.by_trip = {
            row["trip"]: self.block_id(day, row["block"])
            for day in ranked
            for row in day.result.tables["blocks"]
            if self.home.get(row["trip"]) == day.name
        }
        self.shifts = {
            row["trip"]: row["minutes"]
            for day in ranked
            for row in day.result.tables.get("shifts", ())
            if self.home.get(row["trip"]) == day.name
        }
        """The minutes by which each moved trip leaves later, on its home day."""

    @property
    def trip_ids(self) -> Collection[str]:
        """All trips of the feed."""
        return self._old.keys()

    def block_id(self, day: ServiceDay, block: str) -> str:
        """A planned block's id in the feed."""
        return self._prefixes[day.name] + block

    def notes(self) -> list[str]:
        """Where gtfs.zip cannot show the plan's blocks."""
        planned = {trip.trip_id for day in self._days for trip in day.timetable.feed_trips.values()}
        notes = []
        if others := len(self._old) - len(planned):
            notes.append(
                f"In gtfs.zip, the block_id is unchanged for {counted(others, 'trip')} of other weeks, "
                "modes or routes, or left out of the plan."
            )
        if repeating := len(planned) - len(self.home):
            notes.append(
                f"In gtfs.zip, the block_id is unchanged for {counted(repeating, 'trip')} in "
                "frequencies.txt, where one row stands for many departures. tods/ has each with its block."
            )
        guests = {
            day.name: sum(self.home.get(trip, day.name) != day.name for trip in day.timetable.feed_trips)
            for day in self._days
        }
        if broken := self._broken_links():
            notes.append(
                f"The plan breaks {counted(len(broken), 'in-seat transfer')} of transfers.txt, by giving the "
                "two "
                f"trips to different buses: {some(broken)}. gtfs.zip still has those rows."
            )
        if shared := [f"{trips:,} on {name}" for name, trips in guests.items() if trips]:
            notes.append(
                f"GTFS gives a trip one block_id, so in gtfs.zip trips that run on several planned days have "
                f"the block and the times of the commonest day: {some(shared, 7)} have another day's. "
                "tods/ has each day's "
                "own blocks, on copies of those trips."
            )
        return notes

    def _broken_links(self) -> list[str]:
        pairs = linked_pairs(self.archive)
        broken: set[str] = set()
        for day in self._days if pairs else ():
            bus = {row["trip"]: row["block"] for row in day.result.tables["blocks"]}
            broken |= {f"{a} to {b}" for a, b in pairs if a in bus and b in bus and bus[a] != bus[b]}
        return sorted(broken)

"""Any days of one feed, each as a whole timetable."""

import datetime
from collections.abc import Sequence
from pathlib import Path

from runcut import InputError
from runcut.tables import noting_unread
from runcut_transit.model.deadheads import Deadheads
from runcut_transit.model.timetable import Timetable
from runcut_transit.readers.gtfs import Feed, is_feed
from runcut_transit.readers.load import complete, resolve
from runcut_transit.readers.network import Network, network_beside


class FeedDays:
    """A feed with the depot, deadheads and relief points that a planner gives beside it.

    `routes` are short names or ids, and by default all buses. `network` is a folder or workbook, and by
    default the one beside the feed. `depot` is a stop or LAT,LON, and `reliefs` the only relief points.
    """

    def __init__(
        self,
        path: Path,
        *,
        routes: Sequence[str] = (),
        network: Path | None = None,
        depot: str | None = None,
        reliefs: Sequence[str] = (),
        without_trips: Sequence[str] = (),
    ) -> None:
        self.path = resolve(path)
        if not is_feed(self.path):
            raise InputError(
                "is not a GTFS feed. For a timetable, use `runcut solve vehicle-crew`", self.path
            )
        self.feed, self._unread = Feed(self.path, routes, without_trips), list[str]()
        with noting_unread(self._unread) as self.files:
            self._network = Network(
                self.feed, network or network_beside(path), depot, reliefs, operations=True
            )
        self._given: dict[datetime.date, Deadheads] = {}

    def timetable(self, date: datetime.date, notes: list[str]) -> Timetable:
        """The timetable of a date. Its assumptions are appended to `notes`."""
        timetable, self._given[date] = self._network.apply(self.feed.timetable(date, notes), notes)
        return complete(timetable, self._given[date], notes)

    def known_moves(self, timetable: Timetable) -> list[tuple[str, str]]:
        """A day's deadheads that were given, and its depot runs. The others are estimated the same again."""
        assert timetable.date
        runs = [
            move
            for at in timetable.depots
            for place in timetable.places
            for move in ((at, place), (place, at))
        ]
        return sorted({*self._given[timetable.date], *runs})

    def network_notes(self) -> list[str]:
        """After the last timetable: what of the given network was read, and what fitted no day."""
        return [*self._network.conclude(), *self._unread]

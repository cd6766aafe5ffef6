"""The rows of a TODS folder, as they are gathered."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

from runcut.tables import csv_text, protected

STOP_TIME = ["arrival_time", "departure_time", "stop_id", "stop_sequence", "pickup_type", "drop_off_type"]
RUN_EVENT = [
    *("service_id", "run_id", "event_sequence", "piece_id", "block_id", "job_type", "event_type", "trip_id"),
    *("start_location", "start_time", "start_mid_trip", "end_location", "end_time", "end_mid_trip"),
]

_QUOTED = re.compile(r'["\r\n]')


class Supplement:
    """The rows of the TODS tables.

    Each id that is added to the feed begins with `prefix`.
    """

    def __init__(self, prefix: str) -> None:
        self.prefix = prefix
        self._tables: dict[str, list[dict[str, Any]]] = defaultdict(list)
        # These two are text at once, since they may have millions of rows.
        self._stop_times: list[str] = []
        self._run_events: list[str] = []
        self.stop_time_columns = list(STOP_TIME)
        """Those of the feed are appended before the first row."""
        self._stop_cells = lru_cache(maxsize=1 << 16)(_line)

    def add(self, table: str, /, **cells: Any) -> None:
        """Add a row to a table."""
        self._tables[table].append(cells)

    def rows(self, table: str) -> Sequence[dict[str, Any]]:
        """What `add` has given a table."""
        return self._tables.get(table, ())

    def add_run_event(self, cells: Sequence[str]) -> None:
        """Add a row to run_events.txt, with the cells of `RUN_EVENT`."""
        line = _line(cells)
        self._run_events.append(_line([*map(protected, cells)]) if "'" in line or "=" in line else line)

    def add_stop_times(self, trip_id: str, calls: Iterable[tuple[str, str, tuple[str, ...]]]) -> None:
        """Add the calls of a new trip.

        Each call has its two times, and then the rest of `stop_time_columns`.
        """
        trip = _line([trip_id])
        text = self._stop_cells
        self._stop_times += [f"{trip},{arrives},{leaves},{text(rest)}" for arrives, leaves, rest in calls]

    def files(self) -> dict[str, str]:
        """The text of each table that has rows, by file name."""
        files = {f"{table}.txt": csv_text(rows, inert=False) for table, rows in self._tables.items()}
        for name, header, lines in [
            ("run_events.txt", RUN_EVENT, self._run_events),
            ("stop_times_supplement.txt", ["trip_id", *self.stop_time_columns], self._stop_times),
        ]:
            if lines:
                files[name] = "\n".join([_line(header), *lines, ""])
        return files


def _line(cells: Sequence[str]) -> str:
    """A row of CSV without its line end. Hardly any needs quotation marks."""
    line = ",".join(cells)
    if line.count(",") < len(cells) and not _QUOTED.search(line):
        return line
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerow(cells)
    return out.getvalue()[:-1]

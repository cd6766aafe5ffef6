"""The time to keep back for work that cannot be cut short, such as checking and writing."""

import time
from contextlib import suppress

from runcut.errors import InputError
from runcut.tables import count_cells, csv_text, parse_table
from runcut.tables.rows import Tables

_SAMPLE_CELLS = 10_000
_MOST_LOAD = 4


class Reserve:
    """Turns work into seconds at the speed that this machine has shown.

    Work is counted in cells: one cell is the work of writing a table's cell as CSV and reading it back.
    """

    def __init__(self) -> None:
        self._clock = time.monotonic()
        self._processor = time.thread_time()
        self._cells = self._seconds = 0.0

    @property
    def load(self) -> float:
        """How many times longer than its processor time this thread's work has taken, from 1 to 4."""
        taken = time.thread_time() - self._processor
        return min(max((time.monotonic() - self._clock) / max(taken, 0.05), 1), _MOST_LOAD)

    def time_sample(self, tables: Tables) -> None:
        """Learn the speed from writing and reading the first rows of these tables."""
        share = min(_SAMPLE_CELLS / max(count_cells(tables), 1), 1)
        sample = {name: rows[: int(len(rows) * share) + 1] for name, rows in tables.items()}
        load = self.load
        began = time.thread_time()  # a short task's time on the clock is mostly chance
        for name, rows in sample.items():
            with suppress(InputError):  # the whole tables are judged later
                parse_table(csv_text(rows).encode(), name, (), others=True)
        self.observe(count_cells(sample), load * (time.thread_time() - began))

    def observe(self, cells: float, seconds: float) -> None:
        """Learn from work of so many cells that took so many seconds."""
        self._cells = self._cells + cells
        self._seconds = self._seconds + seconds

    def seconds(self, cells: float) -> float:
        """The time that work of so many cells will take. It is 0 until something has been timed."""
        return cells * self._seconds / self._cells if self._cells else 0.0

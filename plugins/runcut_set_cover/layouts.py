"""The three orders in which a file may give its numbers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from runcut_set_cover.instance import Instance

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


class Misfit(Exception):
    """The numbers stop following a layout at position `at`, after so many sound `lists`."""

    def __init__(self, cause: str, at: int, lists: int) -> None:
        super().__init__(cause)
        self.cause = cause
        self.at = int(at)
        self.lists = int(lists)


@dataclass(frozen=True)
class Layout:
    """An order in which a file gives its numbers.

    After the header: each column's cost and counted rows, or all costs and each row's counted columns.
    """

    description: str
    header: int
    by_row: bool = False
    partition: bool = False
    first: int = 1

    def read(self, numbers: Floats) -> Instance:
        """The instance that the numbers give in this layout. Raises `Misfit` if they do not follow it."""
        rows = int(numbers[0])
        columns = int(numbers[1])
        count, limit = (rows, columns) if self.by_row else (columns, rows)
        heads, end, misfit = self._walk(numbers, count, limit)
        lengths = numbers[heads].astype(np.int64)
        owners = np.repeat(np.arange(len(heads)), lengths)
        places = np.repeat(heads + 1 - (np.cumsum(lengths) - lengths), lengths) + np.arange(len(owners))
        items = self._items(numbers, places, owners, limit)
        if misfit:
            raise misfit
        if end < len(numbers):
            raise Misfit(f"more numbers follow the last of the {count} {self._nouns[0]}s", end, count)
        priced = self.header + np.arange(columns) if self.by_row else heads - 1
        if (negative := np.flatnonzero(numbers[priced] < 0)).size:
            raise Misfit(f"column {negative[0] + 1} has a negative cost", priced[negative[0]], count)
        if self.by_row:
            lengths = np.bincount(items, minlength=columns)
            items = owners[np.argsort(items, kind="stable")]
        starts = np.r_[0, np.cumsum(lengths)]
        return Instance(rows, numbers[priced], starts, items, self.partition, self.first)

    @property
    def _nouns(self) -> tuple[str, str]:
        return ("row", "column") if self.by_row else ("column", "row")

    def _walk(self, numbers: Floats, count: int, limit: int) -> tuple[Integers, int, Misfit | None]:
        """Where each whole list's count stands, where the last list ends, and what stopped the walk."""
        (owner, item) = self._nouns
        size = len(numbers)
        lead = int(not self.by_row)
        at = self.header + self.by_row * limit
        heads = []
        misfit = None
        cells = numbers.data
        for done in range(count):
            head = at + lead
            length = cells[head] if head < size else 0.0
            if not 0 <= length <= limit or length % 1:
                misfit = Misfit(f"{owner} {done + 1} cannot have {length:g} of {limit} {item}s", head, done)
                break
            if head + length >= size:
                where = f"{done} of its {count} {owner}s" if at <= size else "only some of the costs"
                misfit = Misfit(f"the file ends too soon, after {where}. Is it truncated?", size - 1, done)
                break
            heads.append(head)
            at = head + 1 + int(length)
        return np.array(heads, dtype=np.int64), at, misfit

    def _items(self, numbers: Floats, places: Integers, owners: Integers, limit: int) -> Integers:
        """What the lists name, from 0."""
        (owner, item) = self._nouns
        values = numbers[places] - self.first
        wrong = np.flatnonzero((values < 0) | (values >= limit) | (values != np.floor(values)))
        sound = wrong[0] if wrong.size else len(values)
        items = values[:sound].astype(np.int64)
        keys = owners[:sound] * limit + items
        if (np.diff(keys) <= 0).any():
            order = np.argsort(keys, kind="stable")
            sound = order[1:][np.diff(keys[order]) == 0].min(initial=sound)
        if sound == len(values):
            return items
        why = (
            " twice"
            if sound < len(items)
            else f", but they run from {self.first} to {limit - 1 + self.first}"
        )
        cause = f"{owner} {owners[sound] + 1} lists {item} {numbers[places[sound]]:.15g}{why}"
        raise Misfit(cause, places[sound], owners[sound])


LAYOUTS = (
    Layout("a cover listed by row", header=2, by_row=True),
    Layout("a cover listed by column", header=2),
    Layout("a partition listed by column", header=3, partition=True, first=0),
)

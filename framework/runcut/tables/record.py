"""One row of a table, which knows where it came from."""

import datetime
import math
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import Any, TypeVar

from runcut.errors import InputError
from runcut.tables import values

T = TypeVar("T")


class Record(dict[str, str]):
    """Trimmed text by column. The getters raise `InputError`; an empty cell gives `default` if one is set."""

    __slots__ = ("_points_in_doubt", "fault", "file", "row")

    def __init__(
        self,
        cells: Mapping[str, str] | Iterable[tuple[str, str]] = (),
        file: str | PathLike[str] | None = None,
        row: int | None = None,
    ) -> None:
        super().__init__(cells)
        self.file = file
        self.row = row
        self._points_in_doubt = False
        self.fault: InputError | None = None
        """What is wrong with the row as a whole, if it was read all the same."""

    @classmethod
    def of(cls, row: Mapping[str, Any], file: str | None = None) -> "Record":
        """The row itself if it was read from a file, and otherwise its cells as text."""
        return row if isinstance(row, Record) else cls({key: str(row[key]) for key in row}, file)

    def error(self, cause: str) -> InputError:
        """An error that names this row."""
        return InputError(cause, self.file, self.row)

    def sound(self) -> "Record":
        """The row itself. Raises its `fault`, if it has one."""
        if self.fault:
            raise self.fault
        return self

    def parse(self, column: str, parser: Callable[[str], T], default: T | None = None) -> T:
        """The cell through `parser`, whose `ValueError` says what is wrong: "is not a colour"."""
        text = self[column]
        if not text:
            if default is None:
                raise self.error(f"column '{column}' is empty")
            return default
        try:
            return parser(text)
        except ValueError as error:
            raise self.error(f"{text[:60]!r} in column '{column}' {error}") from None

    def text(self, column: str) -> str:
        """A cell that must not be empty."""
        return self[column] or self.parse(column, str)

    def clock(self, column: str, default: int | None = None) -> int:
        """A time of day in minutes: `7:20`, `6h30`, `25:10`."""
        return self.parse(column, values.parse_clock, default)

    def minutes(self, column: str, default: int | None = None) -> int:
        """A length of time: `440` or `7:20`."""
        return self.parse(column, values.parse_minutes, default)

    def integer(
        self, column: str, default: int | None = None, *, low: float = -math.inf, high: float = math.inf
    ) -> int:
        """A whole number from `low` to `high`."""
        return self.parse(column, lambda text: values.parse_integer(text, low, high), default)

    def number(
        self, column: str, default: float | None = None, *, low: float = -math.inf, high: float = math.inf
    ) -> float:
        """A number from `low` to `high`, with a decimal point or comma."""
        parser = values.parse_number_among_commas if self._points_in_doubt else values.parse_number
        return self.parse(column, lambda text: parser(text, low, high), default)

    def flag(self, column: str, default: bool | None = None) -> bool:
        """Yes or no, in any usual spelling."""
        return self.parse(column, values.parse_flag, default)

    def date(self, column: str, default: datetime.date | None = None) -> datetime.date:
        """A calendar date."""
        return self.parse(column, values.parse_date, default)


def keyed(rows: Iterable[Record], column: str) -> dict[str, Record]:
    """The rows by their cell in `column`, which must be filled in and may not repeat."""
    found: dict[str, Record] = {}
    for row in rows:
        if (earlier := found.setdefault(row.text(column), row)) is not row:
            raise row.error(f"{column} {row[column]} is also on row {earlier.row}")
    return found

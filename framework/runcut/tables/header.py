"""Finding a table's header, and its columns under whatever names they have."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice

from runcut.errors import InputError
from runcut.tables.text import Line, clean
from runcut.tables.values import fold

_SEARCHED_ROWS = 50


@dataclass(frozen=True)
class Columns:
    """The columns that a caller asks for. With `others`, the rest are kept under their own headings."""

    required: Sequence[str]
    optional: Sequence[str]
    aliases: Mapping[str, Sequence[str]]
    others: bool = False
    most_rows: int | None = None
    tolerant: bool = False

    def positions(self, cells: Sequence[str]) -> dict[str, list[int]]:
        """Where each column is. Its own name beats an alias, and an earlier alias a later one."""
        folded = [fold(cell) for cell in cells]
        found = {}
        for column in [*self.required, *self.optional]:
            for name in map(fold, [column, *self.aliases.get(column, ())]):
                if name in folded:
                    found[column] = [at for at, heading in enumerate(folded) if heading == name]
                    break
        return found

    def header(self, lines: Iterable[Line]) -> "Header":
        """The first row that has all required columns, or else the one that comes nearest."""
        best = Header(self, 0, [], {})
        for row, cells in islice((line for line in lines if any(map(clean, line[1]))), _SEARCHED_ROWS):
            header = Header(self, row, [clean(cell) for cell in cells], self.positions(cells))
            if not best.row or header.score > best.score:
                best = header
            # Where no column is required, a title lacks none, and only the others tell it from the header.
            if self.optional and not self.required and len(best.found) < 2:
                continue
            # A title of one word may happen to be the only required column.
            if not best.missing and (len(best.cells) > 1 or header is not best):
                break
        return best


@dataclass(frozen=True)
class Header:
    """A candidate for a table's header: its row, its cells, and where each wanted column is."""

    columns: Columns
    row: int
    cells: list[str]
    found: dict[str, list[int]]

    @property
    def missing(self) -> list[str]:
        """The required columns that it lacks."""
        return [column for column in self.columns.required if column not in self.found]

    @property
    def score(self) -> tuple[int, int, int]:
        """How well it fits. Higher is better."""
        return -len(self.missing), len(self.found), 0 if self.found else len(self.cells)

    def layout(self, file: str) -> dict[str, int]:
        """The position of each column that is there, or an error that says which is not."""
        needed = ", ".join(self.columns.required or self.columns.optional)
        if not self.row:
            raise InputError(f"is empty. It needs a header with the columns {needed}", file)
        if self.missing:
            raise InputError(f"{self._absence()} The header needs {needed}", file, self.row)
        for column, positions in self.found.items():
            if len(positions) > 1:
                cause = f"columns {positions[0] + 1} and {positions[1] + 1} are both '{column}'. Rename one"
                raise InputError(cause, file, self.row)
        layout = {column: positions[0] for column, positions in self.found.items()}
        if self.columns.others:
            for position, name in self._unclaimed().items():
                layout.setdefault(name, position)
        return layout

    def unread(self, layout: Mapping[str, int]) -> dict[int, str]:
        """The headings that a layout leaves out, by position. A column without one goes by its number."""
        if self.columns.tolerant:  # such files have many columns for other programs
            return {}
        return {
            at: cell or f"number {at + 1}" for at, cell in enumerate(self.cells) if at not in layout.values()
        }

    def _unclaimed(self) -> dict[int, str]:
        claimed = {positions[0] for positions in self.found.values()}
        return {at: cell.lower() for at, cell in enumerate(self.cells) if cell and at not in claimed}

    def _absence(self) -> str:
        absent = " or ".join(f"'{column}'" for column in self.missing)
        if near := get_close_matches(self.missing[0], self._unclaimed().values(), n=1):
            return f"there is no column {absent}. Should {near[0]!r} be '{self.missing[0]}'?"
        return f"there is no column {absent} among {', '.join(self.cells)[:120]!r}."

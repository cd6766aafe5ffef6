"""Finding a table by name, as a file in a folder or a sheet in a workbook."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from runcut.errors import InputError, unreadable
from runcut.io.hashes import is_solution
from runcut.messages import Note, some
from runcut.tables import workbook
from runcut.tables.reader import WORKBOOK_SUFFIXES, read_table
from runcut.tables.record import Record
from runcut.tables.unread import Reading, current, is_recording, nearest, recording
from runcut.tables.values import fold

_SUFFIXES = (".csv", ".tsv", *WORKBOOK_SUFFIXES)


class Table(NamedTuple):
    """Where a table is: `read_table(table.path, ..., sheet=table.sheet)` reads it."""

    path: Path
    sheet: str | None = None

    @property
    def name(self) -> str:
        """The sheet's or the file's name, in lower case and without a suffix."""
        return (self.sheet or self.path.stem).lower().removesuffix(".csv")

    def __str__(self) -> str:
        return f"{self.path}, sheet {self.sheet}" if self.sheet else str(self.path)


def is_workbook(path: Path) -> bool:
    """Whether the path is a spreadsheet file."""
    return path.suffix.lower() in WORKBOOK_SUFFIXES and path.is_file()


def find_table(place: str | PathLike[str], name: str, *other_names: str) -> Table | None:
    """`name.csv` or `name.xlsx` in a folder, or the sheet `name` in a workbook, in any case."""
    place = Path(place)
    tables = tables_in(place)
    current().sought.setdefault(place, set()).add(name)
    for wanted in map(fold, [name, *other_names]):
        found = [table for table in tables if fold(table.name) == wanted]
        if len(found) > 1:
            first, second = (table.sheet or table.path.name for table in found[:2])
            raise InputError(f"has both '{first}' and '{second}'. Remove the one that is out of date", place)
        if found:
            return found[0]
    return None


def read_named(
    place: str | PathLike[str],
    name: str,
    required: Sequence[str],
    optional: Sequence[str] = (),
    aliases: Mapping[str, Sequence[str]] = {},
    *,
    others: bool = False,
) -> list[Record] | None:
    """The rows of the table `name` in a folder or workbook, or None if it has no such table."""
    table = find_table(place, name)
    if table is None:
        return None
    return read_table(table.path, required, optional, aliases=aliases, sheet=table.sheet, others=others)


@contextmanager
def noting_unread(notes: list[str]) -> Iterator[set[Path]]:
    """Append notes on the columns and tables that are passed over within it.

    It gives the files that are read.
    `runcut.load` uses it, so only a command that reads tables on its own needs to.
    """
    if is_recording():
        yield current().files
        return
    with recording() as reading:
        yield reading.files
    notes += dict.fromkeys([*reading.notes, *_unread_tables(reading)])


def _unread_tables(reading: Reading) -> list[str]:
    """Notes on the tables that lie where some were looked for, and that were not read."""
    notes: list[str] = []
    for place, sought in reading.sought.items():
        tables = tables_in(place, texts=True)
        rest = []
        read = [t for t in tables if (t.path, t.sheet) in reading.sheets or t.path in reading.files - {place}]
        if not read or is_solution(place):
            continue
        for table in (table for table in tables if table not in read):
            if near := nearest(table.name, sought - {other.name for other in read}):
                wanted = near if table.sheet else f"{near}.csv"
                raise InputError(
                    f"would not be read. Rename it if it is {wanted}, or else move it", str(table)
                )
            if table.path.suffix.lower() != ".txt" and table.name != "runcut":
                rest.append(f"sheet {table.sheet}" if table.sheet else table.path.name)
        notes += [Note(f"Not read in {place}: {some(rest, 12)}.")] if rest else []
    return notes


def tables_in(place: Path, *, texts: bool = False) -> list[Table]:
    """The tables of a folder, or the sheets of a workbook. `texts` adds a folder's .txt files."""
    suffixes = (*_SUFFIXES, ".txt") if texts else _SUFFIXES
    try:
        if is_workbook(place):
            return [Table(place, sheet) for sheet in workbook.sheet_names(place)]
        files = sorted(place.iterdir()) if place.is_dir() else []
    except OSError as error:
        raise unreadable(place, error) from error
    # Spreadsheets and macOS leave files such as ~$name.xlsx and ._name.csv beside the real ones.
    return [Table(file) for file in files if file.suffix.lower() in suffixes and file.name[0] not in "~._"]

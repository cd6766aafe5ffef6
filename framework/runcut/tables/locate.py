"""Finding a table by name, as a file in a folder or a sheet in a workbook."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from runcut.errors import InputError, unreadable
from runcut.tables import workbook
from runcut.tables.reader import WORKBOOK_SUFFIXES, read_table
from runcut.tables.record import Record
from runcut.tables.values import fold

_SUFFIXES = (".csv", ".tsv", *WORKBOOK_SUFFIXES)


class Table(NamedTuple):
    """Where a table is: `read_table(table.path, ..., sheet=table.sheet)` reads it."""

    path: Path
    sheet: str | None = None


def is_workbook(path: Path) -> bool:
    """Whether the path is a spreadsheet file."""
    return path.suffix.lower() in WORKBOOK_SUFFIXES and path.is_file()


def find_table(place: str | PathLike[str], name: str, *other_names: str) -> Table | None:
    """`name.csv` or `name.xlsx` in a folder, or the sheet `name` in a workbook, in any case."""
    place = Path(place)
    tables = _tables_in(place)
    for wanted in map(fold, [name, *other_names]):
        found = [table for table in tables if fold(_stem(table)) == wanted]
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


def _stem(table: Table) -> str:
    return (table.sheet or table.path.stem).lower().removesuffix(".csv")


def _tables_in(place: Path) -> list[Table]:
    try:
        if is_workbook(place):
            return [Table(place, sheet) for sheet in workbook.sheet_names(place)]
        files = sorted(place.iterdir()) if place.is_dir() else []
    except OSError as error:
        raise unreadable(place, error) from error
    # Spreadsheets and macOS leave files such as ~$name.xlsx and ._name.csv beside the real ones.
    return [Table(file) for file in files if file.suffix.lower() in _SUFFIXES and file.name[0] not in "~._"]

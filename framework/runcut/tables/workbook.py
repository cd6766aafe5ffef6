"""A workbook's sheets as rows of text."""

import datetime
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from runcut.errors import InputError, unreadable
from runcut.tables.extent import check_extent
from runcut.tables.text import Line

_MOMENT = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d+)?")
_DAY_ZERO = datetime.datetime(1899, 12, 31)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    import fastexcel

    try:
        check_extent(path)
        yield fastexcel.read_excel(path.read_bytes())
    except OSError as error:
        raise unreadable(path, error) from error
    except fastexcel.FastExcelError as error:
        cause = "is not a workbook, or is damaged or has a password. Save it again as xlsx or CSV"
        raise InputError(cause, path) from error


def sheet_names(path: Path) -> list[str]:
    """The names of a workbook's sheets."""
    with _opened(path) as book:
        return list(book.sheet_names)


def sheet_lines(path: Path, sheet: str) -> list[Line]:
    """A sheet's rows as text, each with its number."""
    with _opened(path) as book:
        frame = book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="string").to_polars()
    return [(row, [_text(cell) for cell in cells]) for row, cells in enumerate(frame.iter_rows(), 1)]


def _text(cell: str | None) -> str:
    """A time cell arrives as a moment just after the spreadsheet's day zero, and leaves as H:MM."""
    if not cell or not _MOMENT.fullmatch(cell):
        return cell or ""
    try:
        seconds = round((datetime.datetime.fromisoformat(cell) - _DAY_ZERO).total_seconds())
    except ValueError:
        return cell
    if cell.startswith("1904-01"):  # the other date system of spreadsheets
        seconds -= (datetime.datetime(1904, 1, 1) - _DAY_ZERO).days * 86400
    if not 0 <= seconds < 59 * 86400:
        return cell.removesuffix(" 00:00:00")
    return f"{seconds // 3600}:{seconds // 60 % 60:02d}" + (f":{seconds % 60:02d}" if seconds % 60 else "")

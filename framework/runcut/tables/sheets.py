"""Writing tables as a workbook, in which times are times and text stays text."""

import datetime
import io
import re
from collections.abc import Collection, Mapping, Sequence, Sized
from contextlib import suppress
from functools import lru_cache
from itertools import chain
from math import isfinite
from numbers import Real
from typing import Any, NamedTuple

from runcut.errors import InputError
from runcut.tables.text import protected

MAX_ROWS = 1_048_575
MAX_NAME = 31
SECONDS_PER_CELL = 8e-6
"""What to set aside for writing a workbook."""

_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)")
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\']")
_WIDEST = 100


class Sheet(NamedTuple):
    """The rows of one sheet.

    `columns` come first. In `time_columns`, H:MM becomes a time cell and YYYY-MM-DD a date cell.
    """

    rows: Sequence[Mapping[str, Any]]
    columns: Sequence[str] = ()
    time_columns: Collection[str] = ()


def sheet_name(name: str) -> str:
    """The name without the signs that a sheet's name may not have."""
    return _NOT_IN_NAMES.sub("_", name)[:MAX_NAME]


def check_sizes(tables: Mapping[str, Sized]) -> None:
    """Raise `InputError` if a table is too large for a sheet."""
    for name, rows in tables.items():
        if len(rows) > MAX_ROWS:
            raise InputError(f"the table '{name}' has more than the {MAX_ROWS:,} rows that a sheet holds")


def workbook_bytes(sheets: Mapping[str, Sheet]) -> bytes:
    """An xlsx file. The same sheets give the same bytes."""
    import xlsxwriter

    check_sizes({name: sheet.rows for name, sheet in sheets.items()})
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        styles = {
            "header": book.add_format({"bold": True, "bg_color": "#E8ECF1", "bottom": 1}),
            "text": book.add_format({"num_format": "@"}),
            "time": book.add_format({"num_format": "[h]:mm", "align": "right"}),
            "number": book.add_format(),
            "date": book.add_format({"num_format": "yyyy-mm-dd"}),
        }
        for name, sheet in sheets.items():
            _write_sheet(book.add_worksheet(sheet_name(name)), sheet, styles)
    return out.getvalue()


def _write_sheet(page: Any, sheet: Sheet, styles: Mapping[str, Any]) -> None:
    header = list(dict.fromkeys(chain(sheet.columns, *sheet.rows)))
    for at, column in enumerate(header):
        values = [row.get(column) for row in sheet.rows]
        cell = _moment if column in sheet.time_columns else _plain
        cells = {value: cell(value) for value in dict.fromkeys(values) if value is not None and value != ""}
        kinds = {kind for kind, _ in cells.values()}
        # Cells take their column's format, as do those typed in later: 007 then stays 007.
        usual = next((kind for kind in ("time", "date", "number") if kind in kinds), "text")
        width = max(len(column) + 4, *(len(str(value)) + 2 for value in cells), 8)
        page.set_column(at, at, min(width, _WIDEST), styles.get(usual))
        _write_text(page, 0, at, column, styles["header"])
        for row, value in enumerate(values, 1):
            kind, content = cells.get(value, ("", None))
            if kind == "text":
                _write_text(page, row, at, content, styles[kind])
            elif kind:
                page.write_number(row, at, content, styles[kind])
    if header:
        page.freeze_panes(1, 0)
        page.repeat_rows(0)
        page.autofilter(0, 0, len(sheet.rows), len(header) - 1)
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def _write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>"):  # XlsxWriter would take it for markup of its own
        page.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        page.write_string(row, column, text, style)


def _plain(value: Any) -> tuple[str, Any]:
    if not isinstance(value, str) and isinstance(value, Real) and isfinite(value):
        return "number", float(value)
    return "text", protected(str(value))


@lru_cache(maxsize=4096)
def _moment(value: Any) -> tuple[str, Any]:
    """A time before 0:00 stays text, since spreadsheets cannot show one."""
    if found := _CLOCK.fullmatch(text := str(value)):
        return "time", (int(found[1]) * 60 + int(found[2])) / 1440
    with suppress(ValueError):
        return "date", (datetime.date.fromisoformat(text) - datetime.date(1899, 12, 30)).days
    return _plain(value)

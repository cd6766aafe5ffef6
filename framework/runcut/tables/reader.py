"""The one reader of tables: CSV in its many dialects, and workbooks."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path

from runcut.errors import InputError, suggest, unreadable
from runcut.tables import text, workbook
from runcut.tables.decoration import is_blank, refuse_totals
from runcut.tables.header import Columns, Header
from runcut.tables.record import Record
from runcut.tables.text import Line, clean
from runcut.tables.unread import column_notes, current, recording
from runcut.tables.values import fold, has_decimal_point

MAX_BYTES = 200_000_000
MAX_ROWS = 4_000_000
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_table(
    path: str | PathLike[str],
    required: Sequence[str],
    optional: Sequence[str] = (),
    *,
    aliases: Mapping[str, Sequence[str]] = {},
    sheet: str | None = None,
    others: bool = False,
    most_rows: int | None = None,
) -> list[Record]:
    """The rows of a CSV file, or of a workbook's `sheet` (by default, the one that has the columns).

    Each record has every required and optional column, the absent ones as "". `aliases` gives a column's
    other names. With `others`, the remaining columns are kept too, under their lower-case headings. Without,
    a problem that is loading its input gets a note on those that hold anything.
    A table with more than `most_rows` is refused without reading the rest.
    """
    path = Path(path)
    data = _read(path)
    columns = Columns(required, optional, aliases, others, most_rows)
    current().files.add(path)
    if data.startswith(_WORKBOOK_MARKS):
        return _read_sheet(path, sheet, columns)
    return _parse(data, str(path), columns)


def parse_table(
    data: bytes,
    file: str,
    required: Sequence[str],
    optional: Sequence[str] = (),
    *,
    aliases: Mapping[str, Sequence[str]] = {},
    others: bool = False,
    tolerant: bool = False,
) -> list[Record]:
    """As `read_table`, for CSV that is already in memory. Errors call it `file`, and there are no notes.

    With `tolerant`, a row with too many cells gets a `fault`, for the caller to raise if the row matters.
    """
    with recording():
        return _parse(data, file, Columns(required, optional, aliases, others, tolerant=tolerant))


def _parse(data: bytes, file: str, columns: Columns) -> list[Record]:
    content = text.decode(data, file)
    if content.lstrip().startswith("<"):
        cause = "is XML or HTML, such as TransXChange or NeTEx, and no table. Convert it to CSV or GTFS first"
        raise InputError(cause, file)
    if max(content.count("\n"), content.count("\r")) > MAX_ROWS:
        raise InputError(f"has more than the limit of {MAX_ROWS:,} rows for a table", file)
    headers = {}
    errors = []
    for separator in text.separators(content):
        try:
            header = headers[separator] = columns.header(text.split(content[:1_000_000], separator, file))
        except InputError as error:
            errors.append(error)
            continue
        if not header.missing and len(header.found) > 1:  # no other separator can part the same headings
            break
    best = max(headers, key=lambda separator: headers[separator].score, default="")
    if errors and not (best and headers[best].found):
        raise errors[0]
    records = _records(text.split(content, best, file), headers[best], file)
    if best == ";" and not has_decimal_point(content):  # semicolons go with decimal commas
        for record in records:
            record._points_in_doubt = True
    return records


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1) if path.stat().st_size <= MAX_BYTES else None
    except FileNotFoundError:
        raise InputError("there is no such file", path) from None
    except OSError as error:
        raise unreadable(path, error) from error
    if data is None or len(data) > MAX_BYTES:
        raise InputError(f"is larger than the limit of {MAX_BYTES:,} bytes for a table", path)
    return data


def _read_sheet(path: Path, wanted: str | None, columns: Columns) -> list[Record]:
    every = workbook.sheet_names(path)
    names = [wanted] if wanted in every else [n for n in every if wanted is None or fold(n) == fold(wanted)]
    if not names:
        raise InputError(f"there is no sheet '{wanted or ''}'. {suggest(wanted or '', every)}", path)
    sheets = {name: workbook.sheet_lines(path, name) for name in names}
    headers = {name: columns.header(lines) for name, lines in sheets.items()}
    fitting = [name for name, header in headers.items() if header.row and not header.missing]
    if len(fitting) > 1:
        cause = f"sheets '{fitting[0]}' and '{fitting[1]}' both have the columns. Save the right one alone"
        raise InputError(cause, path)
    name = max(headers, key=lambda name: headers[name].score)
    current().sheets.add((path, name))
    return _records(sheets[name], headers[name], f"{path}, sheet {name}", separated=False)


def _records(lines: Iterable[Line], header: Header, file: str, separated: bool = True) -> list[Record]:
    layout = header.layout(file)
    absent = {column: "" for column in header.columns.optional if column not in layout}
    width = len(header.cells)
    headings = [header.cells[position] for position in layout.values()]
    records: list[Record] = []
    most = header.columns.most_rows
    unread = header.unread(layout)
    filled = {}
    for row, cells in lines:
        if row <= header.row or is_blank(cells):
            continue
        fault = None
        if len(cells) < width:
            cells = [*cells, *[""] * (width - len(cells))]
        elif separated and len(cells) > width and any(map(clean, cells[width:])):
            cause = f"has {len(cells)} cells, but the header has {width}. Quote cells that hold the separator"
            fault = InputError(cause, file, row)
            if not header.columns.tolerant:
                raise fault
        values = [clean(cells[position]) for position in layout.values()]
        if len(values) > 1 and values == headings:
            continue
        if len(records) == most:
            raise InputError(f"has more than the limit of {most:,} rows for this table. Split it", file)
        record = Record(zip(layout, values, strict=True), file, row)
        record.update(absent)
        record.fault = fault
        records.append(record)
        for position in [position for position in unread if clean(cells[position])] if unread else ():
            filled[position] = unread.pop(position)
    current().notes += column_notes(
        file, [filled[position] for position in sorted(filled)], absent, header.row
    )
    if not header.columns.tolerant:
        refuse_totals(records)
    return records

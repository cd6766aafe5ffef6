"""CSV as bytes and text: encodings, separators, quoting, and cells that a spreadsheet would run."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain
from typing import Any

from runcut.errors import InputError

Line = tuple[int, Sequence[str]]
"""A row's number in its file, and its cells."""

SEPARATORS = ",;\t|"
"""The characters that may separate the cells of a text table."""

_DECLARED = re.compile(r'\s*"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_FORMULA = re.compile(r"'*(?:[=@]|[+-](?![\w.:+-]*$))")
_WRAPPED = re.compile(r'="([^"]*)"')
_BLANKS = " \t\r\n\x0b\x0c\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"
_END = "\x00"


_encoding = ContextVar("encoding", default="utf-8")


@contextmanager
def other_encoding(name: str | None) -> Iterator[None]:
    """Within it, files that are not UTF-8 are read in this encoding, as `--encoding` asks."""
    try:
        b"  ".decode(name or "utf-8", "ignore")
    except LookupError:
        cause = f"there is no encoding '{name}'. Usual ones are cp1252, cp1250, mac-roman and utf-16"
        raise InputError(cause, "--encoding") from None
    token = _encoding.set(name or _encoding.get())
    try:
        yield
    finally:
        _encoding.reset(token)


def decode(data: bytes, file: str) -> str:
    """The text of a file in UTF-8, with or without a byte-order mark, or else in that of `--encoding`."""
    for encoding in ("utf-8-sig", _encoding.get()):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            row = data.count(b"\n", 0, error.start) + 1
        else:
            if _END not in text:
                return text
            row = 0
    raise InputError(
        f"is not text in {_encoding.get().upper()}. Save it as UTF-8, or name its encoding with --encoding, "
        "such as cp1252 for Western European Windows, cp1250, mac-roman or utf-16",
        file,
        row,
    )


def separators(text: str) -> str:
    """The separators that `text` may use: the one on its `sep=` line, or else all."""
    declared = _DECLARED.match(text)
    return declared[1] if declared else SEPARATORS


def split(text: str, separator: str, file: str) -> Iterator[Line]:
    """The rows of CSV text, each with its number in the file."""
    # StringIO would take four bytes for each character.
    lines = chain(io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline=""), [_END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
    unclosed = 'a quotation mark (") opens here and does not close'
    row = 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if reader.line_num > row and _swallows_rows(cells, separator):
                raise InputError(unclosed, file, row)
            yield row, cells
            row = reader.line_num + 1
    except csv.Error:
        raise InputError(f"a cell is too long, or {unclosed}", file, row) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines is better explained by a stray quotation mark."""
    width = max(len(cells) - 1, 2)
    return cells[-1].endswith(_END) or any("\n" in cell and cell.count(separator) >= width for cell in cells)


def clean(cell: str) -> str:
    """The cell trimmed, and without the marks that keep it text in a spreadsheet."""
    cell = cell.strip(_BLANKS)
    if cell[:1] not in "'=":
        return cell
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    wrapped = _WRAPPED.fullmatch(cell)
    return wrapped[1] if wrapped else cell


def protected(text: str) -> str:
    """The text as it is. If `clean` would take a mark from it, it gets an apostrophe to take instead."""
    return f"'{text}" if text[:1] in "'=" and clean(text) != text.strip(_BLANKS) else text


def _inert(value: Any) -> Any:
    if not isinstance(value, str):
        return int(value) if isinstance(value, bool) else value
    if not value or value[0].isalnum():
        return value
    return f"'{value.lstrip()}" if _FORMULA.match(value.lstrip()) else protected(value)


def csv_text(rows: Sequence[Mapping[str, Any]], columns: Sequence[str] = (), *, inert: bool = True) -> str:
    """Rows as CSV. None is empty, and flags are 1 or 0.

    Args:
        rows: The cells of each row, by column.
        columns: Those that come first. The rows' other keys follow.
        inert: Whether text that a spreadsheet would run as a formula gets an apostrophe, which
            `read_table` removes. Only files for other programs go without.
    """
    header = list(dict.fromkeys(chain(columns, *rows)))
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    for cells in chain([header], (map(row.get, header) for row in rows)):
        writer.writerow(map(_inert, cells) if inert else cells)
    return out.getvalue()

"""CSV as bytes and text: encodings, separators, quoting, and cells that a spreadsheet would run."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from runcut.errors import InputError

Line = tuple[int, Sequence[str]]
"""A row's number in its file, and its cells."""

SEPARATORS = ",;\t|"
"""The characters that may separate the cells of a text table."""

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# What other code pages look like when read as Windows-1252: long runs of accents, or signs inside words.
_GARBLED = re.compile(
    r"[^\x00-\x7f\xa0]{4}|\ufffd"
    r"|[A-Za-z][\u201a\u0192\u201e\u2020\u2021\u02c6\u2030\u2039\u203a\xa1-\xa5\xb3\xb9\xbf][a-z]"
    r"|[a-z][\u0152\u0160\u017d\u0178\xc6][a-z]"
)
_STRAY = re.compile(r"[\udc80-\udcff]+")
_SOUND = re.compile(r"[^\x00-\x7f\udc80-\udcff]")
_DECLARED = re.compile(r'\s*"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_FORMULA = re.compile(r"'*(?:[=@]|[+-](?![\w.:+-]*$))")
_WRAPPED = re.compile(r'="([^"]*)"')
_BLANKS = " \t\r\n\x0b\x0c\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"
_END = "\x00"


def decode(data: bytes, file: str) -> str:
    """Text from UTF-8, UTF-16, UTF-32 or Windows-1252, which covers Latin-1."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not encoding and data[:200].count(0) * 4 > len(data[:200]):
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8").lstrip("\ufeff").rstrip("\x00")
    except UnicodeError:
        if encoding or 0 in data:
            text = _END
        else:
            data = data.removeprefix(codecs.BOM_UTF8)
            lines, mostly_utf8 = enumerate(data.splitlines(keepends=True), 1), _utf8_lead(data) >= 0
            text = "".join(_decode_line(line, mostly_utf8, file, row) for row, line in lines)
    if _END in text:
        raise InputError("is not a text file, or is damaged. Save it as CSV UTF-8 or as xlsx", file)
    return text


def _utf8_lead(data: bytes) -> int:
    """By how many the UTF-8 characters beyond ASCII outnumber the bytes that are not UTF-8."""
    sound = data.decode(errors="ignore")
    return len(sound) - len(sound.encode("ascii", "ignore")) - (len(data) - len(sound.encode()))


def _western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _decode_line(line: bytes, mostly_utf8: bool, file: str, row: int) -> str:
    """Text pasted from one file into another mixes the two encodings, even within a line."""
    try:
        return line.decode()
    except UnicodeError:
        text = suspect = line.decode("cp1252", "replace")
    if mostly_utf8 or _utf8_lead(line) > 0:
        escaped = line.decode(errors="surrogateescape")
        text, suspect = _STRAY.sub(_western, escaped), _STRAY.sub(_western, _SOUND.sub("?", escaped))
    if match := _GARBLED.search(suspect):
        near = text[max(match.start() - 8, 0) : match.end() + 8].strip()
        cause = f"the text near {near!r} is neither UTF-8 nor Western European. Save the file as CSV UTF-8"
        raise InputError(cause, file, row)
    return text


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


def _written(value: Any) -> Any:
    if isinstance(value, str):
        return protected(value) if value and value[0] in "'=" else value
    return int(value) if isinstance(value, bool) else value


def _inert(value: Any) -> Any:
    return (
        f"'{value.lstrip()}" if isinstance(value, str) and _FORMULA.match(value.lstrip()) else _written(value)
    )


def csv_text(rows: Sequence[Mapping[str, Any]], columns: Sequence[str] = (), *, inert: bool = False) -> str:
    """CSV with `columns` first, then the rows' other keys. None is empty, and flags are 1 or 0.

    Text is unchanged. With `inert`, for a file that is meant for a spreadsheet, what that would run as
    a formula gets an apostrophe, which `read_table` removes.
    """
    header, written = list(dict.fromkeys(chain(columns, *rows))), _inert if inert else _written
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(written, header))
    writer.writerows(map(written, map(row.get, header)) for row in rows)
    return out.getvalue()

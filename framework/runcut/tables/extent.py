"""The size of a workbook, found before any sheet is loaded."""

import re
import zipfile
import zlib
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import IO
from xml.parsers import expat

from runcut.errors import InputError

MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 20_000_000
_FILLED = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,8})"[^>/]*><(?!/)')
_FAR = re.compile(rb' r="(?:[A-Z]{2}|[A-Z]\d{6})')  # without such a cell, a sheet is well within the limit
_CHUNK_BYTES = 4_000_000


def check_extent(path: Path) -> None:
    """Raise `InputError` if a workbook is too large to load.

    A sheet is loaded as a full rectangle, so one stray cell far away could take all the memory.
    """
    state = path.stat()
    _check(path, state.st_mtime_ns, state.st_size)


@lru_cache(maxsize=8)
def _check(path: Path, *_version: int) -> None:
    # What is no sound zip is left to the workbook's reader, which knows other formats.
    damage = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, expat.ExpatError, ValueError)
    with suppress(*damage), zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes", path)
        for name in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml|content\.xml", name):
                continue
            with archive.open(name) as sheet:
                columns, rows = _OdsExtent(sheet).largest if name == "content.xml" else _xlsx_extent(sheet)
            if columns * rows > MAX_CELLS:
                raise InputError(
                    f"has a sheet that reaches column {_letters(columns)} and row {rows:,}, which is over "
                    "the "
                    f"limit of {MAX_CELLS:,} cells. Delete the rows and columns beyond the table",
                    path,
                )


def _xlsx_extent(sheet: IO[bytes]) -> tuple[int, int]:
    """A sheet's own `dimension` is no help: it counts cells that have only a format, and may be wrong."""
    columns, rows, chunk = 1, 1, b""
    while columns * rows <= MAX_CELLS and (more := sheet.read(_CHUNK_BYTES)):
        chunk = chunk[-200:] + more
        is_whole = len(chunk) == len(more) < _CHUNK_BYTES
        if not (is_whole and not _FAR.search(chunk)) and (cells := _FILLED.findall(chunk)):
            columns = max(columns, *map(_number, {letters for letters, _ in cells}))
            rows = max(rows, int(cells[-1][1]))
    return columns, rows


class _OdsExtent:
    """The largest sheet of an OpenDocument file, whose rows and cells each say how often they repeat."""

    def __init__(self, content: IO[bytes]) -> None:
        self.largest = 0, 0
        self._row = self._column = self._widest = 0
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._enter
        parser.ParseFile(content)

    def _enter(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._row = self._widest = 0
        elif tag == "table:table-row":
            self._row, self._column = self._row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            if any(key.startswith("office:") or key == "table:formula" for key in attributes):
                self._widest = max(self._widest, self._column)
                self.largest = max(
                    self.largest, (self._widest, self._row), key=lambda size: size[0] * size[1]
                )


def _number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _letters(number: int) -> str:
    return _letters((number - 1) // 26) + chr(ord("A") + (number - 1) % 26) if number else ""

"""The size of a workbook, found before any sheet is loaded."""

import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from runcut.errors import InputError

MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 20_000_000

_DECLARED = re.compile(rb'<(?:\w+:)?dimension ref="\w+:([A-Z]{1,3})(\d{1,8})"')
_FILLED = re.compile(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,8})"[^>/]*><(?!/)')
_CHUNK_BYTES = 4_000_000


def check_extent(path: Path) -> None:
    """Raise `InputError` if a workbook is too large to load.

    A sheet is loaded as a full rectangle, so one stray cell far away could take all the memory.
    """
    # What is no sound zip is left to the workbook's reader, which knows other formats.
    with suppress(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError), zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes", path)
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name) and (corner := _far_corner(archive, name)):
                raise InputError(
                    f"has a sheet that reaches {corner}, which is over the limit of {MAX_CELLS:,} cells. "
                    "Delete the rows and columns beyond the table",
                    path,
                )


def _far_corner(archive: zipfile.ZipFile, name: str) -> str | None:
    with archive.open(name) as sheet:
        chunk = sheet.read(4096)
        declared = _DECLARED.search(chunk)  # it also counts cells that have only a format
        if declared and _number(declared[1]) * int(declared[2]) <= MAX_CELLS:
            return None
        column, row = b"A", 1
        while chunk:
            if cells := _FILLED.findall(chunk):
                column = max({column, *(letters for letters, _ in cells)}, key=_number)
                row = max(row, int(cells[-1][1]))
            if _number(column) * row > MAX_CELLS:
                return f"column {column.decode()} and row {row:,}"
            more = sheet.read(_CHUNK_BYTES)
            chunk = more and chunk[-200:] + more
    return None


def _number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))

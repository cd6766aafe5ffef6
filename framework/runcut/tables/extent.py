"""The limits on a workbook's size."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from runcut.errors import InputError

MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 20_000_000
_DIMENSION = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]+\d+)"')
_BLANK_ROWS = re.compile(rb'number-rows-repeated="(\d{1,18})"')
_BLANK_CELLS = re.compile(rb'number-columns-repeated="(\d{1,18})"[^>]*>\s*<table:table-cell')


def check_extent(path: Path) -> None:
    """Raise `InputError` if a workbook is too large to load.

    A sheet is loaded as a full rectangle, so one stray cell far away could take all the memory.
    """
    from xlsxwriter.utility import xl_rowcol_to_cell

    # What is no sound zip is left to the workbook's reader, which knows other formats.
    with suppress(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError), zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes", path)
        for row, column in _corners(archive):
            if (row + 1) * (column + 1) > MAX_CELLS:
                raise InputError(
                    f"has a sheet that reaches cell {xl_rowcol_to_cell(row, column)}, which is over "
                    "the limit of "
                    f"{MAX_CELLS:,} cells. "
                    "Delete the rows and columns beyond the table",
                    path,
                )


def _corners(archive: zipfile.ZipFile) -> Iterator[tuple[int, int]]:
    """The last row and column of each sheet. OpenDocument states none, so its runs of blanks stand in."""
    from xlsxwriter.utility import xl_cell_to_rowcol

    for name in archive.namelist():
        with archive.open(name) as member:
            if name.startswith("xl/worksheets/") and (stated := _DIMENSION.search(member.read(4096))):
                yield xl_cell_to_rowcol(stated[1].decode())
            elif name == "content.xml":
                for sheet in member.read().split(b"</table:table>"):
                    filled = sheet[: sheet.rfind(b"office:value-type") + 1]
                    yield (
                        sum(map(int, _BLANK_ROWS.findall(filled))),
                        max(map(int, _BLANK_CELLS.findall(filled)), default=0),
                    )

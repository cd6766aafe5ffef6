"""The limits on a workbook's size."""

import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from runcut.errors import InputError

MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 20_000_000
_DIMENSION = re.compile(rb'<dimension ref="(?:\w+:)?([A-Z]+\d+)"')


def check_extent(path: Path) -> None:
    """Raise `InputError` if a workbook is too large to load.

    A sheet is loaded as a full rectangle, so one stray cell far away could take all the memory.
    """
    from xlsxwriter.utility import xl_cell_to_rowcol

    # What is no sound zip is left to the workbook's reader, which knows other formats.
    with suppress(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError), zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes", path)
        for name in (name for name in archive.namelist() if name.startswith("xl/worksheets/")):
            with archive.open(name) as sheet:
                dimension = _DIMENSION.search(sheet.read(4096))
            corner = dimension[1].decode() if dimension else "A1"
            row, column = xl_cell_to_rowcol(corner)
            if (row + 1) * (column + 1) > MAX_CELLS:
                raise InputError(
                    f"has a sheet that reaches cell {corner}, which is over the limit of {MAX_CELLS:,} cells. "
                    "Delete the rows and columns beyond the table",
                    path,
                )

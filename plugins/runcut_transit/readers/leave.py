"""Tables and columns that look like leave and would not be read.

Passing over them could put someone to work.
"""

from collections.abc import Collection, Iterable
from pathlib import Path

from runcut import InputError
from runcut.tables import Record, fold, nearest, tables_in

_WORDS = [
    *("leave", "vacation", "holiday", "absence", "absent", "days off", "time off", "off days", "unavailable"),
    *(
        "availability",
        "sick",
        "ferias",
        "folga",
        "licenca",
        "afastamento",
        "vacaciones",
        "ausencia",
        "permiso",
    ),
]


def refuse_unread_leave(place: Path, read: Collection[str], remedy: str) -> None:
    """Raise `InputError` if a folder or workbook has a table named like leave that is not `read`."""
    for table in tables_in(place, texts=True):
        is_read = fold(table.name) in read and table.path.suffix.lower() != ".txt"
        if not is_read and nearest(table.name, _WORDS):
            raise InputError(f"looks like leave, and would not be read. {remedy}", str(table))


def refuse_leave_columns(rows: Iterable[Record], read: Collection[str], remedy: str) -> None:
    """The same for the columns of rows that were read with `others`."""
    for row in rows:
        for column, text in row.items():
            if text and column not in read and nearest(column, _WORDS):
                raise row.error(f"column '{column}' looks like leave, and would not be read. {remedy}")

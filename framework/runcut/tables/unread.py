"""What a user gave and no reader took: tables, sheets and columns.

While a problem loads its input, the readers of this package report here. So no plugin has to.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

from runcut.errors import InputError
from runcut.messages import Note, some
from runcut.tables.record import Record
from runcut.tables.values import fold

_NEAR = 0.75


@dataclass
class Reading:
    """The record of one input's reading."""

    notes: list[str] = field(default_factory=list)
    files: set[Path] = field(default_factory=set)
    """Those that were read."""
    sought: dict[Path, set[str]] = field(default_factory=dict)
    """The names of the tables that were looked for, by folder or workbook."""
    sheets: set[tuple[Path, str]] = field(default_factory=set)
    """Those that were read."""


_current: ContextVar[Reading | None] = ContextVar("reading", default=None)


@contextmanager
def recording() -> Iterator[Reading]:
    """Within it, what is read is recorded."""
    token = _current.set(reading := Reading())
    try:
        yield reading
    finally:
        _current.reset(token)


def is_recording() -> bool:
    """Whether a record is being kept."""
    return _current.get() is not None


def current() -> Reading:
    """The record that is being kept, or else one that nobody will see."""
    return _current.get() or Reading()


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name of which `name` looks like a misspelling or a longer form."""
    folded = {fold(other): other for other in known}
    word = fold(name)
    within = [other for other in folded if len(other) > 3 and other in word]
    return next((folded[other] for other in get_close_matches(word, folded, 1, _NEAR) + within), None)


def unread_columns(rows: Sequence[Record], read: Collection[str]) -> list[str]:
    """Notes on the columns beyond `read` that hold anything, for rows that were read with `others`."""
    filled = [column for column in (rows[0] if rows else ()) if any(row[column] for row in rows)]
    headings = [c for c in filled if c not in read]
    absent = [c for c in read if c not in filled]
    return column_notes(str(rows[0].file), headings, absent) if headings else []


def column_notes(
    file: str, headings: Sequence[str], absent: Collection[str], row: int | None = None
) -> list[str]:
    """A note on a table's unread `headings`. One that looks like a column which is `absent` is refused."""
    for heading in headings:
        column = nearest(heading, absent)
        if column and (len(column) > 4 or len(fold(heading)) <= len(column) + 1):
            cause = f"column '{heading}' would not be read. Rename it if it is '{column}', or else remove it"
            raise InputError(cause, file, row)
    if not headings:
        return []
    named = some([f"'{heading}'" for heading in headings], 12)
    return [
        Note(f"Not used in {file}: the column{'s' * (len(headings) > 1)} {named}.", kind="unread-columns")
    ]

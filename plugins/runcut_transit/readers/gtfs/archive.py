"""The files of a feed, in a zip or a folder. Nothing is unpacked to disk."""

import lzma
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from runcut import InputError
from runcut.messages import unreadable
from runcut.tables import Record, is_workbook, parse_table
from runcut_transit.readers.limits import MAX_TABLE_BYTES

_OTHER_FORMATS = {".xml": "XML, such as NeTEx or TransXChange", ".x10": "tables of VDV 452"}
# zipfile raises RuntimeError for a password.
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, UnicodeError)


def is_feed(path: Path) -> bool:
    """Whether `path` is meant as GTFS, sound or not."""
    if path.is_dir():
        return any(PurePosixPath(name).name.lower() == "trips.txt" for name in _listing(path))
    return path.suffix.lower() == ".zip" or (not is_workbook(path) and _zips_trips(path))


def _zips_trips(path: Path) -> bool:
    return zipfile.is_zipfile(path) and any(name.lower().endswith("trips.txt") for name in _listing(path))


@contextmanager
def reading(file: str | Path) -> Iterator[None]:
    """Within it, a fault in reading or unzipping becomes an `InputError` about `file`."""
    try:
        yield
    except OSError as error:
        raise unreadable(file, error) from error
    except NotImplementedError as error:
        cause = (
            "is packed by a method that Python lacks, such as Deflate64. Unzip the feed, and give the folder"
        )
        raise InputError(cause, file) from error
    except _DAMAGE as error:
        raise InputError("cannot be unzipped: it is damaged, has a password or is no zip", file) from error


def _listing(path: Path) -> dict[str, int]:
    """Each file's unpacked size. zipfile reads no more than that from a member, whatever it holds."""
    with reading(path):
        if path.is_dir():
            files = [file for file in [*path.glob("*"), *path.glob("*/*")] if file.suffix.lower() == ".txt"]
            return {file.relative_to(path).as_posix(): file.stat().st_size for file in files}
        with zipfile.ZipFile(path) as archive:
            return {member.filename: member.file_size for member in archive.infolist()}


class Archive:
    """A feed's files, which go by their names in lower case."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._sizes = _listing(path)
        paths = {name: PurePosixPath(name.replace("\\", "/")) for name in self._sizes}
        roots = sorted({file.parent for file in paths.values() if file.name.lower() == "trips.txt"})
        if not roots:
            suffixes = {file.suffix.lower() for file in paths.values()}
            others = [name for suffix, name in _OTHER_FORMATS.items() if suffix in suffixes]
            remedy = (
                f"It holds {others[0]}, which must be converted to GTFS or tables" if others else "Unzip it"
            )
            raise InputError(f"is not a GTFS feed: it has no trips.txt. {remedy} first", path)
        if len(roots) > 1 and roots[0].parts:
            raise InputError(f"holds several feeds, in {roots[0]} and {roots[1]}. Give one of them", path)
        self._members = {file.name.lower(): name for name, file in paths.items() if file.parent == roots[0]}

    @property
    def members(self) -> dict[str, str]:
        """The path within the zip or folder of each file that lies with trips.txt."""
        return self._members

    def has(self, name: str) -> bool:
        """Whether the file is there and not empty."""
        return name in self._members and self._sizes[self._members[name]] > 0

    def label(self, name: str) -> str:
        """The file's path, for messages."""
        return str(self.path / self._members.get(name, name).lstrip("/"))

    def size(self, name: str, limit: int) -> int:
        """The file's unpacked bytes. Raises `InputError` if it is missing or over the limit."""
        if not self.has(name):
            raise InputError(f"is not a whole GTFS feed: {name} is missing or empty", self.path)
        size = self._sizes[self._members[name]]
        if size > limit:
            raise InputError(f"has {size:,} bytes unpacked, and the limit is {limit:,}", self.label(name))
        return size

    @contextmanager
    def open(self, name: str) -> Iterator[IO[bytes]]:
        """The file as a binary stream."""
        with reading(self.label(name)):
            if self.path.is_dir():
                with (self.path / self._members[name]).open("rb") as file:
                    yield file
            else:
                with zipfile.ZipFile(self.path) as archive, archive.open(self._members[name]) as member:
                    yield member

    def rows(
        self, name: str, required: Sequence[str], optional: Sequence[str] = (), others: bool = False
    ) -> list[Record]:
        """The rows of a file that must be there. Any may have a `fault`."""
        size = self.size(name, MAX_TABLE_BYTES)
        with self.open(name) as file:
            data = file.read(size)
        return parse_table(data, self.label(name), required, optional, others=others, tolerant=True)

    def rows_if_any(self, name: str, required: Sequence[str], optional: Sequence[str] = ()) -> list[Record]:
        """The rows of an optional file, which exporters often leave as a bare or partial header."""
        if not self.has(name):
            return []
        with self.open(name) as file:
            start = file.read(4096)
        return (
            []
            if len(start.strip().splitlines()) < 2 and len(start) < 4096
            else self.rows(name, required, optional)
        )


def by_id(rows: list[Record], column: str) -> dict[str, Record]:
    """Rows by id. A row may be repeated. One that is contradicted gets a `fault`, as does one with no id."""
    first: dict[str, Record] = {}
    for row in rows:
        earlier = first.setdefault(row[column], row)
        if not row[column]:
            row.fault = row.error(f"column '{column}' is empty")
        elif earlier != row:
            cause = f"{column} {row[column]} is also on row {earlier.row}, with other values"
            earlier.fault = row.fault = row.error(cause)
    return first

"""The feed again, with nothing changed but cells of block_id."""

import codecs
import io
import re
import shutil
import struct
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import IO

from runcut import InputError
from runcut.tables import SEPARATORS, clean, decode, fold
from runcut_transit.readers.gtfs.archive import Archive, reading
from runcut_transit.readers.limits import MAX_STOP_TIMES_BYTES

_MAX_BYTES = 2 * MAX_STOP_TIMES_BYTES
_LARGE_BYTES = 1_000_000_000
_LOCAL_HEADER = struct.Struct("<26xHH")


def feed_with_blocks(archive: Archive, blocks: Mapping[str, str]) -> bytes:
    """A zip of the feed's files, in which the trips of `blocks` have those block ids."""
    label, out = archive.label("trips.txt"), io.BytesIO()
    with archive.open("trips.txt") as file:
        trips = with_blocks(file.read(), blocks, label)
    with reading(archive.path), zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as copy:
        for name, size, source, member in _members(archive.path, Path(label).parent):
            is_trips = archive.path / name.lstrip("/") == Path(label)
            if member and member.compress_type == zipfile.ZIP_DEFLATED and not is_trips:
                while source.read(1 << 20):  # only unpacking shows damage, and it costs far less than packing
                    pass
                _add_packed(copy, out, member, _packed_bytes(archive.path, member))
                continue
            with copy.open(name, "w", force_zip64=size > _LARGE_BYTES) as target:
                shutil.copyfileobj(io.BytesIO(trips) if is_trips else source, target, 1 << 20)
    return out.getvalue()


def _packed_bytes(feed: Path, member: zipfile.ZipInfo) -> bytes:
    with feed.open("rb") as file:
        file.seek(member.header_offset)
        name_length, extra_length = _LOCAL_HEADER.unpack(file.read(_LOCAL_HEADER.size))
        file.seek(name_length + extra_length, io.SEEK_CUR)
        return file.read(min(member.compress_size, feed.stat().st_size))


def _add_packed(copy: zipfile.ZipFile, out: IO[bytes], member: zipfile.ZipInfo, packed: bytes) -> None:
    """zipfile cannot add what is compressed already, so this writes the entry and has it listed."""
    entry = zipfile.ZipInfo(member.filename)
    entry.compress_type, entry.CRC, entry.file_size = member.compress_type, member.CRC, member.file_size
    entry.compress_size, entry.header_offset, entry.external_attr = len(packed), out.tell(), 0o600 << 16
    out.write(entry.FileHeader())
    out.write(packed)
    copy.filelist.append(entry)
    copy.start_dir = out.tell()


def _members(feed: Path, root: Path) -> Iterator[tuple[str, int, IO[bytes], zipfile.ZipInfo | None]]:
    """All that a zip holds. Of a folder only GTFS's kinds of file, since the plan may be written there."""
    with ExitStack() as stack:
        if feed.is_dir():
            files = [file for file in sorted(root.iterdir()) if file.suffix.lower() in (".txt", ".geojson")]
            sizes = {file.relative_to(feed).as_posix(): file.stat().st_size for file in files}
            packed = None
        else:
            packed = stack.enter_context(zipfile.ZipFile(feed))
            sizes = {member.filename: member.file_size for member in packed.infolist() if not member.is_dir()}
        if sum(sizes.values()) > _MAX_BYTES:
            raise InputError(f"unpacks to more than the limit of {_MAX_BYTES:,} bytes", feed)
        for name, size in sizes.items():
            with packed.open(name) if packed else (feed / name).open("rb") as source:
                yield name, size, source, packed.getinfo(name) if packed else None


def with_blocks(data: bytes, blocks: Mapping[str, str], label: str) -> bytes:
    """trips.txt with its own quoting, spacing and line ends. Another encoding becomes UTF-8."""
    if not blocks:
        return data
    text = decode(data, label)
    for separator in SEPARATORS:
        if (edited := _edit(text, separator, blocks)) is not None:
            return codecs.BOM_UTF8 * data.startswith(codecs.BOM_UTF8) + edited.encode()
    raise InputError("is not plain CSV. Save it again with commas between the cells", label)


def _edit(text: str, separator: str, blocks: Mapping[str, str]) -> str | None:
    """None unless every trip of `blocks` was found."""
    lines, header, missing = [], list[str](), set(blocks)
    for cells, end in _records(text, separator):
        if not header:
            if fold("trip_id") in (names := [fold(_value(cell)) for cell in cells]):
                added = fold("block_id") not in names
                header = [*names, fold("block_id")] if added else names
                trip_at, block_at = header.index(fold("trip_id")), header.index(fold("block_id"))
                cells += ["block_id"] * added
        elif len(cells) > trip_at and (trip := _value(cells[trip_at])):
            if trip in blocks or added:
                cells += [""] * (block_at + 1 - len(cells))
            if trip in blocks:
                cells[block_at] = _cell(blocks[trip], separator)
                missing.discard(trip)
        lines.append(separator.join(cells) + end)
    return None if missing else "".join(lines)


def _records(text: str, separator: str) -> Iterator[tuple[list[str], str]]:
    """Each row's cells as they are written, and its line end."""
    mark = re.escape(separator)
    cells = []
    for cell, end in re.findall(rf'((?: *"(?:[^"]|"")*+")?[^{mark}\r\n]*)({mark}|\r\n?|\n|\Z)', text):
        cells.append(cell)
        if end != separator:
            yield cells, end
            cells = []


def _value(cell: str) -> str:
    cell = cell.strip()
    return clean(cell[1:-1].replace('""', '"') if cell[:1] == cell[-1:] == '"' else cell)


def _cell(value: str, separator: str) -> str:
    return '"' + value.replace('"', '""') + '"' if set(value) & {separator, *'"\r\n'} else value

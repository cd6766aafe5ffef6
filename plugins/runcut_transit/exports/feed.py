"""The feed again, with new cells of block_id, in the form that GTFS requires."""

import codecs
import csv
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
from runcut_transit.exports.times import shifted_time
from runcut_transit.readers.gtfs.archive import Archive, reading
from runcut_transit.readers.limits import MAX_STOP_TIMES_BYTES

_MAX_BYTES = 2 * MAX_STOP_TIMES_BYTES
_LARGE_BYTES = 1_000_000_000
_TABLES = {
    *("agency", "stops", "routes", "trips", "stop_times", "calendar", "calendar_dates", "shapes"),
    "frequencies",
    *("transfers", "pathways", "levels", "translations", "feed_info", "attributions", "fare_attributes"),
    *("fare_rules", "timeframes", "rider_categories", "fare_media", "fare_products", "fare_leg_rules"),
    *("fare_leg_join_rules", "fare_transfer_rules", "areas", "stop_areas", "networks", "route_networks"),
    *("location_groups", "location_group_stops", "booking_rules"),
}
_LOCAL_HEADER = struct.Struct("<26xHH")


def feed_with_blocks(archive: Archive, blocks: Mapping[str, str], shifts: Mapping[str, int] = {}) -> bytes:
    """A zip of the feed's files. They lie at its root, and its tables are UTF-8 with commas.

    Args:
        archive: The feed. Files that are in that form already keep their bytes.
        blocks: The new block_id of some trips.
        shifts: The minutes by which some trips leave later.
    """
    out = io.BytesIO()
    with reading(archive.path), zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as copy:
        for name, size, source, member in _members(archive):
            is_plain = _is_plain(
                name, source
            )  # Only unpacking shows damage, and it costs far less than packing.
            source.seek(0)
            if name == "trips.txt" or not is_plain or (name == "stop_times.txt" and shifts):
                data = source.read() if is_plain else _plain(source.read(), archive.label(name))
                if name == "trips.txt":
                    data = with_blocks(data, blocks, archive.label(name))
                elif name == "stop_times.txt" and shifts:
                    data = _with_shifts(decode(data, archive.label(name)), shifts)
                copy.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 3)
            elif member and member.compress_type == zipfile.ZIP_DEFLATED:
                _add_packed(copy, out, name, member, _packed_bytes(archive.path, member))
            else:
                with copy.open(name, "w", force_zip64=size > _LARGE_BYTES) as target:
                    shutil.copyfileobj(source, target, 1 << 20)
    return out.getvalue()


def _with_shifts(stop_times: str, shifts: Mapping[str, int]) -> bytes:
    rows = csv.reader(io.StringIO(stop_times, newline=""), skipinitialspace=True)
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(header := next(rows))
    names = [name.strip().lower() for name in header]
    trip_at = names.index("trip_id")
    times = [at for at, name in enumerate(names) if name.endswith(("_time", "_window"))]
    for cells in filter(None, rows):
        if minutes := shifts.get(cells[trip_at].strip()):
            for at in (at for at in times if at < len(cells)):
                cells[at] = shifted_time(cells[at].strip(), 60 * minutes)
        writer.writerow(cells)
    return out.getvalue().encode()


def _is_plain(name: str, source: IO[bytes]) -> bool:
    """Whether the file is no table, or one in UTF-8 whose first line has commas. It is read to its end."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    is_table = name.removesuffix(".txt") in _TABLES
    header = chunk = source.readline(1 << 16)
    try:
        while chunk:
            if is_table and (decoder.getstate()[0] or not chunk.isascii()):
                decoder.decode(chunk)
            chunk = source.read(1 << 20)
    except UnicodeError:
        return False
    return not is_table or (b"\0" not in header and (b"," in header or not re.search(rb"[;\t|]", header)))


def _plain(data: bytes, label: str) -> bytes:
    text = decode(data, label)
    separator = max(SEPARATORS, key=text.partition("\n")[0].count)
    if separator == ",":
        return text.encode()
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(
        csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    )
    return out.getvalue().encode()


def _packed_bytes(feed: Path, member: zipfile.ZipInfo) -> bytes:
    with feed.open("rb") as file:
        file.seek(member.header_offset)
        name_length, extra_length = _LOCAL_HEADER.unpack(file.read(_LOCAL_HEADER.size))
        file.seek(name_length + extra_length, io.SEEK_CUR)
        return file.read(min(member.compress_size, feed.stat().st_size))


def _add_packed(
    copy: zipfile.ZipFile, out: IO[bytes], name: str, member: zipfile.ZipInfo, packed: bytes
) -> None:
    """zipfile cannot add what is compressed already, so this writes the entry and has it listed."""
    entry = zipfile.ZipInfo(name)
    entry.compress_type = member.compress_type
    entry.CRC = member.CRC
    entry.file_size = member.file_size
    entry.compress_size = len(packed)
    entry.header_offset = out.tell()
    entry.external_attr = 0o600 << 16
    out.write(entry.FileHeader())
    out.write(packed)
    copy.filelist.append(entry)
    copy.start_dir = out.tell()


def _members(archive: Archive) -> Iterator[tuple[str, int, IO[bytes], zipfile.ZipInfo | None]]:
    """Each file, under its name in the copy. Of a folder only GTFS's kinds, since the plan may be there."""
    feed = archive.path
    root = Path(archive.label("trips.txt")).parent
    with ExitStack() as stack:
        if feed.is_dir():
            files = [file for file in sorted(root.iterdir()) if file.suffix.lower() in (".txt", ".geojson")]
            sizes = {file.relative_to(feed).as_posix(): file.stat().st_size for file in files}
            packed = None
        else:
            packed = stack.enter_context(zipfile.ZipFile(feed))
            members = [
                m for m in packed.infolist() if not m.is_dir() and not m.filename.startswith("__MACOSX")
            ]
            sizes = {member.filename: member.file_size for member in members}
        if sum(sizes.values()) > _MAX_BYTES:
            raise InputError(f"unpacks to more than the limit of {_MAX_BYTES:,} bytes", feed)
        names = {path: re.split(r"[/\\]", path)[-1] for path in archive.members.values()}
        names = {
            path: n.lower() if n.lower().removesuffix(".txt") in _TABLES else n for path, n in names.items()
        }
        for path, size in sizes.items():
            name = names.get(path, path if packed else Path(path).name)
            if path not in names and name in names.values():
                continue
            with packed.open(path) if packed else (feed / path).open("rb") as source:
                yield name, size, source, packed.getinfo(path) if packed else None


def with_blocks(data: bytes, blocks: Mapping[str, str], label: str) -> bytes:
    """trips.txt with its own quoting, spacing and line ends."""
    if not blocks:
        return data
    text = decode(data, label)
    for separator in SEPARATORS:
        if (edited := _edit(text, separator, blocks)) is not None:
            return codecs.BOM_UTF8 * data.startswith(codecs.BOM_UTF8) + edited.encode()
    raise InputError("is not plain CSV. Save it again with commas between the cells", label)


def _edit(text: str, separator: str, blocks: Mapping[str, str]) -> str | None:
    """None unless every trip of `blocks` was found."""
    lines = []
    header = list[str]()
    missing = set(blocks)
    for cells, end in _records(text, separator):
        if not header:
            if fold("trip_id") in (names := [fold(_value(cell)) for cell in cells]):
                added = fold("block_id") not in names
                header = [*names, fold("block_id")] if added else names
                trip_at = header.index(fold("trip_id"))
                block_at = header.index(fold("block_id"))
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

import csv
import io
import zipfile

import pytest

from runcut.errors import InputError
from runcut_transit.exports.feed import feed_with_blocks, with_blocks
from runcut_transit.readers.gtfs.archive import Archive


def test_only_the_planned_trips_block_ids_change(planned):
    feed, out = planned
    with zipfile.ZipFile(out / "gtfs.zip") as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    given = {file.name: file.read_bytes() for file in feed.iterdir()}
    before, after = (
        list(csv.DictReader(io.StringIO(own.pop("trips.txt").decode("utf-8-sig")))) for own in (given, files)
    )
    assert files == given
    assert [row | {"block_id": ""} for row in before] == [row | {"block_id": ""} for row in after]
    blocks = {row["trip_id"]: row["block_id"] for row in after}
    assert [blocks[trip] for trip in ("loop", "tram", "runcut-july")] == ["kept", "friday-1", "b"]
    for trip, day in [("007", "mon-thu"), ("-5", "sunday"), ("5:40", "friday2-")]:
        assert blocks[trip].startswith(day)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (
            '\ufefftrip_id,block_id,x\r\n"a",old,"1,\n2"\r\nb, k ,3',
            '\ufefftrip_id,block_id,x\r\n"a",N,"1,\n2"\r\nb, k ,3',
        ),
        ("x,Trip_ID\n1, a\n\n2,b\n", "x,Trip_ID,block_id\n1, a,N\n\n2,b,\n"),
        ("trip_id;x;block_id\na\nb;1,5;k\n", "trip_id;x;block_id\na;;N\nb;1,5;k\n"),
    ],
)
def test_trips_keep_their_spelling(given, expected):
    assert with_blocks(given.encode(), {"a": "N"}, "trips.txt") == expected.encode()


def test_a_trip_that_is_not_found_is_an_error():
    with pytest.raises(InputError, match="plain CSV"):
        with_blocks(b"trip_id\nb\n", {"a": "N"}, "trips.txt")


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
def test_a_zip_has_its_feed_at_the_root_and_keeps_its_other_files(tmp_path, method):
    files = {"feed/Trips.txt": b"trip_id\na\n", "feed/logo.png": b"\x89\x00\xff", "LÉIA-ME": b""}
    with zipfile.ZipFile(tmp_path / "feed.zip", "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    with zipfile.ZipFile(io.BytesIO(feed_with_blocks(Archive(tmp_path / "feed.zip"), {"a": "N"}))) as archive:
        copied = {name: archive.read(name) for name in archive.namelist()}
    assert copied == {"trips.txt": b"trip_id,block_id\na,N\n", "logo.png": b"\x89\x00\xff", "LÉIA-ME": b""}


def test_a_damaged_file_is_not_copied(tmp_path):
    path = tmp_path / "feed.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("trips.txt", "trip_id\na\n")
        archive.writestr("shapes.txt", "shape_id\n")
        archive.getinfo("shapes.txt").CRC ^= 1
    with pytest.raises(InputError, match="damaged"):
        feed_with_blocks(Archive(path), {"a": "N"})

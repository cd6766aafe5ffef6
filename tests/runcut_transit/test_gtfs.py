import zipfile
from pathlib import Path

import pytest

from runcut.errors import InputError
from runcut.tables import other_encoding
from runcut_transit import FeedTrip, Trip
from runcut_transit.readers.gtfs import stop_times
from tests.runcut_transit.feeds import (
    DATES,
    FEED,
    FREQUENCIES,
    STOPS,
    TIMES,
    TRIPS,
    ids,
    load,
    run,
    write_feed,
)


@pytest.fixture(autouse=True, params=["plain", "chunked"])
def reader(request, monkeypatch):
    """Every test also runs through the reader for large files, a few rows at a time."""
    if request.param == "chunked":
        monkeypatch.setattr(stop_times, "SMALL_BYTES", 0)
        monkeypatch.setattr(stop_times, "CHUNK_BYTES", 70)


def test_a_clean_feed(tmp_path):
    timetable, _ = load(write_feed(tmp_path))
    assert timetable.trips == (
        Trip("007", "10", 420, 450, "A", "B", "b"),
        Trip("1E5", "10", 460, 490, "B", "A", "b"),
    )
    assert timetable.feed_trips["1E5"] == FeedTrip("1E5", "r", "week", "B", "A")


def test_stop_times_unsorted_blank_late_and_with_seconds(tmp_path):
    times = TIMES + "007,31:55:59,32:10:00,B,10\n007,,,X,9\n007,6:50:00,7:00:59,A,2\n"
    timetable, notes = load(write_feed(tmp_path, stop_times=times))
    assert timetable.trips == (Trip("007", "10", 420, 1915, "A", "B", "b", seconds=(59, 59)),)
    assert "fewer than two rows in stop_times.txt: 1E5" in notes


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (run("1E5", "23:35", "0:20"), r"stop_times.txt, row 6: .*write 24:20"),
        (run("1E5", "8:00", "8:20", last="Z"), "row 6: stop Z is not in stops.txt"),
        ("1E5,8:00:00,8:00:00,A,1\n1E5,,,B,2\n", "row 6: column 'arrival_time' is empty"),
        ("1E5,8:00:00,8:00:00,A,first\n", "row 5: 'first' in column 'stop_sequence'"),
        (run("007", "7:05", "7:30"), "row 5: trip 007 has stop_sequence 1 on row 2 too"),
        ('1E5,8:00:00,8:00:00,"A,1\n1E5,9:00:00,9:00:00,B,2\n', "row 5: a quotation mark"),
    ],
)
def test_faults_in_stop_times_name_their_row(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        load(write_feed(tmp_path, stop_times=TIMES + run("007", "7:00", "7:30") + "\n" + rows))


def test_zero_length_trips_keep_a_stable_order(tmp_path):
    times = TIMES + run("1E5", "7:00", "7:00", "A", "A") + run("007", "7:00", "7:00", "A", "A")
    assert ids(load(write_feed(tmp_path, stop_times=times))[0]) == ["007", "1E5"]


def test_frequencies(tmp_path):
    windows = "007,10:00:00,11:00:00,1800\n007,11:00:00,11:01:00,45\nghost,5:00:00,6:00:00,60\n"
    timetable, _ = load(write_feed(tmp_path, frequencies=FREQUENCIES + windows))
    assert ids(timetable) == ["1E5", "007@10:00", "007@10:30", "007@11:00", "007@11:00:45"]
    assert {(trip.end - trip.start, trip.block) for trip in timetable.trips[1:]} == {(30, "")}
    assert timetable.feed_trips["007@10:30"].trip_id == "007"


@pytest.mark.parametrize(("headway", "message"), [(0, "row 2: '0'"), (1, "the limit is 500,000")])
def test_endless_frequencies_are_refused(tmp_path, headway, message):
    with pytest.raises(InputError, match=message):
        load(write_feed(tmp_path, frequencies=FREQUENCIES + f"007,0:00:00,160:00:00,{headway}\n"))


def test_an_oversized_file_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(stop_times, "MAX_STOP_TIMES_BYTES", 100)
    with pytest.raises(InputError, match="bytes unpacked, and the limit is 100"):
        load(write_feed(tmp_path))


@pytest.mark.parametrize("bus", [3, 11, 200, 704, 800])
@pytest.mark.parametrize("rail", [2, 109])
def test_only_buses_are_taken(tmp_path, bus, rail):
    routes = f"route_id,route_type\nr,{bus}\ns,{rail}\n"
    timetable, notes = load(write_feed(tmp_path, routes=routes, trips=TRIPS + "r,week,007,\ns,week,1E5,\n"))
    assert ids(timetable) == ["007"]
    assert "left out 1 rail route" in notes


@pytest.mark.parametrize(
    ("stops", "places"),
    [
        ("A,,10,20,\nB,,10.002,20,\nC,,11,20,\n", 2),
        ("A,,10,20,S\nB,,10.005,20,S\nC,,11,20,\nS,,10,20,\n", 2),
        ("A,,10,20,\nB,,10.002,20,\nC,,10.0045,20,\n", 2),  # C is near B but not near A
        ("A,,10,20,\nB,,10.003,20,\nC,,,,\n", 3),
    ],
)
def test_bays_are_one_place_but_streets_are_not(tmp_path, stops, places):
    times = TIMES + run("007", "7:00", "7:30") + run("1E5", "7:40", "8:10", "B", "C")
    timetable, _ = load(write_feed(tmp_path, stops=STOPS + stops, stop_times=times), network=False)
    assert len(timetable.places) == places
    assert timetable.trips[1].origin != timetable.trips[1].destination
    assert timetable.feed_trips["007"].first_stop == "A"


def test_ids_match_exactly(tmp_path):
    feed = write_feed(tmp_path, **{name: FEED[name].replace("B,", "a,") for name in ["stops", "stop_times"]})
    assert list(load(feed)[0].places) == ["A", "DEPOT", "a"]


def test_one_block_under_two_services(tmp_path):
    trips = TRIPS + "r,week,007,b\nr,extra,1E5,b\nr,week,NO,\n"
    timetable, _ = load(write_feed(tmp_path, trips=trips, calendar_dates=DATES + "extra,20260602,1\n"))
    assert [[trip.id for trip in block] for block in timetable.blocks()] == [["007", "1E5"]]


def test_a_block_that_overlaps_itself(tmp_path):
    times = TIMES + run("007", "7:00", "7:30") + run("1E5", "7:20", "8:10", "B", "A")
    timetable, notes = load(write_feed(tmp_path, stop_times=times))
    assert timetable.overlaps() == [timetable.trips]
    assert "trip 1E5 starts at 7:20, before trip 007 ends at 7:30" in notes


def test_a_morning_and_an_afternoon_block_are_one_bus(tmp_path):
    timetable, _ = load(write_feed(tmp_path, trips=TRIPS + "r,week,007,am\nr,week,1E5,pm\n"))
    assert (len(timetable.blocks()), timetable.most_blocks_out()) == (2, 1)


@pytest.mark.parametrize("encoding", ["latin-1", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("separator", [",", ", ", ";"])
def test_an_untidy_zip_is_the_clean_feed(tmp_path, encoding, separator):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as archive:
        for name, text in FEED.items():
            untidy = text.replace(",", separator).replace("\n", "\r\n")
            archive.writestr(f"export/gtfs/{name}.txt", untidy.encode(encoding))
            archive.writestr(f"__MACOSX/export/gtfs/._{name}.txt", b"\0")
    with other_encoding(encoding):
        untidy = load(tmp_path / "feed.zip")
    assert untidy == load(write_feed(tmp_path / "clean"))


def test_broken_feeds(tmp_path):
    (tmp_path / "feed.zip").write_text("<html>Not found</html>")
    with pytest.raises(InputError, match="cannot be unzipped"):
        load(tmp_path / "feed.zip")
    with pytest.raises(InputError, match=r"stops\.txt is missing"):
        load(write_feed(tmp_path / "feed", stops=None))


def test_a_depot_on_a_terminal_is_a_minute_from_it():
    timetable, _ = load(Path("sample:town"))
    depot, hub = timetable.places[timetable.depot], timetable.places["central"]
    assert (depot.lat, depot.lon) == (hub.lat, hub.lon)
    assert timetable.deadhead(depot.id, hub.id) == timetable.deadhead(hub.id, depot.id) == 1

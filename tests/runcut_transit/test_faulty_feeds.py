"""Feeds with slips, placeholders and faulty rows. 2026-06-01 is a Monday."""

import zipfile

import pytest

from runcut import InputError
from runcut.cli import main
from tests.runcut_transit.feeds import (
    CALENDAR,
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

MONDAY, SUNDAY = "2026-06-01", "2026-06-07"
FAULTS_ON_SUNDAY = {
    "conflict": {"calendar_dates": DATES + "sun,20260607,1\nsun,20260607,2\n"},
    "exception type": {"calendar_dates": DATES + "week,20260607,7\n"},
    "calendar date": {"calendar": FEED["calendar"].replace("1,20260601,20260630", "1,20260601,20260631")},
    "calendar flag": {"calendar": FEED["calendar"].replace("0,0,20260601", "0,maybe,20260601")},
    "calendar twice": {"calendar": FEED["calendar"] + "week,1,1,1,1,1,0,1,20260601,20260630\n"},
    "trip twice": {"trips": FEED["trips"] + "r,sun,NO,other\n"},
    "stray comma": {"trips": FEED["trips"].replace("NO,", "NO,a,b")},
    "route type": {"routes": FEED["routes"] + "s,S,bus\n", "trips": FEED["trips"].replace("r,sun", "s,sun")},
    "headway": {"frequencies": FREQUENCIES + "NO,9:00:00,10:00:00,0\n"},
    "sequence": {"stop_times": FEED["stop_times"] + "NO,9:40:00,9:40:00,A,last\n"},
    "time": {"stop_times": FEED["stop_times"].replace("9:30:00", "soon")},
    "stop": {
        "stop_times": FEED["stop_times"].replace("9:30:00,B", "9:30:00,C"),
        "stops": FEED["stops"] + "C,a,b,1,2,3\n",
    },
}


@pytest.mark.parametrize("fault", FAULTS_ON_SUNDAY)
def test_a_faulty_row_stops_only_the_dates_that_it_bears_on(fault, tmp_path):
    feed = write_feed(tmp_path, **FAULTS_ON_SUNDAY[fault])
    assert ids(load(feed, MONDAY)[0]) == ids(load(feed)[0]) == ["007", "1E5"]
    with pytest.raises(InputError, match=r"\.txt, row \d"):
        load(feed, SUNDAY)


def test_a_fault_that_is_passed_over_gets_a_note(tmp_path):
    _, notes = load(write_feed(tmp_path, **FAULTS_ON_SUNDAY["conflict"]), MONDAY)
    assert "row 3: service sun is both added and removed on 2026-06-07" in notes


def test_the_remedy_for_a_faulty_trip_works(tmp_path, capsys):
    feed = write_feed(tmp_path / "feed", stop_times=FEED["stop_times"].replace("8:10:00", "6:10:00"))
    command = ["import", str(feed), "--out", str(tmp_path / "out")]
    assert main(command) == 2
    assert main([*command, *capsys.readouterr().err.split()[-2:]]) == 0
    assert "Wrote 1 trip" in capsys.readouterr().out


def test_a_period_that_ends_as_it_starts_is_one_departure(tmp_path):
    timetable, notes = load(write_feed(tmp_path, frequencies=FREQUENCIES + "007,6:00:00,6:00:00,600\n"))
    assert (ids(timetable), timetable.trips[0].end) == (["007@6:00", "1E5"], 390)
    assert "one departure: 007" in notes


def test_of_two_rows_with_one_number_that_with_times_counts(tmp_path):
    timetable, notes = load(
        write_feed(tmp_path, stop_times=FEED["stop_times"].replace("007,", "007,,,B,1\n007,", 1))
    )
    assert (timetable.trips[0].start, timetable.trips[0].origin) == (420, "A")
    assert "the one with times counts: 007" in notes


@pytest.mark.parametrize(("parent", "row"), [("0", ""), ("NULL", ""), ("S", "S,Town,10,20,\n")])
def test_a_false_station_joins_nothing(parent, row, tmp_path):
    stops = STOPS + f"A,A,10,20,{parent}\nB,B,10.1,20,{parent}\n" + row
    timetable, notes = load(write_feed(tmp_path, stops=stops))
    assert (timetable.trips[0].origin, timetable.trips[0].destination) == ("A", "B")
    assert "joins nothing" in notes


def test_an_empty_run_is_no_slower_than_the_trips_show_to_be_possible(tmp_path):
    stops = STOPS + "A,A,10,20,\nB,B,10.4,20,\nC,C,10.8,20,\nD,D,10,20.4,\nE,E,10.01,20,\n"
    times = (
        TIMES
        + run("a", "7:00", "7:50")
        + run("b", "8:00", "8:45", "B", "C")
        + run("c", "9:00", "9:50", "D", "D")
    )
    trips = TRIPS + "".join(f"r,week,{name},\n" for name in "abcd")
    timetable, _ = load(
        write_feed(tmp_path, stops=stops, stop_times=times + run("d", "9:00", "9:50", "E", "E"), trips=trips)
    )
    assert timetable.deadhead("B", "A") <= 50  # by a trip the other way
    assert timetable.deadhead("A", "C") <= 95  # by two trips
    assert 44 <= timetable.deadhead("A", "D") <= 50  # at the speed of trips of that length
    assert (
        timetable.deadhead("A", "E") == 7
    )  # three minutes and 1.1 km at a town's pace, since no trip is so short


def test_overlapping_timetables_are_named_and_not_the_default(tmp_path):
    calendar = CALENDAR + "week,1,1,1,1,1,0,0,20260601,20260628\nnew,1,1,1,1,1,0,0,20260622,20260731\n"
    times = FEED["stop_times"] + run("x", "7:00", "7:30") + run("y", "7:40", "8:10", "B", "A")
    feed = write_feed(
        tmp_path, calendar=calendar, stop_times=times, trips=FEED["trips"] + "r,new,x,\nr,new,y,\n"
    )
    timetable, notes = load(feed)
    assert (str(timetable.date), ids(timetable), "Warning" in notes) == (MONDAY, ["007", "1E5"], False)
    notes = load(feed, "2026-06-22")[1]
    assert "2 trips repeat others" in notes and "services new, week" in notes and "--week" in notes


def test_a_second_agency_is_named_and_can_be_left_out(tmp_path, capsys):
    feed = write_feed(
        tmp_path / "feed",
        agency="agency_id,agency_name\nX,Invented\nY,Rival\n",
        routes="route_id,agency_id,route_type\nr,X,3\ns,Y,3\n",
        trips=FEED["trips"].replace("r,week,1E5", "s,week,1E5"),
    )
    assert "2 agencies, which are planned as one fleet: X (Invented), Y (Rival)" in load(feed)[1]
    assert main(["import", str(feed), "--out", str(tmp_path / "out"), "--routes", "Rival"]) == 0
    assert "Wrote 1 trip " in capsys.readouterr().out


@pytest.mark.parametrize(("types", "is_mixed"), [((3, 800), True), ((11, 3), True), ((11, 800), False)])
def test_trolleybuses_among_buses_are_named(tmp_path, types, is_mixed):
    feed = write_feed(
        tmp_path / "feed",
        routes=f"route_id,route_type\nr,{types[0]}\ns,{types[1]}\n",
        trips=FEED["trips"].replace("r,week,1E5", "s,week,1E5"),
    )
    assert ("One fleet runs the 1 trolleybus route and" in load(feed)[1]) == is_mixed


def test_deflate64_is_named(tmp_path):
    with zipfile.ZipFile(tmp_path / "feed.zip", "w") as archive:
        for name, text in FEED.items():
            archive.writestr(f"{name}.txt", text)
        for member in archive.infolist():
            member.compress_type = 9
    with pytest.raises(InputError, match=r"Deflate64\. Unzip"):
        load(tmp_path / "feed.zip")


def test_a_stop_that_its_trips_could_not_reach_is_refused(tmp_path):
    times = TIMES + run("007", "7:00", "7:30") + run("1E5", "7:40", "8:20", "A", "F")
    with pytest.raises(InputError, match=r"stop F \(Farm, at 11.02,20.0\), such as 1E5, would need 170 km/h"):
        load(write_feed(tmp_path, stop_times=times, stops=FEED["stops"] + "F,Farm,11.02,20,\n"))

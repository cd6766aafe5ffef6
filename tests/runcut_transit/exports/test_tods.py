"""The supplements are merged here by the standard's rules, with none of the exporter's code."""

import csv
import datetime
import re
import shutil
import subprocess
import sys
from collections import Counter, defaultdict
from itertools import pairwise

import pytest

from runcut_transit.exports.tods.supplement import Supplement
from runcut_transit.exports.tods.trips import _stop_times
from runcut_transit.readers.gtfs.archive import Archive

WEEK = [datetime.date(2026, 6, day) for day in range(1, 8)]
KEYS = {
    "trips": ["trip_id"],
    "stop_times": ["trip_id", "stop_sequence"],
    "calendar": ["service_id"],
    "calendar_dates": ["service_id", "date"],
    "stops": ["stop_id"],
    "routes": ["route_id"],
}


def rows(file):
    return list(csv.DictReader(file.read_text("utf-8-sig").splitlines())) if file.exists() else []


def merged(feed, tods):
    tables = {}
    for name, key in KEYS.items():
        table = defaultdict(dict)
        for row in rows(feed / f"{name}.txt") + rows(tods / f"{name}_supplement.txt"):
            table[tuple(row[column] for column in key)] |= {c: value for c, value in row.items() if value}
        tables[name] = list(table.values())
    return tables | {"frequencies": rows(feed / "frequencies.txt")}


def seconds(time):
    return sum(int(part) * unit for part, unit in zip(time.split(":"), (3600, 60, 1), strict=True))


def running(gtfs, date):
    """Each departure of the date: its trip, and its stops with their times."""
    day, weekday = f"{date:%Y%m%d}", f"{date:%A}".lower()
    runs = {
        r["service_id"]: r["start_date"] <= day <= r["end_date"] and r[weekday] == "1"
        for r in gtfs["calendar"]
    }
    runs |= {r["service_id"]: r["exception_type"] == "1" for r in gtfs["calendar_dates"] if r["date"] == day}
    for trip in (trip for trip in gtfs["trips"] if runs.get(trip["service_id"])):
        calls = [call for call in gtfs["stop_times"] if call["trip_id"] == trip["trip_id"]]
        shifts = [
            start - seconds(calls[0]["departure_time"])
            for row in gtfs["frequencies"]
            if row["trip_id"] == trip["trip_id"]
            for start in range(seconds(row["start_time"]), seconds(row["end_time"]), int(row["headway_secs"]))
        ]
        for shift in shifts or [0]:
            yield (
                trip,
                tuple(
                    (c["stop_id"], c.get("departure_time") and seconds(c["departure_time"]) + shift)
                    for c in calls
                ),
            )


def test_passengers_see_the_same_service_on_every_date(planned):
    feed, out = planned
    before, after = merged(feed, out / "nothing"), merged(feed, out / "tods")
    for date in (WEEK[0] + datetime.timedelta(days) for days in range(-2, 34)):
        old, new = (
            Counter(
                (t["route_id"], t.get("trip_headsign"), calls)
                for t, calls in running(gtfs, date)
                if "TODS_trip_type" not in t
            )
            for gtfs in (before, after)
        )
        assert old == new, date


@pytest.mark.parametrize("date", WEEK)
def test_each_bus_trip_has_one_crew_and_blocks_run_from_depot_to_depot(planned, date):
    feed, out = planned
    buses = [pair for pair in running(merged(feed, out / "tods"), date) if pair[0]["route_id"] != "t"]
    staffed = Counter(
        (row["service_id"], row["run_id"])
        for row in rows(out / "tods/employee_run_dates.txt")
        if row["date"] == f"{date:%Y%m%d}"
    )
    events = [
        row for row in rows(out / "tods/run_events.txt") if (row["service_id"], row["run_id"]) in staffed
    ]
    assert set(staffed.values()) == (set() if date.weekday() == 5 else {1})
    worked = sorted((row["trip_id"], row["block_id"]) for row in events if row["trip_id"])
    assert worked == sorted((trip["trip_id"], trip["block_id"]) for trip, _ in buses)
    for block in {trip["block_id"] for trip, _ in buses}:
        own = sorted(
            (calls for trip, calls in buses if trip["block_id"] == block),
            key=lambda calls: (calls[0][1], calls[-1][1]),
        )
        assert own[0][0][0] == own[-1][-1][0]
        assert "depot" in own[0][0][0]
        assert all(a[-1][1] <= b[0][1] for a, b in pairwise(own))


def test_each_file_is_rectangular_and_has_its_key_once(planned):
    keys = {f"{name}_supplement": key for name, key in KEYS.items()}
    keys["run_events"] = ["service_id", "run_id", "event_sequence"]
    keys["employee_run_dates"] = ["date", "service_id", "run_id", "employee_id"]
    keys |= {"vehicles": ["vehicle_id"], "vehicle_assignments": ["date", "service_id", "block_id"]}
    files = {file.stem: rows(file) for file in (planned[1] / "tods").glob("*.txt")}
    assert files.keys() == keys.keys()
    for name, table in files.items():
        assert all(None not in row and None not in row.values() for row in table), name
        found = {tuple(row[column] for column in keys[name]) for row in table}
        assert len(found) == len(table) > 0, name
        assert all(map(all, found)), name


def test_every_reference_resolves_and_runs_are_in_order(planned):
    feed, tods = planned[0], planned[1] / "tods"
    gtfs, runs = merged(feed, tods), defaultdict(list)
    stops, routes = ({row[f"{name}_id"] for row in gtfs[f"{name}s"]} for name in ("stop", "route"))
    services = {row["service_id"] for row in gtfs["calendar"] + gtfs["calendar_dates"]}
    trips = {row["trip_id"]: row for row in gtfs["trips"]}
    assert all(trip["route_id"] in routes and trip["service_id"] in services for trip in trips.values())
    assert all(call["trip_id"] in trips and call["stop_id"] in stops for call in gtfs["stop_times"])
    for event in rows(tods / "run_events.txt"):
        runs[event["service_id"], event["run_id"]].append(event)
        assert event["service_id"] in services
        assert event["event_type"]
        assert {event["start_location"], event["end_location"]} <= stops
        assert all(re.fullmatch(r"\d\d:[0-5]\d:[0-5]\d", event[f"{end}_time"]) for end in ("start", "end"))
        assert event["start_time"] <= event["end_time"]
        if event["trip_id"]:
            calls = [call["stop_id"] for call in gtfs["stop_times"] if call["trip_id"] == event["trip_id"]]
            assert (calls[0], calls[-1]) == (event["start_location"], event["end_location"])
            assert event["block_id"] == trips[event["trip_id"]]["block_id"]
    for a, b in (pair for events in runs.values() for pair in pairwise(events)):
        assert int(a["event_sequence"]) < int(b["event_sequence"])
        assert a["end_time"] <= b["start_time"]
        assert a["end_location"] == b["start_location"]
    staffed = {(row["service_id"], row["run_id"]) for row in rows(tods / "employee_run_dates.txt")}
    assert staffed == runs.keys()


def test_cells_with_commas_quotes_and_line_ends_are_quoted():
    out, odd = Supplement("x-"), ["a,b", 'c"d', "e\nf", "", "g"]
    out.add_stop_times("t,1", [("07:00:00", "", (cell, "1")) for cell in odd])
    written = list(csv.reader(out.files()["stop_times_supplement.txt"].splitlines(keepends=True)))
    assert written[1:] == [["t,1", "07:00:00", "", cell, "1"] for cell in odd]


@pytest.mark.parametrize("exported", [False, True])
def test_the_validator_finds_nothing(planned, exported):
    pytest.importorskip("tods_validate", reason="tods-validate is not installed. It needs Python 3.12")
    feed, out = planned
    command = [sys.executable, "-c", "from tods_validate.cli import main; main()", str(out / "tods")]
    done = subprocess.run(
        [*command, "--gtfs", str(out / "gtfs.zip" if exported else feed)],
        capture_output=True,
        text=True,
        check=False,
    )
    assert "No problems found" in done.stdout, done.stdout + done.stderr


@pytest.mark.parametrize(("separator", "encoding"), [(";", "utf-8"), (",", "utf-8-sig")])
def test_copies_have_the_same_stops_however_the_file_was_saved(planned, tmp_path, separator, encoding):
    feed = shutil.copytree(planned[0], tmp_path / "feed")
    file = feed / "stop_times.txt"
    file.write_text(file.read_text().replace(",", separator), encoding)
    plain, other = (_stop_times(Archive(place), {"007", "loop"}) for place in (planned[0], feed))
    assert plain == other
    assert [call[2] for call in other[1]["007"]] == ["A", "C", "B"]

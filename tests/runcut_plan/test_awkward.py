"""`runcut plan` on feeds with slips and rare features, and over an earlier plan."""

import io
import zipfile
from pathlib import Path

from runcut.io import transaction
from runcut_plan.budget import Pace
from tests.runcut_plan.test_plan import rows
from tests.runcut_transit.feeds import FEED, TIMES, TRIPS, run

FLEX = TIMES.strip() + ",location_id,start_pickup_drop_off_window,end_pickup_drop_off_window\n"


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def exported(out, name):
    with zipfile.ZipFile(out / "gtfs.zip") as feed:
        return io.TextIOWrapper(feed.open(name), "utf-8").read()


def test_a_day_on_demand_does_not_stop_the_week(plan):
    times = (
        FLEX + FEED["stop_times"].partition("\n")[2].partition("NO,")[0] + "NO,,,,1,Z,9:00:00,10:00:00\n" * 2
    )
    status, said = plan(stop_times=times)
    assert status == 0 and "1 bus and 1 crew for 5 duties" in said
    assert "Sunday's trips that are on demand or lack times: NO" in said


def test_a_slip_is_named_with_a_remedy_that_works(plan):
    times = FEED["stop_times"].replace("8:10:00", "25:47:00")
    status, said = plan(stop_times=times)
    assert status == 1 and "7:40 to 25:47, lasting 18:07" in said
    assert "--without-trips 1E5" in said and "max_stretch=" not in said
    assert plan("--without-trips", "1E5", stop_times=times)[0] == 0


def test_coaches_that_no_duty_holds_get_a_remedy_that_works(plan):
    feed = {
        "routes": FEED["routes"] + "c,C,3\n",
        "trips": FEED["trips"] + "".join(f"c,week,c{n},\n" for n in range(12)),
        "stop_times": FEED["stop_times"] + "".join(run(f"c{n}", f"{n}:00", f"{n + 9}:00") for n in range(12)),
    }
    status, said = plan(**feed)
    remedy = said.partition("under these rules: ")[2].splitlines()[0].split()
    assert (status, remedy[-2:]) == (1, ["--routes", "10"])
    assert plan(*remedy, **feed)[0] == 0


def test_broken_in_seat_transfers_are_counted(plan):
    times = FEED["stop_times"].replace("7:40", "7:20")
    plan(stop_times=times, transfers="from_trip_id,to_trip_id,transfer_type\n007,1E5,4\n007,NO,4\n")
    said = Path("out/report.html").read_text(encoding="utf-8")
    assert "breaks 1 in-seat transfer" in said and "007 to 1E5" in said


def test_copies_keep_every_column(plan, tmp_path):
    calendar = FEED["calendar"] + "fri,0,0,0,0,1,0,0,20260601,20260630\n"
    times = (
        FLEX
        + "007,7:00:00,7:00:00,A,1\n007,,,,2,Z,7:00:00,7:30:00\n007,7:30:00,7:30:00,B,3\n"
        + run("x", "9:00", "9:30")
    )
    assert (
        plan(
            calendar=calendar,
            stop_times=times,
            trips=TRIPS.strip() + ",cars_allowed\nr,week,007,,2\nr,fri,x,,\n",
        )[0]
        == 0
    )
    calls = [
        row for row in rows(tmp_path / "out/tods/stop_times_supplement.txt") if row["trip_id"].endswith("007")
    ]
    assert [(row["location_id"], row["end_pickup_drop_off_window"]) for row in calls][1] == ("Z", "7:30:00")
    assert "2" in {row["cars_allowed"] for row in rows(tmp_path / "out/tods/trips_supplement.txt")}


def test_an_unfinished_plan_goes_beside_a_finished_one(plan, tmp_path, monkeypatch):
    assert plan()[0] == 0
    before = contents(tmp_path / "out")
    with monkeypatch.context() as patch:
        patch.setattr(Pace, "interrupted", True)
        status, said = plan()
    assert status == 130 and "stays as it was" in said
    assert before.items() < contents(tmp_path / "out").items()
    assert (tmp_path / "out/unfinished/report.html").is_file()
    assert plan()[0] == 0
    assert contents(tmp_path / "out").keys() == before.keys() and not (tmp_path / "out/unfinished").exists()


def test_the_exported_feed_is_plain_and_its_blocks_never_overlap(plan, tmp_path):
    times = FEED["stop_times"].replace("7:30:00", "7:40:30").replace(",", ";")
    (tmp_path / "feed").mkdir()
    (tmp_path / "feed/Stops.TXT").write_text(FEED["stops"], encoding="cp1252")
    assert "--encoding" in plan(stop_times=times, stops=None)[1]
    status, said = plan("--encoding", "cp1252", stop_times=times, stops=None)
    assert status == 0 and "takes 2 buses" in said
    assert exported(tmp_path / "out", "stops.txt") == FEED["stops"]
    assert exported(tmp_path / "out", "stop_times.txt") == times.replace(";", ",")
    assert "007,weekday-1\nr,week,1E5,weekday-2\n" in exported(tmp_path / "out", "trips.txt")


def test_an_unknown_time_zone_is_named(plan):
    assert "time zone 'Mars/Base' is not known" in plan(agency="agency_timezone\nMars/Base\n")[1]


def test_a_plan_that_cannot_be_written_leaves_the_earlier_whole(plan, tmp_path, monkeypatch):
    assert plan()[0] == 0
    before = contents(tmp_path / "out")
    real = transaction.write_bytes

    def failing(file, content):
        if file.name == "9":
            raise OSError(27, "File too large")
        real(file, content)

    monkeypatch.setattr(transaction, "write_bytes", failing)
    status, said = plan("--set", "normal=6:00")
    assert status == 2 and "cannot be written: File too large" in said
    assert contents(tmp_path / "out") == before

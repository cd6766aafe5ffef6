"""`runcut plan` on invented feeds. 2026-06-01 is a Monday."""

import csv
import datetime
import json
import signal
import zoneinfo
from functools import partial

import pytest

import runcut
from runcut.cli import main
from runcut_plan.budget import Pace
from runcut_plan.week import day_name
from tests.runcut_transit.feeds import CALENDAR, DATES, FEED, TIMES, TRIPS, load, run, write_feed

ANNEAL = ["--set", "search={use: method, name: annealing}"]


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def tables(folder, **texts):
    folder.mkdir(exist_ok=True)
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")


def test_every_part_of_a_plan_passes_check(plan, tmp_path):
    status, said = plan()
    assert status == 0
    assert "takes 1 bus and 2 crews for 6 duties and 44 paid hours. It keeps every rule." in said
    assert "no plan can do with fewer buses" in said
    assert "no service on Saturday" in said
    assert "weekday 1 for all trips, against 1 here" in said
    assert "no comparison for sunday, which has no blocks" in said
    assert {"report.html", "plan.xlsx", "gtfs.zip", "tods"} <= {file.name for file in tmp_path.glob("out/*")}
    for day in ["out/days/weekday", "out/days/sunday"]:
        cost = json.loads((tmp_path / day / "result.json").read_text())["cost"]
        for timetable in ["feed", f"{day}/timetable"]:
            verdict = runcut.check("vehicle-crew", timetable, day)
            assert (verdict.legal, verdict.cost) == (True, cost)
    assert runcut.check("rostering", "out/roster/input", "out/roster").legal


def test_a_holiday_takes_the_weekend_s_duties_and_replaces_an_earlier_plan(plan, tmp_path):
    holiday = DATES + "week,20260603,2\nsun,20260603,1\n"
    assert "Monday 2026-06-08" in plan(calendar_dates=holiday)[1]
    status, said = plan("--week", "2026-06-07")
    assert status == 0
    assert "Wednesday 2026-06-03 runs a weekend's trips" in said
    assert sorted(folder.name for folder in tmp_path.glob("out/days/*")) == ["mon-tue+thu-fri", "wed+sun"]
    starts = {row["date"]: row["start"] for row in rows(tmp_path / "out/roster/roster.csv")}
    assert starts["2026-06-03"] == starts["2026-06-07"] != starts["2026-06-02"]


@pytest.mark.parametrize(
    ("days", "name"), [("01234", "weekday"), ("0123", "mon-thu"), ("4", "friday"), ("56", "weekend")]
)
def test_days_are_named_after_their_dates(days, name):
    assert day_name([datetime.date(2026, 6, 1 + int(day)) for day in days]) == name


def test_the_comparison_states_its_coverage_and_refuses_overlaps(plan):
    partial = TRIPS + "r,week,007,b\nr,week,1E5,\n"
    assert "weekday 1 for only 1 of the 2 trips" in plan(trips=partial)[1]
    said = plan(stop_times=FEED["stop_times"].replace("7:40", "7:20"))[1]
    assert "block b runs trips 007 and 1E5 at once" in said
    assert "feed's own fleet" not in said


def test_the_depot_deadheads_and_reliefs_come_from_beside_the_feed(plan, tmp_path):
    tables(tmp_path / "mine", deadheads="from,to,minutes\nDepot,praça,17\nA,Depot,19\n")
    status, said = plan("--network", "mine", "--depot", "10.05,20", "--reliefs", "Praça")
    assert status == 0
    assert "no depot is given" not in said.lower()
    first, last = rows(tmp_path / "out/days/weekday/blocks.csv")
    assert (first["pull_out"], last["pull_in"]) == ("6:41", "8:29")
    places = rows(tmp_path / "out/days/weekday/timetable/places.csv")
    assert [(row["place"], row["relief"]) for row in places] == [("A", "1"), ("B", "0"), ("Depot", "1")]
    assert runcut.check("vehicle-crew", "out/days/weekday/timetable", "out/days/weekday").legal


def test_any_problem_reads_the_folder_beside_a_feed(tmp_path):
    tables(tmp_path / "feed.network", places="place,depot\nB,1\n", deadheads="from,to,minutes\nB,A,12\n")
    timetable, notes = load(write_feed(tmp_path / "feed"))
    assert (timetable.depot, timetable.deadhead("B", "A")) == ("B", 12)
    assert "feed.network" in notes


def test_too_few_crews_are_counted(plan, tmp_path):
    tables(tmp_path / "people", crews="crew\nAna\n", leave="crew,from\nAna,2026-06-02\n")
    status, said = plan("--crews", "people", "--rules", "standard")
    assert status == 1
    assert "NOT LEGAL" in said
    assert "1 short" in said
    assert [row["date"] for row in rows(tmp_path / "out/roster/open.csv")] == ["2026-06-02"]


def test_a_fault_in_the_crews_is_named_at_the_user_s_row(plan, tmp_path):
    tables(tmp_path / "people", crews="crew,days_off\n\nAna,Sat\nBo,Caturday\n")
    status, said = plan("--crews", "people")
    assert status == 2
    assert "people/crews.csv, row 4" in said


def test_the_remedy_for_a_trip_that_no_duty_holds_works(plan):
    long = FEED["stop_times"].replace("9:30", "15:00")
    plan = partial(plan, trips=FEED["trips"].replace("r,sun", "c,sun"), routes=FEED["routes"] + "c,C,3\n")
    plan = partial(plan, "--rules", "standard")
    status, said = plan("--depot", "A", stop_times=long)
    assert status == 1
    assert "The longest is NO of route C, from 9:00 to 15:00, lasting 6:00" in said
    remedy = [word.rstrip(".") for word in said.split() if word.startswith("max_stretch=")]
    assert plan("--depot", "A", "--set", remedy[0], stop_times=long)[0] == 0


def test_a_rest_that_loses_an_hour_to_the_clocks_is_kept(plan):
    feed = {
        "agency": "agency_name,agency_timezone\nInvented,Europe/Lisbon\n",
        "calendar": CALENDAR + "sat,0,0,0,0,0,1,0,20260301,20260430\nsun,0,0,0,0,0,0,1,20260301,20260430\n",
        "trips": TRIPS + "r,sat,late,\nr,sun,early,\n",
        "stop_times": TIMES
        + run("late", "19:00", "20:00", "A", "A")
        + run("early", "7:45", "9:00", "A", "A"),
    }
    zoneinfo.reset_tzpath([])  # Windows has no zones of its own.
    zoneinfo.ZoneInfo.clear_cache()
    try:
        assert "and 2 crews" in plan("--week", "2026-03-29", "--set", "roster.rest=11:00", **feed)[1]
    finally:
        zoneinfo.reset_tzpath()
    assert "and 1 crew " in plan("--week", "2026-03-22", "--set", "roster.rest=11:00", **feed)[1]


def test_ctrl_c_writes_the_days_so_far(plan, tmp_path, monkeypatch):
    solve = Pace.solve

    def interrupted(*arguments):
        result = solve(*arguments)
        signal.raise_signal(signal.SIGINT)
        return result

    monkeypatch.setattr(Pace, "solve", interrupted)
    status, said = plan()
    assert status == 130
    assert "no schedule for weekday, no roster" in said
    assert runcut.check("vehicle-crew", "feed", "out/days/sunday").legal
    assert (tmp_path / "out/report.html").exists()


@pytest.mark.parametrize("name", ["plan.xlsx", "days/sunday/duties.csv", "roster/grid.csv", "tods/x.txt"])
def test_a_file_of_the_user_s_stops_the_plan_before_any_search(plan, tmp_path, monkeypatch, name):
    file = tmp_path / "out" / name
    file.parent.mkdir(parents=True)
    file.write_text("mine")
    monkeypatch.delattr(Pace, "solve")
    status, said = plan()
    assert (status, file.read_text()) == (2, "mine")
    assert "was not written by runcut" in said


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--week", "2027-01-01"], "no service in the week of Monday 2026-12-28"),
        (["--depot", "20,10"], "km from the nearest terminal"),
        (["--depot", "somewhere"], "neither LAT,LON"),
        (["--reliefs", "Prasa"], "no trip calls at 'Prasa'"),
        (["--network", "absent"], "should be a folder or workbook"),
        (["--set", "roster.days=14"], "takes the feed's week"),
        (["--set", "roster.rets=600"], "'rest'"),
        (["--time-limit", "0"], "above 0"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_written(plan, tmp_path, options, cause):
    status, said = plan(*options)
    assert status == 2
    assert cause in said
    assert not (tmp_path / "out").exists()


def test_a_budget_of_evaluations_repeats(tmp_path):
    for out in "ab":
        main(
            [
                "plan",
                "sample:town",
                "--routes",
                "1",
                "--evaluations",
                "2000",
                *ANNEAL,
                "--out",
                str(tmp_path / out),
            ]
        )
    for name in ["days/weekday/duties.csv", "roster/roster.csv"]:
        assert (tmp_path / "a" / name).read_text() == (tmp_path / "b" / name).read_text()

"""A plan is judged whole, knows how it was made, and is never replaced by a worse kind."""

import json
import shutil
from pathlib import Path

import openpyxl
import pytest

import runcut
from runcut_plan import check_plan
from tests.runcut_plan.test_agreements import rows, run, save
from tests.runcut_transit.feeds import TIMES, TRIPS
from tests.runcut_transit.feeds import run as times

EXAMPLE = Path(__file__).parents[2] / "examples" / "agreement"


def edit(file, **cells):
    """Change the first row."""
    table = rows(file)
    save(file, [table[0] | cells, *table[1:]])


def faults(place="out"):
    return {fault.rule for fault in check_plan(place).violations}


def test_a_new_plan_passes_its_check(plan):
    assert plan()[0] == 0
    status, text = run("check", "out")
    assert (status, text.split()[0]) == (0, "Legal.")


@pytest.mark.parametrize(
    ("file", "cells", "rule"),
    [
        ("roster/roster.csv", {"crew": ""}, "open_duty"),
        ("buses.csv", {"block": "9"}, "buses"),
        ("days/weekday/pay.csv", {"paid": 1}, "table"),
    ],
)
def test_an_edited_cell_of_any_table_is_judged(plan, file, cells, rule):
    plan()
    edit(Path("out", file), **cells)
    assert rule in faults()
    assert run("check", "out")[0] == 1


def test_the_roster_is_judged_against_the_duties_as_they_are_now(plan):
    plan()
    edit(Path("out/days/weekday/pieces.csv"), duty="renamed")
    assert "open_duty" in faults()


def test_an_edited_cell_of_the_workbook_is_judged(plan):
    plan()
    book = openpyxl.load_workbook("out/plan.xlsx")
    sheet = book["weekday duties"]
    sheet.cell(2, [cell.value for cell in sheet[1]].index("duty") + 1).value = "another"
    book.save("out/plan.xlsx")
    assert "open_duty" in faults("out/plan.xlsx")


def test_a_bus_that_is_out_past_midnight_cannot_also_leave_next_morning(plan):
    feed = {
        "trips": TRIPS + "r,week,owl,\nr,week,lark,\n",
        "stop_times": TIMES + times("owl", "28:00", "29:00") + times("lark", "4:30", "5:30"),
    }
    assert plan(**feed)[0] == 0
    assert check_plan("out").metrics["buses"] == 2


def test_a_start_gives_its_rules_and_depot(plan):
    plan("--rules", "eu", "--depot", "10.02,20", "--set", "min_layover=7")
    shutil.move("out", "earlier")
    assert plan("--start", "earlier")[0] == 0
    old, new = (Path(name, "days/weekday") for name in ("earlier", "out"))
    assert rows(old / "timetable/places.csv") == rows(new / "timetable/places.csv")
    rules = [json.loads((own / "result.json").read_text())["settings"]["rules"] for own in (old, new)]
    assert rules[0] | {"departure": 0} == rules[1] | {"departure": 0}
    assert rules[1]["min_layover"] == 7


def test_an_illegal_plan_does_not_replace_a_legal_one(plan):
    plan()
    before = Path("out/plan.xlsx").read_bytes()
    status, text = plan("--set", "quotas=[{least: 40}]")
    assert status == 1
    assert "stays as it was" in text
    assert Path("out/plan.xlsx").read_bytes() == before
    assert not faults()


def test_a_table_of_trips_with_days_is_planned(tmp_path):
    trips = "trip,start,end,from,to,day\na,8:00,9:00,depot,depot,weekday\nb,9:00,11:00,depot,depot,saturday\n"
    (tmp_path / "trips.csv").write_text(trips)
    assert run("plan", tmp_path / "trips.csv", "--out", tmp_path / "out", "--evaluations", 3000)[0] == 0
    assert check_plan(tmp_path / "out").metrics["duties"] == 6


def test_two_plans_are_compared_with_each_driver_whose_week_changes(plan, open_page):
    plan()
    shutil.move("out", "before")
    later = (
        times("007", "7:00", "7:30") + times("1E5", "7:40", "8:10", "B", "A") + times("NO", "9:20", "9:50")
    )
    plan("--start", "before", stop_times=TIMES + later)
    status, text = run("compare", "before", "out", "--out", "sides.html")
    assert status == 0
    assert "The week changes for 1 of 2 crews, and the days off for 0." in text
    headings = open_page(Path("sides.html")).locator("h2").all_text_contents()
    assert headings == ["piece lengths", "platform hours", "spreads", "start times", "routes in a duty"]


def test_the_example_agreement_plans_the_town_legally(tmp_path):
    options = ["--rules", EXAMPLE / "agreement.yaml", "--network", EXAMPLE / "network"]
    options += ["--set", "search={use: method, name: annealing}", "--evaluations", 150_000]
    status, text = run("plan", "sample:town", *options, "--out", tmp_path)
    assert status == 0, text
    sunday = runcut.check("vehicle-crew", solution=tmp_path / "days/sunday").metrics
    assert sunday["split_duties"] == 0
    assert sunday["paid"] >= 1.5 * sunday["worked"]

"""Folders of an invented timetable, as 147b89f wrote them."""

import json
import shutil
from pathlib import Path

import pytest

import runcut
from runcut.cli import main
from runcut_plan import StoredPlan, check_plan


@pytest.fixture(autouse=True)
def copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("147b89f"), tmp_path / "copy"))


def recorded(folder):
    return json.loads(Path(folder, "result.json").read_text())


@pytest.mark.parametrize(
    "folder", ["standard", "city", "blocks", "crews", "plan/days/weekday", "plan/roster"]
)
def test_a_folder_keeps_its_cost_and_its_files(folder):
    record = recorded(folder)
    before = {file: file.read_bytes() for file in Path(folder).glob("*.*")}
    verdict = runcut.check(record["problem"], solution=folder)
    assert (verdict.violations, verdict.cost) == ([], pytest.approx(record["cost"]))
    assert {file: file.read_bytes() for file in Path(folder).glob("*.*")} == before


def test_a_workbook_keeps_its_cost():
    verdict = runcut.check(
        "vehicle-crew", "feed", "plan/plan.xlsx", date=recorded("plan/days/weekday")["date"]
    )
    assert (verdict.violations, verdict.cost) == ([], pytest.approx(recorded("plan/days/weekday")["cost"]))


def test_a_plan_is_judged_whole():
    verdict = check_plan("plan")
    dates = StoredPlan(Path("plan")).dates
    assert len(dates["weekday"]) == 5
    assert verdict.violations == []
    assert verdict.cost == pytest.approx(
        sum(recorded(f"plan/days/{day}")["cost"] * len(dates[day]) for day in dates)
    )


def test_a_plan_starts_another_with_its_rules_and_depot():
    assert main(["plan", "feed", "--start", "plan", "--out", "next", "--evaluations", "20000"]) == 0
    made = StoredPlan(Path("next"))
    assert (made.request["depot"], made.rules.min_layover) == (
        "10.01,20.0",
        recorded("city")["settings"]["rules"]["min_layover"],
    )
    assert main(["compare", "plan", "next"]) == 0

"""openpyxl stands in for the planner's spreadsheet."""

import datetime
import json

import openpyxl
import pytest

import runcut
from runcut.errors import InputError

PROBLEM = "vehicle-crew"


def records(sheet):
    header, *rows = sheet.iter_rows()
    return [{heading.value: cell for heading, cell in zip(header, row, strict=True)} for row in rows]


def day_sheet(book, day, table):
    return next(sheet for sheet in book if sheet.title.startswith(day) and sheet.title.endswith(table))


def test_times_are_times_and_ids_are_text(planned):
    book = openpyxl.load_workbook(planned[1] / "plan.xlsx")
    sheet = day_sheet(book, "friday", "blocks")
    rows = {row["trip"].value: row for row in records(sheet)}
    assert {rows[trip]["trip"].data_type for trip in ("007", "=1+1", "5:40", "<r>x</r>")} == {"s"}
    assert rows["<r>x</r>"]["end"].value == datetime.timedelta(hours=25, minutes=10)
    assert records(book["roster"])[0]["date"].value.date() >= datetime.date(2026, 6, 1)
    assert {sheet.freeze_panes for sheet in book} == {"A2"}


@pytest.mark.parametrize(
    ("date", "day"), [("2026-06-02", "mon-thu"), ("2026-06-19", "friday"), ("2026-06-07", "sunday")]
)
def test_the_date_picks_the_sheets_and_the_rules_travel_with_them(planned, tmp_path, date, day):
    feed, out = planned
    openpyxl.load_workbook(out / "plan.xlsx").save(tmp_path / "mailed.xlsx")
    cost = json.loads(next(out.glob(f"days/{day}*/result.json")).read_text())["cost"]
    verdict = runcut.check(PROBLEM, feed, tmp_path / "mailed.xlsx", date=date)
    assert (verdict.legal, verdict.cost) == (True, cost)
    again = runcut.solve(PROBLEM, feed, start=tmp_path / "mailed.xlsx", date=date, evaluations=0)
    assert (again.instance.rules.duty, again.metrics["block_departures"]) == (321, 0)
    assert not any("retimed" in note for note in again.notes)


def test_the_roster_and_the_blocks_alone_need_no_more_than_their_problem(planned):
    feed, out = planned
    assert runcut.check("rostering", out / "roster/input", out / "plan.xlsx").legal
    assert runcut.check("vehicles", feed, out / "plan.xlsx", date="2026-06-05").legal


@pytest.mark.parametrize(
    ("date", "cause"), [(None, "several days"), ("2026-06-06", "no sheets for Saturday")]
)
def test_an_unclear_day_is_refused_with_the_choices(planned, date, cause):
    with pytest.raises(InputError, match=f"{cause}.*--date: 2026-06-01"):
        runcut.check(PROBLEM, planned[0], planned[1] / "plan.xlsx", date=date)


def test_a_planners_edit_is_judged_and_never_overwritten(planned, tmp_path):
    feed, path = planned[0], tmp_path / "solution.xlsx"
    runcut.solve("vehicles", feed, date="2026-06-05", evaluations=0, out=tmp_path, workbook=None)
    assert "'=1+1" in (tmp_path / "blocks.csv").read_text().replace("\n", ",").split(",")
    book = openpyxl.load_workbook(path)
    for row in records(book["blocks"]):
        row["block"].value = 7
    book.save(path)
    assert {violation.item for violation in runcut.check("vehicles", feed, path).violations} == {"block 7"}
    notes = []
    assert not runcut.check("vehicles", feed, tmp_path, notes=notes).legal
    assert "solution.xlsx was edited" in notes[0]
    with pytest.raises(InputError, match="was edited"):
        runcut.solve("vehicles", feed, start=path, evaluations=0, out=tmp_path, workbook=True)


@pytest.mark.parametrize(("asked", "written"), [(None, False), (True, True)])
def test_a_large_solution_has_a_workbook_on_request(planned, tmp_path, monkeypatch, asked, written):
    monkeypatch.setattr("runcut.api.workbooks.UNASKED_CELLS", 10)
    runcut.solve("vehicles", planned[0], evaluations=0, out=tmp_path, workbook=asked)
    assert (tmp_path / "solution.xlsx").exists() == written

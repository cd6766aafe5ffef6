"""Solutions of pieces in files: either side may be edited, and the operator's may have only one."""

import csv
import shutil

import pytest

import runcut
from runcut import InputError
from runcut.cli import main

TOWN = "sample:electric-town"


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    out = tmp_path_factory.mktemp("solved")
    result = runcut.solve("vehicle-crew", TOWN, rules="city", evaluations=300_000, out=out, workbook=True)
    assert result.legal
    return out, result


@pytest.fixture
def folder(solved, tmp_path):
    return shutil.copytree(solved[0], tmp_path / "copy")


def change(file, edit):
    with file.open(encoding="utf-8-sig", newline="") as text:
        rows = list(csv.DictReader(text))
    edit(rows)
    with file.open("w", newline="") as text:
        writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)


def give_last_piece_away(rows, result, name="new"):
    """In `duties` or in `pieces`: the last piece of the first duty that has several."""
    pieces = result.tables["pieces"]
    piece = next(
        b
        for a, b, c in zip(pieces, pieces[1:], pieces[2:], strict=False)
        if a["duty"] == b["duty"] != c["duty"]
    )
    own = [row for row in rows if row["duty"] == piece["duty"]]
    for row in own:
        if runcut.tables.parse_clock(row["start"]) >= runcut.tables.parse_clock(piece["start"]):
            row["duty"] = name


def test_both_forms_are_checked_as_written(solved):
    out, result = solved
    for place in (out, out / "solution.xlsx"):
        verdict = runcut.check("vehicle-crew", TOWN, place)
        assert (verdict.legal, verdict.cost) == (True, pytest.approx(result.cost))


@pytest.mark.parametrize("gone", [["duties.csv"], ["pieces.csv"], ["duties.csv", "result.json"]])
def test_one_side_is_enough(solved, folder, gone):
    for name in gone:
        (folder / name).unlink()
    verdict = runcut.check("vehicle-crew", TOWN, folder, rules="city")
    assert verdict.metrics["duties"] == solved[1].metrics["duties"]
    if "duties.csv" in gone:
        again = runcut.solve("vehicle-crew", TOWN, rules="city", start=folder, evaluations=0)
        assert verdict.cost == pytest.approx(solved[1].cost) == again.cost


@pytest.mark.parametrize("recorded", [True, False])
@pytest.mark.parametrize("table", ["duties.csv", "pieces.csv"])
def test_the_edited_side_wins(solved, folder, table, recorded):
    change(folder / table, lambda rows: give_last_piece_away(rows, solved[1]))
    if not recorded:
        (folder / "result.json").unlink()
    assert (
        runcut.check("vehicle-crew", TOWN, folder, rules="city").metrics["duties"]
        == solved[1].metrics["duties"] + 1
    )
    again = runcut.solve("vehicle-crew", TOWN, rules="city", start=folder, evaluations=0)
    assert "new" in {row["duty"] for row in again.tables["pieces"]}


def test_edits_that_disagree_are_refused(solved, folder):
    change(folder / "duties.csv", lambda rows: give_last_piece_away(rows, solved[1], "one"))
    change(folder / "pieces.csv", lambda rows: give_last_piece_away(rows, solved[1], "other"))
    with pytest.raises(InputError, match=r"both the tables.*duties\.csv gives .*one.*pieces\.csv to .*other"):
        runcut.check("vehicle-crew", TOWN, folder)


def test_a_pinned_duty_keeps_its_pieces(solved, folder):
    change(folder / "pieces.csv", lambda rows: rows[0].update(pinned="yes"))
    again = runcut.solve(
        "vehicle-crew", TOWN, rules="city", set={"departure": 5}, start=folder, evaluations=30_000
    )
    old, new = (
        [(row["start"], row["end"]) for row in own.tables["pieces"] if row["duty"] == "1"]
        for own in (solved[1], again)
    )
    assert new == old
    assert again.legal
    assert {row["duty"] for row in again.tables["duties"] if row["pinned"]} == {"1"}


def test_compare_takes_what_one_folder_lacks_from_the_other(solved, folder, capsys):
    change(folder / "pieces.csv", lambda rows: give_last_piece_away(rows, solved[1]))
    (folder / "duties.csv").unlink()
    (folder / "result.json").unlink()
    assert main(["compare", str(solved[0]), str(folder)]) == 0
    lines, count = (
        [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()],
        solved[1].metrics["duties"],
    )
    assert f"runs {count} {count + 1} +1" in lines
    assert (
        f"buses at the peak {solved[1].metrics['peak_vehicles']} {solved[1].metrics['peak_vehicles']}"
        in lines
    )
    assert f"Of A's {count} runs, B has {count - 1} as they are" in " ".join(lines)


def test_the_workbook_names_places_and_has_a_row_for_each_duty(solved):
    runs = runcut.tables.read_named(
        solved[0] / "solution.xlsx", "runs", ["duty", "from_name", "depot_name"], others=True
    )
    assert len(runs) == solved[1].metrics["duties"]
    assert {row["depot_name"] for row in runs} == {"North Depot", "South Depot"}


def test_plain_rules_price_pieces_as_they_price_tasks(tmp_path):
    """The town's depot is no minute from a terminal, so a piece's times cannot show a change between those
    two.
    """
    result = runcut.solve(
        "vehicle-crew", "sample:town", rules={"place_change": 0}, evaluations=50_000, out=tmp_path
    )
    (tmp_path / "duties.csv").unlink()
    verdict = runcut.check("vehicle-crew", "sample:town", tmp_path)
    assert verdict.legal
    keys = ["crew_cost", "vehicle_cost", "platform", "pieces", "driverless", "unpaid_travel", "peak_vehicles"]
    assert [verdict.metrics[key] for key in keys] == [result.metrics[key] for key in keys]


def test_a_duty_that_drives_no_trip_is_listed_and_rostered(tmp_path):
    """The trip fills a duty, so other crews bring the bus and take it home."""
    (tmp_path / "in").mkdir()
    tables = {
        "trips": "trip,route,start,end,from,to,block\nt,1,8:00,12:00,A,A,b",
        "places": "place,depot,relief\nD,1,1\nA,0,1",
        "deadheads": "from,to,minutes\nD,A,30\nA,D,30",
    }
    for name, text in tables.items():
        (tmp_path / "in" / f"{name}.csv").write_text(text)
    rules = {"require": {"driving": [None, 240]}, "report_at_depot": False}
    out = tmp_path / "week" / "weekday"
    result = runcut.solve("crews", tmp_path / "in", rules=rules, evaluations=2000, out=out)
    assert (result.legal, len(result.tables["duties"]), len(result.tables["tripless_duties"])) == (True, 1, 1)
    again = runcut.solve("crews", tmp_path / "in", rules=rules, evaluations=0, start=out)
    assert (again.legal, again.cost) == (True, result.cost)
    roster = runcut.solve("rostering", out.parent, rules={"days": 1}, evaluations=100)
    assert len(roster.tables["roster"]) == 2

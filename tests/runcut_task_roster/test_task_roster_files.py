"""`task-roster` from files to files. All inputs are invented."""

import shutil

import pytest

import runcut

TRIPS = """trip,day,block,start,end,from,to
a,weekday,1,6:00,10:00,A,A
b,weekday,1,10:00,13:00,A,A
c,weekday,2,16:00,23:00,A,A
d,Saturday,1,7:00,12:00,A,A
e,sunday,1,15:00,23:30,A,A
"""
PIECES = """duty,piece,trip,start,end,from,to
1,1,a,6:00,7:00,A,B
1,1,b,7:10,9:00,B,A
1,2,c,10:00,13:00,A,A
2,1,d,8:00,12:00,A,A
"""


def folder(path, **files):
    path.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (path / f"{name}.csv").write_text(text)
    return path


def solved(path, method="anneal", **options):
    return runcut.solve("task-roster", path, method=method, evaluations=200_000, **options)


def test_every_method_reaches_the_same_proved_optimum(tmp_path):
    folder(tmp_path, trips=TRIPS)
    results = [solved(tmp_path, method, set={"weeks": 1}) for method in ("best", "mip", "mip-cold")]
    assert {(result.legal, result.cost, result.bound) for result in results} == {(True, 2_000_270, 2_000_270)}


def test_two_periods_chained_by_their_history_are_legal_as_one(tmp_path):
    given = folder(tmp_path / "in", trips=TRIPS, drivers="driver\nAna\nBen\nCai\nDee\n")
    rules, rows = {"weeks": 1, "sundays_in_a_row": 1, "days_in_a_row": 3}, []
    for period in range(3):
        result = solved(given, set=rules, out=tmp_path / "out")
        assert runcut.check("task-roster", given, tmp_path / "out").legal
        rows += [{**row, "day": row["day"] + 7 * period} for row in result.tables["roster"]]
        shutil.copy(tmp_path / "out" / "drivers.csv", given)
    folder(given, drivers="driver\nAna\nBen\nCai\nDee\n")
    assert runcut.check("task-roster", given, {"roster": rows}, set=rules | {"weeks": 3}).legal


def test_pieces_run_every_day_and_stay_whole(tmp_path):
    result = solved(folder(tmp_path, duties=PIECES), set={"weeks": 1})
    rows = [dict(row) for row in result.tables["roster"]]
    assert result.legal
    assert len(rows) == 28
    assert {row["task"] for row in rows} == {"1/1", "2", "2/1"}
    next(row for row in rows if row["trip"] == "b")["crew"] = "other"
    verdict = runcut.check("task-roster", tmp_path, {"roster": rows}, set={"weeks": 1})
    assert [violation.rule for violation in verdict.violations] == ["whole_piece"]


def test_folders_of_pieces_are_named_by_their_days(tmp_path):
    for name in ("saturday", "Sunday"):
        folder(tmp_path / name, duties=PIECES)
    assert {row["day"] for row in solved(tmp_path, set={"weeks": 1}).tables["roster"]} == {6, 7}
    folder(tmp_path / "weekend", duties=PIECES)
    with pytest.raises(runcut.InputError, match="twice for Saturday"):
        solved(tmp_path)


def test_the_checker_names_missing_and_unknown_things(tmp_path):
    folder(tmp_path, trips=TRIPS, drivers="driver\nAna\n")
    rows = [{"crew": "Zed", "day": 1, "trip": "a"}, {"crew": "Ana", "day": 1, "trip": "e"}]
    verdict = runcut.check("task-roster", tmp_path, {"roster": rows})
    assert {violation.rule for violation in verdict.violations} == {"cover", "unknown_driver", "unknown_trip"}


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"trips": TRIPS, "drivers": "driver\nAna\n"}, "at least 2 drivers, and drivers.csv lists 1"),
        ({"trips": TRIPS.replace("23:30", "25:30")}, "Cut these tasks: e"),
    ],
)
def test_an_impossible_roster_is_explained(tmp_path, files, said):
    result = solved(folder(tmp_path, **files))
    assert not result.legal
    assert said in " ".join(result.notes)


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"trips": TRIPS.replace("sunday", "holiday")}, "day of trip e is 'holiday'"),
        ({"trips": TRIPS, "drivers": "driver\nAna\nAna\n"}, "also on row 2"),
        ({"trips": TRIPS, "drivers": "driver,days_since_off\nAna,-1\n"}, "days_since_off"),
        ({"duties": "duty,trip,start,end\n1,a,6:00,7:00\n"}, "piece"),
    ],
)
def test_bad_input_is_refused(tmp_path, files, said):
    with pytest.raises(runcut.InputError, match=said):
        solved(folder(tmp_path, **files))


def test_a_model_that_is_too_large_is_refused_or_passed_over():
    with pytest.raises(runcut.InputError, match=r"too large to build.*`rostering`"):
        solved("sample:tasks", "mip", set={"search.most_variables": 1000})
    method = {"use": "nunes-models", "most_variables": 1000, "optional": True}
    assert "too large to build" in " ".join(solved("sample:tasks", method).notes)


def test_the_spelling_of_a_day_does_not_split_a_piece(tmp_path):
    duties = "duty,piece,trip,start,end,day\n1,1,a,6:00,7:00,Monday\n1,1,b,7:10,9:00,monday\n"
    assert solved(folder(tmp_path, duties=duties), set={"weeks": 1}).metrics["unused_minutes"] == 2640 - 180

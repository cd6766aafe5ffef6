"""What a depot gives and gets: solutions as input, named crews, chained periods and errors."""

import shutil

import pytest

import runcut
from runcut.config import load_rules
from runcut_rostering.problem import Rostering
from runcut_rostering.rules import Rules
from tests.runcut_rostering.depots import every_day, random_duties, write

BUDGET = {"evaluations": 40_000, "workers": 1}
THREE = every_day("a,8:00,16:00,420", "b,8:00,16:00,380", "c,8:30,16:00,440")


def test_the_defaults_are_the_rule_set_city():
    assert load_rules(Rostering(), "city") == Rules()


def test_solutions_of_crews_are_an_input(tmp_path):
    duties = runcut.solve("crews", "sample:town", method="annealing", out=tmp_path / "Weekday", **BUDGET)
    shutil.copytree(tmp_path / "Weekday", tmp_path / "saturday")
    rules = {"days": 7, "holidays": {"2026-06-17": None}}
    result = runcut.solve("rostering", tmp_path, rules=rules, date="2026-06-15", **BUDGET)
    assert result.legal
    assert len(result.tables["roster"]) == 5 * duties.metrics["duties"]
    assert {row["Wed 2026-06-17"] for row in result.tables["grid"]} == {""}
    assert sum(abs(row["balance"]) for row in result.tables["grid"]) == result.cost


@pytest.mark.parametrize("dates", [(None, None, 14), ("2026-06-16", "2026-06-25", 9)])
def test_two_chained_periods_are_legal_as_one(tmp_path, dates):
    (start, middle, days), rows = dates, []
    rules = {"extends": "standard", "days": days, "same_shift": "week", "sundays_in_a_row": 1}
    folder = write(tmp_path / "in", random_duties(5))
    for period, date in enumerate([start, middle]):
        result = runcut.solve("rostering", folder, rules=rules, date=date, out=tmp_path / "out", **BUDGET)
        rows += [{**row, "day": row["day"] + period * days} for row in result.tables["roster"]]
        shutil.copy(tmp_path / "out" / "next_history.csv", folder / "history.csv")
    (folder / "history.csv").unlink()
    whole = runcut.check("rostering", folder, {"roster": rows}, rules=rules | {"days": 2 * days}, date=start)
    assert whole.legal
    assert whole.cost == result.cost


def test_a_short_list_leaves_the_fewest_duties_open(tmp_path):
    write(tmp_path, THREE, crews=["crew", "A", "B", "C"])
    result = runcut.solve("rostering", tmp_path, rules="standard", set={"days": 7}, **BUDGET)
    assert [violation.rule for violation in result.violations] == ["open_duty"] * 3
    assert [row["missing_crew"] for row in result.tables["open"]] == [1] * 3
    assert any("3 crews is 1 short" in note for note in result.notes)


@pytest.mark.parametrize("method", ["best", "ip-vns"])
@pytest.mark.parametrize("everyone", [False, True])
def test_a_long_list_keeps_pins_and_leave(tmp_path, method, everyone):
    tables = {"pins": ["crew,day,duty", "G,3,c"], "leave": ["crew,from,to", "A,1,14"]}
    write(tmp_path, THREE, crews=["crew", *"ABCDEFG"], **tables)
    result = runcut.solve(
        "rostering",
        tmp_path,
        method=method,
        rules="standard",
        set={"days": 14, "use_all_crews": everyone},
        **BUDGET,
    )
    assert result.legal
    assert [row["crew"] for row in result.tables["grid"]] == [*"ABCDEFG"]
    assert method != "best" or result.metrics["crews"] == (6 if everyone else 4)


def test_clashing_pins_are_named(tmp_path):
    write(tmp_path, THREE, history=["crew,days_in_a_row", "A,6"], pins=["crew,day,duty", "A,1,a"])
    result = runcut.solve("rostering", tmp_path, rules="standard", set={"days": 7}, **BUDGET)
    assert [violation.rule for violation in result.violations] == ["days_in_a_row"]
    assert result.search.evaluations == 0


@pytest.mark.parametrize(
    ("duties", "tables", "words"),
    [
        ([], {}, "has no duties"),
        ([*THREE, THREE[0]], {}, "there twice"),
        (["a,weekday,8:00,9:00,61"], {}, "does not fit"),
        (["a,,8:00,9:00,60"], {}, "gives no duty a 'day'"),
        (["a,weekdays,8:00,9:00,60"], {}, "no day has the type 'weekdays'"),
        (THREE, {"crews": ["crew", "A", "A"]}, "crew A is also on row 2"),
        (THREE, {"crews": ["crew,shifts", "A,5"]}, "shifts"),
        (THREE, {"crews": ["crew,days_off", "A,2026-06-15"]}, "--date"),
        (THREE, {"crews": ["crew,last_sunday_off", "A,-1"]}, "not a Sunday"),
        (THREE, {"crews": ["crew,last_day", "A,1"]}, "before the roster"),
        (THREE, {"crews": ["crew", "A"], "leave": ["crew,from", "B,1"]}, "crew 'B' is not in"),
        (THREE, {"crews": ["crew", "A"], "pins": ["crew,day,duty", "A,1,z"]}, "no duty 'z'"),
        (THREE, {"crews": ["crew,days_off", "A,Mon"], "pins": ["crew,day,duty", "A,1,a"]}, "is off"),
    ],
)
def test_bad_input_is_named(tmp_path, duties, tables, words):
    with pytest.raises(runcut.InputError, match=words):
        runcut.load("rostering", write(tmp_path, duties, **tables))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"crews": "crew\n"}, "names no crew"),
        ({"crews": "crew,last_end\nA,22:00\n", "history": "crew,balance\nA,5\n"}, "history in the table"),
        ({"crews": "crew\nA\n", "leave": "crew,from,to\nA,5,2\n"}, "row 2: the leave ends before"),
        (
            {"crews": "crew\nA\nB\n", "pins": "crew,day,duty\nA,1,a\nB,1,a\n"},
            "row 3: duty 'a' is pinned twice",
        ),
        ({"crews": "crew,last_day,days_in_a_row\nA,-3,2\n"}, "not the eve"),
        ({"crews": "crew,week_shift,week_kind\nA,1,odd\n"}, "week_kind"),
        ({"crews": "crew,balance\nA,2000000\n"}, "beyond the limit"),
    ],
)
def test_a_fault_in_the_crews_is_named(tmp_path, tables, words):
    write(tmp_path, THREE)
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    with pytest.raises(runcut.InputError, match=words):
        runcut.load("rostering", tmp_path)

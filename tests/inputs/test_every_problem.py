"""What holds for the input of every problem."""

import os
import re
import subprocess
import sys

import pytest

import runcut
from runcut.api.instance import find_problem
from runcut.cli import main
from runcut.config import load_rules
from runcut.tables import read_table
from tests.inputs.cases import DEPOT, PROBLEMS, STAFFED, TABLES, shuffled, write_input, write_tables

NONE_EXISTS = re.compile(r"infeasible|no (legal )?\w+ (exists|can be)|(is|has|had) no solution|proves", re.I)


@pytest.mark.parametrize("problem", TABLES)
def test_shuffled_rows_give_the_same_files(tmp_path, problem):
    tidy = runcut.solve(problem, write_input(tmp_path / "tidy", problem), evaluations=300)
    for seed in range(2):
        tables = {name: shuffled(text, seed) for name, text in TABLES[problem].items()}
        assert (
            runcut.solve(problem, write_tables(tmp_path / "mixed", tables), evaluations=300).csv == tidy.csv
        )


def test_another_hash_seed_gives_the_same_files(tmp_path):
    inputs = {problem: str(write_input(tmp_path / problem, problem)) for problem in PROBLEMS}
    script = (
        f"import runcut\nfor case in {inputs}.items(): print(ascii(runcut.solve(*case, evaluations=300).csv))"
    )
    first, second = (
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second and first.count(b"\n") == len(PROBLEMS)


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("budget", [["--time-limit", "1e-9"], ["--evaluations", "0"]])
def test_a_spent_budget_is_not_worded_as_a_proof(tmp_path, capsys, problem, budget):
    path = write_input(tmp_path / "input", problem)
    assert main(["solve", problem, str(path), "--out", str(tmp_path / "out"), *budget]) in (0, 1)
    said = " ".join(capsys.readouterr().out.split())
    assert not NONE_EXISTS.search(said)
    assert "--evaluations" in budget or "The time limit left no time to search" in said


@pytest.mark.parametrize("problem", ["pdt-pae", "task-roster", "set-cover"])
def test_nor_is_that_of_an_exact_method(tmp_path, problem):
    result = runcut.solve(problem, write_input(tmp_path / "input", problem), method="mip", evaluations=1)
    assert not NONE_EXISTS.search(" ".join(result.notes))


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_solution_saved_by_a_spreadsheet_checks_and_starts_alike(tmp_path, problem):
    path, out = write_input(tmp_path / "input", problem), tmp_path / "out"
    result = runcut.solve(problem, path, evaluations=50, out=out)
    for name in find_problem(problem).outputs:
        text = (out / f"{name}.csv").read_text(encoding="utf-8")
        text = text if problem in ("mdvsp", "evsp") else shuffled(text, 1)  # their rows are in driving order
        (out / f"{name}.csv").write_text("Draft of June\n\n" + text.replace(",", "\t"), encoding="utf-8-sig")
    verdict = runcut.check(problem, path, out)
    assert (verdict.legal, verdict.cost) == (result.verdict.legal, pytest.approx(result.cost))
    if problem not in ("work-lines", "task-roster"):  # they take no start
        assert runcut.solve(problem, path, evaluations=0, start=out).cost <= result.cost


def test_legs_may_be_written_with_a_point(tmp_path):
    rows = [{"duty": "a", "leg": "0.0"}, {"duty": "a", "leg": "1.0"}]
    assert runcut.check("bdsp", write_input(tmp_path / "input", "bdsp"), {"duties": rows}).legal


@pytest.mark.parametrize("problem", ["vehicles", "vehicle-crew", "pdt-pae"])
def test_no_chain_loops_on_trips_of_no_length(tmp_path, problem):
    trips = "trip,start,end,from,to\na,7:00,7:00,A,B\nb,7:00,7:00,B,A\nc,7:00,7:00,A,A\nd,7:00,8:00,A,A\n"
    result = runcut.solve(problem, write_tables(tmp_path, {"trips": trips}), evaluations=100)
    rows = result.tables["blocks" if problem == "vehicles" else "duties"]
    assert result.verdict.legal and sorted(row["trip"] for row in rows) == [*"abcd"]


def test_crews_offers_vehicles_when_only_some_trips_have_a_block(tmp_path):
    with pytest.raises(runcut.InputError, match="`vehicles`"):
        runcut.solve("crews", write_tables(tmp_path, {"trips": STAFFED["trips"].replace("b3", "")}))


def test_ids_come_back_unchanged(tmp_path):
    runcut.solve("vehicles", write_input(tmp_path / "input", "vehicles"), evaluations=0, out=tmp_path / "out")
    trips = {row["trip"] for row in read_table(tmp_path / "out/blocks.csv", ["trip"])}
    assert trips == {"007", "1E5", "NO", "=1+1", "<b>", "t6"}


def test_many_short_trips_at_one_hour_are_many_duties_with_make_up_pay(tmp_path):
    rows = "".join(f"t{number},7:00,7:20,A,A\n" for number in range(12))
    path = write_tables(tmp_path, {"trips": "trip,start,end,from,to\n" + rows})
    unpaid = dict.fromkeys(["vehicle", "duty"], 0)
    result = runcut.solve("vehicle-crew", path, evaluations=300, set=unpaid)
    assert result.verdict.legal and len({row["duty"] for row in result.tables["duties"]}) == 12
    assert result.cost == 12 * 440


@pytest.mark.parametrize("problem", PROBLEMS)
def test_odd_paths_are_refused_in_words(tmp_path, capsys, problem):
    path = str(write_input(tmp_path / "input", problem))
    folder, file = write_tables(tmp_path / "bare", {}), tmp_path / "empty.csv"
    file.touch()
    out = ["--evaluations", "0", "--out", str(tmp_path / "out")]
    for odd in [
        [str(folder), *out],
        [str(file), *out],
        [path, *out, "--rules", str(folder)],
        [path, *out, "--start", str(folder)],
        [path, "--evaluations", "0", "--out", str(file / "below")],
    ]:
        assert main(["solve", problem, *odd]) == 2
        assert capsys.readouterr().err.startswith("Error: ")


@pytest.mark.parametrize(
    ("problem", "rule", "value"),
    [("vehicles", "split_block_share", "1e11"), ("work-lines", "rest", "1e11"), ("work-lines", "rest", "-1")],
)
def test_absurd_rules_are_refused(problem, rule, value):
    with pytest.raises(runcut.InputError, match=rule):
        load_rules(find_problem(problem), overrides={rule: value})


@pytest.mark.parametrize("problem", ["pdt-pae", "task-roster"])
def test_a_list_of_drivers_gains_none_from_its_last_line(tmp_path, problem):
    def solved(drivers):
        path = write_tables(tmp_path, {"trips": STAFFED["trips"], "motoristas": drivers})
        return runcut.solve(problem, path, evaluations=0).csv

    plain = solved(STAFFED["drivers"])
    assert "Ana" in str(plain) or "Bia" in str(plain)
    assert solved(f"```csv\n{STAFFED['drivers']}```\n") == plain
    with pytest.raises(runcut.InputError, match="row 8: looks like a row of totals"):
        solved(STAFFED["drivers"] + "Total,\n")


def test_a_crew_keeps_its_history_under_another_spelling(tmp_path):
    def solved(name):
        path = write_tables(tmp_path, DEPOT | {"history": f"crew,balance\n{name},-300\n"})
        result = runcut.solve("rostering", path, evaluations=0)
        return result.csv, result.notes

    assert solved("JOA\N{COMBINING TILDE}O") == solved("João") != solved("Ana")

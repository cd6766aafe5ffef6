"""What an earlier runcut wrote, and what its users wrote for it, must always open."""

import csv
import json
import shutil
from pathlib import Path

import pytest

import runcut
from runcut.cli import main
from runcut.config import load_method
from runcut.experiment.plan import plan_runs

COST = 3816
OWN_FILES = ["--rules", "rules.yaml", "--method", "method.yaml", "--workers", "1"]


@pytest.fixture(autouse=True)
def copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).with_name("format-1"), tmp_path / "copy"))


def rows(file):
    return list(csv.DictReader(Path(file).read_text(encoding="utf-8-sig").splitlines()))


def contents(folder):
    return {file: file.read_bytes() for file in Path(folder).rglob("*") if file.is_file()}


@pytest.mark.parametrize("place", ["solution", "solution/solution.xlsx", "study/village/method/seed-1"])
def test_a_solution_checks_under_its_recorded_rules(place, capsys):
    assert main(["check", "vehicle-crew", "village", place]) == 0
    assert f"{COST:,}" in capsys.readouterr().out


@pytest.mark.parametrize("start", ["solution", "solution/solution.xlsx"])
@pytest.mark.parametrize("out", ["next", "solution"])
def test_a_search_starts_from_a_solution_and_may_replace_it(start, out):
    duties = rows("solution/duties.csv")
    options = ["--start", start, "--out", out, "--evaluations", "0"]
    assert main(["solve", "vehicle-crew", "village", *OWN_FILES, *options]) == 0
    assert main(["check", out]) == 0
    assert [row["duty"] for row in rows(f"{out}/duties.csv")] == [row["duty"] for row in duties]


def test_the_method_and_rules_files_mean_what_they_did():
    then = json.loads(Path("solution/result.json").read_text())["settings"]
    result = runcut.solve(
        "vehicle-crew", "village", method="method.yaml", rules="rules.yaml", evaluations=500
    )
    assert result.legal
    assert then["rules"].items() <= result.record()["settings"]["rules"].items()
    assert load_method(result.instance.problem, then["method"]) == result.method


def test_an_experiment_is_reported():
    Path("study/summary.csv").unlink()
    assert main(["report", "study"]) == 0
    assert [(row["runs"], float(row["best"])) for row in rows("study/summary.csv")] == [("2", COST)]
    assert Path("study/report.html").stat().st_size


def test_an_experiment_resumes_and_keeps_its_runs():
    # Runs of different versions are never mixed, so the copy is given the marks that an upgrade changes.
    for run in plan_runs(Path("experiment.yaml")):
        file = Path("study", run.folder, ".run.json")
        receipt = json.loads(file.read_text())
        receipt["marks"] |= {what: run.marks[what] for what in ("package versions", "rules", "method")}
        file.write_text(json.dumps(receipt))
    before, listed = contents("study/village"), rows("study/runs.csv")
    Path("experiment.yaml").write_text(Path("experiment.yaml").read_text().replace("1..2", "1..3"))
    assert main(["run", "experiment.yaml", "--out", "study", "--workers", "1", "--no-report"]) == 0
    assert before.items() < contents("study/village").items()
    *kept, new = rows("study/runs.csv")
    assert all(old.items() <= row.items() for old, row in zip(listed, kept, strict=True))
    assert (new["seed"], new["legal"]) == ("3", "1")


def test_another_version_adds_no_runs_and_leaves_the_old(capsys):
    Path("experiment.yaml").write_text(Path("experiment.yaml").read_text().replace("1..2", "1..3"))
    before = contents("study/village")
    assert main(["run", "experiment.yaml", "--out", "study"]) == 2
    assert "package versions" in capsys.readouterr().err
    assert contents("study/village") == before

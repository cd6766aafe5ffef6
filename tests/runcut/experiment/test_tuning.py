import json
import random

import pytest

import runcut
from runcut.cli import main
from runcut.experiment import Row
from runcut.experiment.tuning import tune
from runcut.experiment.tuning.verdict import judge
from tests.runcut.experiment.helpers import stamps, table
from tests.runcut.halves import WALK, write_input

pytest.importorskip("optuna")


@pytest.fixture
def tuning(tmp_path):
    for seed, name in enumerate(["train.csv", "test.csv"]):
        write_input(tmp_path, name, random.Random(seed).sample(range(1, 60), 20))

    def write(**changes):
        starved = WALK | {"search": WALK["search"] | {"evaluations": 1}}
        keys = {"problem": "halves", "method": starved, "train": ["train.csv"], "test": ["test.csv"]}
        keys |= {"space": {"search.evaluations": {"low": 1, "high": 200, "integer": True}}, "trials": 4}
        (file := tmp_path / "tuning.yaml").write_text(
            json.dumps(keys | {"stop": {"evaluations": 200}} | changes)
        )
        return file

    return write


def test_a_starved_method_is_tuned_into_a_better_one(tuning, tmp_path, capsys):
    out = tmp_path / "out"
    command = ["tune", str(tuning(batch=3)), "--out", str(out)]
    assert main(command) == 0
    assert "it is better than the untuned" in capsys.readouterr().out
    assert {row["instance"] for row in table(out / "train")} == {"train.csv"}
    judged = table(out / "test")[0]
    again = runcut.solve(
        "halves", tmp_path / "test.csv", method=out / "method.yaml", evaluations=200, seed=101
    )
    assert (again.cost, again.search.evaluations) == (int(judged["cost"]), int(judged["evaluations"]))
    before = stamps(out), (out / "method.yaml").read_text()
    assert main(command) == 0
    assert (stamps(out), (out / "method.yaml").read_text()) == before


def test_the_untuned_method_stays_if_nothing_beats_it(tuning, tmp_path):
    tuned = tune(tuning(method=WALK, space={"search.evaluations": [1, 2]}), tmp_path / "out")
    assert (tuned.winner.number, tuned.verdict) == (0, None)
    assert "No trial beat" in (tmp_path / "out" / "method.yaml").read_text()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"test": ["./train.csv"]}, "cannot judge"),
        ({"space": {"scale": [1, 2]}}, "no setting of the method"),
        ({"space": {"search.shar": [1]}}, "share"),
        ({"space": {"search.share": {"low": 1, "high": 0.5}}}, "under its"),
        ({"space": {"search.share": {"low": 0.5, "high": 7}}}, "share"),
        ({"space": {"search.evaluations": {"low": 1, "high": 9}}}, "integer: true"),
        ({"trials": 10**9}, "10000"),
    ],
)
def test_a_fault_is_found_before_any_trial(tuning, tmp_path, changes, message):
    with pytest.raises(runcut.InputError, match=message):
        tune(tuning(**changes), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_a_cheap_illegal_run_is_a_loss():
    untuned = [Row("a", "untuned", seed, legal=True, cost=10) for seed in range(4)]
    outcomes = [(False, 1), (True, 10), (True, 9), (True, 8)]
    verdict = judge([Row("a", "tuned", 0, legal=legal, cost=cost) for legal, cost in outcomes], untuned)
    assert verdict[:4] == (2, 1, 1, 1.0)
    assert verdict.tuned == (1, pytest.approx(-0.1))
    assert "not shown to differ" in str(verdict)

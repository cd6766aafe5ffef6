"""The experiments that ship. `make experiments` runs each on its samples."""

import csv
from pathlib import Path

import pytest
import runcut_configs

from runcut.cli import main
from runcut.config import read_yaml, validate
from runcut.experiment.plan import plan_runs
from runcut.experiment.setups import Setups
from runcut.experiment.spec import Experiment
from runcut.experiment.tuning.spec import Tuning

CONFIGS = Path(runcut_configs.__file__).parent
PAPERS = {
    ("vehicle-crew", "ils-vnd-btra"),
    ("crews", "partition"),
    ("pdt-pae", "two-stage"),
    ("rostering", "ip-vns"),
    ("work-lines", "ga"),
}


def test_every_experiment_is_valid_and_every_paper_has_one():
    studied = set()
    for file in CONFIGS.glob("experiments/*.yaml"):
        spec = validate(Experiment, read_yaml(file), file)
        studied |= {(spec.problem, run.setup.name.partition("[")[0]) for run in plan_runs(file)}
    assert studied >= PAPERS


def test_samples_stand_in_only_without_data_and_metrics_are_summed_up(tmp_path, capsys):
    file = tmp_path / "study.yaml"
    file.write_text(
        "{problem: set-cover, instances: [own.txt], samples: [sample:cover], methods: [greedy], seeds: 1..3,"
        " stop: {evaluations: 99}, best_known: {own: 2}}"
    )
    (tmp_path / "own.txt").write_text("2 2\n1 1\n1 1\n1 2\n")
    assert [run.input.name for run in plan_runs(file, brief=True)] == ["sample:cover"]
    assert main(["run", str(file), "--data", str(tmp_path), "--out", str(tmp_path / "out")]) == 0
    runs, metrics = (
        list(csv.DictReader((tmp_path / "out" / name).read_text().splitlines()))
        for name in ("runs.csv", "summary-metrics.csv")
    )
    assert [(run["instance"], float(run["best_known"])) for run in runs] == [("own.txt", 2)] * 3
    columns = next(row for row in metrics if row["metric"] == "columns")
    assert [float(columns[key]) for key in ("runs", "mean", "stdev")] == [3, 2, 0]


@pytest.mark.parametrize("file", sorted(CONFIGS.glob("tunings/*.yaml")), ids=lambda file: file.stem)
def test_every_tuning_searches_settings_that_exist(file):
    spec = validate(Tuning, read_yaml(file), file)
    maker = Setups(spec, file.parent)
    for key, dimension in spec.space.items():
        low, high = (maker.at("", maker.method(spec.method), {key: end}) for end in dimension.extremes()[:2])
        assert low.method != high.method


@pytest.mark.parametrize(("flags", "status"), [([], 1), (["--brief"], 0)])
def test_a_brief_run_need_not_be_legal(tmp_path, capsys, flags, status):
    file = tmp_path / "study.yaml"
    file.write_text(
        "{problem: crews, instances: [sample:town], rules: {max_stretch: '1:00'}, methods: [annealing],"
        " stop: {evaluations: 1}}"
    )
    assert main(["run", str(file), "--out", str(tmp_path / "out"), *flags]) == status
    assert "0 legal, 1 illegal, 0 failed" in capsys.readouterr().out

"""`new-plugin --for PROBLEM` gives a move that passes its checks and joins that problem's `best`."""

import importlib
import sys

import pytest

import runcut
from runcut.cli import main
from runcut.registry import Registry, default_registry
from runcut.testing import check_part

PROBLEMS = [name for name, own in Registry().problems.items() if own.__module__.startswith("runcut_")]


@pytest.fixture
def installed(tmp_path, monkeypatch, own_registry):
    def install(problem):
        assert main(["new-plugin", "my-move", "--for", problem, "--out", str(tmp_path / "new")]) == 0
        monkeypatch.syspath_prepend(tmp_path / "new" / "src")
        runcut.register(importlib.import_module("my_move_plugin"))
        return tmp_path / "new"

    yield install
    for name in [name for name in sys.modules if name.startswith("my_move_plugin")]:
        del sys.modules[name]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_move_joins_best(installed, problem):
    method = next(installed(problem).rglob("my-move.yaml")).read_text().splitlines()
    assert [line.partition(":")[0] for line in method if line[0] not in "# "] == [
        "extends",
        "add_neighborhoods",
    ]
    instance = runcut.load(problem, default_registry().problem(problem).sample_input)
    assert check_part(instance, "my-move", moves=30) > 10
    changes = (
        {"search.stages.1.evaluations": 1, "search.stages.1.seconds": 0.1} if problem == "task-roster" else {}
    )
    result = runcut.solve(instance, method="my-move", evaluations=20_000, set=changes)
    assert result.search.neighborhoods["my-move"].tries > 0
    assert not any("search took" in note or "never tried" in note for note in result.notes)


def test_every_problem_has_a_template():
    assert len(PROBLEMS) >= 11


def test_cython_is_refused_where_the_template_is_python(tmp_path, capsys):
    assert main(["new-plugin", "x", "--for", "rostering", "--cython", "--out", str(tmp_path / "x")]) == 2
    assert "Leave out --cython" in capsys.readouterr().err
    assert not (tmp_path / "x").exists()

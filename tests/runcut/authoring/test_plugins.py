"""Plugins as their authors meet them: files, scaffolds, and what happens when they fail."""

import csv
import json
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest

import runcut
from runcut import builtin, registry
from runcut.cli import main
from runcut.parts import NeighborhoodPart
from runcut_kernels import CONTRACT_VERSION

ROOT = Path(__file__).parents[3]
ROTATE = (ROOT / "examples/rotate-python/rotate_python.py").read_text()
SALESMAN = ROOT / "examples/salesman/src/salesman/__init__.py"


@pytest.fixture(autouse=True)
def afresh(tmp_path, monkeypatch):
    """An empty folder, and a registry that forgets what the test adds."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(registry.default_registry(), "__dict__", registry.Registry().__dict__)


def run(command):
    return main(shlex.split(command))


def test_a_file_reaches_the_workers_of_an_experiment():
    experiment = {"problem": "salesman", "instances": [str(ROOT / "examples/salesman/cities.csv")]}
    Path("e.yaml").write_text(json.dumps(experiment | {"seeds": [1, 2], "stop": {"evaluations": 100}}))
    assert run(f"run e.yaml --out out --workers 2 --plugin {SALESMAN}") == 0
    assert len(list(csv.DictReader(Path("out/runs.csv").read_text().splitlines()))) == 2


def test_verify_reports_a_wrong_price(capsys):
    Path("mine.py").write_text(ROTATE.replace("duties.price(move[:3], rotated(duties, move))", "0"))
    assert run("verify crews sample:town rotate swap --moves 20 --plugin mine.py") == 1
    assert re.fullmatch(
        r"rotate: FAILED\n.*changes by 0, but.*\n.*: \[\([\d, ]+\)\]\nswap: passed.*\n",
        capsys.readouterr().out,
    )


def test_an_exception_stops_the_search_and_the_best_is_written(capsys):
    Path("mine.py").write_text(
        ROTATE.replace("cut = random", "assert self.tries < 500, 'oops'; cut = random")
    )
    method = ROOT / "examples/rotate-python/method.yaml"
    assert (
        run(
            f"solve crews sample:town --method {method} --rules standard --evaluations 50000 --out "
            "out --plugin mine.py"
        )
        == 3
    )
    assert "AssertionError: oops" in capsys.readouterr().err
    assert run("check crews sample:town out") == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (None, "mine.py: there is no such file"),
        ("\ndef (", "mine.py, row 2: failed to import: SyntaxError"),
        ("\n\nimport no_such_thing", "mine.py, row 3: failed to import: ModuleNotFoundError"),
        ("x = 1", "adds nothing"),
        (ROTATE.replace('"rotate"', '"swap"'), "claims the part name 'swap', which belongs to 'engine'"),
        (ROTATE.replace("runcut_neighborhoods", "runcut_neighbourhoods"), "there is no hook"),
    ],
    ids=["missing", "syntax", "import", "empty", "taken", "hook"],
)
def test_a_faulty_file_is_bad_input(text, cause, capsys):
    if text:
        Path("mine.py").write_text(text)
    assert run("list --plugin mine.py") == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    "text",
    [
        "{plugins: [mine.py], extends: annealing}",
        "extends: mine.py",
        "search: {use: mine.Search}",
        "search: !!python/module:mine ''",
    ],
)
def test_yaml_imports_nothing(text, monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)
    Path("mine.py").write_text("open('imported', 'w').close()")
    Path("method.yaml").write_text(text)
    assert run("solve crews sample:town --method method.yaml --out out") == 2
    assert not Path("imported").exists()


@pytest.mark.parametrize(
    ("contract", "cause"),
    [
        (lambda: CONTRACT_VERSION, None),
        (lambda: CONTRACT_VERSION - 1, f"built against version {CONTRACT_VERSION - 1}"),
        (lambda: __import__("no_such_binary"), "failed to load its compiled code"),
    ],
)
def test_a_stale_build_is_left_out(contract, cause):
    class Shift(NeighborhoodPart):
        name = "nudge"

    hooks = {"runcut_contract": contract, "runcut_neighborhoods": lambda: [Shift]}
    plugins = registry.Registry(installed=False)
    plugins.register(builtin)
    plugins.register(SimpleNamespace(**{name: runcut.hookimpl(hook) for name, hook in hooks.items()}), "old")
    parts = plugins.parts(NeighborhoodPart)
    assert ("swap" in parts, parts.get("nudge") is Shift) == (True, cause is None)
    assert [(fault.plugin, cause in fault.cause) for fault in plugins.load_all()] == [("old", True)] * bool(
        cause
    )


def test_list_explains_a_plugins_settings(capsys):
    Path("mine.py").write_text(ROTATE)
    assert run("list --plugin mine.py") == run("list rotate --plugin mine.py") == 0
    printed = capsys.readouterr().out
    assert "  rotate (mine.py): Three duties pass on the rest of their days.\n      reach=12\n" in printed
    assert "  reach=12\n      The duties are those" in printed
    assert run("list rotat") == 2


@pytest.mark.parametrize("option", ["", "--problem"])
def test_a_scaffold_passes_its_own_tests(option):
    """Its entry point is laid out by hand here. `.ci/plugins` installs it with pip, and builds Cython too."""
    assert run(f"new-plugin my-idea {option}") == 0
    points = tomllib.loads(Path("my-idea/pyproject.toml").read_text())["project"]["entry-points"]["runcut"]
    (info := Path("my-idea/src/idea-1.dist-info")).mkdir()
    (info / "METADATA").write_text("Name: idea\nVersion: 1\n")
    (info / "entry_points.txt").write_text(f"[runcut]\nmy-idea = {points['my-idea']}\n")
    pytest_run = [sys.executable, "-m", "pytest", "-q", "--disable-plugin-autoload", "../tests"]
    done = subprocess.run(pytest_run, cwd="my-idea/src", capture_output=True, text=True)
    assert "3 passed" in done.stdout, done.stdout


def test_a_scaffold_overwrites_nothing():
    assert run("new-plugin mine --cython") == 0
    assert [file.name for file in Path("mine").rglob("moves.*")] == ["moves.pyx"]
    Path("mine/README.md").write_text("edited")
    assert run("new-plugin mine") == 2
    assert Path("mine/README.md").read_text() == "edited"


@pytest.mark.parametrize("name", ["../up", "My_Move", "2opt", "swap", "crews", "x --cython --problem"])
def test_a_bad_name_writes_nothing(name):
    assert run(f"new-plugin {name}") == 2
    assert not list(Path().iterdir())

"""A broken plugin is reported by name, and the others go on working."""

import subprocess
import sys
from types import SimpleNamespace

import pytest

from runcut import builtin
from runcut.config import validate
from runcut.errors import InputError
from runcut.hooks import hookimpl
from runcut.parts import AlgorithmPart, NeighborhoodPart, Part
from runcut.registry import Registry
from runcut.settings import Settings


class Shift(NeighborhoodPart):
    name = "nudge"


class FalseSwap(NeighborhoodPart):
    name = "swap"


def plugin(**hooks):
    return SimpleNamespace(**{name: hookimpl(function) for name, function in hooks.items()})


@pytest.fixture
def registry():
    registry = Registry(installed=False)
    registry.register(builtin, "engine")
    return registry


def test_a_late_plugin_adds_parts_but_takes_no_name(registry):
    swap = registry.parts(NeighborhoodPart)["swap"]
    registry.register(plugin(runcut_neighborhoods=lambda: [FalseSwap, Shift]), "mine")
    parts = registry.parts(NeighborhoodPart)
    assert (parts["swap"], parts["nudge"]) == (swap, Shift)
    assert (registry.origin(swap), registry.origin(Shift)) == ("engine", "mine")
    assert list(map(str, registry.load_all())) == [
        "plugin 'mine' claims the part name 'swap', which belongs to 'engine'"
    ]


@pytest.mark.parametrize(
    ("hooks", "cause"),
    [
        ({"runcut_algorithms": lambda: 1 / 0}, "ZeroDivisionError"),
        ({"runcut_algorithms": lambda: [int]}, "not a subclass of Part"),
        ({"runcut_algorithms": lambda: [AlgorithmPart]}, "has no `name`"),
        ({"runcut_problems": lambda: [Shift]}, "not a subclass of Problem"),
        ({"runcut_commands": lambda: {"go": 1}}, "must be a function"),
        ({"runcut_commands": lambda app: {}}, "does not fit"),
        ({"runcut_neighbourhoods": lambda: [Shift]}, "Did you mean 'runcut_neighborhoods'"),
    ],
)
def test_a_faulty_hook_is_recorded_once(registry, hooks, cause):
    registry.register(plugin(**hooks), "mine")
    registry.load_all()
    (failure,) = registry.load_all()
    assert failure.plugin == "mine"
    assert cause in failure.cause
    assert "tabu" in registry.parts(AlgorithmPart)


def test_an_installed_plugin_that_fails_to_import_is_named(tmp_path, monkeypatch):
    info = tmp_path / "broken-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: broken\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[runcut]\nbroken = broken_plugin\n")
    (tmp_path / "broken_plugin.py").write_text("raise OSError('no library')")
    monkeypatch.syspath_prepend(tmp_path)
    registry = Registry()
    assert "tabu" in registry.parts(AlgorithmPart)
    with pytest.raises(InputError, match="'broken' failed to import: OSError: no library"):
        registry.problem("its-problem")


def test_a_plugin_may_bring_a_kind_of_its_own(registry):
    class CrossoverPart(Part):
        pass

    class Uniform(CrossoverPart):
        name = "uniform"
        bias: float = 0.5

    class Breeding(Settings):
        crossover: CrossoverPart | None = None

    registry.register(plugin(runcut_operators=lambda: [Uniform]))
    assert CrossoverPart in registry.kinds
    breeding = validate(Breeding, {"crossover": "uniform"}, registry=registry)
    assert breeding.model_dump() == {"crossover": {"use": "uniform", "bias": 0.5}}
    with pytest.raises(InputError, match="there is no crossover 'uniforn'"):
        validate(Breeding, {"crossover": "uniforn"}, registry=registry)


def test_listing_the_engines_parts_imports_nothing_heavy():
    code = (
        "import sys, runcut.builtin, runcut.registry as r;"
        "g = r.Registry(False); g.register(runcut.builtin); g.load_all();"
        "print([name for name in ('numpy', 'scipy') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_an_algorithm_that_needs_no_scipy_imports_none():
    code = "import sys, runcut.algorithms.team, runcut.colgen; print('scipy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"

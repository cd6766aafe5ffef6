"""Methods and rule sets: presets, `extends`, nesting, overrides, and where errors point."""

import json
from types import SimpleNamespace

import pytest

from runcut import builtin
from runcut.config import load_method, load_rules, method_names, rule_set_names
from runcut.errors import InputError
from runcut.hooks import hookimpl
from runcut.problem import Problem
from runcut.registry import Registry
from runcut.settings import Settings
from runcut.tables import Minutes


class Limits(Settings):
    longest: Minutes = 440
    label: str = ""
    window: tuple[int, int] = (1, 2)
    cap: int | None = 3


class Other(Problem):
    name = "other"


TOY = SimpleNamespace(name="toy", rule_sets="toys", default_rules="standard", Rules=Limits)
FILES = {
    "methods/toy/best.yaml": """description: Two stages.
search:
  use: sequence
  stages:
    - {use: method, name: cool, share: 0.5}
    - {use: tabu, neighborhoods: [swap]}
""",
    "methods/any/cool.yaml": "search: {use: annealing, neighborhoods: [relocate], first_temperature: 3}",
    "methods/other/best.yaml": "search: {use: method, name: cool}",
    "methods/other/cool.yaml": "search: recut",
    "methods/other/wrong.yaml": "search:\n  use: recut\n  chains: few",
    "rules/toys/strict.yaml": "longest: 6:00\nlabel: 007",
}


@pytest.fixture
def registry(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    registry = Registry(installed=False)
    hooks = {"runcut_configs": hookimpl(lambda: [tmp_path]), "runcut_problems": hookimpl(lambda: [Other])}
    registry.register(SimpleNamespace(**hooks))
    registry.register(builtin)
    return registry


@pytest.fixture
def written(tmp_path):
    def write(text):
        (tmp_path / "mine.yaml").write_text(text)
        return tmp_path / "mine.yaml"

    return write


def test_presets_nest_and_their_resolved_form_loads_again(registry):
    assert {"best", "cool"} <= set(method_names(TOY, registry))
    method = load_method(TOY, "best", registry=registry)
    first = method.search.stages[0]
    assert (method.name, method.description) == ("best", "Two stages.")
    assert (first.name, first.share, first.first_temperature) == ("annealing", 0.5, 3)
    assert load_method(TOY, json.loads(json.dumps(method.resolved())), registry=registry) == method


def test_another_problems_preset_looks_up_its_own_names(registry):
    method = load_method(TOY, {"use": "method", "name": "best", "problem": "other"}, registry=registry)
    assert method.search.name == "recut"


def test_extending_changes_settings_and_adds_to_every_list(registry, written):
    file = written("extends: best\nsearch: {seconds: 5}\nadd_neighborhoods: [{use: tails, weight: 2}]")
    method = load_method(TOY, file, registry=registry)
    assert (method.name, method.search.seconds) == ("mine", 5)
    assert [[hood.name for hood in stage.neighborhoods] for stage in method.search.stages] == [
        ["relocate", "tails"],
        ["swap", "tails"],
    ]


def test_each_override_goes_to_the_method_or_to_the_rules(registry):
    changes = {"search.stages.1.neighborhoods.0.near": "no", "search.stages.1.tenure": "[1, 4]"}
    changes |= {"longest": "7:00", "window.1": "9", "cap": "null"}
    tabu = load_method(TOY, "best", changes, registry).search.stages[1]
    assert (tabu.neighborhoods[0].near, tabu.tenure) == (False, (1, 4))
    rules = load_rules(TOY, "strict", changes, registry)
    assert rules == Limits(longest=420, label="007", window=(1, 9), cap=None)


def test_rule_sets_extend_each_other_and_standard_needs_no_file(registry, written):
    assert rule_set_names(TOY, registry) == ["standard", "strict"]
    assert load_rules(TOY, "standard", registry=registry) == Limits()
    assert load_rules(TOY, written(""), registry=registry) == Limits()
    rules = load_rules(TOY, str(written("extends: rules/toys/strict.yaml\ncap: 5")), registry=registry)
    assert rules == Limits(longest=360, label="007", cap=5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("serch: recut", "row 1: serch: there is no such setting. Did you mean 'search'?"),
        ("search:\n use: tabu\n neighbourhoods: [swap]", "row 3: search.neighbourhoods: there is no such"),
        ("use: tabu\nneighborhoods:\n- swap\n- use: tails\n  naer: 1", "row 5: search.neighborhoods.1.naer"),
        ("search: {use: tabu}", "row 1: search.neighborhoods: is missing"),
        ("search: anealing", "there is no algorithm 'anealing'. Did you mean 'annealing'?"),
        ("search: swap", "It is among the neighborhoods."),
        ("search: {patience: 3}", "name one algorithm"),
        ("search: {use: recut, share: 2}", "search.share: should be less than or equal to 1, not '2'"),
        ("search: {use: vnd, stages: []}", "should list at least 1"),
        ("search: {use: tabu, neighborhoods: [swap], tenure: [5, 2]}", "shorter tenure first"),
        ("extends: bets", "mine.yaml, row 1: there is no toy method 'bets'. Did you mean 'best'?"),
        ("extends: mine.yaml", "in a circle"),
        ("extends: gone.yaml", "mine.yaml, row 1: there is no file"),
        ("extends: methods/other/wrong.yaml", "wrong.yaml, row 3: search.chains: should be a whole number"),
        ("extends: best\nadd_neighborhoods:\n- tail", "row 3: add_neighborhoods.0: there is no neighborhood"),
        ("search: {use: method}", "needs the `name`"),
        ("search: {use: method, name: best, problem: otter}", "Did you mean 'other'?"),
        ("", "needs `search` or `extends`"),
        ("search:recut", "a space after each colon"),
    ],
)
def test_a_faulty_method_says_where_and_why(registry, written, text, message):
    with pytest.raises(InputError) as caught:
        load_method(TOY, written(text), registry=registry)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("longets", "1", "longets: there is no such setting. Did you mean 'longest'?"),
        ("longest", "soon", "'soon' is not a length of time"),
        ("window", "[1", "window: the value is not valid YAML"),
        ("cap.x", "1", "inside a single value"),
        ("search.stages.2.share", "1", "no place in a list of 2"),
        ("search.stage.0.share", "1", "Did you mean 'stages'?"),
        ("search.stages.1.tenur", "1", "Did you mean 'tenure'?"),
    ],
)
def test_a_faulty_override_says_why(registry, key, value, message):
    load, name = (load_method, "best") if key.startswith("search") else (load_rules, "standard")
    with pytest.raises(InputError) as caught:
        load(TOY, name, {key: value}, registry)
    assert caught.value.file == "--set"
    assert message in caught.value.cause

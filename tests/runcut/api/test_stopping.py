"""Callbacks, and the ways to end a run early."""

import json
from itertools import pairwise

import pytest

import runcut
from runcut.cli import main

ENDLESS = {"evaluations": 10**12}
MOVES = {"neighborhoods": ["relocate", "tails"]}
METHODS = [
    {"use": "annealing", **MOVES, "first_temperature": 0.01},
    {"use": "walk", **MOVES},
    {"use": "tabu", **MOVES, "candidates": 50},
    {
        "use": "ils",
        "perturbations": ["ruin-recreate"],
        "local": {"use": "random-descent", **MOVES, "patience": 50},
    },
    {"use": "parallel", "algorithm": {"use": "random-descent", **MOVES}},
    {"use": "lns"},
    {"use": "alns"},
]


@pytest.fixture(scope="module")
def start():
    return runcut.solve("crews", "sample:town", rules="standard", evaluations=0)


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method["use"])
def test_any_algorithm_stops_at_a_target_and_reports_each_best(start, method):
    seen = []
    result = runcut.solve(
        start.instance, method=method, target=start.cost - 20, on_best=seen.append, workers=2, **ENDLESS
    )
    assert (result.search.stopped, result.legal) == ("target", True)
    assert result.cost <= start.cost - 20
    assert (seen[0].cost, seen[-1].cost) == pytest.approx((start.cost, result.cost))
    assert all(
        old.cost > new.cost == pytest.approx(new.solution.evaluate()[0]) for old, new in pairwise(seen)
    )


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method["use"])
def test_any_algorithm_ticks_and_obeys_a_callback(start, method):
    ticks = []
    result = runcut.solve(
        start.instance,
        method=method,
        on_tick=lambda status: ticks.append(status) or len(ticks) == 3,
        every=0.02,
        **ENDLESS,
    )
    assert (result.search.stopped, len(ticks)) == ("callback", 3)


def test_a_target_holds_for_the_whole_while_a_half_is_searched():
    first = runcut.solve("vehicle-crew", "sample:town", rules="standard", evaluations=0)
    method = {"use": "on-duties", "algorithm": METHODS[0]}
    result = runcut.solve(first.instance, method=method, target=first.cost - 50, **ENDLESS)
    assert (result.search.stopped, result.cost <= first.cost - 50) == ("target", True)


def test_a_target_is_the_checkers_cost_where_the_search_has_another():
    first = runcut.solve("rostering", "sample:depot", evaluations=0)
    method = {"use": "annealing", "neighborhoods": ["swap-stretches"]}
    result = runcut.solve(first.instance, method=method, target=first.cost - 1, **ENDLESS)
    assert (result.search.stopped, result.cost < first.cost) == ("target", True)


def test_a_gap_needs_a_proved_bound(start):
    method = {"use": "sequence", "stages": [{"use": "column-generation", "dives": 0}, "lns"]}
    result = runcut.solve(start.instance, method=method, gap=0.03, **ENDLESS)
    assert (result.search.stopped, result.gap <= 0.03) == ("gap", True)
    result = runcut.solve(start.instance, method="annealing", gap=0.9, evaluations=1000)
    assert (result.search.stopped, result.notes[-1][:26]) == ("budget", "The method proved no bound")


def test_a_callback_that_raises_loses_nothing(start, tmp_path):
    with pytest.raises(ZeroDivisionError):
        runcut.solve(
            start.instance,
            method=METHODS[0],
            on_best=lambda own: 1 / (own.evaluations == 0),
            out=tmp_path,
            **ENDLESS,
        )
    assert json.loads((tmp_path / "result.json").read_text())["cost"] < start.cost


@pytest.mark.parametrize(
    ("flags", "stopped"),
    [(["--patience", "0.05"], "patience"), (["--target", "1e9"], "target"), (["--gap", "50%"], "gap")],
)
def test_the_command_line_has_them(tmp_path, flags, stopped):
    (method := tmp_path / "method.yaml").write_text(
        "{use: sequence, stages: [{use: column-generation, dives: 0}, lns]}"
    )
    command = ["solve", "crews", "sample:town", "--method", str(method), "--out", str(tmp_path / "out")]
    assert main([*command, "--rules", "standard", "--evaluations", str(10**12), *flags]) == 0
    assert json.loads((tmp_path / "out" / "result.json").read_text())["stopped"] == stopped


@pytest.mark.parametrize("wrong", [{"gap": 5}, {"patience": 0}, {"every": -1}, {"target": float("nan")}])
def test_nonsense_is_refused(start, wrong):
    with pytest.raises(runcut.InputError, match=next(iter(wrong))):
        runcut.solve(start.instance, **wrong)

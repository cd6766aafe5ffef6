"""Instances with their own rules and limits, processor time, and the primal integral."""

import time
from dataclasses import replace

import numpy as np
import pytest

import runcut
from runcut.experiment.plan import plan_runs
from runcut.report.runs import Details, Run
from runcut.report.summary import primal_integral


def test_each_instance_has_its_own_rules_limit_and_target():
    own = {"path": "sample:town", "set": {"vehicle": 7}, "stop": {"target": 99}, "size": 10}
    study = {
        "problem": "vehicles",
        "rules": "standard",
        "instances": ["sample:town", own],
        "grid": {"deadhead": [5]},
    }
    usual, special = plan_runs(study | {"stop": {"seconds": 1, "seconds_an_item": 0.5, "clock": "cpu"}})
    assert (usual.setup.seconds, usual.setup.early) == (1 + 174 / 2, {"clock": "cpu"})
    assert (special.setup.seconds, special.setup.early) == (6, {"clock": "cpu", "target": 99})
    assert [special.setup.rules[key] for key in ("vehicle", "deadhead", "min_layover")] == [7, 5, 0]
    assert (special.input.name, usual.setup.rules["vehicle"]) == ("sample:town@vehicle=7", 1000)


def test_waiting_takes_no_processor_time():
    def wait_once(status, waits=[1]):  # noqa: B006
        time.sleep(waits.pop() if waits else 0)

    instance = runcut.load("vehicles", "sample:town")
    result = runcut.solve(
        instance, method="annealing", seconds=0.9, evaluations=2000, clock="cpu", on_best=wait_once
    )
    assert result.search.evaluations == 2000


def test_the_primal_integral_sums_the_gap_over_time():
    run = Run("a", "m", 1, 100, 6, 0, None, "", Details(np.array([[1, 0, 200], [3, 0, 125], [5, 0, 100]])))
    assert primal_integral(run, 100, 10) == pytest.approx(1 + 2 * 0.5 + 2 * 0.2)
    assert primal_integral(replace(run, cost=np.inf), 100, 10) == 10

"""A timetable that is searched in districts is put together again whole."""

import pytest

import runcut
from runcut_kernels import Random
from tests.runcut_vehicle_crew.pieces import invented
from tests.seeds import seeds

METHOD = {
    "use": "districts",
    "trips": 10,
    "algorithm": {"use": "method", "name": "together", "problem": "vehicle-crew"},
}


@pytest.mark.parametrize("seed", seeds(3))
def test_the_joined_districts_cost_what_the_checker_says(tmp_path, seed):
    instance = runcut.load("vehicle-crew", invented.timetable(tmp_path, seed, 40, fleet=seed % 2 == 1))
    first = instance.problem.construct(instance.data, Random(1))
    results = [runcut.solve(instance, method=METHOD, evaluations=20_000, workers=2) for _ in range(2)]
    assert results[0].tables == results[1].tables
    assert results[0].legal == results[0].search.best.legal >= first.legal
    if first.legal:
        assert results[0].cost == pytest.approx(results[0].search.best.cost)
        assert results[0].cost <= first.cost


@pytest.mark.parametrize("seed", seeds(3))
def test_the_districts_together_keep_the_share_of_split_duties(seed):
    instance = runcut.load("vehicle-crew", "sample:town", rules="standard", set={"split_duty_share": 0.01})
    first = instance.problem.construct(instance.data, Random(seed))
    result = runcut.solve(instance, method=METHOD | {"trips": 50}, evaluations=200_000, workers=2, seed=seed)
    assert result.legal
    assert result.cost < first.cost

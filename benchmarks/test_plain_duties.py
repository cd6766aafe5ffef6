"""Duties of whole tasks, by the hand-written rules and by the declared ones. The first must earn its keep."""

import pytest

import runcut
from runcut_kernels import Random
from runcut_vehicle_crew.operation.start import duties_on, given_operation

METHOD = {"search": {"use": "annealing", "neighborhoods": ["relocate", "swap", "tails", "segments"]}}


@pytest.mark.benchmark(group="plain duties")
@pytest.mark.parametrize("rules", ["by hand", "declared"])
def test_annealing(timed, instance_of, rules):
    data = instance_of("crews").data
    first = instance_of("crews").problem.construct(data, Random(1))
    start = first if rules == "by hand" else duties_on(given_operation(data, data.given_blocks()))
    assert start.cost == pytest.approx(first.cost)
    assert timed(runcut.improve, start, METHOD, data=data, evaluations=100_000, workers=1).best.legal

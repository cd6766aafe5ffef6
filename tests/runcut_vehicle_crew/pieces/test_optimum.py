"""On tiny timetables under random rules of every kind, `best` finds what trying everything finds."""

import math

import pytest

import runcut
from tests.runcut_vehicle_crew.pieces import brute, invented
from tests.seeds import seeds


def solve_both(problem, folder, seed, trips, **options):
    instance = invented.instance(problem, folder, seed, trips, **options)
    result = runcut.solve(instance, evaluations=60_000, seed=seed)
    limit = result.cost + 0.01 if result.legal else math.inf
    return result, brute.optimum(problem, instance.data.timetable, instance.rules, limit)


@pytest.mark.parametrize("seed", seeds(8))
@pytest.mark.parametrize(("problem", "trips"), [("crews", 3), ("vehicle-crew", 3)])
def test_duties(tmp_path, problem, trips, seed):
    result, least = solve_both(problem, tmp_path, seed, trips, fleet=problem != "crews" and seed % 8 == 7)
    cost, instance = result.cost if result.legal else math.inf, result.instance
    if instance.rules.quotas and cost > least + 1e-6:
        assert (
            cost <= brute.optimum(problem, instance.data.timetable, instance.rules, cheapest_ways=True) + 1e-6
        )
    else:
        assert cost == pytest.approx(least, abs=1e-6)
    assert (result.bound or 0) <= least + 1e-6


@pytest.mark.parametrize("seed", seeds(8))
def test_fleets(tmp_path, seed):
    """Short charges, which the search has too, can share a charger where whole stands cannot."""
    result, least = solve_both("vehicles", tmp_path, seed, 4, fleet=True, batteries=seed % 2 == 1)
    is_shared = any(place.chargers for place in result.instance.data.timetable.places.values())
    cost = result.cost if result.legal else math.inf
    assert cost == pytest.approx(least, abs=1e-6) or (is_shared and cost < least)
    assert (result.bound or 0) <= least + 1e-6

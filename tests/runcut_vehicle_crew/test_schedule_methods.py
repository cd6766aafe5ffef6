"""The methods of `vehicles` and `vehicle-crew`, against brute force with the checker."""

from functools import cache

import pytest

from runcut.config import load_method
from runcut.errors import InputError
from runcut.parts import Context
from runcut_kernels import Algorithm, Random, Search
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.problems import VehicleCrew, Vehicles
from runcut_vehicle_crew.schedule.subproblems import OnDuties
from tests.runcut_vehicle_crew.pieces import brute
from tests.runcut_vehicle_crew.towns import RULE_SETS, as_text, named_rules, random_timetable

# Evaluations. One round of the ILS spends at least 100,000 on sampled swaps.
BUDGETS = {"annealing": 30_000, "ils-vnd-btra": 600_000, "sequential": 100_000}


@cache
def town(seed, rule_set, trips):
    return Instance(random_timetable(seed, trips, buses=1 + trips // 5), named_rules(rule_set))


@cache
def optimum(instance):
    return brute.optimum("vehicle-crew", instance.timetable, instance.rules)


def searched(problem, instance, method, evaluations, workers=1):
    solution = problem.construct(instance, Random(1))
    search = Search(solution, Random(1), evaluations=evaluations, workers=workers)
    Context(instance).build(load_method(problem, method).search).run(solution, search)
    return search, problem.check(instance, as_text(problem.tabulate(instance, search.best)))


@pytest.mark.parametrize("rule_set", RULE_SETS)
@pytest.mark.parametrize(
    ("method", "seed"), [*(("annealing", seed) for seed in range(3)), ("ils-vnd-btra", 0)]
)
def test_a_tiny_town_gets_its_optimum(method, seed, rule_set):
    instance = town(seed, rule_set, 5)
    search, verdict = searched(VehicleCrew(), instance, method, BUDGETS[method])
    assert verdict.legal
    assert verdict.cost == pytest.approx(optimum(instance)) == search.best.cost
    assert search.bound <= verdict.cost + 1e-6


@pytest.mark.parametrize("rule_set", RULE_SETS)
def test_vehicles_are_proved_optimal(rule_set):
    instance = town(1, rule_set, 5)
    search, verdict = searched(Vehicles(), instance, "best", 100)
    least = brute.optimum("vehicles", instance.timetable, instance.rules)
    assert verdict.legal
    assert (verdict.cost, search.bound) == pytest.approx((least, least), abs=1e-3)


@pytest.mark.parametrize("method", BUDGETS)
def test_a_method_improves_on_the_start_and_repeats(method):
    instance = town(8, "bh-integrated", 40)
    start = VehicleCrew().construct(instance, Random(1)).cost
    (search, verdict), (_, again) = (
        searched(VehicleCrew(), instance, method, BUDGETS[method], 2) for _ in "12"
    )
    assert verdict.legal
    assert verdict.cost == again.cost < start
    assert search.control.trace[-1][2] == pytest.approx(search.best.cost)


def test_a_bound_on_fixed_blocks_stays_inside():
    class Proving(Algorithm):
        def run(self, solution, search):
            seen.append((solution.cost, search.workers))
            search.prove(solution.cost)

    seen, schedule = [], VehicleCrew().construct(town(7, "bh-integrated", 40), Random(1))
    search = Search(schedule, Random(1), evaluations=10, workers=3)
    OnDuties(Proving()).run(schedule, search)
    assert seen == [(pytest.approx(schedule.duties.cost), 3)]
    assert search.bound == -float("inf")


def test_only_an_exchange_can_be_carried():
    nested = {"use": "buses-follow", "move": {"use": "bus-moves", "move": "tails"}}
    with pytest.raises(InputError, match="one of relocate, swap, tails, segments"):
        load_method(VehicleCrew(), {"use": "annealing", "neighborhoods": [nested]})

"""The LPs over relaxed duties against brute force."""

import math
from functools import cache

import numpy as np
import pytest

import runcut
from runcut import improve
from runcut_kernels import Random
from runcut_vehicle_crew.blocks.flow import exact_blocks
from runcut_vehicle_crew.bounds.given import OnBlocks
from runcut_vehicle_crew.bounds.integrated import Integrated, _highest
from runcut_vehicle_crew.model.floor import crew_floor, whole_floor
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.problems import VehicleCrew
from tests.runcut_vehicle_crew import test_generation as crews
from tests.runcut_vehicle_crew.pieces import brute, invented
from tests.runcut_vehicle_crew.test_schedule_methods import optimum, searched
from tests.runcut_vehicle_crew.towns import RULE_SETS, first_duties, named_rules, random_timetable
from tests.seeds import seeds

BUS_CHANGES = [
    {},
    {"max_layover": 25, "min_layover": 2},
    {"vehicle_weight": 0.5, "crew_weight": 2, "idle": 1},
]


def instance_of(name, seed, trips, **more):
    rules = named_rules(name, **crews.CHANGES[seed % len(crews.CHANGES)], **more)
    return Instance(random_timetable(seed, trips, routes=2, rules=rules), rules)


def bound_of(model):
    for _ in range(120):
        if not model.is_within(2e-4):
            model.round()
    return model.bound


@cache
def plain_town(seed, trips):
    return Instance(
        random_timetable(seed, trips, places=2, buses=trips // 9, awkward=False), named_rules("standard")
    )


@pytest.mark.parametrize("seed", seeds(8))
@pytest.mark.parametrize("problem", ["crews", "vehicle-crew"])
def test_no_bound_is_above_the_optimum_under_a_random_agreement(tmp_path, problem, seed):
    has_fleet = seed % 4 == 3  # Its choices take the brute force far longer.
    trips = 3 + (problem == "crews") - has_fleet
    instance = invented.instance(problem, tmp_path, seed, trips, fleet=has_fleet).data
    step = 1 + seed % 3
    model = (
        OnBlocks(instance, 1000, step, Random(1))
        if problem == "crews"
        else Integrated(instance, 1000, 0, step, Random(1))
    )
    bound = bound_of(model)
    assert 0 < bound == brute.optimum(problem, instance.timetable, instance.rules, bound)


@pytest.mark.parametrize("seed", seeds(5))
def test_the_bound_by_flows_is_not_above_the_optimum_where_only_minutes_cost(tmp_path, seed):
    """With no guarantee and no price on a duty, it is often the optimum itself."""
    free = dict.fromkeys(["normal", "duty", "split", "vehicle_change", "sign_on", "sign_off"], 0)
    rules = invented.agreement(seed) | free | {"duty_types": {}, "quotas": [], "vehicle": 1000 * (seed % 2)}
    instance = runcut.load("vehicle-crew", invented.timetable(tmp_path, seed, 3), rules=rules).data
    first = VehicleCrew().construct(instance, Random(1))
    bound = improve(first, {"use": "whole-bound"}, data=instance, evaluations=100).bound
    assert (
        whole_floor(instance, 0)
        < bound
        == brute.optimum("vehicle-crew", instance.timetable, instance.rules, bound)
    )


@pytest.mark.parametrize("seed", seeds(10))
def test_each_relaxed_duty_costs_what_it_was_priced_at(tmp_path, seed):
    instance = invented.instance("vehicle-crew", tmp_path, seed, 20).data
    (pricing,) = Integrated(instance, 1000, 0, 1 + seed % 4, Random(1))._pricings
    draws = np.random.default_rng(seed)
    own = -draws.uniform(0, 5) * pricing.network.nodes["driving"] - draws.uniform(
        0, 200, len(pricing.network.nodes)
    )
    prices = draws.uniform(0, 30, len(pricing.limits))
    found = pricing.price(own, prices, 40)
    reduced = found.costs + found.counts @ prices + np.add.reduceat(own[found.nodes], found.starts[:-1])
    assert reduced[0] == pytest.approx(found.lowest, abs=0.05)
    assert (np.diff(reduced) > -0.05).all()


@pytest.mark.parametrize(("name", "seed"), crews.CASES[::2])
def test_the_bound_on_duties_is_not_above_the_optimum(name, seed):
    duties, legal = crews.town(name, seed)
    least = crews.optimum(duties, legal)
    model = OnBlocks(duties.rules.instance, duties.cost, 2 + seed % 3, Random(seed))
    assert -math.inf < bound_of(model) <= least + 1e-6


@pytest.mark.parametrize("seed", seeds(8))
@pytest.mark.parametrize("name", RULE_SETS[:2])
def test_the_bound_on_buses_and_duties_is_not_above_the_optimum(name, seed):
    instance = instance_of(name, seed, 5, **BUS_CHANGES[seed % 3])
    least = optimum(instance) or math.inf
    assert -math.inf < bound_of(Integrated(instance, 1000, 0, 2 + seed % 4, Random(seed))) <= least + 1e-6


@pytest.mark.parametrize("seed", seeds(1))
def test_the_bounds_are_near_what_a_search_finds_and_far_above_the_floor(seed):
    instance = plain_town(seed, 54)
    search, verdict = searched(VehicleCrew(), instance, "best", 1_500_000)
    bound = bound_of(Integrated(instance, search.best.duties.cost, 0, 2, Random(1)))
    floor = exact_blocks(instance)[1] + crew_floor(instance)
    assert verdict.legal
    assert floor + (verdict.cost - floor) / 3 < bound <= verdict.cost
    duties = improve(
        first_duties(instance), {"use": "column-generation", "prove": False}, evaluations=10**7
    ).best
    proved = improve(duties, {"use": "duty-bound"}, data=instance, evaluations=10**7).bound
    assert 0.93 * duties.cost < proved <= duties.cost


def test_a_dive_and_its_mending_beat_the_best_duties_on_the_cheapest_blocks():
    mend = {"use": "on-duties", "algorithm": {"use": "lns", "patience": 3}}
    gains = []
    for seed in range(3):
        instance = plain_town(seed, 54)
        _, dived = searched(
            VehicleCrew(), instance, {"use": "sequence", "stages": ["joint-dive", mend]}, 10**7
        )
        _, apart = searched(
            VehicleCrew(), instance, {"use": "sequence", "stages": ["exact-blocks", mend]}, 10**7
        )
        assert dived.legal
        gains.append(apart.cost - dived.cost)
    assert sum(gains) > 0


def test_a_budget_too_small_for_any_step_changes_nothing_and_proves_the_floor():
    first = VehicleCrew().construct(instance := plain_town(0, 70), Random(1))
    assert improve(first, {"use": "joint-dive"}, data=instance, evaluations=1000).best.cost == first.cost
    assert improve(
        first_duties(instance), {"use": "duty-bound"}, data=instance, evaluations=1000
    ).bound == crew_floor(instance)


def test_exact_blocks_leave_no_bound_below_the_buses():
    search, _ = searched(VehicleCrew(), instance := plain_town(0, 70), {"use": "exact-blocks"}, 100)
    assert search.bound == pytest.approx(exact_blocks(instance)[1] + crew_floor(instance))


def test_the_highest_of_each_range():
    draws = np.random.default_rng(1)
    values, (firsts, ends) = draws.permutation(40).astype(float), draws.integers(0, 40, (2, 500))
    wanted = [
        first + values[first:end].argmax() if first < end else 39
        for first, end in zip(firsts, ends, strict=True)
    ]
    assert _highest(values, firsts, ends).tolist() == wanted

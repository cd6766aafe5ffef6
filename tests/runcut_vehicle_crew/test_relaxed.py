"""The LPs over relaxed duties against brute force."""

import math
from functools import cache

import numpy as np
import pytest

from runcut import improve
from runcut_kernels import Random
from runcut_vehicle_crew.floor import crew_floor
from runcut_vehicle_crew.flow import exact_blocks
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.relaxed import given
from runcut_vehicle_crew.relaxed.integrated import Integrated, _highest
from runcut_vehicle_crew.relaxed.pricing import RelaxedPricing
from runcut_vehicle_crew.schedule.problem import VehicleCrew
from tests.runcut_vehicle_crew import test_generation as crews
from tests.runcut_vehicle_crew.test_schedule_methods import optimum, searched
from tests.runcut_vehicle_crew.towns import RULE_SETS, named_rules, random_timetable

BUS_CHANGES = [
    {},
    {"max_layover": 25, "min_layover": 2},
    {"vehicle_weight": 0.5, "crew_weight": 2, "idle": 1},
]


def instance_of(name, seed, trips, **more):
    rules = named_rules(name, **crews.CHANGES[seed % len(crews.CHANGES)], **more)
    return Instance(random_timetable(seed, trips, routes=2, rules=rules), rules)


def bound_of(model, upper):
    for _ in range(120):
        if not model.is_solved:
            model.round(upper)
    return model.bound


@cache
def plain_town(seed, trips):
    return Instance(
        random_timetable(seed, trips, places=2, buses=trips // 9, awkward=False), named_rules("standard")
    )


@pytest.mark.parametrize(("name", "seed"), crews.CASES)
def test_no_legal_duty_is_below_the_lowest_relaxed_one_and_each_found_costs_what_it_was_priced_at(name, seed):
    (duties, legal), instance = crews.town(name, seed), instance_of(name, seed, 10)
    tasks, dice = duties.rules.tasks, np.random.default_rng(seed)
    for grain in (1, 3, 8):
        pricing = RelaxedPricing(instance, given._network(instance, duties.rules), grain)
        for _ in range(8):
            duals, split = dice.uniform(-0.2, 0.9, len(tasks)) * duties.unit, dice.uniform(0, 50)
            found = pricing.price(-duals, np.zeros(1), np.zeros(1), 0, split, 20)
            worth = dict(zip(tasks, duals, strict=True))
            reduced = [
                cost + split * tally - sum(map(worth.get, duty)) for duty, (cost, tally) in legal.items()
            ]
            assert found.lowest <= min(reduced, default=math.inf) + 1e-5 * duties.unit
            if found.lowest < 0:
                own = (
                    found.costs
                    + split * found.splits
                    - np.add.reduceat(duals[found.nodes], found.starts[:-1])
                )
                assert own.min() == pytest.approx(found.lowest, abs=1e-4 * duties.unit)


@pytest.mark.parametrize(("name", "seed"), crews.CASES[::2])
def test_the_bound_on_duties_is_not_above_the_optimum(name, seed):
    duties, legal = crews.town(name, seed)
    least = crews.optimum(duties, legal)
    model = given.OnBlocks(instance_of(name, seed, 10), duties, 2 + seed % 3, Random(seed))
    assert -math.inf < bound_of(model, least + 1) <= least + 1e-6


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("name", RULE_SETS[:2])
def test_the_bound_on_buses_and_duties_is_not_above_the_optimum(name, seed):
    instance = instance_of(name, seed, 5, **BUS_CHANGES[seed % 3])
    least = optimum(instance) or math.inf
    assert (
        -math.inf
        < bound_of(Integrated(instance, 1000, 2 + seed % 4, Random(seed)), least + 1)
        <= least + 1e-6
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_bounds_are_near_what_a_search_finds_and_far_above_the_floor(seed):
    instance = plain_town(seed, 70)
    search, verdict = searched(VehicleCrew(), instance, "best", 4_000_000)
    bound = bound_of(Integrated(instance, search.best.duties.cost, 2, Random(1)), verdict.cost)
    floor = exact_blocks(instance)[1] + crew_floor(instance)
    assert verdict.legal
    assert floor + (verdict.cost - floor) / 3 < bound <= verdict.cost
    duties = search.best.duties_alone()
    proved = improve(duties, {"use": "duty-bound"}, data=instance, evaluations=10**7).bound
    assert 0.93 * duties.cost < proved <= duties.cost


@pytest.mark.parametrize("seed", range(3))
def test_a_dive_and_its_mending_beat_the_best_duties_on_the_cheapest_blocks(seed):
    instance = plain_town(seed, 70)
    mend = {"use": "on-duties", "algorithm": {"use": "lns", "patience": 3}}
    _, dived = searched(VehicleCrew(), instance, {"use": "sequence", "stages": ["joint-dive", mend]}, 10**7)
    _, apart = searched(VehicleCrew(), instance, {"use": "sequence", "stages": ["exact-blocks", mend]}, 10**7)
    assert dived.legal
    assert dived.cost <= apart.cost


def test_a_budget_too_small_for_any_grain_changes_and_proves_nothing():
    first = VehicleCrew().construct(instance := plain_town(0, 70), Random(1))
    assert improve(first, {"use": "joint-dive"}, data=instance, evaluations=1000).best.cost == first.cost
    assert improve(first.duties_alone(), {"use": "duty-bound"}, data=instance, evaluations=1000).bound is None


def test_exact_blocks_leave_no_bound_below_the_buses():
    search, _ = searched(VehicleCrew(), instance := plain_town(0, 70), {"use": "exact-blocks"}, 100)
    assert search.bound == pytest.approx(exact_blocks(instance)[1] + crew_floor(instance))


def test_the_highest_of_each_range():
    dice = np.random.default_rng(1)
    values, (firsts, ends) = dice.permutation(40).astype(float), dice.integers(0, 40, (2, 500))
    wanted = [
        first + values[first:end].argmax() if first < end else 39
        for first, end in zip(firsts, ends, strict=True)
    ]
    assert _highest(values, firsts, ends).tolist() == wanted

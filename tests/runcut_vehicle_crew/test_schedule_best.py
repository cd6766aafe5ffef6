"""`best` and `sequential-best` of `vehicle-crew`, and the bound on a whole schedule."""

import pytest

from runcut.config import load_method
from runcut_vehicle_crew.blocks.flow import exact_blocks
from runcut_vehicle_crew.model.floor import crew_floor
from runcut_vehicle_crew.problems import VehicleCrew
from tests.runcut_vehicle_crew.test_schedule_methods import optimum, searched, town
from tests.runcut_vehicle_crew.towns import RULE_SETS


def preset(name):
    """LNS is impatient, since it has little to find here."""

    def changed(tree):
        if isinstance(tree, dict):
            return {key: 2 if key == "patience" else changed(value) for key, value in tree.items()}
        return [changed(branch) for branch in tree] if isinstance(tree, list) else tree

    return changed(load_method(VehicleCrew(), name).search.resolved())


@pytest.mark.parametrize("rule_set", RULE_SETS)
@pytest.mark.parametrize("seed", range(2))
def test_a_tiny_town_gets_its_optimum_and_a_bound_below_it(seed, rule_set):
    instance = town(seed, rule_set, 5)
    search, verdict = searched(VehicleCrew(), instance, preset("best"), 20_000)
    assert verdict.legal
    assert verdict.cost == pytest.approx(optimum(instance))
    assert search.bound <= verdict.cost + 1e-6
    assert search.bound > 0 or rule_set == "bh-partition"  # which pays only for idle time and overtime


@pytest.mark.parametrize("rule_set", RULE_SETS)
def test_best_does_not_lose_to_sequential_best(rule_set):
    instance = town(8, rule_set, 40)
    _, together = searched(VehicleCrew(), instance, preset("best"), 40_000, 2)
    _, apart = searched(VehicleCrew(), instance, preset("sequential-best"), 40_000, 2)
    assert together.legal
    assert instance.rules.crew_weight * crew_floor(instance) <= together.cost
    assert not apart.legal or together.cost <= apart.cost + 1e-6


def test_sequential_best_keeps_the_cheapest_blocks_and_proves_the_floor():
    instance = town(8, "standard", 40)
    search, verdict = searched(VehicleCrew(), instance, preset("sequential-best"), 20_000)
    assert verdict.legal
    assert search.best.blocks.cost == pytest.approx(exact_blocks(instance)[1])
    assert search.bound == pytest.approx(search.best.blocks.cost + crew_floor(instance))

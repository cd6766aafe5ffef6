"""`best` and `sequential-best` of `vehicle-crew`, and the bound on a whole schedule."""

import pytest

from runcut.config import load_method
from runcut_vehicle_crew.floor import crew_floor
from runcut_vehicle_crew.flow import exact_blocks
from runcut_vehicle_crew.schedule.problem import VehicleCrew
from tests.runcut_vehicle_crew.test_schedule_methods import optimum, searched, town
from tests.runcut_vehicle_crew.towns import RULE_SETS


def preset(name, **settings):
    """With these settings wherever it has them. LNS is impatient, since it has little to find here."""

    def changed(tree):
        if isinstance(tree, dict):
            own = {key: value for key, value in changes.items() if key != "items" or tree["use"] == "by-size"}
            return {key: own[key] if key in own else changed(value) for key, value in tree.items()}
        return [changed(branch) for branch in tree] if isinstance(tree, list) else tree

    changes = {"patience": 2, **settings}
    tree = load_method(VehicleCrew(), name).search.resolved()
    assert all(f"'{key}':" in str(tree) for key in changes), "the preset has no such setting"
    return changed(tree)


@pytest.mark.parametrize("rule_set", RULE_SETS)
@pytest.mark.parametrize("seed", range(2))
def test_a_tiny_town_gets_its_optimum_and_a_bound_below_it(seed, rule_set):
    instance = town(seed, rule_set, 5)
    search, verdict = searched(VehicleCrew(), instance, preset("best", starts=2), 20_000)
    assert verdict.legal
    assert verdict.cost == pytest.approx(optimum(instance))
    assert search.bound <= verdict.cost + 1e-6
    assert search.bound > 0 or rule_set == "bh-partition"  # which pays only for idle time and overtime


@pytest.mark.parametrize("rule_set", RULE_SETS)
@pytest.mark.parametrize("items", [800, 10], ids=["small", "large"])
def test_best_does_not_lose_to_sequential_best(items, rule_set):
    instance = town(8, rule_set, 40)
    _, together = searched(VehicleCrew(), instance, preset("best", items=items, starts=2), 40_000, 2)
    _, apart = searched(VehicleCrew(), instance, preset("sequential-best"), 40_000, 2)
    assert together.legal
    assert instance.rules.crew_weight * crew_floor(instance) <= together.cost
    assert not apart.legal or together.cost <= apart.cost + 1e-6


def test_sequential_best_keeps_the_cheapest_blocks_and_claims_no_bound():
    instance = town(8, "standard", 40)
    search, verdict = searched(VehicleCrew(), instance, preset("sequential-best"), 20_000)
    assert verdict.legal
    assert search.best.blocks.cost == pytest.approx(exact_blocks(instance)[1])
    assert search.bound == -float("inf")

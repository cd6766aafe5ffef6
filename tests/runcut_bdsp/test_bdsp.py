"""The kernel against the checker, and the search against brute force, on invented instances."""

import json
from functools import cache
from itertools import combinations
from random import Random

import pytest

import runcut
from runcut_bdsp.checker import Duty, check
from runcut_bdsp.duties import DutyRules
from runcut_bdsp.instance import Instance

GAPS = [0, 5, 14, 15, 19, 20, 29, 30, 45, 60, 179, 180, 200]


def invented(seed, tours=2, legs=5):
    dice, made = Random(seed), []
    for tour in range(tours):
        time, place = dice.randint(300, 500), 0
        for _ in range(legs):
            end, there = time + dice.choice([30, 60, 90, dice.randint(10, 120)]), dice.randrange(3)
            made.append({"tour": tour, "start": time, "end": end, "startPos": place, "endPos": there})
            time, place = end + dice.choice(GAPS), there
    return {
        "legs": sorted(made, key=lambda leg: leg["start"]),
        "distances": {a: {b: dice.choice([5, 10, 25]) for b in range(3)} for a in range(3)},
        "extra": {place: {"startWork": 15 * (not place), "endWork": 10 * (not place)} for place in range(3)},
    }


def duty(instance, legs):
    return Duty(instance, [instance.legs[leg] for leg in legs])


def saved(tmp_path, data):
    (tmp_path / "day.json").write_text(json.dumps(data))
    return tmp_path / "day.json"


@pytest.mark.parametrize("seed", range(20))
def test_the_kernel_agrees_with_the_checker(seed):
    instance, dice = Instance(**invented(seed, legs=9)), Random(seed)
    rules = DutyRules(instance)
    for _ in range(150):
        tour, share = dice.randrange(2), dice.random()
        odds = [share if leg.tour == tour else 0.03 for leg in instance.legs]
        if legs := [number for number, chance in enumerate(odds) if dice.random() < chance]:
            cost, broken = rules.cost(legs)
            assert (cost, any(broken)) == (duty(instance, legs).cost, bool(duty(instance, legs).faults()))


@pytest.mark.parametrize("seed", range(6))
def test_best_reaches_the_optimum(seed, tmp_path):
    instance = Instance(**invented(seed))
    chains = (legs for size in range(1, 11) for legs in combinations(range(10), size))
    costs = {legs: duty(instance, legs).cost for legs in chains if not duty(instance, legs).faults()}

    @cache
    def cheapest(left):
        fitting = (legs for legs in costs if legs[0] == min(left) and left.issuperset(legs))
        return min(costs[legs] + cheapest(left - set(legs)) for legs in fitting) if left else 0

    result = runcut.solve("bdsp", saved(tmp_path, invented(seed)), evaluations=200_000)
    assert result.legal and result.cost == cheapest(frozenset(range(10)))


def test_a_start_is_kept_and_a_missing_leg_is_named(tmp_path):
    file = saved(tmp_path, invented(1, tours=4))
    first = runcut.solve("bdsp", file, method="annealing", evaluations=20_000, out=tmp_path / "first")
    assert runcut.solve("bdsp", file, evaluations=1, start=tmp_path / "first").cost <= first.cost
    verdict = check(Instance(**invented(1)), [{"duty": str(leg), "leg": str(leg)} for leg in range(9)])
    assert [str(violation) for violation in verdict.violations] == ["leg 9: is in 0 duties [cover]"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data["legs"].reverse(), "list the legs in start order"),
        (lambda data: data["legs"][2].pop("end"), "legs.2.end: Field required"),
        (lambda data: data["distances"][0].pop(1), "from position 0 to 1"),
        (lambda data: data["extra"].pop(0), "lacks position 0"),
    ],
)
def test_bad_input_names_the_file_and_the_cause(change, message, tmp_path):
    change(data := invented(1))
    with pytest.raises(runcut.InputError, match=rf"day\.json.*{message}"):
        runcut.load("bdsp", saved(tmp_path, data))


def test_a_truncated_file_names_its_last_row(tmp_path):
    (tmp_path / "day.json").write_text('{"legs": [\n{"tour": 1,\n')
    with pytest.raises(runcut.InputError, match="row 3: is not JSON"):
        runcut.load("bdsp", tmp_path / "day.json")


def test_the_submission_has_a_row_for_each_duty_and_a_column_for_each_leg(tmp_path):
    result = runcut.solve("bdsp", saved(tmp_path, invented(3)), evaluations=5000, out=tmp_path / "out")
    matrix = [line.split(",") for line in (tmp_path / "out/submission.csv").read_text().splitlines()]
    assert {cell for row in matrix for cell in row} == {"0", "1"}
    assert {len(row) for row in matrix} == {10}
    assert [[leg for leg, cell in enumerate(row) if cell == "1"] for row in matrix] == sorted(
        result.search.best
    )

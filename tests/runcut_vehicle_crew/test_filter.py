"""The filter refuses no move that the declared rules would take: a walk ends where one without it does."""

import pytest

from runcut_kernels import Mix, Random, Search
from runcut_kernels.chains.moves import Relocate, Segments, Swap, Tails
from runcut_kernels.loops.cooling import AdaptiveCooling
from runcut_kernels.loops.walk import Walk
from runcut_vehicle_crew.duties.declaration import LegRules
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.problems import VehicleCrew
from runcut_vehicle_crew.schedule.moves import BusesFollow, BusMoves, Detour, SpareChanges
from tests.runcut_vehicle_crew.pieces import invented
from tests.runcut_vehicle_crew.test_generation import CHANGES
from tests.runcut_vehicle_crew.towns import RULE_SETS, first_duties, named_rules, random_timetable
from tests.seeds import seeds

MORE = [*CHANGES, {"duty_route_change": 7, "idle": 0.3, "relief": (3, 8), "crew_travel": False}]
NAMES = [*RULE_SETS, "standard", "random", "random", "random"]


def town(folder, seed):
    name = NAMES[seed % len(NAMES)]
    if name == "random":
        return invented.instance("vehicle-crew", folder, seed, 40).data
    rules = named_rules(name, **MORE[seed % len(MORE)])
    return Instance(random_timetable(seed, 60, places=2 + seed % 3, awkward=seed % 2, rules=rules), rules)


def walk(solution, moves, tries):
    Walk(Mix(moves), AdaptiveCooling(0.1, 0.005, 0.8)).run(
        solution, Search(solution, Random(1), evaluations=tries)
    )
    assert all(move.accepted for move in moves[2:4])
    return [(move.tries, move.accepted) for move in moves], round(solution.cost, 6)


@pytest.mark.parametrize("seed", seeds(36))
def test_duties(tmp_path, monkeypatch, seed):
    instance = town(tmp_path, seed)

    def walked():
        return walk(first_duties(instance), [Relocate(), Swap(), Tails(), Segments()], 20_000)

    filtered = walked()
    monkeypatch.setattr(LegRules, "filter", lambda _: None)
    assert filtered == walked()


@pytest.mark.parametrize("seed", seeds(18))
def test_buses_and_duties(tmp_path, monkeypatch, seed):
    instance = town(tmp_path, seed)

    def walked():
        carriers = [(BusesFollow,), (BusMoves, False), (BusMoves, True), (SpareChanges,)]
        moves = [kind(inner(), *more) for inner in (Tails, Segments) for kind, *more in carriers]
        return walk(VehicleCrew().construct(instance, Random(1)), [*moves, Detour()], 10_000)

    filtered = walked()
    monkeypatch.setattr(LegRules, "filter", lambda _: None)
    assert filtered == walked()


@pytest.mark.parametrize("seed", seeds(36))
def test_the_filter_never_exceeds_the_price(tmp_path, seed):
    duties, random = first_duties(town(tmp_path, seed)), Random(seed)
    moves = [Relocate(), Swap(), Tails(), Segments()]
    for turn in range(1500):
        if move := moves[turn % 4].sample(duties, random):
            cost, broken = moves[turn % 4].price(duties, move)
            price = cost + sum(
                amount * weight for amount, weight in zip(broken, duties.penalties, strict=False)
            )
            assert moves[turn % 4].least_price(duties, move) <= price + 1e-4
            if price < 100:
                moves[turn % 4].apply(duties, move)

"""Refusing moves from their seams changes no walk: it ends where one that prices every move in full does."""

import pytest

from runcut_kernels import Chains, Random, Search
from runcut_kernels.chains.moves import Relocate, Segments, Swap, Tails
from runcut_kernels.loops.adaptive import AdaptiveAnnealing
from runcut_kernels.loops.steps import Mix
from runcut_vehicle_crew.duties.rules import DutyRules
from runcut_vehicle_crew.duties.start import first_duties
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.schedule.moves import BusesFollow, BusMoves, SpareChanges
from runcut_vehicle_crew.schedule.problem import VehicleCrew
from tests.runcut_vehicle_crew.test_generation import CHANGES
from tests.runcut_vehicle_crew.towns import RULE_SETS, named_rules, random_timetable

EXCHANGES = [Relocate, Swap, Tails, Segments]
MORE = [*CHANGES, {"duty_route_change": 7, "idle": 0.3, "relief": (3, 8), "crew_travel": False}]


def town(name, seed):
    rules = named_rules(name, **MORE[seed % len(MORE)])
    return Instance(random_timetable(seed, 60, places=2 + seed % 3, awkward=seed % 2, rules=rules), rules)


def walk(solution, moves, tries):
    annealing = AdaptiveAnnealing(Mix(moves), 0.1, 0.005, 0.8)
    annealing.run(solution, Search(solution, Random(1), evaluations=tries))
    assert all(move.accepted for move in moves[2:4])
    return [(move.tries, move.accepted) for move in moves], round(solution.cost, 6)


def in_full(kind, *arguments):
    class Priced(kind):
        twin = kind(*arguments)

        def price(self, solution, move):
            return self.twin.price(solution, move)

    return Priced(type(arguments[0])(), *arguments[1:])


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("name", RULE_SETS)
def test_duties(name, seed):
    instance = town(name, seed)
    duties = first_duties(instance, blocks := instance.given_blocks())
    twin = Chains(DutyRules(instance, blocks), duties)
    walks = [
        walk(own, [kind() for kind in EXCHANGES], 40_000) for own in (Chains(duties.rules, duties), twin)
    ]
    assert walks[0] == walks[1]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", RULE_SETS)
def test_buses_and_duties(name, seed):
    def moves(make):
        carriers = [(BusesFollow,), (BusMoves, False), (BusMoves, True), (SpareChanges,)]
        return [make(kind, inner(), *more) for inner in (Tails, Segments) for kind, *more in carriers]

    first = VehicleCrew().construct(town(name, seed), Random(1))
    screened = walk(first.clone(), moves(lambda kind, *arguments: kind(*arguments)), 15_000)
    assert screened == walk(first.clone(), moves(in_full), 15_000)

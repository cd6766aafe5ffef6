"""The kernel, the labels and every exact model against brute force."""

import math
import random
from dataclasses import replace
from itertools import combinations, permutations

import pytest

from runcut.api.search import improve
from runcut_kernels import Chains, Random, Search
from runcut_kernels.pricing.graph import Graph
from runcut_kernels.pricing.pool import Pool
from runcut_kernels.pricing.pricer import Pricer
from runcut_pdt_pae.instance import Instance
from runcut_pdt_pae.pairing import match
from runcut_pdt_pae.paper.greedy import greedy_pieces, merged
from runcut_pdt_pae.paper.pae import DutyModel
from runcut_pdt_pae.paper.pdt import PieceModel
from runcut_pdt_pae.paper.regions import components, regions
from runcut_pdt_pae.paper.successors import SuccessorModel
from runcut_pdt_pae.plan import Plan
from runcut_pdt_pae.rules import Rules
from runcut_pdt_pae.staffing import assign
from runcut_pdt_pae.work import WorkRules
from runcut_transit import Place, Timetable, Trip
from tests.runcut_pdt_pae.invented import chain_costs, judged, optimum, small


def singles(instance):
    return [instance.piece([trip]) for trip in range(len(instance.trips))]


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_ratings_prices_and_bounds_agree_with_the_checker(seed, paired):
    instance = small(seed)
    rules, costs, items = WorkRules(instance, paired), chain_costs(instance, paired), list(range(8))
    for chain, cost in costs.items():
        rated, broken = rules.cost(chain)
        assert (math.inf if any(broken) else rated) == cost
        if paired and cost < math.inf:
            assert judged(instance, rules.pieces(list(chain))) == cost
    chains, draw = Chains(rules, [[item] for item in items]), random.Random(seed)
    pricer = Pricer(Graph(rules.labelling(), items), Pool(rules, items))
    for _ in range(10):
        duals = [draw.randint(-200, 400) for _ in items]
        pricer.price(duals, 0, 1e6, 256, Search(chains, Random(1)))
        least = min(cost - sum(duals[item] for item in chain) for chain, cost in costs.items())
        assert pricer.found == pytest.approx(least)
    found = improve(chains, {"use": "column-generation"}, evaluations=100_000, workers=1)
    assert found.bound <= optimum(costs) <= found.best.cost
    assert found.bound % 5 == 0


def piece_model(instance, tasks, seed, constraints):
    if constraints:
        return SuccessorModel(instance, tasks)
    return PieceModel(instance, tasks, tasks, 1, seed % 2 == 0, 10**6)


@pytest.mark.parametrize("constraints", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_the_models_of_pieces_are_exact(seed, constraints):
    instance = small(seed, 6)
    pdt = piece_model(instance, singles(instance), seed, constraints)
    found = pdt.model.solve(without_lp=constraints)
    assert found.objective == optimum(chain_costs(instance, False))
    pieces = pdt.pieces(found.values)
    assert sum(judged(instance, [piece.trips], "piece_cost") for piece in pieces) == found.objective


@pytest.mark.parametrize("seed", range(12))
def test_the_compact_model_of_pieces_allows_exactly_the_legal_pieces(seed):
    instance = small(seed, 6)
    tasks = singles(instance)
    pdt = piece_model(instance, tasks, seed, False)
    for chain, cost in chain_costs(instance, False).items():
        pieces = [instance.piece(chain), *(task for task in tasks if task.trips[0] not in chain)]
        assert pdt.model.warm_start(pdt.values(pieces)) == (cost < math.inf)


def pairings(pieces):
    if not pieces:
        yield []
        return
    first, *rest = pieces
    yield from ([(first,), *others] for others in pairings(rest))
    for at, second in enumerate(rest):
        yield from ([(first, second), *others] for others in pairings(rest[:at] + rest[at + 1 :]))


@pytest.mark.parametrize("seed", range(12))
def test_the_matching_and_the_compact_model_of_duties_are_exact(seed):
    instance, draw = small(seed, 6), random.Random(seed)
    instance.ready = [draw.choice([0, 310, 325, 350]) for _ in range(4)] if seed % 3 else None
    pieces = singles(instance)
    costs = {
        duty: judged(instance, [p.trips for p in duty]) for n in (1, 2) for duty in combinations(pieces, n)
    }

    def rank(duties):
        cost = sum(costs[duty] for duty in duties)
        return cost == math.inf, instance.shortage(duties)[0], cost

    best, alone = min(map(rank, pairings(pieces))), [(piece,) for piece in pieces]
    assert rank(match(instance, pieces, [], Search(Plan(instance, alone), Random(1)), [])) == best
    pae = DutyModel(instance, pieces, alone, instance.ready, 1, 10**6)
    assert pae.model.warm_start(pae.values(alone))
    assert rank(pae.duties(pae.model.solve().values)) == best


@pytest.mark.parametrize("seed", range(20))
def test_as_many_duties_as_possible_get_a_driver(seed):
    instance, draw = small(seed, 4), random.Random(seed)
    ready = instance.ready = [draw.randint(295, 345) for _ in range(4)]
    starts = [trip.start for trip in instance.trips]
    most = max(sum(time <= start for time, start in zip(o, starts, strict=True)) for o in permutations(ready))
    chosen = assign(starts, ready, [draw.choice([None, 0, 1, 2, 3]) for _ in starts])
    assert len(set(chosen) - {None}) == 4 - chosen.count(None) == most
    assert all(driver is None or ready[driver] <= start for driver, start in zip(chosen, starts, strict=True))
    assert instance.shortage([(piece,) for piece in singles(instance)])[0] == 4 - most


@pytest.mark.parametrize("seed", range(10))
def test_one_pass_makes_the_pieces_of_algorithm_1(seed):
    instance, expected = small(seed, 25), []
    free = list(range(25))
    while free:
        piece = [free[0]]
        for trip in free[1:]:
            piece += [trip] if judged(instance, [[*piece, trip]]) < math.inf else []
        expected.append(tuple(piece))
        free = [trip for trip in free if trip not in piece]
    assert [piece.trips for piece in greedy_pieces(instance, singles(instance))] == expected


def test_only_runs_over_the_limit_are_cut():
    trips = [Trip(str(n), "r", 60 * n, 60 * n + 60, "A", "A", "x") for n in range(10)]
    trips[5:] = [replace(trip, route="s") for trip in trips[5:9]]
    instance = Instance(Timetable(tuple(trips), {"A": Place("A")}), Rules())
    assert [task.driving for task in merged(instance, range(9), 240, 220)] == [180, 120, 240]


def test_places_beyond_a_neighbour_are_in_its_region():
    spots = {"C": (0, 0), "N": (1, 0), "E": (0, 1), "F": (5, 0), "X": (9, 9), "Y": (9, 8)}
    trips = tuple(Trip(way, "", n, n + 1, *way) for n, way in enumerate(["CN", "NC", "CE", "EC", "FE", "XY"]))
    instance = Instance(Timetable(trips, {name: Place(name, "", *at) for name, at in spots.items()}), Rules())
    assert components(instance, range(6)) == [[5], [0, 1, 2, 3, 4]]
    assert regions(instance, range(5), []) == [[0, 1], [2, 3, 4]]


def test_a_dive_cut_short_still_gains():
    rules = WorkRules(small(1, 80), True)
    chains = Chains(rules, [[item] for item in range(80)])
    found = improve(chains, {"use": "column-generation", "prove": False}, evaluations=5000, workers=1)
    assert found.stopped == "budget" and found.best.legal and found.best.cost < chains.cost / 2
    assert sorted(item for chain in found.best for item in chain) == list(range(80))

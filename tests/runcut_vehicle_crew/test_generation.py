"""Pricing, listing, bounds and dives against brute force, on small invented towns."""

import math
from functools import cache
from itertools import combinations
from random import Random as Draws

import numpy as np
import pytest
from scipy.optimize import linprog

from runcut.colgen import pricing
from runcut.colgen.algorithm import ColumnGeneration
from runcut_kernels import Chains, Random, Search
from runcut_kernels.pricing.enumeration import enumerate_chains
from runcut_kernels.pricing.graph import Graph
from runcut_kernels.pricing.pool import Pool
from runcut_kernels.pricing.pricer import Pricer
from runcut_vehicle_crew.model.instance import Instance
from tests.runcut_vehicle_crew.towns import RULE_SETS, first_duties, named_rules, random_timetable

CHANGES = [
    {},
    {"report_at_depot": True, "max_stretch": 150, "split_gap": 45},
    {"max_worked": 260, "normal": 180, "max_spread": 420, "split_gap": 60},
    {"max_worked": 500, "normal": 520, "max_spread": 450, "idle_over_limit": 3},
    {"max_vehicle_changes": 1},
]
CASES = [(name, seed) for name in RULE_SETS for seed in range(15)]


@cache
def town(name, seed):
    """The first duties, and every legal duty with its cost and tally."""
    rules = named_rules(name, **CHANGES[seed % len(CHANGES)])
    instance = Instance(random_timetable(seed, 10, routes=2, rules=rules), rules)
    duties = first_duties(instance)
    tasks, legal = list(range(duties.rules.size)), {}
    for size in range(1, len(tasks) + 1):
        for chain in combinations(tasks, size):
            cost, broken = duties.rules.cost(chain)
            if not any(broken):
                legal[chain] = cost, int(sum(duties.rules.counts(chain)))
    return duties, legal


def optimum(duties, legal):
    @cache
    def cheapest(left, count, tally):
        if not left:
            fits = all(tally <= side.room(count) for side in duties.rules.sides)
            return 0 if fits else math.inf
        fitting = [chain for chain in legal if chain[0] == min(left) and left.issuperset(chain)]
        costs = (legal[c][0] + cheapest(left - set(c), count + 1, tally + legal[c][1]) for c in fitting)
        return min(costs, default=math.inf)

    return cheapest(frozenset(list(range(duties.rules.size))), 0, 0)


def relaxed(duties, legal):
    """The value of the LP over all legal duties. A cap's rounding up is worth less than one."""
    covers = [[task in chain for chain in legal] for task in list(range(duties.rules.size))]
    sides = duties.rules.sides
    loads = [[tally - side.per_chain for _, tally in legal.values()] for side in sides] or None
    limits = [side.limit for side in sides] or None
    return linprog([cost for cost, _ in legal.values()], loads, limits, covers, [1] * len(covers)).fun


def machinery(duties):
    tasks = list(range(duties.rules.size))
    return Graph(duties.rules.labelling(), tasks), Pool(duties.rules, tasks), Search(duties, Random(1))


@pytest.mark.parametrize(("name", "seed"), CASES)
def test_listing_finds_exactly_the_legal_duties(name, seed):
    duties, legal = town(name, seed)
    graph, pool, search = machinery(duties)
    assert enumerate_chains(graph, pool, search)
    assert sorted(tuple(pool.chain(number)) for number in range(len(pool))) == sorted(legal)


@pytest.mark.parametrize(("name", "seed"), CASES)
def test_pricing_finds_the_lowest_reduced_cost_and_a_narrow_beam_still_bounds_it(name, seed):
    duties, legal = town(name, seed)
    draws, tasks, unit = Draws(seed), list(range(duties.rules.size)), duties.unit
    graph, pool, search = machinery(duties)
    pricer = Pricer(graph, pool)
    for _ in range(8):
        duals, price = {task: draws.uniform(-0.1, 0.6) * unit for task in tasks}, draws.uniform(0, 0.2) * unit
        costs = [cost + price * tally - sum(map(duals.get, chain)) for chain, (cost, tally) in legal.items()]
        lowest = min([*costs, unit])
        pricer.price(list(duals.values()), [price, 0], unit, 1, search)
        assert pricer.lowest <= lowest + 1e-5 * unit
        pricer.price(list(duals.values()), [price, 0], unit, 1000, search)
        assert pricer.lowest - 1e-5 * unit <= lowest <= pricer.found + 1e-5 * unit
        if seed % len(CHANGES) != 3:  # there the cost of idle time falls, so labels may promise too much
            assert (pricer.lowest, pricer.found) == pytest.approx((lowest, lowest), abs=1e-5 * unit)


@pytest.mark.parametrize(("name", "seed"), CASES)
def test_dives_reach_the_optimum_and_the_bound_is_below_it(name, seed):
    duties, legal = town(name, seed)
    duties, best = duties.clone(), optimum(duties, legal)
    search = Search(duties, Random(seed))
    ColumnGeneration(16, 20, 20, True, 10**6, []).run(duties, search)
    assert duties.legal == math.isfinite(best)
    if duties.legal:
        assert duties.cost == pytest.approx(best)
        assert 0.98 * relaxed(duties, legal) <= search.bound <= best + 1e-6


def test_pinned_duties_stay_and_leave_no_bound():
    instance = Instance(random_timetable(3, 40, awkward=False), named_rules("tasks"))
    rules = first_duties(instance).rules
    duties = Chains(rules, [[task] for task in list(range(rules.size))])
    duties.pin(duties.chain_of(5))
    search, before = Search(duties, Random(1)), duties.cost
    ColumnGeneration(16, 3, 20, True, 10**6, []).run(duties, search)
    assert duties.cost < before and [5] in list(duties)
    assert search.bound == -np.inf


@pytest.mark.parametrize("seed", range(3))
def test_pricing_on_cores_leaves_the_bound_as_it_is_and_still_dives(seed, monkeypatch):
    rules, found = named_rules("tasks"), []
    instance = Instance(random_timetable(seed, 70, places=2, awkward=False, rules=rules), rules)
    for least_arcs in (10**9, 0):
        monkeypatch.setattr(pricing, "_LEAST_ARCS", least_arcs)
        monkeypatch.setattr(pricing, "_ROW_WORK", 1)
        search = Search(duties := first_duties(instance), Random(1))
        ColumnGeneration(16, 2, 20, True, 10**6, []).run(duties, search)
        assert duties.legal
        found.append((search.bound, duties.cost, search.evaluations))
    assert found[1][0] == pytest.approx(found[0][0], rel=2e-3)
    assert found[1][1] == pytest.approx(found[0][1], rel=0.03)  # one duty more is 2.5%
    assert found[1][2] != found[0][2]

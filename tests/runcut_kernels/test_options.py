"""Optional items and pairs, against brute force."""

import math
import random
from itertools import combinations, pairwise, permutations

import numpy as np
import pytest

import runcut
from runcut_kernels import Cap, Chains, Declaration, Distinct, Random, Resource, Table, insert_greedily
from runcut_kernels.chains.choices import MovePair, TakeOrLeave

SIZE = 6


class Tours(Declaration):
    def __init__(self, seed, ordered, has_options, has_pairs):
        draw = random.Random(seed)
        spots = np.array([[draw.randint(0, 30), draw.randint(0, 30)] for _ in range(SIZE + 1)])
        self.lengths = np.abs(spots[:, None] - spots).sum(axis=2)
        self.loads = [draw.randint(1, 3) for _ in range(SIZE)]
        self.couples = [(0, 3), (1, 5)] * has_pairs
        for first, second in self.couples:
            self.loads[second] = -self.loads[first]
        self.prices = (
            {0: draw.randint(0, 60), (2, 4): draw.choice([25, math.inf]), 1: draw.randint(0, 60)}
            if has_options
            else {}
        )
        self.most = draw.choice([2, 3, 6])
        self.way = Table(self.lengths)
        self.size_of = Table(self.loads)
        self.load = Resource("load", limit=7)
        caps = [Cap("tours", most=self.most)]
        super().__init__(SIZE, ordered=ordered, optional=self.prices, pairs=self.couples, caps=caps)

    def link(self, step, before, after):
        here, there = (0 if item is None else item + 1 for item in (before, after))
        step.pay(self.way[here, there] + 10 * (before is None))

    def visit(self, step, item):
        step.add(self.load, self.size_of[item])

    def finish(self, tour):
        tour.count("tours")

    def naive(self, tour):
        kept = all(
            (a in tour) == (b in tour) and (a not in tour or tour.index(a) < tour.index(b))
            for a, b in self.couples
        )
        if not kept or max(np.cumsum([self.loads[item] for item in tour])) > 7:
            return math.inf
        return 10 + sum(self.lengths[a + 1, b + 1] for a, b in pairwise([-1, *tour, -1]))

    def optimum(self):
        subsets = [own for count in range(1, SIZE + 1) for own in combinations(range(SIZE), count)]
        one = {
            frozenset(own): min(map(self.naive, [own] if self.ordered else permutations(own)))
            for own in subsets
        }
        best = {frozenset(): 0}
        for _ in range(self.most):
            for held, cost in list(best.items()):
                for tour in (tour for tour in one if not tour & held):
                    best[held | tour] = min(best.get(held | tour, math.inf), cost + one[tour])
        groups = {(key if isinstance(key, tuple) else (key,)): price for key, price in self.prices.items()}
        free = {item for group in groups for item in group}
        free |= {second for first, second in self.couples if first in free}
        return min(
            cost + sum(price for group, price in groups.items() if held.isdisjoint(group))
            for held, cost in best.items()
            if held | free == set(range(SIZE))
        )


def first(rules):
    chains = Chains(rules)
    insert_greedily(chains, range(SIZE))
    return chains


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(("has_options", "has_pairs"), [(True, False), (False, True), (True, True)])
@pytest.mark.parametrize("ordered", [True, False])
def test_best_finds_the_optimum(ordered, has_options, has_pairs, seed):
    rules = Tours(seed, ordered, has_options, has_pairs)
    found = runcut.improve(first(rules), evaluations=40_000, workers=1)
    assert (found.best.legal, found.best.cost) == (True, rules.optimum())
    assert found.bound == (rules.optimum() if ordered and not has_pairs else None)


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("has_options", [True, False])
def test_branch_and_price_proves_the_optimum_or_that_there_is_none(has_options, seed):
    rules = Tours(seed, True, has_options, False)
    found = runcut.improve(first(rules), {"use": "branch-and-price"}, evaluations=10**7)
    if rules.optimum() == math.inf:
        assert found.notes == ["It is proved that no solution is legal."]
    else:
        assert (found.best.legal, found.best.cost, found.bound) == (True, rules.optimum(), rules.optimum())


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("ordered", [True, False])
def test_a_price_is_the_change_that_the_move_makes(ordered, seed):
    chains = first(Tours(seed, ordered, True, True))
    draw = Random(seed)
    made = 0
    for moves in [TakeOrLeave(), MovePair()] * 150:
        if (move := moves.sample(chains, draw)) is not None:
            cost, broken = moves.price(chains, move)
            expected = chains.cost + cost, chains.violation + sum(broken)
            moves.apply(chains, move)
            assert (chains.cost, chains.violation) == pytest.approx(expected)
            rebuilt = Chains(chains.rules, chains)
            assert (rebuilt.cost, rebuilt.violation) == pytest.approx(expected)
            made += 1
    assert made > 100


def test_a_part_takes_only_the_items_that_it_is_given():
    rules = Tours(1, False, True, False)
    whole = Chains(rules, [[3, 2], [5]])
    assert whole.left_out == [0, 1, 4]
    assert whole.part(whole.ids[1:]).left_out is None
    part = whole.part(whole.ids[1:], left_out=[0, 4])
    assert part.left_out == [0, 4]
    assert part.cost == rules.naive([5]) + rules.prices[0]


@pytest.mark.parametrize(
    "settings",
    [
        {"optional": {9: 1}},
        {"optional": {0: -1}},
        {"optional": {0: 1, (0, 1): 1}},
        {"pairs": [(0, 1), (1, 2)]},
        {"pairs": [(2, 1)]},
    ],
)
def test_a_wrong_declaration_is_refused(settings):
    with pytest.raises((ValueError, IndexError)):
        Declaration(3, **settings)


class Colours(Declaration):
    def __init__(self, colours):
        self.colours = Table(colours)
        self.met = Distinct("colours", 130)
        super().__init__(len(colours), ordered=False)

    def visit(self, step, item):
        step.mark(self.met, self.colours[item])

    def finish(self, chain):
        chain.pay(chain.distinct(self.met))


@pytest.mark.parametrize("seed", range(5))
def test_distinct_counts_as_a_set_does(seed):
    draw = random.Random(seed)
    colours = [draw.randrange(-1, 130) for _ in range(20)] * 2
    rules = Colours(colours)
    for _ in range(30):
        items = draw.sample(range(len(colours)), draw.randint(1, len(colours)))
        assert rules.cost(items)[0] == len({colours[item] for item in items} - {-1})

"""Permutations and assignments, against their cost functions and brute force."""

import random
from itertools import pairwise, permutations, product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import runcut
from examples import colouring, flow_shop
from runcut.algorithms.choice import ByBudget
from runcut.testing import check_neighborhood, check_perturbation
from runcut_kernels import Assignment, Columns, Permutation, Random, Selection
from runcut_kernels.columns.moves import Flip
from runcut_kernels.sequences.crossovers import OrderCrossover, UniformCrossover
from runcut_kernels.sequences.greedy import Rebuilding, place_greedily
from runcut_kernels.sequences.moves import Reassign, Reordering, TradeValues


def moved(order, move):
    name, i, j = move
    order = list(order)
    if name == "insert":
        order.insert(j, order.pop(i))
    elif name == "swap":
        order[i], order[j] = order[j], order[i]
    else:
        order[i : j + 1] = order[i : j + 1][::-1]
    return order


def tour(seed, size=7, style="plain"):
    far = np.random.default_rng(seed).integers(1, 99, (size, size))

    def cost(order):
        return int(sum(far[a, b] for a, b in pairwise(order)))

    more = {
        "plain": {},
        "partial": {"partial": True},
        "delta": {
            "delta": lambda order, move: None if move[1] == 0 else cost(moved(order, move)) - cost(order)
        },
        "insertions": {
            "insertions": lambda order, item: [
                cost([*order[:at], item, *order[at:]]) for at in range(len(order) + 1)
            ]
        },
    }[style]
    return Permutation(size, cost, **more), cost


def seating(seed, size=6, with_delta=True):
    """Each pair has a price for sharing a value, and more than three items on one break a rule."""
    prices = np.random.default_rng(seed).integers(-9, 20, (size, size))

    def cost(values):
        shared = sum(prices[a, b] for a in range(size) for b in range(a) if values[a] == values[b])
        return int(shared), sum(max(values.count(value) - 3, 0) for value in range(3))

    def delta(values, item, value):
        return tuple(np.subtract(cost([*values[:item], value, *values[item + 1 :]]), cost(values)))

    return Assignment(size, 3, cost, delta=delta if with_delta else None), cost


STYLES = ["plain", "partial", "delta", "insertions"]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("name", ["insert", "swap", "reverse"])
def test_moves_on_an_order_are_priced_listed_and_made_right(name, style):
    order, _ = tour(1, style=style)
    assert check_neighborhood(lambda: Reordering(name), order, moves=50) == 50
    moves = Reordering(name).moves(order)
    assert moves == [(i, j) for i, j in product(range(7), repeat=2) if i < j or (name == "insert" and i > j)]
    for move in moves:
        Reordering(name).apply(twin := order.clone(), move)
        assert twin.order == moved(order.order, (name, *move))


@pytest.mark.parametrize("with_delta", [False, True])
@pytest.mark.parametrize("build", [Reassign, TradeValues])
def test_moves_on_values_are_priced_and_made_right(build, with_delta):
    values, _ = seating(2, with_delta=with_delta)
    values.replace([0, 1, 2, 0, 1, 2])
    assert check_neighborhood(build, values, moves=60) > 30
    assert len(build().moves(values)) == (12 if build is Reassign else 15)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("seed", range(5))
def test_an_item_goes_to_its_cheapest_place(seed, style):
    order, cost = tour(seed, style=style)
    order.remove([item := seed])
    rest = order.order
    assert (order.removed, len(rest)) == ([item], 6)
    place_greedily(order, [item], Random(seed))
    assert order.cost == cost(order.order) == min(cost([*rest[:at], item, *rest[at:]]) for at in range(7))


@pytest.mark.parametrize("solution", [tour(3, style="partial")[0], tour(3)[0], seating(3)[0]])
def test_rebuilding_passes_the_checks_of_a_perturbation(solution):
    assert check_perturbation(Rebuilding, solution) == 20


@pytest.mark.parametrize("method", ["best", "annealing", "alns"])
@pytest.mark.parametrize("seed", range(4))
def test_the_default_methods_reach_the_optimum(seed, method):
    budget = (
        {"method": {"use": "alns"}, "evaluations": 400}
        if method == "alns"
        else {"method": method, "evaluations": 6000}
    )
    order, cost = tour(seed, 6, STYLES[seed])
    assert runcut.improve(order, **budget).best.cost == min(map(cost, permutations(range(6))))
    values, cost = seating(seed)
    best = runcut.improve(values, **budget).best
    assert (best.violation, best.cost) == min(cost([*own])[::-1] for own in product(range(3), repeat=6))


@pytest.mark.parametrize("seed", range(20))
def test_a_child_has_what_its_parents_have(seed):
    first, cost = tour(seed)
    second, child = first.clone(), first.clone()
    second.replace(random.Random(seed).sample(range(7), 7))
    OrderCrossover().cross(child, first, second, Random(seed))
    stretches = [
        first.order[a:b] for a in range(7) for b in range(a + 1, 8) if child.order[a:b] == first.order[a:b]
    ]
    assert any(
        [i for i in child.order if i not in own] == [i for i in second.order if i not in own]
        for own in stretches
    )
    assert child.cost == cost(child.order)
    first, cost = seating(seed)
    second, child = first.clone(), first.clone()
    second.replace([1, 2] * 3)
    UniformCrossover().cross(child, first, second, Random(seed))
    assert all(own in (0, other) for own, other in zip(child.values, second.values, strict=True))
    assert (child.cost, child.violation) == cost(child.values)


def test_the_genetic_algorithm_runs_on_a_permutation():
    order, cost = tour(1, 6)
    start = {"use": "kicked-start", "perturbation": {"use": "random-moves", "neighborhoods": ["interchange"]}}
    method = {"use": "genetic", "initialiser": start, "crossover": "order-crossover", "population": 30}
    method["mutation"] = {"use": "kick", "perturbation": start["perturbation"]}
    assert runcut.improve(order, method, evaluations=2000).best.cost == min(map(cost, permutations(range(6))))


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"delta": lambda order, move: 1e6}, "`delta` gives 1000000"),
        ({"insertions": lambda order, item: [1e6] * (len(order) + 1)}, "`insertions` gives 1000000"),
        ({"insertions": lambda order, item: [0]}, "must give 7 costs"),
        ({"order": [0, 1, 1, 3, 4, 5, 6]}, "each of the items 0 to 6 once"),
    ],
)
def test_a_wrong_shortcut_is_refused_at_once(more, message):
    with pytest.raises(ValueError, match=message):
        Permutation(7, tour(1)[1], **more)


@pytest.mark.parametrize("size", [0, 1, 2])
def test_there_may_be_nothing_to_decide(size):
    assert len(runcut.improve(Permutation(size, len, partial=True), evaluations=50).best.order) == size
    assert runcut.improve(Assignment(size, 1, len), evaluations=50).best.values == [0] * size


@pytest.mark.parametrize("method", ["best", "annealing"])
def test_a_selection_has_default_methods_too(method):
    columns = Columns(4, [3, 3, 2, 2, 7], [0, 2, 4, 5, 7, 11], [0, 1, 2, 3, 0, 1, 2, 0, 1, 2, 3])
    assert check_neighborhood(Flip, Selection(columns, [4])) > 100
    assert runcut.improve(Selection(columns, [4]), method, evaluations=5000).best.cost == 6


def test_the_flow_shop_example_finds_the_shortest_makespan():
    times = np.random.default_rng(3).integers(1, 100, (6, 4))

    def makespan(order):
        done = [0] * 5
        for job, machine in product(order, range(4)):
            done[machine + 1] = max(done[machine : machine + 2]) + times[job, machine]
        return done[-1]

    best = flow_shop.schedule(times, evaluations=2000)
    assert best.cost == makespan(best.order) == min(map(makespan, permutations(range(6))))


def test_the_colouring_example_finds_a_planted_colouring():
    dice = random.Random(1)
    edges = [(a, b) for a in range(45) for b in range(a) if a % 3 != b % 3 and dice.random() < 0.25]
    values = colouring.colour(45, edges, 3, evaluations=300_000).values
    assert all(values[a] != values[b] for a, b in edges)


@pytest.mark.parametrize("example", [flow_shop, colouring])
def test_the_examples_are_short(example):
    assert len(Path(example.__file__).read_text().splitlines()) < 25


@pytest.mark.parametrize(("style", "branch"), [("partial", "small"), ("insertions", "large")])
def test_a_time_limit_affords_more_where_one_call_prices_every_place(monkeypatch, style, branch):
    monkeypatch.setattr("timeit.repeat", lambda *_, **__: [1.0])
    ran = []
    branches = {name: lambda *_, name=name: ran.append(name) for name in ("small", "large")}
    ByBudget(10, *(SimpleNamespace(run=own) for own in branches.values())).run(
        tour(1, style=style)[0], SimpleNamespace(evaluations_left=None, seconds_left=100)
    )
    assert ran == [branch]

"""A compiled cost searches just as its Python twin does."""

import numpy as np
import pytest

import runcut
from runcut_kernels import Assignment, ChainRules, Chains, Permutation, compiled, insert_greedily
from runcut_kernels.sequences import compiling

pytest.importorskip("numba")
WAYS = np.random.default_rng(1).integers(1, 99, (12, 12))


def length(order):
    total = 0
    for at in range(len(order)):
        total += WAYS[order[at - 1], order[at]]
    return total


def change(order, move):
    kind, i, j = move
    if kind != "swap" or not 1 < j - i < 11:
        return None
    total = 0
    for at, other in ((i, j), (j, i)):
        before = order[at - 1]
        after = order[(at + 1) % 12]
        total += (
            WAYS[before, order[other]]
            + WAYS[order[other], after]
            - WAYS[before, order[at]]
            - WAYS[order[at], after]
        )
    return total


def chosen(values):
    total = 0
    for item in range(12):
        total += WAYS[item, values[item]]
    return total, int(values[0] == values[1])


def tour(items):
    return 30 + WAYS[items[0], items[-1]] + len(items) ** 2


def chains(decorate):
    made = Chains(ChainRules([0] * 12, [0] * 12, cost=decorate(tour)))
    insert_greedily(made, range(12))
    return made


@pytest.mark.parametrize(
    "make",
    [
        lambda decorate: Permutation(12, decorate(length), delta=decorate(change)),
        lambda decorate: Assignment(12, 12, decorate(chosen)),
        chains,
    ],
)
def test_it_gives_the_same_search_without_calling_python(make, monkeypatch):
    plain = runcut.improve(make(lambda function: function), evaluations=3000).best
    monkeypatch.setattr(compiling.Compiled, "__call__", None)
    native = runcut.improve(make(compiled), evaluations=3000).best
    assert (native.cost, native.legal) == (plain.cost, True)


def test_an_index_out_of_range_is_an_error():
    @compiled
    def cost(order):
        return WAYS[0, order[0] + 5]

    with pytest.raises(IndexError, match="out of bounds"):
        runcut.improve(Permutation(12, cost), evaluations=3000)


def test_it_cannot_change_the_solution():
    @compiled
    def cost(order):
        order[0] = 10**6
        return 0

    with pytest.raises(TypeError, match="cannot compile cost"):
        Permutation(12, cost)


def test_without_numba_it_runs_and_says_so(monkeypatch):
    monkeypatch.setattr(compiling, "find_spec", lambda name: None)
    with pytest.warns(RuntimeWarning, match=r"length runs slowly.*runcut\[numba\]"):
        slow = compiled(length)
    assert Permutation(12, slow).cost == length(range(12))

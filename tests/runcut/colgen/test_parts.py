"""Column generation, LNS and division on a problem written in Python alone: jobs in sittings."""

import itertools
import math
from random import Random as Dice

import numpy as np
import pytest
from scipy.optimize import linprog

from runcut import improve
from runcut.algorithms.relations import Relations
from runcut.colgen.relaxation import Relaxation
from runcut.lns.store import recombine
from runcut_kernels import ChainRules, Chains, Labelling, Random, Search
from runcut_kernels.pricing.enumeration import enumerate_chains
from runcut_kernels.pricing.graph import Graph
from runcut_kernels.pricing.pool import Pool

MOST_WORK = 60


class Sittings(ChainRules):
    """A sitting costs 100 and its length, and holds an hour of jobs. At most a third have three or more."""

    def __init__(self, seed, size):
        dice = Dice(seed)
        self.begins = sorted(dice.randrange(6 * size) for _ in range(size))
        self.lengths = [dice.randint(10, 35) for _ in range(size)]
        ends = np.add(self.begins, self.lengths)
        super().__init__(self.begins, ends, caps=[(0, 1 / 3, 1)], unit=100, penalties=[10, 100])

    def cost(self, jobs):
        links = itertools.pairwise(jobs)
        overlap = sum(max(0, self.begins[a] + self.lengths[a] - self.begins[b]) for a, b in links)
        excess = max(0, sum(self.lengths[job] for job in jobs) - MOST_WORK)
        return 100 + self.begins[jobs[-1]] + self.lengths[jobs[-1]] - self.begins[jobs[0]], overlap + excess

    def tally(self, jobs):
        return len(jobs) > 2

    def labelling(self):
        return SittingLabels(self, [MOST_WORK] * 3, proves=True)


class SittingLabels(Labelling):
    """The phase counts the jobs after the first, up to two."""

    def steps(self, before, after, phase):
        begins, lengths = self.rules.begins, self.rules.lengths
        if after is None:
            return [(lengths[before], 0, phase, 0)]
        if before is None:
            return [(100, lengths[after], 0, 0)]
        return [(begins[after] - begins[before], lengths[after], min(phase + 1, 2), phase == 1)]

    def handicap(self, one, other):
        return 0 if one[0] <= other[0] else math.inf


def singles(seed, size):
    return Chains(Sittings(seed, size), [[job] for job in range(size)])


def everything(chains):
    items = range(chains.rules.size)
    pool = Pool(chains.rules, items)
    assert enumerate_chains(Graph(chains.rules.labelling(), items), pool, Search(chains, Random(1)))
    return pool


def optimum(chains):
    """By SCIP, on all legal chains."""
    chains = chains.clone()
    recombine(chains, everything(chains), Search(chains, Random(1)), 10**6, None)
    return chains.cost


@pytest.mark.parametrize("seed", range(5))
def test_the_master_reaches_the_value_of_the_simplex_method(seed):
    chains = singles(seed, 20)
    pool = everything(chains)
    relaxation = Relaxation(chains, pool, Search(chains, Random(1)))
    for _ in range(60):
        relaxation.settle()
    matrix = [[row in pool.rows(column) for column in range(len(pool))] for row in range(20)]
    exact = linprog(pool.costs, [pool.counts[:, -1] - 1 / 3], [2 / 3], matrix, np.ones(20))
    assert relaxation.master.objective == pytest.approx(exact.fun, rel=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_labels_in_python_give_the_optimum_and_a_bound(seed):
    chains = singles(seed, 16)
    best = optimum(chains)
    found = improve(chains, {"use": "column-generation", "dives": 4}, evaluations=10**6)
    assert found.best.legal and found.best.cost == best
    assert 0.95 * best < found.bound <= best


def test_lns_repeats_on_two_workers_and_keeps_pins():
    def run():
        chains = singles(1, 40)
        chains.pin(chains.chain_of(7))
        return improve(chains, {"use": "lns", "items": [6, 14]}, evaluations=8000, workers=2).best

    one, other = run(), run()
    assert sorted(one) == sorted(other) and [7] in list(one)
    assert one.legal and one.cost < 0.8 * singles(1, 40).cost


def test_lns_takes_any_solver():
    method = {"use": "lns", "items": [8, 8], "solver": {"use": "best-descent", "neighborhoods": ["tails"]}}
    found = improve(singles(2, 30), method | {"patience": 5}, evaluations=10**6).best
    assert found.legal and len(found) < 30


def test_an_exception_in_a_subproblem_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(SittingLabels, "floor", lambda *_: 1 / 0, raising=False)
    with pytest.raises(ZeroDivisionError):
        improve(singles(1, 20), {"use": "lns"}, evaluations=1000, workers=2)


@pytest.mark.parametrize("seed", range(3))
def test_divided_parts_keep_the_cap_together(seed):
    chains = singles(seed, 45)
    groups = Relations(chains).division(3, Random(seed))
    assert sorted(chain for group in groups for chain in group) == sorted(chains.ids)
    descent = {"use": "first-descent", "neighborhoods": ["tails", "relocate"]}
    found = improve(
        chains, {"use": "divide", "items": 10, "algorithm": descent}, evaluations=10**5, workers=3
    )
    assert found.best.legal and len(found.best) < 35


@pytest.mark.parametrize(("size", "changes"), [(10, False), (11, True)])
def test_by_size_chooses_by_the_number_of_items(size, changes):
    idle = {"use": "random-descent", "neighborhoods": ["swap"], "patience": 1}
    method = {"use": "by-size", "items": 10, "small": idle, "large": "column-generation"}
    assert (len(improve(singles(1, size), method, evaluations=10**5).best) < size) == changes

"""Which methods differ: Wilcoxon's signed-rank test on pairs of runs, with Holm's correction."""

import math
from collections.abc import Hashable, Mapping, Sequence
from functools import lru_cache
from itertools import combinations, groupby
from typing import Any, NamedTuple

import numpy as np

MOST_FOR_ALL_PAIRS = 15
MOST_EXACT = 60


class Comparison(NamedTuple):
    """A paired test of two methods.

    `one` has the better signed ranks.
    """

    one: str
    other: str
    wins: int
    ties: int
    losses: int
    p: float
    corrected: float


def compare(costs: Mapping[str, Mapping[Any, float]], scales: Mapping[Any, float] = {}) -> list[Comparison]:
    """Paired tests of all methods against each other.

    `costs` has each method's cost by case, best method first; a difference is divided by its case's scale.

    With many methods only the first meets the others. The data chose it, so all pairs still count.
    """
    methods = list(costs)
    few = len(methods) <= MOST_FOR_ALL_PAIRS
    pairs = combinations(methods, 2) if few else ((methods[0], other) for other in methods[1:])
    tests = []
    for one, other in pairs:
        leads = _leads(costs[one], costs[other], scales)
        p, ahead = signed_rank(leads)
        wins, losses = sum(lead > 0 for lead in leads), sum(lead < 0 for lead in leads)
        if not ahead:
            one, other, wins, losses = other, one, losses, wins
        tests.append(Comparison(one, other, wins, len(leads) - wins - losses, losses, p, p))
    corrected = holm([test.p for test in tests], math.comb(len(methods), 2))
    tests = [test._replace(corrected=p) for test, p in zip(tests, corrected, strict=True)]
    return sorted(tests, key=lambda test: test.p)


def signed_rank(leads: Sequence[float]) -> tuple[float, bool]:
    """The two-sided p, and whether the positive side has at least half of the ranks. Zeros are dropped.

    SciPy is exact under ties only by trying every sign, which is too slow for thousands of tests.
    """
    ranks: list[int] = []  # doubled, so that shared ranks are whole
    positive = 0
    for _, group in groupby(sorted(filter(None, leads), key=abs), key=abs):
        tied = list(group)
        rank = 2 * len(ranks) + len(tied) + 1
        ranks += [rank] * len(tied)
        positive += rank * sum(lead > 0 for lead in tied)
    smaller = min(positive, sum(ranks) - positive)
    if len(ranks) <= MOST_EXACT:
        tail = _tails(tuple(ranks))[smaller]
    else:
        tail = math.erfc((sum(ranks) - 2 * smaller) / math.hypot(*ranks) / math.sqrt(2)) / 2
    return min(1.0, 2 * float(tail)), 2 * positive >= sum(ranks)


def holm(ps: Sequence[float], family: int) -> list[float]:
    """Members of the family that were not tested count as p = 1."""
    corrected, highest = list(ps), 0.0
    for step, index in enumerate(sorted(range(len(ps)), key=ps.__getitem__)):
        corrected[index] = highest = min(1.0, max(highest, (family - step) * ps[index]))
    return corrected


def _leads(one: Mapping[Hashable, float], other: Mapping[Hashable, float], scales: Mapping) -> list[float]:
    return [
        0.0 if math.isclose(cost, other[case], rel_tol=1e-9) else (other[case] - cost) / scales.get(case, 1)
        for case, cost in one.items()
        if case in other
    ]


@lru_cache(maxsize=1024)
def _tails(ranks: tuple[int, ...]) -> np.ndarray:
    """The chance that a random subset of the ranks sums to at most each number."""
    chances = np.zeros(sum(ranks) + 1)
    chances[0] = 1
    for rank in ranks:
        chances[rank:] = chances[rank:] + chances[:-rank]
        chances /= 2
    return chances.cumsum()

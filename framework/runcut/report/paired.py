"""Which methods differ: Wilcoxon's signed-rank test on pairs of runs, with Holm's correction."""

import math
from collections.abc import Hashable, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

MOST_FOR_ALL_PAIRS = 15
_MOST_WITH_TIES = 16
MOST_EXACT = 50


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
        wins = sum(lead > 0 for lead in leads)
        losses = sum(lead < 0 for lead in leads)
        if not ahead:
            one, other, wins, losses = other, one, losses, wins
        tests.append(Comparison(one, other, wins, len(leads) - wins - losses, losses, p, p))
    corrected = holm([test.p for test in tests], math.comb(len(methods), 2))
    tests = [test._replace(corrected=p) for test, p in zip(tests, corrected, strict=True)]
    return sorted(tests, key=lambda test: test.p)


def signed_rank(leads: Sequence[float]) -> tuple[float, bool]:
    """The two-sided p, and whether the positive side has at least half of the ranks. Zeros are dropped."""
    from scipy.stats import permutation_test, rankdata, wilcoxon

    kept = np.array([lead for lead in leads if lead])
    if not len(kept):
        return 1.0, True
    ranks = rankdata(np.abs(kept)) * np.sign(kept)
    has_ties = len(np.unique(np.abs(kept))) < len(kept)
    if has_ties and len(kept) <= _MOST_WITH_TIES:
        # `wilcoxon` would do the same, but ranks each set of signs anew, which takes a second.
        test = permutation_test([ranks], np.sum, permutation_type="samples", n_resamples=np.inf)
    else:
        test = wilcoxon(kept, method="exact" if len(kept) <= MOST_EXACT and not has_ties else "approx")
    return float(test.pvalue), bool(ranks.sum() >= 0)


def holm(ps: Sequence[float], family: int) -> list[float]:
    """Members of the family that were not tested count as p = 1."""
    corrected = list(ps)
    highest = 0.0
    for step, index in enumerate(sorted(range(len(ps)), key=ps.__getitem__)):
        corrected[index] = highest = min(1.0, max(highest, (family - step) * ps[index]))
    return corrected


def _leads(one: Mapping[Hashable, float], other: Mapping[Hashable, float], scales: Mapping) -> list[float]:
    return [
        0.0 if math.isclose(cost, other[case], rel_tol=1e-9) else (other[case] - cost) / scales.get(case, 1)
        for case, cost in one.items()
        if case in other
    ]

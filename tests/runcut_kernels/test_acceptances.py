"""Each criterion against its formula, and the generator that they draw from."""

from collections import Counter
from math import exp

import pytest

from runcut_kernels import Random
from runcut_kernels.acceptances import Better, LateAcceptance, Metropolis, ThresholdAccepting


def test_better_takes_ties_only_if_asked():
    verdicts = [[Better(ties).accept(5, cost, 0, Random()) for cost in (4, 5, 6)] for ties in (False, True)]
    assert verdicts == [[True, False, False], [True, True, False]]


@pytest.mark.parametrize(("progress", "temperature"), [(0, 40), (0.5, 20), (1, 10)])
def test_metropolis_accepts_at_the_boltzmann_rate(progress, temperature):
    rule, random = Metropolis(4, 1), Random(1)
    rule.start(0, 10)
    rate = sum(rule.accept(0, 15, progress, random) for _ in range(10_000)) / 10_000
    assert rate == pytest.approx(exp(-15 / temperature), abs=0.02)


def test_the_threshold_falls_linearly():
    rule = ThresholdAccepting(2, 0)
    rule.start(0, 10)
    assert [rule.accept(0, rise, 0.25, Random()) for rise in (15, 15.1)] == [True, False]


def test_late_acceptance_follows_its_naive_twin():
    rule, random, costs = LateAcceptance(5), Random(1), [50] * 5
    rule.start(50, 1)
    for _ in range(300):
        candidate = costs[-1] + random.below(9) - 3
        expected = candidate <= max(costs[-1], costs[-5])
        assert rule.accept(costs[-1], candidate, 0, random) == expected
        costs.append(candidate if expected else costs[-1])


def test_the_generator_is_even_and_follows_its_seed():
    random = Random(3)
    counts = Counter(tuple(random.shuffled("abc")) for _ in range(6000))
    assert len(counts) == 6
    assert all(900 < count < 1100 for count in counts.values())
    assert Random(1).uniform() == Random(1).uniform() != Random(2).uniform()
    assert Random(1).spawn().uniform() != Random(1).uniform()

"""Orders with precedences and tasks on machines, against brute force."""

import math
import random
from itertools import combinations, permutations

import pytest

import runcut
from runcut_kernels import Machines, Permutation, Random
from runcut_kernels.sequences.machines import CriticalMoves


def shop(seed, size):
    draw = random.Random(seed)
    precedences = [
        pair for pair in combinations(draw.sample(range(size), size), 2) if draw.random() < 1.5 / size
    ]
    return [draw.randint(0, 9) for _ in range(size)], [draw.randrange(3) for _ in range(size)], precedences


def makespan(order, durations, machines, precedences):
    ends = {}
    for task in order:
        waits = [other for other in ends if machines[other] == machines[task] or (other, task) in precedences]
        ends[task] = max((ends[other] for other in waits), default=0) + durations[task]
    return max(ends.values())


def keeps(order, precedences):
    return all(order.index(earlier) < order.index(later) for earlier, later in precedences)


@pytest.mark.parametrize("seed", range(12))
def test_both_representations_find_the_optimum(seed):
    given = shop(seed, 7)
    best = min(makespan(order, *given) for order in permutations(range(7)) if keeps(order, given[2]))

    def cost(order):
        assert keeps(order, given[2])
        return makespan(order, *given)

    assert runcut.improve(Machines(*given), evaluations=20_000).best.cost == best
    assert runcut.improve(Permutation(7, cost, precedences=given[2]), evaluations=6000).best.cost == best


@pytest.mark.parametrize("seed", range(5))
def test_a_price_is_the_change_in_the_end(seed):
    durations, machines, precedences = given = shop(seed, 25)
    tasks = Machines(*given)
    draw = random.Random(seed)
    moves = CriticalMoves()
    assert moves.sample(tasks, Random(seed)) is not None
    for _ in range(300):
        move = draw.choice(
            [pair for pair in permutations(range(25), 2) if machines[pair[0]] == machines[pair[1]]]
        )
        if (end := tasks.cost + moves.price(tasks, move)[0]) < math.inf:
            moves.apply(tasks, move)
            starts = tasks.starts
            assert tasks.cost == end == max(starts + durations)
            assert all(
                starts[earlier] + durations[earlier] <= starts[later] for earlier, later in precedences
            )
            for a, b in combinations(range(25), 2):
                assert (
                    machines[a] != machines[b]
                    or starts[a] + durations[a] <= starts[b]
                    or starts[b] + durations[b] <= starts[a]
                )


def test_a_circle_is_refused():
    with pytest.raises(ValueError, match="circle"):
        Machines([1, 1], [0, 0], [(0, 1), (1, 0)])

"""The race of restarts gives its budget to the best starts."""

import pytest

from runcut.algorithms.race import SuccessiveHalving
from runcut_kernels import Algorithm, Random, Search, Solution


class Number(Solution):
    def __init__(self, value):
        self.value = value

    def evaluate(self):
        return self.value

    def copy(self):
        return Number(self.value)


class Scripted(Algorithm):
    """Spends all that it is given, and notes how much that was and on what."""

    def __init__(self, change):
        self.change, self.runs = change, []

    def run(self, solution, search):
        self.runs.append((solution.value, search.evaluations_left))
        search.spend(search.evaluations_left)
        solution.value = self.change(solution.value)
        solution.rescore()


def raced(start, openings, evaluations):
    values, solution = iter(openings), Number(start)
    opening, later = Scripted(lambda _: next(values)), Scripted(lambda value: value - 1)
    search = Search(solution, Random(1), evaluations=evaluations)
    SuccessiveHalving(opening, later, len(openings), 0.5).run(solution, search)
    assert solution.cost == search.best.cost
    assert search.evaluations == evaluations
    return solution.cost, opening.runs, later.runs


def test_the_better_half_goes_on_with_longer_runs():
    cost, openings, later = raced(100, [40, 10, 30, 20], 800)
    assert openings == [(100, pytest.approx(100, abs=1))] * 4
    assert [value for value, _ in later] == [10, 20, 9]
    assert [budget for _, budget in later] == pytest.approx([100, 100, 200], abs=2)
    assert cost == 8


def test_a_solution_that_no_start_beats_stays():
    assert raced(5, [40, 10, 30], 600)[0] == 5


def test_a_budget_may_be_smaller_than_the_field():
    assert raced(100, [10] * 8, 3)[0] <= 10

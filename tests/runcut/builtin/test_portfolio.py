"""A portfolio's turns, and the helper that works beside them."""

import threading

import pytest

from runcut.algorithms.portfolio import Portfolio
from runcut_kernels import Algorithm, Random, Search, Solution


class Number(Solution):
    def __init__(self, value):
        self.value = value

    def evaluate(self):
        return self.value

    def copy(self):
        return Number(self.value)


class Does(Algorithm):
    def __init__(self, work):
        self.work = work

    def run(self, solution, search):
        self.work(solution, search)


def lower(solution, search, to):
    solution.value = to
    solution.rescore()
    search.offer(solution)


def idle(_, search):
    while search.spend(100):
        pass


def run(portfolio, **budget):
    search = Search(number := Number(1000), Random(1), **budget)
    portfolio.run(number, search)
    assert number.cost == search.best.cost
    return search


def test_the_member_that_gains_gets_most_of_the_budget():
    spent = {"gains": 0, "idles": 0}

    def member(name, rate):
        def work(solution, search):
            spent[name] += (left := search.evaluations_left)
            lower(solution, search, solution.value - rate * left)
            search.spend(left)

        return Does(work)

    run(Portfolio([member("idles", 0), member("gains", 1e-3)]), evaluations=100_000)
    assert spent["gains"] > 4 * spent["idles"] > 0


@pytest.mark.parametrize(
    "budget", [{"seconds": 600, "workers": 2}, {"seconds": 600}, {"evaluations": 10**9, "workers": 2}]
)
def test_an_optimum_that_is_proved_beside_the_turns_ends_the_search(budget):
    threads = []

    def solve(solution, search):
        threads.append(threading.current_thread())
        lower(solution, search, 5)

    search = run(
        Portfolio([Does(idle)], None, [Does(solve), Does(lambda _, search: search.prove(5))]), **budget
    )
    assert (search.best.cost, search.bound) == (5, 5)
    assert (threads != [threading.current_thread()]) == (budget == {"seconds": 600, "workers": 2})


def test_the_turns_have_one_worker_fewer_while_the_helper_works():
    seen, has_begun = [], threading.Event()

    def turn(solution, search):
        seen.append(search.workers)
        has_begun.set()
        if search.workers == 3:
            search.prove(solution.cost)

    run(Portfolio([Does(turn)], None, [Does(lambda *_: has_begun.wait())]), seconds=600, workers=3)
    assert (seen[0], seen[-1]) == (2, 3)


@pytest.mark.parametrize("fails", ["helper", "turn"])
def test_a_failure_on_either_thread_is_raised_and_keeps_what_was_found(fails):
    has_found = threading.Event()

    def helper(solution, search):
        lower(solution, search, 7)
        has_found.set()
        idle(solution, search) if fails == "turn" else 1 / 0

    def turn(*_):
        has_found.wait()
        assert fails != "turn" or 1 / 0

    search = Search(number := Number(1000), Random(1), seconds=600, workers=2)
    with pytest.raises(ZeroDivisionError):
        Portfolio([Does(turn)], None, [Does(helper)]).run(number, search)
    assert search.best.cost == 7
    assert not search.control.interrupted

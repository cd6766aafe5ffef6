"""A search within a search."""

import pytest

from runcut_kernels import Algorithm, Mix, Random, RandomDescent, Search
from tests.runcut_kernels.toys import Tour, TwoOpt


class Spender(Algorithm):
    def __init__(self, fails=False):
        self.fails = fails

    def run(self, tour, search):
        tour.order.sort(key=lambda city: tour.points[city])
        tour.rescore()
        search.offer(tour)
        while search.spend():
            assert not (self.fails and search.evaluations > 5)


@pytest.mark.parametrize(("limits", "spent"), [({"share": 0.25}, 25), ({"evaluations": 7}, 7), ({}, 100)])
def test_what_it_spends_is_counted_and_its_best_is_its_own(limits, spent):
    search = Search(Tour(30), Random(1), evaluations=100)
    inner = search.subsearch(Spender(), Tour(30), **limits)
    assert inner.evaluations == search.evaluations == spent
    assert inner.best.cost < search.best.cost == Tour(30).cost


def test_it_ends_at_its_bound_which_proves_nothing_outside():
    search, goal = Search(Tour(30), Random(1), evaluations=10**6), 0.8 * Tour(30).cost
    inner = search.subsearch(RandomDescent(Mix([TwoOpt()], [1]), 10**6), Tour(30), bound=goal)
    assert inner.best.cost <= goal and search.evaluations < 1000
    assert search.bound == -float("inf")


def test_the_best_is_handed_over_even_if_it_fails():
    search = Search(Tour(30), Random(1), evaluations=100)
    with pytest.raises(AssertionError):
        search.subsearch(
            Spender(fails=True), search.best.clone(), then=lambda inner: search.offer(inner.best)
        )
    assert search.best.cost < Tour(30).cost and search.evaluations == 6

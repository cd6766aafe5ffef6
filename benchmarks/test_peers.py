"""The engine's own share of the time, which shows best under a move as cheap as 2-opt."""

import pytest

import runcut
from benchmarks import flow_shop
from benchmarks.peers.interpreted import length
from benchmarks.peers.searches import PEERS, distances, in_c, in_cython, in_python

CITIES = 200


@pytest.mark.benchmark(group="peers")
@pytest.mark.parametrize("name", PEERS)
def test_peer(timed, name):
    (search, moves), distance = PEERS[name], distances(CITIES)
    tour, claimed = timed(search, distance, moves // 10, 1)
    assert sorted(tour[1:]) == list(range(CITIES))
    assert claimed == pytest.approx(length(distance, tour))


def test_c_and_the_plugins_make_the_same_search():
    tour, _ = in_c(distances(CITIES), 70_000, 2, as_the_engine=True)
    assert [search(distances(CITIES), 70_000, 2)[0] for search in (in_cython, in_python)] == [tour, tour]


@pytest.mark.benchmark(group="flow shop")
@pytest.mark.parametrize("search", [flow_shop.in_alns, flow_shop.in_runcut])
def test_flow_shop(timed, search):
    times = flow_shop.taillard(flow_shop.SEEDS[0])
    assert 3771 <= timed(search, times, 100, 1) <= flow_shop.neh(times).evaluate()


def test_the_three_costs_of_the_flow_shop_make_the_same_search():
    firsts = flow_shop.permutations(flow_shop.taillard(7, 12, 5)).values()
    assert len({tuple(runcut.improve(first, evaluations=3000).best.order) for first in firsts}) == 1

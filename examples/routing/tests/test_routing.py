"""The clients are invented."""

from itertools import combinations, permutations
from pathlib import Path

import pytest

import runcut

FILE = Path(__file__).parents[1] / "village.vrp"
VILLAGE = runcut.load("vrptw", FILE)


def verdict(*routes):
    rows = [{"route": name, "client": client} for name, route in enumerate(routes) for client in route]
    return runcut.check(VILLAGE, solution={"routes": rows})


def test_the_routes_are_the_shortest_of_all():
    splits = [
        (order[:a], order[a:b], order[b:])
        for order in permutations(range(1, 6))
        for a, b in combinations(range(6), 2)
    ]
    least = min(found.cost for routes in splits if (found := verdict(*routes)).legal)
    result = runcut.solve(VILLAGE, evaluations=20_000)
    assert (result.legal, result.cost, result.bound) == (True, pytest.approx(least), None)


def test_the_checker_names_each_broken_rule():
    assert {fault.rule for fault in verdict([5, 4, 3, 2, 1]).violations} == {"capacity", "window"}
    assert {fault.rule for fault in verdict([1], [2], [3], [4]).violations} == {"once", "vehicles"}


def test_a_faulty_line_is_named(tmp_path):
    (tmp_path / "bad.vrp").write_text(FILE.read_text().replace("2 10 40", "2 10"))
    with pytest.raises(runcut.InputError, match="row 11"):
        runcut.load("vrptw", tmp_path / "bad.vrp")

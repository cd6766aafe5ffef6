"""`mdvsp` and `evsp` on invented instances, against brute force through their checkers."""

import math
from functools import cache
from itertools import combinations, product

import pytest

import runcut
from benchmarks import invented


def brute_force(instance, stations=()):
    """Every block is priced by the checker alone."""
    data = instance.data

    def cost(depot, nodes):
        verdict = instance.problem.check(
            data, {"blocks": [{"block": 1, "depot": depot, "node": n} for n in nodes]}
        )
        return verdict.cost if all(fault.rule == "cover" for fault in verdict.violations) else math.inf

    @cache
    def block(trips, depot):
        calls = product([(), *((station,) for station in stations)], repeat=len(trips) + 1)
        trips = [*((trip,) for trip in trips), ()]
        return min(
            cost(depot, [n for pair in zip(own, trips, strict=True) for n in sum(pair, ())]) for own in calls
        )

    @cache
    def rest(trips, buses):
        options = [
            block((trips[0], *more), depot)
            + rest(
                tuple(t for t in trips[1:] if t not in more),
                tuple(n - (d == depot) for d, n in enumerate(buses)),
            )
            for count in range(len(trips))
            for more in combinations(trips[1:], count)
            for depot in range(data.depots)
            if buses[depot]
        ]
        return min(options, default=math.inf) if trips else 0

    return rest(tuple(data.trips), tuple(getattr(data, "buses", [9] * data.depots)))


@pytest.mark.parametrize("seed", range(6))
def test_mdvsp_is_solved_and_proved(tmp_path, seed):
    instance = runcut.load("mdvsp", invented.multi_depot(tmp_path, 8, 2, seed))
    result = runcut.solve(instance, evaluations=20_000)
    assert result.legal
    assert result.cost == result.bound == brute_force(instance)


@pytest.mark.parametrize("seed", range(6))
def test_evsp_is_solved_and_bounded(tmp_path, seed):
    instance = runcut.load("evsp", invented.electric(tmp_path, 6, 2, 1, seed))
    result = runcut.solve(instance, evaluations=20_000)
    assert result.legal
    assert result.cost == pytest.approx(brute_force(instance, [2]))
    assert result.cost - 0.1 < result.bound <= result.cost


def test_times_may_have_fractions(tmp_path):
    """The second trip starts 0.2 before the first ends, within the same minute, so each needs a bus."""
    nodes = ["0 1440 0 0", "100.5 200.7 100.2 1", "200.5 300.5 100 1"]
    (tmp_path / "two.txt").write_text(" ".join(["1 0 2 5 5", *nodes, "0 " * 9, "150 0.8"]))
    result = runcut.solve("evsp", tmp_path / "two.txt", evaluations=1000)
    assert (result.legal, result.cost) == (True, 20_000)


@pytest.mark.parametrize(("problem", "write"), [("mdvsp", invented.multi_depot), ("evsp", invented.electric)])
def test_a_pinned_block_keeps_its_depot(tmp_path, problem, write):
    path = write(tmp_path, 30)
    first = runcut.solve(problem, path, evaluations=1, out=tmp_path / "first")
    depot = 1 - min(int(first.tables["blocks"][0]["depot"]), 1)
    trip = runcut.load(problem, path).data.trips[0]
    (tmp_path / "start").mkdir()
    (tmp_path / "start/blocks.csv").write_text(f"block,depot,node,pinned\nmine,{depot},{trip},1\n")
    result = runcut.solve(problem, path, start=tmp_path / "start", evaluations=20_000)
    assert result.legal
    assert result.bound is None
    assert [(row["depot"], row["node"]) for row in result.tables["blocks"] if row["block"] == "mine"] == [
        (depot, trip)
    ]


@pytest.mark.parametrize(
    ("problem", "text", "message"),
    [
        (
            "mdvsp",
            "1 2\n2\n-1 50 60\n55 -1 7\n65 -1",
            "row 5: ends after 8 of the 9 numbers of the cost matrix",
        ),
        ("mdvsp", "1 2\n2\n-1 50 60\n55 -1 7\n65 7 -1", "form a circle"),
        ("mdvsp", "1 2\n2\n-1 50 60\n55 -1 -7\n65 -1 -1", "row 4: the cost matrix: -7 is not"),
        ("mdvsp", "1 1\n2\n-1 50\n55 -1\n9", "row 5: has 1 more"),
        (
            "evsp",
            "1 0 1 5 5\n0 1440 0 0\n360 300 60 40\n0 9\n9 0\n150 0.8",
            "row 3: node 1 ends before it starts",
        ),
        ("evsp", "1 0 1 5 5\nnone", "row 2: 'none' is not a number"),
    ],
)
def test_a_faulty_file_is_named_with_its_row(tmp_path, problem, text, message):
    (tmp_path / "file.txt").write_text(text)
    with pytest.raises(runcut.InputError, match=message):
        runcut.load(problem, tmp_path / "file.txt")


@pytest.mark.parametrize(
    ("battery", "nodes", "rules"),
    [
        (58, [2], []),
        (57, [2], ["battery"]),
        (52, [1, 2, 1], []),
        (51, [1, 2, 1], ["battery"]),
        (58, [1, 1, 2], ["stations"]),
    ],
)
def test_the_battery_is_judged_on_both_sides_of_empty(tmp_path, battery, nodes, rules):
    path = tmp_path / "file.txt"
    path.write_text(f"1 1 1 5 5\n0 1440 0 0\n0 1440 0 0\n300 360 60 40\n0 5 9\n5 0 6\n9 6 0\n{battery} 0.8\n")
    rows = [{"block": 1, "depot": 0, "node": node} for node in nodes]
    assert [fault.rule for fault in runcut.check("evsp", path, {"blocks": rows}).violations] == rules

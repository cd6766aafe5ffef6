"""The methods against brute force, the checker and the paper's Figure 4."""

from itertools import pairwise, permutations, product
from statistics import mean

import numpy as np
import pytest

import runcut
from runcut_kernels import Random, Search
from runcut_work_lines.lines import Lines
from runcut_work_lines.moves import ExchangeDays
from runcut_work_lines.patterns import fewest_drivers, rotations
from runcut_work_lines.pool import PoolAndCover, without_double_cover
from runcut_work_lines.relink import LineReassignment, first_lines
from runcut_work_lines.roster import Handovers
from runcut_work_lines.staffing import attach, drivers_of, roster_of
from tests.runcut_work_lines.coaches import load, returns, solve

SMALL_GA = {"search.stages.0.stages.0.pool": 300, "search.stages.0.stages.0.cover.evaluations": 300}


def follows(a, b):
    return a.destination == b.origin and b.start + 1440 - a.end >= 660


def least_by_brute_force(trips, days):
    ideal, scores = days * mean(trip.end - trip.start for trip in trips), []
    steps = [order for order in permutations(trips) if all(map(follows, trips, order))]
    for orders in product(steps, repeat=days - 1):
        lines = [[trip] for trip in trips]
        for order, line in product(orders, lines):
            line.append(order[trips.index(line[-1])])
        times = [np.array([trip.end - trip.start for trip in line]) for line in lines]
        if all(0.75 * ideal < own.sum() < 1.25 * ideal for own in times):
            uneven = sum((abs(own - own.mean()) <= own.std() + 1e-9).mean() < 0.7 for own in times)
            scores.append((uneven, sum(abs(ideal - own.sum()) * own.std() / ideal for own in times)))
    return min(scores, default=None)


@pytest.mark.parametrize("seed", range(12))
def test_best_equals_brute_force(tmp_path, seed):
    instance = load(tmp_path, returns(seed, 2), days=4 + seed % 2)
    least, result = least_by_brute_force(instance.data.trips, instance.data.days), solve(instance)
    assert result.legal == (least is not None)
    if least:
        assert (result.metrics["uneven_lines"], result.cost) == pytest.approx(least)


def fewest_moves(lines, count, longest):
    """Over all rosters of so many drivers with no line changes; None if there is none."""
    states = {((-1, 0, ""),) * count: 0}  # each driver's line, days in a row and city
    for trips in zip(*lines, strict=True):
        following = {}
        for (state, moves), crew in product(states.items(), permutations(range(count), len(lines))):
            new = [(-1, 0, city) for _, _, city in state]
            for line, (driver, trip) in enumerate(zip(crew, trips, strict=True)):
                old, run, city = state[driver]
                if old not in (-1, line) or run == longest:
                    break
                moves += city not in ("", trip.origin)
                new[driver] = (line, run + 1, trip.destination)
            else:
                key = tuple(sorted(new))  # drivers are interchangeable
                following[key] = min(moves, following.get(key, moves))
        states = following
    return min(states.values(), default=None)


@pytest.mark.parametrize("seed", range(6))
def test_the_roster_equals_brute_force(tmp_path, seed):
    longest = 4 + seed % 2
    instance = load(tmp_path, returns(seed, 2), days=7, max_days_in_a_row=longest, tolerance=1)
    result = solve(instance, evaluations=200_000)
    lines = [[instance.data.trips[trip] for trip in line] for line in result.search.best.trips]
    assert (result.legal, result.metrics["crews"], result.metrics["line_changes"]) == (True, 5, 0)
    assert fewest_moves(lines, 4, longest) is None
    assert result.metrics["repositionings"] == fewest_moves(lines, 5, longest)


def test_figure_4(tmp_path):
    """Three days of three trips need four drivers under 3x1 patterns, one on each rotation."""
    instance = load(tmp_path, [(480, 300, *way) for way in ("AB", "BC", "CA")], days=3)
    data = instance.data
    lines = Lines(data.line_rules, [[0, 2, 1], [1, 1, 0], [2, 0, 2]])
    available = fewest_drivers(rotations([(3, 1)], data.rules), 3, Search(lines, Random()))
    assert sorted(available.argmin(axis=1)) == [0, 1, 2, 3]
    assert len(np.unique(attach(data, lines.trips, available))) == 4
    result = solve(instance, "ga", set={"search.stages.1.patterns": "[3x1]"})
    assert (result.legal, result.metrics["crews"], result.metrics["surplus_days"]) == (True, 4, 0)


@pytest.mark.parametrize(("pairs", "crews", "surplus"), [(3, 7, False), (4, 10, True)])
@pytest.mark.parametrize("seed", range(3))
def test_ga_covers_once_and_reports_its_surplus(tmp_path, seed, pairs, crews, surplus):
    result = solve(load(tmp_path, returns(seed, pairs), tolerance=0.5), "ga", set=SMALL_GA)
    assert (result.legal, result.metrics["crews"], result.metrics["line_changes"]) == (True, crews, 0)
    assert (result.metrics["surplus_days"] > 0) == surplus == any("surplus" in note for note in result.notes)


@pytest.mark.parametrize("seed", range(3))
def test_the_genetic_algorithm_picks_the_lines_and_beats_greedy_covers(tmp_path, seed):
    instance, groups = load(tmp_path, returns(seed, 4)), "search.stages.0.stages.1.stages.0.cover"
    genetic, greedy = (
        solve(instance, "ga", 300_000, set=SMALL_GA | more) for more in ({}, {groups: "greedy"})
    )
    assert genetic.legal and genetic.metrics["lines_from_covers"] == 8
    assert (genetic.metrics["uneven_lines"], genetic.cost) < (greedy.metrics["uneven_lines"], greedy.cost)


def test_the_possible_lines_are_counted(tmp_path):
    instance = load(tmp_path, returns(2, 3), days=4)
    paths = sum(all(map(follows, line, line[1:])) for line in product(instance.data.trips, repeat=4))
    metrics = solve(instance, "ga", 5000, set=SMALL_GA).metrics
    assert metrics["possible_lines"] == paths >= metrics["pool_lines"] >= metrics["cover_lines"] >= 6


def test_patterns_that_break_the_rules_are_left_out(tmp_path):
    instance = load(tmp_path, returns(1, 3), max_days_in_a_row=3, tolerance=1)
    result = solve(instance, "ga", set=SMALL_GA)
    assert (result.legal, result.metrics["crews"]) == (True, 8)
    assert any("No mix of patterns fits" in note for note in result.notes)


@pytest.mark.parametrize("days", [3, 10])
def test_the_pool_is_distinct_and_legal_and_covers_everything(tmp_path, days):
    data = load(tmp_path, returns(2, 6), days=days).data
    lines = first_lines(data)
    pool = PoolAndCover(data, 500, LineReassignment(2), None, {}).pool(lines.trips, Search(lines, Random()))
    assert len(np.unique(pool, axis=0)) == len(pool) > data.size
    assert all(len(set(trips)) == data.size for trips in pool.T)
    for line in ([data.trips[trip] for trip in row] for row in pool):
        assert all(follows(a, b) for a, b in pairwise(line))
        assert data.low < sum(trip.end - trip.start for trip in line) < data.high


def test_a_cover_that_holds_a_partition_first_keeps_it(tmp_path):
    result = solve(instance := load(tmp_path, returns(2, 6)))
    trips = result.search.best.trips
    kept = without_double_cover(instance.data, np.vstack([trips, first_lines(instance.data).trips]))
    assert sorted(kept.tolist()) == sorted(trips.tolist())


@pytest.mark.parametrize("seed", range(4))
def test_moves_are_priced_as_a_fresh_count_finds(tmp_path, seed):
    data = load(
        tmp_path, returns(seed, 6), empty_runs=bool(seed % 2), max_days_off=1, max_days_in_a_row=5
    ).data
    lines, random = first_lines(data), Random(seed)
    roster = roster_of(data, lines.trips, drivers_of(data, lines))
    for solution, hood in ((lines, ExchangeDays()), (roster, Handovers())):
        made = 0
        for move in filter(None, (hood.sample(solution, random) for _ in range(300))):
            cost, broken = hood.price(solution, move)
            if np.isfinite(cost):
                expected = solution.cost + cost, solution.violation + sum(broken)
                hood.apply(solution, move)
                solution.rescore()
                assert (solution.cost, solution.violation) == pytest.approx(expected)
                made += 1
        assert made > 20


def test_a_result_can_be_checked_and_read_as_a_grid(tmp_path):
    trips = [(480, 300, "Aal", "Bex"), (540, 360, "Bex", "Aal")]
    result = solve(load(tmp_path, trips), out=tmp_path / "out")
    assert runcut.check("work-lines", tmp_path, tmp_path / "out").cost == result.cost
    grid = result.tables["grid"]
    assert [row["day 1"].split(",")[0] for row in grid] == [
        "8:00 Aal > 13:00 Bex (t0)",
        "9:00 Bex > 15:00 Aal (t1)",
        "off",
    ]
    assert sum(row["days worked"] for row in grid) == 20


@pytest.mark.parametrize("method", ["best", "ga"])
@pytest.mark.parametrize("days", [1, 2, 100])
def test_one_round_trip(tmp_path, method, days):
    result = solve(load(tmp_path, [(480, 300, "A", "A")], days=days), method, evaluations=5000)
    assert (result.legal, result.cost) == (True, 0)

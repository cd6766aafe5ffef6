"""Moves against rescoring, and methods and bounds against brute force."""

import itertools
import math

import pytest

import runcut
from runcut_kernels import Random
from runcut_rostering.native.moves import Stretches, Weekends
from runcut_rostering.native.roster import BALANCING, MENDING, RANKED
from tests.runcut_rostering.depots import every_day, random_duties, roster_of, write

CREWS = ["crew,days_off,shifts,balance,days_in_a_row", "A,Mon 4,,-300,0", "B,,1 2,90,5", "C,,,0,0"]


@pytest.mark.parametrize("aim", [RANKED, BALANCING, MENDING])
@pytest.mark.parametrize("named", [{}, {"crews": CREWS}])
@pytest.mark.parametrize("scope", ["week", "horizon"])
def test_prices_equal_the_change_from_scratch(tmp_path, aim, named, scope):
    folder = write(tmp_path, random_duties(aim, (8, 6, 4)), **named)
    instance, random = runcut.load("rostering", folder, rules={"days": 21, "same_shift": scope}), Random(1)
    roster, made = instance.problem.construct(instance.data, random).aiming(aim), 0
    hoods = [Weekends([(1, 3), (5, 7), (6, 7)]), Stretches(0.5)]
    for hood in hoods * 300:
        if (move := hood.sample(roster, random)) is None:
            continue
        (cost, faults), before = hood.price(roster, move), roster.clone()
        if math.isinf(cost):
            grid, (a, b, first, stop) = roster.grid.copy(), move[:4]
            grid[[a, b], first:stop] = grid[[b, a], first:stop]
            before.replace(grid, roster.who)
            assert not before.legal
            continue
        hood.apply(roster, move)
        fresh, made = roster.copy(), made + 1
        assert fresh.cost == roster.cost == pytest.approx(before.cost + cost, abs=1e-5)
        assert fresh.violation == roster.violation == before.violation + sum(faults)
        before.assign(roster)
        assert (before.grid == roster.grid).all()
    assert made > 30


def test_weekends_list_every_pair_once(tmp_path):
    instance = runcut.load("rostering", write(tmp_path, random_duties(1)))
    roster = instance.problem.construct(instance.data, Random(1))
    pairs = itertools.combinations(range(roster.size), 2)
    expected = [(a, b, day) for a, b in pairs for day in (5, 6) if roster.grid[a, day] != roster.grid[b, day]]
    assert sorted(move[:3] for move in Weekends([(5, 6), (6, 7)]).moves(roster)) == expected


def optimum(data):
    """(crews, cost, worst balance), over every way to deal each day's duties."""
    for count in range(2, 8):
        deals = [list(itertools.permutations(range(count), len(duties))) for duties in data.duties]
        found = []
        for choice in itertools.product(deals[0][:1], *deals[1:]):
            lines = {crew: {} for crew in range(count)}
            for day, crews in enumerate(choice):
                for crew, duty in zip(crews, data.duties[day], strict=True):
                    lines[crew][day + 1] = duty
            if (roster := roster_of(data, lines)).legal:
                found.append((count, abs(roster.balances).sum(), abs(roster.balances).max()))
        if found:
            return min(found)
    raise AssertionError("seven crews can take a duty each")


@pytest.mark.parametrize("seed", range(8))
def test_best_finds_the_optimum_of_a_long_weekend(tmp_path, seed):
    folder = write(tmp_path, random_duties(seed, (2, 2, 1)))
    instance = runcut.load(
        "rostering", folder, rules={"extends": "standard", "days": 4, "days_in_a_row": 3}, date="2026-06-19"
    )
    result, (crews, cost, worst) = (
        runcut.solve(instance, evaluations=60_000, workers=1),
        optimum(instance.data),
    )
    assert (result.metrics["crews"], result.cost, result.metrics["worst_balance"]) == (crews, cost, worst)
    assert result.metrics["crews_bound"] <= crews
    assert result.metrics["cost_bound"] <= cost


@pytest.mark.parametrize("method", ["best", "ip-vns"])
@pytest.mark.parametrize("counts", [(6, 4, 3), (3, 7, 2), (4, 0, 0), (0, 2, 3)])
def test_awkward_depots_get_legal_rosters(tmp_path, method, counts):
    folder = write(tmp_path, random_duties(sum(counts), counts))
    result = runcut.solve("rostering", folder, method=method, evaluations=30_000, workers=1)
    assert result.legal
    assert result.metrics["crews"] >= result.metrics["crews_bound"] >= max(counts)
    assert result.cost >= result.metrics["cost_bound"]


def test_a_proved_optimum_ends_the_search(tmp_path):
    folder = write(tmp_path, every_day(*(f"d{number},8:00,16:00,400" for number in range(6))))
    result = runcut.solve(
        "rostering", folder, evaluations=10**9, workers=1, rules="standard", set={"days": 14}
    )
    assert (result.metrics["crews"], result.cost, result.bound) == (7, 0, 0)
    assert result.search.evaluations < 10**6


def test_a_seed_repeats_and_a_start_is_kept(tmp_path):
    first, second = (runcut.solve("rostering", "sample:depot", evaluations=50_000, workers=2) for _ in "ab")
    assert first.tables == second.tables
    first.write(tmp_path)
    again = runcut.solve("rostering", "sample:depot", evaluations=1, start=tmp_path)
    assert (again.metrics["crews"], again.cost) <= (first.metrics["crews"], first.cost)

"""Bounds, reduced-cost fixing and the heuristics on columns, against brute force and the exact LP."""

import math

import numpy as np
import pytest

import runcut
from runcut.algorithms.team import ThreadTeam
from runcut.covering import solve_columns
from runcut.covering.duals import Prices
from runcut.covering.relaxation import Relaxation
from runcut_kernels import Algorithm, Random, Search, Selection
from runcut_kernels.columns.subgradient import raise_bound
from runcut_kernels.lp.dive import Dive
from tests.runcut_kernels.matrices import cheapest, legal_choices, naive_score, random_columns

TURN = {"use": "core", "per_row": 3, "algorithm": {"use": "row-weighting", "patience": 200}}


def budget(columns):
    return Search(Selection(columns), Random(1))


def improved(columns, search, **limits):
    return runcut.improve(Selection(columns), {"search": search}, **limits)


@pytest.mark.parametrize("seed", range(40))
def test_no_legal_choice_is_below_the_bound_or_its_columns_floors(seed):
    columns, dense = random_columns(
        seed, 5, 12, partition=seed % 2, sides=seed % 3, whole=seed % 5, density=0.45
    )
    if columns.uncoverable.size:
        assert improved(columns, "lagrangian-bound").bound is None
        return
    prices, picks = Prices(Selection(columns), budget(columns)), legal_choices(columns, dense)
    costs = picks @ columns.costs + 1e-7
    assert (costs >= prices.bound).all()
    assert (costs >= (picks * prices.floors).max(1)).all()


@pytest.mark.parametrize("seed", range(6))
def test_both_ascents_come_close_to_the_linear_program(seed):
    columns, _ = random_columns(seed, 20, 150, partition=seed % 2, sides=0, density=0.12, whole=False)
    exact, search = Relaxation(columns), budget(columns)
    assert exact.solve(search)
    dive = Dive(Selection(columns), np.zeros(20), 0.5, search)
    dive.solve(2000)
    stepped, _ = raise_bound(columns, np.zeros(20), 1.5 * exact.bound, 2000, search)
    for bound in (dive.bound, stepped):
        assert 0.97 * exact.bound <= bound <= exact.bound + 1e-6


@pytest.mark.parametrize("seed", range(30))
def test_row_weighting_finds_the_cheapest_cover(seed):
    columns, dense = random_columns(seed, 9, 13, partition=False, sides=0, whole=seed % 2, density=0.4)
    best = improved(columns, "row-weighting", evaluations=3000).best
    assert (best.cost if best.legal else math.inf) == pytest.approx(cheapest(columns, dense))
    assert naive_score(columns, dense, best.chosen)[:2] == pytest.approx((best.cost, best.bare_count))


@pytest.mark.parametrize("seed", range(8))
def test_dives_end_legal_and_on_covers_close_to_the_optimum(seed):
    columns, dense = random_columns(seed, 20, 200, partition=seed % 2, sides=0, density=0.12, whole=False)
    outcome = improved(
        columns,
        {"use": "lagrangian-dives", "dives": 40 if seed % 2 else 5, "refinements": 1},
        evaluations=10**6,
    )
    least = solve_columns(columns, budget(columns)).cost
    assert naive_score(columns, dense, outcome.best.chosen) == pytest.approx((outcome.best.cost, 0, 0, 0))
    assert outcome.bound - 1e-6 <= least <= outcome.best.cost + 1e-6
    assert columns.partition or outcome.best.cost <= 1.1 * least


@pytest.mark.parametrize("seed", range(30))
def test_a_proof_on_a_narrow_core_claims_no_more_than_holds_for_all_columns(seed):
    columns, dense = random_columns(seed, 6, 13, partition=seed % 2, sides=seed % 3, density=0.35)
    outcome = improved(columns, {"use": "core", "per_row": 1, "algorithm": "mip"})
    least = cheapest(columns, dense)
    assert least == math.inf if outcome.bound is None else outcome.bound <= least


@pytest.mark.parametrize("workers", [1, 3])
def test_the_specialists_proof_stops_the_whole_team(workers):
    columns, dense = random_columns(3, 9, 13, partition=False, sides=0, density=0.4)
    team = {"use": "team", "algorithm": "greedy", "specialist": "mip"}
    outcome = improved(columns, team, seconds=60, workers=workers)
    assert (outcome.stopped, outcome.bound) == ("finished", cheapest(columns, dense))


def test_a_team_repeats_under_a_count_of_evaluations():
    columns, _ = random_columns(5, 60, 300, partition=False, sides=0, density=0.08, whole=False)
    team = {"use": "team", "algorithm": {"use": "sequence", "stages": [TURN, "lagrangian-dives"]}}
    one, other = (improved(columns, team, evaluations=20_000, workers=2) for _ in range(2))
    assert [point[1:] for point in one.trace] == [point[1:] for point in other.trace]


def test_a_members_exception_ends_the_team():
    class Failing(Algorithm):
        def run(self, solution, search):
            raise KeyError("from a plugin")

    columns, _ = random_columns(1, 5, 12, partition=False)
    with pytest.raises(KeyError, match="from a plugin"):
        runcut.improve(Selection(columns), ThreadTeam(Failing, None, 3), seconds=60, workers=2)

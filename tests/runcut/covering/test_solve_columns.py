"""SCIP on a growing core, against brute force and against one model of all the columns."""

import math
from itertools import product

import numpy as np
import pytest

from runcut.covering import solve_columns
from runcut.covering.relaxation import Relaxation
from runcut.exact import IntegerModel
from runcut_kernels import Random, Search, Selection
from tests.runcut_kernels.matrices import naive_score, random_columns


def budget(columns, **limits):
    return Search(Selection(columns), Random(1), **limits)


def brute_force(columns, dense, among):
    picks = np.array(list(product([0, 1], repeat=len(among))))
    counts = picks @ dense[:, among].T
    legal = (counts == 1 if columns.partition else counts >= 1).all(1)
    legal &= (picks @ columns.weights[:, among].T <= columns.limits).all(1)
    return (picks @ columns.costs[among])[legal].min(initial=math.inf)


@pytest.mark.parametrize("seed", range(40))
def test_small_instances_get_their_optimum_or_are_proved_infeasible(seed):
    columns, dense = random_columns(seed, 5, 13, partition=seed % 2, sides=seed % 3, whole=seed % 5)
    among = np.arange(2, 13) if seed % 7 < 2 else None
    result = solve_columns(columns, budget(columns), among=among)
    least = brute_force(columns, dense, np.arange(13) if among is None else among)
    assert result.proved
    assert (result.cost, result.bound) == pytest.approx((least, least))
    if result.chosen is not None:
        assert naive_score(columns, dense, result.chosen) == pytest.approx((least, 0, 0, 0))


@pytest.mark.parametrize("seed", range(6))
def test_a_core_proves_what_the_whole_model_proves(seed):
    columns, dense = random_columns(seed, 12, 200, partition=seed % 2, whole=seed % 3)
    model = IntegerModel()
    model.add_variables(columns.costs)
    model.add_rows(dense, lower=1, upper=1 if columns.partition else math.inf)
    model.add_rows(columns.weights, upper=columns.limits)
    least = model.solve().objective
    result, relaxation = solve_columns(columns, budget(columns)), Relaxation(columns)
    assert relaxation.solve(budget(columns))
    assert result.proved
    assert result.cost == pytest.approx(math.inf if least is None else least)
    assert relaxation.bound <= result.cost + 1e-6


def test_an_interrupted_solve_returns_its_start_unproved():
    columns, _ = random_columns(1, 10, 60, partition=False, sides=0, whole=False)
    search = budget(columns)
    search.control.interrupted = True
    result = solve_columns(columns, search, start=range(30))
    assert (list(result.chosen), result.proved) == (list(range(30)), False)

"""The declared grid, against brute force."""

import math
import random
from itertools import groupby, pairwise, product

import numpy as np
import pytest

import runcut
from runcut_kernels import Count, Cover, Grid, GridRules, Random, Runs, ShiftGrid, Succession, Weekends
from runcut_kernels.grids.moves import FillDays, SwapDays, TradeDays

PEOPLE, DAYS, VALUES = 2, 7, 3


class Ward:
    def __init__(self, seed):
        draw = random.Random(seed)
        numbers = np.random.default_rng(seed)
        self.runs = [draw.randint(1, 2), draw.randint(1, 3)], [draw.randint(2, 4), draw.randint(3, 9)]
        self.rest = draw.randint(1, 2)
        self.hours = draw.randint(0, 20), [draw.randint(26, 40), 45]
        self.weekends = [draw.randint(0, 1), 1]
        self.late = [draw.randint(0, 3), 2]
        self.prices = numbers.integers(0, 4, (PEOPLE, DAYS, VALUES))
        self.allowed = (numbers.random((PEOPLE, DAYS, VALUES)) > 0.1) | (np.arange(VALUES) == 0)
        self.needs = numbers.integers(0, 2, (DAYS, VALUES)) * (np.arange(VALUES) > 0)
        self.over = [0, 1, 2]
        rules = [
            Runs([1, 2], *self.runs),
            Runs([0], least=self.rest),
            Succession([2], never=[1]),
            Count([1, 2], *self.hours, weights=[6, 9]),
            Count([2], most=self.late),
            Weekends([1, 2], most=self.weekends, saturday=1),
        ]
        cover = Cover(self.needs, 10, self.over)
        self.rules = GridRules(
            PEOPLE, DAYS, VALUES, rules, cover=cover, prices=self.prices, allowed=self.allowed
        )

    def is_legal(self, person, row):
        runs = [(works, len(list(days))) for works, days in groupby(row, bool)]
        return (
            all(self.allowed[person, day, value] for day, value in enumerate(row))
            and all(length <= self.runs[1][person] for works, length in runs if works)
            and all(length >= (self.runs[0][person] if works else self.rest) for works, length in runs[1:-1])
            and (2, 1) not in pairwise(row)
            and self.hours[0] <= sum([0, 6, 9][value] for value in row) <= self.hours[1][person]
            and list(row).count(2) <= self.late[person]
            and any(row[1:3]) <= self.weekends[person]
        )

    def costs(self, firsts, seconds):
        one, other = (np.eye(VALUES)[np.array(rows)] for rows in (firsts, seconds))
        miss = one[:, None] + other - self.needs
        cover = np.maximum(-10 * miss, self.over * miss).sum(axis=(2, 3))
        return (
            cover
            + (one * self.prices[0]).sum(axis=(1, 2))[:, None]
            + (other * self.prices[1]).sum(axis=(1, 2))
        )

    def optimum(self):
        legal = [
            [row for row in product(range(VALUES), repeat=DAYS) if self.is_legal(person, row)]
            for person in range(PEOPLE)
        ]
        return self.costs(*legal).min() if all(legal) else math.inf


@pytest.mark.parametrize("seed", range(15))
def test_best_finds_the_optimum_above_its_bound(seed):
    ward = Ward(seed)
    found = runcut.improve(ShiftGrid(ward.rules), evaluations=100_000, workers=1)
    assert found.best.legal == (ward.optimum() < math.inf)
    if found.best.legal:
        assert 0.7 * ward.optimum() < found.bound <= found.best.cost == ward.optimum()


@pytest.mark.parametrize("seed", range(5))
def test_a_walk_keeps_the_naive_score(seed):
    ward = Ward(seed)
    grid = ShiftGrid(ward.rules)
    draw = Random(seed)
    for moves in [TradeDays(), FillDays(), SwapDays()] * 200:
        move = moves.sample(grid, draw)
        if move is None or (price := moves.price(grid, move))[0] == math.inf:
            continue
        expected = grid.cost + price[0], grid.violation + sum(price[1])
        moves.apply(grid, move)
        rows = grid.cells.tolist()
        assert (
            (grid.cost, grid.violation)
            == expected
            == (ward.costs(rows[:1], rows[1:]), ShiftGrid(ward.rules, rows).violation)
        )
        assert grid.legal == all(map(ward.is_legal, range(PEOPLE), rows))
    assert grid.cells.any()


@pytest.mark.parametrize("seed", range(10))
def test_no_single_row_improves_on_re_solved_rows(seed):
    ward = Ward(seed)
    grid = runcut.improve(
        ShiftGrid(ward.rules), {"use": "re-solve-rows", "width": 500}, evaluations=10**6
    ).best
    others = [row for row in product(range(VALUES), repeat=DAYS) if ward.is_legal(0, row)]
    assert grid.cost == ward.costs(others or grid.cells[:1], grid.cells[1:]).min()


def test_wrong_input_is_refused():
    for make in (
        lambda: Grid(3, 4),
        lambda: GridRules(2, 3, 2, [Runs([5])]),
        lambda: GridRules(2, 3, 2, [Count([1], most=[1, 2, 3])]),
        lambda: GridRules(2, 3, 2, allowed=False),
        lambda: ShiftGrid(GridRules(2, 3, 2), [[0, 0, 2], [0, 0, 0]]),
        lambda: ShiftGrid(GridRules(2, 3, 2)).give(2, [0, 0, 0]),
    ):
        with pytest.raises((TypeError, ValueError, IndexError)):
            make()

"""The kernel, the bounds and both models against the checker and brute force, on invented weeks."""

import itertools
import random

import numpy as np
import pytest

import runcut
from runcut.exact import Status
from runcut.tables import Record
from runcut_kernels import Random
from runcut_task_roster.bounds import daily_needs, fewest_drivers, least_cost
from runcut_task_roster.checker import check_roster
from runcut_task_roster.instance import History, Instance, Task
from runcut_task_roster.model import Model, candidates
from runcut_task_roster.packing import packed_needs
from runcut_task_roster.roster import Exchange, Roster
from runcut_task_roster.rules import Rules
from runcut_task_roster.start import first_owners
from runcut_transit import Trip


def invented(seed, size=None, listed=True):
    """Six tasks in all, bunched around Sunday so that every rule binds in some case."""
    draw = random.Random(seed)
    weeks, week = draw.choice([1, 1, 2]), [[] for _ in range(7)]
    for number in range(size or 6 // weeks):
        start = draw.randrange(0, 1500, 100)
        end, name = start + draw.choice([0, 100, 200, 300, 400]), f"t{number}"
        trip = Trip(name, "", start, end, "A", "A")
        week[draw.choice([0, 0, 1, 5, 6, 6])].append(
            Task(name, start, end, (trip,), draw.choice(["", "x", "x"]))
        )
    rules = Rules(
        weeks=weeks,
        normal_day=draw.choice([300, 440]),
        min_day=draw.choice([0, 0, 0, 150]),
        normal_week=draw.choice([400, 700]),
        weekly_overtime=draw.choice([100, 720]),
        weekly_unused=draw.choice([None, None, 400]),
        rest=draw.choice([660, 1400]),
        days_in_a_row=draw.choice([1, 2, 6]),
        sundays_in_a_row=draw.choice([1, 3]),
        one_run=draw.random() < 0.4,
    )
    past = [History(), History(1400, 1, 0), History(None, 0, 1), History(900, 7, 3)]
    return Instance(week, {name: draw.choice(past) for name in "abc"} if listed else None, rules)


def judged(data, owners):
    rows = [
        Record({"crew": data.name(owner), "day": str(day + 1), "trip": task.name})
        for owner, day, task in zip(owners, data.day, data.tasks, strict=True)
    ]
    return check_roster(data, rows)


@pytest.mark.parametrize("seed", range(16))
def test_models_bounds_and_kernel_agree_with_brute_force(seed):
    data, legal = invented(seed), {}
    groups, roster = candidates(data, 3, []), Roster(data, first_owners(data))
    needs = packed_needs(data)
    model = Model(data, groups, needs)
    for owners in itertools.product(range(3), repeat=6):
        verdict = judged(data, owners)
        roster.give(owners)
        assert (roster.legal, roster.cost) == (verdict.legal, verdict.cost)
        if verdict.legal:
            legal[owners] = verdict.metrics["drivers"], verdict.metrics["unused_minutes"], verdict.cost
    first = model.integer.solve()
    if not legal:
        assert first.status is Status.INFEASIBLE
        return
    drivers, unused, cost = min(legal.values())
    assert first.objective == drivers >= fewest_drivers(data, needs)
    assert tuple(model.owners(first.values)) in legal
    assert least_cost(data, drivers) <= cost
    second = Model(data, groups, needs, drivers)
    result = second.integer.solve()
    assert result.objective == unused
    assert legal[tuple(second.owners(result.values))][2] == cost
    for owners in list(legal)[:: len(legal) // 3 + 1]:
        assert Model(data, candidates(data, 3, sorted(set(owners))), needs).warm_start(np.array(owners))


@pytest.mark.parametrize("seed", range(12))
def test_moves_are_priced_as_they_turn_out(seed):
    data, generator, exchange = invented(seed, size=20), Random(seed), Exchange()
    roster, applied = Roster(data, np.arange(len(data.tasks)) % 3), 0
    for _ in range(150):
        move, before = exchange.sample(roster, generator), roster.evaluate()
        cost, broken = exchange.price(roster, move)
        if cost < np.inf:
            exchange.apply(roster, move)
            kept = roster.cost, roster.violations
            assert kept == roster.evaluate() == (before[0] + cost, tuple(np.add(before[1], broken)))
            applied += 1
    assert applied > 30


@pytest.mark.parametrize("seed", range(20))
def test_the_first_roster_breaks_no_upper_limit_when_drivers_are_unlimited(seed):
    data = invented(seed, size=30, listed=False)
    broken = {violation.rule for violation in judged(data, first_owners(data)).violations}
    assert broken <= {"min_day", "weekly_unused"}


def test_packing_sees_that_long_tasks_leave_no_room_for_short_ones():
    lengths = [400, 400, 180, 180]
    tasks = [Task(str(at), 400 * at, 400 * at + length, ()) for at, length in enumerate(lengths)]
    tasks += [Task("4", 1600, 1780, ()), Task("5", 1800, 1980, ())]
    data = Instance([tasks, *[[]] * 6], None, Rules())
    assert (daily_needs(data)[0], packed_needs(data)[0]) == (3, 4)


def test_annealing_improves_the_sample_and_repeats():
    sample = runcut.load("task-roster", "sample:tasks")
    first = runcut.solve(sample, method="anneal", evaluations=0)
    one, other = (runcut.solve(sample, method="anneal", evaluations=200_000) for _ in range(2))
    assert one.legal
    assert one.bound <= one.cost < first.cost
    assert one.tables == other.tables

"""Every neighbourhood of a schedule against the checker, which shares no code with it."""

import math
from functools import partial

import pytest

from runcut_kernels import Chains, Random
from runcut_kernels.chains.moves import Relocate, Segments, Swap, Tails
from runcut_vehicle_crew.blocks.greedy import cheapest_blocks
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.checker import CheckedDay, Rulebook
from runcut_vehicle_crew.model.instance import Instance
from runcut_vehicle_crew.papers.propagated import Propagated
from runcut_vehicle_crew.schedule.export import stored_day
from runcut_vehicle_crew.schedule.finishing import finished
from runcut_vehicle_crew.schedule.moves import BusesFollow, BusMoves, DutyMoves, SpareChanges
from runcut_vehicle_crew.schedule.start import first_operation
from tests.runcut_vehicle_crew.towns import RULE_SETS, check_vehicles, named_rules, random_timetable, rows

EXCHANGES = [Relocate, Swap, Tails, Segments]
CARRIERS = {
    "duty-moves": DutyMoves,
    "buses-follow": BusesFollow,
    "crews-keep": BusMoves,
    "crews-follow": partial(BusMoves, follow=True),
    "spare-changes": SpareChanges,
    "propagated": Propagated,
}


def town(seed, rule_set="standard", trips=20, **changes):
    return Instance(
        random_timetable(seed, trips, rules=named_rules(rule_set)), named_rules(rule_set, **changes)
    )


def verdict_on(schedule):
    instance = schedule.instance
    return CheckedDay(
        Rulebook(instance.timetable, instance.rules, "vehicle-crew"), stored_day(schedule)
    ).verdict()


def state(schedule):
    return sorted(schedule.blocks), sorted(schedule.duties)


def draws(neighborhoods, solution, random, count):
    for turn in range(count):
        neighborhood = neighborhoods[turn % len(neighborhoods)]
        if (move := neighborhood.sample(solution, random)) is not None:
            yield neighborhood, move


@pytest.mark.parametrize("rule_set", [*RULE_SETS, "standard"])
@pytest.mark.parametrize("carrier", CARRIERS)
def test_a_price_is_the_change_in_the_checkers_cost(carrier, rule_set):
    compared = 0
    for seed in range(5):
        changes = {"vehicle_weight": 1.5, "relief": (3, 8), "report_at_depot": True} if seed % 3 == 0 else {}
        instance, random = town(seed, rule_set, **changes), Random(seed)
        schedule = first_operation(instance, instance.given_blocks())
        neighborhoods = [CARRIERS[carrier](kind(near)) for near in (True, seed % 2) for kind in EXCHANGES]
        cost = schedule.cost
        for neighborhood, move in draws(neighborhoods, schedule, random, 40):
            broken, (rise, more_broken) = schedule.violations, neighborhood.price(schedule, move)
            if rise == math.inf:
                continue
            neighborhood.price(
                schedule, neighborhood.sample(schedule, random) or move
            )  # pricing must leave no trace
            neighborhood.apply(schedule, move)
            verdict = verdict_on(schedule)
            assert schedule.cost == pytest.approx(cost + rise)
            assert verdict.cost == pytest.approx(schedule.cost) or not verdict.legal
            assert schedule.violations == tuple(map(sum, zip(broken, more_broken, strict=True)))
            assert schedule.legal == verdict.legal
            cost = schedule.cost
            compared += 1
    assert compared > 5


@pytest.mark.parametrize("rule_set", RULE_SETS)
def test_blocks_alone_cost_what_the_checker_says(rule_set):
    for seed in range(6):
        instance = town(seed, rule_set, min_layover=seed % 3, split_block_share=0.2)
        rules = BlockRules(instance)
        blocks = Chains(rules, cheapest_blocks(rules))
        assert blocks.legal
        for neighborhood, move in draws([kind(seed % 2) for kind in EXCHANGES], blocks, Random(seed), 16):
            expected = blocks.cost + neighborhood.price(blocks, move)[0]
            neighborhood.apply(blocks, move)
            tables = {"blocks": rows(instance.timetable, "block", blocks)}
            verdict = check_vehicles(instance.timetable, instance.rules, tables)
            assert verdict.legal == blocks.legal
            assert verdict.cost == pytest.approx(expected) or not verdict.legal


def test_an_assigned_schedule_has_the_others_tasks():
    instance, random = town(1, "bh-integrated", trips=40), Random(1)
    one = first_operation(instance, instance.given_blocks())
    other = one.clone()
    neighborhoods = [carrier(kind()) for carrier in CARRIERS.values() for kind in EXCHANGES]
    for _ in range(10):
        for schedule in (one, other):
            for neighborhood, move in draws(neighborhoods, schedule, random, 40):
                neighborhood.apply(schedule, move)
        one.assign(other)
        assert state(one) == state(other)
        assert one.evaluate()[0] == pytest.approx(other.cost)
        assert stored_day(one) == stored_day(other)


def test_no_move_changes_what_is_pinned():
    instance = town(2, "bh-integrated", trips=40)
    schedule = first_operation(instance, instance.given_blocks())
    block, duty = schedule.blocks.ids[0], schedule.duties.ids[-1]
    schedule.blocks.pin(block)
    schedule.duties.pin(duty)
    before, trips = state(schedule), (schedule.blocks[block], schedule.duties[duty])
    neighborhoods = [carrier(kind()) for carrier in CARRIERS.values() for kind in EXCHANGES]
    for neighborhood, move in draws(neighborhoods, schedule, Random(2), 1000):
        neighborhood.apply(schedule, move)
    assert state(schedule) != before
    assert trips[0] in list(schedule.blocks) and trips[1] in list(schedule.duties)
    assert schedule.cost == pytest.approx(schedule.copy().evaluate()[0])


def test_the_ceiling_refuses_by_bus_cost_alone():
    instance, refusals = town(3), set()
    schedule = first_operation(instance, instance.given_blocks())
    capped, buses = Propagated(Relocate(False), 1.2), Propagated(Relocate(False), buses_only=True)
    for move in capped.moves(schedule):
        cost, broken = buses.price(schedule, move)
        if cost == math.inf:
            continue
        assert (cost, broken) == Relocate(False).price(schedule.blocks, move[:6])
        rise = cost + sum(map(math.prod, zip(broken, schedule.penalties, strict=False)))
        refused = capped.price(schedule, move)[0] == math.inf
        assert refused == (rise > 0.2 * schedule.blocks.cost)
        refusals.add(refused)
    assert refusals == {True, False}


def test_new_blocks_keep_the_duties_of_unchanged_tasks():
    instance = town(4, "bh-integrated", trips=40)
    schedule = first_operation(instance, instance.given_blocks())
    before = state(schedule)
    assert schedule.replace_blocks(instance.given_blocks())
    assert state(schedule) == before
    assert schedule.replace_blocks(cheapest_blocks(BlockRules(instance)))
    assert schedule.cost == pytest.approx(schedule.copy().evaluate()[0])

    schedule.duties.pin(schedule.duties.ids[0])
    before = state(schedule)
    assert not schedule.replace_blocks([[trip] for trip in range(40)])
    assert state(schedule) == before


def test_free_buses_are_joined_at_no_cost():
    instance = town(5, "bh-integrated", split_block_share=None)
    schedule = first_operation(instance, [[trip] for trip in range(20)])
    cost = schedule.cost
    schedule = finished(schedule)
    assert len(schedule.blocks) < 20
    assert verdict_on(schedule).cost <= cost + 1e-6


@pytest.mark.parametrize("crews_follow", [False, True])
def test_python_prices_and_changes_two_blocks(crews_follow):
    instance = town(3, trips=40)
    schedule = first_operation(instance, instance.given_blocks())
    made = 0
    for move in list(Tails().moves(schedule.blocks))[:60]:
        trial = schedule.clone()
        ids = [move[0], move[3]]
        one, other = (trial.blocks[block] for block in ids)
        new = [sorted(one[: move[1]] + other[move[4] :]), sorted(other[: move[4]] + one[move[1] :])]
        rise = trial.price_blocks(ids, new, crews_follow)[0]
        assert trial.change_blocks(ids, new, crews_follow) == (rise < math.inf)
        if rise < math.inf:
            made += 1
            assert trial.copy().evaluate()[0] == pytest.approx(schedule.cost + rise)
            assert all(block in list(trial.blocks) for block in new if block)
    assert made > 10
    with pytest.raises(ValueError, match="exactly the trips"):
        schedule.price_blocks(schedule.blocks.ids[:1], [[0]])

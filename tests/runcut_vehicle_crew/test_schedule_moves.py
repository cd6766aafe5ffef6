"""Every neighbourhood of a schedule against the checker, which shares no code with it."""

import math
from functools import partial

import pytest

from runcut_kernels import Chains, Random
from runcut_kernels.chains.moves import Relocate, Segments, Swap, Tails
from runcut_vehicle_crew.blocks.greedy import cheapest_blocks
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.checker import check_vehicle_crew, check_vehicles
from runcut_vehicle_crew.instance import Instance
from runcut_vehicle_crew.schedule.fleet import join_blocks
from runcut_vehicle_crew.schedule.moves import BusesFollow, BusMoves, DutyMoves, SpareChanges
from runcut_vehicle_crew.schedule.propagated import Propagated
from runcut_vehicle_crew.schedule.solution import Schedule
from tests.runcut_vehicle_crew.towns import RULE_SETS, named_rules, random_timetable, rows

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
    return Instance(random_timetable(seed, trips), named_rules(rule_set, **changes))


def verdict_on(schedule):
    timetable = schedule.instance.timetable
    tables = {
        "blocks": rows(timetable, "block", schedule.blocks),
        "duties": rows(timetable, "duty", schedule.duty_trips),
    }
    return check_vehicle_crew(timetable, schedule.instance.rules, tables)


def state(schedule):
    return sorted(schedule.blocks), sorted(schedule.duty_trips)


def draws(hoods, solution, random, count):
    for turn in range(count):
        hood = hoods[turn % len(hoods)]
        if (move := hood.sample(solution, random)) is not None:
            yield hood, move


@pytest.mark.parametrize("rule_set", RULE_SETS)
@pytest.mark.parametrize("carrier", CARRIERS)
def test_a_price_is_the_change_in_the_checkers_cost(carrier, rule_set):
    legalities = set()
    for seed in range(5):
        changes = {"vehicle_weight": 1.5, "relief": (3, 8), "report_at_depot": True} if seed % 3 == 0 else {}
        instance, random = town(seed, rule_set, **changes), Random(seed)
        schedule = Schedule(instance, instance.given_blocks())
        hoods = [CARRIERS[carrier](kind(near)) for near in (True, seed % 2) for kind in EXCHANGES]
        cost = verdict_on(schedule).cost
        for hood, move in draws(hoods, schedule, random, 24):
            broken, (rise, more_broken) = schedule.violations, hood.price(schedule, move)
            hood.price(schedule, hood.sample(schedule, random) or move)  # pricing must leave no trace
            hood.apply(schedule, move)
            verdict = verdict_on(schedule)
            assert verdict.cost == pytest.approx(cost + rise) == schedule.cost
            assert schedule.violations == tuple(map(sum, zip(broken, more_broken, strict=True)))
            assert schedule.legal == verdict.legal
            assert not {"cover", "relief"} & {violation.rule for violation in verdict.violations}
            cost = verdict.cost
            legalities.add(verdict.legal)
    assert legalities == {True, False}


@pytest.mark.parametrize("rule_set", RULE_SETS)
def test_blocks_alone_cost_what_the_checker_says(rule_set):
    for seed in range(6):
        instance = town(seed, rule_set, min_layover=seed % 3, split_block_share=0.2)
        rules = BlockRules(instance)
        blocks = Chains(rules, cheapest_blocks(rules))
        assert blocks.legal
        for hood, move in draws([kind(seed % 2) for kind in EXCHANGES], blocks, Random(seed), 16):
            expected = blocks.cost + hood.price(blocks, move)[0]
            hood.apply(blocks, move)
            tables = {"blocks": rows(instance.timetable, "block", blocks)}
            verdict = check_vehicles(instance.timetable, instance.rules, tables)
            assert (verdict.cost, verdict.legal) == (pytest.approx(expected), blocks.legal)


def test_an_assigned_schedule_has_the_others_tasks():
    instance, random = town(1, "bh-integrated", trips=40), Random(1)
    one = Schedule(instance, instance.given_blocks())
    other = one.clone()
    hoods = [carrier(kind()) for carrier in CARRIERS.values() for kind in EXCHANGES]
    for _ in range(10):
        for schedule in (one, other):
            for hood, move in draws(hoods, schedule, random, 24):
                hood.apply(schedule, move)
        one.assign(other)
        assert state(one) == state(other)
        assert one.evaluate()[0] == pytest.approx(verdict_on(other).cost)


def test_no_move_changes_what_is_pinned():
    instance = town(2, "bh-integrated", trips=40)
    schedule = Schedule(instance, instance.given_blocks())
    block, duty = schedule.blocks.ids[0], schedule.duties.ids[-1]
    schedule.blocks.pin(block)
    schedule.duties.pin(duty)
    before, trips = state(schedule), (schedule.blocks[block], schedule.duty_trips[-1])
    hoods = [carrier(kind()) for carrier in CARRIERS.values() for kind in EXCHANGES]
    for hood, move in draws(hoods, schedule, Random(2), 1000):
        hood.apply(schedule, move)
    assert state(schedule) != before
    assert trips[0] in list(schedule.blocks) and trips[1] in schedule.duty_trips
    assert schedule.cost == pytest.approx(verdict_on(schedule).cost)


def test_the_ceiling_refuses_by_bus_cost_alone():
    instance, refusals = town(3), set()
    schedule = Schedule(instance, instance.given_blocks())
    capped, buses = Propagated(Relocate(False), 1.2), Propagated(Relocate(False), buses_only=True)
    for move in capped.moves(schedule):
        cost, broken = buses.price(schedule, move)
        assert (cost, broken) == Relocate(False).price(schedule.blocks, move)
        rise = cost + sum(map(math.prod, zip(broken, schedule.penalties, strict=False)))
        refused = capped.price(schedule, move)[0] == math.inf
        assert refused == (rise > 0.2 * schedule.blocks.cost)
        refusals.add(refused)
    assert refusals == {True, False}


def test_new_blocks_keep_the_duties_of_unchanged_tasks():
    instance = town(4, "bh-integrated", trips=40)
    schedule = Schedule(instance, instance.given_blocks())
    before = state(schedule)
    assert schedule.replace_blocks(instance.given_blocks())
    assert state(schedule) == before
    assert schedule.replace_blocks(cheapest_blocks(BlockRules(instance)))
    assert schedule.cost == pytest.approx(verdict_on(schedule).cost)

    schedule.duties.pin(schedule.duties.ids[0])
    before = state(schedule)
    assert not schedule.replace_blocks([[trip] for trip in range(40)])
    assert state(schedule) == before


def test_free_buses_are_joined_at_no_cost():
    instance = town(5, "bh-integrated", split_block_share=None)
    schedule = Schedule(instance, [[trip] for trip in range(20)])
    cost = schedule.cost
    join_blocks(schedule)
    assert len(schedule.blocks) < 20
    assert verdict_on(schedule).cost == pytest.approx(cost)

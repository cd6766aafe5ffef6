"""Exact blocks against a model that lists every link, each priced by the checker."""

from itertools import combinations, count, pairwise
from random import Random

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import coo_array

from runcut_kernels import Chains
from runcut_transit import Trip
from runcut_vehicle_crew.blocks.flow import exact_blocks
from runcut_vehicle_crew.blocks.flow.graph import Graph
from runcut_vehicle_crew.blocks.flow.links import Links
from runcut_vehicle_crew.blocks.flow.remainder import search_remainder
from runcut_vehicle_crew.blocks.rules import BlockRules
from runcut_vehicle_crew.checker import CheckedBus, Rulebook
from runcut_vehicle_crew.edits.layout import lay_out, trip_move
from runcut_vehicle_crew.model.instance import Instance
from tests.runcut_vehicle_crew.towns import (
    RULE_SETS,
    check_vehicles,
    make_timetable,
    named_rules,
    random_timetable,
    rows,
)
from tests.seeds import seeds


def town(seed, trips, name, **changes):
    rules = named_rules(name, **changes)
    return Instance(random_timetable(seed, trips, rules=rules), rules)


def runs_alone(instance, block):
    others = [[trip] for trip in range(len(instance.start)) if trip not in block]
    return (
        Chains(BlockRules(instance), [block, *others]).violations
        <= Chains(BlockRules(instance), [[trip] for trip in range(len(instance.start))]).violations
    )


def varied_town(seed, name):
    random = Random(seed)
    return town(
        seed,
        random.randint(2, 30),
        name,
        split_block_share=random.choice([None, 0, 0.2, 0.4]),
        vehicle=random.choice([0, 4, 50, 1000]),
        block_route_change=random.choice([0, 5, 70]),
        min_layover=random.choice([0, 3]),
        max_layover=random.choice([10, 40, 119]),
        depot_stay=random.choice([0, 30, 120]),
    )


def all_links(instance):
    """The cost of a bus for each trip, and for each legal link its change to that and its depot stays."""
    rulebook = Rulebook(instance.timetable, instance.rules, "vehicles")
    trips = [trip_move(rulebook, trip) for trip in rulebook.trips]

    def bus(numbers):
        return CheckedBus(
            rulebook, "", lay_out(rulebook, [trips[at] for at in numbers], instance.kinds[0], {})
        )

    alone = [sum(bus([trip]).costs.values()) for trip in range(len(trips))]
    both = {pair: bus(pair) for pair in combinations(range(len(trips)), 2)}
    return sum(alone), {
        (a, b): (sum(block.costs.values()) - alone[a] - alone[b], block.figures["depot_stays"])
        for (a, b), block in both.items()
        if not block.violations
    }


def optimum(instance, fixed=(), frozen=(), preferred=None):
    apart, links = all_links(instance)
    if not links:
        return apart
    size, kept = len(instance.start), {*fixed, *(pair for block in frozen for pair in pairwise(block))}
    closed = {trip for block in frozen for trip in block}
    first, second = np.array(list(links)).T
    ends = np.concatenate([first, size + second]), np.tile(np.arange(len(links)), 2)
    most = size if instance.depot_stay_cap is None else instance.depot_stay_cap
    result = milp(
        [cost - (preferred or {}).get(pair, 0) for pair, (cost, _) in links.items()],
        integrality=1,
        bounds=([pair in kept for pair in links], [pair in kept or not closed & {*pair} for pair in links]),
        constraints=[
            LinearConstraint(coo_array((np.ones(2 * len(links)), ends)), ub=1),
            LinearConstraint([[stays for _, stays in links.values()]], ub=most),
        ],
        options={"mip_rel_gap": 0},
    )
    return apart + result.fun if result.success else None


def legal_cost(instance, blocks):
    timetable = instance.timetable
    verdict = check_vehicles(timetable, instance.rules, {"blocks": rows(timetable, "block", blocks)})
    assert not verdict.violations
    return verdict.cost


def assert_optimal(instance):
    blocks, bound = exact_blocks(instance)
    best = optimum(instance)
    assert legal_cost(instance, blocks) == pytest.approx(best)
    assert bound == pytest.approx(best)
    assert bound <= best + 1e-7
    return blocks


@pytest.mark.parametrize("name", RULE_SETS)
def test_blocks_are_optimal_under_the_named_rules(name):
    for seed in seeds(6):
        assert_optimal(town(seed, 1 + 4 * seed, name))


@pytest.mark.parametrize("name", [*RULE_SETS[:2], "standard"])
def test_blocks_are_optimal_and_joined_under_varied_rules(name):
    for seed in seeds(24):
        instance = varied_town(seed, name)
        blocks = assert_optimal(instance)
        links = all_links(instance)[1]
        full = instance.depot_stay_cap == sum(links[pair][1] for block in blocks for pair in pairwise(block))
        for pair in {(one[-1], other[0]) for one in blocks for other in blocks} & links.keys():
            cost, stays = links[pair]
            assert cost > 1e-9 or (stays and full)


@pytest.mark.parametrize("price", [0, 15, 400])
def test_the_integer_model_closes_the_gap_that_any_price_leaves(price):
    for seed in range(5):
        instance = town(seed, 20, "standard", split_block_share=0.2, max_layover=10, depot_stay=20)
        graph, best = Graph(Links(instance)), optimum(instance)
        scale, cap = graph.links.scale, instance.depot_stay_cap
        assert graph.solve(int(price * scale), lambda: False)
        found, bound = search_remainder(graph, cap, int((best + 30) * scale), lambda: False)
        assert graph.links.total(found) == bound == best * scale
        assert len(graph.links.stays(found)) <= cap


@pytest.mark.parametrize("name", [*RULE_SETS[:2], "standard"])
def test_fixed_links_and_frozen_blocks_are_kept_and_bonuses_counted(name):
    for seed in seeds(20):
        instance, random = varied_town(seed, name), Random(seed)
        given = [block for block in instance.given_blocks() if runs_alone(instance, block)]
        frozen = given[: seed % 2]
        fixed = [pair for block in given[1:] for pair in pairwise(block) if random.random() < 0.3]
        pairs = combinations(range(len(instance.start)), 2)
        preferred = {pair: random.choice([0.25, 7, 300]) for pair in pairs if random.random() < 0.1}
        blocks, bound = exact_blocks(instance, fixed=fixed, frozen=frozen, preferred=preferred)
        best = optimum(instance, fixed, frozen, preferred)
        if best is None:
            assert (blocks, bound) == (None, None)
            continue
        linked = {pair for block in blocks for pair in pairwise(block)}
        assert linked >= set(fixed)
        assert all(block in blocks for block in frozen)
        assert legal_cost(instance, blocks) - sum(preferred.get(p, 0) for p in linked) == pytest.approx(best)
        assert bound == pytest.approx(best)


def test_whenever_it_is_stopped_the_blocks_are_legal_and_the_bound_holds():
    instance = town(3, 80, "standard", split_block_share=0.1, max_layover=20, depot_stay=30)
    best, bounds = optimum(instance), set()
    for allowed in range(25):
        polls = count()
        blocks, bound = exact_blocks(instance, should_stop=lambda p=polls, a=allowed: next(p) >= a)
        assert best - 1e-6 <= legal_cost(instance, blocks) < 1.3 * best
        assert bound is None or bound <= best + 1e-6
        bounds.add(bound)
    assert len(bounds) > 2


@pytest.mark.parametrize(("routes", "blocks"), [("aaaa", [[0, 2], [1, 3]]), ("abba", [[0, 3], [1, 2]])])
def test_ties_keep_the_route_and_otherwise_the_first_bus_in_is_the_first_out(routes, blocks):
    times = [(400, 450), (410, 460), (470, 520), (480, 530)]
    trips = [Trip(f"T{n}", routes[n], start, end, "P", "P") for n, (start, end) in enumerate(times)]
    assert exact_blocks(Instance(make_timetable(trips), named_rules("standard")))[0] == blocks


@pytest.mark.parametrize(
    ("wishes", "fault"),
    [
        ({"fixed": [(1, 0)]}, "cannot run"),
        ({"fixed": [(0, 2)]}, "does not exist"),
        ({"fixed": [(0, 1)], "frozen": [[0]]}, "contradict"),
        ({"preferred": {(0, 1): -1}}, "bonus"),
    ],
)
def test_impossible_wishes_are_refused(wishes, fault):
    trips = [Trip("T0", "a", 400, 450, "P", "P"), Trip("T1", "a", 460, 500, "P", "P")]
    with pytest.raises(ValueError, match=fault):
        exact_blocks(Instance(make_timetable(trips), named_rules("standard")), **wishes)

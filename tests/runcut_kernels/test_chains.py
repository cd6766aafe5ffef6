"""Chains against plain lists, and each generic move's price against the true change."""

import pytest

from runcut_kernels import Chains, Random, Search, insert_greedily
from runcut_kernels.chains.insertion import RuinRecreate
from runcut_kernels.chains.moves import Relocate, Segments, Swap, Tails
from runcut_kernels.chains.recut import recut_costs
from runcut_kernels.loops.descent import RandomDescent
from runcut_kernels.loops.steps import Mix
from tests.runcut_kernels.toys import Jobs, Tour, assert_sound, scattered, singletons

MOVES = [Relocate, Swap, Tails, Segments]


def change(before, after):
    return after[0] - before[0], tuple(new - old for old, new in zip(before[1], after[1], strict=True))


@pytest.mark.parametrize("seed", range(5))
def test_replacing_and_assigning_follow_a_naive_twin(seed):
    random, first = Random(seed), scattered(15, seed)
    copies = [first, first.clone(), first.clone()]
    twins = [sorted(first) for _ in copies]
    for _ in range(60):
        at, other = random.below(3), random.below(3)
        chains = copies[at]
        if random.below(3) == 0:
            chains.assign(copies[other])
            twins[at] = twins[other]
        else:
            ids = random.shuffled(chains.ids)[:2]
            old, new = [chains[chain] for chain in ids], [[], [], []]
            for item in sorted(item for chain in old for item in chain):
                random.choice(new).append(item)
            before, price = (chains.cost, chains.violations), chains.price(ids, new)
            chains.replace(ids, new)
            assert price == change(before, (chains.cost, chains.violations))
            twins[at] = sorted([c for c in twins[at] if c not in old] + [c for c in new if c])
        assert [sorted(copy) for copy in copies] == twins
        assert_sound(chains)


@pytest.mark.parametrize("kind", MOVES)
@pytest.mark.parametrize("near", [True, False])
@pytest.mark.parametrize("start", [scattered, singletons])
def test_the_price_is_the_true_change(kind, near, start):
    made = 0
    for seed in range(3):
        chains, hood, random = start(14, seed), kind(near), Random(seed)
        for step in range(50):
            move = hood.sample(chains, random) if step % 5 else random.choice(hood.moves(chains) or [None])
            if move is None:
                continue
            lists, before = list(chains), chains.rules.naive_score(chains)
            price = hood.price(chains, move)
            assert list(chains) == lists
            hood.apply(chains, move)
            assert_sound(chains)
            assert price == change(before, chains.rules.naive_score(chains))
            made += 1
    assert made > 20


def test_relocate_without_near_lists_every_relocation():
    chains, hood = scattered(9), Relocate(near=False)
    alone = sum(len(chain) == 1 for chain in chains)
    assert len(set(hood.moves(chains))) == 9 * len(chains) - alone


@pytest.mark.parametrize("kind", MOVES)
def test_moves_and_ruin_leave_pinned_chains_alone(kind):
    chains, random = scattered(20), Random(1)
    pinned = {chain: chains[chain] for chain in chains.ids[:2]}
    for chain in pinned:
        chains.pin(chain)
    hood, ruin = kind(), RuinRecreate()
    for level in range(40):
        if move := hood.sample(chains, random):
            hood.apply(chains, move)
        ruin.perturb(chains, level % 4, random)
        assert_sound(chains)
    assert {chain: chains[chain] for chain in pinned} == pinned


@pytest.mark.parametrize("size", [0, 1, 2, 40])
def test_greedy_insertion_is_legal_and_searchable_at_any_size(size):
    chains = Chains(Jobs(size, caps=()))
    insert_greedily(chains, range(size))
    assert chains.legal
    RuinRecreate().perturb(chains, 0, Random(1))
    RandomDescent(Mix([kind() for kind in MOVES]), 20).run(chains, Search(chains, Random(1), evaluations=50))
    assert_sound(chains)


def test_a_part_changes_by_as_much_as_the_whole():
    whole = scattered(24)
    ids = whole.ids[:4]
    part = whole.part(ids)
    before = part.cost, part.violations
    RandomDescent(Mix([kind() for kind in MOVES]), 100).run(part, Search(part, Random(1)))
    assert sorted(part) != sorted(whole[chain] for chain in ids)
    assert whole.price(ids, list(part)) == change(before, (part.cost, part.violations))


def test_recut_costs_are_those_of_the_joined_chains():
    chains = scattered(15)
    ids = [*chains.ids, chains.spare]
    costs = recut_costs(chains, ids, 4, 10, [20, 20, 0, 0, 0, 0, 0])
    for row, own in enumerate(ids):
        for column, donor in enumerate(ids):
            items = [i for i in range(15) if i in (chains[donor] if 4 <= i < 10 else chains[own])]
            cost, broken = chains.rules.cost(items) if items else (0, [])
            assert costs[row, column] == cost + 20 * sum(broken)


def test_departures_from_an_earlier_solution_are_charged():
    rules = Jobs(4, caps=())
    rules.charge_deviations([[0, 1], [2, 3]], 7)
    for lists, departures in [([[0, 1], [2, 3]], 0), ([[0, 1, 2], [3]], 2)]:
        assert Chains(rules, lists).cost == rules.naive_score(lists)[0] + 7 * departures


def test_links_join_only_items_that_may_follow():
    chains = singletons(30)
    assert chains.links.count > 30
    assert all(chains.rules.follows(before, after) for before, after in chains.links.pairs.tolist())


@pytest.mark.parametrize(
    ("gaps", "message"),
    [
        (([0, 0], [0, 0], [[0, 0]], [0, 0]), "a row and a column"),
        (([0], [0, 0], [[0]], [0, 0]), "gives each item"),
        (([0, 1], [0, 0], [[0]], [0, 0]), "table lacks"),
        (([0, 0], [-1, 0], [[0]], [0, 0]), "table lacks"),
    ],
)
def test_malformed_least_gaps_are_refused(gaps, message):
    rules = type("Apart", (Jobs,), {"least_gaps": lambda self: gaps})(2)
    with pytest.raises((IndexError, ValueError), match=message):
        Chains(rules).links  # noqa: B018


@pytest.mark.parametrize("lists", [[[0, 9]], [[-1]], [[1, 0]], [[0, 1], [1]]])
def test_malformed_chains_are_refused(lists):
    with pytest.raises((IndexError, ValueError)):
        Chains(Jobs(3), lists)


@pytest.mark.parametrize("move", [(0, 0, 1, 0, 0, 0), (0, 0, 5, 1, 0, 0), (0, 0, 1, 99, 0, 0)])
def test_a_malformed_move_from_python_never_reaches_native_pricing(move):
    class Wild(Relocate):
        def sample(self, chains, random):
            return move

        def apply(self, chains, move):
            pass

    chains = singletons(4)
    with pytest.raises((IndexError, ValueError)):
        RandomDescent(Mix([Wild()]), 5).run(chains, Search(chains, Random(1)))


def test_chain_moves_refuse_another_kind_of_solution():
    with pytest.raises(TypeError, match="moves Chains, not Tour"):
        Swap().sample(Tour(5), Random(1))

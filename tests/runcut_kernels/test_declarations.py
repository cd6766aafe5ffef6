"""On random declarations: ratings, summaries, labels and dominance against brute force."""

import math
from random import Random

import numpy as np
import pytest
from pytest import approx

import runcut
import runcut_kernels as k
from runcut.colgen.pricing import pricing_of
from runcut.testing import check_neighborhood
from runcut_kernels.chains import moves, within
from runcut_kernels.chains.strings import StringAnnealing
from tests.runcut_kernels.declared import SIZE, Drawn, Spec, optimum
from tests.seeds import seeds

MOVES = [moves.Relocate, moves.Swap, moves.Tails, moves.Segments, within.Shift, within.Reverse, within.Rekind]


def first_solution(spec):
    chains = k.Chains(Drawn(spec))
    k.insert_greedily(chains, range(SIZE))
    return chains


@pytest.mark.parametrize("seed", seeds(32))
def test_a_rating_is_that_of_the_best_ways(seed):
    spec, draw = Spec(seed, ordered=seed % 2 == 0), Random(seed)
    rules = Drawn(spec)
    for _ in range(25):
        items, kind = draw.sample(range(SIZE), draw.randint(1, 4)), draw.randrange(spec.kinds)
        chain = k.KindedChain(sorted(items) if spec.ordered else items, kind)
        (cost, broken), naive = rules.cost(chain), spec.ratings(chain, kind)
        if legal := [cost for cost, broken, _ in naive if not broken]:
            assert (cost, sum(broken)) == approx((min(legal), 0))
        else:
            assert sum(broken) > 0
        if spec.ways == 1:
            assert (cost, sum(broken)) == approx(naive[0][:2])
            assert dict(zip(rules.compiled.counters, rules.counts(chain), strict=True)) == naive[0][2]
        account = rules.account(chain)
        assert (account.cost, sum(account.violations.values())) == approx((cost, sum(broken)))


@pytest.mark.parametrize("seed", seeds(32))
def test_summaries_price_every_move_as_whole_ratings_do(seed):
    spec = Spec(seed, ordered=seed % 2 == 0)
    chains = first_solution(spec)
    assert chains.rules.summaries() is not None
    for build in MOVES:
        (hood := build()).prepare(chains)
        has_moves = bool(list(hood.moves(chains)))
        if (build is within.Rekind and spec.kinds == 1) or (build in MOVES[4:6] and spec.ordered):
            assert not has_moves
        elif has_moves:
            assert check_neighborhood(build, chains, moves=30, seed=seed) > 0
        StringAnnealing(50, 50).run(chains, k.Search(chains, k.Random(seed), evaluations=20))


@pytest.mark.parametrize("seed", seeds(20))
def test_labels_list_every_legal_chain_and_dominance_loses_none(seed):
    spec, numbers = Spec(seed), np.random.default_rng(seed)
    rules, legal = Drawn(spec), spec.legal_chains()
    pricing, search = pricing_of(rules, range(SIZE)), k.Search(first_solution(spec), k.Random(1))
    listed = pricing.list(np.zeros(SIZE), np.zeros(3), 1e9, 10**6, search)
    chains = [listed.chain(number) for number in range(len(listed))]
    found = {
        (tuple(chain), rules.kind_of(chain)): cost for chain, cost in zip(chains, listed.costs, strict=True)
    }
    assert found == approx({key: cost for key, (cost, _) in legal.items()})
    for _ in range(8 if legal else 0):
        duals, prices = numbers.uniform(-5, 30, SIZE) + spec.fixed / 2, np.zeros(3)
        for side in rules.sides:
            prices[side.counter] += side.sign * numbers.uniform(0, 9)
        reduced = [
            cost - duals[list(items)].sum() + prices[:2] @ [counts["first"], counts["odd"]]
            for (items, _), (cost, counts) in legal.items()
        ]
        pricing.price(duals, prices, 1e6, 1000, search)
        assert (pricing.lowest, pricing.found) == approx((min(reduced),) * 2, abs=1e-3)
        pricing.price(duals, prices, 1e6, 1, search)
        assert pricing.lowest - 1e-3 <= min(reduced) <= pricing.found + 1e-3


@pytest.mark.parametrize("seed", seeds(10))
def test_best_finds_and_proves_the_optimum(seed):
    spec = Spec(seed)
    outcome, best = runcut.improve(first_solution(spec), "best", evaluations=30_000, seed=seed), optimum(spec)
    if math.isinf(best):
        assert not outcome.best.legal
    else:
        assert outcome.best.legal
        assert outcome.best.cost == approx(best)
        assert outcome.bound <= best + 1e-6


@pytest.mark.parametrize("seed", seeds(8))
def test_in_free_order_best_finds_the_optimum_and_claims_no_bound(seed):
    spec = Spec(seed, ordered=False, additive=seed % 2 == 0)
    spec.ways = 1
    outcome, best = runcut.improve(first_solution(spec), "best", evaluations=30_000, seed=seed), optimum(spec)
    assert outcome.bound is None
    assert (outcome.best.cost if outcome.best.legal else math.inf) == approx(best)


@pytest.mark.parametrize("ordered", [True, False])
@pytest.mark.parametrize("method", ["best", "annealing"])
def test_a_pinned_chain_keeps_its_items_and_its_kind(ordered, method):
    spec = next(spec for seed in range(99) if (spec := Spec(seed, ordered)).kinds > 1)
    chains = k.Chains(Drawn(spec), [k.KindedChain([2, 5], 1)])
    chains.pin(chains.ids[0])
    k.insert_greedily(chains, range(SIZE))
    outcome = runcut.improve(chains, method, evaluations=20_000)
    assert k.KindedChain([2, 5], 1) in list(outcome.best)
    assert outcome.bound is None


class Mixed(Drawn):
    def cost(self, items):
        cost, broken = super().cost(items)
        return cost + 40 * (len(items) == 2), broken


@pytest.mark.parametrize("only_adds", [False, True])
def test_a_cost_by_hand_on_top_holds_on_every_column_and_has_a_bound_only_if_it_only_adds(only_adds):
    rules = Mixed(Spec(3, additive=True))
    rules.only_adds, chains = only_adds, k.Chains(rules, [[item] for item in range(SIZE)])
    outcome = runcut.improve(chains, "best", evaluations=20_000)
    assert outcome.best.cost == approx(sum(rules.cost(chain)[0] for chain in outcome.best))
    assert outcome.bound <= outcome.best.cost if only_adds else outcome.bound is None


def test_a_link_that_every_way_forbids_does_not_follow():
    class Parted(k.Declaration):
        ways, rested = 2, k.Automaton("rested", 2)

        def link(self, step, before, after):
            if before is not None and after is not None:
                step.allow(step.state(self.rested) == step.way)
                step.forbid("parted", (step.way == 1) * (after == 2))
                step.allow((step.way == 1) | (after != 2))
                step.go(self.rested, 1)

    rules = Parted(4)
    assert [rules.follows(0, after) for after in (1, 2, 3)] == [True, False, True]


def test_more_violations_than_a_score_has_rules_keep_their_names():
    class Many(k.Declaration):
        def visit(self, step, item):
            for number in range(12):
                step.forbid(f"rule {number}", item == number)

    rules = Many(13)
    assert rules.account([1, 8, 11, 12]).violations == {"rule 1": 1, "rule 8": 1, "rule 11": 1}
    assert sum(rules.cost([1, 8, 11, 12])[1]) == 3


@pytest.mark.parametrize(
    ("visit", "options", "message"),
    [
        (lambda step, item: step.pay(1 if item > 2 else 0), {}, "In place of if"),
        (lambda step, item: step.pay([1, 2, 3][item]), {}, "through a Table"),
        (lambda step, item: step.pay("7"), {}, "computes with numbers"),
        (lambda step, item: step.allow(item > 0), {}, "only a link has ways"),
        (lambda step, item: None, {"caps": [k.Cap("vans", most=1)]}, "does not count"),
    ],
)
def test_a_mistake_in_a_declaration_is_named(visit, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        type("Wrong", (k.Declaration,), {"visit": staticmethod(visit)})(3, **options)

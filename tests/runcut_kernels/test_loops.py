"""Every loop, with parts in Python and native ones."""

import _thread

import pytest

from runcut_kernels import Acceptance, Algorithm, Neighborhood, Perturbation, Random, Search
from runcut_kernels.acceptances import Better, LateAcceptance, Metropolis, ThresholdAccepting
from runcut_kernels.chains.moves import Relocate, Segments, Swap, Tails
from runcut_kernels.loops.cooling import PresetCooling
from runcut_kernels.loops.descent import Descent, RandomDescent
from runcut_kernels.loops.iterated import Iterated, RandomMoves
from runcut_kernels.loops.stages import Limited, Repeat, Sequence, Vnd
from runcut_kernels.loops.steps import Mix
from runcut_kernels.loops.tabu import Tabu
from runcut_kernels.loops.walk import Walk
from runcut_kernels.search import Control
from tests.runcut_kernels.toys import Tour, TwoOpt, UnpricedTwoOpt, assert_sound, scattered

ENDLESS = 2**62


class Coin(Acceptance):
    def accept(self, current, candidate, progress, random):
        return candidate <= current or random.uniform() < 0.2 * (1 - progress)


def ils(mix, kicks=None, acceptance=None, local=None, **settings):
    settings = {"levels": 3, "failures": 2, "patience": ENDLESS, "restart": True} | settings
    kicks = kicks or [RandomMoves(mix, 2, 1)]
    return Iterated(kicks, local or RandomDescent(mix, 30), acceptance or Better(True), **settings)


DESCENTS = {
    "first": lambda mix: Descent(mix, True),
    "best": lambda mix: Descent(mix, False),
    "vnd": lambda mix: Vnd([RandomDescent(mix, 5), Descent(mix, True)]),
}
CLIMBERS = {
    "annealing": lambda mix: Walk(mix, PresetCooling(Metropolis(0.5, 0.02))),
    "late": lambda mix: Walk(mix, PresetCooling(LateAcceptance(200))),
    "threshold": lambda mix: Walk(mix, PresetCooling(ThresholdAccepting(1, 0))),
    "python-acceptance": lambda mix: Walk(mix, PresetCooling(Coin())),
    "tabu": lambda mix: Tabu(mix, (3, 8), ENDLESS),
    "sampled-tabu": lambda mix: Tabu(mix, (3, 8), ENDLESS, candidates=10),
    "ils": ils,
    "repeat": lambda mix: Repeat(
        [Limited(Walk(mix, PresetCooling(Metropolis(0.5, 0.02))), evaluations=500)], ENDLESS
    ),
}
LOOPS = DESCENTS | CLIMBERS | {"random": lambda mix: RandomDescent(mix, ENDLESS)}


def chain_moves():
    return Mix([Relocate(), Swap(), Tails(), Segments()])


def searched(algorithm, solution, evaluations=None, seed=1):
    search = Search(solution, Random(seed), evaluations=evaluations)
    algorithm.run(solution, search)
    return search


@pytest.mark.parametrize("name", LOOPS)
def test_a_count_of_evaluations_is_kept_and_repeats_exactly(name):
    outcomes = []
    for _ in range(2):
        chains, before = scattered(16), scattered(16)
        search = searched(LOOPS[name](chain_moves()), chains, 700)
        assert_sound(chains)
        assert search.prefers(chains, before)
        assert not search.prefers(search.best, chains)
        assert search.evaluations == 700 or (name in DESCENTS and search.evaluations < 700)
        outcomes.append((list(chains), search.evaluations, search.random.below(10**9)))
    assert outcomes[0] == outcomes[1]


@pytest.mark.parametrize("name", CLIMBERS)
def test_tiny_cases_reach_the_brute_force_optimum(name):
    for seed in range(2):
        tour, chains = Tour(7, seed), scattered(7, seed)
        searched(CLIMBERS[name](Mix([TwoOpt()])), tour, 1500)
        searched(CLIMBERS[name](chain_moves()), chains, 2000)
        assert tour.cost == tour.evaluate() == tour.optimum()
        assert (chains.legal, chains.cost) == (True, chains.rules.optimum())


@pytest.mark.parametrize("name", DESCENTS)
def test_a_descent_ends_in_a_local_optimum(name):
    tour, hood = Tour(15), TwoOpt()
    searched(DESCENTS[name](Mix([hood])), tour)
    assert min(hood.price(tour, move) for move in hood.moves(tour)) >= 0
    assert hood.gain == Tour(15).cost - tour.evaluate()
    assert 0 < hood.accepted < hood.tries


@pytest.mark.parametrize("name", LOOPS)
def test_a_neighborhood_without_a_price_takes_the_same_path(name):
    tours = Tour(10), Tour(10)
    for tour, hood in zip(tours, [TwoOpt(), UnpricedTwoOpt()], strict=True):
        searched(LOOPS[name](Mix([hood])), tour, 300)
    assert tours[0].order == tours[1].order


@pytest.mark.parametrize("name", LOOPS)
@pytest.mark.parametrize("method", ["price", "apply"])
def test_a_plugins_exception_comes_out_and_the_best_is_kept(name, method):
    def faulty(self, tour, move):
        if self.accepted > 4:
            tour.order[0] = tour.order[method == "apply"]  # an `apply` that stops halfway
            raise KeyError("plugin")
        return getattr(TwoOpt, method)(self, tour, move)

    tour = Tour(25)
    search = Search(tour, Random(1), evaluations=10_000)
    with pytest.raises(KeyError, match="plugin"):
        LOOPS[name](Mix([type("Faulty", (TwoOpt,), {method: faulty})()])).run(tour, search)
    assert sorted(search.best.order) == list(range(25))
    assert search.best.cost == search.best.evaluate() <= Tour(25).cost


@pytest.mark.parametrize("name", LOOPS)
def test_a_neighborhood_without_moves_ends_the_loop(name):
    class Barren(Neighborhood):
        def sample(self, solution, random):
            return None

        def moves(self, solution):
            return []

    tour = Tour(5)
    assert searched(LOOPS[name](Mix([Barren()])), tour, 2).evaluations <= 2
    assert tour.order == list(range(5))


def test_native_and_python_neighborhoods_mix_by_weight():
    class Split(Neighborhood):
        def sample(self, chains, random):
            return (random.choice(chains.ids),)

        def apply(self, chains, move):
            chains.replace(move, [chains[move[0]][:1], chains[move[0]][1:]])

    chains, hoods = scattered(16), [Relocate(near=False), Split()]
    search = searched(Walk(Mix(hoods, [3, 1]), PresetCooling(Metropolis(0.5, 0.02))), chains, 1000)
    assert_sound(chains)
    assert hoods[0].tries + hoods[1].tries == search.evaluations
    assert 200 < hoods[1].tries < 300


def test_kicks_take_turns_and_then_the_level_rises():
    calls = []

    class Logged(Perturbation):
        def perturb(self, tour, level, random):
            calls.append((kicks.index(self), level))

    kicks = [Logged(), Logged()]
    searched(ils(None, kicks, local=Sequence([]), levels=2, failures=1, restart=False), Tour(5))
    assert calls == [(0, 0), (1, 0), (0, 1), (1, 1)]


def test_stages_share_what_is_left():
    budgets = []

    class Spender(Algorithm):
        def run(self, solution, search):
            budgets.append(search.evaluations_left)
            search.spend(search.evaluations_left)

    stages = [
        Limited(Spender(), 0.25),
        Limited(Spender(), evaluations=50),
        Limited(Spender(), 0.5),
        Spender(),
    ]
    searched(Sequence(stages), Tour(5), 1000)
    assert budgets == [250, 50, 350, 350]


def test_a_short_walk_still_goes_through_its_schedule():
    seen = set()

    class Watcher(Acceptance):
        def accept(self, current, candidate, progress, random):
            seen.add(progress)
            return False

    searched(Walk(Mix([TwoOpt()]), PresetCooling(Watcher())), Tour(6), 500)
    assert len(seen) > 30
    assert min(seen) == 0 < 0.95 < max(seen) <= 1


def test_a_deadline_an_order_to_stop_and_a_proof_each_end_an_endless_loop():
    control, tour = Control(), Tour(6)
    control.interrupted = True
    searches = [Search(tour, Random(1), **given) for given in [{"seconds": 0.01}, {"control": control}, {}]]
    searches[2].prove(tour.optimum())
    for search in searches:
        ils(Mix([TwoOpt()])).run(tour.clone(), search)
        assert search.stopped()
    assert searches[1].evaluations == 0
    assert searches[2].best.cost == tour.optimum()


def test_ctrl_c_leaves_the_best_in_the_search():
    class Pressing(TwoOpt):
        def sample(self, tour, random):
            if self.tries == 500:
                _thread.interrupt_main()
            return super().sample(tour, random)

    tour = Tour(20)
    search = Search(tour, Random(1), seconds=30)
    with pytest.raises(KeyboardInterrupt):
        Walk(Mix([Pressing()]), PresetCooling(Better())).run(tour, search)
    assert search.best.cost == search.best.evaluate() < Tour(20).cost
    assert search.control.trace[-1][2] == search.best.cost

"""ALNS, and the schemes that adapt weights."""

import json
from itertools import pairwise

import pytest

import runcut
from runcut.alns import DestroyOperatorPart
from runcut.schemes import Bandit, RouletteWheel
from runcut_kernels import Permutation, Random, Solution

SCHEMES = ["roulette-wheel", "bandit"]


pytestmark = pytest.mark.usefixtures("own_registry")


def length(order):
    return sum(abs(a - b) for a, b in pairwise(order))


class Line(Solution):
    def __init__(self, size=12):
        self.order, self.out = Random(1).shuffled(range(size)), []

    def evaluate(self):
        return length(self.order)


def take_two(line, random):
    line.out = [line.order.pop(random.below(len(line.order))) for _ in range(2)]


def put_well(line, random):
    while line.out:
        item, order = line.out.pop(), line.order
        line.order = min(([*order[:at], item, *order[at:]] for at in range(len(order) + 1)), key=length)


def put_badly(line, random):
    line.order, line.out = random.shuffled(line.order + line.out), []


def alns(solution, evaluations=600, **settings):
    return runcut.improve(solution, {"use": "alns", **settings}, evaluations=evaluations)


@pytest.mark.parametrize("select", SCHEMES)
def test_plain_functions_solve_it_and_the_better_one_gains_weight(select):
    outcome = alns(Line(), destroy=[take_two], repair=[put_badly, put_well], select=select)
    assert (outcome.best.cost, outcome.evaluations) == (11, 600)
    [repairs] = outcome.weights
    assert (repairs.kind, repairs.names) == ("repair", ["put_badly", "put_well"])
    assert repairs.shares[-1][1] > 0.7
    assert [trace.name for trace in outcome.plot_weights().data] == ["repair: put_badly", "repair: put_well"]


def test_operators_may_be_written_as_for_the_package_alns():
    def destroy(state, rng):
        state = state.copy()
        state.out = [state.order.pop(rng.integers(len(state.order))) for _ in range(3)]
        return state

    def repair(state, rng, **kwargs):
        put_well(state, rng)
        return state

    runs = [alns(Line(), destroy=[destroy], repair=[repair], generator="numpy") for _ in range(2)]
    assert runs[0].best.cost == 11
    assert runs[0].best.order == runs[1].best.order


def test_functions_of_one_name_stay_apart_also_under_set():
    calls = set()
    destroy = [lambda line, random, n=n: calls.add(n) for n in range(3)]
    method = {"use": "alns", "destroy": destroy, "repair": [put_well]}
    outcome = runcut.improve(Line(), method, evaluations=999, set={"search.patience": 50})
    assert (calls, outcome.evaluations, outcome.stopped) == ({0, 1, 2}, 50, "finished")


def test_what_destroy_returns_reaches_the_repair():
    def repair(line, random, removed):
        line.out = removed
        put_well(line, random)

    assert (
        alns(
            Line(6), destroy=[lambda line, random: [line.order.pop(random.below(6))]], repair=[repair]
        ).best.cost
        == 5
    )


def test_a_repair_that_leaves_items_out_is_named():
    with pytest.raises(ValueError, match=r"'forget' did not put back \[\d"):
        alns(Permutation(9, length), repair=[forget])


def forget(solution, random):
    pass


def test_a_plugin_offers_a_function_to_yaml():
    class Plugin:
        @runcut.hookimpl
        def runcut_operators(self):
            return [DestroyOperatorPart.of(take_two, "take-two")]

    runcut.register(Plugin())
    assert alns(Line(), destroy=[{"use": "take-two", "weight": 2}], repair=[put_well]).best.cost == 11


def test_the_engines_operators_work_on_chains_and_the_result_records_the_weights():
    start = runcut.solve("crews", "sample:town", evaluations=0)
    result = runcut.solve(start.instance, method={"use": "alns"}, evaluations=300)
    assert result.legal
    assert result.cost < start.cost
    [weights] = json.loads(result.files(rendered=False)["result.json"])["weights"]
    assert weights["names"] == ["random-removal", "adjacent-removal"]


@pytest.mark.parametrize("select", SCHEMES)
@pytest.mark.parametrize("loop", [{"use": "annealing"}, {"use": "adaptive-annealing"}, {"use": "walk"}])
def test_a_neighbourhood_that_never_gains_loses_its_share(loop, select):
    def cost(order):
        return sum(abs(item - at) for at, item in enumerate(order))

    class Idle(runcut.NeighborhoodPart):
        name = "idle"

        def build(self, context):
            from runcut.api.scouting import Scout

            return Scout([], lambda scout: None)

    method = loop | {"neighborhoods": ["interchange", Idle()], "select": select}
    solution = Permutation(60, cost, order=Random(1).shuffled(range(60)))
    counts = runcut.improve(solution, method, evaluations=20_000).neighborhoods
    assert counts["interchange"].tries > 1.5 * counts["idle"].tries > 0


@pytest.mark.parametrize("scheme", [RouletteWheel(0.9), Bandit(0.5, 0.99)])
def test_a_scheme_follows_a_change_in_what_pays(scheme):
    scheme.start([1, 1, 1])
    random = Random(1)
    for paying in (2, 0):
        for _ in range(1000):
            scheme.reward(chosen := scheme.choose(random), float(chosen == paying))
        assert scheme.shares()[paying] > 0.8
        assert sum(scheme.shares()) == pytest.approx(1)

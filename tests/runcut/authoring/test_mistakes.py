"""What plugin authors get wrong. Each mistake gets an exception with its remedy, or no claim of a proof."""

import inspect
import math
import pickle
import pydoc
from itertools import pairwise
from types import SimpleNamespace

import pytest

import runcut
from benchmarks import invented
from runcut.cli import main
from runcut.testing import Fault, check_labels, check_method, check_neighborhood, check_perturbation
from runcut_kernels import (
    Algorithm,
    ChainRules,
    Chains,
    Declaration,
    Labelling,
    Neighborhood,
    Permutation,
    Perturbation,
    Random,
    Solution,
    insert_greedily,
)
from runcut_kernels.chains.moves import Tails
from runcut_rostering import Roster
from runcut_vehicle_crew import Schedule

pytestmark = pytest.mark.usefixtures("own_registry")


class Line(Solution):
    def __init__(self):
        self.order = Random(1).shuffled(range(12))

    def evaluate(self):
        return sum(abs(a - b) for a, b in pairwise(self.order))


class SwapTwo(Neighborhood):
    def sample(self, line, random):
        return random.below(12), random.below(12)

    def apply(self, line, move):
        line.order[move[0]], line.order[move[1]] = line.order[move[1]], line.order[move[0]]


def part_for(neighborhood, name="mine", kind=runcut.NeighborhoodPart):
    return type(
        "Mine", (kind,), {"name": name, "build": lambda self, context: neighborhood(), "__module__": __name__}
    )


def offer(*parts, hook="runcut_neighborhoods"):
    runcut.register(SimpleNamespace(**{hook: runcut.hookimpl(specname=hook)(lambda: parts)}), hook)


def anneal(solution, neighborhood):
    method = {"use": "annealing", "neighborhoods": [part_for(neighborhood)()]}
    return runcut.improve(solution, method, evaluations=3000)


def variant(base, **methods):
    return type(f"My{base.__name__}", (base,), methods)


def first(problem, sample, **settings):
    instance = runcut.load(problem, sample, **settings)
    return instance.problem.construct(instance.data, Random(1))


@pytest.mark.parametrize("copy", [lambda self: None, lambda self: self, lambda self: Permutation(2, len)])
@pytest.mark.parametrize("run", [anneal, lambda solution, build: check_neighborhood(build, solution)])
def test_a_wrong_copy_is_named(copy, run):
    with pytest.raises(TypeError, match=r"MyLine\.copy must return a new MyLine"):
        run(variant(Line, copy=copy)(), SwapTwo)


@pytest.mark.parametrize(
    "change",
    [
        lambda roster: roster.replace(roster.grid + 10_000, roster.who),
        lambda roster: roster.replace(roster.grid - 5, roster.who),
        lambda roster: roster.replace(roster.grid, roster.who + 7),
        lambda roster: roster.replace(roster.grid[1:], roster.who),
        lambda roster: roster.replace(roster.grid + 0.5, roster.who),
        lambda roster: roster.exchange(0, roster.size, 0, 1),
        lambda roster: roster.grid.__setitem__(0, 999),
        lambda roster: roster.__init__(None, [], []),
    ],
)
def test_a_roster_refuses_wrong_numbers_and_stays(change):
    roster = first("rostering", "sample:depot")
    grid, cost = roster.grid.copy(), roster.cost
    with pytest.raises((ValueError, TypeError, IndexError)):
        change(roster)
    roster.rescore()
    assert ((roster.grid == grid).all(), roster.cost) == (True, cost)


@pytest.mark.parametrize("rules", ["standard", "city"])
def test_the_halves_of_a_schedule_refuse_what_would_break_it(rules):
    schedule = first("vehicle-crew", "sample:town", rules=rules)
    duties, blocks = schedule.duties, schedule.blocks
    before = list(duties), list(blocks), schedule.cost
    for change in (
        lambda: duties.replace(duties.ids[:2], []),
        lambda: duties.assign(duties.clone()),
        lambda: insert_greedily(duties, range(duties.rules.size)),
        lambda: blocks.replace(blocks.ids[:1], [blocks[blocks.ids[0]]]),
        lambda: Tails().apply(blocks, Tails().moves(blocks)[0]),
        lambda: schedule.replace_blocks(list(blocks)[1:]),
        lambda: schedule.replace_blocks([block[::-1] for block in blocks]),
    ):
        with pytest.raises(ValueError, match=r"part of another|every trip|rising"):
            change()
    schedule.rescore()
    assert (list(duties), list(blocks), schedule.cost) == (*before[:2], pytest.approx(before[2]))


class Spans(ChainRules):
    """Up to four items in a chain, which costs 100 and its span."""

    def __init__(self, labels=None):
        super().__init__(range(0, 120, 10), range(5, 125, 10))
        self.labels = labels

    def cost(self, items):
        return 100 + 10 * (items[-1] - items[0]), max(len(items) - 4, 0)

    def labelling(self):
        return self.labels(self)


class SpanLabels(Labelling):
    def __init__(self, rules):
        super().__init__(rules, [4], proves=True)

    def steps(self, before, after, phase):
        return [
            (
                100 if before is None else 0 if after is None else 10 * (after - before),
                after is not None,
                0,
                0,
            )
        ]


def pairs(rules):
    return Chains(rules, [[item, item + 1] for item in range(0, 12, 2)])


def test_rules_are_initialised_once_and_stay():
    chains = pairs(Spans())
    with pytest.raises(TypeError, match="initialised once"):
        ChainRules.__init__(chains.rules, [0], [1])
    assert (chains.rules.size, chains.evaluate()[0]) == (12, 660)


@pytest.mark.parametrize("kind", [Spans, Chains])
def test_a_forgotten_super_init_is_named(kind):
    with pytest.raises(TypeError, match="initialised"):
        runcut.improve(Chains(Spans.__new__(Spans)) if kind is Spans else Chains.__new__(Chains))


@pytest.mark.parametrize("cost", [math.nan, math.inf, (1, math.nan), None])
@pytest.mark.parametrize("build", [pairs, lambda rules: insert_greedily(Chains(rules), range(12))])
def test_a_cost_that_is_no_number_names_the_chain(cost, build):
    with pytest.raises((ValueError, TypeError), match=r"MySpans.* the chain \[0"):
        build(variant(Spans, cost=lambda self, items: cost)())


def test_a_replacement_that_raises_changes_nothing():
    chains = pairs(variant(Spans, cost=lambda self, items: 1 / (len(items) - 3))())
    with pytest.raises(ZeroDivisionError):
        chains.replace([0, 1], [[0], [1, 2, 3]])
    assert (len(chains), chains.size, chains.cost) == (6, 12, -6)


def shallow(self):
    twin = type(self).__new__(type(self))
    twin.order = self.order
    return twin


@pytest.mark.parametrize(
    ("solution", "neighborhood", "cause"),
    [
        (Line, variant(SwapTwo, price=lambda self, line, move: -1), "'mine' prices the move"),
        (variant(Line, copy=shallow), SwapTwo, r"MyLine\.copy shares something that 'mine' changes"),
    ],
)
def test_the_best_solution_is_evaluated_again(solution, neighborhood, cause):
    with pytest.warns(RuntimeWarning, match=cause):
        outcome = anneal(solution(), neighborhood)
    assert outcome.best.cost == outcome.best.evaluate()
    assert outcome.notes[0].startswith("Warning: the search took")


WRONG_LABELS = {
    "no capacities": {"__init__": lambda self, rules: Labelling.__init__(self, rules, proves=True)},
    "too little capacity": {
        "__init__": lambda self, rules: Labelling.__init__(self, rules, [3], proves=True)
    },
    "no steps": {"steps": lambda self, before, after, phase: []},
    "NaN steps": {"steps": lambda self, before, after, phase: [(math.nan, 0, 0, 0)]},
    "a high floor": {"floor": lambda self, phase, load: 50},
    "a high floor for long chains": {"floor": lambda self, phase, load: 500 * (load > 2)},
    "a strict extension": {
        "extend": lambda self, resources, before, after, phase, load: None if load > 2 else ((), 0)
    },
    "a false dominance": {"dominance": lambda self, one, other: 0},
}


def test_right_labels_prove_the_optimum():
    outcome = runcut.improve(pairs(Spans(SpanLabels)), {"use": "column-generation"}, evaluations=10**6)
    assert (outcome.best.cost, outcome.bound, outcome.notes) == (390, pytest.approx(390, abs=0.1), [])
    assert check_labels(outcome.best) > 100


@pytest.mark.parametrize("fault", WRONG_LABELS)
def test_wrong_labels_prove_nothing(fault):
    chains = pairs(Spans(variant(SpanLabels, **WRONG_LABELS[fault])))
    outcome = runcut.improve(chains, {"use": "column-generation"}, evaluations=10**6)
    assert outcome.bound is None
    assert outcome.notes[0].startswith("There is no bound, since the labels are wrong: MySpanLabels")
    with pytest.raises(Fault, match=r"MySpanLabels.*\[labels\]"):
        check_labels(chains)


class Flat(Declaration):
    def __init__(self):
        super().__init__(12, starts=range(12), ends=range(1, 13))

    def finish(self, chain):
        chain.pay(100.5)


@pytest.mark.parametrize(
    ("claims", "cause"),
    [
        ({"cost_step": 7}, "no multiple of `cost_step`"),
        ({"only_adds": True, "cost": lambda self, items: 50}, "though `only_adds`"),
        (
            {"relaxation": lambda self: variant(Flat, finish=lambda self, chain: chain.pay(200))()},
            "`relaxation`",
        ),
    ],
)
def test_a_declarations_own_claims_are_checked(claims, cause):
    outcome = runcut.improve(
        pairs(variant(Flat, **claims)()), {"use": "column-generation"}, evaluations=10**5
    )
    assert outcome.bound is None
    assert cause in outcome.notes[0]


def test_starts_that_fall_are_refused_unless_the_order_is_free():
    with pytest.raises(ValueError, match=r"item 2 ends at 15.* ordered=False"):
        ChainRules([0, 50, 10], [5, 55, 15])
    assert ChainRules([0, 50, 10], [5, 55, 15], ordered=False).size == ChainRules([0, 9, 8], [5, 20, 20]).size


def test_a_proof_says_what_it_covers_where_nothing_forces_the_order():
    rules = variant(Spans, follows=lambda self, before, after: True)(SpanLabels)
    outcome = runcut.improve(pairs(rules), {"use": "column-generation"}, evaluations=10**6)
    assert "covers only chains that list their items by rising number" in outcome.notes[0]


def test_a_bound_above_the_cost_is_dropped():
    boaster = variant(Algorithm, run=lambda self, solution, search: search.prove(1e6))
    outcome = runcut.improve(Line(), boaster(), evaluations=10)
    assert outcome.bound is None
    assert "it is wrong and left out" in outcome.notes[0]


@pytest.mark.parametrize(
    ("mistake", "remedy"),
    [
        (lambda: ChainRules([0.5, 1.5], [1, 2]), "starts must be whole numbers. Round them"),
        (lambda: pairs(Spans()).replace([0], [[0.5]]), "items must be whole numbers"),
        (lambda: anneal(Line(), variant(SwapTwo, sample=lambda *_: (1, 0.5))), "put its place in the move"),
        (lambda: anneal(Line(), variant(SwapTwo, apply=lambda _, line, move: line.copy())), "return nothing"),
        (lambda: anneal(Line(), variant(SwapTwo, price=lambda *_: None)), "MySwapTwo.price returned nothing"),
        (
            lambda: anneal(variant(Line, evaluate=lambda _: None)(), SwapTwo),
            "MyLine.evaluate returned nothing",
        ),
        (lambda: variant(Chains, evaluate=lambda self: 1)(Spans()), "Put the cost into the `cost`"),
        (lambda: runcut.register(part_for(SwapTwo)), "from a function runcut_neighborhoods"),
        (lambda: runcut.improve([3, 1, 2]), "takes a Solution"),
    ],
)
def test_a_slip_gets_its_remedy(mistake, remedy):
    with pytest.raises(TypeError, match=remedy):
        mistake()


def test_an_override_does_not_switch_the_native_checks_off():
    careless = variant(Tails, prepare=lambda *_: None, validate=lambda *_: None)
    with pytest.raises(TypeError, match="moves Chains"):
        careless().sample(Line(), Random(1))
    with pytest.raises(IndexError):
        careless().apply(pairs(Spans()), (0, 0, 99, 1, 0, 0))


@pytest.mark.parametrize(
    ("perturb", "check"),
    [
        (lambda self, chains, level, random: chains.replace(chains.ids[:1], []), "form"),
        (lambda self, chains, level, random: chains.clone(), "form"),
        (lambda self, chains, level, random: None, "idle"),
        (lambda self, chains, level, random: 1 / 0, "raises"),
    ],
)
def test_a_faulty_perturbation_is_found(perturb, check):
    with pytest.raises(Fault, match=rf"\[{check}\]"):
        check_perturbation(variant(Perturbation, perturb=perturb), pairs(Spans()))


def test_our_own_rostering_move_passes_verify(capsys):
    assert main(["verify", "rostering", "sample:depot", "swap-stretches", "--moves", "100"]) == 0
    assert "swap-stretches: passed" in capsys.readouterr().out


def test_the_general_methods_pass_verify_on_chains_of_one_kind(tmp_path):
    counts = check_method(runcut.load("mdvsp", invented.multi_depot(tmp_path, 30, 1)), "annealing", moves=100)
    assert counts["tails"] and not counts["rekind"]


class Split(Neighborhood):
    """For chains. It has no `prepare`, so only trying it shows what it fits."""

    def sample(self, chains, random):
        chain = random.choice(chains.free_ids)
        return (chain,) if len(chains[chain]) > 1 else None

    def apply(self, chains, move):
        chains.replace(move, [chains[move[0]][:1], chains[move[0]][1:]])


@pytest.mark.parametrize("rules", ["standard", "city"])
@pytest.mark.parametrize("entry", ["mine", {"use": "duty-moves", "move": "mine"}])
def test_a_move_for_chains_joins_vehicle_crew(entry, rules):
    offer(part_for(Split))
    method = {"extends": "best", "add_neighborhoods": [entry]}
    result = runcut.solve("vehicle-crew", "sample:town", rules=rules, method=method, evaluations=15_000)
    assert result.search.neighborhoods["mine"].tries > 0
    assert not any("search took" in note for note in result.notes)


@pytest.mark.parametrize(
    ("problem", "sample"), [("vehicle-crew", "sample:town"), ("set-cover", "sample:cover")]
)
def test_a_move_that_fits_nothing_is_refused_before_the_run(problem, sample):
    offer(part_for(SwapTwo))
    method, seen = {"extends": "best", "add_neighborhoods": ["mine"]}, []
    with pytest.raises(runcut.InputError, match=r"'mine' fits no solution.*no attribute 'order'"):
        runcut.solve(problem, sample, method=method, evaluations=10**9, on_best=seen.append)
    assert not seen
    with pytest.raises(Fault, match="fits no solution"):
        check_method(runcut.load(problem, sample), method, moves=5)


def test_verify_fails_a_method_that_would_not_run():
    offer(part_for(Split))
    with pytest.raises(Fault, match="does not define `moves`"):
        check_method(
            runcut.load("crews", "sample:town"), {"use": "best-descent", "neighborhoods": ["mine"]}, moves=5
        )


def test_a_cell_that_runs_again_replaces_its_part():
    for neighborhood in (Split, SwapTwo):
        offer(part := part_for(neighborhood))
        assert runcut.NeighborhoodPart.known()["mine"] is part
    offer(part_for(Split, "tails"))
    assert runcut.NeighborhoodPart.known()["tails"].__module__.startswith("runcut.")


def test_new_chains_need_no_method_file():
    rules = variant(Spans, labelling=ChainRules.labelling)()
    assert [
        runcut.improve(pairs(rules), name, evaluations=5000).best.cost for name in ("best", "annealing")
    ] == [390] * 2


@pytest.mark.parametrize("kind", [ChainRules, Chains, Labelling, Roster, Schedule, Permutation])
def test_help_shows_what_a_constructor_takes(kind):
    parameters = list(inspect.signature(kind).parameters)
    assert "args" not in parameters
    page = pydoc.render_doc(kind, renderer=pydoc.plaintext)
    assert f"{kind.__name__}({parameters[0]}" in "".join(page.replace("|", "").split())


def test_a_solution_says_that_it_cannot_be_pickled():
    with pytest.raises(TypeError, match="pickle"):
        pickle.dumps(pairs(Spans()))

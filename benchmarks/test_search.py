"""Each loop, neighbourhood and perturbation, for a fixed number of evaluations."""

import pytest

import runcut
import runcut_kernels as kernels  # a revision that lacks a class then fails only the cases that need it
from runcut.parts import NeighborhoodPart, PerturbationPart
from runcut.registry import default_registry
from runcut_kernels import Random

EVALUATIONS = 50_000
MOVES = ["relocate", "swap", "tails", "segments"]
KICKS = [{"use": "random-moves", "neighborhoods": MOVES}, "ruin-recreate"]
DESCENTS = [{"use": "first-descent", "neighborhoods": [move]} for move in MOVES]


def tour():
    """Sixty places in any order."""
    draw = Random(1)
    ways = kernels.Table([[1 + draw.below(99) for _ in range(60)] for _ in range(60)])

    class Tour(kernels.Declaration):
        def link(self, step, before, after):
            step.pay(500 if before is None or after is None else ways[before, after])

    return kernels.Chains(Tour(60, ordered=False), [range(60)])


def shop():
    """Ten jobs of six operations, on six machines."""
    draw = Random(1)
    times = [1 + draw.below(99) for _ in range(60)]
    machines = [draw.below(6) for _ in range(60)]
    return kernels.Machines(times, machines, [(task, task + 1) for task in range(60) if task % 6 != 5])


def ward():
    """Twenty people on two shifts for four weeks."""
    rules = [kernels.Runs([1, 2], most=4), kernels.Count([1, 2], most=18)]
    cover = kernels.Cover([[0, 5, 5]] * 28, 10, 1)
    return kernels.ShiftGrid(kernels.GridRules(20, 28, 3, rules, cover=cover))


def errands():
    """Twenty pairs of places, and twenty places that may be left out."""
    draw = Random(1)
    ways = kernels.Table([[1 + draw.below(99) for _ in range(60)] for _ in range(60)])

    class Errands(kernels.Declaration):
        def link(self, step, before, after):
            step.pay(50 if before is None or after is None else ways[before, after])

    pairs = [(item, item + 1) for item in range(0, 40, 2)]
    rules = Errands(60, ordered=False, pairs=pairs, optional=dict.fromkeys(range(40, 60), 30))
    return kernels.Chains(rules, [range(60)])


OWN = {
    "shop": shop,
    "ward": ward,
    "errands": errands,
    "tour": tour,
    "order": lambda: kernels.Permutation(60, lambda order: sum(order[::3])),
    "values": lambda: kernels.Assignment(60, 4, lambda values: sum(values[::3]), values=[0, 1, 2, 3] * 15),
}


def annealing(*neighborhoods):
    return {"use": "annealing", "neighborhoods": list(neighborhoods)}


def iterated(kick, local):
    return {"use": "ils", "perturbations": [kick], "local": local}


# A case is a problem, a search and its evaluations. `duties` is the crews' half of the sample town.
LOOPS = {
    **{
        name: ("duties", {"use": name, "neighborhoods": MOVES}, EVALUATIONS)
        for name in ["annealing", "tabu", "first-descent", "best-descent", "random-descent"]
    },
    **{
        f"walk-{rule}": ("duties", {"use": "walk", "neighborhoods": MOVES, "acceptance": rule}, EVALUATIONS)
        for rule in ["late", "threshold", "better"]
    },
    **{
        name: ("duties", {"use": name, "perturbations": KICKS, "local": DESCENTS[2]}, EVALUATIONS)
        for name in ["ils", "vns"]
    },
    **{name: ("duties", {"use": name, "stages": DESCENTS}, EVALUATIONS) for name in ["vnd", "repeat"]},
    "recut": ("duties", "recut", EVALUATIONS),
    "column-generation": ("crews", "column-generation", 200_000),
    "lns": ("crews", "lns", 200_000),
    "genetic": ("set-cover", {"use": "method", "name": "ga-run", "problem": "set-cover"}, 2000),
    **{name: ("set-cover", name, 5000) for name in ["greedy", "row-weighting"]},
    **{name: ("set-cover", name, 500) for name in ["lagrangian-bound", "lagrangian-dives"]},
    "redeal": ("rostering", "redeal", EVALUATIONS),
    "relink-lines": ("work-lines", "relink-lines", EVALUATIONS),
}
NEIGHBORHOODS = {
    **{(problem, move): annealing(move) for problem in ["vehicles", "duties", "bdsp"] for move in MOVES},
    **{
        ("vehicle-crew", name): annealing({"use": name, "move": "tails"})
        for name in ["duty-moves", "bus-moves", "buses-follow", "spare-changes", "propagated"]
    },
    **{
        ("rostering", name): annealing(name)
        for name in ["swap-stretches", "swap-weekend-day", "swap-weekends"]
    },
    **{("electric", name): annealing(name) for name in ["detour", "recharge", "retype"]},
    **{("electric", name): annealing({"use": name, "move": "tails"}) for name in ["duty-moves", "bus-moves"]},
    **{("tour", name): annealing(name) for name in ["shift", "reverse"]},
    **{("order", name): annealing(name) for name in ["reinsert", "interchange", "invert"]},
    **{("values", name): annealing(name) for name in ["reassign", "trade-values"]},
    **{("errands", name): annealing(name) for name in ["take-or-leave", "move-pair"]},
    **{
        ("ward", name): annealing(name, "fill-stretch")
        for name in ["fill-stretch", "trade-stretches", "swap-own-days"]
    },
    ("shop", "critical-moves"): annealing("critical-moves"),
    ("shifting", "shift-trips"): annealing("shift-trips"),
    ("set-cover", "flip-columns"): annealing("flip-columns"),
    ("rota", "relink-rotas"): annealing("relink-rotas"),
    ("mdvsp", "rekind"): annealing("rekind"),
    ("task-roster", "task-exchange"): annealing("task-exchange"),
    ("work-lines", "exchange-days"): annealing("exchange-days"),
    ("work-lines", "handovers"): {"use": "staff", "algorithm": annealing("handovers")},
}
WEEKENDS = {"use": "random-descent", "neighborhoods": ["swap-weekends"], "evaluations": 500}
PERTURBATIONS = {
    ("duties", "random-moves"): iterated(KICKS[0], DESCENTS[2] | {"evaluations": 100}),
    ("duties", "ruin-recreate"): iterated(KICKS[1], DESCENTS[2] | {"evaluations": 100}),
    ("order", "rebuild"): iterated("rebuild", "place-each"),
    **{("rostering", name): iterated(name, WEEKENDS) for name in ["all-pairs-day", "all-pairs-weekend"]},
}


@pytest.fixture
def runs_well(benchmark, timed, instance_of):
    """Times a search. True if it did some work, and left a solution that is no worse."""

    def run(problem, search, evaluations=EVALUATIONS):
        instance = instance_of("vehicle-crew" if problem == "duties" or problem in OWN else problem)
        first = instance.problem.construct(instance.data, Random(1))
        first = first.duties_alone() if problem == "duties" else first
        first = OWN[problem]() if problem in OWN else first
        options = {"data": instance.data, "evaluations": evaluations, "workers": 1}
        found = timed(runcut.improve, first, {"search": search}, **options)
        benchmark.extra_info.update(evaluations=found.evaluations, cost=found.best.cost)
        no_worse = not first.legal or (found.best.legal and found.best.cost <= first.cost + 1e-6)
        return found.evaluations > 0 and no_worse

    return run


@pytest.mark.benchmark(group="loops")
@pytest.mark.parametrize("name", LOOPS)
def test_loop(runs_well, name):
    assert runs_well(*LOOPS[name])


@pytest.mark.benchmark(group="neighbourhoods")
@pytest.mark.parametrize(("problem", "name"), NEIGHBORHOODS)
def test_neighborhood(runs_well, problem, name):
    assert runs_well(problem, NEIGHBORHOODS[problem, name])


@pytest.mark.benchmark(group="perturbations")
@pytest.mark.parametrize(("problem", "name"), PERTURBATIONS)
def test_perturbation(runs_well, problem, name):
    assert runs_well(problem, PERTURBATIONS[problem, name], 20_000)


@pytest.mark.parametrize(
    ("kind", "cases"), [(NeighborhoodPart, NEIGHBORHOODS), (PerturbationPart, PERTURBATIONS)]
)
def test_every_part_has_a_case(kind, cases):
    parts = default_registry().parts(kind)
    ours = {name for name, part in parts.items() if part.__module__.startswith("runcut")}
    assert ours <= {name for _, name in cases}

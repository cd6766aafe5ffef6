"""Every built-in part runs, and each of its settings changes the run, or else leaves an optimum in place."""

import random
from copy import deepcopy
from functools import cache, partialmethod
from unittest.mock import patch

import pytest

import runcut
from benchmarks import invented
from runcut.config import Method, load_method, parse_yaml, validate
from runcut.registry import Registry
from runcut.tables import clock
from runcut_fleet_benchmarks.problems import Mdvsp
from runcut_fleet_benchmarks.rules import MultiDepotRules
from runcut_kernels import Chains, Declaration
from runcut_pdt_pae.paper import pipeline
from tests.runcut_task_roster.test_task_roster_files import TRIPS
from tests.runcut_work_lines import coaches

MOVES = "neighborhoods: [relocate, swap, tails, segments]"
LOCAL = f"{{use: random-descent, patience: 30, {MOVES}}}"
KICKS = f"perturbations: [ruin-recreate, {{use: random-moves, {MOVES}}}], local: {LOCAL}"
GENETIC = (
    "{use: genetic, population: 6, mutation: {use: kick, perturbation: ruin-recreate},"
    f" initialiser: {{use: kicked-start, perturbation: {{use: random-moves, {MOVES}}}}}}}"
)
COVERS = (
    "{use: genetic, population: 20, initialiser: random-cover, crossover: fusion, mutation: rising-flips,"
    " repair: greedy-repair, fingerprint: same-columns}"
)
COMMON = {"share", "seconds", "evaluations"}  # of every algorithm, and tested with the loops

STEERING = {
    "column-generation": ["failures"],
    "compact-models": ["slack", "valid_inequalities", "warm_start"],
    "nunes-models": ["models", "slack", "warm_start", "gap", "first_share", "most_variables", "optional"],
}
"""Settings that only steer an exact method, on an instance that it solves whichever way it goes."""

# A run is (problem, a preset or a tree, evaluations, settings of the instance). It is followed by the parts
# that it is there for, and another value for each of their settings.
RUNS = [
    (("crews", "annealing", 20_000), {
        "divide": {"items": 20},
        "annealing": {
            "first_penalty": 1, "last_penalty": 50, "first_temperature": 1, "last_temperature": 0.04,
        },
        "relocate": {"weight": 4, "near": False},
        "swap": {"weight": 4, "near": False},
        "tails": {"weight": 1, "near": False},
        "segments": {"weight": 1, "near": False, "longest": 1},
    }),
    (("crews", f"{{use: walk, {MOVES}}}", 9000), {
        "walk": {"first_penalty": 1e-6, "last_penalty": 1e-9, "acceptance": "better"},
        "late": {"length": 3},
    }),
    (("crews", f"{{use: walk, acceptance: better, {MOVES}}}", 9000), {"better": {"ties": True}}),
    (("crews", f"{{use: walk, acceptance: threshold, {MOVES}}}", 9000), {
        "threshold": {"first_threshold": 0.001, "last_threshold": 0.2},
    }),
    (("crews", f"{{use: walk, acceptance: annealing, {MOVES}}}", 9000), {
        "acceptance annealing": {"first_temperature": 1, "last_temperature": 0.2},
    }),
    (("crews", "{use: tabu, candidates: 50, neighborhoods: [relocate]}", 20_000), {
        "tabu": {"tenure": [90, 99], "patience": 1, "period": 1, "candidates": 9, "relaxation": 1},
    }),
    *((("crews", f"{{use: {name}, failures: 2, {KICKS}}}", 20_000), {
        name: {"acceptance": "late", "levels": 1, "failures": 9, "patience": 1, "restart": False},
        "random-descent": {"patience": 3},
        "ruin-recreate": {"strings": 9, "longest": 1},
        "random-moves": {"moves": 9, "per_level": 9},
    }) for name in ("ils", "vns")),
    (("crews", f"{{use: repeat, stages: [{{use: recut, patience: 9}}, {LOCAL}]}}", 60_000), {
        "repeat": {"patience": 1},
        "recut": {"chains": 3, "middles": 0, "patience": 1},
    }),
    (("crews", f"{{use: vnd, stages: [{{use: first-descent, {MOVES}}}, {{use: best-descent, {MOVES}}}]}}",
      9000), {
        "vnd": {}, "first-descent": {}, "best-descent": {},
    }),
    (("crews", f"{{use: race, starts: 3, opening: &a {{use: annealing, {MOVES}}}, algorithm: *a}}", 9000), {
        "race": {"starts": 2, "opening_share": 0.2},
    }),
    (("crews", "column-generation", 300_000), {
        "column-generation": {"width": 1, "dives": 0, "failures": 0, "prove": False, "most_arcs": 1},
    }),
    (("crews", "{use: lns, items: [15, 25]}", 100_000), {
        "lns": {"solver": "{use: recut, patience: 2}", "items": [30, 40], "recombine": 0, "patience": 1},
    }),
    (("crews", GENETIC, 9000), {
        "genetic": {"keep_start": True, "population": 3, "patience": 1, "fingerprint": None,
        "mutation": None},
        "kicked-start": {"level": 1}, "kick": {"level": 5}, "same-score": {},
    }),
    (("crews", "{use: partition, most_duties: 30, bundle_duties: 300, merge_minutes: 300}", 10**6,
      "bh-partition"), {
        "partition": {
            "merge_minutes": 400, "most_duties": 1500, "bundle_duties": 50, "greedy_rounds": 2,
            "mixed_rounds": 0, "reduction_share": 1e-6,
        },
    }),
    (("mdvsp", "annealing", 9000), {
        "adaptive-annealing": {"first_uphill": 0.2, "last_uphill": 0.1, "broken": 0.001},
        "rekind": {"weight": 9}, "by-solution": {"ordered": LOCAL, "labelled": LOCAL},
    }),
    (("mdvsp", "{use: column-generation, dives: 0}", 300_000), {"column-generation": {"listed": 90_000}}),
    (("free", "best", 20_000), {
        "strings": {"removed": 3, "longest": 2, "recombine": 0}, "by-solution": {"free": LOCAL},
    }),
    (("free", "{use: annealing, neighborhoods: [shift, reverse, relocate]}", 2000), {
        "shift": {"weight": 9}, "reverse": {"weight": 9},
    }),
    (("set-cover", COVERS, 3000), {
        "genetic": {
            "selection": "{use: tournament, draws: 2}", "crossover": None, "repair": None,
            "replacement": "worse-than-mean",
        },
        "tournament": {"draws": 2},
        "random-cover": {"cheapest": 20, "factor": 3},
        "rising-flips": {"final": 90, "midpoint": 9000, "gradient": 0.001, "cheapest": 1},
        "next-worse": {}, "same-columns": {}, "fusion": {}, "greedy-repair": {},
    }),
    (("set-cover", "{use: genetic, initialiser: random-cover, replacement: worse-than-mean}", 500), {
        "worse-than-mean": {},
    }),
    (("set-cover", "greedy", 100), {"greedy": {"scores": ["square"]}}),
    (("set-cover", "mip", 10**6), {"mip": {"nodes": 1}}),
    (("set-cover", "{use: sequence, stages: [lagrangian-bound, lagrangian-dives]}", 10**6), {
        "lagrangian-dives": {"dives": 3, "refinements": 0, "per_row": 1, "sweeps": 1, "fixing": 0.9},
        "lagrangian-bound": {}, "sequence": {},
    }),
    (("set-cover", "{use: core, algorithm: row-weighting}", 9000), {
        "core": {"per_row": 1}, "row-weighting": {"patience": 1, "tenure": 30},
    }),
    (("set-cover", "{use: team, algorithm: {use: row-weighting, patience: 5}, specialist: greedy}", 90_000), {
        "team": {"specialist": None, "patience": 900},
    }),
    (("vehicle-crew", "annealing", 9000), {
        "bus-moves": {"weight": 9, "crews": "keep"},
        "duty-moves": {"weight": 9}, "buses-follow": {"weight": 1}, "spare-changes": {"weight": 9},
        "exact-blocks": {}, "parallel": {},
    }),
    (("vehicle-crew", "ils-vnd-btra", 40_000), {
        "propagated": {"judge": "whole", "ceiling": 1}, "trip-descent": {},
    }),
    (("vehicle-crew", "{use: annealing, neighborhoods: [{use: propagated, move: swap},"
      " {use: duty-moves, move: tails}]}", 99), {
        "propagated": {"weight": 9},
    }),
    (("vehicle-crew", "sequential", 9000), {"on-blocks": {"keep_duties": True}, "on-duties": {}}),
    (("vehicle-crew", "best", 9000), {"whole-bound": {}, "by-size": {"items": 1}}),
    (("vehicle-crew", "best", 9000, "city"), {
        "by-model": {"pieces": "exact-blocks", "batteries": "exact-blocks"}, "for-crews": {}, "portfolio": {},
        **{name: {"weight": 9} for name in ("detour", "recharge", "retype")},
    }),
    (("pdt-pae", "greedy", 100, "tiny"), {"greedy-pieces": {"merge": False, "longest_run": 60,
      "longest_part": 60}}),
    (("pdt-pae", "mip", 10**4, "tiny"), {
        "compact-models": {
            "merge": False, "longest_run": 60, "longest_part": 60, "regions": True, "slack": 2,
            "valid_inequalities": False, "warm_start": False, "gap": 1, "most_entries": 1,
        },
    }),
    (("pdt-pae", "best", 9000), {"whole-duties": {}}),
    (("pdt-pae", "two-stage", 9000), {"pieces-then-pairs": {}}),
    (("rostering", "best", 10**6), {
        "fewer-crews": {"effort": 1}, "move-spares": {"effort": 1, "settle_effort": 1},
        "even-hours": {"squares": False}, "redeal": {"crews": 3}, "swap-stretches": {"single": 1},
    }),
    (("rostering", "{use: walk, neighborhoods: [swap-stretches, swap-weekends, swap-weekend-day]}", 900), {
        name: {"weight": 9} for name in ("swap-stretches", "swap-weekends", "swap-weekend-day")
    }),
    (("rostering", "{use: walk, neighborhoods: [swap-stretches, relink-rotas]}", 9000, "rota"), {
        "relink-rotas": {"weight": 9},
    }),
    (("rostering", "ip-vns", 30_000), {
        "weekdays-first": {"improve": None, "model_share": 1e-9}, "all-pairs-day": {},
        "all-pairs-weekend": {},
    }),
    (("task-roster", "anneal", 300_000), {"fewer-drivers": {"effort": 5, "patience": 1}}),
    (("task-roster", "{use: walk, neighborhoods: [task-exchange, {use: task-exchange, weight: 2}]}", 900), {
        "task-exchange": {"weight": 9},
    }),
    (("task-roster", "{use: nunes-models, optional: true}", 50, "tiny"), {
        "nunes-models": {
            "models": [1], "slack": 3, "warm_start": False, "gap": 1, "first_share": 0.01,
            "most_variables": 1,
            "optional": False,
        },
    }),
    (("work-lines", "best", 20_000), {
        "relink-lines": {"lines": 2}, "relax-evenness": {"weight": 0.01}, "staff": {},
        "exchange-days": {"weight": 9}, "handovers": {"weight": 9},
    }),
    (("work-lines", "ga", 20_000), {
        "pool-lines": {"pool": 3,
        "mend": "{use: annealing, neighborhoods: [exchange-days], evaluations: 900}"},
        "staff-by-patterns": {"patterns": ["5x2"]},
    }),
]  # fmt: skip
CASES = [
    pytest.param(run, part, key, value, id=f"{part}.{key}")
    for run, parts in RUNS
    for part, settings in parts.items()
    for key, value in settings.items()
]


class AnyOrder(Mdvsp):
    """Its trips' numbers say nothing of their order."""

    name = "free"

    def construct(self, data, random):
        rules = MultiDepotRules.__new__(MultiDepotRules)
        with patch.object(Declaration, "__init__", partialmethod(Declaration.__init__, ordered=False)):
            rules.__init__(data)
        return Chains(rules, [[item] for item in range(rules.size)])


PROBLEMS = {"free": AnyOrder}


def invented_cover():
    draw, rows, columns = random.Random(1), 60, 300
    lines = [f"{rows} {columns}", " ".join(str(draw.randint(5, 12)) for _ in range(columns))]
    return "\n".join(lines + [" ".join(map(str, [20, *draw.sample(range(1, 301), 20)])) for _ in range(rows)])


def invented_trips():
    """A lone trip, a run of 230 minutes and one of 300."""
    legs = [(2, 265, 90, 1), *((0, 360 + 46 * leg, 46, leg % 2) for leg in range(5))]
    legs += [(1, 700 + 50 * leg, 50, leg % 2) for leg in range(6)]
    rows = [
        f"t{n},r,b{bus},{clock(start)},{clock(start + minutes)},{'AB'[way]},{'BA'[way]}"
        for n, (bus, start, minutes, way) in enumerate(legs)
    ]
    return "\n".join(["trip,route,block,start,end,from,to", *rows])


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    """What a run did, with one setting changed wherever its part stands."""

    @cache
    def instance(problem, rules=None):
        folder = tmp_path_factory.mktemp(problem)
        if problem == "work-lines":
            return coaches.load(folder, coaches.returns(1, 12))
        if problem in ("mdvsp", "free"):
            return runcut.load(PROBLEMS.get(problem, problem), invented.multi_depot(folder, 40))
        if rules == "rota":
            return runcut.load(problem, "sample:depot", rules={"days": 7, "cycle": "rotate"})
        if rules == "tiny":
            (folder / "trips.csv").write_text(TRIPS if problem == "task-roster" else invented_trips())
            return runcut.load(problem, folder, rules={"weeks": 1} if problem == "task-roster" else None)
        (folder / "cover.txt").write_text(invented_cover())
        places = {
            "set-cover": folder / "cover.txt",
            "rostering": "sample:depot",
            "task-roster": "sample:tasks",
        }
        town = "sample:electric-town" if rules == "city" else "sample:town"
        return runcut.load(problem, places.get(problem, town), rules=rules)

    @cache
    def solve(run, part=None, key=None, value=None):
        problem, _, evaluations, *rules = run
        tree = deepcopy(tree_of(run))
        for node in nodes(tree):
            if part and node.get("use") == part.split()[-1]:
                node[key] = parse_yaml(f"value: {value}")["value"]
        method = validate(Method, {"search": tree})
        with patch.object(pipeline, "greedy_pieces", wraps=pipeline.greedy_pieces) as greedy:
            given = instance(problem, *rules)
            result = runcut.solve(given, method=method, evaluations=evaluations, workers=2, seconds=20)
        merged = [[task.trips for task in call.args[1]] for call in greedy.call_args_list]
        record = result.record()
        metrics = {name: value for name, value in result.metrics.items() if "seconds" not in name}
        counts = [record[key] for key in ("evaluations", "bound", "neighborhoods", "notes")]
        trace = [(point["evaluations"], point["cost"]) for point in record["trace"]]
        return result.cost, result.legal, counts, metrics, trace, merged, result.csv

    return solve


@cache
def tree_of(run):
    problem, tree = PROBLEMS[run[0]]() if run[0] in PROBLEMS else Registry().problem(run[0]), run[1]
    if tree.startswith("{") or tree == "column-generation":
        return validate(Method, parse_yaml(f"search: {tree}")).search.resolved()
    return load_method(problem, tree).search.resolved()


def nodes(tree):
    if isinstance(tree, dict):
        yield tree
    for branch in tree.values() if isinstance(tree, dict) else tree if isinstance(tree, list) else ():
        yield from nodes(branch)


@pytest.mark.parametrize(("run", "part", "key", "value"), CASES)
def test_a_setting_changes_the_run(solved, run, part, key, value):
    changed = solved(run, part, key, "null" if value is None else str(value))
    if key in STEERING.get(part, ()):
        assert changed[:2] == solved(run)[:2]
    else:
        assert changed != solved(run)


@pytest.mark.parametrize(("run", "parts"), RUNS, ids=[next(iter(parts)) for _, parts in RUNS])
def test_a_run_holds_its_parts_and_finds_a_solution(solved, run, parts):
    assert {name.split()[-1] for name in parts} <= {node.get("use") for node in nodes(tree_of(run))}
    assert solved(run)[0] > 0


def test_no_part_or_setting_is_left_out():
    registry, tried = (
        Registry(),
        {name: set() for name in ("night", "platform", "travel")},
    )  # measures have no run
    for _, parts in RUNS:
        for name, settings in parts.items():
            tried.setdefault(name, set()).update(settings)
    missing = []
    for kind in registry.kinds:
        for name, part in registry.parts(kind).items():
            name = (
                "acceptance annealing" if (kind.__name__, name) == ("AcceptancePart", "annealing") else name
            )
            optional = {
                field.alias or key for key, field in part.model_fields.items() if not field.is_required()
            }
            missing += [f"{name}.{key}" for key in optional - COMMON - tried.get(name, set())]
            missing += [] if name in tried else [name]
    assert not missing

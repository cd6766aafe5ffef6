"""Every built-in part runs, and each of its settings changes the run, or else leaves an optimum in place."""

import random
from copy import deepcopy
from functools import cache, partialmethod
from typing import ClassVar
from unittest.mock import patch

import numpy as np
import pytest

import runcut
from benchmarks import invented
from runcut.api import search
from runcut.config import Method, load_method, parse_yaml, validate
from runcut.registry import Registry
from runcut.tables import clock
from runcut_fleet_benchmarks.problems import Mdvsp
from runcut_fleet_benchmarks.rules import MultiDepotRules
from runcut_kernels import (
    Assignment,
    Chains,
    Count,
    Cover,
    Declaration,
    GridRules,
    Machines,
    Permutation,
    Runs,
    ShiftGrid,
)
from runcut_pdt_pae.paper import pipeline
from tests.runcut_kernels import test_options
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
BUS_WALK = "{use: walk, neighborhoods: [{use: bus-moves, move: tails}]}"
COMMON = {"share", "seconds", "evaluations", "where_it_fits"}  # tested with the loops, and with plugins
ALNS = "{use: alns, repair: [greedy-insertion, greedy-insertion], select: %s}"

STEERING = {
    "column-generation": ["failures"],
    "branch-and-price": ["listed"],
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
        "adaptive-annealing": {"first_uphill": 0.2, "last_uphill": 0.1},
        "rekind": {"weight": 9}, "by-solution": {"ordered": LOCAL, "labelled": LOCAL},
    }),
    (("mdvsp", "{use: column-generation, dives: 0}", 300_000), {"column-generation": {"listed": 90_000}}),
    (("free", "best", 20_000), {
        "strings": {"removed": 3, "longest": 2, "recombine": 0}, "by-solution": {"free": LOCAL},
    }),
    (("free", "{use: annealing, neighborhoods: [shift, reverse, relocate]}", 2000), {
        "shift": {"weight": 9}, "reverse": {"weight": 9},
    }),
    *((("crews", f"{{use: {name}, {MOVES}}}", 9000), {name: {"select": "bandit"}})
      for name in ("annealing", "adaptive-annealing", "walk", "random-descent")),
    (("crews", f"{{use: adaptive-annealing, {MOVES}}}", 9000), {"adaptive-annealing": {"broken": 0.001}}),
    (("crews", f"{{use: tabu, {MOVES}, candidates: 9}}", 9000), {"tabu": {"select": "bandit"}}),
    (("order", ALNS % "roulette-wheel", 80), {
        "alns": {
            "destroy": "[random-removal]", "repair": "[greedy-insertion]", "select": "bandit", "patience": 1,
            "acceptance": "{use: threshold, first_threshold: 9}", "rewards": [0, 0, 0, 1],
            "generator": "numpy",
        },
        "roulette-wheel": {"decay": 0.01}, "random-removal": {"items": 1, "weight": 99},
        "adjacent-removal": {"items": 1, "weight": 99},
    }),
    (("order", ALNS % "bandit", 80), {"bandit": {"exploration": 99, "decay": 0.1}}),
    (("order", "{use: alns, repair: [greedy-insertion, {use: greedy-insertion, weight: 9}]}", 9), {
        "greedy-insertion": {"weight": 1},
    }),
    (("order", "best", 60_000), {
        "by-solution": {"permutation": "place-each"}, "place-each": {"anew": False}, "rebuild": {"items": 9},
        "by-budget": {"evaluations_a_pair": 1000},
        "reinsert": {"weight": 9}, "interchange": {"weight": 9}, "invert": {"weight": 9},
    }),
    (("order", "{use: by-size, items: 5, small: place-each, large: {use: place-each, anew: true}}", 9000), {
        "by-size": {"large": None}, "place-each": {"descend": False},
    }),
    (("order", "{use: by-size, items: 50, small: place-each}", 9000), {"by-size": {"small": None}}),
    (("vehicles", "{use: on-links, algorithm: column-generation}", 90_000, "shifting"), {"on-links": {}}),
    (("shop", "annealing", 3000), {"by-solution": {"machines": (
        "{use: walk, neighborhoods: "
        "[critical-moves]}"
    )}}),
    (("shop", "{use: walk, neighborhoods: [critical-moves, critical-moves]}", 900), {
        "critical-moves": {"weight": 9},
    }),
    (("ward", "annealing", 3000), {
        "by-solution": {"grid": "re-solve-rows"},
        **{name: {"weight": 9} for name in ("trade-stretches", "fill-stretch", "swap-own-days")},
    }),
    *((("ward", f"{{use: {name}}}", 90_000), {name: {"width": 1}})
      for name in ("re-solve-rows", "row-generation")),
    (("choices", "best", 3000), {"by-solution": {"choosing": LOCAL}}),
    *((("tours", f"{{use: walk, neighborhoods: [take-or-leave, {name}, {name}]}}", 900),
       {name: {"weight": 9}})
      for name in ("take-or-leave", "move-pair")),
    (("vehicle-crew", "{use: part-blocks}", 9000), {"part-blocks": {}}),
    (("mdvsp", "{use: branch-and-price}", 300_000), {"branch-and-price": {"listed": 0}}),
    (("values", "annealing", 3000), {
        "by-solution": {"assignment": "place-each"}, "reassign": {"weight": 9}, "trade-values": {"weight": 9},
    }),
    *(((problem, f"{{use: genetic, crossover: {name}, population: 3,"
        " initialiser: {use: kicked-start, perturbation: rebuild}}", 9), {name: {}})
      for problem, name in {"order": "order-crossover", "values": "uniform-crossover"}.items()),
    (("set-cover", "{use: by-solution, selection: {use: annealing, first_temperature: 9,"
      " neighborhoods: [flip-columns, flip-columns]}}", 3000), {"by-solution": {"selection": "greedy"}}),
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
    (("vehicle-crew", "ils-vnd-btra-literal", 40_000), {
        "propagated": {"judge": "whole"}, "trip-descent": {},
    }),
    (("vehicle-crew", "{use: annealing, neighborhoods: [{use: propagated, move: relocate},"
      " {use: duty-moves, move: tails}]}", 999), {
        "propagated": {"weight": 9, "ceiling": 1},
    }),
    (("vehicle-crew", f"{{use: sequence, stages: [{{use: on-duties, algorithm: {LOCAL}}},"
      f" {{use: on-blocks, algorithm: {LOCAL}}}, {{use: on-duties, algorithm: {LOCAL}}}]}}", 9000,
      "bh-integrated"), {
        "on-blocks": {"keep_duties": False}, "on-duties": {},
    }),
    (("vehicle-crew", "best", 9000), {
        "whole-bound": {}, "joint-dive": {}, "portfolio": {"opening": None, "beside": []},
    }),
    (("crews", "best", 9000), {"duty-bound": {}, "on-plain-legs": {}}),
    (("crews", f"{{use: by-size, items: 9999, small: {LOCAL}, large: lns}}", 900), {"by-size": {"items": 1}}),
    (("crews", f"{{use: race, starts: 2, opening: {LOCAL}, algorithm: {LOCAL}}}", 900), {"race": {}}),
    (("crews", f"{{use: adaptive-annealing, {MOVES}, sweeps: 2}}", 9000), {
        "adaptive-annealing": {"sweeps": 20, "least_share": 0.5},
    }),
    (("vehicle-crew", "best", 9000, "city"), {
        "by-model": {"pieces": "exact-blocks", "batteries": "exact-blocks"}, "for-crews": {}, "portfolio": {},
        **{name: {"weight": 9} for name in ("detour", "recharge", "retype")},
    }),
    (("vehicle-crew", f"{{use: districts, trips: 20, algorithm: {BUS_WALK}}}", 4000), {
        "districts": {"trips": 12},
    }),
    (("vehicle-crew", "{use: walk, neighborhoods: [shift-trips, detour]}", 900, "shifting"), {
        "shift-trips": {"weight": 9},
    }),
    (("pdt-pae", "greedy", 100, "tiny"), {"greedy-pieces": {"merge": False, "longest_run": 60,
      "longest_part": 60}}),
    (("pdt-pae", "mip", 10**4, "tiny"), {
        "compact-models": {
            "merge": False, "longest_run": 60, "longest_part": 60, "regions": False, "slack": 2,
            "valid_inequalities": False, "warm_start": False, "gap": 1, "most_entries": 1,
            "pieces": "greedy", "duties": "matching",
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
        "weekdays-first": {
            "improve": None, "model_share": 1e-9, "integer_model": False, "exchange_weeks": False,
        },
        "all-pairs-day": {},
        "all-pairs-weekend": {},
    }),
    (("rostering", "{use: weekdays-first, improve: {use: random-descent, neighborhoods: [swap-weekends]}}",
      10**6), {"weekdays-first": {"scaled_patience": True}}),
    (("task-roster", "anneal", 300_000), {"fewer-drivers": {"effort": 5}}),
    (("task-roster", "{use: fewer-drivers, effort: 1, repair: {use: walk, neighborhoods: [task-exchange]}}",
      300_000), {"fewer-drivers": {"patience": 1}}),
    *(((problem, tree % f"{{use: walk, neighborhoods: [{name}, {name}]}}", 900),
       {name: {"weight": 9}})
      for problem, tree, name in [
          ("task-roster", "%s", "task-exchange"), ("set-cover", "%s", "flip-columns"),
          ("work-lines", "%s", "exchange-days"), ("work-lines", "{use: staff, algorithm: %s}", "handovers"),
    ]),
    (("task-roster", "{use: nunes-models, optional: true}", 50, "tiny"), {
        "nunes-models": {
            "models": [1], "slack": 3, "warm_start": False, "gap": 1, "first_share": 0.01,
            "most_variables": 1,
            "optional": False,
        },
    }),
    (("work-lines", "best", 20_000), {
        "relink-lines": {"lines": 2, "until_legal": True},
        "relax-evenness": {"weight": 0.01}, "staff": {},
    }),
    (("work-lines", "ga", 200_000), {
        "pool-lines": {"pool": 3,
        "mend": "{use: annealing, neighborhoods: [exchange-days], evaluations: 900}"},
        "cover-group": {"lines": 2, "walks": 50},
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


class Order(runcut.Problem):
    name = "order"
    outputs: ClassVar = {"entries": ["entry"]}

    def load(self, source, rules):
        return np.random.default_rng(1).integers(1, 99, (20, 20))

    def construct(self, data, random):
        return Permutation(20, lambda order: int(data[order[1:], order[:-1]].sum()), partial=True)

    def tabulate(self, data, solution):
        return {
            "entries": [{"entry": entry} for entry in getattr(solution, "order", None) or solution.values]
        }

    def check(self, data, tables):
        entries = [int(row["entry"]) for row in tables["entries"]]
        return runcut.Verdict(int(data[entries[1:], entries[:-1]].sum()))


class Values(Order):
    name = "values"

    def construct(self, data, random):
        return Assignment(20, 20, lambda values: int(data[values[1:], values[:-1]].sum()))


class Shop(Order):
    """It and the next two only carry a solution, whose own cost stands in for a check."""

    name = "shop"

    def construct(self, data, random):
        return Machines(data[0], data[1] % 3, [(task, task + 1) for task in range(20) if task % 4 != 3])

    def tabulate(self, data, solution):
        return {"entries": [{"entry": solution.cost}]}

    def check(self, data, tables):
        return runcut.Verdict(float(tables["entries"][0]["entry"]))


class Staff(Shop):
    name = "ward"

    def construct(self, data, random):
        rules = [Runs([1, 2], most=4), Count([1, 2], most=60, weights=[6, 9])]
        return ShiftGrid(
            GridRules(
                10, 20, 3, rules, cover=Cover(data[:, :3] % 4, 10, 1), prices=data[:10, :, None] % [2, 3, 5]
            )
        )


class Pairs(Shop):
    name = "tours"

    def construct(self, data, random):
        return test_options.first(test_options.Tours(3, self.name == "choices", True, True))


class Choices(Pairs):
    name = "choices"


PROBLEMS = {"free": AnyOrder} | {
    problem.name: problem for problem in (Order, Values, Shop, Staff, Pairs, Choices)
}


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
        if problem in ("mdvsp", *PROBLEMS):
            return runcut.load(PROBLEMS.get(problem, problem), invented.multi_depot(folder, 40))
        if rules == "rota":
            return runcut.load(problem, "sample:depot", rules={"days": 7, "cycle": "rotate"})
        if rules == "shifting":
            return runcut.load(problem, "sample:town", rules={"trip_shift": 3})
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
        return runcut.load(problem, places.get(problem, town), rules=rules or "standard")

    @cache
    def solve(run, part=None, key=None, value=None):
        problem, _, evaluations, *rules = run
        tree = deepcopy(tree_of(run))
        found = [node for node in nodes(tree) if part and node.get("use") == part.split()[-1]]
        for node in found[-1:] if f"{part}, {part}]" in run[1] and key == "weight" else found:
            node[key] = parse_yaml(f"value: {value}")["value"]
        method = validate(Method, {"search": tree})
        with (
            patch.object(pipeline, "greedy_pieces", wraps=pipeline.greedy_pieces) as greedy,
            patch("runcut.api.solve.run_search", wraps=search.run_search) as run_search,
        ):
            given = instance(problem, *rules)
            result = runcut.solve(given, method=method, evaluations=evaluations, workers=2, seconds=20)
        merged = [[task.trips for task in call.args[1]] for call in greedy.call_args_list]
        record = result.record()
        metrics = {name: value for name, value in result.metrics.items() if "seconds" not in name}
        counts = [record[key] for key in ("evaluations", "bound", "notes")]
        counts += [
            [(own.tries, own.accepted, own.gain) for _, own in run_search.call_args.args[3].neighborhoods]
        ]
        counts += [[own.shares[0] for own in result.search.weights]]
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

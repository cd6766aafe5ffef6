"""Every built-in neighbourhood passes the checks that we offer to others, in each problem that uses it."""

from functools import cache

import pytest

import runcut
from runcut.parts import NeighborhoodPart
from runcut.registry import default_registry
from runcut.testing.parts import check_method, method_subjects
from runcut_kernels import Random
from tests.runcut_bdsp import test_bdsp
from tests.runcut_work_lines import coaches

METHODS = {
    "bdsp": ["annealing"],
    "crews": ["annealing", "tabu"],
    "pdt-pae": ["best", "two-stage"],
    "rostering": ["best", "ip-vns"],
    "task-roster": ["anneal"],
    "vehicle-crew": ["annealing", "ils-vnd-btra", "sequential"],
    "work-lines": ["best"],
}
SAMPLES = {"rostering": "sample:depot", "task-roster": "sample:tasks"}


@pytest.fixture(scope="module")
def subjects(tmp_path_factory):
    @cache
    def of(problem):
        folder = tmp_path_factory.mktemp(problem)
        if problem == "work-lines":
            instance = coaches.load(folder, coaches.returns(1, 6))
        elif problem == "bdsp":
            instance = runcut.load(problem, test_bdsp.saved(folder, test_bdsp.invented(1, 4, 8)))
        else:
            instance = runcut.load(problem, SAMPLES.get(problem, "sample:town"))
        found = [subject for name in METHODS[problem] for subject in method_subjects(instance, name, seed=1)]
        return [subject for subject in found if isinstance(subject.part, NeighborhoodPart)]

    return of


@pytest.mark.parametrize("problem", METHODS)
def test_they_pass(subjects, problem):
    for subject in subjects(problem):
        assert subject.check(moves=12 if problem == "vehicle-crew" else 40, seed=1) > 0, subject.label


@pytest.mark.parametrize("problem", METHODS)
def test_a_wild_move_from_python_is_refused(subjects, problem):
    for subject in subjects(problem):
        hood, solution = subject.build(), subject.solution.clone()
        move = next(filter(None, (hood.sample(solution, Random(seed)) for seed in range(100))))
        for field in range(4):
            for wild in (-(10**6), 10**6):
                with pytest.raises((IndexError, ValueError)):
                    hood.validate(solution, (*move[:field], wild, *move[field + 1 :]))


@pytest.mark.parametrize(
    ("problem", "sample", "rules"),
    [("rostering", "sample:depot", "city"), ("vehicles", "sample:electric-town", "standard")],
)
def test_best_passes_under_the_wider_rules(problem, sample, rules):
    assert any(check_method(runcut.load(problem, sample, rules=rules), moves=40).values())


def test_none_is_left_out(subjects):
    parts = default_registry().parts(NeighborhoodPart)
    ours = {name for name, part in parts.items() if part.__module__.startswith(("runcut.", "runcut_"))}
    ours -= {name for name in ours if default_registry().origin(parts[name]).endswith(".py")}
    ours -= {"shift", "reverse", "rekind"}  # tested on random declarations
    ours -= {
        "reinsert",
        "interchange",
        "invert",
        "reassign",
        "trade-values",
        "flip-columns",
    }  # with their solutions
    ours -= {
        "take-or-leave",
        "move-pair",
        "critical-moves",
        "trade-stretches",
        "fill-stretch",
        "swap-own-days",
    }
    ours -= {"relink-rotas"}  # on random rotas
    ours -= {"detour", "recharge", "retype", "shift-trips"}  # and on random fleets
    assert ours == {subject.part.name for problem in METHODS for subject in subjects(problem)}

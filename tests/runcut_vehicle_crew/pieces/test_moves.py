"""After any moves, the search's cost and legality are the checker's."""

import pytest

import runcut
from runcut import Context, NeighborhoodPart
from runcut.testing import Fault, check_neighborhood
from runcut_kernels import Random
from tests.runcut_vehicle_crew.pieces import invented
from tests.runcut_vehicle_crew.towns import as_text
from tests.seeds import seeds

BUS_MOVES = [
    *(
        {"use": "bus-moves", "move": move, "crews": crews}
        for move in ("tails", "segments", "relocate")
        for crews in ("keep", "follow")
    ),
    *("detour", "recharge", "retype"),
]
MOVES = {
    "vehicles": BUS_MOVES,
    "crews": ["relocate", "swap", "tails", "segments"],
    "vehicle-crew": [
        *BUS_MOVES,
        *(
            {"use": use, "move": move}
            for use in ("duty-moves", "buses-follow")
            for move in ("tails", "segments", "relocate")
        ),
        {"use": "spare-changes", "move": "tails"},
    ],
}


def disagreement(instance, solution):
    problem, data = instance.problem, instance.data
    verdict = problem.check(data, as_text(problem.tabulate(data, solution)))
    is_legal = solution.legal and getattr(getattr(solution, "rules", None), "operation", solution).legal
    if verdict.legal != is_legal:
        return f"the checker finds {verdict.violations[:2]}, and the search {solution.violations}"
    if verdict.legal and (verdict.cost != pytest.approx(solution.cost) or verdict.discrepancies):
        return (
            f"the checker has {verdict.cost} and {verdict.discrepancies[:2]}, and the search {solution.cost}"
        )
    return None


@pytest.mark.parametrize("seed", seeds(9))
@pytest.mark.parametrize("problem", MOVES)
def test_prices_are_those_of_the_checker(tmp_path, problem, seed):
    options = {"fleet": seed % 2 == 1, "batteries": problem == "vehicles" or seed % 3 == 2}
    instance = invented.instance(problem, tmp_path, seed, 9, **options)
    method = {"search": {"use": "annealing", "neighborhoods": MOVES[problem], "last_penalty": 100}}
    solution = runcut.solve(instance, method=method, evaluations=4000, seed=seed).search.best
    assert disagreement(instance, solution) is None
    checked = 0
    for move in MOVES[problem]:
        part = NeighborhoodPart.model_validate(move)
        try:
            checked += check_neighborhood(
                lambda part=part: part.build(Context(instance.data)),
                solution,
                moves=12,
                seed=seed,
                audit=lambda own: disagreement(instance, own),
            )
        except Fault as fault:
            assert "[idle]" in str(fault)
    assert checked > 20


@pytest.mark.parametrize("seed", range(5, 17))
def test_a_long_walk_does_not_drift(tmp_path, seed):
    """Legs that return to an earlier form must not bring back what was remembered of them."""
    instance = invented.instance("vehicle-crew", tmp_path, seed, 9, fleet=seed % 2 == 1)
    search = {"use": "annealing", "neighborhoods": MOVES["vehicle-crew"], "last_temperature": 0.02}
    best = runcut.solve(instance, method={"search": search}, evaluations=100_000, seed=seed).search.best
    assert best.cost == pytest.approx(best.copy().evaluate()[0])


def test_a_copy_shares_nothing(tmp_path):
    instance = invented.instance("vehicle-crew", tmp_path, 5, 12, fleet=True, batteries=True)
    first = instance.problem.construct(instance.data, Random(1))
    before, twin = instance.problem.tabulate(instance.data, first), first.clone()
    moves, random = NeighborhoodPart.model_validate(BUS_MOVES[0]).build(Context(instance.data)), Random(2)
    for _ in range(50):
        if move := moves.sample(twin, random):
            moves.apply(twin, move)
    assert instance.problem.tabulate(instance.data, twin) != before
    assert instance.problem.tabulate(instance.data, first) == before

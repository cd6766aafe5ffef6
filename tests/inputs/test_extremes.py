"""Costs of any size give no false proof, and no setting that validates ends in a traceback."""

import itertools
import math
import random
from contextlib import suppress

import pytest

import runcut
from runcut import InputError
from runcut.config import load_method, load_rules, method_names
from runcut.registry import Registry
from tests.inputs.cases import PROBLEMS, write_input

SCALES = [1e-12, 1e-6, 1, 1e7]
HUGE = ["1e300", str(10**20), str(2**40), "1000000000", "1000000", "10080", "1440", "1000", "100", "4", "1"]
TINY = ["-1", "0", "1e-300", "1"]


@pytest.mark.parametrize(("scale", "offset"), [*((scale, 0) for scale in SCALES), (1, 1e14)])
@pytest.mark.parametrize("method", ["best", "mip"])
@pytest.mark.parametrize("seed", range(4))
def test_a_covers_bound_holds_at_any_scale(seed, method, scale, offset, tmp_path):
    dice = random.Random(seed)
    costs = [offset + scale * dice.randint(20, 60) for _ in range(11)]
    rows = [dice.sample(range(11), 3) for _ in range(9)]
    lines = [
        f"9 11\n{' '.join(map(repr, costs))}",
        *(f"3 {' '.join(str(c + 1) for c in row)}" for row in rows),
    ]
    (tmp_path / "cover.txt").write_text("\n".join(lines))
    choices = (set(chosen) for size in range(12) for chosen in itertools.combinations(range(11), size))
    least = min(math.fsum(costs[c] for c in own) for own in choices if all(own & set(row) for row in rows))
    result = runcut.solve("set-cover", tmp_path / "cover.txt", method=method, evaluations=20_000)
    assert result.bound <= least * (1 + 1e-15)
    assert offset or result.cost == pytest.approx(least, rel=1e-9, abs=0)


@pytest.mark.parametrize("problem", ["vehicles", "crews", "vehicle-crew"])
@pytest.mark.parametrize("scale", [1e-12, 1e-6, 1e5])
def test_a_schedules_bound_holds_at_any_scale(problem, scale, tmp_path):
    given = write_input(tmp_path / "in", problem)
    plain = runcut.solve(problem, given, evaluations=20_000)
    keys = ["vehicle", "deadhead", "duty", "paid", "overtime", "split", "vehicle_change", "place_change"]
    scaled = {key: scale * getattr(plain.instance.rules, key) for key in keys}
    result = runcut.solve(problem, given, evaluations=20_000, set=scaled)
    assert result.legal and (result.bound or 0) <= scale * plain.cost * (1 + 1e-12)
    assert not [note for note in result.notes if "wrong" in note]


def numbers(tree, path):
    for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
        if key in (
            "permutation",
            "assignment",
            "selection",
            "free",
            "choosing",
            "grid",
            "machines",
        ):  # no problem here is made of these
            continue
        if isinstance(value, dict | list):
            yield from numbers(value, [*path, str(key)])
        elif not isinstance(value, str | bool):
            yield ".".join([*path, str(key)])


WITHIN_BEST = ("districts", "together", "pieces", "opening")
DAY_PROBLEMS = ["vehicles", "crews", "vehicle-crew"]  # They have the same rules, and share them out.


def extremes(keys, load):
    """For each key, the greatest and the least value that validates."""
    for key, values in itertools.product(keys, [HUGE, TINY]):
        for value in values:
            with suppress(InputError):
                load({key: value})
                yield {key: value}
                break


@pytest.mark.parametrize("name", PROBLEMS)
def test_any_valid_rule_gives_a_result_or_a_message(name, tmp_path):
    problem, given = Registry().problem(name), write_input(tmp_path / "in", name)
    changes = list(
        extremes(
            numbers(load_rules(problem).model_dump(mode="json"), []),
            lambda c: load_rules(problem, overrides=c),
        )
    )
    together = [
        dict(item for one in random.Random(seed).sample(changes, len(changes) // 3) for item in one.items())
        for seed in range(4)
    ]
    answered = 0
    alone = changes[DAY_PROBLEMS.index(name) :: 3] if name in DAY_PROBLEMS else changes
    for change in [*alone, *together]:
        with suppress(InputError):
            answered += runcut.solve(problem, given, set=change, evaluations=30, seconds=0.2).cost is not None
    assert answered


@pytest.mark.parametrize("name", PROBLEMS)
def test_any_valid_setting_of_a_part_gives_a_result_or_a_message(name, tmp_path):
    instance, seen, answered = runcut.load(name, write_input(tmp_path / "in", name)), set(), 0
    presets = [own for own in method_names(instance.problem) if own not in WITHIN_BEST]
    for preset in presets[: 1 if name == "evsp" else None]:  # it has those of mdvsp
        method = load_method(instance.problem, preset)
        keys = {tuple(key.split(".")[-2:]): key for key in numbers(method.resolved()["search"], ["search"])}
        fresh = [key for end, key in keys.items() if end not in seen and end[1] not in ("seconds", "share")]
        seen |= keys.keys()
        for change in extremes(fresh, lambda change: load_method(instance.problem, method, change)):  # noqa: B023
            with suppress(InputError):
                answered += (
                    runcut.solve(instance, method=method, set=change, evaluations=300, seconds=0.1).cost
                    is not None
                )
    assert answered or not seen

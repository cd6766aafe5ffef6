"""Methods and rules at the points of a grid."""

import itertools
import json
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from runcut.api.budget import Budget
from runcut.api.instance import find_problem
from runcut.config import Method, load_method, load_rules, method_names, rule_set_names, validate
from runcut.errors import InputError
from runcut.experiment.runs import Input, Setup, digest, packages
from runcut.experiment.spec import Conditions, Instances, Stop
from runcut.io import fingerprint
from runcut.registry import default_registry

Point = Mapping[str, Any]


class Setups:
    """Makes setups under one file's conditions. Other files are named from its folder, `home`."""

    def __init__(self, spec: Conditions, home: Path) -> None:
        self._spec = spec
        self._home = home
        self.stop = spec.stop
        self.problem = find_problem(spec.problem)
        self.rules = load_rules(self.problem, self._located(spec.rules, rule_set_names(self.problem)))
        self.plain_rules = self.rules.model_dump(mode="json", by_alias=True)
        self._budget = Budget.of(spec.stop.seconds, spec.stop.evaluations, spec.threads, 0)
        self._marks = {
            "problem": digest(spec.problem),
            "budget": _budget_mark(self._budget, spec.stop),
            "package versions": digest(packages()),
            "plugin files": digest([fingerprint(file) for file in default_registry().files]),
        }

    def rules_of(self, entry: Instances) -> Any:
        """The rules of some instances."""
        if entry.rules is None and not entry.set:
            return self.rules
        given = (
            self.rules if entry.rules is None else self._located(entry.rules, rule_set_names(self.problem))
        )
        return load_rules(self.problem, given, entry.set)

    def method(self, given: Any) -> Method:
        """A method from a preset, a file or its content."""
        return load_method(self.problem, self._located(given, method_names(self.problem)))

    def at(self, name: str, method: Method, point: Point) -> Setup:
        """The method and the rules with a grid point's settings."""
        try:
            tree = load_method(self.problem, method, point).resolved() | {"name": name}
            rules = load_rules(self.problem, self.rules, point).model_dump(mode="json", by_alias=True)
        except InputError as error:
            raise InputError(f"{name}: {error.cause}") from None
        return Setup(
            name=name,
            problem=self._spec.problem,
            rules=rules,
            method=tree,
            seconds=self._budget.seconds,
            evaluations=self._budget.evaluations,
            threads=self._spec.threads,
            timeout=self._spec.timeout,
            early=self._spec.stop.early,
            point=dict(point),
            marks=self._marks
            | {
                "rules": digest(_with_order(rules)),
                "method": digest([name, tree["search"], *tree.get("add_neighborhoods", ())]),
            },
        )

    def _located(self, given: Any, presets: list[str]) -> Any:
        is_file = isinstance(given, str) and given not in presets and (Path(given).suffix or "/" in given)
        return self._home / given if is_file else given


def for_input(setup: Setup, input: Input) -> Setup:
    """The setup with an instance's own rules and budget. A grid point's settings go on top."""
    if input.rules is not None:
        problem = find_problem(setup.problem)
        rules = load_rules(problem, validate(problem.Rules, input.rules), setup.point).model_dump(
            mode="json", by_alias=True
        )
        setup = replace(setup, rules=rules, marks=setup.marks | {"rules": digest(_with_order(rules))})
    if input.stop is not None:
        stop = Stop(**input.stop)
        budget = Budget.of(stop.seconds, stop.evaluations, setup.threads, 0)
        marks = setup.marks | {"budget": _budget_mark(budget, stop)}
        setup = replace(
            setup, seconds=budget.seconds, evaluations=budget.evaluations, early=stop.early, marks=marks
        )
    return setup


def _budget_mark(budget: Budget, stop: Stop) -> str:
    return digest([budget.seconds, budget.evaluations, budget.workers, *stop.early.items()])


def points(name: str, grid: Mapping[str, list[Any]]) -> Iterator[tuple[str, Point]]:
    """Each combination, with a name such as `tabu[period=5,patience=50]`."""
    ends = [key.rpartition(".")[2] for key in grid]
    uses = Counter(ends)
    labels = [key if uses[end] > 1 or end.isdigit() else end for key, end in zip(grid, ends, strict=True)]
    for values in itertools.product(*grid.values()):
        label = ",".join(f"{key}={_shown(value)}" for key, value in zip(labels, values, strict=True))
        yield f"{name}[{label}]" if label else name, dict(zip(grid, values, strict=True))


def _shown(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False).replace('"', "")


def _with_order(rules: dict[str, Any]) -> Any:
    """The order of a mapping of settings may count, as where the first entry that fits is taken."""
    orders = [list(own) for own in rules.values() if isinstance(own, dict) and list(own) != sorted(own)]
    return [rules, orders] if orders else rules

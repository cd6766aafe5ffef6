"""Checking neighbourhoods as YAML names them, on a problem's own solutions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from runcut.api.instance import Instance
from runcut.api.search import MethodLike, improve
from runcut.api.stored import as_csv, from_csv
from runcut.config import load_method, validate
from runcut.errors import InputError
from runcut.parts import Context, NeighborhoodPart
from runcut.settings import Settings
from runcut.testing.faults import Fault
from runcut.testing.steps import Audit
from runcut.testing.walks import check_neighborhood
from runcut_kernels import Neighborhood, Random, Solution
from runcut_kernels.loops.steps import Mix

PartLike = str | Mapping[str, Any] | NeighborhoodPart

_SCOUTING_EVALUATIONS = 20_000
_SCOUTING_SECONDS = 20


@dataclass(frozen=True)
class Subject:
    """A neighbourhood and a solution to try it on, which is None if a short run never came to it."""

    part: NeighborhoodPart
    instance: Instance
    solution: Solution | None
    audit: Audit | None = None

    @property
    def label(self) -> str:
        """The neighbourhood as YAML names it."""
        return _label(self.part)

    def check(self, moves: int, seed: int) -> int:
        """Raise `Fault`, or return how many moves were checked."""
        if self.solution is None:
            return 0
        try:
            return check_neighborhood(
                self.build, self.solution, moves=moves, seed=seed, audit=self.audit, exact=self.part.exact
            )
        except Fault as fault:
            fault.add_note(f"The neighbourhood is {self.label}.")
            raise

    def build(self) -> Neighborhood:
        """A new neighbourhood."""
        return self.part.build(Context(self.instance.data))


def check_part(instance: Instance, part: PartLike, *, moves: int = 200, seed: int = 1) -> int:
    """`check_neighborhood` from the problem's first solution, with its checker as the audit."""
    return named_subject(instance, part, seed).check(moves, seed)


def check_method(
    instance: Instance, method: MethodLike = "best", *, moves: int = 200, seed: int = 1
) -> dict[str, int]:
    """Check each neighbourhood of a method on the solution that a short run gives to it.

    Returns the number of moves checked for each, which is 0 if no solution was found for it.
    """
    return {subject.label: subject.check(moves, seed) for subject in method_subjects(instance, method, seed)}


class _Named(Settings):
    neighborhood: NeighborhoodPart


def named_subject(instance: Instance, given: PartLike, seed: int) -> Subject:
    """A neighbourhood with the problem's first solution. Raises `InputError` if they do not fit."""
    part = validate(_Named, {"neighborhood": given}).neighborhood
    first = instance.problem.construct(instance.data, Random(seed))
    subject = Subject(part, instance, first, _checker(instance))
    try:
        subject.build().prepare(first)
    except TypeError as error:
        raise InputError(
            f"'{part.name}' does not fit the solutions of {instance.problem.name}: {error}. "
            "If it works inside a method, check that method"
        ) from error
    return subject


def method_subjects(instance: Instance, method: MethodLike, seed: int) -> list[Subject]:
    """Each neighbourhood of a method, with the solution that it works on.

    Methods may give a neighbourhood a solution of another kind, so a short run finds out which.
    """
    context = _Scouting(instance.data)
    algorithm = context.build(load_method(instance.problem, method).search)
    first = instance.problem.construct(instance.data, Random(seed))
    if context.scouts:
        improve(first, algorithm, evaluations=_SCOUTING_EVALUATIONS, seconds=_SCOUTING_SECONDS, seed=seed)
    found: dict[str, Subject] = {}
    for parts, scout in sorted(context.scouts, key=lambda entry: entry[1].seen is None):
        audit = _checker(instance) if _are_kin(first, scout.seen) else None
        for part in parts:
            if _label(part) not in found:
                subject = Subject(part, instance, scout.seen, audit)
                found[subject.label] = _on_first(subject, seed) if scout.seen is None else subject
    return list(found.values())


def _on_first(unreached: Subject, seed: int) -> Subject:
    try:
        return named_subject(unreached.instance, unreached.part, seed)
    except InputError:
        return unreached


class _Scout(Neighborhood):
    """Stands in for neighbourhoods. Its move does nothing. It keeps the first solution that it meets."""

    seen: Solution | None = None

    def prepare(self, solution: Solution) -> None:
        if self.seen is None:
            self.seen = solution.clone()

    def sample(self, solution: Any, random: Random) -> tuple[int, ...]:
        return (0,)

    def moves(self, solution: Any) -> list[tuple[int, ...]]:
        return [(0,)]

    def price(self, solution: Any, move: Any) -> float:
        return 0

    def apply(self, solution: Any, move: Any) -> None:
        pass


@dataclass
class _Scouting(Context):
    scouts: list[tuple[Sequence[NeighborhoodPart], _Scout]] = field(default_factory=list)

    def mix(self, parts: Sequence[NeighborhoodPart]) -> Mix:
        self.scouts.append((self.suited(parts), scout := _Scout()))
        return Mix([scout])


def _are_kin(one: Solution, other: Solution | None) -> bool:
    if other is None:
        return False
    try:
        one.clone().assign(other)
    except ValueError:
        return False
    return True


def _label(part: NeighborhoodPart) -> str:
    """Its YAML, without the weight and the settings that are at their defaults."""
    fields = type(part).model_fields
    settings = [
        f"{name}: {_label(value) if isinstance(value, NeighborhoodPart) else _scalar(value)}"
        for name, value in part
        if name != "weight" and value != fields[name].default
    ]
    return f"{{use: {part.name}, {', '.join(settings)}}}" if settings else part.name


def _scalar(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _checker(instance: Instance) -> Audit:
    """What the search takes for legal must pass the problem's checker, at the same cost."""
    problem, data = instance.problem, instance.data

    def audit(solution: Solution) -> str | None:
        verdict = problem.check(data, from_csv(problem, as_csv(problem, problem.tabulate(data, solution))))
        if not solution.legal:
            return None
        if not verdict.legal:
            return f"the solution counts as legal, but the checker says: {verdict.violations[0]}"
        if verdict.cost is not None and not math.isclose(verdict.cost, solution.cost, abs_tol=1e-6):
            return f"the solution's cost is {solution.cost:.10g}, but the checker's is {verdict.cost:.10g}"
        return None

    return audit

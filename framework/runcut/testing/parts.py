"""Checking parts as YAML names them, and whole methods, on a problem's own solutions."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from runcut.api.instance import Instance
from runcut.api.scouting import EVALUATIONS, SECONDS, Scouting, short_search
from runcut.api.search import MethodLike
from runcut.api.solve import solve
from runcut.api.stored import as_csv, from_csv
from runcut.colgen.pricing import has_labels
from runcut.config import load_method, validate
from runcut.errors import InputError
from runcut.parts import Context, NeighborhoodPart, PerturbationPart
from runcut.plugin_files import described
from runcut.settings import Settings
from runcut.testing.faults import Fault
from runcut.testing.kicks import check_perturbation
from runcut.testing.labels import check_labels
from runcut.testing.steps import Audit
from runcut.testing.walks import check_neighborhood
from runcut_kernels import Chains, Random, Solution
from runcut_kernels.loops.fitting import misfit

PartLike = str | Mapping[str, Any] | NeighborhoodPart | PerturbationPart


@dataclass(frozen=True)
class Subject:
    """A neighbourhood or perturbation, and a solution to try it on: None if a short run never came to it."""

    part: NeighborhoodPart | PerturbationPart
    instance: Instance
    solution: Solution | None
    audit: Audit | None = None
    in_method: bool = False

    @property
    def label(self) -> str:
        """The part as YAML names it."""
        return _label(self.part)

    def check(self, moves: int, seed: int) -> int:
        """Raise `Fault`, or return how many moves or kicks were checked."""
        if self.solution is None:
            return 0
        try:
            if isinstance(self.part, PerturbationPart):
                return check_perturbation(self.build, self.solution, moves=moves, seed=seed, audit=self.audit)
            return check_neighborhood(
                self.build, self.solution, moves=moves, seed=seed, audit=self.audit, exact=self.part.exact
            )
        except Fault as fault:
            is_idle = fault.check == "idle" and self.in_method
            if is_idle and isinstance(self.part, NeighborhoodPart) and self.part.may_idle(self.solution):
                return 0
            kind = "perturbation" if isinstance(self.part, PerturbationPart) else "neighbourhood"
            fault.add_note(f"The {kind} is {self.label}.")
            raise

    def build(self) -> Any:
        """A new working object."""
        return self.part.build(Context(self.instance.data))


def check_part(instance: Instance, part: PartLike, *, moves: int = 200, seed: int = 1) -> int:
    """Check a neighbourhood or a perturbation on the problem's first solution, with its checker as the audit.

    One that does not fit that solution is checked where it would join the problem's `best`.
    """
    return named_subject(instance, part, seed).check(moves, seed)


def check_method(
    instance: Instance, method: MethodLike = "best", *, moves: int = 200, seed: int = 1
) -> dict[str, int]:
    """Check a method: each neighbourhood and perturbation, the labels, and a short run of the whole.

    Returns the number of moves checked for each part, which is 0 if a short run found no solution for it.
    """
    subjects = method_subjects(instance, method, seed)
    counts = {subject.label: subject.check(moves, seed) for subject in subjects}
    for chains in labelled([check_run(instance, method, seed), *(subject.solution for subject in subjects)]):
        check_labels(chains, seed=seed)
    return counts


def check_run(instance: Instance, method: MethodLike, seed: int) -> Solution:
    """Raise `Fault` unless a short run ends, at a cost that the checker confirms. Returns its best."""
    try:
        result = solve(instance, method=method, evaluations=EVALUATIONS, seconds=SECONDS, seed=seed)
    except InputError as error:
        raise Fault("run", str(error)) from None
    except Exception as error:
        raise Fault("run", f"a short run raised {described(error)}") from error
    doubts = [note for note in result.notes if "it is wrong" in note or "the search took" in note]
    if cause := next(iter(doubts), None) or _checker(instance)(result.search.best):
        raise Fault("run", cause)
    return result.search.best


def labelled(solutions: Iterable[Solution | None]) -> list[Chains]:
    """Of the solutions that are chains with labels, the first for each class of rules."""
    found: dict[type, Chains] = {}
    for own in solutions:
        if isinstance(own, Chains) and has_labels(own.rules):
            found.setdefault(type(own.rules), own)
    return list(found.values())


class _Named(Settings):
    neighborhood: NeighborhoodPart | None = None
    perturbation: PerturbationPart | None = None


def named_subject(instance: Instance, given: PartLike, seed: int) -> Subject:
    """A part with a solution of the problem that it fits. Raises `InputError` if there is none."""
    name = given.get("use") if isinstance(given, Mapping) else given
    is_kick = isinstance(given, PerturbationPart) or (
        isinstance(name, str) and name in PerturbationPart.known() and name not in NeighborhoodPart.known()
    )
    named = validate(_Named, {"perturbation" if is_kick else "neighborhood": given})
    part = named.perturbation or named.neighborhood
    if part is None:
        raise InputError("name a neighbourhood or a perturbation")
    first = instance.problem.construct(instance.data, Random(seed))
    if not (cause := _refusal(subject := Subject(part, instance, first, _checker(instance)))):
        return subject
    for other in _of_best(instance, part, seed):
        if not _refusal(other):
            return other
    if not cause.startswith("TypeError"):  # it is more likely at fault than out of place
        return subject
    raise InputError(
        f"'{part.name}' does not fit the solutions of {instance.problem.name}: "
        f"{cause.removeprefix('TypeError: ')}. If it works inside a method, check that method"
    )


def method_subjects(instance: Instance, method: MethodLike, seed: int) -> list[Subject]:
    """Each neighbourhood and perturbation of a method, with the solution that it works on.

    Methods may give a part a solution of another kind, so a short run finds out which.
    """
    chosen = load_method(instance.problem, method)
    context = Scouting(instance.data)
    first = instance.problem.construct(instance.data, Random(seed))
    context.run(chosen.search, short_search(first, seed))
    places: list[tuple[Any, Solution | None]] = [(kick.part, kick.seen) for kick in context.kicks]
    places[:0] = [(part, scout.seen) for scout in context.scouts for part in scout.parts]
    places += [(part, None) for part in chosen.add_neighborhoods]
    found: dict[str, Subject] = {}
    for part, seen in sorted(places, key=lambda place: place[1] is None):
        subject = Subject(
            part,
            instance,
            first if seen is None else seen,
            _checker(instance) if _are_kin(first, seen) else None,
            in_method=True,
        )
        if subject.label in found and found[subject.label].solution is not None:
            continue
        is_certain = seen is not None and not getattr(part, "where_it_fits", False)
        found[subject.label] = (
            subject if is_certain or not _refusal(subject) else Subject(part, instance, None)
        )
    return list(found.values())


def _of_best(instance: Instance, part: Any, seed: int) -> list[Subject]:
    try:
        solutions = {type(own.solution): own.solution for own in method_subjects(instance, "best", seed)}
    except InputError:
        return []
    return [Subject(part, instance, own) for own in solutions.values() if own is not None]


def _refusal(subject: Subject) -> str:
    """Why the part is out of place on the solution, or nothing."""
    built = subject.build()
    solution = subject.solution
    assert solution is not None
    try:
        built.prepare(solution.clone())
    except TypeError as error:
        return described(error)
    try:
        cause = "" if isinstance(subject.part, PerturbationPart) else misfit(built, solution)
    except Exception:  # the checks say more about it
        return ""
    return cause if cause.startswith("AttributeError") else ""


def _are_kin(one: Solution, other: Solution | None) -> bool:
    try:
        one.clone().assign(one if other is None else other)
    except ValueError:
        return False
    return True


def _label(part: Any) -> str:
    """Its YAML, without the weight and the settings that are at their defaults."""
    fields = type(part).model_fields
    settings = [
        f"{name}: {_label(value) if isinstance(value, NeighborhoodPart) else _scalar(value)}"
        for name, value in part
        if name not in ("weight", "where_it_fits") and value != fields[name].default
    ]
    return f"{{use: {part.name}, {', '.join(settings)}}}" if settings else part.name


def _scalar(value: Any) -> str:
    if isinstance(value, list):
        return (
            f"[{', '.join(_label(own) if isinstance(own, NeighborhoodPart) else str(own) for own in value)}]"
        )
    return str(value).lower() if isinstance(value, bool) else str(value)


def _checker(instance: Instance) -> Audit:
    """What the search takes for legal must pass the problem's checker, at the same cost."""
    problem = instance.problem
    data = instance.data

    def audit(solution: Solution) -> str | None:
        verdict = problem.check(data, from_csv(problem, as_csv(problem, problem.tabulate(data, solution))))
        if not solution.legal:
            return None
        if not verdict.legal:
            return f"the solution counts as legal, but the checker says: {verdict.violations[0]}"
        cost = problem.cost_of(data, solution)
        if verdict.cost is not None and not math.isclose(verdict.cost, cost, abs_tol=1e-5):
            return f"the solution's cost is {cost:.10g}, but the checker's is {verdict.cost:.10g}"
        return None

    return audit

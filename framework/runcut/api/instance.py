"""An input, read under a set of rules."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from runcut.config import load_rules
from runcut.config.methods import is_method_key
from runcut.errors import InputError
from runcut.io import fingerprint
from runcut.problem import Problem, Source
from runcut.registry import default_registry
from runcut.settings import Settings
from runcut.tables import parse_date

Place = str | PathLike[str]
ProblemLike = str | Problem[Any] | type[Problem[Any]]
RulesLike = str | Path | Mapping[str, Any] | Settings
Overrides = Mapping[str, Any]


@dataclass(frozen=True)
class Instance:
    """What `load` returns. `data` is the problem's own, and `notes` are the reader's assumptions."""

    problem: Problem[Any]
    data: Any
    rules: Settings
    rules_name: str | None
    input: str
    sha256: str | None
    date: datetime.date | None
    notes: tuple[str, ...]


@dataclass(frozen=True)
class InMemory:
    """An input that is an object already. The problem's `load` gets it as `source.content`.

    `name` stands for it in messages and in `result.json`, and `notes` are the assumptions made in reading it.
    """

    content: Any
    name: str = "memory"
    sha256: str | None = None
    notes: Sequence[str] = ()


def load(
    problem: ProblemLike,
    input: Place | InMemory,
    *,
    rules: RulesLike | None = None,
    date: datetime.date | str | None = None,
    set: Overrides | None = None,
) -> Instance:
    """Read and validate an input once, for any number of calls of `solve` and `check`.

    The arguments are those of `solve`. Raises `InputError` for a fault in the input or the rules.
    """
    found = find_problem(problem)
    rules = "standard" if rules is None else rules
    if of_method := [key for key in set or {} if is_method_key(key)]:
        raise InputError(
            f"{of_method[0]} is a setting of a method, and only rules can be changed here", "--set"
        )
    settings = load_rules(found, rules, set)
    name = str(rules) if isinstance(rules, str | Path) else None
    if isinstance(input, InMemory):
        source = Source(Path(input.name), as_date(date), list(input.notes), input.content)
        data, label, digest = found.load(source, settings), input.name, input.sha256
    else:
        source = Source(Path(input), as_date(date))
        data, label, digest = found.load(source, settings), str(input), fingerprint(source.path)
    return Instance(found, data, settings, name, label, digest, source.date, tuple(source.notes))


def find_problem(problem: ProblemLike) -> Problem[Any]:
    """A problem from its name, its class or itself."""
    found = default_registry().problem(problem) if isinstance(problem, str) else problem
    return found() if isinstance(found, type) else found


def as_date(date: datetime.date | str | None) -> datetime.date | None:
    """A date from itself or from text. Raises `InputError` if the text is none."""
    try:
        return parse_date(date) if isinstance(date, str) else date
    except ValueError as error:
        raise InputError(f"the date '{date}' {error}") from None


def rule_overrides(overrides: Overrides | None) -> dict[str, Any]:
    """The overrides that change rules, without those that change the method."""
    return {key: value for key, value in (overrides or {}).items() if not is_method_key(key)}


def problem_of(problem: ProblemLike | Instance) -> Problem[Any]:
    """The problem of an instance, or the one that is named."""
    return problem.problem if isinstance(problem, Instance) else find_problem(problem)


def instance_of(
    problem: ProblemLike | Instance,
    input: Place | None,
    rules: RulesLike | None,
    date: datetime.date | str | None,
    overrides: Overrides | None,
) -> Instance:
    """The instance itself, or else the problem's input, loaded."""
    if isinstance(problem, Instance):
        if input is not None or rules is not None or date is not None or overrides:
            raise TypeError("a loaded instance already has its input, rules and date: give them to `load`")
        return problem
    if input is None:
        raise TypeError("give the problem's input, or an instance from `load`")
    return load(problem, input, rules=rules, date=date, set=overrides)

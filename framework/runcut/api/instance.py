"""An input, read under a set of rules."""

import datetime
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from runcut.api.frames import is_in_memory, library_of, write_input
from runcut.config import load_rules
from runcut.config.methods import is_method_key
from runcut.config.sense import doubts
from runcut.errors import InputError, suggest
from runcut.io import fingerprint
from runcut.io.hashes import further_files
from runcut.io.transaction import recover
from runcut.problem import EDITION, Problem, Source
from runcut.registry import default_registry
from runcut.settings import Settings
from runcut.tables import noting_unread, parse_date

Place = str | PathLike[str]
ProblemLike = str | Problem[Any] | type[Problem[Any]]
RulesLike = str | Path | Mapping[str, Any] | Settings
Input = Any
"""A path; an `InMemory`; or a table or tables by name, each a data frame or a list of dicts."""
Overrides = Mapping[str, Any]
Options = Mapping[str, str]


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
    options: Options = field(default_factory=dict)
    edition: int = EDITION
    files: tuple[Path, ...] = ()
    """The input's files beyond `input` and those directly in it. `sha256` covers them too."""
    library: str | None = None
    """That of the input's data frames, if it had any."""


@dataclass(frozen=True)
class InMemory:
    """An input that is an object already. The problem's `load` gets it as `source.content`.

    `name` stands for it in messages and in `result.json`, and `notes` are the assumptions made in reading it.
    """

    content: Any
    name: str = "memory"
    sha256: str | None = None
    notes: Sequence[str] = ()


class Terms(NamedTuple):
    """How to read an input: the arguments of `load`, and the edition."""

    rules: RulesLike | None = None
    date: datetime.date | str | None = None
    overrides: Overrides | None = None
    options: Options | None = None
    edition: int = EDITION


def load(
    problem: ProblemLike,
    input: Input,
    *,
    rules: RulesLike | None = None,
    date: datetime.date | str | None = None,
    set: Overrides | None = None,
    options: Options | None = None,
) -> Instance:
    """Read and validate an input once, for any number of calls of `solve` and `check`.

    The arguments are those of `solve`. Raises `InputError` for a fault in the input or the rules.
    """
    return _load(find_problem(problem), input, Terms(rules, date, set, options))


def _load_tables(problem: Problem[Any], tables: Any, terms: Terms) -> Instance:
    """They pass through files, of which messages then show only the names."""
    with TemporaryDirectory(prefix="runcut-") as scratch:
        (folder := Path(scratch, "tables")).mkdir()

        def short(text: Any) -> Any:
            return str(text).replace(f"{folder}{os.sep}", "").replace(str(folder), "the tables")

        try:
            instance = _load(problem, write_input(tables, folder), terms)
        except InputError as error:
            raise InputError(short(error.cause), error.file and short(error.file), error.row) from None
    notes = tuple(short(note) if scratch in note else note for note in instance.notes)
    library = own if (own := library_of(tables)) == "pandas" else None
    return replace(instance, input="tables", notes=notes, files=(), library=library)


def _load(problem: Problem[Any], input: Input, terms: Terms) -> Instance:
    if is_in_memory(input):
        return _load_tables(problem, input, terms)
    rules = "standard" if terms.rules is None else terms.rules
    if of_method := [key for key in terms.overrides or {} if is_method_key(key)]:
        raise InputError(
            f"{of_method[0]} is a setting of a method, and only rules can be changed here", "--set"
        )
    settings, options = load_rules(problem, rules, terms.overrides), _options(problem, terms.options or {})
    given = input if isinstance(input, InMemory) else InMemory(None, str(input))
    source = Source(
        _located(problem, Path(given.name)),
        as_date(terms.date),
        [*given.notes],
        given.content,
        options,
        terms.edition,
    )
    recover(source.path)
    with noting_unread(source.notes) as files:
        data = problem.load(source, settings)
    further, digest = tuple[Path, ...](), given.sha256
    if given is not input:
        further = further_files(source.path, [*files, *source.files]) if terms.edition > 1 else ()
        digest = fingerprint(source.path, further)
    name, notes = str(rules) if isinstance(rules, str | Path) else None, (*doubts(settings), *source.notes)
    return Instance(
        problem, data, settings, name, given.name, digest, source.date, notes, options, terms.edition, further
    )


def _located(problem: Problem[Any], path: Path) -> Path:
    """The real place of a sample, if the problem has a folder of them."""
    if problem.sample_folder is None or not path.name.startswith("sample:") or path.exists():
        return path
    samples = {f"sample:{own.stem}": own for own in problem.sample_folder.iterdir() if own.suffix != ".md"}
    if path.name not in samples:
        raise InputError(f"there is no such sample. {suggest(path.name, samples)}", path.name)
    return samples[path.name]


def _options(problem: Problem[Any], given: Mapping[str, Any]) -> dict[str, str]:
    options = {}
    for key, value in given.items():
        if (name := key.replace("-", "_")) not in problem.options:
            cause = f"{problem.name} has no option '{key}'. {suggest(key, problem.options)}"
            raise InputError(
                cause if problem.options else f"{problem.name} takes no --{key.replace('_', '-')}"
            )
        options[name] = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    return options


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


def instance_of(problem: ProblemLike | Instance, input: Input | None, terms: Terms) -> Instance:
    """The instance itself, or else the problem's input, loaded."""
    if isinstance(problem, Instance):
        if input is not None or terms.rules is not None or terms.date or terms.overrides or terms.options:
            raise TypeError("a loaded instance already has its input, rules and date: give them to `load`")
        return problem
    if input is None:
        raise TypeError("give the problem's input, or an instance from `load`")
    return _load(find_problem(problem), input, terms)

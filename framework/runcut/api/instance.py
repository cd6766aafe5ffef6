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
from runcut.api.stored import StoredSolution, own_copy
from runcut.config import load_rules
from runcut.config.methods import is_method_key
from runcut.errors import InputError, suggest
from runcut.io import fingerprint
from runcut.io.hashes import further_files
from runcut.io.transaction import recover
from runcut.problem import Problem, Source
from runcut.registry import default_registry
from runcut.settings import Settings
from runcut.tables import noting_unread, other_encoding, parse_date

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


class Reading(NamedTuple):
    """How to read an input: the arguments of `load`."""

    rules: RulesLike | None = None
    date: datetime.date | str | None = None
    overrides: Overrides | None = None
    options: Options | None = None

    def or_else(self, stored: StoredSolution, input: Input | None) -> "Reading":
        """With whatever is not given as it was when the solution was made."""
        options = {} if own_copy(stored.place, input) else stored.options
        return self._replace(
            rules=stored.rules if self.rules is None else self.rules,
            date=self.date or stored.record.get("date"),
            options=options | dict(self.options or {}),
        )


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

    Args:
        problem: A problem's name, class or object.
        input: The input's file or folder, or its tables.
        rules: A rule set's name, a file, a mapping or the problem's `Rules`. By default the problem's own.
        date: The day to take from a calendar.
        set: Changes to the rules.
        options: The problem's own choices of a part of the input, and `encoding`.

    Returns:
        The input as the problem's data, with the rules and the reader's assumptions.

    Raises:
        InputError: If the input or the rules have a fault.
    """
    return _load(find_problem(problem), input, Reading(rules, date, set, options))


def _load_tables(problem: Problem[Any], tables: Any, reading: Reading) -> Instance:
    """They pass through files, of which messages then show only the names."""
    with TemporaryDirectory(prefix="runcut-") as scratch:
        (folder := Path(scratch, "tables")).mkdir()

        def short(text: Any) -> Any:
            return str(text).replace(f"{folder}{os.sep}", "").replace(str(folder), "the tables")

        try:
            instance = _load(problem, write_input(tables, folder), reading)
        except InputError as error:
            raise InputError(short(error.cause), error.file and short(error.file), error.row) from None
    notes = tuple(short(note) if scratch in note else note for note in instance.notes)
    library = own if (own := library_of(tables)) == "pandas" else None
    return replace(instance, input="tables", notes=notes, files=(), library=library)


def _load(problem: Problem[Any], input: Input, reading: Reading) -> Instance:
    if is_in_memory(input):
        return _load_tables(problem, input, reading)
    rules = problem.default_rules if reading.rules is None else reading.rules
    if of_method := [key for key in reading.overrides or {} if is_method_key(key)]:
        raise InputError(
            f"{of_method[0]} is a setting of a method, and only rules can be changed here", "--set"
        )
    options = _options(problem, reading.options or {})
    given = input if isinstance(input, InMemory) else InMemory(None, str(input))
    source = Source(
        _located(problem, Path(given.name)), as_date(reading.date), [*given.notes], given.content, options
    )
    recover(source.path)
    with other_encoding(options.get("encoding")), noting_unread(source.notes) as files:
        settings = load_rules(problem, rules, reading.overrides)
        data = problem.load(source, settings)
    further = () if given is input else further_files(source.path, [*files, *source.files])
    return Instance(
        problem=problem,
        data=data,
        rules=settings,
        rules_name=str(rules) if isinstance(rules, str | Path) else None,
        input=given.name,
        sha256=given.sha256 if given is input else fingerprint(source.path, further),
        date=source.date,
        notes=tuple(source.notes),
        options=options,
        files=further,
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
        if (name := key.replace("-", "_")) not in (*problem.options, "encoding"):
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


def instance_of(problem: ProblemLike | Instance, input: Input | None, reading: Reading) -> Instance:
    """The instance itself, or else the problem's input, loaded."""
    if isinstance(problem, Instance):
        if (
            input is not None
            or reading.rules is not None
            or reading.date
            or reading.overrides
            or reading.options
        ):
            raise TypeError("a loaded instance already has its input, rules and date: give them to `load`")
        return problem
    if input is None:
        raise TypeError("give the problem's input, or an instance from `load`")
    return _load(find_problem(problem), input, reading)

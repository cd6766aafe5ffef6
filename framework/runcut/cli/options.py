"""Arguments and options that several commands share."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from runcut.errors import InputError
from runcut.registry import default_registry, register_files

ProblemName = Annotated[str, typer.Argument(metavar="PROBLEM", help="A problem of `runcut list`.")]
Input = Annotated[Path, typer.Argument(metavar="INPUT", help="The problem's input file or folder.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder to write.")]
"""The option `--out`, for a plugin's command."""
Date = Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="The day to take from a calendar.")]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a rule or, with search.KEY, the method."),
]
"""The option `--set`, for a plugin's command."""
Data = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Where the instances are; by default beside the file.")
]
Details = Annotated[bool, typer.Option("--details", help="Also print every figure, and what each move did.")]
Processes = Annotated[int, typer.Option(metavar="N", min=1, help="Runs at a time, each a process.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Perform the runs on this Dask scheduler's workers.")
]


_ENCODING = ("NAME", "The encoding of files that are not UTF-8, such as cp1252.")
Encoding = Annotated[str | None, typer.Option(metavar=_ENCODING[0], help=_ENCODING[1])]
"""The option `--encoding`, for a plugin's command. Give it to `runcut.tables.other_encoding`."""


def _register(files: list[Path] | None) -> list[Path] | None:
    register_files(files or [])
    return files


Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", callback=_register, help="Run a file that adds parts."),
]
"""The files are registered as the option is parsed, so a command need only declare it."""


def with_input_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command with a flag for each option of `runcut_options`. It gets those given as `options`."""
    signature = inspect.signature(command)
    own = [parameter for parameter in signature.parameters.values() if parameter.name != "options"]
    offered = {"encoding": _ENCODING, **default_registry().options}
    known = {name: about for name, about in offered.items() if name not in signature.parameters}
    flags = {
        name: Annotated[str | None, typer.Option(metavar=form, help=text)]
        for name, (form, text) in known.items()
    }

    def wrapped(**given: Any) -> None:
        options = {name: value for name in flags if (value := given.pop(name)) is not None}
        command(**given, options=options)

    added = [
        inspect.Parameter(n, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=flags[n]) for n in flags
    ]
    wrapped.__doc__ = command.__doc__
    wrapped.__signature__ = signature.replace(parameters=[*own, *added])  # type: ignore[attr-defined]
    wrapped.__annotations__ = {parameter.name: parameter.annotation for parameter in [*own, *added]}
    return wrapped


def overrides(assignments: list[str] | None) -> dict[str, str]:
    """The values of `--set KEY=VALUE`, by key."""
    found = {}
    for assignment in assignments or []:
        key, equals, value = assignment.partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set needs KEY=VALUE, not '{assignment}'")
        found[key.strip()] = value.strip()
    return found

"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from runcut.errors import InputError
from runcut.registry import register_files

ProblemName = Annotated[str, typer.Argument(metavar="PROBLEM", help="A problem of `runcut list`.")]
Input = Annotated[Path, typer.Argument(metavar="INPUT", help="The problem's input file or folder.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder to write.")]
Date = Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="The day to take from a calendar.")]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a rule or, with search.KEY, the method."),
]
Data = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Where the instances are; by default beside the file.")
]
Processes = Annotated[int, typer.Option(metavar="N", min=1, help="Runs at a time, each a process.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Perform the runs on this Dask scheduler's workers.")
]


def _register(files: list[Path] | None) -> list[Path] | None:
    register_files(files or [])
    return files


Plugins = Annotated[
    list[Path] | None,
    typer.Option("--plugin", metavar="FILE.py", callback=_register, help="Run a file that adds parts."),
]
"""The files are registered as the option is parsed, so a command need only declare it."""


def overrides(assignments: list[str] | None) -> dict[str, str]:
    """The values of `--set KEY=VALUE`, by key."""
    found = {}
    for assignment in assignments or []:
        key, equals, value = assignment.partition("=")
        if not equals or not key.strip():
            raise InputError(f"--set needs KEY=VALUE, not '{assignment}'")
        found[key.strip()] = value.strip()
    return found

"""`runcut new-plugin`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from runcut.cli.terminal import say
from runcut.errors import InputError


def new_plugin(
    name: Annotated[str, typer.Argument(metavar="NAME", help="Its name in YAML, such as my-move.")],
    cython: Annotated[bool, typer.Option("--cython", help="Write the neighbourhood in Cython.")] = False,
    problem: Annotated[bool, typer.Option("--problem", help="Write a new problem, in Python.")] = False,
    target: Annotated[
        str | None,
        typer.Option("--for", metavar="PROBLEM", help="Whose solutions it moves; crews by default."),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="A new folder; by default NAME.")] = None,
) -> None:
    """Write a package with a working neighbourhood or problem, a method and tests."""
    from runcut.scaffold import install_commands, write_plugin

    if cython and problem:
        raise InputError("choose --cython or --problem. A new problem starts in Python")
    if target and problem:
        raise InputError("choose --for or --problem. The first writes a move for a problem that exists")
    kind = "cython" if cython else "problem" if problem else "python"
    folder = out or Path(name)
    write_plugin(name, kind, folder, target or "crews")
    commands = [f"cd {shlex.quote(str(folder))}", *install_commands(kind), "pytest"]
    say(f"Wrote {folder}. Its README.md says what to change. To try it:", *(f"  {line}" for line in commands))

"""`runcut rules`."""

from pathlib import Path
from typing import Annotated

import typer

from runcut.cli.options import Plugins, ProblemName
from runcut.cli.terminal import say
from runcut.errors import InputError
from runcut.io.atomic import write_text
from runcut.registry import default_registry


def rules(
    problem: ProblemName,
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="The rule set to start from, if not the default.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A new file to write; by default they are printed.")
    ] = None,
    plugins: Plugins = None,
) -> None:
    """Write out a problem's rules, with comments, to edit."""
    from runcut.config.comments import commented_rules

    found = default_registry().problem(problem)
    name = name or found.default_rules
    text = commented_rules(found, name)
    if out is None:
        say(*text.splitlines())
    elif out.exists() or out.is_symlink():
        raise InputError("is there already, so it stays. Move it, or choose another --out", out)
    else:
        write_text(out, text)
        say(f"Wrote the rules '{name}' of {problem} to {out}. Edit them, and pass --rules {out}")

"""Registers `runcut edit`. Nothing heavy is imported until it runs."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from runcut import hookimpl
from runcut.cli import Plugins


def edit(
    folder: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FOLDER]", help="A plan or a solution. With none, the page starts a new plan."
        ),
    ] = None,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="By default, any free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")] = False,
    plugins: Plugins = None,
) -> None:
    """Make or edit a plan in the browser."""
    from runcut_editor.web.server import serve

    serve(folder, port, opens_browser=not no_browser)


@hookimpl
def runcut_commands() -> dict[str, Callable[..., None]]:
    """The command of this plugin."""
    return {"edit": edit}

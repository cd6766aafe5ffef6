"""The built-in commands and those of plugins, as one Typer application."""

import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from runcut.cli.catalogue import list_parts
from runcut.cli.check import check
from runcut.cli.new_plugin import new_plugin
from runcut.cli.options import with_input_options
from runcut.cli.report import report
from runcut.cli.rules import rules
from runcut.cli.run import run
from runcut.cli.schema import schema
from runcut.cli.solve import solve
from runcut.cli.terminal import complain, say
from runcut.cli.tune import tune
from runcut.cli.verify import verify
from runcut.registry import default_registry

COMMANDS: dict[str, Callable[..., Any]] = {
    "solve": solve,
    "check": check,
    "run": run,
    "tune": tune,
    "report": report,
    "list": list_parts,
    "rules": rules,
    "schema": schema,
    "new-plugin": new_plugin,
    "verify": verify,
}


def build_app() -> typer.Typer:
    """The application with every installed command."""
    app = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_runcut)
    for name, command in COMMANDS.items():
        takes_options = "options" in inspect.signature(command).parameters
        app.command(name)(with_input_options(command) if takes_options else command)
    for name, command in default_registry().commands.items():
        if name in COMMANDS:
            complain(f"Warning: a plugin's command '{name}' is left out, because runcut has its own.")
        else:
            app.command(name)(command)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        say(f"runcut {version('runcut')}")
        raise typer.Exit


def _runcut(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Solve scheduling problems with metaheuristics. `runcut list` shows the problems and methods."""

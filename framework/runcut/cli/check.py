"""`runcut check`."""

from pathlib import Path
from typing import Annotated

import typer

import runcut
from runcut.cli.options import Assignments, Date, Input, Plugins, ProblemName, overrides
from runcut.cli.summary import verdict_lines
from runcut.cli.terminal import Status, say


def check(
    problem: ProblemName,
    input: Input,
    solution: Annotated[Path, typer.Argument(metavar="SOLUTION", help="A solution folder or workbook.")],
    rules: Annotated[
        str | None, typer.Option(metavar="NAME|FILE", help="By default, those in the solution's result.json.")
    ] = None,
    assignments: Assignments = None,
    date: Date = None,
    plugins: Plugins = None,
    options: dict[str, str] | None = None,
) -> None:
    """Price a solution and name each rule that it breaks."""
    notes: list[str] = []
    changes = overrides(assignments)
    verdict = runcut.check(
        problem, input, solution, rules=rules, date=date, options=options, set=changes, notes=notes
    )
    say(*verdict_lines(verdict, notes))
    raise typer.Exit(Status.LEGAL if verdict.legal else Status.ILLEGAL)

"""`runcut check`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import runcut
from runcut.cli.options import Assignments, Date, Details, Plugins, overrides
from runcut.cli.summary import verdict_lines
from runcut.cli.terminal import Status, say
from runcut.errors import InputError
from runcut.registry import default_registry


def check(
    arguments: Annotated[
        list[str],
        typer.Argument(
            metavar="[PROBLEM INPUT] SOLUTION",
            help=(
                "A solution or a plan, as a folder or workbook. One that runcut wrote knows its problem "
                "and input."
            ),
        ),
    ],
    rules: Annotated[
        str | None, typer.Option(metavar="NAME|FILE", help="By default, the solution's own.")
    ] = None,
    assignments: Assignments = None,
    date: Date = None,
    details: Details = False,
    plugins: Plugins = None,
    options: dict[str, str] | None = None,
) -> None:
    """Price a solution or a plan, and name each rule that it breaks."""
    from runcut.api.stored import RESULT, read_record
    from runcut.tables import other_encoding

    if len(arguments) not in (1, 3):
        raise InputError("give a solution alone, or a problem, its input and a solution")
    place = Path(arguments[-1])
    notes: list[str] = []
    reading: dict[str, Any] = {
        "rules": rules,
        "date": date,
        "set": overrides(assignments),
        "options": options,
    }
    problem = arguments[0] if len(arguments) == 3 else None
    input = Path(arguments[1]) if len(arguments) == 3 else None
    is_as_made = not (rules or date or assignments or (options or {}).keys() - {"encoding"})
    verdict = None
    if is_as_made and (input is None or input.resolve().parent == place.resolve()):
        with other_encoding((options or {}).get("encoding")):
            verdict = default_registry().check(place, notes)
    if verdict is None:
        if not place.exists():
            raise InputError("there is no such folder or workbook", place)
        if not (problem := problem or read_record(place).get("problem")):
            remedy = (
                "Write `runcut check PROBLEM INPUT SOLUTION`. A plan is checked whole only by its own rules"
            )
            raise InputError(f"has no {RESULT} that names its problem. {remedy}", place)
        verdict = runcut.check(problem, input, place, notes=notes, **reading)
    shown = default_registry().problems[problem].headline if problem else ()
    say(*verdict_lines(verdict, notes, None if details else shown))
    raise typer.Exit(Status.LEGAL if verdict.legal else Status.ILLEGAL)

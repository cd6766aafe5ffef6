"""`runcut verify`."""

from typing import TYPE_CHECKING, Annotated

import typer

import runcut
from runcut.cli.options import Assignments, Date, Input, Plugins, ProblemName, overrides
from runcut.cli.terminal import Status, say
from runcut.errors import InputError

if TYPE_CHECKING:
    from runcut.testing.parts import Subject


def verify(
    problem: ProblemName,
    input: Input,
    neighborhoods: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NEIGHBORHOOD]...", help="Each as NAME or '{use: NAME, SETTING: VALUE}'."),
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(metavar="NAME|FILE", help="Check this method's neighbourhoods; best if none is named."),
    ] = None,
    rules: Annotated[str, typer.Option(metavar="NAME|FILE", help="The rules and costs.")] = "standard",
    assignments: Assignments = None,
    moves: Annotated[int, typer.Option(metavar="N", min=1, help="Moves to draw from each.")] = 500,
    seed: Annotated[int, typer.Option(metavar="N", min=0, max=2**63 - 1, help="The random seed.")] = 1,
    date: Date = None,
    plugins: Plugins = None,
    options: dict[str, str] | None = None,
) -> None:
    """Check that neighbourhoods price and make their moves correctly."""
    from runcut.api.instance import rule_overrides
    from runcut.config import load_method, parse_yaml
    from runcut.testing.parts import method_subjects, named_subject

    changes = overrides(assignments)
    instance = runcut.load(
        problem, input, rules=rules, date=date, options=options, set=rule_overrides(changes)
    )
    subjects = [named_subject(instance, parse_yaml(text, text), seed) for text in neighborhoods or []]
    if method or not subjects:
        subjects += method_subjects(instance, load_method(instance.problem, method or "best", changes), seed)
    if all(subject.solution is None for subject in subjects):
        raise InputError("the method uses no neighbourhood on this input. Name one, or another --method")
    passed = [_report(subject, moves, seed) for subject in subjects]
    raise typer.Exit(Status.LEGAL if all(passed) else Status.ILLEGAL)


def _report(subject: "Subject", moves: int, seed: int) -> bool:
    import traceback

    from runcut.testing import Fault

    try:
        checked = subject.check(moves, seed)
    except Fault as fault:
        say(f"{subject.label}: FAILED", *(f"  {line}" for line in str(fault).splitlines()))
        if fault.__cause__:
            place = traceback.extract_tb(fault.__cause__.__traceback__)[-1]
            say(f"  Raised in {place.filename}, line {place.lineno}")
        return False
    outcome = f"passed on {checked:,} moves" if checked else "not checked, as a short run never came to it"
    say(f"{subject.label}: {outcome}")
    return True

"""`runcut verify`."""

from collections.abc import Callable
from functools import partial
from typing import Annotated

import typer

import runcut
from runcut.cli.options import Assignments, Date, Input, Plugins, ProblemName, overrides
from runcut.cli.terminal import Status, say


def verify(
    problem: ProblemName,
    input: Input,
    neighborhoods: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PART]...", help="Neighbourhoods or perturbations, as NAME or '{use: NAME, ...}'."
        ),
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(metavar="NAME|FILE", help="Check this whole method; best if no part is named."),
    ] = None,
    rules: Annotated[str, typer.Option(metavar="NAME|FILE", help="The rules and costs.")] = "standard",
    assignments: Assignments = None,
    moves: Annotated[int, typer.Option(metavar="N", min=1, help="Moves to draw from each.")] = 500,
    seed: Annotated[int, typer.Option(metavar="N", min=0, max=2**63 - 1, help="The random seed.")] = 1,
    date: Date = None,
    plugins: Plugins = None,
    options: dict[str, str] | None = None,
) -> None:
    """Check that moves, perturbations, labels and a whole method do what they claim."""
    from runcut.api.instance import rule_overrides
    from runcut.config import load_method, parse_yaml
    from runcut.testing import check_labels
    from runcut.testing.parts import check_run, labelled, method_subjects, named_subject

    changes = overrides(assignments)
    instance = runcut.load(
        problem, input, rules=rules, date=date, options=options, set=rule_overrides(changes)
    )
    subjects = [named_subject(instance, parse_yaml(text, text), seed) for text in neighborhoods or []]
    chosen = load_method(instance.problem, method or "best", changes) if method or not subjects else None
    if chosen:
        subjects += method_subjects(instance, chosen, seed)
    passed = [_report(own.label, partial(own.check, moves, seed), "moves") for own in subjects]
    solutions = [subject.solution for subject in subjects]
    if chosen:
        passed.append(
            _report("the whole method", lambda: solutions.insert(0, check_run(instance, chosen, seed)))
        )
        for chains in labelled(solutions):
            name = f"the labels of {type(chains.rules).__name__}"
            passed.append(_report(name, partial(check_labels, chains, seed=seed), "chains"))
    raise typer.Exit(Status.LEGAL if all(passed) else Status.ILLEGAL)


def _report(name: str, check: Callable[[], int | None], things: str = "") -> bool:
    import traceback

    from runcut.testing import Fault

    try:
        checked = check()
    except Fault as fault:
        say(f"{name}: FAILED", *(f"  {line}" for line in str(fault).splitlines()))
        if fault.__cause__:
            place = traceback.extract_tb(fault.__cause__.__traceback__)[-1]
            say(f"  Raised in {place.filename}, line {place.lineno}")
        return False
    outcome = (
        f"passed on {checked:,} {things}" if checked else "not checked, as a short run had no use for it"
    )
    say(f"{name}: {'passed a short run' if checked is None else outcome}")
    return True

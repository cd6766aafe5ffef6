"""`runcut solve`."""

from pathlib import Path
from typing import Annotated

import typer

import runcut
from runcut.cli.options import Assignments, Date, Details, Input, Out, Plugins, ProblemName, overrides
from runcut.cli.progress import showing
from runcut.cli.summary import result_lines
from runcut.cli.terminal import Status, say


def _share(text: str) -> float:
    return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)


def solve(
    context: typer.Context,
    problem: ProblemName,
    input: Input,
    out: Out,
    method: Annotated[str, typer.Option(metavar="NAME|FILE", help="How to search.")] = "best",
    rules: Annotated[
        str | None,
        typer.Option(
            metavar="NAME|FILE",
            help="The rules and costs. By default those of --start, or else the problem's own.",
        ),
    ] = None,
    assignments: Assignments = None,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="S", help="Seconds for the whole command; 30 if there is no other budget."),
    ] = None,
    evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="A budget of evaluations, with which a run repeats.")
    ] = None,
    target: Annotated[
        float | None, typer.Option(metavar="COST", help="Stop at a legal solution that costs at most this.")
    ] = None,
    gap: Annotated[
        float | None,
        typer.Option(metavar="SHARE", parser=_share, help="Stop this near a proved bound: 0.01 or 1%."),
    ] = None,
    patience: Annotated[
        float | None, typer.Option(metavar="S", help="Stop after so many seconds without a gain.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the random numbers.")] = 1,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Cores to use: up to 8, or 1 with --evaluations.")
    ] = None,
    start: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Continue from this solution folder or workbook.")
    ] = None,
    workbook: Annotated[
        bool | None,
        typer.Option(help="Write solution.xlsx too. By default, if the tables have times and are small."),
    ] = None,
    date: Date = None,
    details: Details = False,
    plugins: Plugins = None,
    options: dict[str, str] | None = None,
) -> None:
    """Solve one input, check the solution and write it."""
    from runcut.api.stored import earlier_files

    progress = runcut.Progress(began=context.obj)
    try:
        with showing(progress):
            result = runcut.solve(
                problem,
                input,
                method=method,
                rules=rules,
                date=date,
                options=options,
                set=overrides(assignments),
                seconds=time_limit,
                evaluations=evaluations,
                seed=seed,
                workers=workers,
                start=start,
                out=out,
                workbook=workbook,
                progress=progress,
                target=target,
                gap=gap,
                patience=patience,
            )
    except runcut.Interrupted as stop:
        say(*result_lines(stop.result, details), "", f"Interrupted. The best solution so far is in {out}")
        raise typer.Exit(Status.INTERRUPTED) from None
    written = earlier_files(out)
    say(*result_lines(result, details), "", f"Wrote {', '.join(written)} and result.json to {out}")
    raise typer.Exit(Status.LEGAL if result.legal else Status.ILLEGAL)

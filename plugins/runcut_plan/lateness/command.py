"""`runcut lateness`. Nothing heavy is imported until it runs."""

from pathlib import Path
from typing import Annotated

import typer

import runcut
from runcut.cli import Assignments, Out, Plugins, Status, overrides, say, showing


def lateness(
    context: typer.Context,
    timetable: Annotated[Path, typer.Argument(metavar="INPUT", help="A timetable or a feed.")],
    out: Out,
    prices: Annotated[
        str,
        typer.Option(metavar="A,B", help="What the search pays for a late minute, one for each schedule."),
    ] = "0,3,10,30",
    against: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="A schedule to draw beside them, such as the operator's."),
    ] = None,
    problem: Annotated[
        str, typer.Option(metavar="NAME", help="vehicles, crews or vehicle-crew.")
    ] = "vehicle-crew",
    rules: Annotated[str | None, typer.Option(metavar="NAME|FILE", help="By default city.")] = None,
    assignments: Assignments = None,
    date: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="The day of a feed.")] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="S", help="Seconds for the whole command; 30 for each price by default."),
    ] = None,
    evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="A budget of evaluations for each price.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the random numbers.")] = 1,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Cores to use: up to 8, or 1 with --evaluations.")
    ] = None,
    plugins: Plugins = None,
    options: dict[str, str] | None = None,
) -> None:
    """Solve a day at several prices of lateness, and draw cost against lateness."""
    from runcut_plan.lateness.curve import Curve, parse_prices
    from runcut_plan.lateness.page import curve_lines, write_curve

    reading = {"rules": rules, "date": date, "options": options}
    curve = Curve(problem, timetable, parse_prices(prices), out, overrides(assignments), reading)
    if against:
        curve.add_schedule(against)
    is_interrupted = False
    try:
        for done, price in enumerate(curve.prices):
            progress = runcut.Progress()
            left = time_limit and max(time_limit - (progress.began - context.obj), time_limit / 100)
            seconds = left and left / (len(curve.prices) - done)
            budget = {"seconds": seconds, "evaluations": evaluations, "seed": seed, "workers": workers}
            with showing(progress):
                curve.solve_at(price, progress=progress, **budget)
    except runcut.Interrupted:
        is_interrupted = True
    say(*curve_lines(curve), "", f"Wrote a schedule for each price to {out}. Open {write_curve(curve)}")
    if is_interrupted:
        raise typer.Exit(Status.INTERRUPTED)
    is_legal = all(point.legal for point in curve.points if point.price is not None)
    raise typer.Exit(Status.LEGAL if is_legal else Status.ILLEGAL)

"""`runcut plan`. Nothing heavy is imported until it runs."""

from pathlib import Path
from typing import Annotated

import typer

from runcut.cli import Out, Plugins, Status, overrides, say, showing


def plan(
    context: typer.Context,
    feed: Annotated[Path, typer.Argument(metavar="FEED", help="A GTFS zip or folder, or sample:town.")],
    out: Out,
    week: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="Any day of the week; by default the busiest.")
    ] = None,
    routes: Annotated[
        str | None, typer.Option(metavar="A,B", help="Routes by short name or id; by default all buses.")
    ] = None,
    without_trips: Annotated[str | None, typer.Option(metavar="A,B", help="Leave these trips out.")] = None,
    depot: Annotated[
        str | None, typer.Option(metavar="LAT,LON|STOP", help="Where the depot is; by default assumed.")
    ] = None,
    reliefs: Annotated[
        str | None, typer.Option(metavar="A,B", help="The only terminals where crews change over.")
    ] = None,
    network: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder or workbook with places and deadheads.")
    ] = None,
    rules: Annotated[str, typer.Option(metavar="NAME|FILE", help="For blocks and duties.")] = "standard",
    roster_rules: Annotated[str | None, typer.Option(metavar="NAME|FILE", help="For the roster.")] = None,
    crews: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder or workbook with crews, leave or history.")
    ] = None,
    assignments: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change a rule; roster.KEY is one of the roster."),
    ] = None,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="S", help="Seconds for the whole command; 120 if there is no other budget."),
    ] = None,
    evaluations: Annotated[
        int | None, typer.Option(metavar="N", help="A budget of evaluations, with which a plan repeats.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the random numbers.")] = 1,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Cores to use: up to 8, or 1 with --evaluations.")
    ] = None,
    plugins: Plugins = None,
) -> None:
    """From a GTFS feed to a week's blocks, duties and roster."""
    from runcut_plan.budget import Pace
    from runcut_plan.planner import make_plan
    from runcut_plan.request import Request
    from runcut_plan.summary import closing_lines

    pace = Pace(context.obj, time_limit, evaluations, workers, seed)
    request = Request(
        feed,
        out,
        week,
        routes,
        depot,
        reliefs,
        network,
        rules,
        roster_rules,
        crews,
        overrides(assignments),
        without_trips,
    )
    with showing(pace.progress):
        made, place = make_plan(request, pace)
    say(*closing_lines(made, place, pace.interrupted))
    if place != out:
        say(f"The finished plan in {out} stays as it was.")
    if pace.interrupted:
        raise typer.Exit(Status.INTERRUPTED)
    raise typer.Exit(Status.LEGAL if made.legal else Status.ILLEGAL)

"""`runcut plan`, `new-plan` and `compare`. Nothing heavy is imported until one runs."""

from pathlib import Path
from typing import Annotated

import typer

from runcut.cli import Assignments, Encoding, Plugins, Status, overrides, say, showing


def plan(
    context: typer.Context,
    feed: Annotated[
        Path,
        typer.Argument(
            metavar="FEED", help="A GTFS zip or folder, a table of trips, sample:town, or a plan.yaml."
        ),
    ],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The folder to write.")] = None,
    week: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="Any day of the week; by default the busiest.")
    ] = None,
    weeks: Annotated[int | None, typer.Option(metavar="N", help="How many weeks; by default 1.")] = None,
    routes: Annotated[
        str | None, typer.Option(metavar="A,B", help="Routes by short name or id; by default all buses.")
    ] = None,
    without_trips: Annotated[str | None, typer.Option(metavar="A,B", help="Leave these trips out.")] = None,
    depot: Annotated[
        str | None, typer.Option(metavar="LAT,LON|STOP", help="Where the depot is; by default assumed.")
    ] = None,
    reliefs: Annotated[
        str | None, typer.Option(metavar="A,B@1+2", help="The only stops where crews change over.")
    ] = None,
    network: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder or workbook with places and deadheads.")
    ] = None,
    roads: Annotated[
        Path | None, typer.Option(metavar="FILE.osm.pbf", help="Estimate empty runs on this extract's roads.")
    ] = None,
    encoding: Encoding = None,
    rules: Annotated[
        str | None,
        typer.Option(metavar="NAME|FILE", help="The agreement, such as eu; by default city."),
    ] = None,
    roster_rules: Annotated[str | None, typer.Option(metavar="NAME|FILE", help="For the roster.")] = None,
    crews: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder or workbook with crews, leave or history.")
    ] = None,
    start: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="An earlier plan. Little changes, and its options hold."),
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
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="The seed of the random numbers; by default 1.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Cores to use: up to 8, or 1 with --evaluations.")
    ] = None,
    plugins: Plugins = None,
) -> None:
    """From a timetable to a week's blocks, duties and roster."""
    from runcut_plan.budget import Pace
    from runcut_plan.planner import make_plan
    from runcut_plan.request import Request
    from runcut_plan.summary import closing_lines

    options = {"out": out, "week": week, "weeks": weeks, "routes": routes, "without_trips": without_trips}
    options |= {"depot": depot, "reliefs": reliefs, "network": network, "crews": crews, "start": start}
    budget = {"time_limit": time_limit, "evaluations": evaluations, "seed": seed, "workers": workers}
    options |= {"roads": roads, "encoding": encoding}
    agreement = {"rules": rules, "roster_rules": roster_rules, "set": overrides(assignments)}
    request = Request.of(feed, options | agreement | budget)
    pace = Pace(context.obj, request.time_limit, request.evaluations, request.workers, request.seed)
    with showing(pace.progress):
        made, place = make_plan(request, pace)
    say(*closing_lines(made, place, pace.interrupted))
    if place != request.out:
        say(f"The earlier plan in {request.out} stays as it was.")
    if pace.interrupted:
        raise typer.Exit(Status.INTERRUPTED)
    raise typer.Exit(Status.LEGAL if made.legal else Status.ILLEGAL)


def new_plan(
    feed: Annotated[Path, typer.Argument(metavar="FEED", help="A GTFS zip or folder, or sample:town.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")] = Path("plan.yaml"),
    encoding: Encoding = None,
) -> None:
    """Write a commented plan.yaml for a feed, which holds all the options of `plan`."""
    from runcut_plan.template import write_template

    say(*write_template(feed, out, encoding))


def compare(
    a: Annotated[Path, typer.Argument(metavar="A", help="A plan or a solution, such as the operator's.")],
    b: Annotated[Path, typer.Argument(metavar="B", help="Another.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Also write a page with charts.")
    ] = None,
    problem: Annotated[
        str | None, typer.Option(metavar="NAME", help="By default, that of the solutions.")
    ] = None,
    input: Annotated[
        Path | None, typer.Option("--input", metavar="INPUT", help="By default, that of the solutions.")
    ] = None,
    rules: Annotated[
        str | None, typer.Option(metavar="NAME|FILE", help="By default, each solution's own.")
    ] = None,
    assignments: Assignments = None,
    date: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="One day of a feed or a plan.")
    ] = None,
    encoding: Encoding = None,
    plugins: Plugins = None,
) -> None:
    """Set two plans or solutions side by side, in a scheduler's and a union's figures."""
    from runcut.tables import other_encoding
    from runcut_plan.compare import Conditions, compare_places, comparison_lines, write_page

    with other_encoding(encoding):
        comparison = compare_places(
            a, b, Conditions(problem, input, rules, overrides(assignments), date, encoding)
        )
    say(f"A: {a}", f"B: {b}", *comparison_lines(comparison))
    if out:
        say("", f"Wrote {write_page(comparison, [a.resolve().name, b.resolve().name], out)}")

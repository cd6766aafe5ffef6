"""Registers the problems of blocks and duties, and their parts."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from runcut import hookimpl
from runcut.cli import Assignments, Plugins, overrides, say


def compare(
    a: Annotated[
        Path, typer.Argument(metavar="A", help="A solution folder or workbook, such as the operator's.")
    ],
    b: Annotated[Path, typer.Argument(metavar="B", help="Another.")],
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
        str | None, typer.Option(metavar="YYYY-MM-DD", help="The day of a feed or a plan's workbook.")
    ] = None,
    plugins: Plugins = None,
) -> None:
    """Set two solutions' buses, runs and hours side by side."""
    from runcut_vehicle_crew.tables import comparison

    say(*comparison.compare([a, b], problem, input, rules, overrides(assignments), date))


@hookimpl
def runcut_commands() -> dict[str, Callable[..., None]]:
    """The command `compare`."""
    return {"compare": compare}


@hookimpl
def runcut_problems() -> list[Any]:
    """The problems of this plugin."""
    from runcut_vehicle_crew.problems import Crews, VehicleCrew, Vehicles

    return [Vehicles, Crews, VehicleCrew]


@hookimpl
def runcut_neighborhoods() -> list[Any]:
    """The neighbourhoods of this plugin."""
    from runcut_vehicle_crew.papers.parts import Propagated
    from runcut_vehicle_crew.schedule import neighborhoods as moves

    on_crews = [moves.DutyMoves, moves.BusesFollow, moves.SpareChanges, Propagated]
    return [*on_crews, moves.BusMoves, moves.Detour, moves.Recharge, moves.Retype, moves.Shift]


@hookimpl
def runcut_operators() -> list[Any]:
    """The measures of a duty that are sums."""
    from runcut_vehicle_crew.model.measures import Night, Platform, Travel

    return [Night, Platform, Travel]


@hookimpl
def runcut_algorithms() -> list[Any]:
    """The algorithms of this plugin."""
    from runcut_vehicle_crew.bounds.parts import DutyBound, JointDive, WholeBound
    from runcut_vehicle_crew.papers.parts import Partition, TripDescent
    from runcut_vehicle_crew.schedule.parts import ByModel, ExactBlocks, ForCrews, OnBlocks, OnDuties, OnPlainLegs

    return [ByModel, ExactBlocks, ForCrews, OnBlocks, OnDuties, OnPlainLegs, WholeBound, DutyBound, JointDive, Partition, TripDescent]

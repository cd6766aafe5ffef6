"""Registers the problems of blocks and duties, and their parts."""

from typing import Any

from runcut import hookimpl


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
    from runcut_vehicle_crew.schedule.parts import (
        ByModel,
        Districts,
        ExactBlocks,
        ForCrews,
        OnBlocks,
        OnDuties,
        OnLinks,
        OnPlainLegs,
        PartBlocks,
    )

    return [
        ByModel,
        Districts,
        ExactBlocks,
        ForCrews,
        OnBlocks,
        OnDuties,
        OnLinks,
        OnPlainLegs,
        PartBlocks,
        WholeBound,
        DutyBound,
        JointDive,
        Partition,
        TripDescent,
    ]

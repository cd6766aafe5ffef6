"""Registers the problems of blocks and duties, and their parts."""

from typing import Any

from runcut import hookimpl


@hookimpl
def runcut_problems() -> list[Any]:
    """The problems of this plugin."""
    from runcut_vehicle_crew.blocks.problem import Vehicles
    from runcut_vehicle_crew.duties.problem import Crews
    from runcut_vehicle_crew.schedule.problem import VehicleCrew

    return [Vehicles, Crews, VehicleCrew]


@hookimpl
def runcut_neighborhoods() -> list[Any]:
    """The neighbourhoods of this plugin."""
    from runcut_vehicle_crew.schedule import neighborhoods as moves

    return [
        moves.DutyMoves,
        moves.BusesFollow,
        moves.BusMoves,
        moves.SpareChanges,
        moves.Propagated,
        moves.Detour,
        moves.Recharge,
        moves.Retype,
    ]


@hookimpl
def runcut_operators() -> list[Any]:
    """The measures of a duty that are sums."""
    from runcut_vehicle_crew.measures import Night, Platform, Travel

    return [Night, Platform, Travel]


@hookimpl
def runcut_algorithms() -> list[Any]:
    """The algorithms of this plugin."""
    from runcut_vehicle_crew.blocks.parts import ByModel, ExactBlocks, TripDescent
    from runcut_vehicle_crew.partition.parts import Partition
    from runcut_vehicle_crew.schedule.parts import ForCrews, OnBlocks, OnDuties, WholeBound

    return [ByModel, ExactBlocks, TripDescent, Partition, ForCrews, OnBlocks, OnDuties, WholeBound]

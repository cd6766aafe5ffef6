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

    return [moves.DutyMoves, moves.BusesFollow, moves.BusMoves, moves.SpareChanges, moves.Propagated]


@hookimpl
def runcut_algorithms() -> list[Any]:
    """The algorithms of this plugin."""
    from runcut_vehicle_crew.blocks.parts import ExactBlocks, TripDescent
    from runcut_vehicle_crew.partition.parts import Partition
    from runcut_vehicle_crew.schedule.parts import OnBlocks, OnDuties, WholeBound

    return [ExactBlocks, TripDescent, Partition, OnBlocks, OnDuties, WholeBound]

"""The cheapest blocks, by minimum-cost flow."""

from runcut_vehicle_crew.blocks.flow.fleets import FleetFlows
from runcut_vehicle_crew.blocks.flow.solve import exact_blocks

__all__ = ["FleetFlows", "exact_blocks"]

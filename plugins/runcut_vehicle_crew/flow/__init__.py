"""The cheapest blocks, by minimum-cost flow."""

from runcut_vehicle_crew.flow.fleets import FleetFlows
from runcut_vehicle_crew.flow.solve import exact_blocks

__all__ = ["FleetFlows", "exact_blocks"]

"""The algorithms that work on blocks, alone or in a schedule."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from runcut import AlgorithmPart, Context, NeighborhoodPart

if TYPE_CHECKING:
    from runcut_kernels import Algorithm


class ExactBlocks(AlgorithmPart):
    """The cheapest blocks, by minimum-cost flow. A schedule gets new greedy duties on them."""

    name = "exact-blocks"

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.blocks import algorithms

        return algorithms.ExactBlocks()


class TripDescent(AlgorithmPart):
    """Random descent that stops after trips x buses tries without a gain."""

    name = "trip-descent"
    neighborhoods: Annotated[list[NeighborhoodPart], Field(min_length=1, max_length=256)]
    """Drawn by weight."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.blocks import algorithms

        return algorithms.TripDescent(context.mix(self.neighborhoods))

"""The algorithms that work on blocks, alone or in a schedule."""

from typing import TYPE_CHECKING, Annotated, ClassVar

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


class ByModel(AlgorithmPart):
    """Choose an algorithm by what the timetable and the rules ask for."""

    name = "by-model"
    gives_way: ClassVar = True
    tasks: AlgorithmPart
    """Where duties are of whole tasks, and there is one kind of bus."""
    pieces: AlgorithmPart | None = None
    """Where any setting, column or table goes beyond that. By default the same."""
    batteries: AlgorithmPart | None = None
    """Where buses have batteries. By default as for `pieces`."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        pieces = None if context.data.by_tasks else self.pieces
        return context.build((self.batteries if context.data.has_batteries else None) or pieces or self.tasks)


class TripDescent(AlgorithmPart):
    """Random descent that stops after trips x buses tries without a gain."""

    name = "trip-descent"
    neighborhoods: Annotated[list[NeighborhoodPart], Field(min_length=1, max_length=256)]
    """Drawn by weight."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.blocks import algorithms

        return algorithms.TripDescent(context.mix(self.neighborhoods))

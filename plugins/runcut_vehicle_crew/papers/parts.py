"""The settings of the papers' own algorithms and moves."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from runcut import AlgorithmPart, Context, NeighborhoodPart
from runcut_transit import InWeek
from runcut_vehicle_crew.schedule.neighborhoods import CarriedPart

if TYPE_CHECKING:
    from runcut_kernels import Algorithm, Neighborhood

Duties = Annotated[int, Field(gt=0, le=50_000_000)]
Rounds = Annotated[int, Field(ge=0, le=1000)]


class Partition(AlgorithmPart):
    """List every legal duty, and choose among them by set partitioning in SCIP."""

    name = "partition"
    merge_minutes: InWeek = 180
    """Each block's first tasks, and its last, are merged until they last this long. 0 merges none."""
    most_duties: Duties = 2_000_000
    """The most duties to list in full. The routes that no longer fit are reduced."""
    bundle_duties: Duties = 1_000_000
    """The most duties that the reduction lists at once."""
    greedy_rounds: Rounds = 1
    """How many partitions the reduction keeps under each greedy score."""
    mixed_rounds: Rounds = 3
    """How often the reduction also lists random bundles of blocks, which may mix routes."""
    reduction_share: Annotated[float, Field(gt=0, lt=1)] = 0.6
    """The most of the budget that the reduction may spend."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.colgen import PartitionSettings
        from runcut_vehicle_crew.papers.partition import Partitioning

        settings = PartitionSettings(
            self.most_duties, self.bundle_duties, self.greedy_rounds, self.mixed_rounds, self.reduction_share
        )
        return Partitioning(self.merge_minutes, settings, context)


class TripDescent(AlgorithmPart):
    """Random descent that stops after trips x buses tries without a gain."""

    name = "trip-descent"
    neighborhoods: Annotated[list[NeighborhoodPart], Field(min_length=1, max_length=256)]
    """Drawn by weight."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.papers import descent

        return descent.TripDescent(context.mix(self.neighborhoods))


class Propagated(CarriedPart):
    """Move trips between buses, and give each affected leg to the duty where it is cheapest."""

    name = "propagated"
    judge: Literal["whole", "buses"] = "whole"
    """The cost that prices a move. `buses` is for descents, which then propagate only the moves they take."""
    ceiling: Annotated[float, Field(ge=1)] | None = None
    """Refuse moves that raise the bus cost, penalties included, above this multiple of itself."""

    @property
    def exact(self) -> bool:
        """False when only the buses price a move."""
        return self.judge == "whole"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_vehicle_crew.papers import propagated

        return propagated.Propagated(self.exchange(context), self.ceiling, self.judge == "buses")

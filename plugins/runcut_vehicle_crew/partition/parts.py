"""The settings of `partition`."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from runcut import AlgorithmPart, Context
from runcut_transit import InWeek

if TYPE_CHECKING:
    from runcut_kernels import Algorithm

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
        from runcut_vehicle_crew.partition.algorithm import Partitioning
        from runcut_vehicle_crew.schedule.neighborhoods import require_tasks

        require_tasks(context, self.name)
        settings = PartitionSettings(
            self.most_duties, self.bundle_duties, self.greedy_rounds, self.mixed_rounds, self.reduction_share
        )
        return Partitioning(self.merge_minutes, settings, context)

"""The algorithms of `vehicle-crew`."""

from typing import TYPE_CHECKING, ClassVar

from runcut import AlgorithmPart, Context

if TYPE_CHECKING:
    from runcut_kernels import Algorithm


class OnDuties(AlgorithmPart):
    """Run an algorithm of `crews` on a schedule's duties, with the blocks fixed."""

    name = "on-duties"
    algorithm: AlgorithmPart
    """It sees plain chains of tasks. A bound that it proves holds only on these blocks, and is dropped."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.schedule import subproblems

        return subproblems.OnDuties(context.build(self.algorithm))


class OnBlocks(AlgorithmPart):
    """Run an algorithm of `vehicles` on a schedule's blocks, whatever that does to the crews."""

    name = "on-blocks"
    algorithm: AlgorithmPart
    """It sees plain chains of trips."""
    keep_duties: bool = True
    """Reinsert only the tasks that changed. Otherwise build all duties again, greedily."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.schedule import subproblems

        return subproblems.OnBlocks(context.build(self.algorithm), self.keep_duties)


class ForCrews(AlgorithmPart):
    """Run an algorithm of `vehicles` on the buses, which also pay for crews' minutes and for long legs."""

    name = "for-crews"
    gives_way: ClassVar = True
    algorithm: AlgorithmPart
    """It sees an operation with no duties. Those are made anew, greedily, unless a start's are better."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.schedule import subproblems

        return subproblems.ForCrews(context.build(self.algorithm))


class WholeBound(AlgorithmPart):
    """Prove a bound on a schedule's cost, from the LP of buses and relaxed duties if the budget allows it."""

    name = "whole-bound"

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.schedule import bound

        return bound.WholeBound()

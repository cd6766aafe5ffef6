"""The algorithms on relaxed duties."""

from typing import TYPE_CHECKING, ClassVar

from runcut import AlgorithmPart, Context

if TYPE_CHECKING:
    from runcut_kernels import Algorithm


class DutyBound(AlgorithmPart):
    """Prove a bound for `crews` from relaxed duties, unless there is one. It reaches large timetables."""

    name = "duty-bound"
    gives_way: ClassVar = True

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.instance import Instance
        from runcut_vehicle_crew.relaxed import algorithms

        return algorithms.DutyBound(context.data_for(self, Instance, "crews"))


class JointDive(AlgorithmPart):
    """Make blocks and duties together, by a dive in the LP of both. A few duties may need mending."""

    name = "joint-dive"
    gives_way: ClassVar = True

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.relaxed import algorithms

        return algorithms.JointDive()

"""The algorithms on relaxed duties."""

from typing import TYPE_CHECKING

from runcut import AlgorithmPart, Context

if TYPE_CHECKING:
    from runcut_kernels import Algorithm


class DutyBound(AlgorithmPart):
    """Prove a bound for `crews` from relaxed duties, unless there is one. It reaches large timetables."""

    name = "duty-bound"

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.bounds import algorithms

        return algorithms.DutyBound()


class JointDive(AlgorithmPart):
    """Make blocks and duties together, by a dive in the LP of both. A few duties may need mending."""

    name = "joint-dive"

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.bounds import algorithms

        return algorithms.JointDive()


class WholeBound(AlgorithmPart):
    """Prove a bound on the cost of buses and crews, from the LP of both if the budget allows it."""

    name = "whole-bound"

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_vehicle_crew.bounds import algorithms

        return algorithms.WholeBound()

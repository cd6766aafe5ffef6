"""Algorithms that run another on each worker's thread."""

from typing import TYPE_CHECKING

from runcut.builtin.fields import Size
from runcut.parts import AlgorithmPart, Context

if TYPE_CHECKING:
    from runcut_kernels import Algorithm


class Parallel(AlgorithmPart):
    """Run one copy of an algorithm on each worker's thread, and keep the best result."""

    name = "parallel"
    algorithm: AlgorithmPart
    """Each copy has its own random numbers, all of the time and an equal share of the evaluations."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.algorithms.threads import Threads

        return Threads(lambda: context.build(self.algorithm))


class Divide(AlgorithmPart):
    """Give each worker its own group of related chains. A small problem is not divided, as in `parallel`."""

    name = "divide"
    algorithm: AlgorithmPart
    """Each group gets a copy, all of the time and an equal share of the evaluations."""
    items: Size = 2000
    """The fewest items in a group."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.lns.division import Division

        return Division(lambda: context.build(self.algorithm), self.items)


class Team(AlgorithmPart):
    """Repeat an algorithm on every worker from the best solution of all, until one of them proves it."""

    name = "team"
    algorithm: AlgorithmPart
    """One turn, which should be short: workers exchange solutions and bounds between turns."""
    specialist: AlgorithmPart | None = None
    """Runs once, on the first worker, when turns have stopped gaining or 30% of the budget is spent."""
    patience: Size = 3
    """The turns in a row without a gain that call for the specialist."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.algorithms.team import ThreadTeam

        specialist = context.build(self.specialist) if self.specialist else None
        return ThreadTeam(lambda: context.build(self.algorithm), specialist, self.patience)

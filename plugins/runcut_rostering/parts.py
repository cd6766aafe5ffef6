"""The settings of the parts that the methods of `rostering` are made of."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field, PositiveFloat

from runcut import AlgorithmPart, Context, NeighborhoodPart, Part

if TYPE_CHECKING:
    from runcut_kernels import Algorithm, Neighborhood
    from runcut_rostering.encoding import EncodedInstance


def instance_for(part: Part, context: Context) -> "EncodedInstance":
    """The problem's data. Raises `InputError` unless the problem is `rostering`."""
    from runcut_rostering.encoding import EncodedInstance

    return context.data_for(part, EncodedInstance, "rostering")


class SwapStretches(NeighborhoodPart):
    """Two crews of a roster exchange one day, a few, or all up to its start or end."""

    name = "swap-stretches"
    single: Annotated[float, Field(ge=0, le=1)] = 0.5
    """The share of moves that take one day."""

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_rostering.native.moves import Stretches

        instance_for(self, context)
        return Stretches(self.single)


class RelinkRotas(NeighborhoodPart):
    """Two lines of a roster that rotates exchange the lines that follow them."""

    name = "relink-rotas"

    def suits(self, data: Any) -> bool:
        """Whether the roster rotates."""
        return getattr(getattr(data, "rules", None), "cycle", "rotate") == "rotate"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_rostering.native.moves import RotaLinks

        instance_for(self, context)
        return RotaLinks()


class FewerCrews(AlgorithmPart):
    """Dismiss crews from a roster, force their duties on the others, and search to mend the faults."""

    name = "fewer-crews"
    mend: AlgorithmPart
    """Runs on a roster that has no cost, and a weight of 1 for each fault."""
    effort: Annotated[PositiveFloat, Field(le=1e6)] = 50
    """Its evaluations for each cell of the grid. In `fewer-crews` they grow while attempts fail."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_rostering.search.crews import CrewRemoval

        return CrewRemoval(instance_for(self, context), context.build(self.mend), self.effort)


class MoveSpares(FewerCrews):
    """Move a roster's spare crews to a shift and kind with large balances, and keep that if it pays."""

    name = "move-spares"
    settle: AlgorithmPart
    """Evens out the hours of the mended roster."""
    settle_effort: Annotated[PositiveFloat, Field(le=1e6)] = 60
    """Its evaluations for each cell of the grid."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_rostering.search.crews import SpareTransfer

        mend = context.build(self.mend)
        settle = context.build(self.settle)
        return SpareTransfer(instance_for(self, context), mend, self.effort, settle, self.settle_effort)


class EvenHours(AlgorithmPart):
    """Search for even balances among a roster's crews, and stop if they are proved the best."""

    name = "even-hours"
    algorithm: AlgorithmPart
    """Any algorithm for rosters."""
    squares: bool = True
    """Whether it sees the sum of the balances' squares in place of the worst balance."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_rostering.search.balance import HourBalancing

        return HourBalancing(instance_for(self, context), context.build(self.algorithm), self.squares)


class Redeal(AlgorithmPart):
    """Deal out one random stretch of a roster's days among many crews, by an optimal assignment."""

    name = "redeal"
    crews: Annotated[int, Field(ge=2, le=2000)] = 100
    """The most crews in the assignment, which costs their number squared in evaluations."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_rostering.search.balance import StretchReassignment

        return StretchReassignment(instance_for(self, context), self.crews)

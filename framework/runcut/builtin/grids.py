"""The parts for a grid of people by days."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from runcut.parts import AlgorithmPart, Context, NeighborhoodPart, Part

if TYPE_CHECKING:
    from runcut_kernels import Algorithm, Neighborhood

Width = Annotated[int, Field(ge=1, le=1024)]


class TradeDays(NeighborhoodPart):
    """Let two people of a grid trade a stretch of days."""

    name = "trade-stretches"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood."""
        from runcut_kernels.grids import moves

        return moves.TradeDays()


class FillDays(NeighborhoodPart):
    """Give a few days of one person in a grid another value."""

    name = "fill-stretch"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood."""
        from runcut_kernels.grids import moves

        return moves.FillDays()


class SwapDays(NeighborhoodPart):
    """Swap two stretches of one person's days in a grid."""

    name = "swap-own-days"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood."""
        from runcut_kernels.grids import moves

        return moves.SwapDays()


class ResolveRows(AlgorithmPart):
    """Give each person of a grid the best legal row beside the others, until that gains nothing."""

    name = "re-solve-rows"

    width: Width = 24
    """The labels that it keeps for each day."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_kernels.grids import rows

        return rows.ResolveRows(self.width)


class RowGeneration(AlgorithmPart):
    """Solve a grid's LP over all legal rows, prove a bound, and dive for better grids to the end."""

    name = "row-generation"

    width: Width = 24
    """The labels that pricing keeps for each day. For the bound it takes more."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.algorithms import rows

        return rows.RowGeneration(self.width, context.notes)


NEIGHBORHOODS: list[type[Part]] = [TradeDays, FillDays, SwapDays]

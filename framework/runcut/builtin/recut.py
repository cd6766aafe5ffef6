"""The settings of re-cutting by assignment."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from runcut.builtin.fields import ENDLESS
from runcut.parts import AlgorithmPart, Context, Count

if TYPE_CHECKING:
    from runcut_kernels import Algorithm


class Recut(AlgorithmPart):
    """Cut related chains at a random time, and join the pieces again by an optimal assignment."""

    name = "recut"
    chains: Annotated[int, Field(ge=2, le=2000)] = 40
    """The most chains in one assignment, which costs about their number squared in evaluations."""
    middles: Annotated[float, Field(ge=0, le=1)] = 0.5
    """The share of rounds that cut twice and deal out the middles. The others deal out the tails."""
    patience: Count | None = None
    """Stop after this many rounds in a row without a gain. Unset, it spends its whole budget."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.algorithms.recut import RecutSearch

        return RecutSearch(self.chains, self.middles, self.patience or ENDLESS)

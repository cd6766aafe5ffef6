"""Descents, which take only moves that gain."""

from typing import TYPE_CHECKING

from runcut.builtin.fields import ENDLESS, Drawing, Neighborhoods
from runcut.parts import AlgorithmPart, Context, Count

if TYPE_CHECKING:
    from runcut_kernels import Algorithm


class FirstDescent(AlgorithmPart):
    """Take the first move that gains, until none does."""

    name = "first-descent"
    neighborhoods: Neighborhoods
    """Scanned in this order. Each must be able to list its moves."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_kernels.loops.descent import Descent

        return Descent(context.mix(self.neighborhoods), first=True)


class BestDescent(AlgorithmPart):
    """Take the move that gains most, until none gains."""

    name = "best-descent"
    neighborhoods: Neighborhoods
    """All are scanned for each step. Each must be able to list its moves."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_kernels.loops.descent import Descent

        return Descent(context.mix(self.neighborhoods), first=False)


class RandomDescent(Drawing):
    """Try random moves, and take those that gain."""

    name = "random-descent"
    neighborhoods: Neighborhoods
    """Drawn by weight."""
    patience: Count | None = None
    """Stop after this many tries in a row without a gain. Unset, it spends its whole budget."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_kernels.loops import descent

        return descent.RandomDescent(context.mix(self.neighborhoods, self.select), self.patience or ENDLESS)

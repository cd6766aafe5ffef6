"""The genetic operators of Beasley and Chu (1996), for every problem on `Columns`."""

from typing import TYPE_CHECKING

from pydantic import NonNegativeFloat, PositiveFloat

from runcut import genetic
from runcut.builtin.fields import Size
from runcut.parts import Context, Part

if TYPE_CHECKING:
    from runcut_kernels.genetic import operators


class RandomCover(genetic.InitialiserPart):
    """Take a random column for each row, and drop the redundant ones in random order."""

    name = "random-cover"
    cheapest: Size | None = 5
    """Draw among so many of the row's cheapest columns. null: among all."""
    factor: PositiveFloat | None = None
    """If set, the population is density x columns x factor."""

    def build(self, context: Context) -> "operators.Initialiser":
        """A new operator with these settings."""
        from runcut_kernels.genetic import covers

        return covers.RandomCover(self.cheapest or 0, self.factor)


class Fusion(genetic.CrossoverPart):
    """Keep shared bits; each other bit follows the parent of cost f1 with probability f2 / (f1 + f2)."""

    name = "fusion"

    def build(self, context: Context) -> "operators.Crossover":
        """A new operator with these settings."""
        from runcut_kernels.genetic import covers

        return covers.Fusion()


class RisingFlips(genetic.MutationPart):
    """Flip ceil(mf / (1 + exp(-4 mg (t - mc) / mf))) bits of child number t."""

    name = "rising-flips"
    final: Size = 10
    """mf: the bits flipped in the end."""
    midpoint: NonNegativeFloat = 200
    """mc: the child at which half as many are flipped."""
    gradient: PositiveFloat = 1.3
    """mg: the rise per child at that point."""
    cheapest: Size | None = 5
    """Flip only columns that are among so many of some row's cheapest. null: any column."""

    def build(self, context: Context) -> "operators.Mutation":
        """A new operator with these settings."""
        from runcut_kernels.genetic import covers

        return covers.RisingFlips(self.final, self.midpoint, self.gradient, self.cheapest or 0)


class GreedyRepair(genetic.RepairPart):
    """Cover each bare row at least cost per newly covered row, then drop redundant columns, dearest first."""

    name = "greedy-repair"

    def build(self, context: Context) -> "operators.Repair":
        """A new operator with these settings."""
        from runcut_kernels.genetic import covers

        return covers.GreedyRepair()


class SameColumns(genetic.FingerprintPart):
    """Selections of the same columns are duplicates."""

    name = "same-columns"

    def build(self, context: Context) -> "operators.Fingerprint":
        """A new operator with these settings."""
        from runcut_kernels.genetic import covers

        return covers.SameColumns()


OPERATORS: list[type[Part]] = [RandomCover, Fusion, RisingFlips, GreedyRepair, SameColumns]

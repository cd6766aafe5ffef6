"""The parts for permutations and assignments."""

from typing import TYPE_CHECKING

from runcut.builtin.fields import Few
from runcut.genetic import CrossoverPart
from runcut.parts import AlgorithmPart, Context, NeighborhoodPart, Part, PerturbationPart

if TYPE_CHECKING:
    from runcut_kernels import Algorithm, Neighborhood, Perturbation
    from runcut_kernels.genetic.operators import Crossover


class Reinsert(NeighborhoodPart):
    """Move an item of a permutation to another place."""

    name = "reinsert"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood."""
        from runcut_kernels.sequences.moves import Reordering

        return Reordering("insert")


class Interchange(NeighborhoodPart):
    """Swap two items of a permutation."""

    name = "interchange"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood."""
        from runcut_kernels.sequences.moves import Reordering

        return Reordering("swap")


class Invert(NeighborhoodPart):
    """Turn a stretch of a permutation round: 2-opt."""

    name = "invert"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood."""
        from runcut_kernels.sequences.moves import Reordering

        return Reordering("reverse")


class Reassign(NeighborhoodPart):
    """Give an item of an assignment another value."""

    name = "reassign"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood."""
        from runcut_kernels.sequences import moves

        return moves.Reassign()


class TradeValues(NeighborhoodPart):
    """Let two items of an assignment trade their values."""

    name = "trade-values"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood."""
        from runcut_kernels.sequences import moves

        return moves.TradeValues()


class CriticalMoves(NeighborhoodPart):
    """Move a task of a critical path past others on its machine."""

    name = "critical-moves"

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood."""
        from runcut_kernels.sequences import machines

        return machines.CriticalMoves()


class Rebuild(PerturbationPart):
    """Take random items out of a permutation or an assignment, and put each back where it is cheapest."""

    name = "rebuild"
    items: Few = 4
    """How many at the first level. Each further level adds two."""

    def build(self, context: Context) -> "Perturbation":
        """A new perturbation with these settings."""
        from runcut_kernels.sequences.greedy import Rebuilding

        return Rebuilding(self.items)


class PlaceEach(AlgorithmPart):
    """Give each item of a permutation or an assignment its best place or value, until that gains nothing."""

    name = "place-each"
    anew: bool = False
    """Whether a `partial` permutation is first built up from nothing, item by item."""
    descend: bool = True
    """Whether it goes on after that."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_kernels.sequences.greedy import Placing

        return Placing(self.anew, self.descend)


class OrderCrossover(CrossoverPart):
    """For permutations: a stretch of one parent, and the other items in the other's order."""

    name = "order-crossover"

    def build(self, context: Context) -> "Crossover":
        """A new operator."""
        from runcut_kernels.sequences import crossovers

        return crossovers.OrderCrossover()


class UniformCrossover(CrossoverPart):
    """For assignments: each item takes the value of either parent."""

    name = "uniform-crossover"

    def build(self, context: Context) -> "Crossover":
        """A new operator."""
        from runcut_kernels.sequences import crossovers

        return crossovers.UniformCrossover()


NEIGHBORHOODS: list[type[Part]] = [Reinsert, Interchange, Invert, Reassign, TradeValues, CriticalMoves]

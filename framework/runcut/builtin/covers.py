"""The settings of the algorithms on `Columns`."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from runcut.builtin.fields import ENDLESS, Few, Size, SizeOrZero
from runcut.parts import AlgorithmPart, Context, Count

if TYPE_CHECKING:
    from runcut.covering.duals import PriceBook
    from runcut_kernels import Algorithm

Score = Literal["ratio", "square", "root", "log", "ratio-log", "cost"]


class Greedy(AlgorithmPart):
    """Cover the rows afresh with the columns that cost least for what they add, then drop the needless."""

    name = "greedy"
    scores: list[Score] = ["ratio"]  # noqa: RUF012
    """One pass for each. With k new rows, the cost is divided by k, k², √k, log k, k log k or 1."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.covering.algorithms import GreedyPasses

        return GreedyPasses(self.scores)


class Mip(AlgorithmPart):
    """SCIP on the columns of low reduced cost, which grow in number until the rest cannot matter."""

    name = "mip"
    nodes: Count | None = None
    """A limit on each call of SCIP."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.covering.algorithms import Exact

        return Exact(self.nodes, context.notes)


class LagrangianBound(AlgorithmPart):
    """Prove a bound from duals on the rows, rounded up if the costs are whole."""

    name = "lagrangian-bound"

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.covering.duals import DualBound

        return DualBound(_price_book(context))


class LagrangianDives(AlgorithmPart):
    """Fix the columns that the relaxation favours and price again, until all rows are covered."""

    name = "lagrangian-dives"
    dives: Size = 1
    """How many start from no column."""
    refinements: SizeOrZero = 10
    """How many follow each. They keep the columns that add least to the gap, and dive for the rest."""
    per_row: Size = 30
    """The size of the core, as in `core`. A partition keeps every column that could pay."""
    sweeps: Size = 40
    """Passes over the columns in use between two fixings."""
    fixing: Annotated[float, Field(gt=0, le=1)] = 0.05
    """The share of the fractional solution that is fixed at once."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.covering.dives import Dives, DiveSettings

        settings = DiveSettings(self.dives, self.refinements, self.per_row, self.sweeps, self.fixing)
        return Dives(_price_book(context), settings)


class Core(AlgorithmPart):
    """Run an algorithm without the columns whose reduced costs rule out a gain, or make one unlikely."""

    name = "core"
    algorithm: AlgorithmPart
    """A bound that it proves counts as far as the columns left out allow."""
    per_row: Size | None = None
    """Keep only so many of each row's best columns, and the best overall up to half as many a row."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.covering.core import OnCore

        return OnCore(_price_book(context), context.build(self.algorithm), self.per_row)


class RowWeighting(AlgorithmPart):
    """Local search among choices cheaper than the best cover, in which bare rows gain weight."""

    name = "row-weighting"
    patience: Count | None = None
    """Stop after this many steps in a row without a gain. Unset, it spends its whole budget."""
    tenure: Few = 3
    """A dropped column stays out for a random number of steps, up to this."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.covering.algorithms import RowWeightingSearch

        return RowWeightingSearch(self.patience or ENDLESS, self.tenure)


def _price_book(context: Context) -> "PriceBook":
    from runcut.covering.duals import PriceBook

    book: PriceBook = context.shared.setdefault(PriceBook, PriceBook())
    return book

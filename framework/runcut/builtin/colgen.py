"""The settings of column generation and of large neighbourhood search."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from runcut.builtin.fields import ENDLESS, Few, Size, SizeOrZero
from runcut.parts import AlgorithmPart, Context, Count

if TYPE_CHECKING:
    from runcut_kernels import Algorithm


class ColumnGeneration(AlgorithmPart):
    """Solve the LP over all legal chains by pricing, prove a bound, and dive for a better solution."""

    name = "column-generation"
    width: Few = 16
    """The labels that heuristic pricing keeps for each item and phase."""
    dives: SizeOrZero = 1
    """How many dives start from the LP."""
    failures: SizeOrZero = 20
    """How often a dive may back up and try another branch; now and then, by chance, up to 16 times that."""
    prove: bool = True
    """Whether to go on to exact pricing, for a bound."""
    listed: SizeOrZero = 0
    """If at most so many chains could be in a better solution, they are listed and SCIP closes the gap."""
    most_arcs: Annotated[int, Field(gt=0, le=1_000_000_000)] = 12_000_000
    """It does nothing if the pricing graph has more arcs. Each takes 32 bytes."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.colgen.algorithm import ColumnGeneration
        from runcut.lns.store import UsedColumns

        used = context.shared.get(UsedColumns)
        return ColumnGeneration(
            self.width,
            self.dives,
            self.failures,
            self.prove,
            self.most_arcs,
            context.notes,
            self.listed,
            used and used.add,
        )


class BranchAndPrice(AlgorithmPart):
    """Search a tree of exact LPs over all legal chains, until the optimum is proved or none is legal."""

    name = "branch-and-price"

    listed: SizeOrZero = 100_000
    """If at most so many chains could be in a better solution, they are listed and SCIP closes the gap. To
    prove that no solution is legal, it lists all chains.
    """

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.colgen import branching

        return branching.BranchAndPrice(self.listed, context.notes)


class Lns(AlgorithmPart):
    """Free related chains and solve them anew, on every worker; SCIP recombines the columns they leave."""

    name = "lns"
    solver: AlgorithmPart = ColumnGeneration(prove=False)
    """Any algorithm for chains. It must end by itself, or have a limit of its own."""
    items: tuple[Size, Size] = (100, 700)
    """The least and the most items of a subproblem. It grows while that pays."""
    recombine: Annotated[float, Field(ge=0, le=1)] = 0.1
    """The time for SCIP, as a share of the solver's. 0 turns recombination off."""
    patience: Count | None = None
    """Stop after this many subproblems in a row without a gain. Unset, it spends its whole budget."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.lns.search import Lns, Solver
        from runcut.lns.store import UsedColumns

        def solver() -> Solver:
            used = UsedColumns()
            inner = replace(context, shared={**context.shared, UsedColumns: used})
            return Solver(inner.build(self.solver), used)

        return Lns(solver, self.items, self.recombine, self.patience or ENDLESS)

"""Algorithms that arrange others."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field

from runcut.builtin.fields import ENDLESS, Few, Size, Stages
from runcut.parts import AlgorithmPart, Context, Count

if TYPE_CHECKING:
    from runcut_kernels import Algorithm


class Sequence(AlgorithmPart):
    """Run each stage once, on what the one before left."""

    name = "sequence"
    stages: Stages
    """Give a `share` to each that would otherwise spend the whole budget."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_kernels.loops import stages

        return stages.Sequence(map(context.build, self.stages))


class Vnd(AlgorithmPart):
    """Variable neighbourhood descent: go to the next stage, or after a gain back to the first."""

    name = "vnd"
    stages: Stages
    """Usually descents, the cheapest first."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_kernels.loops import stages

        return stages.Vnd(map(context.build, self.stages))


class Repeat(AlgorithmPart):
    """Run the stages round after round."""

    name = "repeat"
    stages: Stages
    """One round."""
    patience: Count | None = None
    """Stop after this many rounds in a row without a gain. Unset, it spends its whole budget."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_kernels.loops import stages

        return stages.Repeat(map(context.build, self.stages), self.patience or ENDLESS)


class Portfolio(AlgorithmPart):
    """Give algorithms turns at the best solution, and more of the budget to those that have lately gained
    most.
    """

    name = "portfolio"
    members: Stages
    """Each has a first turn in this order.

    A turn is a share of the budget, so they need none of their own.
    """
    opening: AlgorithmPart | None = None
    """Runs once, before the turns."""
    beside: tuple[AlgorithmPart, ...] = ()
    """Each runs once, in this order, on a worker of their own, and the turns take up what they find.
    With one worker, or a count of evaluations, they follow the opening and have half of what is left.
    """

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.algorithms import portfolio

        members, beside = ([context.build(part) for part in parts] for parts in (self.members, self.beside))
        return portfolio.Portfolio(members, context.build(self.opening) if self.opening else None, beside)


class BySize(AlgorithmPart):
    """Run one algorithm on a small problem, and another on a large one."""

    name = "by-size"
    items: Size
    """A problem is large if its solution's `size`, such as the items of its chains, is above this."""
    small: AlgorithmPart | None = None
    """For a small problem. Unset, nothing is done."""
    large: AlgorithmPart | None = None
    """For a large problem. Unset, nothing is done."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_kernels import Algorithm, Search

        most = self.items
        small = self.small and context.build(self.small)
        large = self.large and context.build(self.large)

        class Choice(Algorithm):
            def run(self, solution: Any, search: Search) -> None:
                if not hasattr(solution, "size"):
                    raise TypeError(f"by-size needs a `size`, which {type(solution).__name__} lacks")
                if chosen := large if solution.size > most else small:
                    chosen.run(solution, search)

        return Choice()


class ByBudget(AlgorithmPart):
    """Run one algorithm where the budget is small for the problem, and another where it is large."""

    name = "by-budget"

    evaluations_a_pair: Size
    """A budget is large if it allows so many whole evaluations for each pair of the solution's items."""
    small: AlgorithmPart
    """For a small budget."""
    large: AlgorithmPart
    """For a large budget."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.algorithms import choice

        return choice.ByBudget(self.evaluations_a_pair, context.build(self.small), context.build(self.large))


class BySolution(AlgorithmPart):
    """Run the algorithm that suits what the solution is made of."""

    name = "by-solution"
    labelled: AlgorithmPart | None = None
    """For chains in order whose rules are declared or have labels. Unset, they count as `ordered`."""
    ordered: AlgorithmPart | None = None
    """For other chains in order."""
    choosing: AlgorithmPart | None = None
    """For chains in order that have optional items or pairs. Unset, they count as `ordered`."""
    free: AlgorithmPart | None = None
    """For chains in free order."""
    permutation: AlgorithmPart | None = None
    """For a `Permutation`."""
    assignment: AlgorithmPart | None = None
    """For an `Assignment`."""
    machines: AlgorithmPart | None = None
    """For tasks on `Machines`."""
    grid: AlgorithmPart | None = None
    """For a `ShiftGrid`."""
    selection: AlgorithmPart | None = None
    """For a `Selection` of columns."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.algorithms.choice import BySolution

        parts = {"labelled": self.labelled or self.ordered, "ordered": self.ordered, "free": self.free}
        parts |= {"permutation": self.permutation, "assignment": self.assignment, "selection": self.selection}
        parts |= {"choosing": self.choosing or self.ordered, "machines": self.machines, "grid": self.grid}
        return BySolution({name: partial(context.build, part) for name, part in parts.items() if part})


class Race(AlgorithmPart):
    """Make many starts, and go on with the better half of them, round after round, until one is left."""

    name = "race"
    opening: AlgorithmPart
    """Makes each start from a copy of the solution."""
    algorithm: AlgorithmPart
    """Improves each survivor. The rounds have equal budgets, so its runs grow longer."""
    starts: Few = 8
    """How many there are."""
    opening_share: Annotated[float, Field(gt=0, lt=1)] = 0.6
    """The share of the budget for all openings together."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.algorithms.race import SuccessiveHalving

        opening = context.build(self.opening)
        algorithm = context.build(self.algorithm)
        return SuccessiveHalving(opening, algorithm, self.starts, self.opening_share)

"""Searches that kick a local optimum and improve the result."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from runcut.builtin.acceptances import Better
from runcut.builtin.fields import ENDLESS, Few
from runcut.parts import AcceptancePart, AlgorithmPart, Context, Count, PerturbationPart

if TYPE_CHECKING:
    from runcut_kernels import Algorithm


class Ils(AlgorithmPart):
    """Iterated local search: kick, improve and decide, kicking harder while nothing is gained."""

    name = "ils"
    perturbations: Annotated[list[PerturbationPart], Field(min_length=1)]
    """The kicks. They take turns at each level."""
    local: AlgorithmPart
    """Run on the first solution and after each kick. It should end by itself."""
    acceptance: AcceptancePart = Better()
    """Whether the next kick starts from this round's result."""
    levels: Few = 5
    """How many strengths a kick has."""
    failures: Count = 20
    """Rounds without a new best before the next kick, or after the last kick the next level."""
    patience: Count | None = None
    """Stop after this many rounds without a new best. Unset, there is no such limit."""
    restart: bool = True
    """After the last level, begin again at the first. Otherwise stop."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_kernels.loops.iterated import Iterated

        return Iterated(
            map(context.build, self.perturbations),
            context.build(self.local),
            context.build(self.acceptance),
            levels=self.levels,
            failures=self.failures,
            patience=self.patience or ENDLESS,
            restart=self.restart,
        )


class Vns(Ils):
    """Variable neighbourhood search: ILS that changes its kick after every failure."""

    name = "vns"
    failures: Count = 1
    """Rounds without a new best before the next kick, or after the last kick the next level."""

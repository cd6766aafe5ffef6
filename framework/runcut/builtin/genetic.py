"""The genetic algorithm, and its operators that suit any solution."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from runcut import genetic
from runcut.builtin.fields import ENDLESS, Size, SizeOrZero
from runcut.parts import AlgorithmPart, Context, Count, Part, PerturbationPart

if TYPE_CHECKING:
    from runcut_kernels import Algorithm
    from runcut_kernels.genetic import operators


class Tournament(genetic.SelectionPart):
    """Draw several individuals, and cross the best two."""

    name = "tournament"
    draws: Annotated[int, Field(ge=2, le=1000)] = 4
    """How many are drawn."""

    def build(self, context: Context) -> "operators.Selector":
        """A new operator with these settings."""
        from runcut_kernels.genetic import general

        return general.Tournament(self.draws)


class NextWorse(genetic.ReplacementPart):
    """A child replaces the best of those that are worse than it, if there is one."""

    name = "next-worse"

    def build(self, context: Context) -> "operators.Replacement":
        """A new operator with these settings."""
        from runcut_kernels.genetic import general

        return general.NextWorse()


class WorseThanMean(genetic.ReplacementPart):
    """A child replaces a random one of those that are worse than the mean."""

    name = "worse-than-mean"

    def build(self, context: Context) -> "operators.Replacement":
        """A new operator with these settings."""
        from runcut_kernels.genetic import general

        return general.WorseThanMean()


class SameScore(genetic.FingerprintPart):
    """Solutions of equal cost and violation are duplicates."""

    name = "same-score"

    def build(self, context: Context) -> "operators.Fingerprint":
        """A new operator with these settings."""
        from runcut_kernels.genetic import general

        return general.SameScore()


class KickedStart(genetic.InitialiserPart):
    """Each first individual is the starting solution after a kick."""

    name = "kicked-start"
    perturbation: PerturbationPart
    """The kick."""
    level: SizeOrZero = 10
    """Its strength."""

    def build(self, context: Context) -> "operators.Initialiser":
        """A new operator with these settings."""
        from runcut_kernels.genetic import general

        return general.KickedStart(context.build(self.perturbation), self.level)


class Kick(genetic.MutationPart):
    """Mutate by any perturbation."""

    name = "kick"
    perturbation: PerturbationPart
    """The kick."""
    level: SizeOrZero = 0
    """Its strength."""

    def build(self, context: Context) -> "operators.Mutation":
        """A new operator with these settings."""
        from runcut_kernels.genetic import general

        return general.Kick(context.build(self.perturbation), self.level)


class Genetic(AlgorithmPart):
    """A steady-state genetic algorithm: select, cross, mutate, repair and replace, one child at a time."""

    name = "genetic"
    initialiser: genetic.InitialiserPart
    """Makes the first individuals."""
    selection: genetic.SelectionPart = Tournament()
    """Chooses two parents."""
    crossover: genetic.CrossoverPart | None = None
    """Unset, a child starts as a copy of its first parent."""
    mutation: genetic.MutationPart | None = None
    """Applied to every child."""
    repair: genetic.RepairPart | None = None
    """Applied after the mutation."""
    fingerprint: genetic.FingerprintPart | None = SameScore()
    """Recognises duplicates, which are discarded. null keeps them."""
    replacement: genetic.ReplacementPart = NextWorse()
    """Chooses who makes way for a child."""
    population: Size = 100
    """How many individuals there are."""
    keep_start: bool = False
    """Whether the starting solution is one of them."""
    patience: Count | None = None
    """Stop after this many children without a new best. Unset, it spends its whole budget."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_kernels.genetic.steady import SteadyState

        optional = {name: getattr(self, name) for name in ("crossover", "mutation", "repair", "fingerprint")}
        return SteadyState(
            context.build(self.initialiser),
            context.build(self.selection),
            context.build(self.replacement),
            **{name: context.build(part) for name, part in optional.items() if part is not None},
            size=self.population,
            patience=self.patience or ENDLESS,
            keep_start=self.keep_start,
        )


OPERATORS: list[type[Part]] = [Tournament, NextWorse, WorseThanMean, SameScore, KickedStart, Kick]

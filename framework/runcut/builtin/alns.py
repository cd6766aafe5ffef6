"""The settings of adaptive large neighbourhood search, its operators and the selection schemes."""

from functools import partial
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field, NonNegativeFloat

from runcut import schemes
from runcut.alns import DestroyOperatorPart, Operator, RepairOperatorPart
from runcut.builtin.acceptances import Metropolis
from runcut.builtin.fields import ENDLESS, Share, Size
from runcut.parts import AcceptancePart, AlgorithmPart, Context, Count, Part, SchemePart

if TYPE_CHECKING:
    from runcut_kernels import Algorithm


class RouletteWheel(SchemePart):
    """Draw each operator in proportion to a fading mean of its rewards."""

    name = "roulette-wheel"
    decay: Share = 0.95
    """What a reward leaves of the operator's earlier mean."""

    def build(self, context: Context) -> schemes.Scheme:
        """A new scheme with these settings."""
        return schemes.RouletteWheel(self.decay)


class Bandit(SchemePart):
    """Take the operator whose mean reward could be the highest, given how little it was tried: UCB."""

    name = "bandit"
    exploration: Annotated[float, Field(gt=0, le=1000)] = 0.5
    """The weight of doubt, where the best mean reward is 1."""
    decay: Share = 0.995
    """What each round leaves of all earlier ones."""

    def build(self, context: Context) -> schemes.Scheme:
        """A new scheme with these settings."""
        return schemes.Bandit(self.exploration, self.decay)


class RandomRemoval(DestroyOperatorPart):
    """Take random items out of chains, a permutation or an assignment."""

    name = "random-removal"
    items: Size = 8
    """The most that it takes."""

    def build(self, context: Context) -> Operator:
        """A new operator with these settings."""
        from runcut.algorithms.removal import remove_items

        return partial(remove_items, most=self.items, adjacent=self.name != "random-removal")


class AdjacentRemoval(RandomRemoval):
    """Take out items that stand in a row."""

    name = "adjacent-removal"


class GreedyInsertion(RepairOperatorPart):
    """Put each removed item, in random order, where it is cheapest."""

    name = "greedy-insertion"

    def build(self, context: Context) -> Operator:
        """A new operator."""
        from runcut.algorithms.removal import insert_items

        return insert_items


class Alns(AlgorithmPart):
    """Adaptive large neighbourhood search: destroy, repair and decide, choosing operators by their record."""

    name = "alns"
    destroy: Annotated[tuple[DestroyOperatorPart, ...], Field(min_length=1)] = (
        RandomRemoval(),
        AdjacentRemoval(),
    )
    """Parts, or from Python also functions `destroy(solution, random)`."""
    repair: Annotated[tuple[RepairOperatorPart, ...], Field(min_length=1)] = (GreedyInsertion(),)
    """Parts, or from Python also functions `repair(solution, random)`."""
    select: SchemePart = RouletteWheel()
    """Chooses one operator of each list."""
    acceptance: AcceptancePart = Metropolis(first_temperature=0.05, last_temperature=0.005)
    """Whether the next round starts from this one's result."""
    rewards: tuple[NonNegativeFloat, NonNegativeFloat, NonNegativeFloat, NonNegativeFloat] = (25, 5, 1, 0)
    """For a new best, a gain on the current solution, another accepted result, and a rejected one."""
    patience: Count | None = None
    """Stop after this many rounds without a new best. Unset, it spends its whole budget."""
    generator: Literal["runcut", "numpy"] = "runcut"
    """What operators get as `random`: a `Random`, or a NumPy generator as in the package `alns`."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.algorithms import alns

        return alns.Alns(
            [alns.Operator(part.name, context.build(part), part.weight) for part in self.destroy],
            [alns.Operator(part.name, context.build(part), part.weight) for part in self.repair],
            (context.build(self.select), context.build(self.select)),
            context.build(self.acceptance),
            rewards=self.rewards,
            patience=self.patience or ENDLESS,
            numpy=self.generator == "numpy",
            log=context.weights,
        )


OPERATORS: list[type[Part]] = [RouletteWheel, Bandit, RandomRemoval, AdjacentRemoval, GreedyInsertion]

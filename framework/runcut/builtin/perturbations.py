"""Kicks for ILS and VNS. Their level starts at 0."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from runcut.builtin.fields import Few, Neighborhoods
from runcut.parts import Context, PerturbationPart

if TYPE_CHECKING:
    from runcut_kernels import Perturbation


class RandomMoves(PerturbationPart):
    """Make a few random moves, whatever they cost."""

    name = "random-moves"
    neighborhoods: Neighborhoods
    """Drawn by weight."""
    moves: Few = 2
    """How many at the first level."""
    per_level: Annotated[int, Field(ge=0, le=1000)] = 1
    """How many more at each further level."""

    def build(self, context: Context) -> "Perturbation":
        """A new perturbation with these settings."""
        from runcut_kernels.loops import iterated

        return iterated.RandomMoves(context.mix(self.neighborhoods), self.moves, self.per_level)


class RuinRecreate(PerturbationPart):
    """Cut strings of items out of neighbouring chains, and insert them again greedily."""

    name = "ruin-recreate"
    strings: Few = 3
    """How many strings at the first level. Each further level adds one."""
    longest: Few = 6
    """The most items in a string."""

    def build(self, context: Context) -> "Perturbation":
        """A new perturbation with these settings."""
        from runcut_kernels.chains import insertion

        return insertion.RuinRecreate(self.strings, self.longest)

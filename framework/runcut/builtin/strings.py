"""The settings of annealing by ruin and recreate."""

from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from runcut.builtin.fields import Few
from runcut.parts import AlgorithmPart, Context

if TYPE_CHECKING:
    from runcut_kernels import Algorithm


class Strings(AlgorithmPart):
    """Anneal by cutting out strings of items and inserting them again; SCIP recombines the chains it
    meets.
    """

    name = "strings"
    removed: Few = 10
    """About how many items a step takes out."""
    longest: Few = 10
    """The most items in a string."""
    recombine: Annotated[float, Field(ge=0, lt=1)] = 0.1
    """The most of the budget that SCIP gets. 0 turns recombination off."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut.lns.strings import StringSearch

        return StringSearch(self.removed, self.longest, self.recombine)

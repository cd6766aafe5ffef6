"""The algorithms of `pdt-pae`."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from runcut import AlgorithmPart, Context
from runcut_transit import PositiveInDay

if TYPE_CHECKING:
    from runcut_kernels import Algorithm


def _require_problem(part: AlgorithmPart, context: Context) -> None:
    from runcut_pdt_pae.instance import Instance

    context.data_for(part, Instance, "pdt-pae")


class Merging(AlgorithmPart):
    """The settings of the methods that merge trips first."""

    merge: bool = True
    """Join back-to-back trips of one route and block first."""
    longest_run: PositiveInDay = 240
    """A longer run of such trips is cut."""
    longest_part: PositiveInDay = 220
    """The most minutes in each part of a run that is cut."""

    def _merge(self) -> Any:
        from runcut_pdt_pae.paper.pipeline import Merge

        return Merge(self.longest_run, self.longest_part) if self.merge else None


class GreedyPieces(Merging):
    """Pieces by first fit in order of time, paired by an exact matching."""

    name = "greedy-pieces"

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_pdt_pae.paper.pipeline import Greedy

        _require_problem(self, context)
        return Greedy(self._merge(), context.notes)


class CompactModels(Merging):
    """Split the trips, and solve a compact model of pieces and then one of duties in SCIP."""

    name = "compact-models"
    regions: bool = False
    """Also divide the largest component by compass direction from its busiest place."""
    slack: Annotated[float, Field(ge=1, le=10)] = 1.1
    """The factor g on the estimated numbers of pieces and drivers."""
    valid_inequalities: bool = True
    """Whether to forbid outright two trips too far apart for one piece."""
    warm_start: bool = True
    """Whether SCIP starts from the greedy pieces, and from their exact matching."""
    pieces: Literal["model", "greedy", "constraints"] = "model"
    """What makes the pieces: the compact model, Algorithm 1, or constraint programming in SCIP."""
    duties: Literal["model", "matching"] = "model"
    """What pairs them: the compact model, or an exact matching."""
    gap: Annotated[float, Field(ge=0, le=1)] = 0
    """Each model stops at this relative gap."""
    most_entries: Annotated[int, Field(gt=0, le=1_000_000_000)] = 4_000_000
    """A model with more coefficients is not built, and its part keeps the greedy start."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_pdt_pae.paper.pipeline import Compact, ModelSettings

        _require_problem(self, context)
        return Compact(
            self._merge(), ModelSettings(*(getattr(self, key) for key in ModelSettings._fields)), context
        )


class PiecesThenPairs(AlgorithmPart):
    """Run an algorithm for chains on the pieces, for `piece_cost`, and pair them by an exact matching."""

    name = "pieces-then-pairs"
    algorithm: AlgorithmPart
    """A chain is a piece. A bound that it proves becomes the metric `piece_bound`."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_pdt_pae.subproblems import OnPieces

        _require_problem(self, context)
        return OnPieces(context.build(self.algorithm), context)


class WholeDuties(AlgorithmPart):
    """Run an algorithm for chains on duties of one or two pieces, for `cost`."""

    name = "whole-duties"
    algorithm: AlgorithmPart
    """A chain is a duty. With named drivers it gets half of the budget."""
    staffing: AlgorithmPart
    """With named drivers it gets the other half, in rounds that price early starts where drivers lack."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_pdt_pae.subproblems import OnDuties

        _require_problem(self, context)
        return OnDuties(context.build(self.algorithm), context.build(self.staffing))

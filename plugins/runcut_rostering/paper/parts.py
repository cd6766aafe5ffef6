"""The settings of the parts of `ip-vns`."""

from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from pydantic import Field

from runcut import AlgorithmPart, Context, NeighborhoodPart, Part, PerturbationPart
from runcut_rostering.parts import instance_for

if TYPE_CHECKING:
    from runcut_kernels import Algorithm, Neighborhood, Perturbation


def _spans(part: Part, context: Context, whole: bool) -> list[tuple[int, int]]:
    """Each day that is no weekday, or each Saturday with its Sunday."""
    days = instance_for(part, context).horizon.days
    if whole:
        return [(at, at + 2) for at, day in enumerate(days[:-1]) if day.of_week == 5]
    return [(at, at + 1) for at, day in enumerate(days) if not day.is_weekday]


class SwapWeekendDay(NeighborhoodPart):
    """Two crews of a roster exchange a Saturday or a Sunday."""

    name = "swap-weekend-day"
    whole: ClassVar[bool] = False

    def build(self, context: Context) -> "Neighborhood":
        """A new neighbourhood with these settings."""
        from runcut_rostering.native.moves import Weekends

        return Weekends(_spans(self, context, self.whole))


class SwapWeekends(SwapWeekendDay):
    """Two crews of a roster exchange a whole weekend."""

    name = "swap-weekends"
    whole = True


class AllPairsDay(PerturbationPart):
    """Every pair of a roster's crews exchanges one Saturday or Sunday, where the rules allow."""

    name = "all-pairs-day"
    whole: ClassVar[bool] = False

    def build(self, context: Context) -> "Perturbation":
        """A new perturbation with these settings."""
        from runcut_rostering.native.moves import AllPairs

        return AllPairs(_spans(self, context, self.whole))


class AllPairsWeekend(AllPairsDay):
    """Every pair of a roster's crews exchanges one whole weekend, where the rules allow."""

    name = "all-pairs-weekend"
    whole = True


class WeekdaysFirst(AlgorithmPart):
    """Build a roster anew: weekdays in SCIP, exchanges of weeks, Sundays off, and then the weekends."""

    name = "weekdays-first"
    improve: AlgorithmPart | None = None
    """Runs on the new roster, even if that is worse than the one before."""
    model_share: Annotated[float, Field(gt=0, le=1)] = 0.5
    """The most of the time that the integer programs may take."""
    integer_model: bool = True
    """Whether SCIP links the weekdays' duties. Otherwise they are placed greedily."""
    exchange_weeks: bool = True
    """Whether crews far over and far under their hours then exchange whole weeks."""
    scaled_patience: bool = False
    """Whether `improve`, if it has no `patience`, gets the paper's: crews times duties."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_rostering.paper.phases import Phases

        part = self.improve
        built = None if part is None else context.build(part)

        def improve(patience: int) -> Any:
            if part and self.scaled_patience and getattr(part, "patience", 0) is None:
                return context.build(part.model_copy(update={"patience": patience}))
            return built

        share = self.model_share if self.integer_model else 0
        instance = instance_for(self, context)
        return Phases(instance, improve if part else None, share, self.exchange_weeks, context)

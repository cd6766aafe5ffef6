"""Acceptance criteria. Temperatures and thresholds are multiples of the solution's `unit`."""

from typing import TYPE_CHECKING

from pydantic import NonNegativeFloat, PositiveFloat

from runcut.builtin.fields import Size
from runcut.parts import AcceptancePart, Context

if TYPE_CHECKING:
    from runcut_kernels import Acceptance

FIRST_TEMPERATURE = 0.2
LAST_TEMPERATURE = 0.002


class Better(AcceptancePart):
    """Accept a candidate that costs less."""

    name = "better"
    ties: bool = False
    """Also accept one that costs the same."""

    def build(self, context: Context) -> "Acceptance":
        """A new acceptance criterion with these settings."""
        from runcut_kernels import acceptances

        return acceptances.Better(self.ties)


class Metropolis(AcceptancePart):
    """Accept a rise d with probability exp(-d / T), while T falls geometrically over the budget."""

    name = "annealing"
    first_temperature: PositiveFloat = FIRST_TEMPERATURE
    """T at the start, in units of a typical cost."""
    last_temperature: PositiveFloat = LAST_TEMPERATURE
    """T at the end."""

    def build(self, context: Context) -> "Acceptance":
        """A new acceptance criterion with these settings."""
        from runcut_kernels import acceptances

        return acceptances.Metropolis(self.first_temperature, self.last_temperature)


class Late(AcceptancePart):
    """Late acceptance: accept what is no worse than now, or than some steps ago."""

    name = "late"
    length: Size = 1000
    """How many steps ago. A longer memory converges later and deeper."""

    def build(self, context: Context) -> "Acceptance":
        """A new acceptance criterion with these settings."""
        from runcut_kernels import acceptances

        return acceptances.LateAcceptance(self.length)


class Threshold(AcceptancePart):
    """Accept a rise up to a threshold that falls linearly over the budget."""

    name = "threshold"
    first_threshold: NonNegativeFloat = 0.2
    """The threshold at the start, in units of a typical cost."""
    last_threshold: NonNegativeFloat = 0
    """The threshold at the end."""

    def build(self, context: Context) -> "Acceptance":
        """A new acceptance criterion with these settings."""
        from runcut_kernels import acceptances

        return acceptances.ThresholdAccepting(self.first_threshold, self.last_threshold)

"""Searches that move one solution step by step, uphill too."""

import math
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from runcut.builtin.acceptances import FIRST_TEMPERATURE, LAST_TEMPERATURE, Late
from runcut.builtin.fields import ENDLESS, Drawing, Neighborhoods, Share, SizeOrZero
from runcut.parts import AcceptancePart, Context, Count

if TYPE_CHECKING:
    from runcut_kernels import Acceptance, Algorithm


class _RandomWalk(Drawing):
    neighborhoods: Neighborhoods
    """Drawn by weight."""
    first_penalty: PositiveFloat = 1
    """The weight of violations at the start, as a multiple of the problem's own."""
    last_penalty: PositiveFloat = 1
    """The same at the end. On top of it, a rule's weight rises while the rule stays broken."""

    def _walk(self, context: Context, acceptance: "Acceptance") -> "Algorithm":
        from runcut_kernels.loops import cooling, walk

        preset = cooling.PresetCooling(acceptance, self.first_penalty, self.last_penalty)
        return walk.Walk(context.mix(self.neighborhoods, self.select), preset)


class Annealing(_RandomWalk):
    """Simulated annealing, cooling geometrically over its budget."""

    name = "annealing"
    first_temperature: PositiveFloat = FIRST_TEMPERATURE
    """The temperature at the start, in units of a typical cost."""
    last_temperature: PositiveFloat = LAST_TEMPERATURE
    """The temperature at the end."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_kernels.acceptances import Metropolis

        return self._walk(context, Metropolis(self.first_temperature, self.last_temperature))


class AdaptiveAnnealing(Drawing):
    """Simulated annealing that finds its own temperatures and penalties as it goes."""

    name = "adaptive-annealing"
    neighborhoods: Neighborhoods
    """Drawn by weight."""
    first_uphill: Share = 0.03
    """The share of tries that should go uphill at the start, by over half the temperature."""
    last_uphill: Share = 0.0002
    """The same at the end."""
    broken: Share = 0.4
    """The share of chains that may break each rule at the start. It falls to none."""
    sweeps: Count | None = None
    """End after this many tries for each item, if the budget lasts so long. Unset, it spends it all."""
    least_share: Annotated[float, Field(ge=0, le=1)] = 0
    """The share of its budget that it spends however soon the `sweeps` are done."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_kernels.loops import cooling, walk

        adaptive = cooling.AdaptiveCooling(
            self.first_uphill, self.last_uphill, self.broken, self.sweeps or math.inf, self.least_share
        )
        return walk.Walk(context.mix(self.neighborhoods, self.select), adaptive)


class Walk(_RandomWalk):
    """Try random moves, and take those that an acceptance criterion lets through."""

    name = "walk"
    acceptance: AcceptancePart = Late()
    """Judges each move."""

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        return self._walk(context, context.build(self.acceptance))


class Tabu(Drawing):
    """Tabu search with adaptive relaxation: take the best move that does not undo a recent one."""

    name = "tabu"
    neighborhoods: Neighborhoods
    """Listed in full, or drawn by weight if `candidates` is set."""
    tenure: tuple[SizeOrZero, SizeOrZero] = (10, 20)
    """What a move drops stays tabu for a random number of iterations in this range, or for one number."""
    patience: Count | None = None
    """Stop after this many iterations without a new best. Unset, it spends its whole budget."""
    period: SizeOrZero = 10
    """A rule's weight doubles if it is broken for this many iterations, and halves if it holds. 0: never."""
    candidates: SizeOrZero = 0
    """Moves sampled in an iteration. 0 lists them all."""
    relaxation: Annotated[float, Field(ge=1)] = 64
    """The weights stay within this factor of the problem's own."""

    @field_validator("tenure", mode="before")
    @classmethod
    def _range_if_single(cls, tenure: Any) -> Any:
        return (tenure, tenure) if isinstance(tenure, str | int) else tenure

    @field_validator("tenure")
    @classmethod
    def _range_rises(cls, tenure: tuple[int, int]) -> tuple[int, int]:
        if tenure[0] > tenure[1]:
            raise ValueError("write the shorter tenure first")
        return tenure

    @model_validator(mode="after")
    def _draws_if_it_selects(self) -> Self:
        if self.select and not self.candidates:
            raise ValueError("`select` needs `candidates`, since otherwise every move is listed")
        return self

    def build(self, context: Context) -> "Algorithm":
        """A new algorithm with these settings."""
        from runcut_kernels.loops import tabu

        mix = context.mix(self.neighborhoods, self.select)
        patience = self.patience or ENDLESS
        return tabu.Tabu(mix, self.tenure, patience, self.period, self.candidates, self.relaxation)

"""The types of settings that several parts share. Their limits are those of the kernels."""

from collections.abc import Sequence
from typing import Annotated, ClassVar

from pydantic import Field

from runcut.parts import AlgorithmPart, NeighborhoodPart, SchemePart

Neighborhoods = Annotated[list[NeighborhoodPart], Field(min_length=1, max_length=256)]
Stages = Annotated[list[AlgorithmPart], Field(min_length=1)]
Size = Annotated[int, Field(gt=0, le=1_000_000)]
SizeOrZero = Annotated[int, Field(ge=0, le=1_000_000)]
Share = Annotated[float, Field(gt=0, lt=1)]
Few = Annotated[int, Field(gt=0, le=1000)]


class Drawing(AlgorithmPart):
    """The base of the algorithms that draw moves from a list of neighbourhoods."""

    select: SchemePart | None = None
    """Adapts the neighbourhoods' weights to what each lately gained: `roulette-wheel` or `bandit`."""
    _later: ClassVar[Sequence[str]] = ("select",)


ENDLESS = 2**62
"""The patience of a loop that has none set."""

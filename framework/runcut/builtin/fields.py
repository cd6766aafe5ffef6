"""The types of settings that several parts share. Their limits are those of the kernels."""

from typing import Annotated

from pydantic import Field

from runcut.parts import AlgorithmPart, NeighborhoodPart

Neighborhoods = Annotated[list[NeighborhoodPart], Field(min_length=1, max_length=256)]
Stages = Annotated[list[AlgorithmPart], Field(min_length=1)]
Size = Annotated[int, Field(gt=0, le=1_000_000)]
SizeOrZero = Annotated[int, Field(ge=0, le=1_000_000)]
Share = Annotated[float, Field(gt=0, lt=1)]
Few = Annotated[int, Field(gt=0, le=1000)]

ENDLESS = 2**62
"""The patience of a loop that has none set."""

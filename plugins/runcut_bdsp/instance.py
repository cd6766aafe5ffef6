"""The benchmark's JSON."""

import json
from pathlib import Path
from typing import Annotated, Self

from pydantic import BaseModel, Field, ValidationError, model_validator

from runcut import InputError
from runcut.messages import unreadable
from runcut.tables import decode

Minutes = Annotated[int, Field(ge=0, le=1_000_000)]


class Leg(BaseModel):
    """A stretch of driving on the bus `tour`."""

    tour: int | str
    start: Minutes
    end: Minutes
    origin: int = Field(alias="startPos")
    destination: int = Field(alias="endPos")


class Extra(BaseModel):
    """The minutes of work before a duty that starts at a place, and after one that ends there."""

    start_work: Minutes = Field(alias="startWork")
    end_work: Minutes = Field(alias="endWork")


class Instance(BaseModel):
    """The legs in start order, and the times to ride between places."""

    legs: list[Leg] = Field(min_length=1)
    distances: dict[int, dict[int, Minutes]]
    extra: dict[int, Extra]

    @property
    def places(self) -> list[int]:
        """The places where legs begin or end."""
        return sorted({place for leg in self.legs for place in (leg.origin, leg.destination)})

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        for number, leg in enumerate(self.legs):
            if leg.end < leg.start:
                raise ValueError(f"leg {number} ends before it starts")
            if number and leg.start < self.legs[number - 1].start:
                raise ValueError(f"leg {number} starts before leg {number - 1}; list the legs in start order")
        places = self.places
        for place in places:
            if place not in self.extra:
                raise ValueError(f"`extra` lacks position {place}")
            if lacking := [other for other in places if other not in self.distances.get(place, {})]:
                raise ValueError(f"`distances` lacks the time from position {place} to {lacking[0]}")
        return self


def read_instance(path: Path) -> Instance:
    """Read and validate an instance's JSON."""
    try:
        return Instance.model_validate(json.loads(decode(path.read_bytes(), str(path))))
    except OSError as error:
        raise unreadable(path, error) from None
    except json.JSONDecodeError as error:
        raise InputError(f"is not JSON: {error.msg}", path, error.lineno) from None
    except RecursionError:
        raise InputError("is nested too deeply to be an instance", path) from None
    except ValidationError as error:
        fault = error.errors()[0]
        words = [".".join(map(str, fault["loc"])), fault["msg"].removeprefix("Value error, ")]
        raise InputError(": ".join(filter(None, words)), path) from None

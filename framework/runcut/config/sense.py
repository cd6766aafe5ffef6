"""Lengths of time that are valid but probably not meant, such as a rest of 11 minutes."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel

from runcut.messages import Note
from runcut.tables.values import Minutes, Usually, clock

_IS_MINUTES = get_args(Minutes)[1]
_SPREAD = 4  # a meant value is within this factor of the usual one
_LONG, _SHORT = 100, 60


def doubts(settings: BaseModel, prefix: str = "") -> Iterator[str]:
    """A warning for each setting in minutes that makes sense only as hours, or the other way round."""
    for key, field in type(settings).model_fields.items():
        name, value = prefix + (field.alias or key), getattr(settings, key)
        marks = [*field.metadata, *_marks(field.annotation)]
        for step, inner in _nested(value):
            yield from doubts(inner, f"{name}{step}.")
        usual = [mark.minutes for mark in marks if isinstance(mark, Usually)] or _numbers(field.default)
        if usual and any(mark is _IS_MINUTES for mark in marks) and value != field.default:
            yield from filter(None, (_doubt(name, minutes, usual) for minutes in _numbers(value)))


def _doubt(name: str, minutes: int, usual: list[int]) -> str | None:
    low, high = min(usual), max(usual)
    if low >= _LONG and low <= _SPREAD * 60 * minutes <= _SPREAD**2 * high:
        fact = f"Warning: {name} is {minutes} minute{'s' * (minutes != 1)}."
        return Note(fact, f"Write {minutes}:00 for hours.", kind=f"doubtful-{name}")
    if high <= _SHORT and minutes % 60 == 0 and _SPREAD * _SHORT < minutes < 24 * 60:
        fact = f"Warning: {name} is {clock(minutes)}, which is {minutes // 60} hours."
        return Note(fact, f"Write {minutes // 60} for minutes.", kind=f"doubtful-{name}")
    return None


def _marks(annotation: Any) -> Iterator[Any]:
    for argument in get_args(annotation):
        yield argument
        yield from _marks(argument)


def _numbers(value: Any) -> list[int]:
    if isinstance(value, list | tuple):
        return [number for entry in value for number in _numbers(entry)]
    return [value] if type(value) is int else []


def _nested(value: Any) -> Iterator[tuple[str, BaseModel]]:
    if isinstance(value, BaseModel):
        yield "", value
    elif isinstance(value, Mapping | list | tuple):
        for key, entry in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from ((f".{key}{step}", inner) for step, inner in _nested(entry))

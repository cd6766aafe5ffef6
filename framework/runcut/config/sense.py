"""Lengths of time that cannot be meant as they are written, such as a rest of 11."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel

from runcut.config.trees import Place, place_of
from runcut.errors import InputError
from runcut.tables.values import Minutes, Usually, clock

_IS_MINUTES = get_args(Minutes)[1]
_SPREAD = 4  # A meant value is within this factor of the usual one.
_LONG = 100
_SHORT = 60


def refuse_wrong_units(settings: Any, written: Any, place: Place, path: str = "") -> None:
    """Raise `InputError` for minutes that make sense only as hours, or the other way round.

    Args:
        settings: Validated settings, or a list or mapping of some.
        written: The same as the user wrote it. Only what stands here is judged.
        place: Where that is.
        path: The keys that lead to it.
    """
    for key, value, usual in _entries(settings, written):
        own = place_of(written, key, place)
        for minutes, text in zip(_flat(value), _flat(written[key]), strict=False):
            if usual and type(minutes) is int and (cause := _doubt(minutes, str(text), usual)):
                raise InputError(f"{path}{key}: {cause}", *own)
        refuse_wrong_units(value, written[key], own, f"{path}{key}.")


def _entries(settings: Any, written: Any) -> Iterator[tuple[Any, Any, list[int]]]:
    """The key, the value and the usual minutes of each entry that was written."""
    if isinstance(settings, BaseModel) and isinstance(written, Mapping):
        for name, field in type(settings).model_fields.items():
            marks = [*field.metadata, *_marks(field.annotation)]
            usual = [mark.minutes for mark in marks if isinstance(mark, Usually)] or _flat(field.default)
            is_minutes = any(mark is _IS_MINUTES for mark in marks)
            if (key := field.alias or name) in written:
                yield key, getattr(settings, name), [own for own in usual if is_minutes and type(own) is int]
    elif isinstance(settings, Mapping) and isinstance(written, Mapping):
        yield from ((key, value, []) for key, value in settings.items() if key in written)
    elif isinstance(settings, list | tuple) and isinstance(written, list | tuple):
        yield from ((at, value, []) for at, value in enumerate(settings[: len(written)]))


def _doubt(minutes: int, text: str, usual: list[int]) -> str:
    low = min(usual)
    high = max(usual)
    if text.isdecimal() and low >= _LONG and low <= _SPREAD * 60 * minutes <= _SPREAD**2 * high:
        return (
            f"{text} would be minutes. Write {minutes}:00 for hours, or {clock(minutes)} if you mean minutes"
        )
    if ":" in text and high <= _SHORT and minutes % 60 == 0 and _SPREAD * _SHORT < minutes < 24 * 60:
        return f"{text} would be hours. Write {minutes // 60} for minutes, or {minutes} if you mean hours"
    return ""


def _marks(annotation: Any) -> Iterator[Any]:
    for argument in get_args(annotation):
        yield argument
        yield from _marks(argument)


def _flat(value: Any) -> list[Any]:
    if isinstance(value, list | tuple):
        return [single for entry in value for single in _flat(entry)]
    return [value]

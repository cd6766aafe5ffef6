"""Calling a function with arguments that came as JSON."""

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, get_type_hints

from pydantic import TypeAdapter, ValidationError

from runcut import InputError


def call(function: Callable[..., Any], first: tuple[Any, ...], arguments: Mapping[str, Any]) -> Any:
    """Its result for the `first` arguments, and then those by name, each read as its annotation says."""
    try:
        inspect.signature(function).bind(*first, **arguments)
    except TypeError as error:
        raise InputError(f"the request does not fit: {error}") from None
    read = {}
    for name, value in arguments.items():
        try:
            read[name] = _adapter(function, name).validate_python(value)
        except ValidationError as error:
            raise InputError(f"{name}: {error.errors()[0]['msg'].lower()}") from None
    return function(*first, **read)


def chosen(name: str, choices: Mapping[str, Any]) -> Any:
    """One of the choices. An unknown name is an `InputError`."""
    if name not in choices:
        raise InputError(f"there is no '{name}' here")
    return choices[name]


@cache
def _adapter(function: Callable[..., Any], name: str) -> TypeAdapter[Any]:
    return TypeAdapter(chosen(name, get_type_hints(function)))

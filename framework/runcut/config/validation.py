"""Validation whose errors name the file, the line, the path to the key and the nearest right spelling."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from runcut.config.trees import File, Place, place_of
from runcut.errors import InputError, suggest
from runcut.parts import Part
from runcut.registry import Registry, default_registry

ModelT = TypeVar("ModelT", bound=BaseModel)

_MAPPING = "should be lines of KEY: VALUE"
_WORDING = {
    "int_parsing": "should be a whole number",
    "int_type": "should be a whole number",
    "float_parsing": "should be a number, with a point for decimals",
    "float_type": "should be a number",
    "bool_parsing": "should be true or false",
    "bool_type": "should be true or false",
    "string_type": "should be text",
    "list_type": "should be a list, as in [a, b]",
    "tuple_type": "should be a list, as in [a, b]",
    "dict_type": _MAPPING,
    "model_type": _MAPPING,
}


def validate(model: type[ModelT], data: Any, file: File = None, registry: Registry | None = None) -> ModelT:
    """`data` as a `model`, or an `InputError` about its first fault. An empty document has no settings."""
    registry = registry or default_registry()
    try:
        return model.model_validate({} if data is None else data, context={"registry": registry})
    except ValidationError as error:
        faults = [_at_its_setting(fault) for fault in error.errors(include_url=False)]
    # A mistyped key also makes the right one go missing, and is the better thing to report.
    fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
    path, place, keys = _locate(model, data, fault, Place(file), registry)
    for setting in fault.get("blamed", ()):
        place = place_of(data, setting, place)
    raise InputError(": ".join(filter(None, [".".join(path), _cause(fault, keys)])), *place)


def _at_its_setting(fault: Mapping[str, Any]) -> Mapping[str, Any]:
    """A check of several settings together blames the first that its message names and the user gave."""
    given = fault["input"]
    if fault["type"] != "value_error" or fault["loc"] or not isinstance(given, Mapping):
        return fault
    named = [word for word in re.findall(r"\w+", str(fault["ctx"]["error"])) if word in given]
    return {**fault, "blamed": named[:1]}


def _locate(
    model: type[BaseModel], data: Any, fault: Mapping[str, Any], place: Place, registry: Registry
) -> tuple[list[str], Place, list[str]]:
    """The path to a fault as the user wrote it, its place, and the keys that are allowed there."""
    path: list[str] = []
    keys: list[str] = []
    models = [model]
    for index, step in enumerate(fault["loc"], 1):
        name = data.get("use") if isinstance(data, Mapping) else data
        named = [registry.parts(m).get(str(name), m) if issubclass(m, Part) else m for m in models]
        fields = {field.alias or key: field for m in named for key, field in m.model_fields.items()}
        keys = list(fields)
        if step in fields:
            models = list(_models_in(fields[step].annotation))
        if _holds(data, step):
            place = place_of(data, step, place)
            data = data[step]
        elif not (fault["type"] == "missing" and index == len(fault["loc"])):
            continue  # the label of a union's branch
        path.append(str(step))
    return path, place, keys


def _holds(data: Any, step: Any) -> bool:
    if isinstance(data, list | tuple):
        return isinstance(step, int) and step < len(data)
    return isinstance(data, Mapping) and step in data


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    for argument in get_args(annotation):
        yield from _models_in(argument)
    if not get_args(annotation) and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation


def _cause(fault: Mapping[str, Any], keys: list[str]) -> str:
    kind = fault["type"]
    given = fault["input"]
    if kind == "extra_forbidden":
        return f"there is no such setting. {suggest(str(fault['loc'][-1]), keys)}"
    if kind == "missing":
        return "is missing"
    if kind in ("value_error", "assertion_error"):
        return str(fault["ctx"]["error"])
    if kind in ("too_short", "too_long"):
        bound = "least" if kind == "too_short" else "most"
        limit = fault["ctx"].get("min_length", fault["ctx"].get("max_length"))
        return f"should list at {bound} {limit}, not {len(given)}"
    wording = _WORDING.get(kind, fault["msg"].removeprefix("Input "))
    if isinstance(given, Mapping | list):
        return f"{wording}, not a {'list' if isinstance(given, list) else 'mapping'}"
    return f"{wording}, not {'empty' if given is None else repr(str(given)[:60])}"

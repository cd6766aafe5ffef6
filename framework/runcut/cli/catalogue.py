"""`runcut list`."""

import inspect
import json
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from runcut.cli.options import Plugins
from runcut.cli.terminal import columns, say, warn_of_plugins
from runcut.errors import InputError
from runcut.registry import Registry, default_registry

if TYPE_CHECKING:
    from pydantic import BaseModel

    from runcut import Part, Problem

_WIDTH = 110


def list_parts(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="A problem, part or plugin to show in full.")
    ] = None,
    plugins: Plugins = None,
) -> None:
    """Show the problems with their methods and rule sets, and the parts that methods are made of."""
    registry = default_registry()
    say(*(_overview(registry) if name is None else _details(registry, name)))
    warn_of_plugins(registry.load_all())


def _overview(registry: Registry) -> Iterator[str]:
    yield "Problems"
    for problem in registry.problems.values():
        yield from [f"  {_headline(registry, problem)}", *_presets(problem())]
    for kind in registry.kinds:
        common = ", ".join(kind.model_fields)
        yield from ["", f"{kind.__name__.removesuffix('Part')}s" + (common and f" (all take {common})")]
        for _, part in sorted(registry.parts(kind).items()):
            own = [setting for name, setting, _ in _settings(part) if name not in kind.model_fields]
            yield f"  {_headline(registry, part)}"
            yield from _wrapped("  ".join(own), 6)
    yield from ["", "`runcut list NAME` explains the settings of a problem or part."]


def _details(registry: Registry, name: str) -> Iterator[str]:
    from runcut.parts import kind_name

    things: list[tuple[str, Any]] = [("problem", problem) for problem in registry.problems.values()]
    things += [(kind_name(kind), part) for kind in registry.kinds for part in registry.parts(kind).values()]
    found = [(kind, thing) for kind, thing in things if thing.name == name]
    found = found or [(kind, thing) for kind, thing in things if registry.origin(thing) == name]
    if not found:
        advice = registry.advice(name, {thing.name for _, thing in things})
        raise InputError(f"there is no problem or part '{name}'. {advice}")
    for kind, thing in found:
        yield f"{kind} {_headline(registry, thing)}"
        yield from _presets(thing()) if kind == "problem" else []
        for _, setting, description in _settings(thing.Rules if kind == "problem" else thing):
            yield from [f"  {setting}", *_wrapped(description, 6)]
        yield ""


def _headline(registry: Registry, thing: "type[Part] | type[Problem[Any]]") -> str:
    summary = inspect.cleandoc(thing.__doc__ or "").partition("\n")[0]
    return f"{thing.name} ({registry.origin(thing)}): {summary}"


def _settings(model: "type[BaseModel]") -> Iterator[tuple[str, str, str]]:
    """Each field's name, the name with its default unless it is required, and its description."""
    from pydantic_core import to_jsonable_python

    for key, field in model.model_fields.items():
        name = setting = field.alias or key
        if not field.is_required():
            default = field.get_default(call_default_factory=True, validated_data={})
            default = default.name if hasattr(default, "resolved") else default
            text = json.dumps(to_jsonable_python(default, fallback=str), separators=(",", ":"))
            setting += "=" + text.replace('"', "")
        yield name, setting, field.description or ""


def _wrapped(text: str, indent: int) -> list[str]:
    margin = " " * indent
    return textwrap.wrap(
        text, _WIDTH, initial_indent=margin, subsequent_indent=margin, break_on_hyphens=False
    )


def _presets(problem: "Problem[Any]") -> list[str]:
    from runcut.config import method_names, rule_set_names

    rows = [(f"  --method {name}", _description(problem, name)) for name in method_names(problem)]
    return [*columns(rows, left=2), f"    --rules {', '.join(rule_set_names(problem))}"]


def _description(problem: "Problem[Any]", method: str) -> str:
    from runcut.config import load_method

    try:
        return load_method(problem, method).description.strip().partition("\n")[0]
    except InputError as error:
        return f"Cannot be used: {error}"

"""Writes the pages of the manual that come from the code: python -m tools.reference"""

import ast
import inspect
import json
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import typer.main
from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

import runcut
from runcut import hooks
from runcut.cli.app import build_app
from runcut.config.methods import MethodFile
from runcut.experiment.spec import Experiment
from runcut.experiment.tuning.spec import Tuning
from runcut.parts import kind_name
from runcut.registry import Registry
from runcut_plan.request import Request
from tools import tutorials
from tools.surface import MODULES, is_ours, nested_models, public_names

DOCS = Path(__file__).parents[1] / "docs"
_NOTICE = "<!-- Written from the code by `make reference`. Edit the docstrings, not this page. -->"
_FILES = {"A method": MethodFile, "An experiment": Experiment, "A tuning": Tuning, "plan.yaml": Request}


def pages() -> dict[Path, str]:
    """The text of each generated file."""
    registry = Registry()
    return {
        DOCS / "reference/parts.md": _page(_parts(registry)),
        DOCS / "reference/settings.md": _page(_settings(registry)),
        DOCS / "reference/commands.md": _page(_commands()),
        DOCS / "reference/api.md": api_page(),
        DOCS / "tutorials/study.ipynb": tutorials.notebook(DOCS / "tutorials/study.md"),
    }


def _parts(registry: Registry) -> Iterator[str]:
    yield "# Parts"
    yield (
        "A [method](../research/methods.md) is a tree of these. A setting in bold is required. "
        "`runcut list NAME` prints the same, and knows your own plugins too."
    )
    for kind in registry.kinds:
        yield f"## {kind_name(kind).capitalize()}s"
        if kind.model_fields:
            yield from ["Each takes these settings.", _table_of(kind)]
        for name, part in sorted(registry.parts(kind).items()):
            if is_ours(part):
                plugin = "" if registry.origin(part) == "engine" else f" (Plugin `{registry.origin(part)}`.)"
                yield from [f"### {name}", _plain(part.__doc__) + plugin]
                if own := [key for key in part.model_fields if key not in kind.model_fields]:
                    yield _table_of(part, own)


def _settings(registry: Registry) -> Iterator[str]:
    yield "# Settings"
    yield (
        "The rules of each problem, for `--rules` and `--set`, and then the keys of the other YAML files. "
        "A key in bold is required."
    )
    users: dict[type[BaseModel], list[str]] = {}
    for name, problem in sorted(registry.problems.items()):
        if is_ours(problem) and problem.Rules.model_fields:
            users.setdefault(problem.Rules, []).append(name)
    models = {"Rules of " + ", ".join(names): model for model, names in users.items()} | _FILES
    shown: set[type[BaseModel]] = set()
    for title, model in models.items():
        yield from [f"## {title}", _plain(model.__doc__), _table_of(model)]
        for key, field in model.model_fields.items():
            for inner in (own for own in nested_models(field.annotation) if own not in shown):
                shown.add(inner)
                yield from [f"### {key}", _plain(inner.__doc__), _table_of(inner)]


def _commands() -> Iterator[str]:
    yield "# Commands"
    yield "`runcut COMMAND --help` prints the same. [Solving](../solving.md) has the exit statuses."
    for name, command in typer.main.get_command(build_app()).commands.items():
        if not is_ours(inspect.unwrap(command.callback)):
            continue
        arguments = [one for one in command.params if one.param_type_name == "argument"]
        usage = " ".join(["runcut", name, *(one.metavar or one.name.upper() for one in arguments)])
        yield from [f"## {name}", f"`{usage}`. {_plain(command.help)}"]
        rows = [(_usage(one), _option_default(one), one.help) for one in command.params if one.help]
        yield _table(["Argument or option", "Default", "Meaning"], rows)


def _usage(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return f"`{parameter.metavar or parameter.name.upper()}`"
    flags = ", ".join([*parameter.opts, *parameter.secondary_opts])
    return f"`{flags} {parameter.metavar}`" if parameter.metavar else f"`{flags}`"


def _option_default(parameter: Any) -> str:
    if parameter.required:
        return "required"
    return "" if isinstance(parameter.default, bool | None) else f"`{parameter.default}`"


def api_page(in_full: bool = False) -> str:
    """A line for each public name; or for the site, the directives by which Sphinx shows them in full."""
    return _page(_api(in_full))


def _api(in_full: bool) -> Iterator[str]:
    yield "# The public API"
    yield (
        "What this page names is public, and everything else is private. Most plugins need only the "
        "[twenty names](../extending/plugins.md#the-names-that-you-need) that come first. The site "
        "and `help` show each name's signature and whole docstring. "
        "[Python](../extending/python.md) explains how to call them, and "
        "[Writing a plugin](../extending/plugins.md) how to extend them."
    )
    yield from ["## Hooks", _plain(hooks.__doc__.partition("\n\n")[2])]
    specs = [(f"`{name}`", hook.__doc__) for name, hook in vars(hooks).items() if name.startswith("runcut_")]
    yield _table(["Hook", "Returns"], specs)
    for task, modules in MODULES.items():
        yield f"## {task}"
        for module in modules:
            yield from _module(module, in_full)


def _module(module: str, in_full: bool) -> Iterator[str]:
    things = {name: getattr(import_module(module), name) for name in public_names(import_module(module))}
    shown = {name: thing for name, thing in things.items() if in_full and _is_definition(thing)}
    yield f"### {module}"
    if rows := [(f"`{name}`", _summary(module, name)) for name in things if name not in shown]:
        yield _table(["Name", "What it is"], rows)
    for name, thing in shown.items():
        directive = "autoclass" if inspect.isclass(thing) else "autofunction"
        yield f"```{{eval-rst}}\n.. currentmodule:: {module}\n.. {directive}:: {name}\n```"


def _is_definition(thing: Any) -> bool:
    return (inspect.isclass(thing) or inspect.isroutine(thing)) and is_ours(thing)


def _summary(module: str, name: str) -> str:
    thing = getattr(import_module(module), name)
    text = thing.__doc__ if _is_definition(thing) else _constants(module.partition(".")[0]).get(name)
    if not text:
        raise ValueError(f"{module}.{name} is public, and needs a docstring")
    return inspect.cleandoc(text).partition("\n\n")[0]


@cache
def _constants(package: str) -> dict[str, str]:
    """The docstrings under a package's constants and type aliases, which Python does not keep."""
    found = {}
    for file in sorted(Path(import_module(package).__file__).parent.rglob("*.py*")):
        body = ast.parse(file.read_bytes()).body if file.suffix in (".py", ".pyi") else []
        for node, below in pairwise(body):
            if isinstance(node, ast.Assign | ast.AnnAssign) and isinstance(below, ast.Expr):
                target = node.targets[0] if isinstance(node, ast.Assign) else node.target
                found[ast.unparse(target)] = getattr(below.value, "value", "")
    return found


def _page(paragraphs: Iterable[str]) -> str:
    return "\n\n".join([_NOTICE, *paragraphs]) + "\n"


def _table_of(model: type[BaseModel], keys: Iterable[str] | None = None) -> str:
    rows = []
    for key in keys or model.model_fields:
        field = model.model_fields[key]
        name = f"`{field.alias or key}`"
        meaning = " ".join(filter(None, [field.description, _choices(field)]))
        rows.append((f"**{name}**", "", meaning) if field.is_required() else (name, _default(field), meaning))
    return _table(["Setting", "Default", "Meaning"], rows)


def _choices(field: FieldInfo) -> str:
    """The words that it may be, unless its description has them all."""
    kinds = [own for own in (field.annotation, *get_args(field.annotation)) if get_origin(own) is Literal]
    words = [word for own in kinds for word in get_args(own)]
    if all(f"`{word}`" in (field.description or "") for word in words):
        return ""
    return f"One of {', '.join(f'`{word}`' for word in words)}."


def _default(field: FieldInfo) -> str:
    def named(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return list(map(named, value))
        if isinstance(value, runcut.Part):
            changed = value.model_dump(mode="json", exclude_defaults=True)
            return {"use": value.name, **changed} if changed else value.name
        return value.model_dump(exclude_defaults=True) if isinstance(value, BaseModel) else value

    value = named(field.get_default(call_default_factory=True, validated_data={}))
    return "`" + json.dumps(to_jsonable_python(value, fallback=str)).replace('"', "") + "`"


def _table(headings: Sequence[str], rows: Iterable[Sequence[str | None]]) -> str:
    lines = [" | ".join(_plain(cell).replace("|", "\\|") for cell in row) for row in [headings, *rows]]
    return "\n".join([f"| {lines[0]} |", "|---" * len(headings) + "|", *(f"| {own} |" for own in lines[1:])])


def _plain(text: str | None) -> str:
    return " ".join((text or "").split())


if __name__ == "__main__":
    for file, text in pages().items():
        file.write_text(text, encoding="utf-8")

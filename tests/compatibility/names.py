"""The public names of today's code, one a line. To record new ones: python -m tests.compatibility.names"""

import ast
import inspect
import json
import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from importlib import import_module
from pathlib import Path

import typer.main
from pydantic import BaseModel

import runcut
from runcut import hooks
from runcut.cli.app import build_app
from runcut.config import method_names, rule_set_names
from runcut.config.methods import MethodFile
from runcut.experiment import Row
from runcut.experiment.spec import Experiment
from runcut.experiment.tuning.spec import Tuning
from runcut.registry import Registry
from tools.surface import MODULES, RECORD, SINGLES, is_ours, nested_models, public_names, recorded

HERE = Path(__file__).parent
_KEYED_BY_DATA = ("metrics", "versions", "rules", "method")


def offered(members: set[str] | None = None) -> set[str]:
    """`members` narrows the attributes of classes to those names."""
    python = (f"python {name}" for path in _paths() for name in _python(path, members))
    return {*python, *_commands(), *_registered(), *_files()}


def _paths() -> Iterator[str]:
    yield from SINGLES
    for module in map(import_module, MODULES):
        yield from (f"{module.__name__}.{name}" for name in public_names(module))


def _python(path: str, members: set[str] | None) -> Iterator[str]:
    module, _, name = path.rpartition(".")
    if (thing := getattr(import_module(module), name, None)) is None:
        return
    yield path
    if inspect.isfunction(thing) or inspect.isbuiltin(thing):
        yield from _arguments(path, thing, name)
    if not inspect.isclass(thing):
        return
    if not issubclass(thing, BaseModel):
        built = _arguments(path, thing, "__init__")
        is_record = members is not None and is_dataclass(thing)
        yield from (name for name in built if not is_record or name[len(path) + 1 : -2] in members)
    for base in (base for base in thing.__mro__ if base.__module__.startswith("runcut")):
        for member in {*vars(base), *inspect.get_annotations(base)}:
            if member[0] != "_" and (members is None or member in members):
                yield f"{path}.{member}"
                yield from _arguments(f"{path}.{member}", base, member)


def _arguments(path: str, owner: object, name: str) -> list[str]:
    """Compiled functions carry no signature, so their stubs speak for them."""
    function = inspect.unwrap(vars(owner).get(name) if inspect.isclass(owner) else owner)
    stub = Path(inspect.getfile(import_module(owner.__module__)))
    stub = stub.with_name(stub.name.partition(".")[0] + ".pyi")
    if inspect.isfunction(function):
        parameters = inspect.signature(function).parameters.values()
        names = [one.name for one in parameters if one.kind in (one.KEYWORD_ONLY, one.POSITIONAL_OR_KEYWORD)]
    elif stub.exists():
        body = ast.parse(stub.read_text()).body
        if inspect.isclass(owner):
            body = [node for top in body if getattr(top, "name", "") == owner.__name__ for node in top.body]
        found = [node.args for node in body if isinstance(node, ast.FunctionDef) and node.name == name]
        names = [one.arg for arguments in found for one in arguments.args + arguments.kwonlyargs]
    else:
        names = []
    return [f"{path}({name}=)" for name in names if name not in ("self", "cls")]


def _commands() -> Iterator[str]:
    top = typer.main.get_command(build_app())
    for name, command in {"runcut": top, **{f"runcut {n}": c for n, c in top.commands.items()}}.items():
        yield f"command {name}"
        flags = (flag for one in command.params for flag in (*one.opts, *one.secondary_opts))
        yield from (f"command {name} {flag}" for flag in flags if flag.startswith("-"))


def _registered() -> Iterator[str]:
    registry = Registry()  # the default one holds what other tests have registered
    yield from (f"hook {name}" for name in vars(hooks) if name.startswith("runcut_"))
    for name in registry.problems:
        if not is_ours(type(problem := registry.problem(name))):
            continue
        yield f"problem {name}"
        yield from (f"preset {name} {method}" for method in method_names(problem, registry))
        yield from (f"rule-set {name} {rules}" for rules in rule_set_names(problem, registry))
        yield from (f"rule {name} {key}" for key in _keys(problem.Rules))
    for kind in registry.kinds:
        for name, part in registry.parts(kind).items():
            if not is_ours(part):
                continue
            title = f"part {kind.__name__.removesuffix('Part').lower()} {name}"
            yield title
            yield from (f"{title} {key}" for key in _keys(part))


def _keys(model: type[BaseModel], within: tuple[type, ...] = ()) -> Iterator[str]:
    for name, field in model.model_fields.items():
        yield (key := field.alias or name)
        for nested in set(nested_models(field.annotation)) - {model, *within}:
            yield from (f"{key}.{inner}" for inner in _keys(nested, (*within, model)))


def _files() -> Iterator[str]:
    for title, model in {"method": MethodFile, "experiment": Experiment, "tuning": Tuning}.items():
        yield from (f"{title} {key}" for key in _keys(model))
    yield from (f"runs.csv {field.name}" for field in fields(Row))
    village, method = HERE / "format-1/village", HERE / "format-1/method.yaml"
    # No duty is this short, so the result has violations too.
    result = runcut.solve("vehicle-crew", village, method=method, rules={"max_spread": 50}, evaluations=50)
    record = json.loads(result.files(rendered=False)["result.json"])
    record["neighborhoods"] = list(record["neighborhoods"].values())
    yield from (f"result.json {key}" for key in _json_keys(record))


def _json_keys(value: object) -> Iterator[str]:
    if isinstance(value, list):
        yield from (key for item in value for key in _json_keys(item))
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield key
            if key not in _KEYED_BY_DATA:
                yield from (f"{key}.{rest}" for rest in _json_keys(inner))


def documented() -> set[str]:
    """The words in the manual's code spans and examples. A class's other attributes are private."""
    pages = (HERE.parents[1] / "docs").rglob("*.md")
    texts = [page.read_text() for page in pages if page.name != "development.md"]
    text = "\n".join(own for own in texts if not own.startswith("<!--"))  # not the generated pages
    return set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`[^`]+`", text, re.DOTALL))))


if __name__ == "__main__":
    new = offered(documented()) - recorded()
    RECORD.write_text("".join(f"{name}\n" for name in sorted(recorded() | new)))
    print(f"Recorded {len(new)} new names.")

"""Writing the folder of a new plugin from `templates/`."""

import re
import shutil
from pathlib import Path
from string import Template
from typing import Any

from runcut.errors import InputError
from runcut.io.atomic import write_text
from runcut.io.names import is_device_name
from runcut.parts import NeighborhoodPart
from runcut.problem import Problem
from runcut.registry import default_registry

_TEMPLATES = Path(__file__).with_name("templates")
_LAYERS = {
    "python": ["common", "neighborhood", "python"],
    "cython": ["common", "neighborhood", "cython"],
    "problem": ["common", "problem"],
}
"""The folders of templates for each kind of plugin. A later one's file replaces an earlier one's."""


def write_plugin(name: str, kind: str, folder: Path, problem: str = "crews") -> None:
    """The folder must be new, so that nothing is overwritten. A neighbourhood is for the `problem`."""
    _refuse_bad_name(name)
    files = _rendered(name, kind, default_registry().problem(problem))
    try:
        folder.mkdir(parents=True)
    except FileExistsError:
        raise InputError("is there already, and stays as it is. Choose another --out", folder) from None
    try:
        for path, text in files.items():
            write_text(folder / path, text)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def install_commands(kind: str) -> list[str]:
    """To be run in the plugin's folder. An isolated build would not see runcut's .pxd files."""
    if kind == "cython":
        return ['pip install "setuptools>=77" "Cython>=3.1" pytest', "pip install --no-build-isolation -e ."]
    return ["pip install pytest -e ."]


def _layers(kind: str, problem: Problem[Any]) -> list[Path]:
    layers = [_TEMPLATES / layer for layer in _LAYERS[kind]]
    own = problem.move_template
    if kind == "problem" or own is None:
        return layers
    if kind == "cython" and any(own.rglob("moves.py.tmpl")):
        raise InputError(f"the template for {problem.name} is in Python. Leave out --cython")
    return [*layers, own]


def _rendered(name: str, kind: str, problem: Problem[Any]) -> dict[str, str]:
    words = {"name": name, "package": _package(name), "install": "\n".join(install_commands(kind))}
    words |= {"problem": problem.name, "input": problem.sample_input or "YOUR-INPUT"}
    files = {}
    for layer in _layers(kind, problem):
        for file in sorted(layer.rglob("*.tmpl")):
            path = file.relative_to(layer).with_suffix("").as_posix().replace("PROBLEM", problem.name)
            path = path.replace("PACKAGE", words["package"]).replace("NAME", name)
            files[path] = Template(file.read_text(encoding="utf-8")).substitute(words)
    return files


def _package(name: str) -> str:
    """The suffix keeps it from hiding another package, or one of ours."""
    return f"{name.replace('-', '_')}_plugin"


def _refuse_bad_name(name: str) -> None:
    if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", name) or len(name) > 40 or name == "null":
        raise InputError(
            f"'{name}' cannot be a name. Use up to 40 small letters, digits and hyphens: my-move"
        )
    if is_device_name(name):
        raise InputError(f"'{name}' cannot be a name, since Windows allows no such file")
    registry = default_registry()
    if name in {*registry.plugins, *registry.problems, *registry.parts(NeighborhoodPart), "any"}:
        raise InputError(f"the name '{name}' is taken. `runcut list` shows the names in use")

"""Two contracts for import-linter. They read Cython sources too, which its own graph leaves out."""

import ast
import re
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import NamedTuple

from importlinter import Contract, ContractCheck, output

ROOTS = [Path(__file__).parents[1] / name for name in ("kernels", "framework", "plugins")]
_FROM = re.compile(r"^ *from (runcut[\w.]*) (c?)import (\([^)]*\)|.*)", re.MULTILINE)
_PLAIN = re.compile(r"^ *import (runcut[\w.]*)", re.MULTILINE)


class Import(NamedTuple):
    """One name that a module takes from another. `native` marks a cimport."""

    importer: str
    module: str
    name: str
    native: bool = False


def sources(roots: list[Path]) -> dict[str, list[Path]]:
    """The files of each module."""
    found: dict[str, list[Path]] = {}
    for root in roots:
        for file in sorted(root.rglob("*")):
            if (
                file.suffix in (".py", ".pyx", ".pxd") or file.name == "__init__.pyi"
            ) and "templates" not in file.parts:
                name = ".".join(file.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
                found.setdefault(name, []).append(file)
    return found


def imports(modules: dict[str, list[Path]]) -> Iterator[Import]:
    """Every import among the modules: lazy and type-only ones, and attributes such as `runcut.solve`."""
    for importer, files in modules.items():
        text = "\n".join(file.read_text(encoding="utf-8") for file in files)
        text = re.sub(r"(?m)^from \.(?=\w)", f"from {importer}.", text)
        for module, native, names in _FROM.findall(text):
            for name in re.findall(r"\w+", re.sub(r"#.*| as \w+", "", names)):
                whole = f"{module}.{name}"
                yield Import(importer, *((whole, "") if whole in modules else (module, name)), bool(native))
        for module in _PLAIN.findall(text):
            used = re.findall(rf"(?<![\w.`]){re.escape(module)}\.(\w+)(?![\w.]* c?import)", text)
            yield from (Import(importer, module, name) for name in ["", *used])


def circle(modules: dict[str, list[Path]]) -> list[str]:
    """Modules that import each other in a circle, if there are any."""
    graph: dict[str, set[str]] = {}
    for found in imports(modules):
        graph.setdefault(found.importer, set()).update({found.module} - {found.importer})
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return list(reversed(error.args[1]))
    return []


def public_names(file: Path) -> list[str] | None:
    """The `__all__` of a Python module. A module without one is private."""
    for node in ast.parse(file.read_bytes()).body if file.suffix in (".py", ".pyi") else ():
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__":
            return list(ast.literal_eval(node.value))
    return None


def private_uses(modules: dict[str, list[Path]]) -> Iterator[str]:
    """Each name that a plugin takes from another package, and that is in no `__all__` or kernel's .pxd."""
    for found in imports(modules):
        own, other = found.importer.split(".")[0], found.module.split(".")[0]
        if own in (other, "runcut", "runcut_kernels") or (found.native and other == "runcut_kernels"):
            continue
        public = public_names(modules[found.module][-1]) if found.module in modules else None
        if public is None or (found.name and found.name not in public):
            yield f"{found.importer} uses {found.module}{found.name and '.'}{found.name}"


class _SourceContract(Contract):
    def faults(self) -> list[str]:
        raise NotImplementedError

    def check(self, graph: object, verbose: bool) -> ContractCheck:
        faults = self.faults()
        return ContractCheck(kept=not faults, metadata={"faults": faults})

    def render_broken_contract(self, check: ContractCheck) -> None:
        for fault in check.metadata["faults"]:
            output.print_error(fault, bold=False)


class NoCircles(_SourceContract):
    """No module imports itself by way of others."""

    def faults(self) -> list[str]:
        """The first circle that is found."""
        found = circle(sources(ROOTS))
        return [" -> ".join(found)] if found else []


class PublicNamesOnly(_SourceContract):
    """A built-in plugin uses only what a stranger's may."""

    def faults(self) -> list[str]:
        """Each private name that a plugin uses."""
        return sorted(set(private_uses(sources(ROOTS))))

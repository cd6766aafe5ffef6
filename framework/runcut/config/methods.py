"""Methods: trees of parts, from presets and files that may extend and nest each other."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from runcut.config.presets import locate, override_value, presets, read_document
from runcut.config.trees import Place, Table, copied, merged, place_of, put
from runcut.config.validation import validate
from runcut.errors import InputError
from runcut.parts import AlgorithmPart, NeighborhoodPart
from runcut.problem import Problem
from runcut.registry import Registry, default_registry
from runcut.settings import Settings

_MOST_FILES = 500  # files that each nest the next several times would otherwise grow without bound


class Method(Settings):
    """A validated search, with nothing left to look up."""

    name: str = "custom"
    description: str = ""
    search: AlgorithmPart
    add_neighborhoods: tuple[NeighborhoodPart, ...] = ()
    """Those that were added to a search without any list of them."""

    def resolved(self) -> dict[str, Any]:
        """Plain data with every default filled in, which `load_method` takes again."""
        return self.model_dump(mode="json", exclude=None if self.add_neighborhoods else {"add_neighborhoods"})

    def recorded(self) -> "Method":
        """A stand-in that holds only plain data, so that it can be pickled whatever its parts are."""
        search = _Recorded.model_construct(tree=self.search.resolved())
        added = tuple(_Recorded.model_construct(tree=part.resolved()) for part in self.add_neighborhoods)
        return self.model_copy(update={"search": search, "add_neighborhoods": added})


class _Recorded(AlgorithmPart):
    name = "recorded"
    tree: dict[str, Any]

    def resolved(self) -> dict[str, Any]:
        return self.tree


class MethodFile(Settings):
    """The keys of a method's file."""

    name: str | None = None
    """Its name in results; by default the file's."""
    description: str | None = None
    """What it does, for `runcut list`."""
    extends: str | Path | None = None
    """A preset, or a path from this file, to start from."""
    add_neighborhoods: tuple[NeighborhoodPart, ...] = ()
    """Each joins every list of `neighborhoods` that it fits, or else gets stages of its own."""
    search: Any = None
    """The tree of parts. With `extends`, the settings that differ."""


def method_names(problem: Problem[Any], registry: Registry | None = None) -> list[str]:
    """The presets that a problem can use."""
    return list(_presets(registry or default_registry(), problem.name))


def is_method_key(key: str) -> bool:
    """Whether a key of `--set` is a path in the method, as those under `search` are."""
    return key.partition(".")[0] == "search"


def load_method(
    problem: Problem[Any],
    method: str | PathLike[str] | Mapping[str, Any] | AlgorithmPart | Method = "best",
    overrides: Mapping[str, Any] | None = None,
    registry: Registry | None = None,
) -> Method:
    """A preset, a file, a file's content or a bare tree. Only `overrides` under `search` apply."""
    loader = _Loader(registry or default_registry(), problem.name)
    if isinstance(method, Method) and isinstance(method.search, _Recorded):
        method = method.resolved()
    if isinstance(method, AlgorithmPart):
        method = Method(name=getattr(method, "name", "custom"), search=method)
    elif not isinstance(method, Method):
        file = None if isinstance(method, Mapping) else method
        method = validate(Method, loader.load(method, Place()), file, loader.registry)
    changes = {key: value for key, value in (overrides or {}).items() if is_method_key(key)}
    for key, value in changes.items():
        data = copied(method.resolved())
        put(data, key, loader.nest(copied(override_value(key, value)), Place()))
        method = validate(Method, data, "--set", loader.registry)
    return method


def _presets(registry: Registry, problem: str) -> dict[str, Path]:
    found = presets(registry, f"methods/{problem}", "methods/any")
    if getattr(registry.problems.get(problem), "general_methods", True):
        found = dict(sorted((presets(registry, "methods/general") | found).items()))
    return found


@dataclass(frozen=True)
class _Loader:
    """Works on plain data, so that each value keeps the file and line that it came from."""

    registry: Registry
    problem: str
    trail: tuple[Path, ...] = ()
    opened: list[Path] = field(default_factory=list)

    def load(self, given: Any, place: Place) -> Table:
        if isinstance(given, Mapping):
            return self.assemble(copied(given), "custom", place)
        known = _presets(self.registry, self.problem)
        path = locate(given, known, f"{self.problem} method", place, self.registry)
        self.opened.append(path)
        if len(self.opened) > _MOST_FILES:
            raise InputError(f"the method nests more than {_MOST_FILES} others", *place)
        document = read_document(path, self.trail, place)
        return replace(self, trail=(*self.trail, path)).assemble(document, path.stem, Place(path))

    def assemble(self, document: Table, name: str, place: Place) -> Table:
        if "use" in document:
            document = copied({"search": document})
        file = validate(MethodFile, document, place.file, self.registry)
        search = self.nest(document.get("search"), place)
        description = file.description
        added = copied(document.get("add_neighborhoods") or [])
        if file.extends is not None:
            base = self.load(file.extends, place_of(document, "extends", place))
            search = base["search"] if search is None else merged(base["search"], search)
            description = description or base["description"]
            added[:0] = base["add_neighborhoods"]
        if search is None:
            raise InputError("a method needs `search` or `extends`", *place)
        method = Table({"name": file.name or name, "description": description or "", "search": search})
        method["add_neighborhoods"] = [] if _join_lists(search, added) else added
        method.places = document.places
        return method

    def nest(self, tree: Any, place: Place) -> Any:
        """Replace each `{use: method, name: PRESET}` by that method's search."""
        if isinstance(tree, dict | list):
            for key in tree if isinstance(tree, dict) else range(len(tree)):
                tree[key] = self.nest(tree[key], place)
        if not isinstance(tree, dict) or tree.get("use") != "method":
            return tree
        place = place_of(tree, "name", place_of(tree, "use", place))
        del tree["use"]
        problem = tree.pop("problem", None) or self.problem
        if problem != self.problem and str(problem) not in self.registry.problems:
            advice = self.registry.advice(str(problem), self.registry.problems)
            raise InputError(f"there is no problem '{problem}'. {advice}", *place)
        if "name" not in tree:
            raise InputError("`use: method` needs the `name` of a preset or file", *place)
        nested = replace(self, problem=problem).load(tree.pop("name"), place)
        if nested["add_neighborhoods"]:
            raise InputError("add_neighborhoods: the nested method has no list of `neighborhoods`", *place)
        return merged(nested["search"], tree)


def _join_lists(search: Any, added: list[Any]) -> bool:
    """Append the neighbourhoods to every list, as guests. False if there is none."""
    lists = list(_neighborhood_lists(search))
    for found in lists:
        for entry in copied(added):
            if isinstance(entry, NeighborhoodPart):
                found.append(entry.model_copy(update={"where_it_fits": True}))
            else:
                found.append(merged(entry, {"where_it_fits": True}))
    return bool(lists)


def _neighborhood_lists(tree: Any) -> Iterator[list[Any]]:
    if isinstance(tree, dict | list):
        for key, value in tree.items() if isinstance(tree, dict) else enumerate(tree):
            if key == "neighborhoods" and isinstance(value, list):
                yield value
            else:
                yield from _neighborhood_lists(value)

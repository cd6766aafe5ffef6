"""Trees of mappings, lists and text that remember where each entry was written."""

from collections.abc import Mapping
from os import PathLike
from typing import Any, NamedTuple

from runcut.errors import InputError, suggest

File = str | PathLike[str] | None


class Place(NamedTuple):
    """Where something was written."""

    file: File = None
    line: int | None = None


class Table(dict[Any, Any]):
    """A mapping that knows the `places` of its keys."""

    def __init__(self, *entries: Any) -> None:
        super().__init__(*entries)
        self.places: dict[Any, Place] = {}


class Items(list[Any]):
    """A list that knows the `places` of its entries."""

    def __init__(self, *entries: Any) -> None:
        super().__init__(*entries)
        self.places: dict[Any, Place] = {}


def place_of(tree: Any, key: Any, default: Place) -> Place:
    """Where an entry of a table or list was written, or `default` if that is unknown."""
    return getattr(tree, "places", {}).get(key, default)


def copied(tree: Any) -> Any:
    """A deep copy that may be changed, and that keeps the places."""
    copy: Table | Items
    if isinstance(tree, Mapping):
        copy = Table((key, copied(value)) for key, value in tree.items())
    elif isinstance(tree, list | tuple):
        copy = Items(map(copied, tree))
    else:
        return tree
    copy.places.update(getattr(tree, "places", {}))
    return copy


def merged(base: Any, changes: Any, naming: str = "use") -> Any:
    """`changes` laid over `base`. Mappings merge key by key, unless they differ in the key `naming`.

    A bare name in `base` is short for a mapping with that key.
    """
    if not isinstance(changes, Mapping):
        return changes
    if isinstance(base, str) and not base[:1].isdigit() and naming not in changes:
        base = {naming: base}
    if not isinstance(base, Mapping) or changes.get(naming, base.get(naming)) != base.get(naming):
        return changes
    result = copied(base)
    result.update({key: merged(base.get(key), value, naming) for key, value in changes.items()})
    result.places.update(getattr(changes, "places", {}))
    return result


def put(tree: Table, path: str, value: Any) -> None:
    """Set the entry at a dotted path such as `search.stages.0.patience`, for `--set`."""
    *steps, last = path.split(".")
    for step in steps:
        key = _key(tree, step, path)
        if isinstance(tree, dict) and key not in tree:
            raise InputError(f"{path}: there is no setting '{step}'. {suggest(step, tree)}", "--set")
        tree = tree[key]
    tree[_key(tree, last, path)] = value


def _key(tree: Any, step: str, path: str) -> Any:
    if isinstance(tree, dict):
        return step
    if not isinstance(tree, list):
        raise InputError(f"{path}: '{step}' is inside a single value, which has no settings", "--set")
    if step not in map(str, range(len(tree))):
        raise InputError(f"{path}: '{step}' is no place in a list of {len(tree)}, counted from 0", "--set")
    return int(step)

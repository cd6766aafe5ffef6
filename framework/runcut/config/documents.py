"""YAML as plain data. Scalars stay text, so that `007`, `no` and `7:20` mean what their field says."""

from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any

import yaml

from runcut.config.trees import File, Items, Place, Table
from runcut.errors import InputError
from runcut.tables import decode

DEEPEST = 60
MOST_VALUES = 200_000
_LARGEST = 1 << 20
_PLAIN_TAGS = {f"tag:yaml.org,2002:{kind}" for kind in ("str", "seq", "map")}
_NULLS = frozenset(["", "~", "null", "Null", "NULL"])


def read_yaml(path: str | PathLike[str]) -> Any:
    """The file's one document as dicts, lists, text and None. `validate` can name its lines."""
    try:
        with Path(path).open("rb") as stream:
            data = stream.read(_LARGEST + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}", path) from None
    if len(data) > _LARGEST:
        raise InputError(f"is over {_LARGEST >> 20} MB, which is too large for settings", path)
    return parse_yaml(decode(data, str(path)).replace("\N{NO-BREAK SPACE}", " "), path)


def parse_yaml(text: str, file: File = None) -> Any:
    """As `read_yaml`, for text. Errors call it `file`."""
    try:
        nodes = _nodes(text)
    except RecursionError:
        raise InputError(f"is nested more than {DEEPEST} deep", file) from None
    except yaml.MarkedYAMLError as error:
        cause = f"is not valid YAML: {error.problem}"
        if "'\\t'" in cause:
            cause = "has a tab where YAML allows only spaces"
        elif error.context_mark and error.context:
            cause += f", {error.context} from line {error.context_mark.line + 1}"
        raise InputError(cause, file, error.problem_mark.line + 1 if error.problem_mark else None) from None
    except yaml.reader.ReaderError as error:
        raise InputError("has a control character", file, text.count("\n", 0, error.position) + 1) from None
    builder = _Builder(file)
    documents = [(value, node) for node in nodes if (value := builder.value(node, 0)) is not None]
    if len(documents) > 1:
        raise builder.error("has a second document. Keep one to a file", documents[1][1])
    return documents[0][0] if documents else None


@lru_cache(maxsize=32)
def _nodes(text: str) -> list[yaml.Node]:
    """Presets name each other many times, so each is parsed once."""
    return list(yaml.compose_all(text, yaml.BaseLoader))


class _Builder:
    """Turns nodes into values that know their lines.

    It counts them, since aliases can multiply without end.
    """

    def __init__(self, file: File) -> None:
        self._file = file
        self._count = 0

    def value(self, node: yaml.Node, depth: int) -> Any:
        self._count += 1
        if depth > DEEPEST:
            raise self.error(f"is nested more than {DEEPEST} deep", node)
        if self._count > MOST_VALUES:
            raise self.error(f"has more than {MOST_VALUES:,} values, counting those of aliases", node)
        if node.tag not in _PLAIN_TAGS:
            raise self.error("has a tag (a word that starts with '!'). Write plain values", node)
        if isinstance(node, yaml.ScalarNode):
            return None if not node.style and node.value in _NULLS else node.value
        if isinstance(node, yaml.MappingNode):
            return self._table(node, depth)
        items = Items(self.value(entry, depth + 1) for entry in node.value)
        items.places = dict(enumerate(map(self._place, node.value)))
        return items

    def error(self, cause: str, node: yaml.Node) -> InputError:
        return InputError(cause, *self._place(node))

    def _table(self, node: yaml.MappingNode, depth: int) -> Table:
        table = Table()
        for key_node, value_node in node.value:
            key = self.value(key_node, depth + 1)
            if not isinstance(key, str):
                raise self.error("a key must be a word", key_node)
            if key in table:
                raise self.error(f"'{key}' is already set on line {table.places[key].line}", key_node)
            table[key] = self.value(value_node, depth + 1)
            table.places[key] = self._place(key_node)
        inherited = table.pop("<<", [])
        for base in inherited if isinstance(inherited, list) else [inherited]:
            if not isinstance(base, Table):
                raise InputError("'<<' takes a mapping, or a list of them", *table.places["<<"])
            table.update({key: value for key, value in base.items() if key not in table})
            table.places = base.places | table.places
        return table

    def _place(self, node: yaml.Node) -> Place:
        return Place(self._file, node.start_mark.line + 1)

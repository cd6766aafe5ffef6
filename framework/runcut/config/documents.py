"""YAML as plain data. Scalars stay text, so that `007`, `no` and `7:20` mean what their field says."""

import re
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any

import yaml

from runcut.config.trees import File, Items, Place, Table, copied
from runcut.errors import InputError
from runcut.tables import decode

DEEPEST = 60
MOST_VALUES = 200_000
_LARGEST = 4 << 20
_LONG = 50_000
_FENCED = re.compile(r"\A(\s*)```\w*([\r\n].*[\r\n])```\s*\Z", re.DOTALL)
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
    try:
        text = decode(data, str(path))
    except InputError as error:
        raise InputError("is not text in a known encoding. Save it as UTF-8", path, error.row) from None
    text = _FENCED.sub(r"\1\2", text)  # copied from a page of Markdown
    return parse_yaml(text.replace("\N{NO-BREAK SPACE}", " "), path)


def parse_yaml(text: str, file: File = None) -> Any:
    """As `read_yaml`, for text. Errors call it `file`."""
    try:
        return _Reader(text, file).document()
    except yaml.MarkedYAMLError as error:
        cause = f"is not valid YAML: {error.problem}"
        if "'\\t'" in cause:
            cause = "has a tab where YAML allows only spaces"
        elif "maximum nesting depth" in cause:  # libyaml looks ahead, and meets its own limit first
            cause = f"is nested more than {DEEPEST} deep"
        elif error.context_mark and error.context:
            cause += f", {error.context} from line {error.context_mark.line + 1}"
        raise InputError(cause, file, error.problem_mark.line + 1 if error.problem_mark else None) from None
    except yaml.reader.ReaderError as error:
        raise InputError("has a control character", file, text.count("\n", 0, error.position) + 1) from None


class _Reader:
    """Builds from the parser's events, so no tag is ever constructed and limits apply before the work."""

    def __init__(self, text: str, file: File) -> None:
        native = len(text) > _LONG and yaml.__with_libyaml__  # much faster, but its messages say less
        self.events: Iterator[Any] = yaml.parse(text, yaml.CSafeLoader if native else yaml.SafeLoader)
        self.file = file
        self.anchors: dict[str, tuple[Any, int, int]] = {}  # each with its size and height
        self.values = self.depth_reached = 0

    def document(self) -> Any:
        result = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                value = self.node(event, 0)
                if value is not None and result is not None:
                    raise self.error("has a second document. Keep one to a file", event)
                result = result if value is None else value
        return result

    def node(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.error(f"*{event.anchor} names no finished &{event.anchor} above it", event)
            value, size, height = self.anchors[event.anchor]
            self.count(size, depth + height, event)
            return copied(value)
        if event.tag not in (None, "tag:yaml.org,2002:str"):
            raise self.error("has a tag (a word that starts with '!'). Write plain values", event)
        values, reached, self.depth_reached = self.values, self.depth_reached, depth
        self.count(1, depth, event)
        if isinstance(event, yaml.ScalarEvent):
            value = None if event.implicit[0] and event.value in _NULLS else event.value
        else:
            value = self.table(depth) if isinstance(event, yaml.MappingStartEvent) else self.items(depth)
        if event.anchor:
            self.anchors[event.anchor] = value, self.values - values, self.depth_reached - depth
        self.depth_reached = max(self.depth_reached, reached)
        return value

    def items(self, depth: int) -> Items:
        items = Items()
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.places[len(items)] = self.place(event)
            items.append(self.node(event, depth + 1))
        return items

    def table(self, depth: int) -> Table:
        table = Table()
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key = self.node(event, depth + 1)
            if not isinstance(key, str):
                raise self.error("a key must be a word", event)
            if key in table:
                raise self.error(f"'{key}' is already set on line {table.places[key].line}", event)
            table[key], table.places[key] = self.node(next(self.events), depth + 1), self.place(event)
        inherited = table.pop("<<", [])
        for base in inherited if isinstance(inherited, list) else [inherited]:
            if not isinstance(base, Table):
                raise InputError("'<<' takes a mapping, or a list of them", *table.places["<<"])
            table.update({key: value for key, value in base.items() if key not in table})
            table.places = base.places | table.places
        return table

    def count(self, values: int, depth: int, event: Any) -> None:
        self.values += values
        self.depth_reached = max(self.depth_reached, depth)
        if depth > DEEPEST:
            raise self.error(f"is nested more than {DEEPEST} deep", event)
        if self.values > MOST_VALUES:
            raise self.error(f"has more than {MOST_VALUES:,} values, counting those of aliases", event)

    def place(self, event: Any) -> Place:
        return Place(self.file, event.start_mark.line + 1)

    def error(self, cause: str, event: Any) -> InputError:
        return InputError(cause, *self.place(event))

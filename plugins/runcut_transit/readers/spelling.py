"""Names as people type them: `Centro` and `centro` are one place."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TypeVar

T = TypeVar("T")


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(". ").split())


def by_name(items: Mapping[str, T]) -> dict[str, T]:
    """A mapping sorted by its keys.

    In order of name, with 9 before 10, so that the order of a table's rows changes no result.
    """

    def padded(name: str) -> tuple[str, str]:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name

    return {name: items[name] for name in sorted(items, key=padded)}


class Spelling:
    """Maps each typed name to its spelling among `listed`, or else to its commonest among `typed`."""

    def __init__(self, listed: Iterable[str], typed: Iterable[str]) -> None:
        self._listed = set(listed)
        self._spellings: dict[str, list[str]] = {}
        for name in sorted(self._listed):
            self._spellings.setdefault(_key(name), []).append(name)
        uses = Counter(typed)
        for name in sorted(uses, key=lambda name: (-uses[name], name)):
            self._spellings.setdefault(_key(name), [name])

    def __call__(self, name: str) -> str:
        if name in self._listed:
            return name
        first, *others = self._spellings.get(_key(name), [name])
        if others:
            raise ValueError(f"could be '{first}' or '{others[0]}', which are both listed")
        return first

"""Pieces of the sentences that users read."""

from collections.abc import Iterable
from typing import Any, Self

from runcut.errors import suggest, unreadable

__all__ = ["Note", "counted", "some", "suggest", "unreadable"]


class Note(str):
    """A sentence for `notes` that a program can also read. It is the `fact`, and then the `remedy`.

    `kind` names what it is about, such as "no-time", and `details` holds its figures.
    """

    kind: str
    fact: str
    remedy: str
    details: dict[str, Any]

    def __new__(cls, fact: str, remedy: str = "", *, kind: str = "", **details: Any) -> Self:
        """Join the fact and the remedy."""
        note = super().__new__(cls, f"{fact} {remedy}".strip())
        note.kind, note.fact, note.remedy, note.details = kind, fact, remedy, details
        return note

    @staticmethod
    def kind_of(note: str) -> str:
        """The kind of any note. Plain text has none."""
        return note.kind if isinstance(note, Note) else ""


def counted(count: float, noun: str, plural: str = "") -> str:
    """A number with its noun, as "1 trip" or "1,200 trips". `plural` is for nouns that do not just add s."""
    return f"{count:,.0f} {noun if round(count) == 1 else plural or noun + 's'}"


def some(names: Iterable[str], most: int = 4) -> str:
    """The first few names, and how many more there are."""
    every = list(names)
    shown = ", ".join(every[:most])
    return shown if len(every) <= most else f"{shown} and {len(every) - most:,} more"

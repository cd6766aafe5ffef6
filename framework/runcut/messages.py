"""Pieces of the sentences that users read."""

from collections.abc import Iterable
from typing import Any, Self

from runcut.errors import suggest, unreadable

__all__ = ["Note", "by_weight", "counted", "some", "suggest", "unreadable"]


class Note(str):
    """A sentence for `notes` that a program can also read. It is the `fact`, and then the `remedy`.

    `kind` names what it is about, such as "no-time", and `details` holds its figures. Summaries show the
    notes of a higher `weight` first: 2 for what changes the result most, and -1 for what is only good to
    know.
    """

    kind: str
    fact: str
    remedy: str
    weight: int
    details: dict[str, Any]

    def __new__(cls, fact: str, remedy: str = "", *, kind: str = "", weight: int = 0, **details: Any) -> Self:
        """Join the fact and the remedy."""
        note = super().__new__(cls, f"{fact} {remedy}".strip())
        note.kind = kind
        note.fact = fact
        note.remedy = remedy
        note.weight = weight
        note.details = details
        return note

    @staticmethod
    def kind_of(note: str) -> str:
        """The kind of any note. Plain text has none."""
        return note.kind if isinstance(note, Note) else ""


def by_weight(notes: Iterable[str]) -> list[str]:
    """The notes, with those that matter most first."""
    return sorted(notes, key=lambda note: -getattr(note, "weight", 0))


def counted(count: float, noun: str, plural: str = "") -> str:
    """A number with its noun, as "1 trip" or "1,200 trips". `plural` is for nouns that do not just add s."""
    return f"{count:,.0f} {noun if round(count) == 1 else plural or noun + 's'}"


def some(names: Iterable[str], most: int = 4) -> str:
    """The first few names, and how many more there are."""
    every = list(names)
    shown = ", ".join(every[:most])
    return shown if len(every) <= most else f"{shown} and {len(every) - most:,} more"


GAVE_UP = "A method gave up: "
"""How a note begins that is dropped if the run ends proved after all."""

"""The errors that users read. The command line prints them without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches
from os import PathLike


class InputError(Exception):
    """Something in the user's files or arguments is wrong. `row` counts the file's lines from 1."""

    def __init__(self, cause: str, file: str | PathLike[str] | None = None, row: int | None = None) -> None:
        self.cause = cause
        self.file = file
        self.row = row
        place = ", ".join(filter(None, [str(file or ""), f"row {row}" if row else ""]))
        super().__init__(f"{place}: {cause}" if place else cause)


def unreadable(file: str | PathLike[str] | None, error: OSError) -> InputError:
    """The error for a file that the system would not read."""
    return InputError(f"cannot be read: {error.strerror or error}", file)


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence with the nearest right spelling of `word`, or else with the choices."""
    choices = sorted(known)
    if nearest := get_close_matches(word.lower(), choices, n=1):
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(choices)}." if choices else "There is nothing to choose from."

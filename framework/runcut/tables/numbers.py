"""Text files that are one long list of numbers, as public benchmarks often are."""

import math
import warnings
from itertools import accumulate
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from runcut.errors import InputError, unreadable
from runcut.tables.text import decode

_LARGEST = 1e15  # beyond it, sums are no longer exact


def read_text(path: Path | str) -> str:
    """The text of a file. Raises `InputError` if it is a folder, unreadable or not text."""
    path = Path(path)
    if path.is_dir():
        raise InputError("is a folder, and this problem reads one file", path)
    try:
        content = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from error
    return decode(content, str(path)).rstrip("\x1a")


class Numbers:
    """The `values` of a file of numbers with any white space between them.

    Raises `InputError` for other text.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.text = read_text(path)
        if not self.text.strip():
            raise InputError("is empty", path)
        self.values = self._parsed()
        self._taken = 0

    def take(
        self, count: int, what: str, least: float = -math.inf, whole: bool = False
    ) -> NDArray[np.float64]:
        """The next so many numbers. `what` names them in the error if they are too few or out of range."""
        first = self._taken
        taken = self.values[self._taken : self._taken + count]
        if len(taken) < count:
            raise self.error(
                f"ends after {len(taken):,} of the {count:,} numbers of {what}", len(self.values) - 1
            )
        if (wrong := np.flatnonzero((taken < least) | (whole & (taken != np.rint(taken))))).size:
            wanted = f"{'a whole number' if whole else 'a number'} of at least {least:g}"
            raise self.error(f"{what}: {taken[wrong[0]]:g} is not {wanted}", first + int(wrong[0]))
        self._taken += count
        return taken

    def finish(self) -> None:
        """Raise `InputError` if any number has not been taken."""
        if self._taken < len(self.values):
            raise self.error(
                f"has {len(self.values) - self._taken:,} more numbers than its sizes call for", self._taken
            )

    def error(self, cause: str, position: int) -> InputError:
        """An error that names the line of the number at this position."""
        totals = accumulate(len(line.split()) for line in self.text.splitlines())
        return InputError(
            cause, self.path, next((at for at, total in enumerate(totals, 1) if total > position), None)
        )

    def _parsed(self) -> NDArray[np.float64]:
        with warnings.catch_warnings(action="error"):  # older NumPy only warns of text that is no number
            for kind in (np.int64, np.float64):
                try:
                    numbers = np.fromstring(self.text, dtype=kind, sep=" ").astype(np.float64)
                except (ValueError, DeprecationWarning):
                    continue
                if (np.abs(numbers) <= _LARGEST).all():
                    return numbers
        lines = enumerate(self.text.splitlines(), 1)
        return np.array([self._number(word, row) for row, line in lines for word in line.split()])

    def _number(self, word: str, line: int) -> float:
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if not abs(value) <= _LARGEST:
            why = "is not a number" if math.isnan(value) else f"is beyond {_LARGEST:g}"
            raise InputError(f"{word[:20]!r} {why}", self.path, line)
        return value

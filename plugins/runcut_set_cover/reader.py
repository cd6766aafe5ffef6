"""Reads a cover or partition, and tells its layout from the numbers themselves."""

import math
import warnings
from itertools import accumulate
from pathlib import Path

import numpy as np

from runcut import InputError
from runcut.messages import unreadable
from runcut.tables import decode
from runcut_set_cover.instance import Instance
from runcut_set_cover.layouts import LAYOUTS, Floats, Layout, Misfit

_LARGEST = 1e15  # beyond it, sums of costs are no longer exact
_ROWS_NAMED = 10


def read_instance(path: Path, notes: list[str] | None = None) -> Instance:
    """Read a file. If it fits two layouts, a note says which was taken."""
    text = _text(path)
    numbers = _numbers(text, path)
    if len(numbers) < 2 or not all(1 <= size < 2**31 and size.is_integer() for size in numbers[:2]):
        raise InputError("must begin with the number of rows and the number of columns, both above 0", path)
    # Line breaks only settle ties, which small files can have.
    header = len(text[:200].strip().splitlines()[0].split()) if text[:200].strip() else 0
    fits: list[tuple[Layout, Instance]] = []
    misfits: list[tuple[Layout, Misfit]] = []
    for layout in sorted(LAYOUTS, key=lambda layout: layout.header != header):
        try:
            fits.append((layout, layout.read(numbers)))
        except Misfit as misfit:
            misfits.append((layout, misfit))
    if not fits:
        layout, nearest = max(misfits, key=lambda pair: (pair[1].at, pair[1].lists))
        raise InputError(f"read as {layout.description}, {nearest.cause}", path, _line_of(text, nearest.at))
    fits = [fit for fit in fits if not _bare_rows(fit[1])[0]] or fits[:1]
    layout, instance = fits[0]
    _refuse_bare_rows(instance, path)
    if len(fits) > 1 and notes is not None:
        notes.append(f"Read the file as {layout.description}. It could also be {fits[1][0].description}.")
    return instance


def _text(path: Path) -> str:
    if path.is_dir():
        raise InputError("is a folder, and set-cover reads one file", path)
    try:
        content = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from error
    try:
        return decode(content, str(path)).rstrip("\x1a")
    except InputError as error:
        raise InputError(
            "is not a text file of numbers. Unpack it if it is packed", path, error.row
        ) from None


def _numbers(text: str, path: Path) -> Floats:
    if not text.strip():
        raise InputError("is empty", path)
    with warnings.catch_warnings(action="error"):  # older NumPy only warns of text that is no number
        for kind in (np.int64, np.float64):
            try:
                numbers = np.fromstring(text, dtype=kind, sep=" ").astype(np.float64)
            except (ValueError, DeprecationWarning):
                continue
            if (np.abs(numbers) <= _LARGEST).all():
                return numbers
    lines = enumerate(text.splitlines(), 1)
    return np.array([_number(word, path, row) for row, line in lines for word in line.split()])


def _number(word: str, path: Path, line: int) -> float:
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if not abs(value) <= _LARGEST:
        why = "is not a number" if math.isnan(value) else f"is beyond {_LARGEST:g}"
        raise InputError(f"{word[:20]!r} {why}", path, line)
    return value


def _line_of(text: str, position: int) -> int | None:
    totals = accumulate(len(line.split()) for line in text.splitlines())
    return next((line for line, total in enumerate(totals, 1) if total > position), None)


def _bare_rows(instance: Instance) -> tuple[int, list[int]]:
    """How many rows no column covers, and the first few. The header's count may be absurd."""
    reach = min(instance.row_count, len(instance.rows) + _ROWS_NAMED)
    near = instance.rows < reach
    bare = np.flatnonzero(np.bincount(instance.rows[near], minlength=reach) == 0)
    beyond = instance.row_count - reach - len(set(instance.rows[~near].tolist()))
    return len(bare) + beyond, (bare[:_ROWS_NAMED] + instance.first_row).tolist()


def _refuse_bare_rows(instance: Instance, path: Path) -> None:
    count, first = _bare_rows(instance)
    if count:
        rows = f"row{'s' * (count > 1)} {', '.join(map(str, first))}"
        more = f" and {count - len(first)} more" if count > len(first) else ""
        raise InputError(f"no column covers {rows}{more}, so there is no solution", path)

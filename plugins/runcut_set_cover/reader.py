"""Reads a cover or partition, and tells its layout from the numbers themselves."""

from pathlib import Path

import numpy as np

from runcut import InputError
from runcut.tables import Numbers
from runcut_set_cover.instance import Instance
from runcut_set_cover.layouts import LAYOUTS, Layout, Misfit

_ROWS_NAMED = 10


def read_instance(path: Path, notes: list[str] | None = None) -> Instance:
    """Read a file. If it fits two layouts, a note says which was taken."""
    file = Numbers(path)
    text = file.text
    numbers = file.values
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
        raise file.error(f"read as {layout.description}, {nearest.cause}", nearest.at)
    fits = [fit for fit in fits if not _bare_rows(fit[1])[0]] or fits[:1]
    layout, instance = fits[0]
    _refuse_bare_rows(instance, path)
    if len(fits) > 1 and notes is not None:
        notes.append(f"Read the file as {layout.description}. It could also be {fits[1][0].description}.")
    return instance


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

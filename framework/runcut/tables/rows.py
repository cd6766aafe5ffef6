"""Tables in memory."""

from collections.abc import Mapping, Sequence
from typing import Any

Row = Mapping[str, Any]
"""A row of a table: its cells by column."""
Tables = Mapping[str, Sequence[Row]]
"""A solution as people read it. The table `name` is stored as `name.csv`."""


class StoredTables(dict[str, Sequence[Row]]):
    """Tables that were read back.

    `edited` has "outputs" and "alternative" if those changed; None if unknown.
    """

    edited: frozenset[str] | None = None


def count_cells(tables: Tables) -> int:
    """The number of cells, taking each table to be as wide as its first row."""
    return sum(len(rows) * len(rows[0]) for rows in tables.values() if rows)

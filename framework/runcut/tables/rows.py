"""Tables in memory."""

from collections.abc import Mapping, Sequence
from typing import Any

Row = Mapping[str, Any]
Tables = Mapping[str, Sequence[Row]]
"""A solution as people read it. The table `name` is stored as `name.csv`."""


def count_cells(tables: Tables) -> int:
    """The number of cells, taking each table to be as wide as its first row."""
    return sum(len(rows) * len(rows[0]) for rows in tables.values() if rows)

"""Comparing the cells that a solution's tables derive with a checker's own figures."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from runcut.problem import Violation
from runcut.tables import parse_clock, parse_date
from runcut.tables.rows import Row


@dataclass(frozen=True)
class Discrepancy(Violation):
    """A wrong cell of a `table`. `column` is empty where a whole row is missing or is too many."""

    table: str = ""
    column: str = ""


def find_discrepancies(
    table: str, rows: Iterable[Row], key: Sequence[str], expected: Mapping[Any, Row], *, whole: bool = False
) -> Iterator[Violation]:
    """The cells that differ from those expected, for `Verdict.discrepancies`.

    Args:
        table: The table's name.
        rows: Its rows as they were read. Columns that they lack are passed over.
        key: The columns that tell a row from the others.
        expected: The right cells, for each tuple of the key's texts.
        whole: Whether a row that is missing, repeated or not expected counts too.
    """

    def discrepancy(name: tuple[str, ...], message: str, column: str = "") -> Discrepancy:
        cells = [f"{heading} {text}" for heading, text in zip(key, name, strict=True) if text]
        return Discrepancy("table", ", ".join([table, *cells]), 1, message, None, table, column)

    seen = set()
    for row in rows:
        name = tuple([str(row.get(column, "")) for column in key])
        if whole and (name in seen or name not in expected):
            yield discrepancy(name, "is not in the solution, or is there twice")
        seen.add(name)
        for column, right in expected.get(name, {}).items():
            if column in row and row[column] != right and plain(row[column]) != plain(right):
                yield discrepancy(name, f"has {column} '{row[column]}', which should be '{right}'", column)
    if whole:
        yield from (discrepancy(name, "is missing") for name in expected if name not in seen)


@lru_cache(maxsize=1 << 16, typed=True)
def plain(cell: Any) -> str:
    """A cell in one spelling, since spreadsheets respell numbers, times and dates."""
    text = "" if cell is None else str(int(cell) if isinstance(cell, bool) else cell)
    if not text[-1:].isdigit():
        return text
    with suppress(ValueError):
        return f"{float(text):.12g}" if "." in text else str(int(text))
    with suppress(ValueError):
        return f"{parse_clock(text)} min" if ":" in text else str(parse_date(text))
    return text

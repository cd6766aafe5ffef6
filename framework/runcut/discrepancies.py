"""Comparing the cells that a solution's tables derive with a checker's own figures."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from runcut.problem import Violation
from runcut.tables import Row, parse_clock, parse_date


def find_discrepancies(
    table: str,
    rows: Iterable[Row],
    key: Sequence[str],
    expected: Mapping[Any, Row],
    *,
    whole: bool = False,
) -> Iterator[Violation]:
    """The cells of `rows` that differ from those expected, for `Verdict.discrepancies`.

    `expected` has the right cells for each tuple of the `key` columns' texts. Columns that the rows lack
    are passed over. With `whole`, a row that is missing, repeated or not expected counts too.
    """
    seen = set()
    for row in rows:
        name = tuple([str(row.get(column, "")) for column in key])
        if whole and (name in seen or name not in expected):
            yield Violation("table", _item(table, key, name), 1, "is not in the solution, or is there twice")
        seen.add(name)
        for column, right in expected.get(name, {}).items():
            if column in row and row[column] != right and not _same(row[column], right):
                message = f"has {column} '{row[column]}', which should be '{right}'"
                yield Violation("table", _item(table, key, name), 1, message)
    if whole:
        yield from (
            Violation("table", _item(table, key, name), 1, "is missing")
            for name in expected
            if name not in seen
        )


def _item(table: str, key: Sequence[str], name: Any) -> str:
    return ", ".join([table, *(f"{column} {text}" for column, text in zip(key, name, strict=True) if text)])


def _same(cell: Any, right: Any) -> bool:
    """Spreadsheets respell numbers, times and dates."""
    if str(cell) == str(right):
        return True
    for parse in (float, parse_clock, parse_date):
        with suppress(ValueError):
            return parse(str(cell)) == parse(str(right))
    return False

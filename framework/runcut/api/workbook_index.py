"""A workbook's last sheet, which says which sheets hold which result and under what rules."""

import datetime
import hashlib
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from runcut.errors import InputError
from runcut.problem import Problem
from runcut.tables import Record, Tables, find_table, parse_clock, parse_date, read_named

WORKBOOK = "solution.xlsx"
INDEX = "runcut"
INDEX_COLUMNS = ["problem", "sheets", "dates", "input_sha256", "rules"]


def find_entry(
    problem: Problem[Any], path: Path, date: datetime.date | None
) -> tuple[str, dict[str, Any] | None]:
    """The label of the sheets to read, and their record as `result.json` would have it, if there is one."""
    rows = read_named(path, INDEX, INDEX_COLUMNS, ["options", "edition", "sides_sha256"]) or []
    fitting = [row for row in rows if row["problem"] == problem.name] or [
        row for row in rows if any(find_table(path, f"{row['sheets']} {n}".strip()) for n in problem.outputs)
    ]
    if not fitting:
        return "", None
    row = fitting[0] if len(fitting) == 1 else _on_date(fitting, date, path)
    rules, options = (row.parse(column, _mapping) if row[column] else None for column in ("rules", "options"))
    return row["sheets"], {
        "file": row.file,
        "problem": row["problem"],
        "sides_sha256": row["sides_sha256"],
        "date": next(map(str, _dates(row)), None),
        "input": {
            "sha256": row["input_sha256"] or None,
            "options": options or {},
            "edition": row.integer("edition", 1),
        },
        "settings": {"rules": rules},
    }


def sides_digest(problem: Problem[Any], tables: Tables) -> str:
    """Two hashes, of what `outputs` and of what `alternative` say.

    Nothing if the problem has no alternative.
    """

    @cache
    def plain(cell: str) -> str:
        """Spreadsheets respell times."""
        with suppress(ValueError):
            return str(parse_clock(cell)) if ":" in cell else cell
        return cell

    def digest(side: Mapping[str, Sequence[str]]) -> str:
        cells = [
            sorted(
                "\x1f".join([plain(str(row.get(column, ""))) for column in columns])
                for row in tables.get(name, ())
                if row.get(columns[0])
            )
            for name, columns in side.items()
        ]
        return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:20]

    return f"{digest(problem.outputs)} {digest(problem.alternative)}" if problem.alternative else ""


def _on_date(rows: Sequence[Record], date: datetime.date | None, path: Path) -> Record:
    """A date of another week takes the sheets of its day of the week."""
    listed = [(own, row) for row in rows for own in _dates(row)]
    alike = [(abs(own - date), row) for own, row in listed if date and own.weekday() == date.weekday()]
    if alike:
        return min(alike, key=lambda pair: pair[0])[1]
    choices = ", ".join(f"{own} ({row['sheets']})" for row in rows for own in _dates(row)[:1])
    cause = f"has no sheets for {date:%A} {date}" if date else "holds several days"
    raise InputError(f"{cause}. Choose one with --date: {choices}", path)


def _dates(row: Record) -> list[datetime.date]:
    return row.parse("dates", lambda text: [*map(parse_date, text.split())]) if row["dates"] else []


def _mapping(text: str) -> Any:
    with suppress(ValueError, RecursionError):
        if isinstance(found := json.loads(text), dict):
            return found
    raise ValueError("is not valid JSON. Clear the cell, and give --rules and any options")

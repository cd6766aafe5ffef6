"""A workbook's last sheet, which says which sheets hold which result and under what rules."""

import datetime
import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from runcut.errors import InputError
from runcut.problem import Problem
from runcut.tables import Record, find_table, parse_date, read_named

WORKBOOK = "solution.xlsx"
INDEX = "runcut"
INDEX_COLUMNS = ["problem", "sheets", "dates", "input_sha256", "rules"]
_FURTHER_COLUMNS = ["format", "options", "decisions_sha256", "sides_sha256", "columns_sha256"]
_MAPPINGS = ["rules", "options", "columns_sha256"]


def find_entry(
    problem: Problem[Any], path: Path, date: datetime.date | None
) -> tuple[str, dict[str, Any] | None]:
    """The label of the sheets to read, and their record as `result.json` would have it, if there is one."""
    rows = read_named(path, INDEX, INDEX_COLUMNS, _FURTHER_COLUMNS) or []
    fitting = [row for row in rows if row["problem"] == problem.name] or [
        row for row in rows if any(find_table(path, f"{row['sheets']} {n}".strip()) for n in problem.outputs)
    ]
    if not fitting:
        return "", None
    row = fitting[0] if len(fitting) == 1 else _on_date(fitting, date, path)
    mappings = {column: row.parse(column, _mapping) for column in _MAPPINGS if row[column]}
    return row["sheets"], {
        "format": row.integer("format", 1),
        "file": row.file,
        "problem": row["problem"],
        "decisions_sha256": row["decisions_sha256"],
        "sides_sha256": row["sides_sha256"],
        "columns_sha256": mappings.get("columns_sha256"),
        "date": next(map(str, _dates(row)), None),
        "input": {"sha256": row["input_sha256"] or None, "options": mappings.get("options", {})},
        "settings": {"rules": mappings.get("rules")},
    }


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

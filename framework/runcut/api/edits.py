"""Telling which cells of a stored solution were edited, from hashes that were recorded with it."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

from runcut.discrepancies import plain
from runcut.problem import Problem, Tables, Violation
from runcut.tables import parse_clock


def digests(problem: Problem[Any], tables: Tables) -> dict[str, Any]:
    """The hashes to record, by their keys in `result.json`."""
    return {
        "decisions_sha256": _decisions_digest(problem, tables),
        "sides_sha256": _sides_digest(problem, tables),
        "columns_sha256": {name: _column_digests(rows) for name, rows in tables.items()},
    }


def edited_sides(problem: Problem[Any], tables: Tables, record: Mapping[str, Any]) -> frozenset[str] | None:
    """Which of "outputs" and "alternative" have changed, or None if that is not known."""
    if not record.get("sides_sha256") or record.get("problem") != problem.name:
        return None
    now = _sides_digest(problem, tables).split()
    then = str(record["sides_sha256"]).split()
    sides = zip(("outputs", "alternative"), now, then, strict=False)
    return frozenset(side for side, new, old in sides if new != old)


class Edits:
    """What differs from the tables as they were written.

    A derived cell may be wrong since it was edited, which is a violation. Or it has gone stale through an
    edit elsewhere, which is none.
    """

    def __init__(self, problem: Problem[Any], tables: Tables, record: Mapping[str, Any]) -> None:
        self._has_same_decisions = record.get("decisions_sha256") == _decisions_digest(problem, tables)
        self._has_same_decisions &= not getattr(tables, "edited", None)
        self._is_known_to_differ = bool(record.get("decisions_sha256")) and not self._has_same_decisions
        self._is_known_to_differ &= record.get("problem") == problem.name
        self._is_known_to_differ |= bool(getattr(tables, "edited", None))
        self._tables: set[str] = set()
        self._columns: set[tuple[str, str]] = set()
        for name, then in (record.get("columns_sha256") or {}).items():
            if not tables.get(name):
                continue
            now = _column_digests(tables[name])
            changed = {column for column in then.keys() & now.keys() if then[column] != now[column]}
            if changed or (
                "pinned" in now.keys() - then.keys() and any(row["pinned"] for row in tables[name])
            ):
                self._tables.add(name)
            if "" not in changed:
                self._columns |= {(name, column) for column in changed}

    @property
    def is_none(self) -> bool:
        """Whether the tables are as they were written, as far as that was recorded."""
        return not (self._tables or self._is_known_to_differ)

    def is_fault(self, discrepancy: Violation, same_conditions: bool) -> bool:
        """Whether it cannot merely be stale. `same_conditions` is for the rules, the input and the date."""
        table = getattr(discrepancy, "table", "")
        if (table, getattr(discrepancy, "column", "")) in self._columns:
            return True
        return same_conditions and self._has_same_decisions and (table in self._tables or not self._tables)


def _digest(cells: Any) -> str:
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()


def _column_digests(rows: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    """Under "" stands the number of rows. Their order does not count."""
    found = {"": str(len(rows))}
    for column in rows[0] if rows else ():
        found[column] = _digest(sorted(map(plain, [row.get(column) for row in rows])))[:8]
    return found


def _decisions_digest(problem: Problem[Any], tables: Tables) -> str:
    return _digest(
        [
            sorted("\x1f".join([str(row[column]) for column in columns]) for row in tables[name])
            for name, columns in problem.outputs.items()
        ]
    )


def _sides_digest(problem: Problem[Any], tables: Tables) -> str:
    @cache
    def respelled(cell: str) -> str:
        with suppress(ValueError):
            return str(parse_clock(cell)) if ":" in cell else cell
        return cell

    def of_side(side: Mapping[str, Sequence[str]]) -> str:
        cells = []
        for name, columns in side.items():
            rows = (row for row in tables.get(name, ()) if row.get(columns[0]))
            cells.append(
                sorted("\x1f".join([respelled(str(row.get(own, ""))) for own in columns]) for row in rows)
            )
        return _digest(cells)[:20]

    return f"{of_side(problem.outputs)} {of_side(problem.alternative)}" if problem.alternative else ""

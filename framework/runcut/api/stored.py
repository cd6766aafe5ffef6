"""Reading back a solution folder or workbook."""

import datetime
import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from runcut.api.workbook_index import WORKBOOK, find_entry, sides_digest
from runcut.config import validate
from runcut.errors import InputError
from runcut.io.folder import OutputFolder
from runcut.io.hashes import MANIFEST
from runcut.io.transaction import recover
from runcut.problem import EDITION, Problem, Tables
from runcut.settings import Settings
from runcut.tables import Row, StoredTables, csv_text, is_workbook, parse_table, read_named

RESULT = "result.json"
FORMAT = 1


def as_csv(problem: Problem[Any], tables: Tables) -> dict[str, str]:
    """The text of each table's file, by file name."""
    return {f"{name}.csv": csv_text(rows, problem.outputs.get(name, ())) for name, rows in tables.items()}


def from_csv(problem: Problem[Any], files: dict[str, str]) -> Tables:
    """The problem's tables exactly as `read_tables` would find them in these files."""
    if problem.alternative and all(f"{name}.csv" in files for name in problem.alternative):
        files = {f"{name}.csv": csv_text([], columns) for name, columns in problem.outputs.items()} | files
    if missing := [name for name in problem.outputs if f"{name}.csv" not in files]:
        raise ValueError(f"{problem.name} needs the table '{missing[0]}'")
    wanted = {name: () for name in (*problem.derived, *problem.alternative) if f"{name}.csv" in files}
    wanted |= problem.outputs  # type: ignore[arg-type]
    return {
        name: parse_table(files[f"{name}.csv"].encode(), f"{name}.csv", columns, others=True)
        for name, columns in wanted.items()
        if columns or files[f"{name}.csv"].strip()
    }


def decisions_digest(problem: Problem[Any], tables: Tables) -> str:
    """A hash of the columns that define a solution. It changes when someone edits who does what."""
    cells = [
        sorted("\x1f".join([str(row[column]) for column in columns]) for row in tables[name])
        for name, columns in problem.outputs.items()
    ]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()


def start_tables(problem: Problem[Any], start: Tables) -> Tables:
    """Tables in memory, as if they had been stored. Those that they lack are empty."""
    if isinstance(start, StoredTables):
        return start
    if not any(name in start for name in (*problem.outputs, *problem.alternative)):
        raise InputError(f"the start has none of the tables {', '.join(problem.outputs)}")
    return from_csv(problem, as_csv(problem, {name: [] for name in problem.outputs} | dict(start)))


def read_solution(
    problem: Problem[Any], place: Path, date: datetime.date | None, *, partial: bool = False
) -> tuple[Tables, dict[str, Any]]:
    """The tables and their record. `date` chooses among the days of a workbook that has several."""
    recover(place)
    label, record = find_entry(problem, place, date) if is_workbook(place) else ("", None)
    tables = read_tables(problem, place, partial=partial, label=label)
    try:
        record = record or read_record(place)
    except InputError:
        if not partial:
            raise
    if (stored := (record or {}).get("sides_sha256")) and (record or {}).get("problem") == problem.name:
        now = zip(
            ("outputs", "alternative"),
            sides_digest(problem, tables).split(),
            str(stored).split(),
            strict=False,
        )
        tables.edited = frozenset(side for side, new, old in now if new != old)
    return tables, record if record and (not partial or is_workbook(place)) else {}


def read_tables(
    problem: Problem[Any], place: Path, *, partial: bool = False, label: str = ""
) -> StoredTables:
    """The problem's tables as text, with all their columns. With `partial`, some may be absent, and empty."""
    if not place.exists():
        raise InputError("there is no such folder or workbook", place)
    if not place.is_dir() and not is_workbook(place):
        raise InputError("is neither a folder nor a workbook. Name the folder that holds the solution", place)
    stored = {name: f"{label} {name}".strip() for name in problem.outputs}
    found = {name: read_named(place, stored[name], problem.outputs[name], others=True) for name in stored}
    missing = [name for name, rows in found.items() if rows is None]
    others = {
        name: rows
        for name, columns in problem.alternative.items()
        if (rows := _readable(place, f"{label} {name}".strip(), columns, must=bool(missing) and not partial))
    }
    is_whole = problem.alternative and others.keys() == problem.alternative.keys()
    if missing and not is_whole and (not partial or len(missing) == len(found)):
        table = f"{missing[0]}.csv" if place.is_dir() else f"sheet '{stored[missing[0]]}'"
        columns = ", ".join(problem.outputs[missing[0]])
        raise InputError(f"has no {table}, which {problem.name} needs, with the columns {columns}", place)
    tables = StoredTables({name: rows or [] for name, rows in found.items()} | others)
    for name in (name for name in problem.derived if name not in tables):
        with suppress(InputError):  # the solution is whole without it
            if rows := read_named(place, f"{label} {name}".strip(), (), others=True):
                tables[name] = rows
    return tables


def _readable(place: Path, name: str, columns: Sequence[str], must: bool) -> Sequence[Row] | None:
    """A table that is empty or damaged is passed over, unless the solution `must` have it."""
    try:
        return read_named(place, name, columns, others=True)
    except InputError:
        if must:
            raise
        return None


def read_record(place: Path) -> dict[str, Any]:
    """The `result.json` in a folder or beside a workbook; empty if there is none."""
    file = (place.parent if place.is_file() else place) / RESULT
    if not file.is_file():
        return {}
    remedy = "Move it away, and give the rules and the date yourself"
    try:
        record = json.loads(file.read_bytes())
    except (ValueError, RecursionError):
        raise InputError(f"is not valid JSON. {remedy}", file) from None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError(f"is not a result in format {FORMAT}. {remedy}", file)
    shapes: dict[str, Any] = {"settings": dict, "input": dict, "files": list, "date": str}
    for key, shape in shapes.items():
        if not isinstance(record.get(key), shape | None):
            raise InputError(f"has a damaged '{key}'. {remedy}", file)
    given = record.get("input") or {}
    if not isinstance(given.get("options", {}), dict) or not isinstance(given.get("edition", 1), int):
        raise InputError(f"has a damaged 'input'. {remedy}", file)
    return record


def recorded_edition(record: dict[str, Any]) -> int:
    """The edition in which a solution's input was read. The first release recorded none."""
    return record["input"].get("edition", 1) if record.get("input") else EDITION


def recorded_options(problem: Problem[Any], record: dict[str, Any]) -> dict[str, str]:
    """The options with which a solution's input was read, as far as this problem has them."""
    options = (record.get("input") or {}).get("options", {})
    return {name: value for name, value in options.items() if name in problem.options}


def own_copy(solution: object, input: object) -> Path | None:
    """The input, if we wrote it into the solution's folder, as for a plan's day. No options apply to it."""
    if not (isinstance(solution, str | PathLike) and isinstance(input, str | PathLike)):
        return None
    folder = Path(input).resolve()
    return folder if folder.parent == Path(solution).resolve() and (folder / MANIFEST).is_file() else None


def recorded_rules(problem: Problem[Any], record: dict[str, Any]) -> Settings | None:
    """The rules in a `result.json` or workbook, or None if it has none."""
    rules = (record.get("settings") or {}).get("rules")
    if rules is None:
        return None
    if record.get("problem") != problem.name and isinstance(rules, dict):  # related problems share rules
        rules = {key: value for key, value in rules.items() if key in problem.Rules.model_fields}
    return validate(problem.Rules, rules, record.get("file", RESULT))


def unread_edits(place: Path) -> list[str]:
    """A note if a folder's tables are read while the planner's changes are in its workbook."""
    if place.is_dir() and OutputFolder(place).was_edited(WORKBOOK):
        return [f"{WORKBOOK} was edited, but the CSV files were read. To read it, name {place / WORKBOOK}."]
    return []


def earlier_files(folder: Path) -> list[str]:
    """The files of the solution that is in the folder now."""
    try:
        return [str(name) for name in read_record(folder).get("files") or []]
    except InputError:
        return []

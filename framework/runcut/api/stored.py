"""Reading back a solution folder or workbook."""

import datetime
import json
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from runcut.api.edits import Edits, edited_sides
from runcut.api.workbook_index import WORKBOOK, find_entry
from runcut.config import validate
from runcut.errors import InputError
from runcut.io.folder import OutputFolder
from runcut.io.hashes import MANIFEST
from runcut.io.transaction import recover
from runcut.problem import Problem, Tables
from runcut.registry import default_registry
from runcut.settings import Settings
from runcut.tables import csv_text, is_workbook, parse_table, read_named
from runcut.tables.rows import Row, StoredTables

RESULT = "result.json"
FORMAT = 2


@dataclass
class StoredSolution:
    """A solution as it was stored.

    Attributes:
        problem: The problem that it was opened for. A related one may have made it.
        place: Its folder or workbook.
        tables: Its tables, with every cell as text.
        record: What its `result.json`, or its workbook's index, says. It is empty if there is neither.
        edits: What differs from the tables as they were written.
        notes: What the user should know of how it was read.
        as_made: Set by a migration. It turns today's reading of the input into the data that the solution
            was made for, and may append to `notes`.
    """

    problem: Problem[Any]
    place: Path | None
    tables: StoredTables
    record: dict[str, Any]
    edits: Edits
    notes: list[str] = field(default_factory=list)
    as_made: Callable[[Any], Any] | None = None

    @property
    def input(self) -> Path | None:
        """Where its input is: a copy within its folder, as a plan keeps, or else the recorded path.

        That is the path as it was typed, or from another working folder the absolute one.
        """
        within = (
            (folder for folder in sorted(self.place.glob("*/")) if own_copy(self.place, folder))
            if self.place
            else ()
        )
        copies = [folder for folder in within if not (folder / RESULT).exists()]
        given = self.record.get("input") or {}
        recorded = [Path(own) for key in ("path", "found_at") if isinstance(own := given.get(key), str)]
        if len(copies) == 1:
            return copies[0]
        return next((own for own in recorded if os.path.exists(own)), recorded[0] if recorded else None)

    @property
    def options(self) -> dict[str, str]:
        """The options with which its input was read, as far as the problem has them."""
        options = (self.record.get("input") or {}).get("options", {})
        return {name: value for name, value in options.items() if name in (*self.problem.options, "encoding")}

    @property
    def rules(self) -> Settings | None:
        """Its rules, if they are recorded. Related problems share theirs."""
        rules = (self.record.get("settings") or {}).get("rules")
        if rules is None:
            return None
        is_foreign = self.record.get("problem") != self.problem.name and isinstance(rules, dict)
        if is_foreign and not rules.keys() <= self.problem.Rules.model_fields.keys():
            return None
        return validate(self.problem.Rules, rules, self.record.get("file", RESULT))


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


def start_tables(problem: Problem[Any], start: Tables) -> Tables:
    """Tables in memory, as if they had been stored. Those that they lack are empty."""
    if isinstance(start, StoredTables):
        return start
    if not any(name in start for name in (*problem.outputs, *problem.alternative)):
        raise InputError(f"the start has none of the tables {', '.join(problem.outputs)}")
    return from_csv(problem, as_csv(problem, {name: [] for name in problem.outputs} | dict(start)))


def open_solution(
    problem: Problem[Any],
    place: str | PathLike[str],
    date: datetime.date | None = None,
    *,
    partial: bool = False,
    workbook: Path | None = None,
) -> StoredSolution:
    """Read a solution folder or workbook, of this release or an earlier one.

    Where a folder's workbook was edited and its tables were not, the workbook is read.

    Args:
        problem: The problem whose tables are wanted.
        place: The folder or workbook.
        date: Chooses among the days of a workbook that has several.
        partial: Whether some of the tables may be absent, as in a start. They are then empty.
        workbook: That which was written with the folder, if it is not the folder's own solution.xlsx.

    Raises:
        InputError: If it cannot be read, or both the folder's tables and its workbook were edited.
    """
    place = Path(place)
    recover(place)
    stored = _read(problem, place, date, partial)
    is_named = workbook is not None and workbook.is_file()
    workbook = workbook or place / WORKBOOK
    beside = OutputFolder(workbook.parent) if place.is_dir() else None
    if beside and (beside.was_edited(workbook.name) or (is_named and not beside.wrote(workbook.name))):
        sheets = _read(problem, workbook, date, partial)
        if not sheets.edits.is_none:
            if not stored.edits.is_none:
                raise InputError(
                    f"was edited, and so were the tables in {place}. Keep the edits in one of them", workbook
                )
            stored = replace(stored, tables=sheets.tables, edits=sheets.edits)
            stored.notes.append(f"{workbook.name} was edited, so it was read in place of the CSV files.")
    if stored.record.get("format", FORMAT) < FORMAT:
        default_registry().migrate(stored)
    return stored


def _read(problem: Problem[Any], place: Path, date: datetime.date | None, partial: bool) -> StoredSolution:
    label, entry = find_entry(problem, place, date) if is_workbook(place) else ("", None)
    tables = read_tables(problem, place, partial=partial, label=label)
    record: dict[str, Any] = {}
    with suppress(*[InputError] * (partial or entry is not None)):
        record = read_record(place)
    if entry and record.get("problem") == entry["problem"]:
        entry["input"] = (record.get("input") or {}) | entry["input"]
        entry["rules"] = record.get("rules")
    record = entry or record
    tables.edited = edited_sides(problem, tables, record)
    return StoredSolution(problem, place, tables, record, Edits(problem, tables, record))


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
    """The `result.json` in a folder or beside a workbook, as it was written. It is empty if there is none."""
    file = (place.parent if place.is_file() else place) / RESULT
    if not file.is_file():
        return {}
    remedy = "Move it away, and give the rules and the date yourself"
    try:
        record = json.loads(file.read_bytes())
    except (ValueError, RecursionError):
        raise InputError(f"is not valid JSON. {remedy}", file) from None
    if not isinstance(record, dict) or record.get("format") not in range(1, FORMAT + 1):
        raise InputError(
            f"is not a result in format 1 to {FORMAT}, so a later release may have made it. {remedy}", file
        )
    shapes: dict[str, Any] = {
        "settings": dict,
        "input": dict,
        "files": list,
        "date": str,
        "columns_sha256": dict,
    }
    for key, shape in shapes.items():
        if not isinstance(record.get(key), shape | None):
            raise InputError(f"has a damaged '{key}'. {remedy}", file)
    if not isinstance((record.get("input") or {}).get("options", {}), dict):
        raise InputError(f"has a damaged 'input'. {remedy}", file)
    return record


def own_copy(solution: object, input: object) -> Path | None:
    """The input, if we wrote it into the solution's folder, as for a plan's day. No options apply to it."""
    if not (isinstance(solution, str | PathLike) and isinstance(input, str | PathLike)):
        return None
    folder = Path(input).resolve()
    return folder if folder.parent == Path(solution).resolve() and (folder / MANIFEST).is_file() else None


def earlier_files(folder: Path) -> list[str]:
    """The files of the solution that is in the folder now."""
    try:
        return [str(name) for name in read_record(folder).get("files") or []]
    except InputError:
        return []

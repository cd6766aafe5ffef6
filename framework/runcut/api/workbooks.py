"""Results as one workbook."""

import datetime
import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from runcut.api.edits import digests
from runcut.api.instance import Instance
from runcut.api.stored import FORMAT
from runcut.api.workbook_index import INDEX, INDEX_COLUMNS
from runcut.problem import Problem
from runcut.tables import count_cells
from runcut.tables.rows import Tables
from runcut.tables.sheets import MAX_NAME, Sheet, sheet_name, workbook_bytes

UNASKED_CELLS = 100_000
"""A larger solution gets its workbook only on request."""


class WorkbookEntry(NamedTuple):
    """A result's tables, whose sheets' names begin with `label`, and which hold on each of `dates`."""

    instance: Instance
    tables: Tables
    label: str = ""
    dates: Sequence[datetime.date] = ()


def wants_workbook(problem: Problem[Any], tables: Tables, asked: bool | None) -> bool:
    """Whether to write a workbook: as `asked`, or else if the tables have times and are small."""
    return bool(problem.time_columns) and count_cells(tables) <= UNASKED_CELLS if asked is None else asked


def results_workbook(entries: Sequence[WorkbookEntry], front: Mapping[str, Sheet] = {}) -> bytes:
    """The sheets of `front`, and then one for each table of each result."""
    sheets = dict(front)
    index = list[dict[str, Any]]()
    for number, (instance, tables, label, dates) in enumerate(entries, 1):
        problem = instance.problem
        shown = problem.sheets(instance.data, tables)
        room = MAX_NAME - 1 - max(map(len, shown))
        label = sheet_name(label if len(label) <= room else f"{label[: max(room - 3, 0)]}~{number}")
        for name, rows in shown.items():
            sheets[f"{label} {name}".strip()] = Sheet(
                rows, problem.outputs.get(name, ()), problem.time_columns
            )
        when = " ".join(map(str, dates)) or str(instance.date or "")
        rules = json.dumps(instance.rules.model_dump(mode="json", by_alias=True))
        cells: dict[str, Any] = dict(
            zip(INDEX_COLUMNS, [problem.name, label, when, instance.sha256, rules], strict=True)
        )
        cells |= {"format": FORMAT, "options": json.dumps(dict(instance.options)), **digests(problem, tables)}
        index.append(cells | {"columns_sha256": json.dumps(cells["columns_sha256"])})
    return workbook_bytes(sheets | {INDEX: Sheet(index)})

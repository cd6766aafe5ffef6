"""A stored solution, for programs that work on it."""

import datetime
from pathlib import Path
from typing import Any

from runcut.api import stored
from runcut.api.instance import Instance, Place, ProblemLike, as_date, problem_of
from runcut.api.workbook_index import find_entry
from runcut.tables import Tables, is_workbook


def read_tables(
    problem: ProblemLike | Instance, place: Place, date: datetime.date | str | None = None
) -> Tables:
    """The tables of a solution folder or workbook, as `check` gets them.

    `date` chooses among a plan's days.
    """
    day = as_date(date) or (problem.date if isinstance(problem, Instance) else None)
    return stored.read_solution(problem_of(problem), Path(place), day)[0]


def read_start(problem: ProblemLike, place: Place) -> Tables:
    """The tables of a solution as `solve` takes them for its `start`. Some may be empty."""
    return stored.read_solution(problem_of(problem), Path(place), None, partial=True)[0]


def read_record(
    place: Place, problem: ProblemLike, date: datetime.date | str | None = None
) -> dict[str, Any]:
    """What `result.json` says of a solution; empty if there is none. A workbook's own index comes first."""
    record = stored.read_record(Path(place))
    if is_workbook(Path(place)) and (own := find_entry(problem_of(problem), Path(place), as_date(date))[1]):
        return record | own | {"input": (record.get("input") or {}) | (own.get("input") or {})}
    return record

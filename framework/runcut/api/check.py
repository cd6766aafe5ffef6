"""Judging a stored solution, which may have been edited or made by another program."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from runcut.api.frames import as_tables
from runcut.api.instance import (
    Input,
    Instance,
    Options,
    Overrides,
    Place,
    ProblemLike,
    RulesLike,
    Terms,
    as_date,
    instance_of,
    problem_of,
)
from runcut.api.stored import (
    RESULT,
    as_csv,
    decisions_digest,
    from_csv,
    own_copy,
    read_solution,
    recorded_edition,
    recorded_options,
    recorded_rules,
    unread_edits,
)
from runcut.io.folder import is_as_written
from runcut.messages import counted
from runcut.problem import EDITION, Tables, Verdict


def check(
    problem: ProblemLike | Instance,
    input: Input | None = None,
    solution: Place | Tables | None = None,
    *,
    rules: RulesLike | None = None,
    date: datetime.date | str | None = None,
    set: Overrides | None = None,
    notes: list[str] | None = None,
    options: Options | None = None,
) -> Verdict:
    """Price a solution and name each rule that it breaks.

    Args:
        problem: A problem's name, class or object, or an instance from `load`.
        input: The input's file or folder. An instance has its own.
        solution: A solution folder, a workbook, or tables in memory as rows or frames.
        rules: As for `solve`. By default those of the workbook or the solution's `result.json`.
        date: As for `solve`. By default the solution's.
        set: Changes to the rules.
        notes: A list to which the assumptions are appended.
        options: As for `solve`. By default the solution's.
    """
    if solution is None:
        raise TypeError("give the solution to check: check(problem, input, solution) or solution=...")
    found, notes = problem_of(problem), [] if notes is None else notes
    record: dict[str, Any] = {}
    if isinstance(solution, Mapping):
        tables = from_csv(found, as_csv(found, as_tables(solution)))
    else:
        tables, record = read_solution(
            found, Path(solution), problem.date if isinstance(problem, Instance) else as_date(date)
        )
        notes += unread_edits(Path(solution))
    edition, copy = recorded_edition(record), own_copy(solution, input)
    if not isinstance(problem, Instance):
        options = ({} if copy else recorded_options(found, record)) | dict(options or {})
        rules = recorded_rules(found, record) if rules is None else rules
        date = date or record.get("date")
        if rules is None:
            notes.append(f"No {RESULT} gives the rules, so the standard ones apply.")
    instance = instance_of(problem, input, Terms(rules, date, set, options, edition))
    notes += instance.notes
    if instance.edition < EDITION:
        notes.append("An earlier release made this solution, so the input is read as that release read it.")
    same_input = (record.get("input") or {}).get("sha256") in (None, instance.sha256)
    if not same_input and edition == instance.edition and not (copy and is_as_written(copy)):
        notes.append("The input's files differ from those that this solution was made from.")
    verdict = found.check(instance.data, tables)
    if not verdict.discrepancies:
        return verdict
    as_made = same_input and record.get("decisions_sha256") == decisions_digest(found, tables)
    if (
        as_made
        and not getattr(tables, "edited", None)
        and recorded_rules(found, record) == instance.rules
        and record.get("date") == _day(instance)
    ):
        return strictly(verdict)
    notes.append(
        f"{counted(len(verdict.discrepancies), 'derived figure')} no longer fit the solution and are not "
        f"judged, such as {verdict.discrepancies[0]}. To renew them, solve with --start and --evaluations 0."
    )
    return verdict


def strictly(verdict: Verdict) -> Verdict:
    """The verdict on tables that nobody has edited, in which a wrong derived cell is a violation."""
    return replace(verdict, violations=[*verdict.violations, *verdict.discrepancies], discrepancies=())


def _day(instance: Instance) -> str | None:
    return instance.date.isoformat() if instance.date else None

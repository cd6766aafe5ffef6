"""Judging a stored solution, which may have been edited or made by another program."""

import datetime
from collections.abc import Mapping
from dataclasses import replace

from runcut.api.edits import Edits
from runcut.api.frames import as_tables
from runcut.api.instance import (
    Input,
    Instance,
    Options,
    Overrides,
    Place,
    ProblemLike,
    Reading,
    RulesLike,
    as_date,
    instance_of,
    problem_of,
)
from runcut.api.stored import RESULT, StoredSolution, as_csv, from_csv, open_solution, own_copy
from runcut.errors import InputError
from runcut.io.folder import is_as_written
from runcut.messages import Note, counted
from runcut.problem import Tables, Verdict
from runcut.tables import other_encoding
from runcut.tables.rows import StoredTables


def check(
    problem: ProblemLike | Instance,
    input: Input | None = None,
    solution: Place | Tables | StoredSolution | None = None,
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
        input: The input's file or folder. By default that which the solution names. An instance has its own.
        solution: A solution folder, a workbook, or tables in memory as rows or frames.
        rules: As for `solve`. By default those of the workbook or the solution's `result.json`.
        date: As for `solve`. By default the solution's.
        set: Changes to the rules.
        notes: A list to which the assumptions are appended.
        options: As for `solve`. By default the solution's.

    Returns:
        The cost, the violations and the figures.
    """
    if solution is None:
        raise TypeError("give the solution to check: check(problem, input, solution) or solution=...")
    found = problem_of(problem)
    notes = [] if notes is None else notes
    if isinstance(solution, StoredSolution):
        stored = solution
    elif isinstance(solution, Mapping):
        tables = StoredTables(from_csv(found, as_csv(found, as_tables(solution))))
        stored = StoredSolution(found, None, tables, {}, Edits(found, tables, {}))
    else:
        with other_encoding((options or {}).get("encoding")):
            stored = open_solution(
                found, solution, problem.date if isinstance(problem, Instance) else as_date(date)
            )
    if isinstance(problem, Instance):
        instance = instance_of(problem, input, Reading(rules, date, set, options))
    else:
        instance = load_for(stored, input, rules=rules, date=date, set=set, options=options)
    notes += [*stored.notes, *instance.notes]
    copy = own_copy(stored.place, instance.input)
    same_input = (stored.record.get("input") or {}).get("sha256") in (None, instance.sha256)
    same_input |= bool(copy and is_as_written(copy))
    if not same_input:
        notes.append(
            Note(
                "The input's files differ from those that this solution was made from.",
                kind="other-input",
                weight=3,
            )
        )
    verdict = found.check(instance.data, stored.tables)
    if not verdict.discrepancies:
        return verdict
    same_date = instance.date is None or stored.record.get("date") == instance.date.isoformat()
    return _with_edits_judged(
        verdict, stored, same_input and same_date and stored.rules == instance.rules, notes
    )


def load_for(
    stored: StoredSolution,
    input: Input | None = None,
    *,
    rules: RulesLike | None = None,
    date: datetime.date | str | None = None,
    set: Overrides | None = None,
    options: Options | None = None,
) -> Instance:
    """The instance that a stored solution was made for. The arguments of `load` replace what it recorded."""
    problem = stored.problem
    reading = Reading(rules, date, set, options)
    if input is None and (input := stored.input) is None:
        raise InputError("does not say which input it is for. Name that too", stored.place)
    reading = reading.or_else(stored, input)
    if reading.rules is None:
        stored.notes.append(f"No {RESULT} gives the rules, so those of `{problem.default_rules}` apply.")
    instance = instance_of(problem, input, reading)
    if rules is None and stored.rules is not None:
        instance = replace(instance, rules_name=stored.record.get("rules"))
    return replace(instance, data=stored.as_made(instance.data)) if stored.as_made else instance


def strictly(verdict: Verdict) -> Verdict:
    """The verdict on tables that nobody has edited, in which a wrong derived cell is a violation."""
    return replace(verdict, violations=[*verdict.violations, *verdict.discrepancies], discrepancies=())


def _with_edits_judged(
    verdict: Verdict, stored: StoredSolution, same_conditions: bool, notes: list[str]
) -> Verdict:
    edits = stored.edits
    faults = [own for own in verdict.discrepancies if edits.is_fault(own, same_conditions)]
    stale = [own for own in verdict.discrepancies if not edits.is_fault(own, same_conditions)]
    if stale:
        fact = f"{counted(len(stale), 'derived figure')} no longer fit the solution, such as {stale[0]}."
        notes.append(
            Note(fact, "To renew them, solve with --start and --evaluations 0.", kind="stale", weight=3)
        )
    return replace(verdict, violations=[*verdict.violations, *faults], discrepancies=stale)

"""From an input to a checked result: read, construct, search, check, write."""

import datetime
import sys
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple

from runcut.api.budget import Budget, Progress
from runcut.api.check import strictly
from runcut.api.frames import as_tables
from runcut.api.guests import with_guests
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
    rule_overrides,
)
from runcut.api.interrupts import Interrupted, stop_on_interrupt
from runcut.api.reserve import Reserve
from runcut.api.result import Result
from runcut.api.search import MethodLike, Outcome, credible, new_search, run_search
from runcut.api.stopping import Callback, Stopping
from runcut.api.stored import RESULT, as_csv, from_csv, open_solution, start_tables
from runcut.api.workbook_index import WORKBOOK
from runcut.api.workbooks import wants_workbook
from runcut.config import Method, load_method
from runcut.errors import InputError
from runcut.io.folder import OutputFolder
from runcut.messages import Note
from runcut.parts import Context
from runcut.problem import Problem, Tables, Verdict
from runcut.resuming import Resumed
from runcut.tables import count_cells, other_encoding
from runcut.tables.sheets import SECONDS_PER_CELL, check_sizes
from runcut_kernels import Random, Solution
from runcut_kernels.loops.stages import Sequence
from runcut_kernels.search import Control

_EXIT_SECONDS = 0.1
_LEAST_SHARE = 0.3  # of the time that is left. The rest is an estimate, which must not starve the search.
_ADVICE_SHARE = 0.015  # of the time limit
_ENDING_PASSES = 4  # tabulating and checking take about three times as long as writing and reading back


def solve(
    problem: ProblemLike | Instance,
    input: Input | None = None,
    *,
    method: MethodLike = "best",
    rules: RulesLike | None = None,
    date: datetime.date | str | None = None,
    set: Overrides | None = None,
    seconds: float | None = None,
    evaluations: int | None = None,
    seed: int = 1,
    workers: int | None = None,
    start: Place | Result | Tables | None = None,
    out: Place | None = None,
    workbook: bool | None = False,
    progress: Progress | None = None,
    options: Options | None = None,
    target: float | None = None,
    gap: float | None = None,
    patience: float | None = None,
    on_best: Callback | None = None,
    on_tick: Callback | None = None,
    every: float = 1,
    clock: Literal["wall", "cpu"] = "wall",
) -> Result:
    """Solve a problem's input, or an instance from `load`, and write the result to `out` if that is given.

    After Ctrl-C or an exception in a plugin, the best solution so far is written, and then `Interrupted`
    or that exception is raised.

    Args:
        problem: A problem's name, class or object, or an instance from `load`.
        input: The input's file or folder; or its table, or its tables by name, each as a pandas or Polars
            frame or as rows. An instance has its own.
        method: A preset's name, a YAML file, its content as a mapping, or a part.
        rules: A rule set's name, a file, a mapping or the problem's `Rules`. By default those of the start,
            or else the problem's own.
        date: The day to take from a calendar.
        set: Changes to the rules and, under `search.`, to the method, as for `--set`.
        seconds: The limit on the whole call, reading and writing included. 30 if there is no other budget.
        evaluations: A limit on the moves priced, with which a run repeats exactly.
        seed: The seed of the random numbers.
        workers: The number of threads. By default up to 8, or 1 with `evaluations`.
        start: An earlier solution to continue from: a folder, a workbook, a result or its tables.
        out: The folder to write.
        workbook: Whether to write solution.xlsx too. None does if the tables have times and are small.
        progress: An object that another thread may watch.
        options: The problem's own choices of a part of the input, by the names of their flags, and the
            `encoding` of files that are not UTF-8.
        target: End at a legal solution that costs at most this.
        gap: End once a proved bound is within this share of the cost, such as 0.01.
        patience: End after so many seconds without a new best.
        on_best: Called with a `Status` for the first solution and for each new best. If it returns True the
            run ends. Loops report their best about every thousand tries, and threads one at a time.
        on_tick: The same, but called `every` so many seconds.
        every: The seconds between two calls of `on_tick`.
        clock: With "cpu", all seconds are the processor time of this process, over all its threads.

    Returns:
        The best solution, as tables with the checker's verdict.
    """
    progress = progress or Progress()
    if clock not in ("wall", "cpu") or (clock == "cpu" and sys.platform == "win32"):
        raise InputError("the clock is wall or cpu, and on Windows only wall")
    if clock == "cpu":
        progress.clock = time.process_time
        progress.began = time.process_time()
    budget = progress.budget = Budget.of(seconds, evaluations, workers, seed)
    stopping = Stopping(target, gap, patience, on_best, on_tick, every)
    found = problem_of(problem)
    chosen = load_method(found, method, set)
    claim(out, found.outputs, found.extra_files)
    instance, earlier = _read(problem, input, Reading(rules, date, rule_overrides(set), options), start)
    output = _Output(out, workbook)
    control = stopping.control(progress.seconds, clock == "cpu")
    with stop_on_interrupt(control):
        outcome, resumed = _search(instance, chosen, budget, earlier, output, progress, control)
        progress.stage = "checking"
        if gap is not None and outcome.bound is None:
            outcome.notes.append("The method proved no bound, so the gap could not end the run.")
        result = _conclude(instance, chosen, budget, outcome, earlier, resumed, progress)
        if out is not None:
            progress.stage = "writing"
            output.write(result, out)
    if outcome.error:
        if out is not None:
            outcome.error.add_note(f"The best solution so far is in {out}.")
        raise outcome.error
    if control.interrupted:
        raise Interrupted(result)
    return result


@dataclass
class _Output:
    out: Place | None
    workbook: bool | None

    def prepare(self, instance: Instance, tables: Tables) -> float:
        """Claims the files that tables like these need, and returns the seconds that the extra ones take."""
        if self.out is None:
            return 0.0
        self.workbook = wants_workbook(instance.problem, tables, self.workbook)
        claim(self.out, tables, [WORKBOOK] if self.workbook else [])
        if self.workbook:
            check_sizes(tables)
        for_workbook = SECONDS_PER_CELL * count_cells(tables) if self.workbook else 0
        return instance.problem.render_seconds(instance.data, tables) + for_workbook

    def write(self, result: Result, out: Place) -> None:
        result.write(out, workbook=bool(self.workbook))  # still None if the time was up before `prepare`


def _read(
    problem: ProblemLike | Instance,
    input: Input | None,
    reading: Reading,
    start: Place | Result | Tables | None,
) -> tuple[Instance, Tables | None]:
    """The input and the start. A stored start brings its rules, date and options, unless these are given."""
    found = problem_of(problem)
    if start is None:
        return instance_of(problem, input, reading), None
    if isinstance(start, Result):
        if (
            not isinstance(problem, Instance)
            and reading.rules is None
            and isinstance(start.instance.rules, found.Rules)
        ):
            reading = reading._replace(rules=start.instance.rules)
        return instance_of(problem, input, reading), start_tables(found, start.tables)
    if isinstance(start, Mapping):
        return instance_of(problem, input, reading), start_tables(found, as_tables(start))
    with other_encoding((reading.options or {}).get("encoding")):
        day = problem.date if isinstance(problem, Instance) else as_date(reading.date)
        stored = open_solution(found, start, day, partial=True)
    if isinstance(problem, Instance):
        instance = instance_of(problem, input, reading)
    else:
        instance = instance_of(problem, input, reading.or_else(stored, input))
        if reading.rules is None and stored.rules is not None:
            instance = replace(instance, rules_name=stored.record.get("rules"))
            stored.notes.append("The rules are those of the start. --rules replaces them.")
    return replace(instance, notes=(*instance.notes, *stored.notes)), stored.tables


def claim(out: Place | None, tables: Iterable[str], files: Iterable[str] = ()) -> None:
    """Refuses now if the result could not be written, or another's file is where it would go."""
    if out is None:
        return
    names = [*(f"{name}.csv" for name in tables), *files, RESULT]
    folder = OutputFolder(Path(out), names)
    folder.require_closed()
    if not folder.wrote(RESULT) and (taken := [name for name in names if folder.wrote(name)]):
        raise InputError(
            f"holds the {taken[0]} of another command, such as a plan. Choose another --out", out
        )


def _search(
    instance: Instance,
    method: Method,
    budget: Budget,
    earlier: Tables | None,
    output: _Output,
    progress: Progress,
    control: Control,
) -> tuple[Outcome, Resumed | None]:
    progress.stage = "starting"
    problem = instance.problem
    data = instance.data
    random = Random(budget.seed)
    context = Context(data)
    reserve = Reserve()
    algorithm = context.build(method.search)
    first = (
        problem.construct(data, random) if earlier is None else problem.resume(data, earlier, context.notes)
    )
    resumed = None
    if isinstance(first, Resumed):
        resumed = first
        first = first.solution
    first.clone()  # the first copy may build what all copies share, which the search's clock would miss
    algorithm = with_guests(algorithm, method, context, first, budget.seconds)
    advice_seconds = _ADVICE_SHARE * (budget.seconds or 0)
    context.notes += problem.advise(data, advice_seconds)
    overdue = budget.seconds is not None and progress.seconds >= budget.seconds
    ending = 0.0 if overdue else _rehearse(instance, first, resumed, output, reserve)
    left = None if budget.seconds is None else max(budget.seconds - progress.seconds, 0.0)
    left = left and max(left - ending, _LEAST_SHARE * left)
    if problem.hopeless(data, first):
        context.notes.append(
            Note("No solution can be legal, so there was no search.", kind="hopeless", weight=3)
        )
        algorithm = Sequence([])
    elif problem.is_settled(data):
        algorithm = Sequence([])
    elif left == 0:
        context.notes.append(
            Note(
                "The time limit left no time to search, so this is the first solution.",
                kind="no-time",
                weight=3,
            )
        )
    search = progress.search = new_search(first, random, budget, left, control)
    progress.stage = "searching"
    cost_of = None if type(problem).cost_of is Problem.cost_of else partial(problem.cost_of, data)
    trusts_bound = not control.watch or not (
        (resumed and resumed.restricted) or problem.narrowed(data, first)
    )
    return run_search(algorithm, first, search, context, method, cost_of, trusts_bound), resumed


def _rehearse(
    instance: Instance, first: Solution, resumed: Resumed | None, output: _Output, reserve: Reserve
) -> float:
    """Claims the files of any extra tables, and returns the seconds to keep for the end."""
    tables = instance.problem.tabulate(instance.data, first)
    if resumed:
        tables = resumed.carry_over(tables)[0]
    reserve.time_sample(tables)
    return reserve.seconds(_ENDING_PASSES * (2 if resumed else 1) * count_cells(tables)) + reserve.load * (
        _EXIT_SECONDS + output.prepare(instance, tables)
    )


def _conclude(
    instance: Instance,
    method: Method,
    budget: Budget,
    found: Outcome,
    earlier: Tables | None,
    resumed: Resumed | None,
    progress: Progress,
) -> Result:
    problem = instance.problem
    data = instance.data
    notes = [*instance.notes, *found.notes]
    checked = _checked(instance, problem.tabulate(data, found.best), resumed)
    if earlier is not None and (kept := _better_start(instance, earlier, resumed, checked.verdict)):
        checked = kept
        notes = [*instance.notes, "The search found nothing as good as the start, so that is kept."]
    else:
        notes += problem.explain(data, found.best)
    if found.error:
        notes.append(f"The search stopped early with {type(found.error).__name__}: {found.error}")
    bound = None if resumed and resumed.restricted else found.bound
    if bound is not None and (why := problem.narrowed(data, found.best)):
        bound = None
        notes.append(why)
    covers = problem.bound_covers(data)
    if covers[1] and not checked.verdict.legal:
        bound = None  # The solutions that it covers may all be illegal, and then it says nothing.
    cost = checked.verdict.cost if checked.verdict.legal else None
    if bound is not None and cost is not None and covers[1]:
        bound = min(bound, cost)  # This solution may be one of those that the bound leaves out.
    return Result(
        instance=instance,
        method=method,
        budget=budget,
        search=replace(found, bound=bound, metrics=found.metrics | checked.departures),
        tables=checked.tables,
        csv=checked.csv,
        verdict=checked.verdict,
        bound=credible(bound, cost, notes),
        notes=list(dict.fromkeys(notes)),
        seconds=progress.seconds,
        bound_covers=covers,
    )


def result_of(instance: Instance, tables: Tables) -> Result:
    """A solution just as it is given, legal or not, with its derived cells renewed and nothing searched."""
    problem = instance.problem
    checked = _checked(instance, problem.renew(instance.data, tables), None)
    outcome = Outcome(None, None, 0, "finished", [], {}, [], {})
    method = load_method(problem).model_copy(update={"name": "edited"})
    budget = Budget.of(None, 0, 1, 1)
    return Result(instance, method, budget, outcome, *checked[:3], None, list(instance.notes), 0.0)


class _Checked(NamedTuple):
    tables: Tables
    csv: dict[str, str]
    verdict: Verdict
    departures: dict[str, float]


def _checked(instance: Instance, tables: Tables, resumed: Resumed | None) -> _Checked:
    """The checker sees the tables just as it would read them from their files."""
    departures: dict[str, float] = {}
    if resumed:
        tables, departures = resumed.carry_over(tables)
    csv = as_csv(instance.problem, tables)
    verdict = strictly(instance.problem.check(instance.data, from_csv(instance.problem, csv)))
    return _Checked(tables, csv, verdict, departures)


def _better_start(
    instance: Instance, earlier: Tables, resumed: Resumed | None, found: Verdict
) -> _Checked | None:
    """The start, if it is legal and the search's best is not, or costs more."""

    def is_better(verdict: Verdict) -> bool:
        if not verdict.legal or verdict.cost is None:
            return False
        return not found.legal or found.cost is None or verdict.cost < found.cost - 1e-9 * abs(found.cost)

    with suppress(InputError):  # A start need not be a whole solution of this input.
        if is_better(instance.problem.check(instance.data, earlier)):
            renewed = _checked(instance, instance.problem.renew(instance.data, earlier), resumed)
            return renewed if is_better(renewed.verdict) else None
    return None

"""From an experiment's file to its runs, with everything validated."""

import logging
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from runcut.config import Method, read_yaml, validate
from runcut.config.trees import copied
from runcut.errors import InputError
from runcut.experiment.inputs import best_known, find_inputs, read_input, refuse_repeats
from runcut.experiment.runs import Input, Run, Setup, digest
from runcut.experiment.setups import Setups, for_input, points
from runcut.experiment.spec import MOST_RUNS, Experiment, Grid, OwnGrid
from runcut.io.names import is_device_name

MOST_SETUPS = 10_000
_LONGEST_NAME = 60
_RESERVED = ("runs.csv", "report.html", "summary.csv", "summary.md", "summary.tex", "summary-metrics.csv")
_BRIEF_SECONDS = 0.5


class _Entry(NamedTuple):
    name: str
    method: Method
    grid: Grid


def plan_runs(given: Path | Mapping[str, Any], data: Path | None = None, brief: bool = False) -> list[Run]:
    """Every run of an experiment's file, or of its content, whose paths then count from the working folder.

    Instances are found under `data`, or else beside the file. `brief` keeps to one seed and a short time.
    """
    file = given if isinstance(given, Path) else None
    folder = file.parent if file else Path()
    spec = validate(Experiment, read_yaml(file) if file else copied(given), file)
    if spec.samples and data is None:
        logging.getLogger(__name__).warning("There is no --data, so the experiment runs on its samples.")
        spec = spec.model_copy(update={"instances": spec.samples, "best_known": None})
    if brief:
        stop = spec.stop.model_copy(update={"seconds": min(spec.stop.seconds or math.inf, _BRIEF_SECONDS)})
        spec = spec.model_copy(update={"seeds": spec.seeds[:1], "stop": stop})
    data = data or folder
    with blaming(file):
        maker = Setups(spec, folder)
        found = find_inputs("instances", spec.instances, data)
        refuse_repeats("seeds", spec.seeds)
        setups = plan_setups(spec, maker, len(found) * len(spec.seeds))
        known = {}
        costs = spec.best_known
        if costs:
            table = (
                costs if isinstance(costs, dict) else (folder if (folder / costs).exists() else data) / costs
            )
            known = best_known(table, [one.name for one in found])
        inputs = [read_input(maker, one) for one in found]
        if brief:
            inputs = [
                replace(one, stop=one.stop and one.stop | {"seconds": _BRIEF_SECONDS}) for one in inputs
            ]
        runs = cross(inputs, setups, spec.seeds)
    if not known:
        return runs
    # A value says nothing about other rules than its instance's.
    return [
        replace(run, best_known=known.get(run.input.name))
        if run.setup.rules == (run.input.rules or maker.plain_rules)
        else run
        for run in runs
    ]


def plan_setups(spec: Experiment, maker: Setups, runs_each: int) -> list[Setup]:
    """Counts before it expands, so that a vast grid is refused at once."""
    entries = list(_entries(spec, maker))
    count = sum(math.prod(map(len, entry.grid.values())) for entry in entries)
    if count > MOST_SETUPS:
        raise InputError(f"methods x grid points is {_size(count)}, over the limit of {MOST_SETUPS:,}")
    refuse_too_many(count * runs_each)
    setups = [
        maker.at(name, entry.method, point)
        for entry in entries
        for name, point in points(entry.name, entry.grid)
    ]
    refuse_repeats("methods", [setup.name for setup in setups])
    return setups


def refuse_too_many(runs: int) -> None:
    """Raise `InputError` above the limit on runs."""
    if runs > MOST_RUNS:
        raise InputError(f"has {runs:,} runs, which is over the limit of {MOST_RUNS:,}")


def cross(inputs: Sequence[Input], setups: Sequence[Setup], seeds: Sequence[int]) -> list[Run]:
    """A run for each instance, setup and seed, each with a folder of its own."""
    places = _folders(one.name for one in inputs)
    subfolders = _folders(setup.name for setup in setups)
    return [
        Run(one, setup, seed, f"{places[one.name]}/{subfolders[setup.name]}/seed-{seed}")
        for one in inputs
        for setup in [for_input(own, one) for own in setups]
        for seed in seeds
    ]


@contextmanager
def blaming(file: Path | None) -> Iterator[None]:
    """An error that names no file is about this one."""
    try:
        yield
    except InputError as error:
        raise (error if error.file else InputError(error.cause, file)) from None


def _size(count: int) -> str:
    return f"{count:,}" if count < 10**15 else f"about 10^{math.log10(count):.0f}"


def _entries(spec: Experiment, maker: Setups) -> Iterator[_Entry]:
    given: Any = spec.methods
    if not given or not isinstance(given, Mapping | list | tuple):
        raise InputError("methods: should be a list, as in [a, b], or lines of NAME: METHOD")
    for name, entry in given.items() if isinstance(given, Mapping) else [(None, entry) for entry in given]:
        grid = spec.grid
        if isinstance(entry, Mapping) and "grid" in entry:
            entry = copied(entry)
            grid = grid | validate(OwnGrid, {"grid": entry.pop("grid")}).grid
        method = maker.method(entry)
        yield _Entry(name or method.name, method, grid)


def _folders(names: Iterable[str]) -> dict[str, str]:
    """A safe folder name for each, distinct even where the file system ignores case."""
    folders = {}
    taken = set(_RESERVED)
    for name in names:
        folder = re.sub(r"[^\w.-]+", "-", name).strip(".-") or "unnamed"
        folder = f"_{folder}" if is_device_name(folder) else folder
        if len(folder) > _LONGEST_NAME or folder.casefold() in taken:
            folder = f"{folder[10 - _LONGEST_NAME :].lstrip('.-')}-{digest(name)[:9]}"
        taken.add(folder.casefold())
        folders[name] = folder
    return folders

"""Performing runs in this process. Nothing is written: the files go back with the row."""

import time
import traceback
from dataclasses import replace
from pathlib import Path
from typing import Any

from runcut.api.instance import Instance, find_problem, load
from runcut.api.interrupts import Interrupted
from runcut.api.solve import solve
from runcut.config import Method, load_method, validate
from runcut.errors import InputError
from runcut.experiment.runs import Report, Run, digest, packages
from runcut.plugin_files import described

LOG = "log.txt"
_MOST_INSTANCES = 2  # runs come in the order of their instances
_MOST_METHODS = 256


class Performer:
    """Keeps the latest instances and methods, which makes a short run cheap."""

    def __init__(self) -> None:
        self._instances: dict[tuple[str, ...], Instance] = {}
        self._methods: dict[tuple[str, ...], Method] = {}

    def perform(self, run: Run, path: Path) -> Report:
        """Perform one run.

        `path` is where this machine has the input. A failure becomes a row, so that others go on.
        """
        began = time.monotonic()
        setup = run.setup
        interrupted = False
        try:
            try:
                result = solve(
                    self._instance(run, path),
                    method=self._method(run),
                    seconds=setup.seconds,
                    evaluations=setup.evaluations,
                    seed=run.seed,
                    workers=setup.threads,
                    **setup.early,
                )
            except Interrupted as stop:
                result = stop.result
                interrupted = True
            files = result.files(rendered=False)
        except Exception as error:
            self._instances.clear()  # the failure may have left one half changed
            row = run.row(seconds=round(time.monotonic() - began, 3), error=described(error))
            return Report(row, {LOG: traceback.format_exc().encode(errors="replace")})
        row = run.row(
            legal=bool(result.legal),
            cost=_plain(result.cost),
            bound=_plain(result.bound),
            seconds=round(result.seconds, 3),
            evaluations=result.search.evaluations,
            stopped="interrupted" if interrupted else result.search.stopped,
        )
        return Report(row, files)

    def _instance(self, run: Run, path: Path) -> Instance:
        marks = run.marks
        key = (marks["problem"], marks["input"], marks["rules"])
        if key not in self._instances:
            if digest(packages()) != marks["package versions"]:
                raise InputError(f"the worker has other packages than the command: {packages()}")
            _make_room(self._instances, _MOST_INSTANCES)
            problem = find_problem(run.setup.problem)
            rules = validate(problem.Rules, run.setup.rules)
            instance = load(problem, path, rules=rules, date=run.input.date, options=run.input.options)
            if instance.sha256 != run.input.sha256:
                raise InputError("has changed since the experiment began", run.input.path)
            self._instances[key] = replace(instance, input=str(run.input.path))
        return self._instances[key]

    def _method(self, run: Run) -> Method:
        key = (run.setup.problem, run.setup.marks["method"])
        if key not in self._methods:
            _make_room(self._methods, _MOST_METHODS)
            self._methods[key] = load_method(find_problem(run.setup.problem), run.setup.method)
        return self._methods[key]


def _make_room(cache: dict[Any, Any], most: int) -> None:
    if len(cache) >= most:
        del cache[next(iter(cache))]


def _plain(number: Any) -> Any:
    return number.item() if hasattr(number, "item") else number

"""Running an experiment into a folder."""

import socket
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import asdict, fields
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from runcut.api.display import html_table
from runcut.api.frames import frame_of
from runcut.api.instance import Place
from runcut.errors import InputError
from runcut.experiment.executors import executor, in_turn
from runcut.experiment.plan import plan_runs
from runcut.experiment.runs import Executor, Report, Row, Run, digest
from runcut.experiment.store import Store
from runcut.registry import default_registry

_SHOWN = 50
Listener = Callable[[Row, int, int], None]


class Rows(list[Row]):
    """The rows of an experiment."""

    def frame(self, library: str = "polars") -> Any:
        """The rows as a data frame of "polars" or "pandas"."""
        return frame_of([asdict(row) for row in self], library, columns=[own.name for own in fields(Row)])

    def _repr_html_(self) -> str:
        names = ["instance", "method", "seed", "legal", "cost", "bound", "seconds", "error"]
        shown = html_table(([getattr(row, name) for name in names] for row in self[:_SHOWN]), names)
        return shown + f"<p>and {len(self) - _SHOWN:,} more</p>" * (len(self) > _SHOWN)


def run_experiment(
    file: Place | Mapping[str, Any],
    out: Place | None = None,
    *,
    data: Place | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    report: Listener | None = None,
) -> Rows:
    """Perform the runs that `out` lacks, and return the rows of its runs.csv.

    Args:
        file: The experiment's file, or its content as a dict.
        out: The folder to write. Without one, every run is performed and only the rows are kept.
        data: The folder of the instances.
        workers: How many runs are performed at once.
        scheduler: The address of a Dask scheduler.
        report: Gets each new row, the count so far and the total.
    """
    runs = plan_runs(file if isinstance(file, Mapping) else Path(file), None if data is None else Path(data))
    with TemporaryDirectory() if out is None else nullcontext(out) as folder, Store(Path(folder)) as store:
        perform_runs(store, store.expect(runs), workers, scheduler, report)
        return Rows(store.table())


def perform_runs(
    store: Store, pending: Sequence[Run], workers: int, scheduler: str | None, listener: Listener | None
) -> None:
    """Perform the pending runs, keep each in the store, and seal its table."""
    total = len(store.rows) + len(pending)

    def keep(run: Run, report: Report) -> None:
        store.keep(run, report)
        if listener:
            listener(report.row, len(store.rows), total)

    if pending:
        with executor_for(pending, store.path, workers, scheduler) as perform:
            perform(pending, keep)
    store.seal()


def executor_for(
    runs: Sequence[Run], out: Path, workers: int, scheduler: str | None
) -> AbstractContextManager[Executor]:
    """An executor for these runs: `workers` processes, or a cluster."""
    methods = repr({run.setup.name: run.setup.method for run in runs})
    if functions := [name for _, name in default_registry().functions if f"'use': {name!r}" in methods]:
        if workers > 1 or scheduler:
            raise InputError(f"other processes lack the function '{functions[0]}'. Offer it from a plugin")
        return nullcontext(in_turn)
    inputs = {run.input.name: run.input for run in runs}
    name = f"runcut-{digest([socket.gethostname(), str(out.resolve())])}"
    return executor(list(inputs.values()), workers, scheduler, name)

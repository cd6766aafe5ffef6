"""Running an experiment into a folder."""

import socket
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from pathlib import Path

from runcut.api.instance import Place
from runcut.experiment.executors import executor
from runcut.experiment.plan import plan_runs
from runcut.experiment.runs import Executor, Report, Row, Run, digest
from runcut.experiment.store import Store

Listener = Callable[[Row, int, int], None]


def run_experiment(
    file: Place,
    out: Place,
    *,
    data: Place | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    report: Listener | None = None,
) -> list[Row]:
    """Perform the runs that `out` lacks, and return the rows of its runs.csv.

    `report` gets each new row, the count so far and the total.
    """
    runs = plan_runs(Path(file), None if data is None else Path(data))
    with Store(Path(out)) as store:
        perform_runs(store, store.expect(runs), workers, scheduler, report)
        return store.table()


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
    inputs = {run.input.name: run.input for run in runs}
    name = f"runcut-{digest([socket.gethostname(), str(out.resolve())])}"
    return executor(list(inputs.values()), workers, scheduler, name)
